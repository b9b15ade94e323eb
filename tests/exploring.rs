//! `inspect`, `profile` and `series`.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::fs;

use isobh_core::exact::Solution;
use isobh_core::{ArealRadius, IsotropicRadius};
use serde_json::{Value, json};

use crate::support::{Run, Scratch};

const SCHWARZSCHILD: &str = "[spacetime]\nmass = 1";
const CHARGED: &str = "[spacetime]\nmass = 1\ncharge = 0.6";
const KOTTLER: &str = "[spacetime]\nmass = 1\ncosmological_constant = 0.03";
const ANTI_DE_SITTER: &str = "[spacetime]\nmass = 1\ncosmological_constant = -0.03";
const TRUMPET: &str = "[spacetime]\nmass = 1\n[slice]\nkind = 'trumpet'";
const CHARGED_FORMULA: &str = "[spacetime]\nf = '1 - 2/r + 0.36/r^2'";

/// Runs `command hole.toml …` with `parameters` in that file.
fn run_in(scratch: &Scratch, parameters: &str, line: &str) -> Run {
    scratch.write("hole.toml", parameters);
    let mut arguments: Vec<_> = line.split(' ').collect();
    arguments.insert(1, "hole.toml");
    scratch.run(arguments)
}

fn run(parameters: &str, line: &str) -> Run {
    run_in(&Scratch::new(), parameters, line)
}

fn json_of(parameters: &str, line: &str) -> Value {
    serde_json::from_str(&run(parameters, &format!("{line} --json")).succeeds().stdout).unwrap()
}

fn rows_of(parameters: &str, line: &str) -> Vec<HashMap<String, f64>> {
    let text = run(parameters, line).succeeds().stdout;
    let (header, rows) = text.split_once('\n').unwrap();
    let row = |row: &str| {
        header
            .split(',')
            .map(String::from)
            .zip(row.split(',').map(|cell| cell.parse().unwrap()))
            .collect()
    };
    rows.lines().map(row).collect()
}

fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
fn assert_close(value: f64, expected: f64) {
    assert!(
        (value - expected).abs() <= 2e-15 * expected.abs(),
        "{value:e} is not {expected:e}"
    );
}

#[test]
fn inspect_gives_the_textbook_values_of_a_charged_hole() {
    for parameters in [CHARGED, CHARGED_FORMULA] {
        let report = json_of(parameters, "inspect");
        let expected = [
            ("/roots/0/r", 0.2),
            ("/r_plus", 1.8),
            ("/rho_plus", 0.4),
            ("/adm_mass", 1.0),
            ("/surface_gravity", 0.8 / 3.24),
            ("/horizon_area", 4.0 * PI * 3.24),
            ("/gamma_plus", 2.0 / 1.6_f64.sqrt()),
            ("/photon_spheres/0", 1.5 + 1.53_f64.sqrt()),
        ];
        for (key, value) in expected {
            assert_close(number(report.pointer(key).unwrap()), value);
        }
        assert!(
            report["r_up"].is_null() && report["rho_up"].is_null() && report["far_end"] == "flat"
        );
        assert!(
            report["energy_conditions"]
                .as_array()
                .unwrap()
                .iter()
                .all(|found| found["holds_in_static_region"] == true)
        );
        let patches = report["patches"].as_array().unwrap();
        assert!(
            patches.len() > 1
                && patches
                    .windows(2)
                    .all(|pair| number(&pair[1]["lower"]) < number(&pair[0]["upper"]))
        );
    }
}

