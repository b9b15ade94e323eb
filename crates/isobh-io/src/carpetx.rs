//! The openPMD file that CarpetX's file reader loads.
//!
//! Each variable has one array for each level, which spans the whole domain. Only the chunks that
//! touch the level's boxes are stored, and everything outside them reads as NaN.

mod chunks;
mod loading;
mod metadata;
#[cfg(test)]
mod tests;

use hdf5::Dataset;
use isobh_fields::{Block, CarpetXLayout, Counts, Field};
pub use loading::carpetx_loading;

use crate::h5::{ChunkWriter, slowest_first};
use crate::name::plain;
use crate::record::Record;
use crate::staging::Staged;
use crate::stream::{Samples, for_each, sampled_as};
use crate::{Job, Staging, WriteError};
use chunks::Chunks;

/// Stages `layout` as the openPMD file `<name>.it00000000.h5`.
///
/// It samples and writes on the current rayon pool. Fields that are zero take no space. In `name`,
/// `_` replaces all but letters, digits, `-` and `.`. If it fails, drop `staging`.
///
/// ```
/// use isobh_fields::*;
/// use isobh_io::*;
///
/// fn write(job: &Job, directory: &std::path::Path) -> Result<(), Box<dyn std::error::Error>> {
///     let layout = CarpetXLayout::new(&GridSpec::new([-8.0; 3], [8.0; 3], [0.5; 3]), 8)?;
///     let staging = Staging::begin(directory, false, carpetx_bytes(job, &layout))?;
///     let loading = carpetx_loading(job, &layout, directory, "hole");
///     staging.write_text(isobh_cactus::PARAMETER_FILE, &loading.text)?;
///     write_carpetx(job, &layout, "hole", &staging)?;
///     assert!(staging.commit()?.files.contains(&directory.join("hole.it00000000.h5")));
///     Ok(())
/// }
/// ```
pub fn write_carpetx(
    job: &Job<'_>,
    layout: &CarpetXLayout,
    name: &str,
    staging: &Staging,
) -> Result<Counts, WriteError> {
    let name = plain(name);
    let staged = staging.reserve(&format!("{name}.it00000000.h5"))?;
    let file = staged.create()?;
    let fail = |error| staged.fail(error);
    let levels = &layout.grid().levels;
    let record = Record::new(job.provenance, "carpetx", Vec::new(), 1, levels.clone());
    record.write(&file).map_err(fail)?;

    let iteration = metadata::series(&file, job, &name).map_err(fail)?;
    let mut counts = Counts::default();
    for level in 0..levels.len() {
        let variables = metadata::level(&iteration, job, layout, level).map_err(fail)?;
        counts += fill(job, layout, level, &variables, &staged)?;
    }
    drop(iteration);
    staged.close(file)?;
    Ok(counts)
}

/// An upper bound on the size of the file that [`write_carpetx`] writes.
///
/// It takes no credit for compression, which cannot be known in advance.
pub fn carpetx_bytes(job: &Job<'_>, layout: &CarpetXLayout) -> u64 {
    const PER_FILE: u128 = 32768;
    const PER_VARIABLE: u128 = 8192;
    /// A chunk's entry in the index, and what gzip adds to data that it cannot shrink.
    const PER_CHUNK: u128 = 256;
    let fields: Vec<Field> = job
        .groups()
        .into_iter()
        .flat_map(|(_, fields)| fields)
        .collect();
    let is_stored = |field: &&Field| sampled_as(job.source, **field).is_some();
    let stored = fields.iter().filter(is_stored).count() as u128;

    let mut bytes = PER_FILE + job.provenance.parameters.len() as u128;
    for level in 0..layout.grid().levels.len() {
        let chunks = Chunks::new(layout, level);
        bytes += stored * chunks.len() as u128 * (8 * chunks.points() as u128 + PER_CHUNK);
        bytes += fields.len() as u128 * PER_VARIABLE;
    }
    bytes.try_into().unwrap_or(u64::MAX)
}

/// Samples `level` chunk by chunk, and stores in each dataset the field that it is paired with.
fn fill(
    job: &Job<'_>,
    layout: &CarpetXLayout,
    level: usize,
    variables: &[(Field, Dataset)],
    staged: &Staged,
) -> Result<Counts, WriteError> {
    let chunks = Chunks::new(layout, level);
    let fields: Vec<Field> = variables.iter().map(|(field, _)| *field).collect();
    let new_worker = || {
        let samples = Samples::new(job.source, &fields);
        (samples, ChunkWriter::new(job.compression), Vec::new())
    };
    for_each(chunks.len(), new_worker, |worker, index| {
        let (samples, writer, padded) = worker;
        let chunk = chunks.chunk(index);
        let [x, y, z]: [Vec<f64>; 3] = std::array::from_fn(|axis| {
            let indices = chunk.filled.range(axis);
            indices.map(layout.grid().axis(level, axis)).collect()
        });
        let (x, y, z) = (&x, &y, &z);
        let block = Block { x, y, z };
        let counts = samples.fill(block)?;

        let start = slowest_first(chunk.whole.first.map(|index| index as usize));
        let mut written = None;
        for (field, dataset) in variables {
            let result = if written.replace(field) == Some(field) {
                writer.repeat(dataset, &start)
            } else {
                writer.write(dataset, &start, chunk.pad(samples.values(*field), padded))
            };
            result.map_err(|error| staged.fail(error))?;
        }
        job.advance(block.points() as u64)?;
        Ok(counts)
    })
}
