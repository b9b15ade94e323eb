//! Compiles the Cactus thorn against the header in `thorn/`, and runs it on a small grid.

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use isobh_grid::ArealSource;
use isobh_parfile::Parameters;
use tempfile::TempDir;

use support::{Linking, link};

const CHARGED: &str = "[spacetime]\nmass = 1\ncharge = 0.6\n[slice]\nlapse = 'precollapsed'";
const TRUMPET: &str = "[spacetime]\nmass = 1\ncharge = 0.5\ncosmological_constant = 1e-3\n\
                       center = [0.1, 0.2, 0.3]\n[slice]\nkind = 'trumpet'";
const HALO: &str =
    "[spacetime]\nf = '(1 - 2/r) * exp(-2/r)'\nh = '1 - 2/r'\n[slice]\nlapse = 'one'";

const LIBRARY: &str = "parameter_file=hole.toml initial_data=IsoBH evolution_method=ML_BSSN";
const FILES: &str = "files=hole.toml filereader_ID_files=some matter=files evolution_method=ML_BSSN \
                     filereader_ID_vars=ADMBase::metric,TmunuBase::eTtt,IsoBH::Ex";

/// A folder with the thorn built in it, with and without the library.
struct Toolkit(TempDir);

impl Toolkit {
    fn build() -> Self {
        let toolkit = Self(TempDir::new().unwrap());
        let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/thorn");
        let thorn = tests.join("../../../../thorns/IsoBH/src");
        for header in [
            "cctk_Arguments.h",
            "cctk_Faces.h",
            "cctk_Functions.h",
            "cctk_Parameters.h",
        ] {
            fs::write(toolkit.path(header), "").unwrap();
        }
        let list = fs::read_to_string(thorn.join("make.code.defn")).unwrap();
        let sources = list.split_whitespace().filter(|word| word.ends_with(".c"));
        for (program, flag) in [
            ("with", "-DHAVE_ISOBH_LIBRARY"),
            ("without", "-UHAVE_ISOBH_LIBRARY"),
        ] {
            let mut command = Command::new("cc");
            command
                .args([
                    "-std=gnu99",
                    "-Wno-unused-parameter",
                    "-Wno-unknown-pragmas",
                    flag,
                ])
                .args([
                    "-I".as_ref(),
                    tests.as_path(),
                    "-I".as_ref(),
                    toolkit.0.path(),
                ])
                .args(sources.clone().map(|source| thorn.join(source)))
                .arg(tests.join("run.c"));
            link(command, Linking::Shared, &toolkit.path(program));
        }
        toolkit
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a parameter file, and its table as `generate` does.
    fn use_hole(&self, text: &str) {
        let parameters = Parameters::parse(text).unwrap();
        let source = ArealSource::new(&parameters.slice().unwrap()).unwrap();
        fs::write(
            self.path("isobh.matter"),
            source.to_text(parameters.center()),
        )
        .unwrap();
        fs::write(self.path("hole.toml"), text).unwrap();
    }

    /// The numbers that a run prints, which are none if it stopped, and its messages.
    fn run(&self, way: &str, more: &str) -> (Vec<f64>, String) {
        let mut command = Command::new(self.path(if way == FILES { "without" } else { "with" }));
        command.args(way.split_whitespace().chain(more.split_whitespace()));
        let output = command
            .current_dir(&self.0)
            .env_remove("LD_LIBRARY_PATH")
            .output()
            .unwrap();
        let [numbers, messages] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.code().is_some(), "{messages}");
        (
            numbers
                .split_whitespace()
                .map(|word| word.parse().unwrap())
                .collect(),
            messages,
        )
    }

    #[track_caller]
    fn succeeds(&self, way: &str, more: &str) -> Vec<f64> {
        let (numbers, messages) = self.run(way, more);
        assert_eq!(numbers.len(), 3, "{way} {more}: {messages}");
        numbers
    }

    #[track_caller]
    fn stops(&self, way: &str, more: &str, phrase: &str) {
        let (numbers, messages) = self.run(way, more);
        assert!(
            numbers.is_empty() && messages.contains(phrase),
            "{way} {more}: {messages}"
        );
    }
}

