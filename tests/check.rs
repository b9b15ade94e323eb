//! `isobh check` on Carpet's own output and on ours: whole, spoiled and incomplete.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Scratch, repository};

const HOLE: &str = "
[spacetime]
mass = 1.0
charge = 0.6
[grid]
lower = [-2.0, -2.0, -2.0]
upper = [2.0, 2.0, 2.0]
spacing = 0.125
refinement_radii = [0.75]
";

fn generate(scratch: &Scratch, folder: &str, settings: &[&str]) -> PathBuf {
    scratch.write("hole.toml", HOLE);
    let settings = settings.iter().flat_map(|setting| ["--set", setting]);
    let arguments = ["generate", "hole.toml", "--output", folder];
    scratch
        .run(arguments.into_iter().chain(settings))
        .succeeds();
    scratch.path(folder)
}

pub fn copy(from: &Path, to: &Path) -> PathBuf {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        fs::write(to.join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
    }
    to.into()
}

pub fn report(scratch: &Scratch, arguments: &[&str], status: i32) -> Value {
    let run = scratch.run(["check", "--json"].iter().chain(arguments));
    serde_json::from_str(&run.exits(status).stdout).unwrap()
}

/// Opens each HDF5 file of `folder` whose name starts with `prefix`, for writing.
pub fn edit(folder: &Path, prefix: &str, change: impl Fn(&hdf5::File)) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name.starts_with(prefix) && name.ends_with(".h5") {
            // Other tests' child processes inherit the library's lock, so it must be on a copy.
            let draft = tempfile::NamedTempFile::new().unwrap();
            fs::copy(entry.path(), &draft).unwrap();
            change(&hdf5::File::open_rw(&draft).unwrap());
            fs::copy(&draft, entry.path()).unwrap();
        }
    }
}

pub fn datasets(file: &hdf5::File, part: &str) -> Vec<String> {
    let mut names = file.member_names().unwrap();
    names.retain(|name| name.contains(part));
    names
}

fn remove(file: &hdf5::File, part: &str) {
    for name in datasets(file, part) {
        file.unlink(&name).unwrap();
    }
}

fn unlink(folder: &Path, part: &str) {
    edit(folder, "", |file| remove(file, part));
}

fn scale_matter(folder: &Path, factor: f64) {
    edit(folder, "tmunubase-stress_energy_scalar", |file| {
        for name in datasets(file, "eTtt") {
            let dataset = file.dataset(&name).unwrap();
            dataset
                .write(&(dataset.read_dyn::<f64>().unwrap() * factor))
                .unwrap();
        }
    });
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, relative: f64) {
    let value = value.as_f64().unwrap();
    assert!(
        (value / expected - 1.0).abs() < relative,
        "{value} is not {expected}"
    );
}

#[test]
fn the_carpet_sample_passes_and_shows_its_hole() {
    let scratch = Scratch::new();
    let sample = copy(
        &repository("tests/data/carpet-sample"),
        &scratch.path("sample"),
    );
    let found = report(&scratch, &["sample"], 0);
    assert_eq!(found["levels"][0]["points"], 23 * 23 * 23);
    assert_eq!(found["center"], serde_json::json!([0.0, 0.0, 0.0]));
    // M = 1 and Q = 0.6, so r₊ = 1.8; the horizon is only three spacings out.
    assert_near(&found["horizon"]["r"], 1.8, 1e-4);
    assert_near(&found["mass"]["adm"], 1.0, 3e-3);

    scale_matter(&sample, 1.05);
    assert_eq!(report(&scratch, &["sample"], 1)["verdict"], "fail");
}

#[test]
fn without_its_matter_files_the_sample_is_a_wrong_vacuum() {
    let scratch = Scratch::new();
    let sample = copy(
        &repository("tests/data/carpet-sample"),
        &scratch.path("sample"),
    );
    for entry in fs::read_dir(sample).unwrap().map(Result::unwrap) {
        if entry.file_name().to_string_lossy().starts_with("tmunubase") {
            fs::remove_file(entry.path()).unwrap();
        }
    }
    let found = report(&scratch, &["sample"], 1);
    assert_eq!(
        (&found["has_matter"], &found["verdict"]),
        (&false.into(), &"fail".into())
    );
}

