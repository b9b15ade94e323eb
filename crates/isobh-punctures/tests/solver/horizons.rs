//! Horizons of holes that spin and move, on the solver's solutions.

use std::f64::consts::PI;

use isobh_punctures::horizon::{Horizon, Horizons};
use isobh_punctures::{Body, Hole, Mass, Options, Solution, Spin, solve};

use crate::holes::formula;
use crate::{assert_close, distance};

fn hole(mass: Mass, charge: f64, center: [f64; 3], momentum: [f64; 3], spin: [f64; 3]) -> Hole {
    let body = Body::Kiselev {
        mass,
        charge,
        fluids: vec![],
    };
    Hole {
        body,
        center,
        momentum,
        spin: Spin::Absolute(spin),
    }
}

/// A hole, and its image under half a turn about z.
fn twins(mass: f64, charge: f64, x: f64, momentum: [f64; 3]) -> [Hole; 2] {
    [1.0, -1.0].map(|sign| {
        hole(
            Mass::Bare(mass),
            charge,
            [sign * x, 0.0, 0.0],
            momentum.map(|p| sign * p),
            [0.0; 3],
        )
    })
}

fn solved(holes: &[Hole]) -> (Solution, Horizons) {
    let mut options = Options::default();
    options.tolerance = 1e-8;
    let solution = solve(holes, &options).unwrap();
    let horizons = solution.horizons().unwrap();
    (solution, horizons)
}

fn own(horizons: &Horizons) -> impl Iterator<Item = &Horizon> {
    horizons.own.iter().map(|horizon| horizon.as_ref().unwrap())
}

#[test]
fn qc0_has_the_horizons_of_ahfinderdirect() {
    // From the toolkit's own TwoPunctures data, on a grid of spacing 0.006.
    let (_, horizons) = solved(&twins(
        0.453,
        0.0,
        1.168_642_873,
        [0.0, 0.333_191_749_8, 0.0],
    ));
    for (horizon, sign) in own(&horizons).zip([1.0, -1.0]) {
        assert_close(horizon.area, 13.425_913_29, 1e-6);
        let puncture = [sign * 1.168_642_873, 0.0, 0.0];
        let outline = horizon.outline(puncture, [0.0, 0.0, 1.0], 90);
        let radii = outline.iter().map(|&point| distance(point, puncture));
        assert_close(radii.clone().fold(1.0, f64::min), 0.187_204, 1e-4);
        assert_close(radii.fold(0.0, f64::max), 0.212_251, 1e-4);
    }
    assert_eq!(horizons.common, None);
}

#[test]
fn the_charged_binary_has_its_published_area() {
    // Ferreira et al., arXiv:2605.20493, found on a grid.
    let momentum = [-0.001_976_393_241_260_52, 0.097_708_896_074_164_4, 0.0];
    let (_, horizons) = solved(&twins(0.5, 0.25, 4.001, momentum));
    for horizon in own(&horizons) {
        assert_close(horizon.area, 11.63653, 1e-5);
        assert_close(horizon.charge, 0.25, 1e-10);
    }
    assert_eq!(horizons.common, None);
}

#[test]
fn a_fast_spin_reaches_the_limit_of_bowen_and_yorks_data() {
    // As the bare mass vanishes, S/M² tends to 0.9282 for the ADM mass and to 0.9837 for the
    // horizon's (Lovelace et al., arXiv:0805.4192).
    let spin = [2.0 / 7.0, -3.0 / 7.0, 6.0 / 7.0];
    let (solution, horizons) = solved(&[hole(
        Mass::Bare(0.002),
        0.0,
        [1.0, 2.0, 3.0],
        [0.0; 3],
        spin,
    )]);
    let horizon = own(&horizons).next().unwrap();
    assert!(distance(horizon.spin, spin) < 1e-10);
    assert_close(horizon.mass.powi(-2), 0.9837, 1e-4);
    assert_close(solution.adm_mass().powi(-2), 0.9282, 1e-4);
    // The data are symmetric under inversion in ρ₊, so that sphere is the horizon.
    assert_close(horizon.least_radius, 0.001, 1e-5);
    assert_close(horizon.greatest_radius, 0.001, 1e-5);
}

#[test]
fn a_moving_hole_leads_its_horizon() {
    // To first order in P, the horizon is ρ = m/2 − (P/16) cos θ.
    let (_, horizons) = solved(&[hole(
        Mass::Bare(1.0),
        0.0,
        [0.0; 3],
        [0.0, 0.01, 0.0],
        [0.0; 3],
    )]);
    assert_close(own(&horizons).next().unwrap().center[1], -0.01 / 16.0, 1e-3);
}

#[test]
fn a_common_horizon_holds_all_the_angular_momentum() {
    let (solution, horizons) = solved(&[
        hole(
            Mass::Bare(0.6),
            0.1,
            [0.2, 0.0, 0.0],
            [0.0, 0.2, 0.05],
            [0.05, 0.02, 0.1],
        ),
        hole(
            Mass::Bare(0.3),
            -0.05,
            [-0.3, 0.0, 0.0],
            [0.0, -0.2, -0.05],
            [0.0, -0.03, 0.0],
        ),
    ]);
    let common = horizons.common.as_ref().unwrap();
    assert!(distance(common.spin, solution.adm_angular_momentum()) < 1e-9);
    assert_close(common.charge, 0.05, 1e-9);
    assert!((0.98..1.0).contains(&(common.mass / solution.adm_mass())));
    assert!(own(&horizons).all(|own| common.contains(own.point([0.0, 0.0, 1.0]))));
}

#[test]
fn a_hole_in_a_halo_has_the_area_of_its_metric() {
    let text = "1 - 2*(1 + 10*r^2/(100 + r)^2 * (1 - 2/r)^2)/r";
    let body = Body::Fixed(formula(text, None, &[]));
    let (_, horizons) = solved(&[Hole {
        body,
        ..hole(Mass::Bare(1.0), 0.0, [0.0; 3], [0.0; 3], [0.0; 3])
    }]);
    assert_close(own(&horizons).next().unwrap().area, 16.0 * PI, 1e-9);
}

#[test]
fn a_hole_without_mass_or_of_negative_mass_has_its_horizon() {
    for (text, radius) in [("1 - 4/r^2", 2.0), ("1 + 2/r - 3/r^2", 1.0)] {
        let (_, horizons) = solved(&[Hole {
            body: Body::Fixed(formula(text, None, &[])),
            ..hole(Mass::Bare(1.0), 0.0, [0.0; 3], [0.0; 3], [0.0; 3])
        }]);
        let area = own(&horizons).next().unwrap().area;
        assert_close(area, 4.0 * PI * radius * radius, 1e-9);
    }
}
