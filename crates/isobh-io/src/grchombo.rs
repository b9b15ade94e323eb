//! The checkpoint from which GRChombo restarts.
//!
//! A level is one flat array: box after box, within a box component after component, and within a
//! component every cell of the box and its ghost layers, with x fastest.

mod components;
mod loading;
mod metadata;
#[cfg(test)]
mod tests;
mod values;

pub use loading::{GRCHOMBO_PARAMETER_FILE, grchombo_loading};

use isobh_fields::{Counts, GrChomboLayout};

use crate::h5::ChunkWriter;
use crate::name::plain;
use crate::record::Record;
use crate::staging::Staged;
use crate::stream::for_each;
use crate::{Job, Staging, WriteError};
use components::{Component, components, is_conformally_flat};
use values::Values;

/// A level's array is computed and stored in runs of this many values, which stay in the cache.
/// The smallest array is longer.
const RUN: usize = 16384;

/// Where the array of a level goes. Runs of zeros are left out, and so take no space.
enum Storage {
    /// Contiguous, at this offset in the file.
    At(u64),
    /// Compressed, with a chunk for each run.
    Chunks(hdf5::Dataset),
}

/// Stages `layout` as the GRChombo restart file `<name>.3d.hdf5`.
///
/// With χ = 1/γₓₓ, the components are χ, hᵢⱼ = δᵢⱼ, K = χ δⁱʲKᵢⱼ, Aᵢⱼ = χ Kᵢⱼ − K δᵢⱼ/3, the lapse
/// and the shift. Θ, Γⁱ, Bⁱ and the trailing components are zero, and the job's extra fields come
/// last. A cell is counted in each box that stores it.
///
/// It samples and writes on the current rayon pool. In `name`, `_` replaces all but letters,
/// digits, `-` and `.`. It refuses a source whose [`content`](isobh_fields::Source::content) does not
/// show it to be conformally flat. If it fails, drop `staging`.
///
/// ```
/// use isobh_fields::*;
/// use isobh_io::*;
///
/// fn write(job: &Job, directory: &std::path::Path) -> Result<(), Box<dyn std::error::Error>> {
///     let mut spec = GridSpec::new([-8.0; 3], [8.0; 3], [0.5; 3]);
///     spec.centering = Centering::Cell;
///     let layout = GrChomboLayout::new(&spec, 8, &[])?;
///     let staging = Staging::begin(directory, false, grchombo_bytes(job, &layout))?;
///     let loading = grchombo_loading(job, &layout, directory, "hole");
///     staging.write_text(GRCHOMBO_PARAMETER_FILE, &loading.text)?;
///     write_grchombo(job, &layout, "hole", &staging)?;
///     assert!(staging.commit()?.files.contains(&directory.join("hole.3d.hdf5")));
///     Ok(())
/// }
/// ```
pub fn write_grchombo(
    job: &Job<'_>,
    layout: &GrChomboLayout,
    name: &str,
    staging: &Staging,
) -> Result<Counts, WriteError> {
    let staged = staging.reserve(&file_name(name))?;
    if !is_conformally_flat(job.source) {
        return Err(staged.fail("the CCZ4 variables are written for conformally flat data only"));
    }
    let components = components(job, layout);
    let fail = |error| staged.fail(error);
    // yt takes the levels in the file's order, which would else put level_10 before level_2.
    let file = staged.create_ordered()?;
    let extents = layout.grid().levels.clone();
    let record = Record::new(job.provenance, "grchombo", Vec::new(), 1, extents);
    record.write(&file).map_err(fail)?;
    let storage = metadata::write(&file, layout, &components, job.compression).map_err(fail)?;

    if job.compression == 0 {
        staged.close(file)?;
        return fill(job, layout, &components, storage, &staged);
    }
    let counts = fill(job, layout, &components, storage, &staged)?;
    staged.close(file)?;
    Ok(counts)
}

/// An upper bound on the size of the file that [`write_grchombo`] writes.
///
/// It takes no credit for compression or for zeros, which not every file system leaves out.
pub fn grchombo_bytes(job: &Job<'_>, layout: &GrChomboLayout) -> u64 {
    const PER_FILE: u128 = 65536;
    const PER_LEVEL: u128 = 16384;
    const PER_BOX: u128 = 36;
    /// A chunk's entry in the index, and what gzip adds to data that it cannot shrink.
    const PER_CHUNK: u128 = 256;
    let components = components(job, layout).len();
    let per_run = 8 * RUN as u128 + if job.compression > 0 { PER_CHUNK } else { 0 };
    let mut bytes = PER_FILE + job.provenance.parameters.len() as u128;
    for boxes in layout.levels() {
        let runs = (components * boxes.points_before(boxes.len())).div_ceil(RUN);
        bytes += PER_LEVEL + PER_BOX * boxes.len() as u128 + per_run * runs as u128;
    }
    bytes.try_into().unwrap_or(u64::MAX)
}

fn file_name(name: &str) -> String {
    format!("{}.3d.hdf5", plain(name))
}

fn fill(
    job: &Job<'_>,
    layout: &GrChomboLayout,
    components: &[Component],
    storage: Vec<Storage>,
    staged: &Staged,
) -> Result<Counts, WriteError> {
    let raw = staged.open_raw()?;
    let mut counts = Counts::default();
    for (level, (boxes, storage)) in layout.levels().iter().zip(storage).enumerate() {
        let total = components.len() * boxes.points_before(boxes.len());
        // Progress counts the level's points once, however many boxes share them.
        let points = u128::from(layout.grid().levels[level][0].points());
        let progress = |position: usize| (points * position as u128 / total as u128) as u64;
        let new_worker = || {
            let values = Values::new(job.source, layout, level, components);
            (values, ChunkWriter::new(job.compression), vec![0.0; RUN])
        };
        counts += for_each(total.div_ceil(RUN), new_worker, |worker, index| {
            let (values, chunks, run) = worker;
            let (start, end) = (index * RUN, total.min((index + 1) * RUN));
            let counts = values.compute(start, &mut run[..end - start])?;
            run[end - start..].fill(0.0);
            if run.iter().any(|&value| value != 0.0) {
                match &storage {
                    Storage::At(offset) => {
                        raw.write(offset + 8 * start as u64, &run[..end - start])?;
                    }
                    Storage::Chunks(dataset) => chunks
                        .write(dataset, &[start], run)
                        .map_err(|error| staged.fail(error))?,
                }
            }
            job.advance(progress(end) - progress(start))?;
            Ok(counts)
        })?;
    }
    Ok(counts)
}
