//! Files that work.

use std::fs;
use std::path::Path;

use isobh_core::{Forward, InversionOptions, Lapse, SliceKind};
use isobh_fields::{Centering, Field};

use super::read;
use crate::keys::KEYS;
use crate::{Layout, Parameters};

const CLEAN: &str = r#"
[spacetime]
mass = 1.0
charge = 0.5
[[spacetime.fluid]]
w = "-2/3"
K = 0.01
[slice]
lapse = "precollapsed"
[grid]
lower = [-4.0, -4.0, -4.0]
upper = [4.0, 4.0, 4.0]
spacing = 0.25
refinement_radii = [2.0]
"#;

fn resolved(text: &str, overrides: &[&str]) -> String {
    read(text, overrides).unwrap().resolved()
}

#[test]
fn other_spellings_mean_the_same() {
    for (clean, other) in [
        ("mass = 1.0", "mass = 1"),
        ("mass = 1.0", "\tMASS\t=\t+1e0\t"),
        ("charge = 0.5", "charge = \"1/2\""),
        ("charge = 0.5", "charge = \".5\""),
        ("K = 0.01", "k = \"1d-2\""),
        ("\"-2/3\"", "'−2 / 3'"),
        ("\"-2/3\"", "-0.6666666666666666"),
        ("[[spacetime.fluid]]", "[spacetime.fluid]"),
        ("[slice]", "[Slice]"),
        ("\"precollapsed\"", "\"PreCollapsed\""),
        (
            "spacing = 0.25",
            "spacing = [0.25, \"1/4\", 0.25]\nghost_zones = 3.0",
        ),
        ("[2.0]\n", "2"),
    ] {
        assert!(CLEAN.contains(clean));
        assert_eq!(
            resolved(&CLEAN.replace(clean, other), &[]),
            resolved(CLEAN, &[]),
            "{other}"
        );
    }
}

#[test]
fn an_override_equals_an_edit() {
    let second_fluid = "[[spacetime.fluid]]\nw = 1\nK = -2\n[slice]";
    for (overrides, clean, edited) in [
        (
            &["spacetime.mass=3", "Spacetime.Mass = 2"][..],
            "mass = 1.0",
            "mass = 2",
        ),
        (&["spacetime.fluid.w=-1/3"], "-2/3", "-1/3"),
        (&["spacetime.fluid.1.K=.02"], "0.01", "0.02"),
        (
            &["spacetime.fluid[2].w=1", "spacetime.fluid[2].k=-2"],
            "[slice]",
            second_fluid,
        ),
        (&["spacetime.fluid=[{w=0.1, K=0.01}]"], "\"-2/3\"", "0.1"),
        (
            &["spacetime.fluid=[]"],
            "[[spacetime.fluid]]\nw = \"-2/3\"\nK = 0.01",
            "",
        ),
        (&["slice.lapse=one"], "precollapsed", "one"),
        (&["slice.lapse=\"one\""], "precollapsed", "one"),
        (&["grid.refinement_radii=2,1/2"], "[2.0]", "[2, 0.5]"),
        (&["grid.refinement_radii=[]"], "[2.0]", "[]"),
        (
            &["output.directory=2026"],
            "[grid]",
            "[output]\ndirectory = '2026'\n[grid]",
        ),
        (
            &["output.extra=[areal_radius]"],
            "[grid]",
            "[output]\nextra = ['areal_radius']\n[grid]",
        ),
    ] {
        assert_eq!(
            resolved(CLEAN, overrides),
            resolved(&CLEAN.replace(clean, edited), &[]),
            "{overrides:?}"
        );
    }
}

#[test]
fn constants_keep_their_letter_case() {
    let text = "[spacetime]\nf = '1 − (M + 2*m)/r'\nparameters = { M = 1, m = 5 }";
    let parameters = read(text, &["spacetime.parameters.m=2"]).unwrap();
    assert_eq!(parameters.slice().unwrap().spacetime().r_plus().0, 5.0);
}

