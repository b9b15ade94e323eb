//! Sampling a grid tile by tile on all threads, in memory that does not grow with the grid.

use std::array;
use std::sync::atomic::{AtomicUsize, Ordering};

use isobh_fields::{Block, Content, Counts, Field, GridBox, Source};
use rayon::prelude::*;

use crate::WriteError;

/// The most points in a tile: few enough to stay in the cache between sampling and writing, and
/// enough to hide the cost of a system call.
const TILE_POINTS: usize = 16384;

/// Each worker holds a few MiB, so this bounds the memory on any machine. No disk keeps up with
/// as many.
const MAX_WORKERS: usize = 48;

/// A box cut into tiles, each of which is one run of the box's values: part of a row, whole
/// rows of a plane, or whole planes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiling {
    shape: [usize; 3],
    /// The shape of every tile that the box's far faces do not cut short.
    pub full: [usize; 3],
}

impl Tiling {
    /// Tiles a box of `shape`, which is in x, y, z order and not empty.
    pub fn new(shape: [usize; 3]) -> Self {
        let mut full = [1; 3];
        let mut room = TILE_POINTS;
        for (size, points) in full.iter_mut().zip(shape) {
            *size = points.div_ceil(points.div_ceil(room));
            if *size < points {
                break;
            }
            room /= points;
        }
        Self { shape, full }
    }

    /// The number of tiles.
    pub fn len(&self) -> usize {
        (0..3).map(|axis| self.count(axis)).product()
    }

    /// The tile of that `index`, in the order of storage. Its `first` counts from the box's corner.
    pub fn tile(&self, mut index: usize) -> GridBox {
        let first: [usize; 3] = array::from_fn(|axis| {
            let position = index % self.count(axis);
            index /= self.count(axis);
            position * self.full[axis]
        });
        GridBox {
            first: first.map(|index| index as i64),
            shape: array::from_fn(|axis| self.full[axis].min(self.shape[axis] - first[axis])),
        }
    }

    fn count(&self, axis: usize) -> usize {
        self.shape[axis].div_ceil(self.full[axis])
    }
}

/// Calls `work` for each index below `count`, roughly in order, on the current rayon pool.
///
/// Each thread makes its buffers once, with `init`. The first error stops all threads.
pub(crate) fn for_each<S>(
    count: usize,
    init: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, usize) -> Result<Counts, WriteError> + Sync,
) -> Result<Counts, WriteError> {
    let next = AtomicUsize::new(0);
    let worker = |_| {
        let mut state = init();
        let mut counts = Counts::default();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                return Ok(counts);
            }
            counts +=
                work(&mut state, index).inspect_err(|_| next.store(count, Ordering::Relaxed))?;
        }
    };
    let workers = rayon::current_num_threads().min(MAX_WORKERS).min(count);
    (0..workers)
        .into_par_iter()
        .map(worker)
        .try_reduce(Counts::default, |mut total, counts| {
            total += counts;
            Ok(total)
        })
}

/// The field that has to be sampled to know `field`, or none if it is zero.
pub(crate) fn sampled_as(source: &dyn Source, field: Field) -> Option<Field> {
    match source.content(field) {
        Content::Zero => None,
        Content::SameAs(other) => Some(other),
        Content::Varies => Some(field),
    }
}

/// One thread's buffers for the values of some fields on a block. Equal fields share a buffer.
pub(crate) struct Samples<'a> {
    source: &'a dyn Source,
    buffers: Vec<(Field, Vec<f64>)>,
    zeros: Vec<f64>,
}

impl<'a> Samples<'a> {
    pub fn new(source: &'a dyn Source, fields: &[Field]) -> Self {
        let sampled = fields.iter().filter_map(|&field| sampled_as(source, field));
        let mut sampled: Vec<Field> = sampled.collect();
        sampled.sort();
        sampled.dedup();
        Self {
            source,
            buffers: sampled
                .into_iter()
                .map(|field| (field, Vec::new()))
                .collect(),
            zeros: Vec::new(),
        }
    }

    /// Samples `block`, in place of the last one.
    pub fn fill(&mut self, block: Block<'_>) -> Result<Counts, WriteError> {
        self.zeros.resize(block.points(), 0.0);
        let mut out = Vec::with_capacity(self.buffers.len());
        for (field, values) in &mut self.buffers {
            values.resize(block.points(), 0.0);
            out.push((*field, values.as_mut_slice()));
        }
        Ok(self.source.sample(block, &mut out)?)
    }

    /// The values on the last block of `field`, which is one of those given to [`Samples::new`].
    pub fn values(&self, field: Field) -> &[f64] {
        let Some(sampled) = sampled_as(self.source, field) else {
            return &self.zeros;
        };
        let buffer = self.buffers.iter().find(|(each, _)| *each == sampled);
        &buffer.expect("the field was asked for").1
    }
}
