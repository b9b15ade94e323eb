//! Sampling the components and storing their values, on all threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use isobh_fields::{Block, Counts, Field, Grid, GridBox};

use super::Component;
use crate::h5::{ChunkWriter, slowest_first};
use crate::staging::{RawFile, Staged};
use crate::stream::{Samples, Tiling, for_each};
use crate::{Job, WriteError};

/// A dataset that is not zero.
pub(super) struct Variable {
    /// The field to sample for it.
    pub field: Field,
    pub storage: Storage,
}

pub(super) enum Storage {
    /// Contiguous, at this offset in the file.
    At(u64),
    /// Compressed, with a chunk for each tile.
    Chunks(hdf5::Dataset),
}

/// A file that is laid out and awaits its values.
pub(super) struct Target {
    staged: Staged,
    raw: RawFile,
    /// The datasets of each component.
    variables: Vec<Vec<Variable>>,
    /// libhdf5's handle, which only compressed datasets still need.
    library: Option<hdf5::File>,
    /// How many threads are writing to it.
    writers: AtomicUsize,
}

impl Target {
    pub fn new(
        staged: Staged,
        file: hdf5::File,
        variables: Vec<Vec<Variable>>,
        job: &Job<'_>,
    ) -> Result<Self, WriteError> {
        let library = if job.compression == 0 {
            staged.close(file)?;
            None
        } else {
            Some(file)
        };
        Ok(Self {
            raw: staged.open_raw()?,
            staged,
            variables,
            library,
            writers: AtomicUsize::new(0),
        })
    }

    fn close(self) -> Result<(), WriteError> {
        drop(self.variables);
        self.library.map_or(Ok(()), |file| self.staged.close(file))
    }
}

/// Fills `targets` with the values on `components`, and closes them.
pub(super) fn fill(
    job: &Job<'_>,
    grid: &Grid,
    components: &[Component],
    targets: Vec<Target>,
) -> Result<Counts, WriteError> {
    let variables = targets
        .iter()
        .flat_map(|target| target.variables.iter().flatten());
    let fields: Vec<Field> = variables.map(|variable| variable.field).collect();
    // One queue of tiles for all components, so that no thread idles at the end of each.
    let mut first_tiles = Vec::new();
    let mut tiles = 0;
    for component in components {
        first_tiles.push(tiles);
        tiles += Tiling::new(component.extent.shape).len();
    }

    let new_worker = || Worker {
        coordinates: Default::default(),
        samples: Samples::new(job.source, &fields),
        chunks: ChunkWriter::new(job.compression),
        padded: Vec::new(),
    };
    let counts = for_each(tiles, new_worker, |worker, tile| {
        let index = first_tiles.partition_point(|&first| first <= tile) - 1;
        let component = &components[index];
        let tile = Tiling::new(component.extent.shape).tile(tile - first_tiles[index]);
        let counts = worker.sample(grid, component, tile)?;

        // The system lets one thread at a time write to a file, so each goes where the fewest
        // are, and among those to the file with the most to write.
        let has_values = |target: &&Target| !target.variables[index].is_empty();
        let mut waiting: Vec<&Target> = targets.iter().filter(has_values).collect();
        waiting.sort_by_key(|target| std::cmp::Reverse(target.variables[index].len()));
        while let Some(next) =
            (0..waiting.len()).min_by_key(|&each| waiting[each].writers.load(Ordering::Relaxed))
        {
            let target = waiting.remove(next);
            target.writers.fetch_add(1, Ordering::Relaxed);
            worker.store(target, &target.variables[index], component, tile)?;
            target.writers.fetch_sub(1, Ordering::Relaxed);
        }
        job.advance(tile.points())?;
        Ok(counts)
    })?;
    targets.into_iter().try_for_each(Target::close)?;
    Ok(counts)
}

/// One thread's buffers.
struct Worker<'a> {
    coordinates: [Vec<f64>; 3],
    samples: Samples<'a>,
    chunks: ChunkWriter,
    padded: Vec<f64>,
}

impl Worker<'_> {
    fn sample(
        &mut self,
        grid: &Grid,
        component: &Component,
        tile: GridBox,
    ) -> Result<Counts, WriteError> {
        for (axis, values) in self.coordinates.iter_mut().enumerate() {
            let corner = component.extent.first[axis];
            let indices = corner + tile.first[axis]..corner + tile.last(axis) + 1;
            values.clear();
            values.extend(indices.map(grid.axis(component.level, axis)));
        }
        let [x, y, z] = &self.coordinates;
        self.samples.fill(Block { x, y, z })
    }

    fn store(
        &mut self,
        target: &Target,
        variables: &[Variable],
        component: &Component,
        tile: GridBox,
    ) -> Result<(), WriteError> {
        let shape = component.extent.shape;
        let first = tile.first.map(|index| index as usize);
        let values_before = (first[2] * shape[1] + first[1]) * shape[0] + first[0];
        let mut compressed = None;
        for Variable { field, storage } in variables {
            let values = self.samples.values(*field);
            match storage {
                Storage::At(offset) => target
                    .raw
                    .write(offset + 8 * values_before as u64, values)?,
                Storage::Chunks(dataset) => {
                    let start = slowest_first(first);
                    let written = if compressed.replace(field) == Some(field) {
                        self.chunks.repeat(dataset, &start)
                    } else {
                        // A tile is cut short only along its slowest axis, so the rest follows it.
                        self.padded.clear();
                        self.padded.extend(values);
                        self.padded
                            .resize(Tiling::new(shape).full.iter().product(), 0.0);
                        self.chunks.write(dataset, &start, &self.padded)
                    };
                    written.map_err(|error| target.staged.fail(error))?;
                }
            }
        }
        Ok(())
    }
}