#[test]
fn every_setting_reaches_its_place() {
    let parameters = read(
        "[spacetime]\nmass = 5\ncharge = 3\ncenter = [1, 2, 3]\n\
         [slice]\nlapse = 'averaged'\nhorizon_rho = 7\npuncture_floor = 0.01\ninterior = 'fill'\nfill_radius = 2\n\
         [inversion]\ntolerance = 1e-9\norder = 11\noverlap = 0.5\nnewton_zone = 0.125\nforward = 'series'\nk_max = 7\n\
         [grid]\nlower = [0, 0, 0]\nupper = [8, 8, 8]\nspacing = [1, 0.5, 0.25]\nghost_zones = 2\n\
         centering = 'cell'\nrefinement_radii = [1]\n\
         [output]\ndirectory = 'there'\ncompression = 4\nextra = ['energy_density', 'areal_radius', 'energy_density']",
        &[],
    )
    .unwrap();

    let slice = parameters.slice().unwrap();
    assert_eq!(slice.spacetime().r_plus().0, 9.0);
    assert_eq!(
        (slice.kind(), slice.lapse()),
        (SliceKind::Wormhole, Lapse::Averaged)
    );
    assert_eq!(
        (
            slice.rho_plus().0,
            slice.puncture_floor(),
            slice.fill_radius()
        ),
        (7.0, 0.01, Some(2.0))
    );

    let inversion = parameters.inversion();
    assert_eq!(
        (
            inversion.tolerance,
            inversion.overlap,
            inversion.newton_zone
        ),
        (1e-9, 0.5, 0.125)
    );
    assert_eq!(
        (inversion.order, inversion.forward),
        (Some(11), Forward::Series { k_max: 7 })
    );

    let Layout::Carpet(spec, _) = parameters.layout().unwrap() else {
        panic!("the default format is Carpet's");
    };
    assert_eq!(
        (spec.lower, spec.upper, spec.spacing),
        ([0.0; 3], [8.0; 3], [1.0, 0.5, 0.25])
    );
    assert_eq!((spec.ghost_zones, spec.centering), (2, Centering::Cell));
    assert_eq!(
        (spec.center, spec.refinement_radii),
        ([1.0, 2.0, 3.0], vec![1.0])
    );

    let output = parameters.output();
    assert_eq!(
        (output.directory.as_path(), output.compression),
        (Path::new("there"), 4)
    );
    assert_eq!(output.extra, [Field::ArealRadius, Field::EnergyDensity]);
}

#[test]
fn the_defaults_are_those_of_the_libraries() {
    let parameters = read(CLEAN, &[]).unwrap();
    assert_eq!(parameters.inversion(), InversionOptions::default());
    assert_eq!(parameters.output().directory, Path::new("run"));
    let all = resolved(
        CLEAN,
        &["inversion.forward=series", "output.format=grchombo"],
    );
    assert!(all.contains("centering = \"cell\""));
    for key in KEYS.iter().filter(|key| key.default.is_some()) {
        assert!(
            all.contains(&format!("\n{} = ", key.name())),
            "{}",
            key.path
        );
    }
}

#[test]
fn the_resolved_text_is_ascii_and_reads_back() {
    let formula = "[spacetime]\nf = '1 − 2*μ/r'\nparameters = { 'μ' = '1/3' }\n[output]\ndirectory = 'a\\\"ö'";
    for text in [CLEAN, formula] {
        let first = read(text, &[]).unwrap();
        let second = Parameters::parse(&first.resolved()).unwrap();
        assert!(first.resolved().is_ascii());
        let values = |parameters: Parameters| -> Vec<_> {
            let values = parameters.settings.values.into_iter();
            values.map(|(key, setting)| (key, setting.value)).collect()
        };
        assert_eq!(values(first), values(second));
    }
}

#[test]
fn a_cactus_file_is_found_beside_the_parameter_file_and_opened_late() {
    let folder = tempfile::tempdir().unwrap();
    let (toml, par) = (
        folder.path().join("run.toml"),
        folder.path().join("grid.par"),
    );
    fs::write(
        &toml,
        "[spacetime]\nmass = 1\n[grid]\ncactus_parfile = 'grid.par'",
    )
    .unwrap();
    let parameters = Parameters::load(&toml, &[]).unwrap();
    let recorded = Parameters::parse(&parameters.resolved()).unwrap();
    assert!(recorded.slice().is_ok());
    let message = parameters.layout().unwrap_err().to_string();
    assert!(
        message.contains("line 4: grid.cactus_parfile = 'grid.par': cannot read"),
        "{message}"
    );

    let grid =
        "Carpet::domain_from_coordbase = yes\nCartGrid3D::type = coordbase\nCoordBase::dx = ";
    fs::write(&par, format!("{grid}0.125")).unwrap();
    assert_eq!(parameters.layout().unwrap().grid().spacing[0], 0.125);
    assert_eq!(recorded.layout().unwrap().grid().spacing[0], 0.125);

    fs::write(&par, format!("{grid}-1")).unwrap();
    let message = parameters.layout().unwrap_err().to_string();
    assert!(
        message.contains("grid.par, line 3: CoordBase::dx = -1"),
        "{message}"
    );
}

#[test]
fn a_halo_and_its_named_parts_are_recorded_as_they_were_written() {
    for table in ["[spacetime]\nmass", "[[hole]]\nbare_mass"] {
        let text = format!(
            "{table} = 1\nparameters = {{ ρ₀ = '1/3000', n = '5' }}\n\
             halo = {{ density = 'rho0/r^n', inner_radius = 4 }}"
        );
        let resolved = Parameters::parse(&text).unwrap().resolved();
        for line in [
            "= \"1/3000\"",
            "\"n\" = 5.0",
            ".halo]",
            "inner_radius = 4.0",
        ] {
            assert!(resolved.contains(line), "{resolved}");
        }
        assert_eq!(Parameters::parse(&resolved).unwrap().resolved(), resolved);
    }
}
