//! The groups and attributes of openPMD 1.1, with the names that CarpetX looks for.

use hdf5::{Dataset, File, Group, Location, Result};
use isobh_fields::{CarpetXLayout, Field, GridBox};

use super::chunks::{Chunks, UNFILLED};
use crate::Job;
use crate::h5::{self, slowest_first};
use crate::stream::sampled_as;

/// The Sun's mass in metres and in seconds: the units that CarpetX declares, and never applies.
const LENGTH_UNIT: f64 = 1476.6696910334392;
const TIME_UNIT: f64 = 4.925639893961039e-6;

/// Describes the series `name`, and returns its one iteration.
pub(super) fn series(file: &File, job: &Job<'_>, name: &str) -> Result<Group> {
    h5::scalar(file, "openPMDextension", 0_u32)?;
    for (attribute, value) in [
        ("openPMD", "1.1.0"),
        ("basePath", "/data/%T/"),
        ("meshesPath", "meshes/"),
        ("iterationEncoding", "fileBased"),
        ("iterationFormat", &format!("{name}.it%08T")),
        ("software", "isobh"),
        ("softwareVersion", &job.provenance.program_version),
    ] {
        h5::string(file, attribute, value)?;
    }
    let iteration = h5::group(&h5::group(file, "data")?, "0")?;
    for (attribute, value) in [("time", 0.0), ("dt", 0.0), ("timeUnitSI", TIME_UNIT)] {
        h5::scalar(&iteration, attribute, value)?;
    }
    h5::group(&iteration, "meshes")?;
    Ok(iteration)
}

/// Creates the meshes of `level`, and returns each dataset with the field to sample for it.
pub(super) fn level(
    iteration: &Group,
    job: &Job<'_>,
    layout: &CarpetXLayout,
    level: usize,
) -> Result<Vec<(Field, Dataset)>> {
    let suffix = format!("patch00_lev{level:02}");
    let grid = layout.grid();
    // As in CarpetX's own output: the first and the last vertex of each box.
    let corners = grid.levels[level].iter().flat_map(GridBox::corners);
    let corners: Vec<i64> = corners.flat_map(slowest_first).collect();
    h5::array(iteration, &format!("chunkInfo_{suffix}"), &corners)?;

    let chunks = Chunks::new(layout, level);
    let (extent, chunk) = (slowest_first(chunks.extent), slowest_first(chunks.shape));
    let mut datasets = Vec::new();
    for (mesh, fields) in job.groups() {
        let [thorn, mesh] = mesh.carpetx;
        let name = format!("meshes/{thorn}_{mesh}_{suffix}");
        let group = h5::group(iteration, &name.to_lowercase())?;
        h5::string(&group, "geometry", "cartesian")?;
        h5::string(&group, "dataOrder", "C")?;
        h5::strings(&group, "axisLabels", &slowest_first(["x", "y", "z"]))?;
        let spacing = slowest_first(grid.level_spacing(level));
        h5::array(&group, "gridSpacing", &spacing)?;
        h5::array(&group, "gridGlobalOffset", &slowest_first(grid.origin))?;
        h5::scalar(&group, "gridUnitSI", LENGTH_UNIT)?;
        h5::array(&group, "unitDimension", &[0.0; 7])?;
        h5::scalar(&group, "timeOffset", 0.0)?;

        for field in fields {
            let name = format!("{thorn}_{}", field.name()).to_lowercase();
            if let Some(field) = sampled_as(job.source, field) {
                let dataset =
                    h5::chunked(&group, &name, &extent, &chunk, UNFILLED, job.compression)?;
                describe_component(&dataset)?;
                datasets.push((field, dataset));
            } else {
                let constant = h5::group(&group, &name)?;
                h5::scalar(&constant, "value", 0.0)?;
                h5::array(&constant, "shape", &extent.map(|points| points as u64))?;
                describe_component(&constant)?;
            }
        }
    }
    Ok(datasets)
}

fn describe_component(component: &Location) -> Result<()> {
    h5::array(component, "position", &[0.0; 3])?;
    h5::scalar(component, "unitSI", 1.0)
}
