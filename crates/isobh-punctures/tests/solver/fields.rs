//! The fields that a solution gives.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use isobh_fields::{Block, Content, Field, Source, Symmetry};
use isobh_punctures::{
    Body, ConformalData, Hole, Lapse, Mass, Options, Smoothing, Solution, solve,
};

use crate::holes::*;
use crate::{around, assert_close, at, distance, psi, solved};

static DRESSED: LazyLock<Solution> =
    LazyLock::new(|| solved(&kiselev_binary([0.6, 0.4].map(Mass::Bare))));

/// The first and second derivatives of `f` along `axis`, to eighth order.
fn derivatives(f: impl Fn([f64; 3]) -> f64, point: [f64; 3], axis: usize, step: f64) -> [f64; 2] {
    let at = |k: f64| {
        f(from_fn(|i| {
            point[i] + if i == axis { k * step } else { 0.0 }
        }))
    };
    let mut sums = [0.0; 2];
    for (k, weight) in [
        (1.0, 4.0 / 5.0),
        (2.0, -1.0 / 5.0),
        (3.0, 4.0 / 105.0),
        (4.0, -1.0 / 280.0),
    ] {
        sums[0] += weight * (at(k) - at(-k)) / step;
        sums[1] += 2.0 * weight / k * (at(k) - 2.0 * at(0.0) + at(-k)) / (step * step);
    }
    sums
}

fn nearest(solution: &Solution, point: [f64; 3]) -> f64 {
    let distances = solution
        .centers()
        .into_iter()
        .map(|center| distance(point, center));
    distances.fold(f64::MAX, f64::min)
}

fn matrix(solution: &Solution, fields: [Field; 6], point: [f64; 3]) -> [[f64; 3]; 3] {
    let values = at(solution, fields, point);
    [[0, 1, 2], [1, 3, 4], [2, 4, 5]].map(|row| row.map(|index| values[index]))
}

/// The Hamiltonian constraint from differences of the fields, over ψ/ρ².
fn hamiltonian(solution: &Solution, point: [f64; 3]) -> f64 {
    let (rho, factor) = (nearest(solution, point), psi(solution, point));
    let second = |i| derivatives(|p| psi(solution, p), point, i, rho / 40.0)[1];
    let curvature = matrix(solution, Field::CURVATURE, point);
    let square: f64 = curvature.as_flattened().iter().map(|k| k * k).sum();
    let [energy, lapse] = at(solution, [Field::Ttt, Field::Lapse], point);
    let sources =
        square / (8.0 * factor.powi(3)) + 2.0 * PI * factor.powi(5) * energy / (lapse * lapse);
    ((0..3).map(second).sum::<f64>() + sources) * rho * rho / factor
}

#[test]
fn a_binary_in_a_halo_with_edges_obeys_the_constraint_and_has_its_masses() {
    let solution = solved(&halo_binary(spike()));
    // Within and between the edges, which are near ρ = 1.8 and 450, and mirrored at 0.05 and 2e-4.
    for rho in [1.5e-4, 3e-4, 0.03, 0.5, 1.2, 3.0, 30.0, 350.0, 600.0] {
        let point = [-1.0 - 0.6 * rho, 0.48 * rho, 0.64 * rho];
        let residual = hamiltonian(&solution, point);
        assert!(residual.abs() < 1e-7, "{residual} at {rho}");
        let slope = derivatives(|p| psi(&solution, p), point, 1, rho / 40.0)[0];
        assert_close(solution.local(point).gradient[1], slope, 1e-7);
    }
    // Beyond the matter at either end, opposite points cancel the dipole.
    let mean =
        |rho: f64| 0.5 * (psi(&solution, [-1.0, rho, 0.0]) + psi(&solution, [-1.0, -rho, 0.0]));
    let hole = solution.holes()[0];
    assert_close(2e7 * (mean(1e7) - 1.0), solution.adm_mass(), 1e-8);
    assert_close(
        2.0 * hole.rho_plus * (mean(1e-5) - hole.rho_plus / 1e-5),
        hole.puncture_mass,
        1e-9,
    );
}

