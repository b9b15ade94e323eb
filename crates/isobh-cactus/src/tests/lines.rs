//! The lines that load an output.

use isobh_fields::{
    Block, Centering, Content, Counts, Field, GridSpec, SampleError, Source, Symmetry,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::super::settings::Settings;
use super::super::{CactusRun, Loader, parameter_file, syntax};
use super::{file, on_each_axis, run};

/// The settings of a file with the loading lines appended, and the warnings.
fn appended(settings: &str, directory: &str, matter: bool) -> (Settings, Vec<String>) {
    let loading = run(settings).loading(&Loader::new(directory.as_ref(), matter));
    let whole = syntax::parse(&(file(settings) + &loading.text)).unwrap();
    (whole, loading.warnings)
}

fn text(settings: &Settings, key: &str) -> String {
    settings.lookup(key).text().unwrap()
}

#[test]
fn the_lines_name_every_file_and_group() {
    let (vacuum, warnings) = appended("", "/data", false);
    assert!(warnings.is_empty() && vacuum.activation("IsoBH").is_some());
    assert_eq!(
        Vec::from_iter(text(&vacuum, "IO::filereader_ID_vars").split_whitespace()),
        [
            "admbase::metric",
            "admbase::curv",
            "admbase::lapse",
            "admbase::shift"
        ]
    );
    assert!(vacuum.given("TmunuBase::stress_energy_storage").is_none());

    let (matter, _) = appended("", "/data", true);
    assert!(text(&matter, "IO::filereader_ID_files").contains("tmunubase-stress_energy_tensor"));
    assert_eq!(text(&matter, "TmunuBase::stress_energy_at_RHS"), "no");
}

#[test]
fn an_evolution_keeps_the_matter_as_a_source() {
    for setting in [
        "ADMBase::evolution_method = ML_BSSN",
        "TmunuBase::stress_energy_at_RHS = yes",
    ] {
        let (whole, warnings) = appended(setting, "/data", true);
        assert_eq!(text(&whole, "IsoBH::matter"), "files");
        assert_eq!(text(&whole, "TmunuBase::stress_energy_at_RHS"), "yes");
        assert!(warnings.is_empty());
    }
}

#[test]
fn the_lines_repeat_nothing_and_report_conflicts() {
    let loader = Loader::new("/data".as_ref(), true);
    let again = run(&run("").loading(&loader).text).loading(&loader);
    assert!(
        again
            .text
            .lines()
            .all(|line| line.is_empty() || line.starts_with('#'))
    );

    let (whole, _) = appended("Carpet::init_3_timelevels = yes", "/data", false);
    assert!(whole.given("Carpet::init_fill_timelevels").is_none());

    let (_, warnings) = appended("\nIOUtil::filereader_ID_dir = \"/DATA\"", "/data", false);
    assert_eq!(warnings.len(), 1);
    assert!(warnings[0].contains("line 2") && warnings[0].contains("/DATA"));
}

#[test]
fn a_path_stays_text() {
    for path in ["/a b/#1/é", "/$parfile/${pi}/$ENV{HOME}/$", "/@NAME@/%s"] {
        let (whole, warnings) = appended("", path, false);
        assert_eq!(text(&whole, "IO::filereader_ID_dir"), path);
        assert!(warnings.is_empty());
    }
    for path in ["/a\"\nCoordBase::dx = 2 #", "/a\\", "/a\nb"] {
        let (whole, warnings) = appended("", path, false);
        assert_eq!(text(&whole, "IO::filereader_ID_dir"), ".");
        assert!(whole.given("CoordBase::dx").is_none() && warnings.len() == 1);
    }
}

#[test]
fn a_hole_off_a_symmetry_or_the_finest_level_gets_a_warning() {
    let domain = on_each_axis("CoordBase::?max = 32");
    for (symmetry, fitting) in [
        ("ReflectionSymmetry::reflection_z = yes", [3.0, 5.0, 0.0]),
        (
            "Grid::domain = bitant Grid::bitant_plane = yz",
            [0.0, 5.0, 7.0],
        ),
        ("ActiveThorns = \"RotatingSymmetry180\"", [0.0, 16.0, 7.0]),
    ] {
        let run = run(&format!("{domain}{symmetry}"));
        assert_eq!(run.warnings(fitting), [""; 0]);
        assert!(run.warnings([1.0; 3])[0].contains("needs the hole at"));
    }
    let refined = run(&format!(
        "{domain}Carpet::max_refinement_levels = 2 CarpetRegrid2::num_centres = 1
         CarpetRegrid2::num_levels_1 = 2 CarpetRegrid2::radius_1[1] = 4"
    ));
    assert!(refined.warnings([1.0; 3]).is_empty());
    assert!(refined.warnings([9.0; 3])[0].contains("outside the finest level"));
}

/// Two equal holes on the x axis, which a half turn exchanges.
struct Pair;

impl Source for Pair {
    fn content(&self, _: Field) -> Content {
        Content::Zero
    }

    fn sample(&self, _: Block<'_>, _: &mut [(Field, &mut [f64])]) -> Result<Counts, SampleError> {
        Ok(Counts::default())
    }

    fn centers(&self) -> Vec<[f64; 3]> {
        vec![[16.0; 3], [-16.0, 16.0, 16.0]]
    }

    fn has_symmetry(&self, symmetry: Symmetry, _: f64) -> bool {
        symmetry == Symmetry::half_turn([0.0, 16.0])
    }
}

#[test]
fn a_hole_may_be_an_image_but_only_under_a_symmetry_of_the_data() {
    let grid = on_each_axis("CoordBase::?max = 32 CarpetRegrid2::position_?_1 = 16")
        + "Carpet::max_refinement_levels = 2 CarpetRegrid2::num_centres = 1
           CarpetRegrid2::num_levels_1 = 2 CarpetRegrid2::radius_1[1] = 4";
    let turned = run(&format!("ActiveThorns = \"RotatingSymmetry180\"\n{grid}"));
    assert!(turned.require_symmetries(&Pair).is_ok() && turned.warnings_for(&Pair).is_empty());
    let mirrored = run(&format!("\nReflectionSymmetry::reflection_x = yes\n{grid}"));
    assert_eq!(
        mirrored.require_symmetries(&Pair).unwrap_err().line(),
        Some(2)
    );
    assert!(mirrored.warnings_for(&Pair)[1].contains("outside the finest level"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn the_data_of_a_toml_grid_cover_the_written_carpet_grid(
        lower in prop::array::uniform3(-30..=0),
        cells in prop::array::uniform3(8..60),
        spacing in prop::array::uniform3(prop::sample::select(&[0.1, 0.25, 0.3, 1e-7][..])),
        place in prop::array::uniform3(prop_oneof![Just(0.0), Just(0.5), 0.0..1.0]),
        radii in prop::collection::vec(2.0..4.0, 0..5),
        ghost_zones in 1..6_usize,
        on_cells: bool,
    ) {
        let corner = |part: [f64; 3]| {
            [0, 1, 2].map(|i| (f64::from(lower[i]) + part[i] * f64::from(cells[i])) * spacing[i])
        };
        let mut spec = GridSpec::new(corner([0.0; 3]), corner([1.0; 3]), spacing);
        spec.center = corner(place);
        spec.ghost_zones = ghost_zones;
        spec.centering = if on_cells { Centering::Cell } else { Centering::Vertex };
        let halved = |(level, radius): (i32, f64)| radius * spacing[0] * 2_f64.powi(1 - level);
        spec.refinement_radii = (0..).zip(radii).map(halved).collect();
        let Ok(data) = spec.grid() else { return Ok(()) };

        let written = parameter_file(&spec, &Loader::new("/data".as_ref(), true))?;
        let run = CactusRun::parse(&written.text)?;
        let carpet = run.grid();
        prop_assert_eq!((carpet.origin, carpet.spacing), (data.origin, data.spacing));
        prop_assert_eq!(carpet.centering, data.centering);
        prop_assert_eq!(carpet.levels.len(), data.levels.len());
        prop_assert_eq!(&carpet.levels[0], &data.levels[0]);
        for (level, needed) in carpet.boxes() {
            let held = data.levels[level][0];
            for axis in 0..3 {
                prop_assert!(held.first[axis] <= needed.first[axis]);
                prop_assert!(held.last(axis) >= needed.last(axis));
            }
        }
    }
}
