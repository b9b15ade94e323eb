//! Horizons of data in closed form.

use std::f64::consts::PI;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Horizons, find};
use crate::vector::{difference, norm};
use crate::{ConformalData, Local, SolvedHole};

/// Holes at rest with one ratio q of charge to mass: ψ² = (1 + (1 + q) U)(1 + (1 − q) U), where
/// U = Σ m/2ρ. Without charge they are Brill and Lindquist's.
struct AtRest {
    holes: Vec<(f64, [f64; 3])>,
    ratio: f64,
}

impl ConformalData for AtRest {
    fn local(&self, point: [f64; 3]) -> Local {
        let (mut potential, mut field) = (0.0, [0.0; 3]);
        for &(mass, center) in &self.holes {
            let rho = distance(point, center);
            potential += mass / (2.0 * rho);
            field = [0, 1, 2].map(|i| field[i] + mass * (point[i] - center[i]) / rho.powi(3));
        }
        let square = 1.0 - self.ratio * self.ratio;
        let psi = (1.0 + potential * (2.0 + square * potential)).sqrt();
        Local {
            psi,
            gradient: field.map(|f| -f * (1.0 + square * potential) / (2.0 * psi)),
            electric: field.map(|f| self.ratio * f),
            ..Local::default()
        }
    }
}

impl AtRest {
    /// The second hole lies along (2, 3, 6)/7 from the first.
    fn pair(masses: [f64; 2], separation: f64, ratio: f64) -> Self {
        let second = [2.0, 3.0, 6.0].map(|x| x / 7.0 * separation);
        Self {
            holes: vec![(masses[0], [0.0; 3]), (masses[1], second)],
            ratio,
        }
    }

    fn punctures(&self) -> Vec<SolvedHole> {
        let rho_plus = (1.0 - self.ratio * self.ratio).sqrt() / 2.0;
        self.holes
            .iter()
            .map(|&(mass, center)| SolvedHole {
                bare_mass: mass,
                puncture_mass: mass,
                center,
                momentum: [0.0; 3],
                spin: [0.0; 3],
                charge: mass * self.ratio,
                rho_plus: mass * rho_plus,
            })
            .collect()
    }

    fn horizons(&self) -> Horizons {
        find(self, &self.punctures())
            .unwrap_or_else(|error| panic!("{:?} {}: {error}", self.holes, self.ratio))
    }
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    norm(difference(a, b))
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found / expected - 1.0).abs() < tolerance,
        "{found} is not {expected}"
    );
}

#[test]
fn one_hole_at_rest_has_reissner_and_nordstroms_horizon() {
    for (mass, ratio) in [(1.0, 0.0), (1e-20, 0.6), (3e20, -0.99), (1.0, 0.9999)] {
        let center = [mass, -2.0 * mass, 0.5 * mass];
        let horizons = AtRest {
            holes: vec![(mass, center)],
            ratio,
        }
        .horizons();
        let (horizon, root) = (
            horizons.own[0].as_ref().unwrap(),
            (1.0 - ratio * ratio).sqrt(),
        );
        assert_close(
            horizon.area,
            4.0 * PI * (mass * (1.0 + root)).powi(2),
            1e-12,
        );
        assert_close(horizon.mass, mass, 1e-12);
        assert!((horizon.charge / mass - ratio).abs() < 1e-12);
        assert!(distance(horizon.center, center) < 1e-9 * mass);
        assert_close(horizon.least_radius, mass * root / 2.0, 1e-9);
        assert_close(horizon.greatest_radius, mass * root / 2.0, 1e-9);
        assert_eq!((horizons.own.len(), horizons.common), (1, None));
    }
}

#[test]
fn equal_holes_share_a_horizon_up_to_the_known_separation() {
    // Brill and Lindquist's holes merge at 1.5323949 m, with an area of 196.40795 m².
    for separation in [0.1, 1.52, 1.532_394, 1.532_396, 1.54, 2e3] {
        let horizons = AtRest::pair([1.0; 2], separation, 0.0).horizons();
        assert_eq!(
            horizons.common.is_some(),
            separation < 1.532_395,
            "{separation}"
        );
        assert!(horizons.own.iter().all(Option::is_some), "{separation}");
    }
    let critical = AtRest::pair([1.0; 2], 1.532_394, 0.0).horizons();
    assert_close(critical.common.unwrap().area, 196.407_95, 2e-7);
}

