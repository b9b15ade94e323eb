//! Metrics and halos as papers write them.

use std::f64::consts::PI;
use std::fs;

use isobh::{Data, Method};
use isobh_core::{ArealRadius, IsotropicRadius};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::support::{Run, Scratch, repository};

fn case(name: &str) -> String {
    let path = repository(&format!("tests/data/formulas/{name}.toml"));
    path.to_str().unwrap().into()
}

/// Runs `command` on a file that holds `spacetime` under its heading.
fn run(command: &str, spacetime: &str) -> Run {
    let scratch = Scratch::new();
    scratch.write("hole.toml", format!("[spacetime]\n{spacetime}"));
    scratch.run(command.split(' ').chain(["hole.toml"]))
}

fn report(spacetime: &str) -> Value {
    serde_json::from_str(&run("inspect --json", spacetime).succeeds().stdout).unwrap()
}

fn report_of(name: &str) -> Value {
    let run = Scratch::new()
        .run(["inspect", "--json", &case(name)])
        .succeeds();
    assert_eq!(run.stderr, "");
    serde_json::from_str(&run.stdout).unwrap()
}

#[track_caller]
fn assert_near(what: &str, actual: &Value, expected: f64) {
    let error = actual
        .as_f64()
        .map_or(f64::NAN, |actual| (actual - expected).abs());
    assert!(
        error <= 1e-12 * expected.abs(),
        "{what} is {actual}, not {expected:e}"
    );
}

fn condition<'a>(report: &'a Value, name: &str) -> &'a Value {
    let all = report["energy_conditions"].as_array().unwrap();
    all.iter().find(|each| each["name"] == name).unwrap()
}

fn meets_its_values(name: &str) {
    let expected = fs::read_to_string(case(name).replace(".toml", ".json")).unwrap();
    let (expected, found): (Value, _) = (serde_json::from_str(&expected).unwrap(), report_of(name));
    for (key, value) in expected.as_object().unwrap() {
        match (&key[..], value.as_f64()) {
            ("photon_sphere", Some(r)) => assert_near(key, &found["photon_spheres"][0], r),
            (_, Some(value)) => assert_near(key, &found[key], value),
            _ => {}
        }
    }
    for failing in expected["fails"].as_array().into_iter().flatten() {
        assert_eq!(
            condition(&found, failing.as_str().unwrap())["holds_in_static_region"],
            false
        );
    }
    let Some(points) = expected["points"].as_array() else {
        return;
    };
    let data = Data::load(case(name), &["slice.lapse=static".into()]).unwrap();
    let number = |point: &Value, key: &str| point[key].as_f64().unwrap();
    let reach = IsotropicRadius(number(&points[points.len() - 1], "rho"));
    for method in [Method::Patches, Method::Newton] {
        let profile = data.profile(method, reach).unwrap();
        for point in points {
            let rho = profile
                .slice()
                .isotropic_radius(ArealRadius(number(point, "r")))
                .unwrap();
            let at = profile.at(rho).unwrap();
            let values = [
                ("r", at.r.0),
                ("rho", rho.0),
                ("lapse", at.lapse),
                ("energy_density", at.energy_density),
            ];
            for (key, value) in values {
                assert_near(key, &value.into(), number(point, key));
            }
        }
    }
}

macro_rules! cases {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            meets_its_values(stringify!($name));
        })*
    };
}

cases!(
    black_bounce born_infeld brane_world condensate_halo dark_matter_fluid extremal_fraction gauss_bonnet_cancelling
    gauss_bonnet_in_metres gauss_bonnet_weak hernquist_density lambda_in_si_units logarithmic_halo mass_error_bar
    named_parts noncommutative spike wide_halo
);

#[test]
fn the_hernquist_density_reproduces_the_table_of_its_closed_form() {
    let data = Data::load(case("hernquist_density"), &[]).unwrap();
    let profile = data.profile(Method::Patches, IsotropicRadius(1e6)).unwrap();
    let table = fs::read_to_string(repository("tests/data/reference/formula_halo.csv")).unwrap();
    for line in table.lines().skip(2) {
        let row: Vec<f64> = line.split(',').map(|x| x.parse().unwrap()).collect();
        let at = profile.at(IsotropicRadius(row[0])).unwrap();
        let errors = [
            at.r.0 / row[1] - 1.0,
            at.conformal_factor / row[2] - 1.0,
            at.lapse - row[3],
            (at.energy_density / row[4] - 1.0) / 100.0,
        ];
        assert!(
            errors.iter().all(|error| error.abs() <= row[5]),
            "{line}: {errors:?}"
        );
        assert_eq!(at.radial_pressure, 0.0);
    }
}