#[test]
fn our_files_pass_with_a_report_and_a_plot_and_fail_when_spoiled() {
    let scratch = Scratch::new();
    let folder = generate(&scratch, "out", &["output.extra=[\"areal_radius\"]"]);
    let text = scratch
        .run(["check", "out", "--plot", "h.svg"])
        .succeeds()
        .stdout;
    for phrase in [
        "level 1",
        "inside the horizon",
        "(exact 1.8)",
        "(exact 40.71504)",
        "PASS",
    ] {
        assert!(text.contains(phrase), "no {phrase:?} in {text}");
    }
    assert!(
        fs::read_to_string(scratch.path("h.svg"))
            .unwrap()
            .contains("Level 1")
    );
    let found = report(
        &scratch,
        &["out", "--inner-radius", "1", "--outer-radius", "1.5"],
        0,
    );
    let worst = found["levels"][0]["hamiltonian"]["absolute"]["linf_rho"]
        .as_f64()
        .unwrap();
    assert!((1.0..=1.5).contains(&worst));
    assert!(found["comparison"]["difference"].as_f64().unwrap() < 1e-14);
    assert!(found["comparison"]["radial_residual"].as_f64().unwrap() < 1e-13);

    scale_matter(&folder, 1.05);
    let text = scratch.run(["check", "out"]).exits(1).stdout;
    assert!(
        text.contains("|H| exceeds") && text.contains("TMUNUBASE::eTtt"),
        "{text}"
    );
}

#[test]
fn a_region_without_points_does_not_pass() {
    let scratch = Scratch::new();
    generate(&scratch, "out", &[]);
    let arguments = ["out", "--inner-radius", "100", "--plot", "h.png"];
    assert_eq!(report(&scratch, &arguments, 1)["verdict"], "inconclusive");
}

/// A way to spoil a folder, and the phrases of the refusal.
type Damage<'a> = (&'a dyn Fn(&Path), &'a [&'a str]);

/// Spoils a copy of `source` for each case, and expects a refusal with its phrases.
fn refuses(scratch: &Scratch, source: &Path, cases: &[Damage]) {
    for (number, (spoil, phrases)) in cases.iter().enumerate() {
        let name = format!("copy{number}");
        spoil(&copy(source, &scratch.path(&name)));
        scratch.run(["check", &name]).is_refused(phrases);
    }
}

#[test]
fn whatever_is_missing_from_our_files_is_named() {
    let scratch = Scratch::new();
    let other = generate(&scratch, "other", &["spacetime.charge=0.5"]);
    let (metric, lapse) = ("admbase-metric.h5", "admbase-lapse.h5");
    let set = |folder: &Path, object: &str, attribute: &str, values: &[i32]| {
        edit(folder, lapse, |file| {
            let found = file.group(object).and_then(|group| group.attr(attribute));
            let found = found.or_else(|_| file.dataset(object)?.attr(attribute));
            found.unwrap().write_raw(values).unwrap();
        });
    };
    let without_matter = |folder: &Path| {
        for group in ["scalar", "vector", "tensor"] {
            fs::remove_file(folder.join(format!("tmunubase-stress_energy_{group}.h5"))).unwrap();
        }
    };
    let truncate = |folder: &Path| {
        let bytes = fs::read(folder.join(metric)).unwrap();
        fs::write(folder.join(metric), &bytes[..bytes.len() - 8]).unwrap();
    };
    let fine_lapse = "ADMBASE::alp it=0 tl=0 rl=1";
    refuses(
        &scratch,
        &generate(&scratch, "out", &[]),
        &[
            (
                &|folder| unlink(folder, "kyz"),
                &["ADMBASE::kyz", "admbase-curv.h5"],
            ),
            (
                &|folder| unlink(folder, "gxy it=0 tl=0 rl=1"),
                &["ADMBASE::gxy", "level 1"],
            ),
            (&|folder| unlink(folder, "rl=1"), &["level 1", "missing"]),
            (&|folder| unlink(folder, "rl=0"), &["level 0", "missing"]),
            (
                &|folder| fs::remove_file(folder.join(lapse)).unwrap(),
                &[lapse],
            ),
            (&without_matter, &["TMUNUBASE::eTtt"]),
            (&truncate, &[metric, "truncated"]),
            (
                &|folder| fs::write(folder.join(metric), "text").unwrap(),
                &[metric, "not HDF5"],
            ),
            (
                &|folder| edit(folder, metric, |file| remove(file, "")),
                &["Carpet did not write admbase-metric.h5"],
            ),
            (
                &|folder| drop(fs::copy(other.join(lapse), folder.join(lapse))),
                &[lapse, "different runs"],
            ),
            (
                &|folder| set(folder, "isobh", "format_version", &[3]),
                &[lapse, "newer isobh"],
            ),
            (
                &|folder| set(folder, fine_lapse, "iorigin", &[1, 2, 3]),
                &[fine_lapse, "iorigin"],
            ),
            (
                &|folder| set(folder, fine_lapse, "level", &[0]),
                &[fine_lapse, "level is 0"],
            ),
            (
                &|folder| set(folder, fine_lapse, "group_timelevel", &[1]),
                &[fine_lapse, "group_timelevel is 1"],
            ),
            (
                &|folder| set(folder, fine_lapse, "delta", &[0, 1, 1]),
                &[fine_lapse, "delta"],
            ),
        ],
    );
    assert_eq!(
        report(&scratch, &["copy3", "--levels", "1"], 0)["levels"][0]["level"],
        1
    );
}