#[test]
fn inspect_tells_far_ends_and_slices_apart() {
    let (report, exact) = (
        json_of(KOTTLER, "inspect"),
        Solution::kottler(1.0, 0.03).unwrap(),
    );
    assert_close(number(&report["r_up"]), exact.r_up().unwrap().0);
    assert_close(number(&report["rho_up"]), exact.rho_up().unwrap().0);
    assert!(report["adm_mass"].is_null() && report["no_adm_mass_reason"].is_string());
    assert_eq!(
        report["terms"][0]["obeys"],
        json!(["null", "weak", "dominant"])
    );

    let report = json_of(ANTI_DE_SITTER, "inspect");
    assert!(report["far_end"] == "anti_de_sitter" && report["r_up"].is_null());
    assert!((number(&report["rho_limit"]) - 17.229).abs() < 5e-4);

    let report = json_of(TRUMPET, "inspect");
    assert_close(number(&report["throat"]), 1.5);
    assert_close(number(&report["curvature_constant"]), 27_f64.sqrt() / 4.0);

    let text = run(
        &format!("{SCHWARZSCHILD}\n[[spacetime.fluid]]\nw = -0.1\nK = 0.01"),
        "inspect --patches",
    )
    .succeeds()
    .stdout;
    for phrase in [
        "diverges",
        "w = -0.1, K = 0.01",
        "dominant condition",
        "radius of convergence",
    ] {
        assert!(text.contains(phrase), "no {phrase:?} in {text}");
    }
}

#[test]
fn profile_matches_the_closed_forms_by_both_methods() {
    let cases = [
        (CHARGED, Solution::reissner_nordstrom(1.0, 0.6)),
        (KOTTLER, Solution::kottler(1.0, 0.03)),
        (TRUMPET, Solution::trumpet(1.0)),
    ];
    for (parameters, exact) in cases {
        for method in ["patches", "newton"] {
            let rows = rows_of(
                parameters,
                &format!("profile --rho 0.01:100:5:log,2:4:3,0.7 --method {method}"),
            );
            assert_eq!(
                rows.iter().map(|row| row["rho"]).collect::<Vec<_>>(),
                [0.01, 0.1, 1.0, 10.0, 100.0, 2.0, 3.0, 4.0, 0.7]
            );
            for row in rows {
                let exact = exact.as_ref().unwrap().at(IsotropicRadius(row["rho"]));
                assert_close(row["r"], exact.r.0);
                assert_close(row["conformal_factor"], exact.conformal_factor);
                assert_close(row["lapse"], exact.lapse);
                assert_close(row["energy_density"], exact.energy_density);
                assert_close(row["radial_pressure"], exact.radial_pressure);
                assert_close(row["tangential_pressure"], exact.tangential_pressure);
                assert_close(row["tangential_curvature"], exact.tangential_curvature);
                assert_close(row["shift"], exact.shift);
                assert_eq!(row["refined"] == 1.0, method == "newton");
            }
        }
    }
}

#[test]
fn profile_gives_the_forward_map_and_derivatives() {
    let exact = Solution::kottler(1.0, 0.03).unwrap();
    let rows = rows_of(KOTTLER, "profile --r 3,8");
    assert_eq!([rows[0]["r"], rows[1]["r"]], [3.0, 8.0]);
    for row in rows {
        assert_close(
            row["rho"],
            exact.isotropic_radius(ArealRadius(row["r"])).unwrap().0,
        );
    }
    for method in ["patches", "newton"] {
        // r = ρ + 1 + 1/4ρ, Φ = 1 + 1/2ρ and α = (2ρ − 1)/(2ρ + 1), at ρ = 2.
        let row = &rows_of(
            SCHWARZSCHILD,
            &format!("profile --rho 2 --derivatives --method {method}"),
        )[0];
        let expected = [
            ("d_r", 0.9375),
            ("d2_r", 0.0625),
            ("d_conformal_factor", -0.125),
            ("d_lapse", 0.16),
            ("d2_lapse", -0.128),
        ];
        for (column, value) in expected {
            assert!(
                (row[column] - value).abs() < 1e-14,
                "{column} is {}",
                row[column]
            );
        }
    }
}

#[test]
fn profile_prints_nothing_for_radii_off_the_slice() {
    let beyond = run(ANTI_DE_SITTER, "profile --rho 1,20");
    beyond.is_refused(&["ρ = 20.0", "r is infinite at ρ = 17.22"]);
    assert_eq!(beyond.stdout, "");
    run(SCHWARZSCHILD, "profile --r 1").is_refused(&["r = 1.0", "2.0"]);
    run(SCHWARZSCHILD, "profile --rho 0").is_refused(&["positive"]);
    run(SCHWARZSCHILD, "profile --rho 1 --plot a.pdf").is_refused(&[".svg or .png"]);
}