#[test]
fn the_written_fields_obey_the_constraints_and_gauss() {
    let solution = &*DRESSED;
    for point in around(solution, 60) {
        let rho = nearest(solution, point);
        let step = rho / 40.0;
        let divergence = |f: &dyn Fn([f64; 3], usize) -> f64| -> f64 {
            (0..3)
                .map(|i| derivatives(|p| f(p, i), point, i, step)[0])
                .sum()
        };
        assert!(hamiltonian(solution, point).abs() < 1e-7, "at {point:?}");
        for j in 0..3 {
            let momentum = divergence(&|p, i| {
                psi(solution, p).powi(2) * matrix(solution, Field::CURVATURE, p)[i][j]
            });
            assert!(momentum.abs() < 1e-7 * (1.0 + 1.0 / rho) / rho.powi(3));
        }
        let charge = divergence(&|p, i| {
            psi(solution, p).powi(6) * at(solution, Field::ELECTRIC_FIELD, p)[i]
        });
        assert!(charge.abs() < 1e-8 / rho.powi(3));
    }
}

#[test]
fn the_stress_is_that_of_the_field_and_the_fluid() {
    // What is not Maxwell's is the first hole's fluid, with p_r = −ε and p_⊥ = (3w + 1) ε/2.
    let (solution, point) = (&*DRESSED, [1.0, 2.0, -1.0]);
    let [metric, energy] = at(solution, [Field::Gxx, Field::EnergyDensity], point);
    let field = at(solution, Field::ELECTRIC_FIELD, point);
    let maxwell = metric * distance(field, ZERO).powi(2) / (8.0 * PI);
    let (fluid, n) = (energy - maxwell, [-2.0 / 3.0, 2.0 / 3.0, -1.0 / 3.0]);
    for (i, row) in matrix(solution, Field::STRESS_TENSOR, point)
        .into_iter()
        .enumerate()
    {
        for (j, stress) in row.into_iter().enumerate() {
            let expected = f64::from(i == j) * (maxwell + 0.65 * fluid)
                - metric * field[i] * field[j] / (4.0 * PI)
                - 1.65 * fluid * n[i] * n[j];
            assert_close(stress, metric * expected, 1e-11);
        }
    }
}

#[test]
fn local_data_agree_with_the_fields_on_and_off_the_axis() {
    let single = solved(&[hole(bare(1.0), ZERO, [0.0, 0.3, 0.0], [0.5, 0.0, 0.0])]);
    for solution in [&*DRESSED, &single] {
        let on_axis = [-40.0, -4.3, -3.7, -0.5, 2.8, 3.2, 1e4]
            .map(|x| [[x, 0.0, 0.0], [x, 1e-11, 0.0], [x, 0.0, -1e-6]]);
        for point in around(solution, 40).chain(on_axis.into_iter().flatten()) {
            let (local, rho) = (solution.local(point), nearest(solution, point));
            assert_close(local.psi, psi(solution, point), 1e-14);
            let (curvature, field) = (
                matrix(solution, Field::CURVATURE, point),
                at(solution, Field::ELECTRIC_FIELD, point),
            );
            for i in 0..3 {
                let slope = derivatives(|p| psi(solution, p), point, i, rho / 40.0)[0];
                assert!(
                    (local.gradient[i] - slope).abs() < 2e-8 * local.psi / rho,
                    "at {point:?}"
                );
                assert!(
                    (local.electric[i] - local.psi.powi(6) * field[i]).abs() < 1e-13 / (rho * rho)
                );
                assert!(
                    distance(
                        local.curvature[i],
                        curvature[i].map(|k| k * local.psi.powi(2))
                    ) < 1e-13 * (1.0 + rho) / rho.powi(3)
                );
            }
        }
    }
}