#[test]
fn whatever_is_missing_from_a_file_set_is_named() {
    let member = "admbase-curv.file_1.h5";
    let without_rank = |folder: &Path| {
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            if entry.file_name().to_string_lossy().contains("file_1") {
                fs::remove_file(entry.path()).unwrap();
            }
        }
    };
    refuses(
        &Scratch::new(),
        &repository("tests/data/carpet-sample"),
        &[
            (
                &|folder| fs::remove_file(folder.join(member)).unwrap(),
                &[member],
            ),
            (&without_rank, &[member]),
            (
                &|folder| unlink(folder, "c=1"),
                &["file_1.h5", "no dataset"],
            ),
            (&|folder| unlink(folder, "::alp"), &["ADMBASE::alp"]),
            (&|folder| unlink(folder, "eTxz"), &["TMUNUBASE::eTxz"]),
        ],
    );
}

#[test]
fn mistaken_arguments_are_refused() {
    let scratch = Scratch::new();
    generate(&scratch, "out", &[]);
    for (arguments, phrase) in [
        (&["nowhere"][..], "nowhere"),
        (&["."], "admbase-metric.h5"),
        (&["hole.toml"], "--convergence"),
        (&["out/admbase-metric.h5"], "give the folder"),
        (&["out", "--order", "3"], "2, 4, 6 or 8"),
        (&["out", "--levels", "2"], "level 2"),
        (&["out", "--inner-radius", "-1"], "inner radius is -1"),
        (&["out", "--tolerance", "nan"], "tolerance is NaN"),
        (&["out", "--center", "1,2"], "three numbers"),
        (&["out", "--write", "nowhere/h.h5"], "nowhere/h.h5"),
        (&["out", "--halvings", "2"], "--convergence"),
        (
            &["hole.toml", "--convergence", "--spacing", "0"],
            "spacing is 0",
        ),
        (
            &["hole.toml", "--convergence", "--halvings", "99"],
            "halvings is 99",
        ),
    ] {
        scratch
            .run(["check"].iter().chain(arguments))
            .is_refused(&[phrase]);
    }
}

#[test]
fn the_convergence_table_starts_at_the_finest_spacing_and_fits_in_anti_de_sitter() {
    let scratch = Scratch::new();
    scratch.write("hole.toml", HOLE);
    let study = [
        "hole.toml",
        "--convergence",
        "--halvings",
        "1",
        "--order",
        "6",
    ];
    let rows = report(&scratch, &study, 0)["rows"].clone();
    assert_eq!(
        (&rows[0]["spacing"], &rows[1]["spacing"]),
        (&0.0625.into(), &0.03125.into())
    );
    assert_near(&rows[1]["hamiltonian"]["measured_order"], 6.0, 0.05);

    let more = [
        "--set",
        "spacetime.cosmological_constant=-0.3",
        "--spacing",
        "2",
    ];
    let rows = report(&scratch, &[&study[..], &more].concat(), 0)["rows"].clone();
    assert_near(&rows[1]["hamiltonian"]["measured_order"], 6.0, 0.05);
}

#[test]
fn format_version_1_is_always_read() {
    let fixture = repository("tests/data/format-1");
    let found = report(&Scratch::new(), &[fixture.to_str().unwrap()], 0);
    assert_eq!(found["levels"].as_array().unwrap().len(), 2);
    assert_eq!(found["has_matter"], true);
    assert!(found["comparison"]["difference"].as_f64().unwrap() < 1e-13);
}