#[test]
fn both_ways_follow_the_metric_and_hand_over_the_electric_field() {
    let toolkit = Toolkit::build();
    for hole in [TRUMPET, HALO, CHARGED] {
        toolkit.use_hole(hole);
        for way in [LIBRARY, FILES] {
            toolkit.succeeds(way, "expect=hole.toml");
            toolkit.stops(
                way,
                "expect=hole.toml matter_source=fixed",
                "The matter is wrong",
            );
        }
    }
    // At ρ = 3, Φ² = r/ρ, T_tt = Φ⁻⁴ Q²/8πr⁴ and Eˣ = Φ⁻⁶ Q x/ρ³.
    let r = 4.0 + 0.16 / 3.0_f64;
    let (energy, field) = (
        9.0 * 0.36 / (8.0 * std::f64::consts::PI * r.powi(6)),
        1.2 / r.powi(3),
    );
    for way in [LIBRARY, FILES] {
        for source in ["matter_source=areal", "matter_source=fixed"] {
            assert!((toolkit.succeeds(way, source)[1] / energy - 1.0).abs() < 1e-11);
        }
        let maxwell = toolkit.succeeds(way, "electric_field=Maxwell::E");
        assert!(maxwell[1].abs() < 1e-11 * energy && (maxwell[2] / field - 1.0).abs() < 1e-14);
    }
}

#[test]
fn a_run_that_would_go_wrong_is_stopped() {
    let toolkit = Toolkit::build();
    toolkit.use_hole(CHARGED);
    for way in [LIBRARY, FILES] {
        for (mistake, phrase) in [
            ("inactive=MoL", "never be added"),
            ("off=stress_energy_at_RHS", "stress_energy_at_RHS to yes"),
            ("overwrite=yes", "Another thorn has changed"),
            ("evolution_method=Baikal", "initial_dtlapse"),
            (
                "evolution_method=BaikalVacuum initial_dtlapse=zero initial_dtshift=zero",
                "ignore the matter",
            ),
            ("electric_field=ADMBase::lapse", "three variables"),
            (
                "electric_field=Maxwell::E matter_source=fixed",
                "count twice",
            ),
        ] {
            toolkit.stops(way, mistake, phrase);
        }
        assert!(
            toolkit
                .run(way, "matter_source=fixed")
                .1
                .contains("first slice only")
        );
    }
    toolkit.stops(LIBRARY, "off=set_ID_boundaries", "before the first step");
    toolkit.stops(FILES, "matter=parameter_file", "never add again");
    toolkit.stops(FILES, "files=missing", "No file gave gxx");
    toolkit.stops(FILES, "parameter_file=hole.toml", "needs the isobh library");

    let table = fs::read(toolkit.path("isobh.matter")).unwrap();
    fs::write(toolkit.path("isobh.matter"), &table[..table.len() - 8]).unwrap();
    toolkit.stops(FILES, "", "is damaged");
    // The output of the first release has no table.
    fs::remove_file(toolkit.path("isobh.matter")).unwrap();
    toolkit.stops(FILES, "matter_source=areal", "no isobh.matter");
    let (numbers, messages) = toolkit.run(FILES, "");
    assert!((numbers[1] / numbers[0] - 1.0).abs() < 1e-14 && messages.contains("first slice only"));
}

#[test]
fn a_binary_loads_but_has_no_areal_source() {
    let toolkit = Toolkit::build();
    let hole = |x: f64, charge: f64| {
        format!("[[hole]]\nbare_mass = 0.5\ncharge = {charge}\ncenter = [{x}, 0.5, 0]\n")
    };
    let use_binary = |charge: f64| {
        let text = hole(3.0, charge) + &hole(-3.0, charge) + "[solver]\ntolerance = 1e-4";
        fs::write(toolkit.path("hole.toml"), text).unwrap();
    };
    use_binary(0.0);
    assert_eq!(toolkit.succeeds(LIBRARY, "")[1], 0.0);
    use_binary(0.2);
    for way in [LIBRARY, FILES] {
        toolkit.stops(way, "matter_source=areal", "first slice only");
        let maxwell = toolkit.succeeds(way, "matter=none electric_field=Maxwell::E");
        assert!(maxwell[1] == 0.0 && maxwell[2] < 0.0);
    }
}
