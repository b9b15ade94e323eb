//! The elliptic solver and its fields.

mod holes;
mod reference;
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

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let error = (found / expected - 1.0).abs();
    assert!(
        error <= tolerance,
        "{found} is off {expected} by {error:.1e}"
    );
}
