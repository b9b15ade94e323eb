//! What the project ships for users to start from: parfiles/, examples/ and `isobh init`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Scratch, repository};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(repository(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths
}

/// Generates `parfile` into its default folder, and checks the output.
fn generate_and_check(scratch: &Scratch, parfile: &Path) {
    let stem = parfile.file_stem().unwrap().to_str().unwrap();
    let summary = scratch
        .run(["generate", parfile.to_str().unwrap()])
        .succeeds()
        .stdout;
    assert!(summary.contains(&format!("to {stem} in")), "{summary}");
    scratch.run(["check", stem]).succeeds();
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

#[test]
fn the_tables_of_the_paper_are_printed() {
    let text = Scratch::new().example("paper_tables", [""; 0]).stdout;
    assert!(!text.is_empty() && !text.contains("NaN"));
}

#[test]
fn the_library_writes_every_file_as_the_command_does() {
    let (scratch, parfile) = (Scratch::new(), repository("parfiles/charged_kiselev.toml"));
    let parfile = parfile.to_str().unwrap();
    // Both write to one folder, since the loading lines name it.
    let take = || -> BTreeMap<_, _> {
        let entries = fs::read_dir(scratch.path("out")).unwrap();
        let paths = entries.map(|entry| entry.unwrap().path());
        let files = paths
            .map(|path| (path.clone(), fs::read(path).unwrap()))
            .collect();
        fs::remove_dir_all(scratch.path("out")).unwrap();
        files
    };
    let printed = scratch
        .example("write_initial_data", [parfile, "out"])
        .stdout;
    assert!(printed.ends_with("Pass\n"), "{printed}");
    let from_library = take();
    scratch
        .run(["generate", parfile, "--output", "out"])
        .succeeds();
    assert!(from_library.contains_key(&scratch.path("out/isobh.par")));
    assert!(from_library == take());
}
