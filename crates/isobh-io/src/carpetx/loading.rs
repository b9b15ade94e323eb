//! The lines that make CarpetX build the file's grid and load it.

use std::path::Path;

use isobh_cactus::{Loading, quoted};
use isobh_fields::{CarpetXLayout, Group};

use crate::Job;
use crate::name::plain;

const AXES: [char; 3] = ['x', 'y', 'z'];

/// The lines of a Cactus parameter file that load what [`write_carpetx`](crate::write_carpetx)
/// writes under `name` in `directory`, which should be absolute.
pub fn carpetx_loading(
    job: &Job<'_>,
    layout: &CarpetXLayout,
    directory: &Path,
    name: &str,
) -> Loading {
    let mut warnings = layout.domain().warnings(job.source);
    if job.source.has_matter() {
        warnings.push(
            "CarpetX sets TmunuBaseX to zero after it reads a file, so the run will not see the \
             matter, and these data violate the constraints without it; a thorn of the run has to \
             add it"
                .to_owned(),
        );
    }
    let directory = quoted(directory).unwrap_or_else(|| {
        warnings.push(
            "Cactus cannot quote the path of the output folder; start it there, or point \
             IO::filereader_ID_dir at a link to it"
                .to_owned(),
        );
        "\".\"".to_owned()
    });

    let mut text =
        "# Loads the initial data that isobh wrote. Add an evolution thorn, its boundary\n\
                    # conditions and its prolongation order, and set none of these a second time.\n"
            .to_owned();
    for warning in &warnings {
        text += &format!("# WARNING: {warning}\n");
    }
    let groups = Group::SPACETIME.map(|group| group.carpetx.join("::"));
    text += &format!(
        r#"
ActiveThorns = "ADMBaseX CarpetX IOUtil"
Cactus::presync_mode = "mixed-error"

CarpetX::filereader_method = "openpmd"
# This also selects the format of the run's own openPMD output and checkpoints.
CarpetX::openpmd_format = "HDF5"
IO::filereader_ID_dir = {directory}
IO::filereader_ID_files = "{}"
IO::filereader_ID_vars = "{}"

# The defaults would put flat space in the place of what was read.
ADMBaseX::initial_data = "none"
ADMBaseX::initial_lapse = "none"
ADMBaseX::initial_shift = "none"
"#,
        plain(name),
        groups.join(" ")
    );
    text += &domain(job, layout);
    text += &refinement(layout);
    Loading::new(text, warnings)
}

fn domain(job: &Job<'_>, layout: &CarpetXLayout) -> String {
    let (domain, spec) = (layout.domain(), &layout.domain().spec);
    let mut text =
        "\n# CarpetX reads by index: on another grid the file loads without an error, and is wrong.\n"
            .to_owned();
    for (index, axis) in AXES.into_iter().enumerate() {
        text += &format!(
            "CarpetX::{axis}min = {:?}\nCarpetX::{axis}max = {:?}\n\
             CarpetX::ncells_{axis} = {}\nCarpetX::blocking_factor_{axis} = {}\n",
            spec.lower[index], spec.upper[index], domain.cells[index], domain.blocking_factor
        );
        for (face, mirrors) in ["", "upper_"].into_iter().zip(domain.mirrors(job.source)) {
            if mirrors[index] {
                text += &format!("CarpetX::reflection_{face}{axis} = yes\n");
            }
        }
    }
    text += &format!("CarpetX::ghost_size = {}\n", spec.ghost_zones);
    text + &format!("CarpetX::max_num_levels = {}\n", layout.radii().len() + 1)
}

fn refinement(layout: &CarpetXLayout) -> String {
    if layout.radii().is_empty() {
        return String::new();
    }
    let centers = layout.domain().spec.centers();
    let mut text = format!(
        r#"
# The file covers the boxes that these radii give, and holds NaN further out.
ActiveThorns = "BoxInBox CarpetXRegrid"
BoxInBox::num_regions = {}
"#,
        centers.len()
    );
    for (region, center) in (1..).zip(&centers) {
        let levels = layout.radii().len() + 1;
        text += &format!(
            "BoxInBox::shape_{region} = \"cube\"\nBoxInBox::num_levels_{region} = {levels}\n"
        );
        for (axis, position) in AXES.into_iter().zip(center) {
            text += &format!("BoxInBox::position_{axis}_{region} = {position:?}\n");
        }
        for (level, radius) in (1..).zip(layout.radii()) {
            text += &format!("BoxInBox::radius_{region}[{level}] = {radius:?}\n");
        }
    }
    if centers.len() > 1 {
        text += "# With less, a box could span the gap between the holes.\nCarpetX::grid_efficiency = 1.0\n";
    }
    text
}
