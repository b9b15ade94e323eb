//! `isobh generate`: what it says, what it refuses, and the files that people feed it.

use std::fs;
use std::process::Command;

use crate::carpet::{bits, components};
use crate::support::{Run, Scratch, repository};

/// Points lie on the puncture and on the horizon, ρ₊ = √(M² − Q²)/2 = 2.
const HOLE: &str = "\
# Reissner-Nordström
[spacetime]
mass = 5.0
charge = 3.0

[grid]
lower = [-3.0, -3.0, -3.0]
upper = [3.0, 3.0, 3.0]
spacing = 1.0
ghost_zones = 0
";

/// Runs `generate hole.toml` with `arguments`, which spaces separate.
fn generate(scratch: &Scratch, text: impl AsRef<[u8]>, arguments: &str) -> Run {
    scratch.write("hole.toml", text);
    scratch.run(format!("generate hole.toml {arguments}").split_whitespace())
}

#[test]
fn the_summary_describes_the_run() {
    let scratch = Scratch::new();
    let run = generate(&scratch, HOLE, "--set slice.lapse=one").succeeds();
    let entries = fs::read_dir(scratch.path("hole")).unwrap();
    let sizes = entries
        .map(Result::unwrap)
        .filter(|entry| entry.file_name() != "isobh.manifest")
        .map(|entry| entry.metadata().unwrap().len());
    for phrase in [
        "r₊ = 9.0, ρ₊ = 2.0",
        "ADM mass    5.0",
        "343 points on 1 level",
        "7 × 7 × 7, spacing 1.0",
        "worst overlap mismatch",
        "1 floored at the puncture, 6 refined",
        &format!("({} bytes)", sizes.sum::<u64>()),
    ] {
        assert!(
            run.stdout.contains(phrase),
            "no {phrase:?} in {}",
            run.stdout
        );
    }
    assert!(scratch.path("hole/isobh.par").is_file());
    assert_eq!(run.stderr, "");
}

#[test]
fn a_dry_run_prints_both_sizes_and_writes_nothing() {
    let scratch = Scratch::new();
    let run = generate(&scratch, HOLE, "--dry-run --set grid.spacing=1e-4").succeeds();
    // Metric, lapse and seven components of the matter: eleven doubles at 60001³ points.
    assert!(
        run.stdout.contains("size        19.01 PB"),
        "{}",
        run.stdout
    );
    assert!(run.stdout.contains("free space") && run.stderr.contains("does not fit"));
    assert!(!scratch.path("hole").exists());
}

#[test]
fn bad_input_writes_nothing() {
    let scratch = Scratch::new();
    for (arguments, phrase) in [
        ("--set spacetime.chrage=1", "did you mean charge?"),
        ("--set spacetime.charge=6", "no horizon"),
        ("--set grid.spacing=0.7", "does not divide"),
        (
            "--set spacetime.cosmological_constant=-0.1 --set grid.upper=999,3,3",
            "largest cube",
        ),
        ("--threads 0", "--threads"),
    ] {
        generate(&scratch, HOLE, arguments).is_refused(&[phrase]);
        assert!(!scratch.path("hole").exists(), "{arguments}");
    }
    scratch
        .run(["generate", "absent.toml"])
        .is_refused(&["cannot read absent.toml"]);
    generate(&scratch, b"\x89HDF\r\n\x1a\n\0", "").is_refused(&["not a text file"]);
}

#[test]
fn only_a_lapse_that_is_unfit_for_evolution_gets_a_warning() {
    for (arguments, is_unfit) in [
        ("", true),
        ("--set slice.lapse=absolute", true),
        ("--set slice.lapse=precollapsed", false),
        ("--set slice.lapse=averaged", false),
        // f tends to 1.5, so the static lapse falls to −1.22 at the puncture.
        (
            "--set slice.lapse=averaged --set spacetime.fluid=[{w='-1/3',K=-0.5}]",
            true,
        ),
        ("--set slice.kind=trumpet", false),
        ("--set spacetime.charge=5", false),
        ("--quiet", false),
    ] {
        let run = generate(&Scratch::new(), HOLE, &format!("--dry-run {arguments}")).succeeds();
        assert_eq!(
            run.stderr.contains("unfit for an evolution"),
            is_unfit,
            "{arguments}"
        );
    }
}

#[test]
fn crossing_a_cosmological_horizon_gets_a_warning() {
    for (upper, crosses) in [(3, false), (300, true)] {
        let arguments = format!(
            "--dry-run --set spacetime.cosmological_constant=0.004 --set grid.upper={upper},3,3"
        );
        let run = generate(&Scratch::new(), HOLE, &arguments).succeeds();
        assert_eq!(
            run.stderr.contains("crosses the cosmological horizon"),
            crosses
        );
    }
}

