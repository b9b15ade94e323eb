//! Seeded random binaries.

use std::array::from_fn;

use isobh_core::Fluid;
use isobh_fields::Field;
use isobh_punctures::{Body, Hole, Mass, Options, Solution, Spin, solve};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::holes::*;
use crate::{around, assert_close, at, distance, psi};

fn vector(size: f64) -> impl Strategy<Value = [f64; 3]> {
    [-size..size, -size..size, -size..size]
}

/// Mass ratios to 1000 and separations from 0.5 to 1000, with any momenta, spins and charges.
fn binaries() -> impl Strategy<Value = Vec<Hole>> {
    let motion = || {
        (
            vector(0.3),
            vector(0.35),
            -0.5..0.5_f64,
            prop::option::weighted(0.2, 0.02..1.0),
        )
    };
    (0.0..3.0, -0.3..3.0, [motion(), motion()]).prop_map(|(ratio, separation, motions)| {
        let places = [
            (1.0_f64, 0.0),
            (0.1_f64.powf(ratio), 10_f64.powf(separation)),
        ];
        let holes =
            places
                .into_iter()
                .zip(motions)
                .map(|((mass, x), (velocity, chi, charge, w))| {
                    let fluid = w.map(|w: f64| Fluid {
                        w,
                        k: -0.05 * mass.powf(3.0 * w + 1.0),
                    });
                    let given = if fluid.is_some() {
                        Mass::Bare(mass)
                    } else {
                        Mass::Puncture(mass)
                    };
                    Hole {
                        body: kiselev(given, charge * mass, fluid.as_slice()),
                        center: [x, 0.0, 0.0],
                        momentum: velocity.map(|v| v * mass),
                        spin: Spin::Chi(chi),
                    }
                });
        holes.collect()
    })
}

fn solved_to(holes: &[Hole], tolerance: f64) -> Solution {
    let mut options = Options::default();
    options.tolerance = tolerance;
    let solution = solve(holes, &options).unwrap();
    assert!(solution.error_estimate() <= tolerance);
    solution
}

/// `vector` after a reflection in each of the planes with these `normals`. Two make a rotation.
fn turned(normals: [[f64; 3]; 2], vector: [f64; 3]) -> [f64; 3] {
    normals.iter().fold(vector, |v, n| {
        let along: f64 = (0..3).map(|i| v[i] * n[i]).sum();
        from_fn(|i| v[i] - 2.0 * along * n[i] / distance(*n, ZERO).powi(2))
    })
}

fn rescaled(body: &Body, unit: f64) -> Body {
    let Body::Kiselev {
        mass,
        charge,
        fluids,
    } = body
    else {
        unreachable!("the binaries are of the Kiselev family");
    };
    let mass = match *mass {
        Mass::Bare(mass) => Mass::Bare(mass * unit),
        Mass::Puncture(mass) => Mass::Puncture(mass * unit),
    };
    let fluid = |&Fluid { w, k }: &Fluid| Fluid {
        w,
        k: k * unit.powf(3.0 * w + 1.0),
    };
    kiselev(
        mass,
        charge * unit,
        &fluids.iter().map(fluid).collect::<Vec<_>>(),
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 8, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn turning_shifting_rescaling_and_swapping_change_only_the_frame(
        holes in binaries(), normals in [vector(1.0), vector(1.0)], shift in vector(5.0), exponent in -30.0..30.0,
    ) {
        let unit = 10_f64.powf(exponent);
        let direction = |vector| turned(normals, vector).map(|x| x * unit);
        let place = |point: [f64; 3]| direction(from_fn(|i| point[i] + shift[i]));
        let moved = |hole: &Hole| {
            let (Spin::Chi(chi) | Spin::Absolute(chi)) = hole.spin;
            Hole {
                body: rescaled(&hole.body, unit),
                center: place(hole.center),
                momentum: direction(hole.momentum),
                spin: Spin::Chi(turned(normals, chi)),
            }
        };
        let first = solved_to(&holes, 1e-7);
        let second = solved_to(&holes.iter().rev().map(moved).collect::<Vec<_>>(), 1e-7);
        let allowed = first.error_estimate() + second.error_estimate();
        assert_close(second.adm_mass() / unit, first.adm_mass(), allowed);
        for (first, second) in first.holes().iter().zip(second.holes().iter().rev()) {
            assert_close(second.bare_mass / unit, first.bare_mass, allowed);
            assert_close(second.puncture_mass / unit, first.puncture_mass, allowed);
        }
        for point in around(&first, 60) {
            // Moving a point rounds its distance from the nearer puncture.
            let allowed = allowed + 1e-15 * (10.0 + holes[1].center[0]) * psi(&first, point) / first.holes()[1].rho_plus;
            assert_close(psi(&second, place(point)), psi(&first, point), allowed);
            let field = turned(normals, at(&first, Field::ELECTRIC_FIELD, point));
            let image = at(&second, Field::ELECTRIC_FIELD, place(point)).map(|e| e * unit);
            prop_assert!(distance(field, image) <= 8.0 * allowed * distance(field, ZERO));
        }
    }

    #[test]
    fn the_estimate_bounds_the_error(holes in binaries(), exponent in -7.0..-2.5) {
        let (rough, fine) = (solved_to(&holes, 10_f64.powf(exponent)), solved_to(&holes, 1e-9));
        let allowed = rough.error_estimate() + fine.error_estimate();
        assert_close(rough.adm_mass(), fine.adm_mass(), allowed);
        for (rough, fine) in rough.holes().iter().zip(fine.holes()) {
            assert_close(rough.bare_mass, fine.bare_mass, allowed);
            assert_close(rough.puncture_mass, fine.puncture_mass, allowed);
        }
        for point in around(&fine, 200) {
            assert_close(psi(&rough, point), psi(&fine, point), allowed);
        }
    }
}
