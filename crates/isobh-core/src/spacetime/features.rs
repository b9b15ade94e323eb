//! Features of a general metric that are too narrow for any sampling to meet by chance.
//!
//! A near pole announces itself in the Taylor series far away, but a narrow exp or tanh does
//! not. Its argument is a gentle function, though, and the feature lies where that is small.

use super::family::Feature;
use crate::numerics::solve::solve_between;
use crate::{Real, Taylor};

/// A feature wider than this in ln r is seen by the usual samples.
const NARROW: f64 = 0.1;
/// The most zeros and extrema to follow up. An argument that oscillates has no end of them.
const MAX_CANDIDATES: usize = 256;

/// The narrow features among `radii` of a metric with these `exponents` about a radius.
pub(super) fn narrow_features(
    exponents: &dyn Fn(Real, usize) -> Vec<Taylor>,
    radii: &[f64],
) -> Vec<Feature> {
    if exponents(radii[0].into(), 0).is_empty() {
        return Vec::new();
    }
    let samples: Vec<Vec<Taylor>> = radii.iter().map(|&r| exponents(r.into(), 1)).collect();
    // Where the n-th derivative of an exponent changes sign: (interval, exponent, n, first value).
    let mut candidates = Vec::new();
    for (interval, pair) in samples.windows(2).enumerate() {
        for (index, (left, right)) in pair[0].iter().zip(&pair[1]).enumerate() {
            let ends = |n: usize| {
                (
                    n,
                    left.coefficient(n).to_f64(),
                    right.coefficient(n).to_f64(),
                )
            };
            let changes = [0, 1]
                .map(ends)
                .into_iter()
                .filter(|(_, first, last)| first * last < 0.0);
            candidates.extend(changes.map(|(n, first, _)| (interval, index, n, first)));
        }
    }

    let mut features = Vec::new();
    for (interval, index, n, first) in candidates.into_iter().take(MAX_CANDIDATES) {
        let exponent = |x: Real, order: usize| exponents(x.exp(), order).into_iter().nth(index);
        let derivative = |x: Real| {
            let series = exponent(x, n + 1)
                .map(|series| (0..n).fold(series, |series, _| series.log_derivative()));
            series.map_or((f64::NAN.into(), Real::ZERO), |series| {
                (series.value(), series.coefficient(1))
            })
        };
        let [left, right] = [interval, interval + 1].map(|k| Real::from(radii[k]).ln());
        let Some(x) = solve_between(derivative, (left, first), right) else {
            continue;
        };
        let Some(series) = exponent(x, 16).filter(Taylor::is_finite) else {
            continue;
        };
        // The distance over which the exponent changes by about 1.
        let widths = (1..=16).map(|k| series.coefficient(k).size().powf(-1.0 / k as f64));
        let width = widths.fold(f64::INFINITY, f64::min);
        if width < NARROW && series.value().size() < 200.0 {
            features.push(Feature {
                r: x.exp().to_f64(),
                width,
            });
        }
    }
    features
}
