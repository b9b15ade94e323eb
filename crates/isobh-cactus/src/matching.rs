//! A Carpet grid to match one that was given as a [`GridSpec`].

use isobh_fields::{Centering, Grid, GridSpec};

use crate::error::CactusError;
use crate::region::Region;
use crate::settings::AXES;
use crate::{CactusRun, Loader, Loading};

/// A whole Cactus parameter file that loads the data of `spec`, on a grid that they cover.
///
/// The grid has the domain, the spacing and the refinement radii of `spec`, and no buffer zones.
/// It fails if `spec` is invalid, or if Carpet has no such grid: refinement needs ghost zones.
///
/// ```
/// use isobh_cactus as cactus;
/// use isobh_fields::GridSpec;
///
/// let spec = GridSpec::new([-4.0; 3], [4.0; 3], [0.25; 3]);
/// let file = cactus::parameter_file(&spec, &cactus::Loader::new("/data/hole".as_ref(), false))?;
/// assert!(file.text.contains("CoordBase::dx = 0.25"));
/// # Ok::<(), cactus::CactusError>(())
/// ```
pub fn parameter_file(spec: &GridSpec, loader: &Loader<'_>) -> Result<Loading, CactusError> {
    let fault = |level: usize, problem: String| CactusError::Level { level, problem };
    let data = (spec.grid()).map_err(|error| fault(0, format!("is invalid: {error}")))?;
    if spec.ghost_zones == 0 && data.levels.len() > 1 {
        let problem = "needs ghost zones in Carpet; set grid.ghost_zones to 1 or more";
        return Err(fault(1, problem.to_owned()));
    }
    let mut uncovered = 0;
    // Keep as much of Carpet's usual distance between levels as the data allow.
    for min_distance in (0..=4).rev() {
        let mut text = domain(spec);
        if data.levels.len() > 1 {
            text += &refinement(spec, min_distance);
        }
        let run = CactusRun::parse(&text)?;
        let Some(level) = first_uncovered(&data, run.grid()) else {
            let mut loading = run.loading(loader);
            loading.text.insert_str(0, &text);
            return Ok(loading);
        };
        uncovered = level;
    }
    let problem = "is larger in Carpet than in the data; describe the run with grid.cactus_parfile";
    Err(fault(uncovered, problem.to_owned()))
}

/// The coarsest level of `run` with a point that `data` lacks.
fn first_uncovered(data: &Grid, run: &Grid) -> Option<usize> {
    data.levels
        .iter()
        .zip(&run.levels)
        .position(|(held, needed)| {
            !Region::from_iter(held.iter().copied()).covers(needed.iter().copied())
        })
}

fn domain(spec: &GridSpec) -> String {
    let ghosts = spec.ghost_zones;
    let mut text = format!(
        "# A run that loads the data and stops.\n\
         ActiveThorns = \"Boundary CartGrid3D CoordBase InitBase SymBase\"\n\
         ActiveThorns = \"Carpet CarpetLib CarpetReduce LoopControl\"\n\
         Cactus::cctk_itlast = 0\n\
         IO::out_dir = $parfile\n\
         \n\
         # The grid of the files. They are read by index, so do not change it.\n\
         CartGrid3D::type = \"coordbase\"\n\
         Carpet::domain_from_coordbase = yes\n\
         Driver::ghost_size = {ghosts}\n"
    );
    let (centering, placement) = match spec.centering {
        Centering::Vertex => ("vertex", ("shiftout", "1")),
        Centering::Cell => ("cell", ("staggered", "yes")),
    };
    text += &format!("Carpet::refinement_centering = \"{centering}\"\n");
    for (axis, name) in AXES.into_iter().enumerate() {
        text += &format!(
            "CoordBase::{name}min = {:?}\nCoordBase::{name}max = {:?}\nCoordBase::d{name} = {:?}\n",
            spec.lower[axis], spec.upper[axis], spec.spacing[axis]
        );
        for side in ["lower", "upper"] {
            for (key, value) in [("size", ghosts.to_string().as_str()), placement] {
                text += &format!("CoordBase::boundary_{key}_{name}_{side} = {value}\n");
            }
        }
    }
    text
}

fn refinement(spec: &GridSpec, min_distance: usize) -> String {
    let (levels, centers) = (spec.refinement_radii.len() + 1, spec.centers());
    // The usual orders, as far as the ghost zones hold their stencils.
    let (usual, snaps) = match spec.centering {
        Centering::Vertex => (5, "no"),
        Centering::Cell => (4, "yes"),
    };
    let order = usual.min(2 * spec.ghost_zones - 1);
    let mut text = format!(
        "\n\
         # These levels have no buffer zones. For an evolution, write its grid in a Cactus file\n\
         # and give that to isobh as grid.cactus_parfile.\n\
         ActiveThorns = \"CarpetRegrid2\"\n\
         InitBase::initial_data_setup_method = \"init_single_level\"\n\
         Carpet::max_refinement_levels = {levels}\n\
         Carpet::prolongation_order_space = {order}\n\
         Carpet::prolongation_order_time = 2\n\
         CarpetRegrid2::min_distance = {min_distance}\n\
         CarpetRegrid2::snap_to_coarse = {snaps}\n\
         CarpetRegrid2::num_centres = {}\n",
        centers.len()
    );
    if centers.len() > 1 {
        // Otherwise Carpet fills the gap between two boxes that are near each other.
        text += "CarpetRegrid2::min_fraction = 1.0\n";
    }
    for (centre, center) in (1..).zip(centers) {
        text += &format!("CarpetRegrid2::num_levels_{centre} = {levels}\n");
        for (name, position) in AXES.into_iter().zip(center) {
            text += &format!("CarpetRegrid2::position_{name}_{centre} = {position:?}\n");
        }
        for (level, radius) in (1..).zip(&spec.refinement_radii) {
            text += &format!("CarpetRegrid2::radius_{centre}[{level}] = {radius:?}\n");
        }
    }
    text
}