#[test]
fn u_is_continuous_on_the_punctures_and_on_their_axis_whichever_way_it_points() {
    // The smoothing keeps ψ finite, so that a fault of u shows on a puncture too.
    let mut options = Options::default();
    (options.tolerance, options.smoothing.epsilon) = (1e-6, 0.5);
    let tilted = [2.0 / 7.0, 3.0 / 7.0, -6.0 / 7.0];
    for axis in [[1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0], tilted] {
        let along = |height: f64| axis.map(|part| height * part);
        let holes = [
            hole(bare(0.6), along(2.0), [0.05, 0.2, 0.1], along(0.1)),
            hole(bare(0.4), along(-2.0), [-0.1, 0.0, 0.1], [0.02, 0.0, 0.05]),
        ];
        for holes in [&holes[..], &holes[..1]] {
            let solution = solve(holes, &options).unwrap();
            for point in [2.0, -2.0, 0.0, 1.0, -1.999, 2.5, -30.0].map(along) {
                let beside = |step: f64| psi(&solution, point.map(|x| x + step));
                assert_close(beside(0.0), beside(1e-4).midpoint(beside(-1e-4)), 1e-6);
            }
        }
    }
}

#[test]
fn a_value_depends_on_its_point_alone_and_keeps_its_content() {
    let x: Vec<f64> = (0..97).map(|i| 0.125 * f64::from(i) - 6.0).collect();
    let block = Block {
        x: &x,
        y: &x[40..52],
        z: &x[47..50],
    };
    for solution in [
        &*DRESSED,
        &solved(&binary([1.0, 2.0].map(bare), [3.0, -4.0], ZERO, [ZERO; 2])),
    ] {
        let mut values = vec![vec![f64::NAN; block.points()]; Field::ALL.len()];
        let mut out: Vec<_> = (Field::ALL.iter().copied())
            .zip(values.iter_mut().map(Vec::as_mut_slice))
            .collect();
        assert_eq!(solution.sample(block, &mut out).unwrap().floored, 2);
        for (&field, all) in Field::ALL.iter().zip(&values) {
            match solution.content(field) {
                Content::Zero => assert!(all.iter().all(|&value| value == 0.0)),
                Content::SameAs(other) => assert_eq!(all, &values[other.code() as usize]),
                Content::Varies => assert!(all.iter().any(|&value| value != 0.0)),
            }
            for index in (0..block.points()).step_by(61) {
                let point = [
                    x[index % 97],
                    block.y[index / 97 % 12],
                    block.z[index / 97 / 12],
                ];
                assert_eq!(
                    at(solution, [field], point)[0].to_bits(),
                    all[index].to_bits()
                );
            }
        }
    }
}

#[test]
fn the_fields_are_finite_from_the_punctures_to_any_distance() {
    let solution = &*DRESSED;
    let all: [Field; 32] = Field::ALL.try_into().unwrap();
    for offset in [0.0, 1e-300, 1e-9, 1e15, 1e100, 1e200, 1e308] {
        assert!(
            at(solution, all, [3.0, offset, -offset])
                .iter()
                .all(|value| value.is_finite())
        );
    }
    // u is continuous there. The fluid makes 2ρ(ψ − 1) approach the mass only as ρ^−0.3.
    let floor = solution.puncture_floor();
    assert_close(
        psi(solution, [3.0, 0.0, 0.0]),
        psi(solution, [3.0, floor, 0.0]),
        1e-10,
    );
    assert_close(
        2e8 * (psi(solution, [0.0, 1e8, 0.0]) - 1.0),
        solution.adm_mass(),
        1e-3,
    );
    assert_close(psi(solution, [1e30, 0.0, 0.0]), 1.0, 1e-15);
    assert!(
        solution
            .sample_points(&[f64::NAN], &[0.0], &[0.0], &mut [(Field::Gxx, &mut [0.0])])
            .is_err()
    );
}

