//! The groups, attributes and box lists of a Chombo checkpoint.
//!
//! Chombo reads each attribute that it finds on these groups into one variable of its type. So
//! all are scalars, reals are written as reals, and strings have a fixed length.

use hdf5::{File, Group, H5Type, Result};
use isobh_fields::{Boxes, GrChomboLayout, GridBox};

use super::components::Component;
use super::{RUN, Storage};
use crate::h5;

/// Chombo's `Box`: the indices of the first and the last cell.
#[derive(Clone, Copy, Debug, H5Type)]
#[repr(C)]
pub(super) struct CellBox {
    pub lo_i: i32,
    pub lo_j: i32,
    pub lo_k: i32,
    pub hi_i: i32,
    pub hi_j: i32,
    pub hi_k: i32,
}

impl From<GridBox> for CellBox {
    fn from(region: GridBox) -> Self {
        // A grid has at most 2³⁰ cells along an axis.
        let [[lo_i, lo_j, lo_k], [hi_i, hi_j, hi_k]] =
            region.corners().map(|at| at.map(|index| index as i32));
        Self {
            lo_i,
            lo_j,
            lo_k,
            hi_i,
            hi_j,
            hi_k,
        }
    }
}

#[derive(Clone, Copy, H5Type)]
#[repr(C)]
struct IntVect {
    intvecti: i32,
    intvectj: i32,
    intvectk: i32,
}

/// Writes all but the values, and returns the place for those of each level.
pub(super) fn write(
    file: &File,
    layout: &GrChomboLayout,
    components: &[Component],
    compression: u8,
) -> Result<Vec<Storage>> {
    let global = h5::group(file, "Chombo_global")?;
    h5::scalar(&global, "SpaceDim", 3_i32)?;
    h5::scalar(&global, "testReal", 0.0)?;

    let levels = layout.levels().len() as i32;
    h5::scalar(file, "max_level", levels - 1)?;
    h5::scalar(file, "num_levels", levels)?;
    // At any later step the puncture tracker would look for its file.
    h5::scalar(file, "iteration", 0_i32)?;
    h5::scalar(file, "time", 0.0)?;
    h5::scalar(file, "num_components", components.len() as i32)?;
    for (index, component) in components.iter().enumerate() {
        h5::unterminated_string(file, &format!("component_{index}"), &component.name)?;
    }

    let mut storage = Vec::new();
    for (level, boxes) in layout.levels().iter().enumerate() {
        let group = h5::group(file, &format!("level_{level}"))?;
        describe_level(&group, layout, level, components.len())?;
        list(&group, "boxes", boxes.len(), |index| {
            CellBox::from(boxes.cells(index))
        })?;
        list(&group, "Processors", boxes.len(), |_| 0_i32)?;
        storage.push(data(&group, boxes, components.len(), compression)?);
    }
    Ok(storage)
}

fn describe_level(
    group: &Group,
    layout: &GrChomboLayout,
    level: usize,
    components: usize,
) -> Result<()> {
    let spacing = layout.grid().level_spacing(level)[0];
    h5::scalar(group, "ref_ratio", 2_i32)?;
    h5::scalar(group, "dx", spacing)?;
    // GRChombo takes its step from the parameters, but viewers expect one here.
    h5::scalar(group, "dt", spacing / 4.0)?;
    h5::scalar(group, "time", 0.0)?;
    let domain = CellBox::from(layout.domain().whole(level));
    h5::scalar(group, "prob_domain", domain)?;
    for axis in 0..3 {
        h5::scalar(group, &format!("is_periodic_{axis}"), 0_i32)?;
    }

    let attributes = h5::group(group, "data_attributes")?;
    let [intvecti, intvectj, intvectk] = layout.grid().ghost_zones.map(|ghosts| ghosts as i32);
    let ghosts = IntVect {
        intvecti,
        intvectj,
        intvectk,
    };
    h5::scalar(&attributes, "comps", components as i32)?;
    h5::scalar(&attributes, "ghost", ghosts)?;
    h5::scalar(&attributes, "outputGhost", ghosts)?;
    h5::unterminated_string(&attributes, "objectType", "FArrayBox")
}

/// Creates the level's array and the list of where each box begins in it.
fn data(group: &Group, boxes: &Boxes, components: usize, compression: u8) -> Result<Storage> {
    const NAME: &str = "data:datatype=0";
    let start = |index| components * boxes.points_before(index);
    list(group, "data:offsets=0", boxes.len() + 1, |index| {
        start(index) as i64
    })?;
    let shape = [start(boxes.len())];
    Ok(match compression {
        0 => Storage::At(h5::contiguous(group, NAME, &shape)?.1),
        _ => Storage::Chunks(h5::chunked(group, NAME, &shape, &[RUN], 0.0, compression)?),
    })
}

/// Writes the dataset of `entry(0)` to `entry(count - 1)`, a part at a time.
fn list<T: H5Type>(
    group: &Group,
    name: &str,
    count: usize,
    entry: impl Fn(usize) -> T,
) -> Result<()> {
    let builder = group.new_dataset::<T>().obj_track_times(false);
    let dataset = builder.shape(count).create(name)?;
    (0..count).step_by(RUN).try_for_each(|start| {
        let part = start..count.min(start + RUN);
        let entries: Vec<T> = part.clone().map(&entry).collect();
        dataset.write_slice(&entries, part)
    })
}
