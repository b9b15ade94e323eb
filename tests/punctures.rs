//! Holes that spin, move and orbit, from a parameter file to checked output.

use std::fs;

use isobh::{CheckOptions, Data, Field, Source, Verdict};
use isobh_fields::{Block, Content, Counts, GridSpec, SampleError, Share};
use isobh_io::{Job, Provenance, Staging, write_carpet};
use serde_json::Value;

use crate::sample::columns;
use crate::support::{Run, Scratch, repository};

/// A charged hole in a fluid that spins askew, and a lighter one in vacuum.
const DRESSED: &str = "\
[[hole]]
bare_mass = 0.6
charge = 0.2
fluid = { w = 0.2, K = -0.02 }
center = [1.5, 0.25, 0]
momentum = [0, 0.1, 0.02]
spin = [0.05, 0, 0.1]

[[hole]]
mass = 0.4
center = [-2.5, 0, 0.25]
momentum = [0, -0.1, 0]

[solver]
tolerance = 1e-8

[grid]
lower = [-6, -4, -4]
upper = [6, 4, 4]
spacing = 0.5
refinement_radii = [1.5, 0.75]
";

fn run(scratch: &Scratch, arguments: &str) -> Run {
    scratch.run(arguments.split(' '))
}

fn json(run: Run) -> Value {
    serde_json::from_str(&run.succeeds().stdout).unwrap()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, error: f64) {
    let difference = found.as_f64().unwrap() - expected;
    assert!(difference.abs() <= error, "{found} is not {expected}");
}

fn with(name: &str, text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(name, text);
    scratch
}

fn two_punctures() -> String {
    fs::read_to_string(repository("tests/data/punctures/two_punctures.par")).unwrap()
}

#[test]
fn one_hole_at_rest_gives_the_spherical_data() {
    let keys = "charge = 0.5\ncenter = [1, 0, 0]\nfluid = { w = 0.2, K = -0.05 }\n[slice]\nlapse = 'precollapsed'";
    let [sphere, puncture] = ["[spacetime]\nmass", "[[hole]]\nbare_mass"].map(|start| {
        let scratch = with("hole.toml", &format!("{start} = 1\n{keys}"));
        columns(run(
            &scratch,
            "sample hole.toml --at 1.1,0.05,-0.1 2,1,-3 -40,9,7",
        ))
    });
    for (name, expected) in &sphere {
        for (found, expected) in puncture[name].iter().zip(expected) {
            assert!(
                (found - expected).abs() <= 1e-11 * expected.abs(),
                "{name}: {found}, {expected}"
            );
        }
    }
}

#[test]
fn inspect_gives_the_masses_and_horizons_of_brill_and_lindquist() {
    let scratch = with(
        "two.toml",
        "hole = [{ bare_mass = 1 }, { bare_mass = 1, center = [0, 1.52, 0] }]",
    );
    let report = json(run(&scratch, "inspect two.toml --json"));
    assert_near(&report["adm_mass"], 2.0, 1e-14);
    assert_near(
        &report["holes"][1]["puncture_mass"],
        1.0 + 0.5 / 1.52,
        1e-14,
    );
    // Penrose's inequality, which a horizon this distorted meets within a few per cent.
    assert_near(&report["common_horizon"]["irreducible_mass"], 1.97, 0.03);
    let apart = json(run(
        &scratch,
        "inspect two.toml --json --set hole.2.center=0,1.54,0",
    ));
    assert_eq!(apart.get("common_horizon"), Some(&Value::Null));
    assert!(apart["holes"][0]["horizon"]["area"].is_f64());
}

#[test]
fn an_orbit_has_the_published_momenta_and_a_picture() {
    let scratch = Scratch::new();
    fs::copy(
        repository("parfiles/gw150914.toml"),
        scratch.path("gw.toml"),
    )
    .unwrap();
    let found = run(&scratch, "inspect gw.toml --json --plot gw.svg");
    assert_eq!(found.stderr, "");
    let heavier = &json(found)["holes"][0];
    // NRPyPN 2.0.2.
    assert_near(&heavier["momentum"][1], 0.095_325_93, 1e-5);
    assert_near(&heavier["momentum"][0], -0.000_993_9, 2e-5);
    assert_near(&heavier["center"][0], 10.0 * 29.0 / 65.0, 1e-14);
    assert_near(
        &heavier["horizon"]["spin"][2],
        0.31 * (36.0_f64 / 65.0).powi(2),
        1e-9,
    );
    assert_near(&heavier["horizon"]["mass"], 36.0 / 65.0, 1e-3);
    let picture = fs::read_to_string(scratch.path("gw.svg")).unwrap();
    assert!(
        ["horizon", "momentum", "spin", "ψ"]
            .iter()
            .all(|word| picture.contains(word))
    );
}

