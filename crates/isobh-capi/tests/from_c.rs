//! Compiles C and C++ programs against the header and both libraries, and runs them.

mod support;

use std::f64::consts::PI;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

use support::{Linking, link, succeeded};

/// Builds `source` in `folder`. `compiler` is the command and its choice of language.
fn build(compiler: &[&str], source: &str, linking: Linking, folder: &Path) -> PathBuf {
    let (mut command, program) = (Command::new(compiler[0]), folder.join("program"));
    command
        .args(&compiler[1..])
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join(source));
    link(command, linking, &program);
    program
}

/// Runs `program` on parameter files with these texts.
fn run(program: &Path, parameter_files: &[&str]) -> Output {
    let mut command = Command::new(program);
    for (number, text) in parameter_files.iter().enumerate() {
        let path = program.with_file_name(format!("hole{number}.toml"));
        fs::write(&path, text).unwrap();
        command.arg(path);
    }
    // Cargo's search path may hold an older build of the shared library.
    command.env_remove("LD_LIBRARY_PATH").output().unwrap()
}

#[test]
fn the_example_prints_reissner_nordstrom_with_either_library() {
    let (mass, charge) = (2.0, 0.6_f64);
    for linking in [Linking::Static, Linking::Shared] {
        let folder = TempDir::new().unwrap();
        let program = build(
            &["cc", "-std=c99"],
            "examples/axis.c",
            linking,
            folder.path(),
        );
        let table = succeeded(run(&program, &["[spacetime]\nmass = 2\ncharge = 0.6"]));
        assert_eq!(table.lines().count(), 6);
        for line in table.lines().skip(1) {
            let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let rho = row[0];
            let mirrored = (mass * mass - charge * charge) / (4.0 * rho);
            let r = rho + mass + mirrored;
            let exact = [
                (r / rho).powi(2),
                (rho - mirrored) / r,
                charge * charge / (8.0 * PI * r.powi(4)),
            ];
            for (value, exact) in row[1..].iter().zip(exact) {
                assert!((value / exact - 1.0).abs() < 1e-14, "{line}: not {exact}");
            }
        }

        let refused = run(&program, &["[spacetime]\nmas = 1"]);
        let message = String::from_utf8_lossy(&refused.stderr);
        assert_eq!(refused.status.code(), Some(2));
        assert!(
            message.contains("hole0.toml") && message.contains("mass"),
            "{message}"
        );
    }
}

#[test]
fn the_library_keeps_the_promises_of_its_header_in_c_and_cpp() {
    for compiler in [&["cc", "-std=c99"][..], &["c++", "-x", "c++"]] {
        let folder = TempDir::new().unwrap();
        let program = build(compiler, "tests/contract.c", Linking::Shared, folder.path());
        let output = run(
            &program,
            &[
                "[spacetime]\nmass = 1\ncharge = 0.6\n[slice]\nkind = \"trumpet\"",
                "[spacetime]\nmass = 1\ncenter = [1, 2, 3]",
                "[spacetime]\nmass = 1\ncosmological_constant = -0.03",
            ],
        );
        assert_eq!(succeeded(output).trim(), env!("CARGO_PKG_VERSION"));
    }
}

#[test]
fn the_areal_source_keeps_the_promises_of_its_header() {
    let folder = TempDir::new().unwrap();
    let program = build(
        &["cc", "-std=c99"],
        "tests/matter.c",
        Linking::Shared,
        folder.path(),
    );
    let holes = [
        "[spacetime]\nmass = 1\ncharge = 0.6\ncenter = [1, 2, 3]",
        "[spacetime]\nf = '(1 - 2/r) * exp(-2/r)'\nh = '1 - 2/r'",
        "[[hole]]\nbare_mass = 1\ncharge = 0.1\nspin = [0, 0, 0.1]\n[solver]\ntolerance = 1e-4",
    ];
    succeeded(run(&program, &holes));
}