#[test]
fn series_reproduces_the_example_of_the_paper() {
    let report = json_of(SCHWARZSCHILD, "series --method reversion --order 100");
    assert_eq!(
        (&report["rho"], &report["coefficients"][9]["value"]),
        (&json!(1.0), &json!(-0.25))
    );
    assert_eq!(report["closed_coefficients"], json!([0.75, 0.25, -0.25]));
    assert!(
        number(&report["digits"]["one"]) < 100.0
            && report["other_method"]["digits"]["fifteen"] == 100
    );
    let fit = &report["convergence"]["domb_sykes"];
    assert!(
        (number(&fit["radius"]) - 1.0).abs() < 1e-8
            && (number(&fit["exponent"]) + 1.0).abs() < 1e-6
    );

    let report = json_of(SCHWARZSCHILD, "series --r 6 --k-max 20 --order 32 --at 4");
    let (forward, budget) = (&report["forward"], &report["budget"]);
    assert!(
        number(&forward["error"]) <= number(&forward["tail_bound"])
            && number(&forward["tail_bound"]) < 1e-12
    );
    assert!(
        (number(&budget["r"]) - 5.0625).abs() <= number(&budget["total"])
            && number(&budget["total"]) < 1e-9
    );
    assert_close(number(&report["richardson"]["extrapolated"]), 5.0625);
    let from_horizon = json_of(SCHWARZSCHILD, "series --r 6 --anchor horizon");
    assert!((number(&from_horizon["forward"]["error"]) - 0.25).abs() < 5e-3);
}

#[test]
fn series_says_which_methods_do_not_apply() {
    let report = json_of(CHARGED_FORMULA, "series --rho 2");
    assert_close(number(&report["coefficients"][2]["value"]), 0.02);
    assert!(
        report["forward"]["unavailable"]
            .as_str()
            .unwrap()
            .contains("Kiselev")
    );
    assert!(
        run(SCHWARZSCHILD, "series --rho 0.5")
            .succeeds()
            .stdout
            .contains("is a horizon")
    );
    run(CHARGED_FORMULA, "series --k-max 5").is_refused(&["Kiselev"]);
    run(SCHWARZSCHILD, "series --rho 0.5 --method reversion").is_refused(&["horizon"]);
    run(SCHWARZSCHILD, "series --k-max 99999").is_refused(&["between 1 and 1000"]);
    run(KOTTLER, "series --anchor inf").is_refused(&["f tends to 1"]);
    run(SCHWARZSCHILD, "series --rho -1").is_refused(&["ρ is -1,"]);
}

#[test]
fn plots_name_what_they_show() {
    let scratch = Scratch::new();
    let cases = [
        (KOTTLER, "profile", ["Energy density", "ρ₊", "ρ↑"]),
        // The axis reaches the halo's scale.
        (
            "[spacetime]\nmass = 1\nhalo.density = '(1 - 2/r)/(r*(1e7 + r)^3)'",
            "profile",
            ["Enclosed mass", "Tangential pressure", "1e8"],
        ),
        (
            SCHWARZSCHILD,
            "profile --compare slice.kind=trumpet",
            ["ρ₊", "wormhole", "trumpet"],
        ),
        (
            SCHWARZSCHILD,
            "series",
            ["Domb–Sykes", "R = 1.0000e0", "λ = -1.000"],
        ),
    ];
    for (parameters, line, phrases) in cases {
        run_in(&scratch, parameters, &format!("{line} --plot plot.svg")).succeeds();
        let svg = fs::read_to_string(scratch.path("plot.svg")).unwrap();
        assert!(phrases.iter().all(|phrase| svg.contains(phrase)), "{line}");
    }
    assert_eq!(
        run_in(&scratch, ANTI_DE_SITTER, "profile --plot plot.png")
            .succeeds()
            .stdout,
        ""
    );
    assert!(
        fs::read(scratch.path("plot.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}