#[test]
fn the_files_of_a_dressed_binary_pass_and_converge_whatever_the_threads() {
    let scratch = with("two.toml", DRESSED);
    let warnings = run(&scratch, "generate two.toml --threads 1")
        .succeeds()
        .stderr;
    for phrase in [
        "first slice only",
        "Einstein–Maxwell",
        "does not resolve the horizon of hole 2",
    ] {
        assert!(warnings.contains(phrase), "{warnings}");
    }
    run(&scratch, "generate two.toml --threads 3 -o again").succeeds();
    for name in [
        "admbase-curv.h5",
        "admbase-metric.h5",
        "tmunubase-stress_energy_tensor.h5",
    ] {
        let [first, second] =
            ["two", "again"].map(|folder| fs::read(scratch.path(folder).join(name)).unwrap());
        assert!(first == second, "{name}");
    }
    let report = json(run(&scratch, "check two --json"));
    assert_eq!(report["comparison"]["mismatches"], 0);
    assert_eq!(report["levels"][2]["boxes"], 2);

    for order in [2, 4] {
        let arguments = format!("check two.toml --convergence --halvings 1 --order {order} --json");
        let finer = &json(run(&scratch, &arguments))["rows"][1];
        for constraint in ["hamiltonian", "momentum"] {
            assert_near(&finer[constraint]["measured_order"], order.into(), 0.1);
        }
    }
}

/// Punctures whose metric lacks u, which the averaged lapse 1/(ψ − u) gives away.
struct WithoutU<'a>(&'a dyn Source);

impl Source for WithoutU<'_> {
    fn content(&self, field: Field) -> Content {
        self.0.content(field)
    }

    fn sample(&self, block: Block, out: &mut [(Field, &mut [f64])]) -> Result<Counts, SampleError> {
        let counts = self.0.sample(block, out)?;
        for (_, values) in out.iter_mut().filter(|(field, _)| *field == Field::Gxx) {
            self.0.sample(block, &mut [(Field::Lapse, values)])?;
            values.iter_mut().for_each(|value| *value = value.powi(-4));
        }
        Ok(counts)
    }
}

#[test]
fn differences_alone_fail_a_file_with_u_left_out() {
    let data =
        Data::parse("slice.lapse = 'averaged'\n[[hole]]\nmass = 1\nchi = [0, 0, 0.1]").unwrap();
    let source = data.source().unwrap();
    let grid = GridSpec::new([-2.0; 3], [2.0; 3], [0.125; 3])
        .grid()
        .unwrap();
    let provenance = Provenance::of(source, String::new());
    for (written, verdict) in [(source, Verdict::Pass), (&WithoutU(source), Verdict::Fail)] {
        let scratch = Scratch::new();
        let staging = Staging::begin(&scratch.path("out"), false, 0).unwrap();
        write_carpet(
            &Job::new(written, &provenance),
            &grid,
            Share::WHOLE,
            &staging,
        )
        .unwrap();
        staging.commit().unwrap();
        let report = isobh::check(scratch.path("out"), &CheckOptions::default()).unwrap();
        assert_eq!(report.verdict, verdict);
    }
}

#[test]
fn a_mirror_is_written_only_where_the_holes_have_one() {
    let text = "[[hole]]\nmass = 1\nchi = [0, 0, 0.3]\n[solver]\ntolerance = 1e-6\n\
                [grid]\nlower = [-4, -4, 0]\nupper = [4, 4, 4]\nspacing = 0.5";
    for (format, file, line) in [
        ("carpetx", "isobh.par", "reflection_z = yes"),
        ("grchombo", "isobh.params.txt", "lo_boundary = 1 1 2"),
    ] {
        let scratch = with("one.toml", text);
        let generate = format!("generate one.toml --set output.format={format}");
        run(&scratch, &format!("{generate} --set hole.chi=0.3,0,0"))
            .is_refused(&["line 7", "z = 0.0"]);
        run(&scratch, &generate).succeeds();
        assert!(
            fs::read_to_string(scratch.path("one").join(file))
                .unwrap()
                .contains(line)
        );
    }
    let mirrored = two_punctures().replace("zmin = -24.0", "zmin = 0")
        + "ReflectionSymmetry::reflection_z = yes\n";
    let scratch = with("run.par", &mirrored);
    run(&scratch, "generate run.par --dry-run").succeeds();
    run(
        &scratch,
        "generate run.par --dry-run --set hole.1.momentum=0,0.09,0.01",
    )
    .is_refused(&["run.par, line 52", "reflection_z"]);
}

