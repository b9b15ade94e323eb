//! `isobh sample`.

use std::collections::HashMap;

use crate::support::{Run, Scratch};

/// The columns of the CSV that a run printed.
pub fn columns(run: Run) -> HashMap<String, Vec<f64>> {
    let text = run.succeeds().stdout;
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let column = |place: usize| {
        rows[1..]
            .iter()
            .map(|row| row[place].parse().unwrap())
            .collect()
    };
    (rows[0].iter().enumerate())
        .map(|(place, name)| (name.to_string(), column(place)))
        .collect()
}

fn charged_hole() -> Scratch {
    let scratch = Scratch::new();
    let text = "[spacetime]\nmass = 1\ncharge = 0.6\ncenter = [1, 0, 0]\n\
                [grid]\nlower = [-4, -4, -4]\nupper = [4, 4, 4]\nspacing = 1\n";
    scratch.write("hole.toml", text);
    scratch
}

#[test]
fn the_columns_are_those_of_reissner_nordstrom() {
    let arguments = "sample hole.toml --at 4,4,0 -1,0,0 --at=1,0,-7 --set spacetime.mass=2";
    let found = columns(charged_hole().run(arguments.split(' ')));
    assert_eq!(found.len(), 3 + isobh::Field::ALL.len());
    assert_eq!(found["x"], [4.0, -1.0, 1.0]);
    for (row, rho) in [5.0_f64, 2.0, 7.0].into_iter().enumerate() {
        let square = (1.0 + 1.0 / rho).powi(2) - 0.09 / (rho * rho);
        let r = square * rho;
        let density = 0.36 / (8.0 * std::f64::consts::PI * r.powi(4));
        for (name, exact) in [
            ("conformal_factor", square.sqrt()),
            ("gyy", square * square),
            ("areal_radius", r),
            ("alp", (1.0 - 0.91 / (rho * rho)) / square),
            ("energy_density", density),
        ] {
            assert!((found[name][row] / exact - 1.0).abs() < 4e-15, "{name}");
        }
        assert_eq!(
            [found["gxy"][row], found["kxx"][row], found["betaz"][row]],
            [0.0; 3]
        );
    }
}

#[test]
fn the_electric_field_points_away_from_the_charge_and_holds_its_energy() {
    for slice in ["wormhole", "trumpet"] {
        let arguments = format!(
            "sample hole.toml --at 4,-4,12 1,0,0 --set spacetime.charge=-0.6 --set slice.kind={slice}"
        );
        let found = columns(charged_hole().run(arguments.split(' ')));
        let size =
            (8.0 * std::f64::consts::PI * found["energy_density"][0] / found["gxx"][0]).sqrt();
        for (name, offset) in [("Ex", 3.0), ("Ey", -4.0), ("Ez", 12.0)] {
            assert!(
                (found[name][0] / size + offset / 13.0).abs() < 1e-14,
                "{name}"
            );
            assert_eq!(found[name][1], 0.0, "on the puncture");
        }
    }
}

#[test]
fn the_electric_field_is_smooth_in_a_filled_interior() {
    let arguments =
        "sample hole.toml --set slice.fill_radius=0.2 --at 1,0.2,0 1,0.1998,0 1,1e-3,0 1,2e-3,0";
    let found = columns(charged_hole().run(arguments.split(' ')));
    let flat = |row: usize| found["Ey"][row] * found["conformal_factor"][row].powi(6);
    assert!((flat(1) * 0.1998 * 0.1998 / 0.6 - 1.0).abs() < 1e-14);
    assert!((flat(3) / flat(2) - 2.0).abs() < 1e-3);
}

#[test]
fn the_points_of_a_file_have_the_bits_of_the_written_grid() {
    let scratch = charged_hole();
    scratch.run(["generate", "hole.toml"]).succeeds();
    // Twice over, so that more than one thread has a share.
    let grid = isobh_fields::GridBox::new([-7; 3], [15; 3]);
    let points = grid.indices().chain(grid.indices());
    let rows: String = points.map(|[x, y, z]| format!("{z} {y} {x}\n")).collect();
    scratch.write("points.txt", format!("# z y x\n{rows}"));
    let found =
        columns(scratch.run("sample hole.toml --points points.txt --fields ETXY".split(' ')));
    let file = hdf5::File::open(scratch.path("hole/tmunubase-stress_energy_tensor.h5")).unwrap();
    let written = file.dataset("TMUNUBASE::eTxy it=0 tl=0 rl=0").unwrap();
    assert!(found["eTxy"] == written.read_raw::<f64>().unwrap().repeat(2));
}

#[test]
fn bad_points_are_refused_and_nothing_is_printed() {
    let scratch = charged_hole();
    scratch.write("points.csv", "1,2,3\n4,five,6\n");
    for (arguments, phrase) in [
        ("", "--at"),
        ("--at 1,2", "expected 3 values"),
        ("--at 1,2,inf", "finite"),
        ("--at 1,2,3 --fields psi", "conformal_factor"),
        ("--points points.csv", "points.csv, line 2"),
        ("--points absent.csv", "cannot read absent.csv"),
        (
            "--at 2,0,0 1e9,0,0 --set spacetime.cosmological_constant=-0.01",
            "no data at [1000000000.0",
        ),
    ] {
        let run = scratch.run(
            ["sample", "hole.toml"]
                .into_iter()
                .chain(arguments.split_whitespace()),
        );
        run.is_refused(&[phrase]);
        assert_eq!(run.stdout, "");
    }
}
