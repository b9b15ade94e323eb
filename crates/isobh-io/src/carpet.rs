//! The files that Carpet's file reader and kuibit load: one for each variable group.

mod fill;
mod metadata;
#[cfg(test)]
mod tests;
mod xdmf;

use isobh_fields::{Counts, Field, Grid, GridBox, Group, Share};

use crate::record::Record;
use crate::stream::sampled_as;
use crate::{Job, Staging, WriteError};

/// A box, or the piece of one that a process writes.
#[derive(Clone, Copy, Debug)]
struct Component {
    level: usize,
    /// Carpet's `c=`, which a level of one box does without.
    number: Option<usize>,
    extent: GridBox,
}

/// A group, with those of its variables that the job writes.
struct Selection {
    group: Group,
    fields: Vec<Field>,
}

/// Stages `share` of `grid` as Carpet HDF5 files, with an XDMF file for viewers.
///
/// It samples and writes on the current rayon pool. Fields that are zero take no space, and the
/// files of T_μν are left out in vacuum. If it fails, drop `staging`.
///
/// ```
/// use isobh_fields::*;
/// use isobh_io::*;
///
/// struct FlatSpace;
///
/// impl Source for FlatSpace {
///     fn content(&self, field: Field) -> Content {
///         match field {
///             Field::Lapse => Content::Varies,
///             Field::Gxx | Field::Gyy | Field::Gzz => Content::SameAs(Field::Lapse),
///             _ => Content::Zero,
///         }
///     }
///
///     fn sample(&self, _: Block, out: &mut [(Field, &mut [f64])]) -> Result<Counts, SampleError> {
///         out.iter_mut().for_each(|(_, values)| values.fill(1.0));
///         Ok(Counts::default())
///     }
/// }
///
/// # let scratch = tempfile::tempdir()?;
/// # let directory = scratch.path();
/// let grid = GridSpec::new([-2.0; 3], [2.0; 3], [1.0; 3]).grid()?;
/// let provenance = Provenance::default();
/// let job = Job::new(&FlatSpace, &provenance);
/// let staging = Staging::begin(directory, false, carpet_bytes(&job, &grid, 1))?;
/// write_carpet(&job, &grid, Share::WHOLE, &staging)?;
/// assert!(staging.commit()?.files.contains(&directory.join("admbase-metric.h5")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_carpet(
    job: &Job<'_>,
    grid: &Grid,
    share: Share,
    staging: &Staging,
) -> Result<Counts, WriteError> {
    validate(grid, share)?;
    let selections = select(job);
    let stems = selections.iter().map(|each| each.group.file.to_owned());
    let levels = grid.levels.clone();
    let record = Record::new(
        job.provenance,
        "carpet",
        stems.collect(),
        share.parts,
        levels,
    );

    let mut files = Vec::new();
    for selection in &selections {
        files.push(staging.reserve(&file_name(selection.group, share))?);
    }
    if share.part == 0 {
        for other in shares(share.parts).skip(1) {
            for selection in &selections {
                staging.reserve(&file_name(selection.group, other))?;
            }
        }
        xdmf::write(grid, &selections, share.parts, staging)?;
    }

    let components = components(grid, share);
    let mut opened = Vec::new();
    for (selection, staged) in selections.iter().zip(files) {
        let file = staged.create()?;
        let datasets = metadata::write(&file, job, grid, &record, selection, &components)
            .map_err(|error| staged.fail(error))?;
        opened.push(fill::Target::new(staged, file, datasets, job)?);
    }
    fill::fill(job, grid, &components, opened)
}

/// An upper bound on the size of the files that [`write_carpet`] writes in `parts` shares.
///
/// It takes no credit for compression, which cannot be known in advance.
pub fn carpet_bytes(job: &Job<'_>, grid: &Grid, parts: usize) -> u64 {
    const PER_FILE: u128 = 16384;
    const PER_DATASET: u128 = 2560;
    let selections = select(job);
    let variables = || selections.iter().flat_map(|each| &each.fields);
    let stored = variables().filter_map(|&field| sampled_as(job.source, field));
    let (stored, datasets) = (stored.count() as u128, variables().count() as u128);
    let record = job.provenance.parameters.len() + 56 * grid.boxes().count();

    let mut bytes = (selections.len() * parts) as u128 * (PER_FILE + record as u128);
    for Component { extent, .. } in shares(parts).flat_map(|share| components(grid, share)) {
        let mut values = 8 * stored * u128::from(extent.points());
        if job.compression > 0 {
            // The chunks' index, and what gzip adds to data that it cannot shrink.
            values += values / 128 + stored * 4096;
        }
        let coordinates = 8 * extent
            .shape
            .iter()
            .map(|&count| count as u128)
            .sum::<u128>();
        bytes += values + coordinates + datasets * PER_DATASET;
    }
    bytes.try_into().unwrap_or(u64::MAX)
}

fn validate(grid: &Grid, share: Share) -> Result<(), WriteError> {
    let fits = |each: &GridBox| {
        let indices = (0..3).all(|axis| {
            i32::try_from(each.first[axis]).is_ok()
                && i32::try_from(each.shape[axis]).is_ok()
                && i32::try_from(each.last(axis)).is_ok()
        });
        // Byte offsets must not overflow either.
        indices && (1..1 << 56).contains(&each.points())
    };
    for level in 0..grid.levels.len().max(1) {
        let boxes = grid.levels.get(level).filter(|boxes| !boxes.is_empty());
        if !boxes.is_some_and(|boxes| boxes.iter().all(fits)) {
            return Err(WriteError::BadLevel { level });
        }
    }
    // Carpet aborts on a file of a set that holds no dataset.
    let parts = share.parts;
    if share.part >= parts || shares(parts).any(|each| components(grid, each).is_empty()) {
        return Err(WriteError::TooManyParts { parts });
    }
    Ok(())
}

fn select(job: &Job<'_>) -> Vec<Selection> {
    let selection = |(group, fields)| Selection { group, fields };
    job.groups().into_iter().map(selection).collect()
}

fn shares(parts: usize) -> impl Iterator<Item = Share> {
    (0..parts).map(move |part| Share { part, parts })
}

fn components(grid: &Grid, share: Share) -> Vec<Component> {
    let mut components = Vec::new();
    for (level, boxes) in grid.levels.iter().enumerate() {
        let is_alone = boxes.len() == 1 && share.parts == 1;
        for (index, &whole) in boxes.iter().enumerate() {
            components.extend(grid.piece(whole, share).map(|extent| Component {
                level,
                number: (!is_alone).then_some(index * share.parts + share.part),
                extent,
            }));
        }
    }
    components
}

fn file_name(group: Group, share: Share) -> String {
    match share.parts {
        1 => format!("{}.h5", group.file),
        _ => format!("{}.file_{}.h5", group.file, share.part),
    }
}
