//! The closed forms, at masses from 1e-6 to 1e9.

use isobh_core::exact::Solution;
use isobh_core::*;

use crate::support::*;

const MASSES: [f64; 5] = [1e-6, 0.3, 1.0, 47.0, 1e9];
/// Three units in the last place.
const TOLERANCE: f64 = 3.0 * f64::EPSILON;

fn matches(exact: Option<Solution>, spacetime: Result<Spacetime, Error>, kind: SliceKind) {
    let (exact, profile) = (exact.unwrap(), patched(slice(spacetime.unwrap(), kind)));
    let slice = profile.slice();
    assert_eq!(
        (slice.spacetime().r_plus(), slice.spacetime().r_up()),
        (exact.r_plus(), exact.r_up())
    );
    assert_eq!(
        (slice.rho_plus(), slice.rho_up()),
        (exact.rho_plus(), exact.rho_up())
    );

    let spread = (-60..=60).map(|k| exact.r_plus().0 * 10_f64.powf(f64::from(k) / 9.0));
    let horizons = [Some(exact.rho_plus()), exact.rho_up()]
        .into_iter()
        .flatten()
        .filter(|rho| rho.0 > 0.0);
    let beside = horizons
        .flat_map(|rho| [-1e-3, -1e-9, 0.0, 1e-13, 2e-4].map(|offset| rho.0 * (1.0 + offset)));
    for rho in spread.chain(beside) {
        let expected = exact.at(IsotropicRadius(rho));
        for sample in both_ways(&profile, rho) {
            let close = |field: &str, actual: f64, expected: f64| {
                assert_relative(
                    &format!("{field} at ρ = {rho:e}"),
                    actual,
                    expected,
                    TOLERANCE,
                );
            };
            close("r", sample.r.0, expected.r.0);
            close("Φ", sample.conformal_factor, expected.conformal_factor);
            close("β", sample.shift, expected.shift);
            close(
                "K",
                sample.tangential_curvature,
                expected.tangential_curvature,
            );
            close("ε", sample.energy_density, expected.energy_density);
            close("p_r", sample.radial_pressure, expected.radial_pressure);
            close(
                "p_⊥",
                sample.tangential_pressure,
                expected.tangential_pressure,
            );
            assert_close(
                "α",
                sample.lapse,
                expected.lapse,
                TOLERANCE * expected.lapse.abs().max(1e-11),
            );
        }
        if let Some(back) = exact
            .isotropic_radius(expected.r)
            .filter(|_| expected.lapse.abs() > 1e-6)
        {
            assert_relative(
                "ρ",
                slice.isotropic_radius(expected.r).unwrap().0,
                back.0,
                TOLERANCE,
            );
        }
    }
}

#[test]
fn schwarzschild() {
    for mass in MASSES {
        matches(
            Solution::schwarzschild(mass),
            kiselev(mass, 0.0, 0.0, &[]),
            SliceKind::Wormhole,
        );
    }
}

#[test]
fn reissner_nordstrom_up_to_the_extremal_hole() {
    for mass in MASSES {
        for charge in [-0.6 * mass, 0.9999 * mass, mass] {
            matches(
                Solution::reissner_nordstrom(mass, charge),
                kiselev(mass, charge, 0.0, &[]),
                SliceKind::Wormhole,
            );
        }
    }
}

#[test]
fn kottler_from_a_distant_horizon_to_nearly_nariai() {
    for mass in MASSES {
        for lambda in [3e-22, 1e-8, 0.01, 0.111].map(|lambda| lambda / (mass * mass)) {
            matches(
                Solution::kottler(mass, lambda),
                kiselev(mass, 0.0, lambda, &[]),
                SliceKind::Wormhole,
            );
        }
    }
}

#[test]
fn the_trumpet_of_baumgarte_and_naculich() {
    for mass in MASSES {
        matches(
            Solution::trumpet(mass),
            kiselev(mass, 0.0, 0.0, &[]),
            SliceKind::Trumpet,
        );
    }
}

#[test]
fn horizon_quantities_of_a_charged_hole() {
    // r± = 9 and 1.
    let hole = kiselev(5.0, 3.0, 0.0, &[]).unwrap();
    assert_relative("κ", hole.surface_gravity(), 4.0 / 81.0, TOLERANCE);
    assert_relative(
        "area",
        hole.horizon_area(),
        324.0 * std::f64::consts::PI,
        TOLERANCE,
    );
    assert_relative(
        "photon sphere",
        hole.photon_spheres()[0].0,
        (15.0 + 153_f64.sqrt()) / 2.0,
        TOLERANCE,
    );
    assert_eq!(kiselev(5.0, 5.0, 0.0, &[]).unwrap().surface_gravity(), 0.0);
}