#[test]
fn a_grid_has_matter_exactly_between_the_edges_of_a_halo() {
    let halo =
        "mass = 1\nhalo = { density = '1e-4*(1 - 3/r)^(5/2)', inner_radius = 3, outer_radius = 6 }";
    let scratch = Scratch::new();
    let file = scratch.write("hole.toml", format!("[spacetime]\n{halo}"));
    let slice = Data::load(file, &[]).unwrap().parameters().slice().unwrap();
    let [inner, outer] = [3.0, 6.0].map(|r| slice.isotropic_radius(ArealRadius(r)).unwrap().0);
    let mirror = |rho: f64| slice.rho_plus().0.powi(2) / rho;
    let steps = [-0.1, -1e-3, -1e-5, -1e-9, 1e-9, 1e-5, 1e-3, 0.1];
    let edges = [inner, outer, mirror(inner), mirror(outer)];
    let points = edges.map(|edge| {
        steps
            .map(|step| format!(" --at {:?},0,0", edge * (1.0 + step)))
            .concat()
    });
    let csv = run(&format!("sample{}", points.concat()), halo)
        .succeeds()
        .stdout;
    let names: Vec<&str> = csv.lines().next().unwrap().split(',').collect();
    for line in csv.lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|x| x.parse().unwrap()).collect();
        let get = |name: &str| row[names.iter().position(|each| *each == name).unwrap()];
        let r = get("x") * get("conformal_factor").powi(2);
        let density = if 3.0 < r && r < 6.0 {
            1e-4 * (1.0 - 3.0 / r).powf(2.5)
        } else {
            0.0
        };
        let written = get("eTtt") / get("alp").powi(2);
        assert!(
            (written - density).abs() <= 2e-14 * density / (1.0 - 3.0 / r).abs(),
            "{line}"
        );
    }
}

#[test]
fn a_density_that_jumps_passes_the_checks_alone_and_in_a_binary() {
    let hole = "mass = 0.5\nhalo = { density = '1e-3/r^4', inner_radius = 3, outer_radius = 5.5 }";
    let grid = "[grid]\nlower = [-6, -6, -6]\nupper = [6, 6, 6]\nspacing = 0.25";
    let other = "[[hole]]\nmass = 0.1\ncenter = [4, 0, 0]\n[solver]\ntolerance = 1e-7";
    for text in [
        format!("[spacetime]\n{hole}\n{grid}"),
        format!("[[hole]]\n{hole}\n{other}\n{grid}"),
    ] {
        let scratch = Scratch::new();
        scratch.write("halo.toml", text);
        scratch.run(["generate", "halo.toml"]).succeeds();
        let report = scratch.run(["check", "halo"]).succeeds().stdout;
        assert!(report.contains("beside the edge of a halo"), "{report}");
        let study =
            "check halo.toml --convergence --spacing=0.0625 --inner-radius=2 --outer-radius=3";
        scratch.run(study.split(' ')).succeeds();
    }
}

#[test]
fn a_puncture_without_an_adm_mass_has_a_convergence_study() {
    let scratch = Scratch::new();
    scratch.write("hole.toml", "[[hole]]\nf = '1 - 1/r^2'");
    scratch
        .run(["check", "hole.toml", "--convergence"])
        .succeeds();
}

