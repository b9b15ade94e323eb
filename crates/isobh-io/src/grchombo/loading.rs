//! The lines that make GRChombo restart from the file, on the file's grid.

use std::fmt::Debug;
use std::path::Path;

use isobh_cactus::Loading;
use isobh_fields::{CCZ4_NAMES, GrChomboLayout};

use super::components::{Component, components};
use super::file_name;
use crate::Job;

/// The name under which the lines of [`grchombo_loading`] are stored beside the restart file.
pub const GRCHOMBO_PARAMETER_FILE: &str = "isobh.params.txt";

/// GRChombo's codes for boundary conditions.
const STATIC: u8 = 0;
const SOMMERFELD: u8 = 1;
const REFLECTIVE: u8 = 2;

/// The lines of a GRChombo parameter file that load what
/// [`write_grchombo`](crate::write_grchombo) writes under `name` in `directory`, which should be
/// absolute.
pub fn grchombo_loading(
    job: &Job<'_>,
    layout: &GrChomboLayout,
    directory: &Path,
    name: &str,
) -> Loading {
    let components = components(job, layout);
    let mut warnings = layout.domain().warnings(job.source);
    if job.source.has_matter() {
        warnings.push(
            "a vacuum executable of GRChombo has no place for the matter, and these data violate \
             the constraints without it; the executable has to supply it"
                .to_owned(),
        );
    }
    if components.len() > CCZ4_NAMES.len() + layout.trailing_components().len() {
        warnings.push(format!(
            "the extra fields make {} components, and GRChombo loads the file only if its \
             executable has as many",
            components.len()
        ));
    }
    let path = directory.join(file_name(name));
    // Chombo's strings end at the next quotation mark, and have no escapes.
    let is_quotable = |path: &&str| !path.contains(|each: char| each == '"' || each.is_control());
    let path = path.to_str().filter(is_quotable).map(str::to_owned);
    let path = path.unwrap_or_else(|| {
        warnings.push(
            "GRChombo cannot quote the path of the output folder; start it there, or point \
             restart_file at a link to the file"
                .to_owned(),
        );
        file_name(name)
    });

    let mut text = format!(
        "# Restarts GRChombo from the initial data that isobh wrote, in an executable of {} variables.\n\
         # Put these lines last in the run's parameter file, since the last value of a key counts,\n\
         # and remove N, N_full, N1_full, N2_full, N3_full and L_full from it. Create the folder\n\
         # hdf5_subpath first: a restart does not, and aborts at its first output.\n",
        components.len()
    );
    for warning in &warnings {
        text += &format!("# WARNING: {warning}\n");
    }
    text += &format!("\nrestart_file = \"{path}\"\n");
    text += &grid(layout);
    text += &boundaries(job, layout, &components);
    Loading::new(text, warnings)
}

fn grid(layout: &GrChomboLayout) -> String {
    let (domain, spec) = (layout.domain(), &layout.domain().spec);
    let [x, y, z] = domain.cells;
    let levels = layout.levels().len();
    let center = if spec.holes.len() > 1 {
        "the holes' centre of mass"
    } else {
        "the hole"
    };
    format!(
        "
# GRChombo does not compare these with the file. Its coordinates start at the lower corner,
# which is {:?} in isobh's, and `center` is {center}.
N1 = {x}
N2 = {y}
N3 = {z}
L = {:?}
center = {}
max_level = {}
num_ghosts = {}
min_box_size = {}
max_box_size = 32
# Zeros keep the file's boxes. A regrid fills newly refined cells by interpolation.
regrid_interval = {}
",
        spec.lower,
        x.max(y).max(z) as f64 * spec.spacing[0],
        words((0..3).map(|axis| spec.center[axis] - spec.lower[axis])),
        levels - 1,
        spec.ghost_zones,
        domain.blocking_factor,
        words(vec![0; levels]),
    )
}

fn boundaries(job: &Job<'_>, layout: &GrChomboLayout, components: &[Component]) -> String {
    // Sommerfeld's condition drives the fields towards flat space with a unit lapse.
    let is_flat_far_out = job.provenance.adm_mass.is_some();
    let outer = if is_flat_far_out { SOMMERFELD } else { STATIC };
    let mirrors = layout.domain().mirrors(job.source);
    let [lower, upper] =
        mirrors.map(|face| words(face.map(|is_mirror| if is_mirror { REFLECTIVE } else { outer })));
    let mut text = format!(
        "
# {STATIC} keeps the file's values, {SOMMERFELD} is Sommerfeld's condition, and {REFLECTIVE} reflects.
isPeriodic = 0 0 0
lo_boundary = {lower}
hi_boundary = {upper}
"
    );
    if is_flat_far_out {
        text += "num_nonzero_asymptotic_vars = 5\n\
                 nonzero_asymptotic_vars = chi h11 h22 h33 lapse\n\
                 nonzero_asymptotic_values = 1.0 1.0 1.0 1.0 1.0\n";
    }
    if mirrors.as_flattened().contains(&true) {
        let parities = words(components.iter().map(|component| component.parity));
        text += &format!("# Components after B3 are taken to be even.\nvars_parity = {parities}\n");
    }
    text
}

/// Numbers with all their digits and spaces between them.
fn words(numbers: impl IntoIterator<Item = impl Debug>) -> String {
    let words: Vec<String> = numbers
        .into_iter()
        .map(|each| format!("{each:?}"))
        .collect();
    words.join(" ")
}
