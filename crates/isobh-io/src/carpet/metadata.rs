//! Everything in a Carpet file but the values: datasets, attributes and global parameters.

use std::array;

use hdf5::{Dataset, File, Result};
use isobh_fields::{Centering, Grid};

use super::fill::{Storage, Variable};
use super::{Component, Selection, xdmf};
use crate::Job;
use crate::h5::{self, slowest_first};
use crate::record::Record;
use crate::stream::{Tiling, sampled_as};

/// kuibit reads from these lines whether to trim ghost zones.
const ALL_PARAMETERS: &str =
    "CarpetIOHDF5::output_ghost_points = \"yes\"\nCarpetIOHDF5::out3D_ghosts = \"yes\"\n";

/// Lays out the file of `selection`, and returns for each component the datasets to fill.
pub(super) fn write(
    file: &File,
    job: &Job<'_>,
    grid: &Grid,
    record: &Record,
    selection: &Selection,
    components: &[Component],
) -> Result<Vec<Vec<Variable>>> {
    write_globals(file, record)?;
    record.write(file)?;
    let aliases = h5::group(file, xdmf::ALIASES)?;
    let mut to_fill = Vec::new();
    for component in components {
        let mut variables = Vec::new();
        for &field in &selection.fields {
            let full_name = field.full_name();
            let number = component.number.map(|number| format!(" c={number}"));
            let number = number.unwrap_or_default();
            let name = format!("{full_name} it=0 tl=0 rl={}{number}", component.level);
            let shape = slowest_first(component.extent.shape);
            let dataset = match sampled_as(job.source, field) {
                None => h5::zeros(file, &name, &shape)?,
                Some(field) if job.compression == 0 => {
                    let (dataset, offset) = h5::contiguous(file, &name, &shape)?;
                    let storage = Storage::At(offset);
                    variables.push(Variable { field, storage });
                    dataset
                }
                Some(field) => {
                    let chunk = slowest_first(Tiling::new(component.extent.shape).full);
                    let dataset = h5::chunked(file, &name, &shape, &chunk, 0.0, job.compression)?;
                    let storage = Storage::Chunks(dataset.clone());
                    variables.push(Variable { field, storage });
                    dataset
                }
            };
            write_attributes(&dataset, &full_name, grid, component)?;
            aliases.link_hard(&format!("/{name}"), &xdmf::alias(field.name(), component))?;
        }
        if selection.group.file == xdmf::COORDINATES_IN.file {
            xdmf::write_coordinates(&aliases, grid, component)?;
        }
        to_fill.push(variables);
    }
    Ok(to_fill)
}

fn write_globals(file: &File, record: &Record) -> Result<()> {
    let group = h5::group(file, "Parameters and Global Attributes")?;
    h5::scalar(&group, "nioprocs", record.parts as i32)?;
    h5::scalar(&group, "carpet_reflevels", record.levels.len() as i32)?;
    h5::scalar(&group, "GH$iteration", 0_i32)?;
    h5::scalar(&group, "main loop index", 0_i32)?;
    h5::scalar(&group, "carpet_global_time", 0.0_f64)?;
    h5::scalar(&group, "carpet_delta_time", 1.0_f64)?;
    h5::text(&group, "All Parameters", ALL_PARAMETERS)
}

fn write_attributes(dataset: &Dataset, name: &str, grid: &Grid, each: &Component) -> Result<()> {
    let Component { level, extent, .. } = *each;
    h5::string(dataset, "name", name)?;
    h5::scalar(dataset, "level", level as i32)?;
    for zero in ["carpet_mglevel", "timestep", "group_timelevel"] {
        h5::scalar(dataset, zero, 0_i32)?;
    }
    h5::scalar(dataset, "time", 0.0_f64)?;

    let half = i32::from(grid.is_staggered(level));
    h5::array(dataset, "iorigin", &extent.first.map(|index| index as i32))?;
    h5::array(dataset, "ioffset", &[half; 3])?;
    h5::array(dataset, "ioffsetdenom", &[1 + half; 3])?;
    let origin: [f64; 3] = array::from_fn(|axis| grid.coordinate(level, axis, extent.first[axis]));
    h5::array(dataset, "origin", &origin)?;
    h5::array(dataset, "delta", &grid.level_spacing(level))?;
    let ghost_zones = grid.ghost_zones.map(|count| count as i32);
    h5::array(dataset, "cctk_nghostzones", &ghost_zones)?;
    h5::array(dataset, "cctk_bbox", outer_faces(grid, each).as_flattened())
}

/// For each axis, 1 for a lower or upper face that lies on the boundary of the domain.
fn outer_faces(grid: &Grid, component: &Component) -> [[i32; 2]; 3] {
    let half_cell = if grid.centering == Centering::Cell {
        0.5
    } else {
        0.0
    };
    array::from_fn(|axis| {
        // Where the interior starts and ends, in level-0 spacings from the origin. This is exact.
        let interior = |level: usize, first: i64, last: i64| {
            let inset = grid.ghost_zones[axis] as f64 - half_cell;
            let offset = if grid.is_staggered(level) { 0.5 } else { 0.0 };
            [first as f64 + inset, last as f64 - inset]
                .map(|index| (index + offset) * 0.5_f64.powi(level as i32))
        };
        let (first, last) = (grid.levels[0].iter())
            .fold((i64::MAX, i64::MIN), |(first, last), each| {
                (first.min(each.first[axis]), last.max(each.last(axis)))
            });
        let domain = interior(0, first, last);
        let extent = component.extent;
        let own = interior(component.level, extent.first[axis], extent.last(axis));
        [own[0] <= domain[0], own[1] >= domain[1]].map(i32::from)
    })
}
