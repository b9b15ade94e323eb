//! The elliptic solver, its fields and its horizons.

mod closed_forms;
mod fields;
mod holes;
mod horizons;
mod properties;
mod reference;
mod refusals;
mod tables;

use isobh_fields::{Field, Source};
use isobh_punctures::{Hole, Options, Solution, solve};

fn solved(holes: &[Hole]) -> Solution {
    solve(holes, &Options::default()).unwrap()
}

fn at<const N: usize>(source: &Solution, fields: [Field; N], [x, y, z]: [f64; 3]) -> [f64; N] {
    let mut values = [0.0; N];
    let mut out: Vec<_> = fields.into_iter().zip(values.chunks_mut(1)).collect();
    source.sample_points(&[x], &[y], &[z], &mut out).unwrap();
    values
}

fn psi(solution: &Solution, point: [f64; 3]) -> f64 {
    at(solution, [Field::ConformalFactor], point)[0]
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt()
}

/// `count` points about each hole in all directions, from 1e-3 to 1e4 of its mass away.
fn around(solution: &Solution, count: u32) -> impl Iterator<Item = [f64; 3]> {
    solution.holes().iter().flat_map(move |hole| {
        (1..=count).map(f64::from).map(move |k| {
            let direction = [2.0, 3.0, 5.0].map(|prime: f64| (k * prime.sqrt()).fract() - 0.5);
            let length = hole.bare_mass * 10_f64.powf(7.0 * k / f64::from(count) - 3.0);
            let factor = length / distance(direction, [0.0; 3]);
            std::array::from_fn(|i| hole.center[i] + factor * direction[i])
        })
    })
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let error = (found / expected - 1.0).abs();
    assert!(
        error <= tolerance,
        "{found} is off {expected} by {error:.1e}"
    );
}