#[test]
fn distant_holes_at_rest_have_the_mass_of_their_other_end() {
    // Tides change the area at the sixth power of the separation.
    for (masses, separation) in [([1.0, 1.0], 100.0), ([1.0, 1e-3], 30.0), ([1e-3, 1.0], 1e3)] {
        let horizons = AtRest::pair(masses, separation, 0.0).horizons();
        for (horizon, mass) in horizons.own.iter().zip(masses) {
            let mass = mass + masses[0] * masses[1] / (2.0 * separation);
            assert_close(
                horizon.as_ref().unwrap().area,
                16.0 * PI * mass * mass,
                1e-9,
            );
        }
        assert_eq!(horizons.common, None);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 10, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// Inversion in ρ = m/2 about one of Brill and Lindquist's holes gives another such pair.
    #[test]
    fn a_common_horizon_is_an_own_horizon_of_the_inverted_pair(decades in 0.0..3.0_f64, gap in -1.0..4.0_f64) {
        let small = 10.0_f64.powf(-decades);
        let separation = 0.5 + small * gap.max(-0.4);
        let common = AtRest::pair([1.0, small], separation, 0.0).horizons().common;
        let inverted = AtRest::pair([1.0, small / (2.0 * separation)], 0.25 / separation, 0.0);
        let own = inverted.horizons().own.swap_remove(0);
        prop_assert_eq!(common.is_some(), own.is_some());
        if let (Some(common), Some(own)) = (common, own) {
            assert_close(common.area, own.area, 1e-10);
            // Penrose's inequality, and the larger hole's area.
            prop_assert!((1.0..1.0 + small).contains(&common.irreducible_mass));
        }
    }
}

#[test]
fn a_common_horizon_holds_both_charges_and_both_own_horizons() {
    let horizons = AtRest::pair([1.0, 0.5], 0.4, 0.8).horizons();
    let common = horizons.common.unwrap();
    assert_close(common.charge, 1.2, 1e-10);
    for (own, charge) in horizons.own.iter().zip([0.8, 0.4]) {
        let own = own.as_ref().unwrap();
        assert_close(own.charge, charge, 1e-10);
        let outline = own.outline([0.0; 3], [3.0, -2.0, 0.0], 12);
        assert!(outline.len() == 12 && outline.iter().all(|&point| common.contains(point)));
    }
}

#[test]
fn majumdar_and_papapetrous_holes_have_no_horizon_in_the_slice() {
    for separation in [0.1, 10.0] {
        let horizons = AtRest::pair([1.0, 0.5], separation, 1.0).horizons();
        assert_eq!((horizons.own, horizons.common), (vec![None, None], None));
    }
}

/// Two holes in a shell of matter of this mass, at about ρ = 20.
struct InShell(AtRest, f64);

impl ConformalData for InShell {
    fn local(&self, point: [f64; 3]) -> Local {
        let (holes, rho) = (self.0.local(point), distance(point, [0.0; 3]));
        let sum = rho.powi(16) + 20.0_f64.powi(16);
        let shell = self.1 / (2.0 * sum.powf(1.0 / 16.0));
        Local {
            psi: holes.psi + shell,
            gradient: [0, 1, 2].map(|i| holes.gradient[i] - shell * rho.powi(14) * point[i] / sum),
            ..holes
        }
    }
}

#[test]
fn a_dense_shell_does_not_hide_the_horizon_inside_it() {
    // Inside, ψ is greater by a constant, which divides the masses and scales the areas.
    let (shell, constant) = (30.0, 1.75_f64);
    for separation in [0.8, 0.9] {
        let holes = AtRest::pair([1.0; 2], separation, 0.0);
        let punctures = holes.punctures();
        let found = find(&InShell(holes, shell), &punctures).unwrap().common;
        let bare = AtRest::pair([1.0 / constant; 2], separation, 0.0)
            .horizons()
            .common;
        assert_eq!(found.is_some(), separation * constant < 1.5324);
        if let Some(found) = found {
            assert_close(found.area, constant.powi(4) * bare.unwrap().area, 1e-10);
        }
    }
}

#[test]
fn points_and_outlines_lie_on_the_horizon() {
    let center = [1.0, 2.0, 3.0];
    let mut horizons = AtRest {
        holes: vec![(2.0, center)],
        ratio: 0.0,
    }
    .horizons();
    let horizon = horizons.own.remove(0).unwrap();
    assert!(distance(horizon.point([0.0, -3.0, 4.0]), [1.0, 1.4, 3.8]) < 1e-9);
    assert!(horizon.contains(center) && !horizon.contains([0.0; 3]));
    let outline = horizon.outline([9.0, 9.0, 3.6], [0.0, 0.0, 2.0], 4);
    for (index, &point) in outline.iter().enumerate() {
        assert_close(point[2], 3.6, 1e-12);
        assert_close(distance(point, center), 1.0, 1e-9);
        assert_close(
            distance(point, outline[(index + 1) % 4]),
            0.8 * 2.0_f64.sqrt(),
            1e-9,
        );
    }
    assert_eq!(outline.len(), 4);
    assert!(
        horizon
            .outline([0.0, 0.0, 4.1], [0.0, 0.0, 1.0], 4)
            .is_empty()
    );
}

/// Data that are not numbers beyond this distance of the origin.
struct Spoiled(AtRest, f64);

impl ConformalData for Spoiled {
    fn local(&self, point: [f64; 3]) -> Local {
        let local = self.0.local(point);
        let is_spoiled = distance(point, [0.0; 3]) > self.1;
        Local {
            psi: if is_spoiled { f64::NAN } else { local.psi },
            ..local
        }
    }
}

#[test]
fn a_search_that_cannot_finish_is_an_error() {
    for (radius, expected) in [(0.0, Some(0)), (0.3, Some(0)), (5.0, None)] {
        let holes = AtRest::pair([1.0; 2], 3.0, 0.0);
        let punctures = holes.punctures();
        let result = find(&Spoiled(holes, radius), &punctures);
        assert_eq!(result.unwrap_err().hole, expected);
    }
}