#[test]
fn a_two_punctures_file_gives_the_holes_the_grid_and_the_run() {
    let text = two_punctures()
        .replace("= 24.0", "= 16.0")
        .replace("= -24.0", "= -16.0")
        .replace("8.0, 4.0, 2.0, 1.0]", "3.0, 1.5, 0.8, 0.4]");
    let scratch = with(
        "run.par",
        &(text.clone() + "TwoPunctures::npoints_A = 40\n"),
    );
    let found = run(&scratch, "inspect run.par --json");
    assert!(found.stderr.contains("npoints_A"));
    let holes = &json(found)["holes"];
    // NRPy's TwoPunctures.
    assert_near(&holes[0]["bare_mass"], 0.518_419_935_3, 1e-9);
    assert_near(&holes[1]["bare_mass"], 0.391_935_679_9, 1e-9);
    let at = columns(run(&scratch, "sample run.par --at 0,3,0"));
    let psi = 1.0
        + 0.5 * 0.518_419_935_3 / 3_f64.hypot(58.0 / 13.0)
        + 0.5 * 0.391_935_679_9 / 3_f64.hypot(72.0 / 13.0);
    assert!((at["alp"][0] * psi - 1.0).abs() < 1e-9);

    run(&scratch, "generate run.par").succeeds();
    let whole = fs::read_to_string(scratch.path("run/isobh_run.par")).unwrap();
    assert!(
        whole.contains("# (isobh) ADMBase::initial_data")
            && whole.contains("\nIO::filereader_ID_dir")
    );
    // The files record the holes themselves.
    fs::remove_file(scratch.path("run.par")).unwrap();
    run(&scratch, "check run").succeeds();

    scratch.write("bad.par", text.replace("0.09509112426035504", "0.4"));
    run(&scratch, "inspect bad.par").is_refused(&["bad.par, line", "TwoPunctures::"]);
}

#[test]
fn a_horizon_that_the_finest_level_cuts_gets_a_warning() {
    let scratch = Scratch::new();
    let text = fs::read_to_string(repository("parfiles/gw150914.par")).unwrap();
    scratch.write("run.par", text);
    // A mirror cuts both horizons in half, which is no fault.
    assert_eq!(run(&scratch, "inspect run.par").succeeds().stderr, "");
    let grid = "[grid]\nlower = [-2, -2, -2]\nupper = [2, 2, 2]\nspacing = 0.125\nrefinement_radii = [0.375]";
    scratch.write("one.toml", format!("[[hole]]\nmass = 1\n{grid}"));
    assert!(
        run(&scratch, "inspect one.toml")
            .succeeds()
            .stderr
            .contains("widen level 1")
    );
}

#[test]
fn a_hole_outside_the_grid_gets_a_warning_unless_it_is_an_image() {
    let text = "hole = [{ bare_mass = 1, center = [3, 0, 0] }, { bare_mass = 1, center = [-3, 0, 0] }]\n\
                [grid]\nlower = [0, -4, 0]\nupper = [8, 4, 4]\nspacing = 0.125";
    let scratch = with("two.toml", text);
    assert_eq!(run(&scratch, "inspect two.toml").succeeds().stderr, "");
    let unequal = run(
        &scratch,
        "generate two.toml --dry-run --set hole.2.bare_mass=0.9",
    );
    assert!(unequal.succeeds().stderr.contains("hole 2 lies outside"));
}

#[test]
fn the_defaults_of_two_punctures_contradict_no_override() {
    let text = "ADMBase::initial_data = \"twopunctures\"\nADMBase::initial_lapse = \"psi^n\"\n\
                TwoPunctures::par_m_minus = 0";
    let scratch = with("run.par", text);
    let sample = "sample run.par --at 1,2,0";
    assert!((columns(run(&scratch, sample))["alp"][0] - 0.64).abs() < 1e-14);
    let changed = columns(run(
        &scratch,
        &format!("{sample} --set slice.lapse=one --set hole.chi=0,0,0.1"),
    ));
    assert!(changed["alp"][0] == 1.0 && changed["kxy"][0] < 0.0);
}

#[test]
fn what_needs_a_sphere_says_so() {
    let scratch = with("two.toml", DRESSED);
    for command in ["profile", "series"] {
        run(&scratch, &format!("{command} two.toml")).is_refused(&["line 1", "[spacetime]"]);
    }
}

#[test]
fn format_version_2_is_always_read() {
    let fixture = repository("tests/data/format-2");
    let report = json(Scratch::new().run(["check", fixture.to_str().unwrap(), "--json"]));
    assert_eq!(report["singularities"].as_array().unwrap().len(), 2);
    assert_eq!(report["comparison"]["mismatches"], 0);
}