#[test]
fn lapses_and_smoothing_are_those_of_twopunctures() {
    let holes = binary(
        [0.6, 0.4].map(bare),
        [2.0, -2.0],
        [0.0, 0.1, 0.0],
        [ZERO; 2],
    );
    let smoothing = Smoothing {
        epsilon: 0.05,
        tiny: 0.06,
        extend_radius: 0.1,
    };
    let soft = |rho: f64| (rho.powi(4) + 0.05_f64.powi(4)).powf(0.25).max(0.06);
    let inverse = |r: f64| {
        if r < 0.1 {
            0.375e5 * r.powi(4) - 1.25e3 * r * r + 18.75
        } else {
            1.0 / r
        }
    };
    let plain = solved(&holes);
    type Formula = fn(f64) -> f64;
    let lapses: [(Lapse, Formula); 6] = [
        (Lapse::One, |_| 1.0),
        (Lapse::Power(-2.0), |p| p.powi(-2)),
        (Lapse::Power(-2.5), |p| p.powf(-2.5)),
        (Lapse::Antisymmetric, |p| (1.0 - (p - 1.0)) / p),
        (Lapse::Averaged, |p| 0.5 * (1.0 + (2.0 - p) / p)),
        (Lapse::Brownsville(4.0), |p| 2.0 / (1.0 + p.powi(4))),
    ];
    for (lapse, expected) in lapses {
        let mut options = Options::default();
        (options.lapse, options.smoothing) = (lapse, smoothing);
        let solution = solve(&holes, &options).unwrap();
        // The smoothed ψ is finite on a puncture, so any fault of u there shows.
        assert_close(
            psi(&solution, [-2.0, 0.0, 0.0]),
            psi(&solution, [-2.0, 1e-9, 0.0]),
            1e-10,
        );
        for x in [2.01, 1.93, 2.3, -2.08, -9.0] {
            let (a, b) = (x - 2.0_f64, x + 2.0_f64);
            let u = psi(&plain, [x, 0.0, 0.0]) - 1.0 - 0.3 / a.abs() - 0.2 / b.abs();
            let singular = 1.0 + 0.3 * inverse(soft(a)) + 0.2 * inverse(soft(b));
            let [metric, kxy, lapse] = at(
                &solution,
                [Field::Gxx, Field::Kxy, Field::Lapse],
                [x, 0.0, 0.0],
            );
            assert_close(metric, (singular + u).powi(4), 1e-13);
            assert_close(
                kxy * metric.sqrt(),
                0.15 * (a / soft(a).powi(3) - b / soft(b).powi(3)),
                1e-13,
            );
            assert_close(lapse, expected(singular), 1e-13);
        }
    }
}

#[test]
fn symmetries_follow_the_holes_with_spin_as_a_pseudovector() {
    let symmetries = [
        Symmetry::mirror(2, 0.0),
        Symmetry::mirror(0, 0.0),
        Symmetry::half_turn([0.0; 2]),
        Symmetry::quarter_turn([0.0; 2]),
        Symmetry::inversion(ZERO),
    ];
    let has = |holes: &[Hole]| {
        let mut options = Options::default();
        options.tolerance = 1e-4;
        let solution = solve(holes, &options).unwrap();
        symmetries.map(|symmetry| u8::from(solution.has_symmetry(symmetry, 1e-9)))
    };
    let (up, orbit, tilt) = ([0.0, 0.0, 0.1], [0.0, 0.1, 0.0], [1e-7, 0.0, 0.1]);
    let pair = |bodies, momentum, spins| has(&binary(bodies, [3.0, -3.0], momentum, spins));
    let twins = || [0.5; 2].map(|mass| kiselev(Mass::Puncture(mass), 0.0, &[]));
    assert_eq!(has(&[hole(bare(1.0), ZERO, ZERO, up)]), [1, 0, 1, 1, 1]);
    assert_eq!(has(&[hole(bare(1.0), ZERO, up, ZERO)]), [0, 1, 1, 1, 0]);
    assert_eq!(pair(twins(), orbit, [up; 2]), [1, 0, 1, 0, 1]);
    assert_eq!(pair(twins(), orbit, [tilt; 2]), [0, 0, 0, 0, 1]);
    assert_eq!(
        pair(twins(), [-0.1, 0.0, 0.0], [up, up.map(|s| -s)]),
        [1, 1, 0, 0, 0]
    );
    assert_eq!(
        pair([0.5, 0.5000001].map(bare), orbit, [up; 2]),
        [1, 0, 0, 0, 0]
    );
    let opposite = [0.1, -0.1].map(|charge| kiselev(Mass::Bare(0.5), charge, &[]));
    assert_eq!(pair(opposite, orbit, [ZERO; 2]), [1, 0, 0, 0, 0]);
    assert_eq!(
        pair([hayward(), hayward()].map(Body::Fixed), orbit, [ZERO; 2]),
        [1, 0, 1, 0, 1]
    );
    assert_eq!(
        pair([Body::Fixed(hayward()), bare(1.0)], orbit, [ZERO; 2]),
        [1, 0, 0, 0, 0]
    );
}
