//! Refuses every setting that changes the grid in a way that is not modelled.

use crate::error::CactusError;
use crate::settings::{Setting, Settings, default};

const USE_THE_THORN: &str = "the IsoBH thorn fills any Carpet grid directly";

/// Thorns that build the grid or its coordinates themselves, and what each does.
const THORNS: [(&str, &str); 5] = [
    ("Coordinates", "makes a multipatch grid"),
    ("MultiPatch", "makes a multipatch grid"),
    ("CarpetAdaptiveRegrid", "refines where the data ask for it"),
    ("CarpetRegridTest", "sets the refined regions itself"),
    ("AMRToy", "refines where the data ask for it"),
];

/// Drivers other than Carpet, and what serves them.
const DRIVERS: [(&str, &str); 2] = [
    (
        "CarpetX",
        "give the grid in [grid] and set output.format = \"carpetx\"",
    ),
    ("PUGH", "use Carpet, or the C interface"),
];

/// Parameters that must keep their defaults, and what another value does.
const FIXED: [(&str, &str); 7] = [
    ("Carpet::domain_from_multipatch", "a multipatch grid"),
    ("Carpet::num_maps", "a grid of several maps"),
    ("Carpet::num_convergence_levels", "a shadow hierarchy"),
    ("Carpet::base_extents", "a coarse level of explicit boxes"),
    ("Carpet::periodic", "periodicity in the driver"),
    ("Carpet::refinement_factor", "refinement by other than 2"),
    ("CarpetRegrid2::adaptive_refinement", "adaptive refinement"),
];

/// For each thorn that shapes the grid, the parameters that leave the first grid alone.
/// A trailing `*` stands for any ending.
const HARMLESS: [(&str, &str); 4] = [
    ("coordbase", ""),
    (
        "carpet",
        "adaptive_stepsize aspect_ratio_* barriers base_outerbounds check_for_poison \
         checksum_timelevels constant_load_per_processor enable_all_storage enable_no_storage \
         eno_interpolation_type ghost_zone_cost global_n* granularity granularity_boundary \
         grid_coordinates_filename grid_structure_filename include_* init_3_timelevels \
         init_each_timelevel init_fill_timelevels max_poison_locations max_timelevels \
         maximum_imbalance min_points_per_proc model no_split_direction num_threads output_* \
         periodic_* poison_* print_* processor_topology* prolongate_initial_data \
         recompose_verbose refine_timestep regrid_during_* regrid_in_level_mode \
         same_number_of_components_on_each_process schedule_barriers set_cpu_affinity split_* \
         storage_verbose suppress_restriction symmetrically_distribute_points_* sync_barriers \
         sync_during_time_integration time_interpolation_during_regridding \
         time_refinement_factors timer* timing* use_unusedpoints_mask verbose veryverbose",
    ),
    (
        "carpetregrid2",
        "adaptive_block_size* add_levels_automatically expect_symmetric_grids freeze_unaligned_* \
         movement_threshold_* radius_change_threshold_* radius_rel_change_threshold_* \
         regrid_every verbose veryverbose",
    ),
    (
        // With type = "coordbase", its own extents and spacings are not used.
        "cartgrid3d",
        "avoid_origin* no_origin* dx dy dz dxyz xmin ymin zmin xyzmin xmax ymax zmax xyzmax \
         register_default_coordinate_systems set_coordinate_ranges_on symmetry_*",
    ),
];

pub(super) fn check(settings: &Settings) -> Result<(), CactusError> {
    let not_modelled = |setting: &Setting, what: &str| {
        setting.refuse(format!("{what} is not supported in files; {USE_THE_THORN}"))
    };
    // These come first, since another driver gives `Driver::…` another meaning.
    for (driver, remedy) in DRIVERS {
        if let Some(setting) = settings.activation(driver) {
            return Err(setting.refuse(format!(
                "{driver} is a driver other than Carpet, and its grid cannot be read from a Cactus \
                 file: {remedy}"
            )));
        }
    }
    for (key, effect) in FIXED {
        if let Some(setting) = settings.given(key)
            && !Settings::default()
                .lookup(key)
                .value
                .same_setting(&setting.value)
        {
            return Err(not_modelled(setting, effect));
        }
    }
    for (thorn, effect) in THORNS {
        if let Some(setting) = settings.activation(thorn) {
            return Err(setting.refuse(format!(
                "this thorn {effect}; only grids that CoordBase and CarpetRegrid2 give to Carpet \
                 can be read from a Cactus file"
            )));
        }
    }
    if let Some(levels) = settings.given("CarpetRegrid::refinement_levels")
        && levels.value.integer() != Some(1)
    {
        return Err(not_modelled(
            levels,
            "refinement by CarpetRegrid, unlike CarpetRegrid2,",
        ));
    }
    if let Some(resize) = settings.given("Cartoon2D::allow_grid_resize")
        && resize.boolean()?
    {
        return Err(not_modelled(resize, "a grid that Cartoon2D resizes"));
    }
    let factors = settings.lookup("Carpet::space_refinement_factors");
    let doubles =
        |(index, &factor): (usize, &i64)| factor as f64 == (index as f64 / 3.0).floor().exp2();
    if !factors.integers()?.iter().enumerate().all(doubles) {
        return Err(not_modelled(&factors, "refinement by other than 2"));
    }
    let unknown = (settings.iter())
        .filter(|(key, _)| !is_known(key))
        .min_by_key(|(key, setting)| (setting.line, *key));
    if let Some((_, setting)) = unknown {
        return Err(setting.refuse(
            "this parameter is unknown, and its thorn shapes the grid; correct its name, or, if \
             it leaves the grid alone, comment it out in the copy that isobh reads",
        ));
    }
    let from_coordbase = settings.lookup("Carpet::domain_from_coordbase");
    if !from_coordbase.boolean()? {
        return Err(from_coordbase.refuse(format!(
            "the domain must come from CoordBase, so set this to yes; or else {USE_THE_THORN}"
        )));
    }
    settings
        .lookup("CartGrid3D::type")
        .keyword(&["coordbase"])?;
    Ok(())
}

/// Whether the effect of a parameter on the grid is known. Other thorns have none.
fn is_known(key: &str) -> bool {
    let (thorn, name) = key.split_once("::").unwrap_or_default();
    let Some((_, harmless)) = HARMLESS.iter().find(|(shaper, _)| *shaper == thorn) else {
        return true;
    };
    let matches = |pattern: &str| match pattern.strip_suffix('*') {
        Some(prefix) => name.starts_with(prefix),
        None => name == pattern,
    };
    default(key).is_some() || harmless.split_whitespace().any(matches)
}