#[test]
fn the_puncture_and_the_horizon_are_finite_for_every_lapse_and_slice() {
    for kind in ["wormhole", "trumpet"] {
        for lapse in ["static", "absolute", "precollapsed", "averaged", "one"] {
            let scratch = Scratch::new();
            let arguments = format!("--set slice={{kind='{kind}',lapse='{lapse}',horizon_rho=2}}");
            generate(&scratch, HOLE, &arguments).succeeds();
            let components = components(&scratch.path("hole"));
            for component in &components {
                let is_finite = component
                    .points
                    .iter()
                    .all(|(_, _, value)| value.is_finite());
                assert!(is_finite, "{kind}, {lapse}: {}", component.variable);
            }
            // On any slice, Φ² = r₊/ρ₊ at the horizon.
            let metric = components
                .iter()
                .find(|component| component.variable == "gxx");
            let horizon = metric
                .unwrap()
                .points
                .iter()
                .find(|(at, ..)| *at == [2.0, 0.0, 0.0]);
            assert!(
                (horizon.unwrap().2 / 20.25 - 1.0).abs() < 1e-15,
                "{kind}, {lapse}"
            );
        }
    }
}

/// `text` as editors save it.
fn saved_forms(text: &str) -> [Vec<u8>; 5] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars()
            .map(|character| u8::try_from(character).unwrap())
            .collect(),
        text.replace(" = ", "\t=\t").trim_end().into(),
        windows.into(),
    ]
}

#[test]
fn a_toml_file_gives_the_same_data_however_it_was_saved() {
    let scratch = Scratch::new();
    generate(&scratch, HOLE, "--output clean").succeeds();
    for bytes in saved_forms(HOLE) {
        generate(&scratch, bytes, "--force").succeeds();
        assert!(bits(&scratch.path("hole")) == bits(&scratch.path("clean")));
    }
}

#[test]
fn a_cactus_file_gives_the_same_grid_however_it_was_saved() {
    let scratch = Scratch::new();
    let grid = |bytes: &[u8]| {
        scratch.write("run.par", bytes);
        let text = "[spacetime]\nmass = 1\n[grid]\ncactus_parfile = 'run.par'";
        let summary = generate(&scratch, text, "--dry-run").succeeds().stdout;
        summary.split_once("free space").unwrap().0.to_owned()
    };
    let text = fs::read_to_string(repository("parfiles/cactus_grid.par")).unwrap();
    let text = format!("# Köttler\n{text}");
    let clean = grid(text.as_bytes());
    assert!(clean.contains("53 × 53 × 53, spacing 0.25"), "{clean}");
    for bytes in saved_forms(&text) {
        assert_eq!(grid(&bytes), clean);
    }
}

#[test]
fn each_limit_is_a_clear_refusal_in_2_gib_of_memory() {
    let formula = |f: String| {
        format!(
            "{}f = '{f}'",
            HOLE.replace("mass = 5.0\ncharge = 3.0", "")
                .replace("[spacetime]", "")
                + "[spacetime]\n"
        )
    };
    let fluids = |count| {
        let fluid = |number| {
            format!(
                "[[spacetime.fluid]]\nw = {}\nK = 1e-3\n",
                0.1 + 0.01 * f64::from(number)
            )
        };
        HOLE.to_owned() + &(0..count).map(fluid).collect::<String>()
    };
    let radii: Vec<f64> = (0..100).map(|level| 0.5_f64.powi(level)).collect();
    for (text, phrase) in [
        (format!("{HOLE}#{}", " ".repeat(1 << 20)), "1048576 bytes"),
        (fluids(10_000), "the limit is 64"),
        (format!("{HOLE}refinement_radii = {radii:?}"), "limit of 24"),
        (
            format!("{HOLE}refinement_radii = {}", "[".repeat(500_000)),
            "grid.refinement_radii",
        ),
        (format!("{HOLE}{}", "= =\n".repeat(200_000)), "line 11"),
        (
            format!("{HOLE}[inversion]\norder = 1000000000"),
            "from 2 to 60",
        ),
        (
            fluids(12) + "[inversion]\nforward = 'series'\nk_max = 200",
            "inversion.k_max = 200",
        ),
        (
            formula(format!("{}r{}", "(".repeat(900), ")".repeat(900))),
            "64",
        ),
        (formula("r+".repeat(100_000) + "1"), "2000"),
    ] {
        let scratch = Scratch::new();
        scratch.write("hole.toml", text);
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            "ulimit -v 2097152; exec \"$0\" generate hole.toml",
            env!("CARGO_BIN_EXE_isobh"),
        ]);
        let run = Run::from(shell.current_dir(scratch.path("")).output().unwrap());
        run.is_refused(&["hole.toml", phrase]);
        assert!(run.stderr.len() < 1000, "{}", run.stderr);
    }
}
