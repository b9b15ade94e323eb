//! What `generate` says and refuses for CarpetX and GRChombo. The Python tests read the files.

use std::fs;
use std::process::Command;

use crate::support::{Run, Scratch};

const FILES: [(&str, &str, &str); 2] = [
    ("carpetx", "hole/hole.it00000000.h5", "hole/isobh.par"),
    ("grchombo", "hole/hole.3d.hdf5", "hole/isobh.params.txt"),
];

fn generate(scratch: &Scratch, format: &str, overrides: &[&str]) -> Run {
    let text = format!(
        "[spacetime]\nmass = 1\n\
         [slice]\nlapse = \"precollapsed\"\n\
         [grid]\nlower = [-4, -4, -4]\nupper = [4, 4, 4]\nspacing = 0.5\n\
         [output]\nformat = \"{format}\"\n"
    );
    scratch.write("hole.toml", text);
    let overrides = overrides.iter().flat_map(|each| ["--set", each]);
    let command = ["generate", "hole.toml", "--force"];
    scratch.run(command.into_iter().chain(overrides))
}

#[test]
fn matter_draws_a_warning_that_the_parameter_lines_repeat() {
    for (format, data, lines) in FILES {
        let scratch = Scratch::new();
        let vacuum = generate(&scratch, format, &[]).succeeds();
        assert!(!vacuum.stderr.contains("matter"), "{}", vacuum.stderr);
        assert!(scratch.path(data).is_file());

        let charged = generate(&scratch, format, &["spacetime.charge=0.5"]).succeeds();
        assert!(charged.stderr.contains("matter"), "{}", charged.stderr);
        let text = fs::read_to_string(scratch.path(lines)).unwrap();
        assert!(text.contains("# WARNING: ") && text.contains("matter"));
    }
}

#[test]
fn a_grid_that_the_code_cannot_use_is_refused_with_one_that_it_can() {
    for (format, ..) in FILES {
        let scratch = Scratch::new();
        generate(&scratch, format, &["grid.upper=[4, 5, 4]"]).is_refused(&[
            "grid.spacing",
            "16 × 18 × 16 cells",
            "upper = [4.0, 4.0, 4.0]",
        ]);
        assert!(!scratch.path("hole").exists());
        let smaller_blocks = ["grid.upper=[4, 6, 4]", "output.blocking_factor=4"];
        generate(&scratch, format, &smaller_blocks).succeeds();
    }
}

#[test]
fn each_format_refuses_the_other_centring() {
    let scratch = Scratch::new();
    generate(&scratch, "carpetx", &["grid.centering=cell"])
        .is_refused(&["grid.centering", "\"vertex\""]);
    generate(&scratch, "grchombo", &["grid.centering=vertex"])
        .is_refused(&["grid.centering", "\"cell\""]);
}

#[test]
fn an_octant_gets_reflecting_boundaries() {
    let expected = [
        "CarpetX::reflection_x = yes\n",
        "lo_boundary = 2 1 1\nhi_boundary = 1 1 2\n",
    ];
    for ((format, _, lines), expected) in FILES.into_iter().zip(expected) {
        let scratch = Scratch::new();
        let faces = ["grid.lower=[0, -4, -4]", "grid.upper=[4, 4, 0]"];
        generate(&scratch, format, &faces).succeeds();
        let text = fs::read_to_string(scratch.path(lines)).unwrap();
        assert!(text.contains(expected), "{text}");
        assert!(!text.contains("reflection_y") && !text.contains("reflection_z"));
        assert_eq!(text.contains("reflection_upper_z"), format == "carpetx");
    }
}

#[test]
fn a_failed_write_leaves_the_earlier_result() {
    for (format, data, _) in FILES {
        let scratch = Scratch::new();
        generate(&scratch, format, &[]).succeeds();
        let earlier = fs::read(scratch.path(data)).unwrap();
        for compression in [0, 1] {
            // Room for the metadata, but not for the values.
            let script = format!(
                "ulimit -f 256; exec \"$0\" generate hole.toml --force \
                 --set grid.spacing=0.125 --set output.compression={compression}"
            );
            let mut shell = Command::new("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_isobh")]);
            let output = shell.current_dir(scratch.path("")).output().unwrap();
            Run::from(output).is_refused(&["cannot write", data]);
            assert!(fs::read(scratch.path(data)).unwrap() == earlier);
        }
    }
}
