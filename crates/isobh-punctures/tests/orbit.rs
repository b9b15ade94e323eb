//! Quasi-circular orbits, against another code's series and against Kepler's and Schwarzschild's orbits.

use isobh_punctures::orbit::{Body, OrbitError, quasi_circular};

fn body(mass: f64, chi: [f64; 3]) -> Body {
    Body {
        mass,
        chi,
        charge: 0.0,
        enclosed_mass: mass,
    }
}

fn plain(mass: f64) -> Body {
    body(mass, [0.0; 3])
}

fn charged(mass: f64, charge: f64) -> Body {
    Body {
        charge,
        ..plain(mass)
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found / expected - 1.0).abs() < tolerance,
        "{found} is not {expected}"
    );
}

#[test]
fn momenta_match_nrpypn_in_either_order_and_any_unit() {
    for line in include_str!("data/orbits.csv").lines().skip(2) {
        let row: Vec<f64> = line
            .split(',')
            .skip(1)
            .map(|x| x.parse().unwrap())
            .collect();
        let [q, separation, ax, ay, az, bx, by, bz, tangential, inward] = row[..] else {
            panic!("{line}");
        };
        for unit in [1.0, 65.0, 1e-30] {
            let (light, heavy) = (unit / (1.0 + q), unit * q / (1.0 + q));
            // Half a turn about z puts the heavier hole first.
            for bodies in [
                [body(light, [ax, ay, az]), body(heavy, [bx, by, bz])],
                [body(heavy, [-bx, -by, bz]), body(light, [-ax, -ay, az])],
            ] {
                let orbit = quasi_circular(bodies, separation * unit).unwrap();
                assert_close(orbit.momenta[0][1], tangential * unit, 1e-12);
                assert_close(orbit.momenta[0][0], -inward * unit, 1e-7);
                assert_eq!(orbit.momenta[1], orbit.momenta[0].map(|p| -p));
                let [first, second] = orbit.centers.map(|center| center[0]);
                assert_close(first - second, separation * unit, 1e-14);
                assert_close(first * bodies[0].mass, -second * bodies[1].mass, 1e-14);
                assert_eq!(orbit.warnings.is_empty(), separation >= 8.0, "{line}");
            }
        }
    }
}

#[test]
fn a_test_mass_follows_schwarzschilds_circular_orbit() {
    let (mass, rho) = (1e-12, 100.0_f64);
    let r = rho * (1.0 + 0.5 / rho).powi(2);
    let orbit = quasi_circular([plain(mass), plain(1.0)], rho).unwrap();
    assert_close(orbit.momenta[0][1] * rho, mass * r / (r - 3.0).sqrt(), 1e-7);
}

#[test]
fn charges_and_matter_give_keplers_orbit_far_out() {
    let separation = 1e8_f64;
    let dressed = Body {
        enclosed_mass: 3.0,
        ..charged(1.0, 0.5)
    };
    let orbit = quasi_circular([dressed, charged(0.25, -0.1)], separation).unwrap();
    // Each hole falls towards the other's enclosed mass, and is pulled by its charge.
    let acceleration = ((0.25 + 0.05 / 1.0) + (3.0 + 0.05 / 0.25)) / separation.powi(2);
    let reduced_mass = 0.2;
    assert_close(
        orbit.momenta[0][1],
        reduced_mass * (acceleration * separation).sqrt(),
        1e-6,
    );
    // Larmor's power drains the orbit, whose energy changes by half of the force per length.
    let power = 2.0 / 3.0 * (reduced_mass * (0.5 + 0.4) * acceleration).powi(2);
    assert_close(orbit.momenta[0][0], -2.0 * power / acceleration, 1e-5);
    assert!(orbit.warnings[0].contains("approximate"));
}

#[test]
fn a_charged_binary_has_its_published_tangential_momentum() {
    // Ferreira et al., arXiv:2605.20493.
    let orbit = quasi_circular([charged(0.5, 0.25); 2], 8.002).unwrap();
    assert_close(orbit.momenta[0][1], 0.097_708_896, 1e-3);
}

#[test]
fn close_holes_get_a_warning_and_sane_momenta() {
    let spins = [
        [0.0; 3],
        [0.0, 0.0, 1.0],
        [0.0, 0.0, -1.0],
        [1.0, 0.0, 0.0],
        [0.6, 0.8, 0.0],
    ];
    for share in [0.5, 0.125, 1.0 / 1024.0] {
        for (a, b) in spins.iter().flat_map(|&a| spins.map(|b| (a, b))) {
            for separation in (20..80).map(|tenths| f64::from(tenths) / 10.0) {
                let Ok(orbit) = quasi_circular([body(share, a), body(1.0 - share, b)], separation)
                else {
                    // Light circles against an extreme spin at 4 M.
                    assert!(separation < 4.0, "{share} {a:?} {b:?} {separation}");
                    continue;
                };
                let [x, y, _] = orbit.momenta[0];
                let kepler = share * (1.0 - share) / separation.sqrt();
                let case = format!("{share} {a:?} {b:?} {separation}: {orbit:?}");
                assert!(
                    y > 0.5 * kepler && y < 3.6 * kepler && x <= 0.0 && -x < 0.1 * y,
                    "{case}"
                );
                assert!(orbit.warnings[0].contains("too close"), "{case}");
                assert_eq!(x == 0.0, orbit.warnings.len() == 2, "{case}");
            }
        }
    }
}

#[test]
fn impossible_orbits_are_refused() {
    for separation in [1.9, 0.0, -10.0, f64::NAN, f64::INFINITY] {
        let result = quasi_circular([plain(0.5); 2], separation);
        assert!(
            matches!(result, Err(OrbitError::Separation { .. })),
            "{separation}"
        );
    }
    let result = quasi_circular([charged(0.5, 0.5); 2], 10.0);
    assert!(matches!(
        result,
        Err(OrbitError::Repulsion { limit: 0.25, .. })
    ));
    for (second, text) in [
        (plain(0.0), "hole 2 has mass = 0"),
        (plain(f64::NAN), "hole 2 has mass = NaN"),
        (body(0.5, [0.0, 1.5, 0.0]), "hole 2 has |chi| = 1.5"),
        (charged(0.5, f64::INFINITY), "hole 2 has charge = inf"),
    ] {
        let error = quasi_circular([plain(0.5), second], 10.0).unwrap_err();
        assert!(error.to_string().starts_with(text), "{error}");
    }
}
