//! `isobh check` on files that the Einstein Toolkit wrote, and on the folders that hold them.
//!
//! tests/data/toolkit/README.md describes the runs. Imitations of other cases are in
//! tests/python/test_check_folders.py.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::check::{copy, datasets, edit, report};
use crate::support::{Scratch, repository};

fn run_of(scratch: &Scratch, name: &str) -> PathBuf {
    copy(
        &repository("tests/data/toolkit").join(name),
        &scratch.path(name),
    )
}

/// Changes each value of the datasets whose names hold `part`.
fn change(folder: &Path, part: &str, change: impl Fn(f64) -> f64) {
    edit(folder, "", |file| {
        for name in datasets(file, part) {
            let dataset = file.dataset(&name).unwrap();
            dataset
                .write(&dataset.read_dyn::<f64>().unwrap().mapv(&change))
                .unwrap();
        }
    });
}

#[track_caller]
fn assert_says(report: &Value, key: &str, phrase: &str) {
    assert!(report[key].to_string().contains(phrase), "{}", report[key]);
}

#[test]
fn every_rank_of_unchunked_output_is_judged() {
    let scratch = Scratch::new();
    let folder = run_of(&scratch, "unchunked");
    let found = report(&scratch, &["unchunked"], 0);
    // Of 11 × 11 × 23 active points, the four planes that both ranks hold are not written.
    assert_eq!(found["levels"][0]["points"], 11 * 11 * 19);
    assert_says(&found, "notes", "lack 484 active points");
    change(&folder, "gxx it=0 tl=0 rl=0 c=1", |value| value.powf(1.01));
    assert_eq!(report(&scratch, &["unchunked"], 1)["verdict"], "fail");
}

#[test]
fn a_static_conformal_metric_is_judged_with_its_factor() {
    let scratch = Scratch::new();
    let folder = run_of(&scratch, "conformal");
    assert_says(
        &report(&scratch, &["conformal"], 0),
        "notes",
        "static conformal",
    );
    // The stored metric is flat, and would pass by itself.
    change(&folder, "::psi", |psi| psi.powf(1.01));
    assert_eq!(report(&scratch, &["conformal"], 1)["verdict"], "fail");
    fs::remove_file(folder.join("staticconformal-confac.h5")).unwrap();
    scratch
        .run(["check", "conformal"])
        .is_refused(&["StaticConformal::confac"]);
}

#[test]
fn a_checkpoint_between_coarse_steps_has_a_time_for_each_level() {
    let scratch = Scratch::new();
    run_of(&scratch, "checkpoint");
    let found = report(&scratch, &["checkpoint"], 0);
    // The coarse step is a quarter of the spacing 1/4.
    assert_eq!(
        [0, 1].map(|level| &found["levels"][level]["time"]),
        [0.0625, 0.03125]
    );
    assert_says(&found, "notes", "different times");
}

#[test]
fn the_data_of_two_punctures_pass_unless_their_momenta_change() {
    let scratch = Scratch::new();
    let folder = run_of(&scratch, "two-punctures");
    report(&scratch, &["two-punctures"], 0);
    change(&folder, "ADMBASE::k", |value| 1.01 * value);
    assert_says(
        &report(&scratch, &["two-punctures"], 1),
        "reasons",
        "|H| exceeds",
    );
}

#[test]
fn a_simfactory_simulation_is_checked_as_it_is_given() {
    let scratch = Scratch::new();
    for (restart, run) in [("output-0000", "conformal"), ("output-0001", "checkpoint")] {
        let restart = scratch.path("simulation").join(restart);
        fs::create_dir_all(restart.join("SIMFACTORY")).unwrap();
        copy(
            &repository("tests/data/toolkit").join(run),
            &restart.join("run"),
        );
    }
    let active = scratch.path("simulation/output-0001-active");
    std::os::unix::fs::symlink("output-0001", active).unwrap();
    scratch.write("simulation/output-0001/run/mp_psi4.h5", "");

    let found = report(&scratch, &["simulation"], 0);
    assert_eq!(found["iteration"], 0);
    assert_says(&found, "notes", "HDF5: output-0001/run/mp_psi4.h5.");
    for later in [
        &["simulation", "--iteration", "1"][..],
        &["simulation/output-0001"],
        &["simulation/output-0001-active"],
    ] {
        assert_eq!(report(&scratch, later, 0)["iteration"], 1);
    }
}

#[test]
fn the_report_opens_with_the_verdict_its_share_and_what_to_do() {
    let scratch = Scratch::new();
    run_of(&scratch, "conformal");
    // Of 15³ points, 11³ are active, and the stencils fit at 7³. Order 4 resolves none of those,
    // which leaves 5³.
    let text = scratch.run(["check", "conformal"]).succeeds().stdout;
    let lines: Vec<&str> = text.lines().collect();
    assert!(
        lines[0].starts_with("PASS") && lines[1].starts_with("to do"),
        "{text}"
    );
    assert!(
        lines[0].contains("125 points") && lines[0].contains("3.7% of the 3375 stored"),
        "{text}"
    );
}
