//! Data on the grids of Cactus parameter files, against the boxes that Carpet built from them.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, repository};

const HOLE: &str = "[spacetime]\nmass = 1\n[slice]\nlapse = \"precollapsed\"\n\
                    [grid]\ncactus_parfile = \"run.par\"\n[output]\ndirectory = \"out\"\n";

fn generate(scratch: &Scratch, cactus_file: &str) -> crate::support::Run {
    scratch.write("hole.toml", HOLE);
    scratch.write("run.par", cactus_file);
    scratch.run(["generate", "hole.toml"])
}

fn cactus_file(name: &str) -> String {
    fs::read_to_string(repository(&format!("tests/data/cactus/{name}"))).unwrap()
}

#[test]
fn the_data_lie_on_the_boxes_that_carpet_builds() {
    for name in [
        "bitant",
        "cell_centred",
        "expressions",
        "nested",
        "off_centre",
        "unigrid",
    ] {
        let scratch = Scratch::new();
        generate(&scratch, &cactus_file(&format!("{name}.par"))).succeeds();
        let boxes: Vec<Value> =
            serde_json::from_str(&cactus_file(&format!("{name}.json"))).unwrap();
        let file = hdf5::File::open(scratch.path("out/admbase-lapse.h5")).unwrap();
        let mut datasets = file.datasets().unwrap();
        datasets.sort_by_key(|dataset| dataset.name());
        assert_eq!(datasets.len(), boxes.len(), "{name}");

        for (dataset, expected) in datasets.iter().zip(&boxes) {
            let ours = |key: &str| dataset.attr(key).unwrap().read_raw::<f64>().unwrap();
            let carpets =
                |key: &str| -> Vec<f64> { serde_json::from_value(expected[key].clone()).unwrap() };
            let shape = Vec::from_iter(dataset.shape().iter().rev().map(|&count| count as f64));
            assert_eq!(shape, carpets("points"), "{name}");
            assert_eq!(ours("iorigin"), carpets("iorigin"), "{name}");
            assert_eq!(ours("delta"), carpets("delta"), "{name}");
            for axis in 0..3 {
                assert!(
                    (ours("origin")[axis] - carpets("origin")[axis]).abs() < 1e-13,
                    "{name}"
                );
                assert_eq!(
                    ours("ioffset")[axis] / ours("ioffsetdenom")[axis],
                    carpets("ioffset")[axis] / carpets("ioffsetdenom")[axis],
                    "{name}"
                );
            }

            // Φ⁻² at the last point, placed by Carpet's coordinates.
            let last = |axis: usize| {
                carpets("origin")[axis] + (shape[axis] - 1.0) * carpets("delta")[axis]
            };
            let exact = (1.0 + 0.5 / last(0).hypot(last(1)).hypot(last(2))).powi(-2);
            let lapse = *dataset.read_raw::<f64>().unwrap().last().unwrap();
            assert!((lapse / exact - 1.0).abs() < 1e-14, "{name}");
        }
    }
}

#[test]
fn the_written_lines_follow_the_users_file_and_change_no_grid() {
    let scratch = Scratch::new();
    let original = cactus_file("unigrid.par");
    generate(&scratch, &original).succeeds();
    let lines = fs::read_to_string(scratch.path("out/isobh.par")).unwrap();
    assert!(
        lines.contains("/out\"") && lines.contains("admbase-metric"),
        "{lines}"
    );
    assert!(!lines.contains("CoordBase::"), "{lines}");

    scratch.write("run.par", original + &lines);
    let again = scratch.run(["generate", "hole.toml", "--force"]).succeeds();
    assert!(again.stdout.contains("no line changed"), "{}", again.stdout);
}

#[test]
fn the_whole_run_starts_from_our_data_and_not_from_a_star() {
    let scratch = Scratch::new();
    let star = "ActiveThorns = \"HydroBase TOVSolver\"\nADMBase::initial_data = \"tov\"\n";
    let grid = cactus_file("unigrid.par");
    let run = generate(&scratch, &format!("{star}{grid}")).succeeds();
    assert_eq!(run.stderr, "");
    assert!(run.stdout.contains("lines 1–2 as"), "{}", run.stdout);
    let lines = fs::read_to_string(scratch.path("out/isobh.par")).unwrap();
    assert!(
        lines.contains("line 2, ADMBase::initial_data = \"tov\""),
        "{lines}"
    );
    let whole = fs::read_to_string(scratch.path("out/isobh_run.par")).unwrap();
    let start = "# (isobh) ActiveThorns = \"HydroBase TOVSolver\"\nActiveThorns = \"HydroBase\"\n\
                 # (isobh) ADMBase::initial_data = \"tov\"\n";
    assert!(
        whole.starts_with(&format!("{start}{grid}")) && whole.contains("admbase-metric"),
        "{whole}"
    );

    scratch.write("run.par", &whole);
    assert_eq!(
        scratch
            .run(["generate", "hole.toml", "--force"])
            .succeeds()
            .stderr,
        ""
    );
}

#[test]
fn a_multipatch_run_is_refused_with_its_file_and_line() {
    let scratch = Scratch::new();
    let text = format!(
        "\nCarpet::domain_from_multipatch = yes\n{}",
        cactus_file("unigrid.par")
    );
    generate(&scratch, &text).is_refused(&["run.par, line 2", "Carpet::domain_from_multipatch"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn the_thorn_finds_the_library_or_does_without() {
    let detect = |prefix: &std::path::Path| {
        let mut script = std::process::Command::new("bash");
        script
            .arg(repository("thorns/IsoBH/src/detect.sh"))
            .env("ISOBH_DIR", prefix);
        crate::support::Run::from(script.output().unwrap())
    };
    assert!(!detect("".as_ref()).succeeds().stdout.contains("LIBRARY"));

    let scratch = Scratch::new();
    for folder in ["include", "lib"] {
        fs::create_dir(scratch.path(folder)).unwrap();
    }
    scratch.write("include/isobh.h", "");
    assert!(
        detect(&scratch.path(""))
            .exits(1)
            .stdout
            .contains("libisobh_capi.a is missing")
    );
    scratch.write("lib/libisobh_capi.a", "");
    assert!(
        detect(&scratch.path(""))
            .succeeds()
            .stdout
            .contains("LIBRARY isobh_capi")
    );
}
