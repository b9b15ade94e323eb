//! What an evolution needs of the command.

use std::fs;

use crate::support::{Scratch, repository};

#[test]
fn the_shipped_evolution_becomes_a_run_from_files_with_the_areal_source() {
    let scratch = Scratch::new();
    let [hole, run] = ["charged_hole.toml", "evolution.par"].map(|name| {
        repository("thorns/IsoBH/par")
            .join(name)
            .display()
            .to_string()
    });
    scratch
        .run([
            "generate",
            &hole,
            "--set",
            &format!("grid.cactus_parfile={run}"),
        ])
        .succeeds();
    let read = |name: &str| fs::read_to_string(scratch.path("charged_hole").join(name)).unwrap();
    let whole = read("isobh_run.par");
    for line in [
        "# (isobh) IsoBH::parameter_file = \"charged_hole.toml\"",
        "IsoBH::matter = \"files\"",
        "IsoBH::matter_source = \"areal\"",
    ] {
        assert!(whole.lines().any(|each| each == line), "{line}");
    }

    // Each cell has its two ends, and then ε in the middle.
    let table = read("isobh.matter");
    assert!(table.contains("\ncharge 6e-1\n") && table.lines().count() > 100);
    for cell in table.lines().skip(5).take_while(|&line| line != "end") {
        let numbers: Vec<f64> = cell.split(' ').map(|word| word.parse().unwrap()).collect();
        let r = 0.5 * (numbers[0] + numbers[1]);
        let exact = 0.36 / (8.0 * std::f64::consts::PI * r.powi(4));
        assert!((numbers[2] / exact - 1.0).abs() < 1e-11, "{r}");
    }
}

#[test]
fn a_shipped_file_draws_a_warning_only_if_it_says_that_it_is_not_for_an_evolution() {
    for entry in fs::read_dir(repository("parfiles")).unwrap() {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        if text.contains("\n[spacetime]") {
            let run = Scratch::new().run(["generate", path.to_str().unwrap(), "--dry-run"]);
            let is_unfit = run.succeeds().stderr.contains("unfit for an evolution");
            assert_eq!(is_unfit, text.contains("not for an evolution"), "{path:?}");
        }
    }
}