#[test]
fn a_hole_is_recognised_by_its_orbits() {
    // Reissner–Nordström with Q = M, and Schwarzschild with a slow clock and in the harmonic radius.
    let root27 = 27_f64.sqrt();
    let holes = [
        (
            "mass = 1",
            [6.0, root27, 1.0 / (8.0 * PI), 1.0 / root27, 1.0 / root27],
        ),
        (
            "mass = 1\ncharge = 1",
            [4.0, 4.0, 0.0, 0.25, 0.25 / 2_f64.sqrt()],
        ),
        (
            "f = '(1 - 1/r)²'",
            [4.0, 4.0, 0.0, 0.25, 0.25 / 2_f64.sqrt()],
        ),
        (
            "f = 'h/4'\nh = '1 - 2/r'",
            [6.0, root27, 1.0 / (16.0 * PI), 0.5 / root27, 0.5 / root27],
        ),
        (
            "f = '(r - 1)/R'\nR = 'r + 1'",
            [6.0, root27, 1.0 / (8.0 * PI), 1.0 / root27, 1.0 / root27],
        ),
    ];
    for (spacetime, values) in holes {
        let found = report(spacetime);
        let keys = [
            "isco",
            "shadow_radius",
            "temperature",
            "orbital_frequency",
            "lyapunov_exponent",
        ];
        for (key, value) in keys.into_iter().zip(values) {
            assert_near(&format!("{key} of {spacetime}"), &found[key], value);
        }
    }
    // Stable orbits end at Λ M² = 4/5625, where the innermost is at 7.5 M.
    let isco = |lambda: f64| {
        report(&format!("mass = 1\ncosmological_constant = {lambda}"))["isco"].as_f64()
    };
    assert!(isco(0.000711).is_some_and(|r| (7.4..7.5).contains(&r)));
    assert_eq!(isco(0.000712), None);
}

#[test]
fn a_horizon_is_found_beside_a_pole_or_a_branch_point() {
    for unit in [1e-15, 1.0, 1e13] {
        for (f, r_plus) in [
            ("(r - 2*L)/(r - 1.95*L)", 2.0),
            ("sqrt(r² - 100*L²)/r - 2*L/r", 104_f64.sqrt()),
            (
                "1 - r²/(12*L²)*(1 - sqrt(1 - 48*L³/r³))",
                1.0 + 7_f64.sqrt(),
            ),
        ] {
            let found = report(&format!("f = '{f}'\nparameters.L = {unit:e}"));
            assert_near(f, &found["r_plus"], r_plus * unit);
        }
    }
}

#[test]
fn a_density_may_end_like_a_root_at_a_rounded_radius() {
    // m − M = 4π ε₀ M³ ∫ √(1 − 6/x) dx/x² from 6 to infinity, which is 4π ε₀ M³/9.
    for mass in [1.0, 0.7, 4.8e-14] {
        let found = report(&format!(
            "mass = {mass:e}\nhalo = {{ density = '0.01*sqrt(1 - 6*mass/r)*mass²/r⁴', inner_radius = {:e} }}",
            6.0 * mass
        ));
        assert_near("mass", &found["adm_mass"], mass * (1.0 + 0.04 * PI / 9.0));
    }
}

#[test]
fn oscillating_matter_is_judged_only_where_each_swing_is_seen() {
    // ε + p_⊥ has the sign of sin r, since r²f″ − 2f + 2 = 1e-6 r⁴ sin r.
    let found =
        report("f = '1 - 2/r - 1e-6*((r² - 8)*sin(r) + (4*r - 8/r)*cos(r))'\nlargest_radius = 500");
    let null = condition(&found, "null");
    let intervals = null["intervals"].as_array().unwrap();
    assert!(intervals.len() > 2);
    for (turn, interval) in (1..).zip(&intervals[1..]) {
        assert_near("the start", &interval[0], 2.0 * PI * f64::from(turn));
    }
    let last = intervals[intervals.len() - 1][1].as_f64().unwrap();
    assert!(null["examined"][1].as_f64().unwrap() < last + PI);
}

#[test]
fn an_override_replaces_another_spelling_of_its_name() {
    let file = "f = '1 - 2*μ/r'\nparameters.μ = 1";
    let run = run("inspect --set spacetime.parameters.mu=3", file).succeeds();
    assert!(run.stdout.contains("r₊ = 6.0"), "{}", run.stdout);
}

