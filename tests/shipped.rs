//! What the project ships for users to start from: parfiles/, examples/ and `isobh init`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Run, Scratch, repository};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(repository(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths
}

/// Generates `parfile` into its default folder, and checks the output if it is Carpet's.
fn generate_and_check(scratch: &Scratch, parfile: &Path) {
    let stem = parfile.file_stem().unwrap().to_str().unwrap();
    let summary = scratch
        .run(["generate", parfile.to_str().unwrap()])
        .succeeds()
        .stdout;
    assert!(summary.contains(&format!("to {stem} in")), "{summary}");
    if !fs::read_to_string(parfile).unwrap().contains("\nformat = ") {
        scratch.run(["check", stem]).succeeds();
    }
}

#[test]
fn every_parfile_runs_and_passes_the_check() {
    for parfile in files("parfiles", "toml") {
        let text = fs::read_to_string(&parfile).unwrap();
        assert!(
            text.starts_with("# "),
            "{parfile:?} does not say what it shows"
        );
        generate_and_check(&Scratch::new(), &parfile);
    }
}

#[test]
fn the_file_from_init_runs_and_passes_the_check() {
    let scratch = Scratch::new();
    let text = scratch.run(["init"]).succeeds().stdout;
    generate_and_check(&scratch, &scratch.write("hole.toml", text));
}

#[test]
fn the_file_from_init_shows_every_key_of_the_manual() {
    let text = Scratch::new()
        .run(["init"])
        .succeeds()
        .stdout
        .replace("\n# ", "\n");
    let manual = fs::read_to_string(repository("docs/parameters.md")).unwrap();
    let cells = manual
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split_once('`'));
    let keys = cells.filter_map(|(cell, _)| cell.rsplit_once('.').filter(|_| !cell.contains(' ')));
    let names: Vec<&str> = keys.map(|(_, name)| name).collect();
    assert!(names.contains(&"mass"));
    for name in names {
        assert!(text.contains(&format!("\n{name} = ")), "{name}");
    }
}

/// Runs a Rust example, which `cargo test` builds beside the command unless given a target.
fn run_example(scratch: &Scratch, name: &str) -> Run {
    let command = Path::new(env!("CARGO_BIN_EXE_isobh"));
    let program = command.with_file_name("examples").join(name);
    let output = Command::new(&program)
        .current_dir(scratch.path(""))
        .output();
    let advice = "run `cargo test --workspace`, or first `cargo build --workspace --examples`";
    Run::from(output.unwrap_or_else(|error| panic!("{program:?}: {error}; {advice}"))).succeeds()
}

#[test]
fn every_rust_example_runs() {
    for source in files("examples", "rs") {
        let run = run_example(
            &Scratch::new(),
            source.file_stem().unwrap().to_str().unwrap(),
        );
        assert!(
            !run.stdout.is_empty() && !run.stdout.contains("NaN"),
            "{source:?}"
        );
    }
}

#[test]
fn the_libraries_write_what_the_command_writes() {
    let scratch = Scratch::new();
    run_example(&scratch, "write_initial_data");
    let parfile = repository("parfiles/charged_kiselev.toml");
    scratch
        .run(["generate", parfile.to_str().unwrap()])
        .succeeds();
    let lapse = |folder: &str| {
        let file = hdf5::File::open(scratch.path(folder).join("admbase-lapse.h5")).unwrap();
        let datasets = file.datasets().unwrap();
        datasets
            .iter()
            .map(|dataset| dataset.read_raw::<f64>().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(lapse("example").len(), 3);
    assert!(lapse("example") == lapse("charged_kiselev"));
}