#[test]
fn what_is_withheld_has_its_true_reason() {
    let reason = |name: &str| report_of(name)["no_adm_mass_reason"].to_string();
    assert!(reason("dark_matter_fluid").contains("logarithm"));
    assert!(reason("logarithmic_halo").contains("largest_radius"));
    assert!(
        report_of("conical_h")["far_end_description"]
            .to_string()
            .contains("h tends to 0.909")
    );
    let strong = condition(&report_of("lambda_in_si_units"), "strong").clone();
    assert_eq!(strong["intervals"].as_array().unwrap().len(), 0);

    let text = run("inspect", "f = '1 - 2*erf(1e9*r)/r'").succeeds().stdout;
    assert!(text.contains("no energy condition is judged"), "{text}");
    let text = run("inspect", "f = '1 - 2*erf(r)/r'").succeeds().stdout;
    assert!(
        text.contains("every radius examined") && !text.contains("everywhere"),
        "{text}"
    );
}

#[test]
fn a_refusal_says_what_to_write() {
    let halo = |rest: &str| format!("mass = 1\n[spacetime.halo]\n{rest}");
    for (spacetime, phrases) in [
        (
            "f = '1 - 2/r + 1e-6*ln(r)'".into(),
            ["logarithm", "set spacetime.largest_radius"],
        ),
        (
            "f = '(1 - 1/r)^3'".into(),
            ["line 2", "multiplicity above two"],
        ),
        (
            "f = '1 - 2*M/r'\nM = 1".into(),
            ["line 3", "go under [spacetime.parameters]"],
        ),
        (
            "f = '1 - a'\nparameters = { a = 'b/r', b = '2*f' }".into(),
            ["line 2", "a → b → f → a"],
        ),
        (
            "f = '1 - a'\nparameters = { a = '2/q' }".into(),
            ["line 3: spacetime.parameters.a", "`q`"],
        ),
        (
            "f = '1 - 2/r'\nlargest_radius = 2.001".into(),
            ["line 3", "clear of the horizon"],
        ),
        (
            "f = '1 - 2/r'\nR = '1/r'".into(),
            ["line 3: spacetime.R", "grow"],
        ),
        (
            "mass = 1\nfluid = { w = 0.1, c = 1 }".into(),
            ["Kiselev's c or N", "write it as K"],
        ),
        (r#"f = "1 - \Lambda r^2""#.into(), ["line 2", "LaTeX"]),
        (r#"f = "1 - 2*\rho/r""#.into(), ["line 2", "LaTeX"]),
        ("f(r) = '1 - 2/r'".into(), ["line 2", "write f = "]),
        (
            "f = '1 - 2*m(r)/r'\nparameters.'m(r)' = 1".into(),
            ["line 3", "write m = "],
        ),
        (
            "f = '1 - 2/r'\nparameters.r = 1".into(),
            ["line 3", "built in"],
        ),
        (
            "f = '1 - r₊/r'\n[spacetime.parameters]\nr₊ = 1".into(),
            ["line 4", "write \"r₊\" = "],
        ),
        (
            "f = '1 - a'\n[spacetime.parameters]\na = 2*(1/3)/r".into(),
            ["line 4", "write a = \"2*(1/3)/r\""],
        ),
        (
            "f = '1 - 2/r'\nlargest_radius = 1".into(),
            ["line 3", "outside the horizon"],
        ),
        (
            "f = '((r - 1)/(r + 1))²'\nh = '(r/R)²'\nR = '(r + 1)²/r'".into(),
            ["line 2", "isotropic coordinates"],
        ),
        (
            halo("density = '1e-6*(1 - 4/r)^2.5/r^4'\ninner_radius = 3"),
            ["line 4", "near r = 3.00"],
        ),
        (
            halo("density = '1e-10*abs(r - 10)/r^6'\ninner_radius = 4"),
            ["line 4", "smooth"],
        ),
        (halo("density = '1e-4/r^4'"), ["line 4", "(1 - 2*mass/r)"]),
        (
            halo("density = '1e-4/r^2'\ninner_radius = 4"),
            ["line 4", "set outer_radius"],
        ),
        (
            halo("density = '1e-4'\ninner_radius = 4\nouter_radius = 99"),
            ["line 4", "its own horizon"],
        ),
        (
            halo("density = '1e-4'\ninner_radius = 1"),
            ["line 5", "outside the horizon"],
        ),
    ] {
        run("inspect", &spacetime).is_refused(&phrases);
    }
}

#[test]
fn faint_matter_passes_the_check_and_an_unresolved_horizon_is_named() {
    let scratch = Scratch::new();
    scratch
        .run(["generate", &case("gauss_bonnet_weak"), "-o", "out"])
        .succeeds();
    scratch.run(["check", "out"]).succeeds();

    let warnings = |parfile: &str| {
        scratch
            .run(["generate", "--dry-run", parfile])
            .succeeds()
            .stderr
    };
    assert!(warnings(&case("hole_below_the_spacing")).contains("does not resolve the horizon"));
    assert_eq!(
        warnings(repository("parfiles/hayward.toml").to_str().unwrap()),
        ""
    );
}

/// Spacetimes in the unit of length L, which `@` stands for outside the formulas.
const SCALED: [&str; 7] = [
    "f = '1 + r²/(2*α)*(1 - sqrt(1 + 8*α*L/r³))'\nparameters = { α = '1e-9*L²', L = @1 }",
    "f = '1 - 2*L/r - 1e-45*(r/L)²'\nparameters.L = @1",
    "f = '1 - 2*L*r²/(r³ + 32/27*L³)'\nparameters.L = @1",
    "f = '1 - 2*L/R'\nR = 'sqrt(r² + L²)'\nparameters.L = @1",
    "f = '1 - 2*L/r + 1e-6*log(r/L)'\nparameters.L = @1\nlargest_radius = @1e4",
    "mass = @1\nhalo.density = '1e5*(1 - 2*mass/r)*mass²/(r*(1e7*mass + r)³)'",
    "mass = @1\nhalo = { density = '1e-5/(mass*r)', inner_radius = @4, outer_radius = @512 }",
];

/// Each number of a report, with the power of length that it scales by.
fn quantities(report: &Value) -> Vec<(String, Value, i32)> {
    let lengths = "r_plus r_up adm_mass isco shadow_radius throat rho_plus rho_up rho_limit fill_radius \
                   puncture_floor largest_radius photon_spheres halo_edges search_range";
    let rates = "surface_gravity temperature orbital_frequency lyapunov_exponent";
    let plain = "far_end no_adm_mass_reason has_matter";
    let mut all = Vec::new();
    for (keys, power) in [(lengths, 1), (rates, -1), ("horizon_area", 2), (plain, 0)] {
        all.extend(
            keys.split_whitespace()
                .map(|key| (key.into(), report[key].clone(), power)),
        );
    }
    for each in report["energy_conditions"].as_array().unwrap() {
        let keys = ["intervals", "examined", "holds_in_static_region"];
        all.extend(keys.map(|key| (format!("{} {key}", each["name"]), each[key].clone(), 1)));
    }
    all
}

fn assert_scaled(what: &str, found: &Value, unscaled: &Value, factor: f64) {
    match (found, unscaled) {
        (Value::Array(found), Value::Array(unscaled)) if found.len() == unscaled.len() => {
            for (found, unscaled) in found.iter().zip(unscaled) {
                assert_scaled(what, found, unscaled, factor);
            }
        }
        (_, Value::Number(number)) => assert_near(what, found, number.as_f64().unwrap() * factor),
        _ => assert_eq!(found, unscaled, "{what}"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(16),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::with_cases(1)
    })]

    #[test]
    fn every_quantity_scales_with_the_unit_of_length(decades in prop::array::uniform7(-6.0..12.0_f64)) {
        for (index, (template, decade)) in SCALED.into_iter().zip(decades).enumerate() {
            let in_unit = |unit: f64| {
                let numbers = ["1e4", "512", "4", "1"].into_iter();
                let scaled = |text: String, number: &str| {
                    text.replace(&format!("@{number}"), &format!("{:e}", number.parse::<f64>().unwrap() * unit))
                };
                quantities(&report(&numbers.fold(template.into(), scaled)))
            };
            let unscaled = in_unit(1.0);
            for unit in [10_f64.powf(decade), [1e-6, 1e12][index % 2]] {
                for ((key, found, power), (_, unscaled, _)) in in_unit(unit).iter().zip(&unscaled) {
                    assert_scaled(&format!("{key} of {template} for {unit:e}"), found, unscaled, unit.powi(*power));
                }
            }
        }
    }
}
