//! The roots of a function that is known only by its Taylor series at any point.

use crate::numerics::power_sum::Zero;
use crate::numerics::solve::solve_between;
use crate::{Real, Taylor};

/// The search starts this many decades below the hint.
const DECADES_BELOW: i32 = 10;
/// It is fine up to this many decades above the hint, and coarse beyond.
const FINE_DECADES_ABOVE: i32 = 12;
/// It ends here, if the function can be evaluated so far.
const LARGEST_DECADE: i32 = 150;
/// Keeps samples off round numbers, where poles and roots like to be.
const OFFSET: f64 = 1.013_711;

/// A function of r, applied to a series.
pub(super) type Function<'a> = &'a dyn Fn(&Taylor) -> Taylor;

/// The function about `r`, as a series in x, with r(1 + x) as the radius.
pub(super) fn series(function: Function, r: Real, order: usize) -> Taylor {
    function(&Taylor::linear(r, r, order))
}

/// The radii at which to sample: 32 to a decade, and 1024 within a factor 10 of a given hint.
/// They end where `function` overflows or rounding swamps it.
pub(super) fn radii(function: Function, hint: Option<f64>) -> Vec<f64> {
    let scale = hint.unwrap_or(1.0) * OFFSET;
    let (mut last_good, mut good) = (None, 0);
    for decade in -DECADES_BELOW..=LARGEST_DECADE {
        if is_accurate(function, scale * 10_f64.powi(decade)) {
            (last_good, good) = (Some(decade), good + 1);
        } else if good > 3 && last_good.is_some_and(|last| decade > last + 2) {
            break;
        }
    }
    let last = last_good.unwrap_or(FINE_DECADES_ABOVE);
    let mut radii = Vec::new();
    for decade in -DECADES_BELOW..last {
        let count = match decade {
            -1 | 0 if hint.is_some() => 1024,
            ..FINE_DECADES_ABOVE => 32,
            _ => 2,
        };
        radii.extend(
            (0..count)
                .map(|k| scale * 10_f64.powf(f64::from(decade) + f64::from(k) / f64::from(count))),
        );
    }
    radii.push(scale * 10_f64.powi(last));
    radii
}

/// The rounding error of `function` at `r`, where its series is `here`, of order 2 or more.
///
/// A formula can cancel in ways that nothing but a trial reveals: this is how far its values a
/// tiny step away are from what the series predicts.
pub(super) fn rounding_error(function: Function, r: Real, here: &Taylor) -> f64 {
    let near = here.truncated(2);
    let miss =
        |step: f64| (series(function, r + r * step, 0).value() - near.at(step.into())).size();
    [1.1e-12, -0.7e-12, 0.3e-12].into_iter().map(miss).sum()
}

/// Whether `function` is finite at `r`, with more digits than a double.
fn is_accurate(function: Function, r: f64) -> bool {
    let here = series(function, r.into(), 2);
    let size: f64 = here.coefficients().iter().map(|c| c.size()).sum();
    size.is_finite() && rounding_error(function, r.into(), &here) < 1e-17 * (1.0 + size)
}

/// The roots of `function` among `radii`, in rising order.
///
/// Extrema between samples are located first. That finds double roots, and pairs of roots that
/// lie closer than the samples.
pub(super) fn zeros(function: Function, radii: &[f64]) -> Vec<Zero> {
    // The n-th derivative in ln r, and its slope.
    let derivative = |n: usize| {
        move |x: Real| {
            let series = (0..n).fold(series(function, x.exp(), n + 1), |s, _| s.log_derivative());
            (series.value(), series.coefficient(1))
        }
    };
    let sample = |r: &f64| {
        let series = series(function, (*r).into(), 1);
        (
            Real::from(*r).ln(),
            series.value().to_f64(),
            series.coefficient(1).to_f64(),
        )
    };
    let samples: Vec<_> = radii.iter().map(sample).collect();
    let opposite = |a: f64, b: f64| (a < 0.0 && b > 0.0) || (a > 0.0 && b < 0.0);

    let mut zeros = Vec::new();
    for pair in samples.windows(2) {
        let [(left, first, rise), (right, last, fall)] = [pair[0], pair[1]];
        let size = first.abs().max(last.abs());
        let mut stops = vec![(left, first), (right, last)];
        if opposite(rise, fall)
            && let Some(x) = solve_between(derivative(1), (left, rise), right)
        {
            let value = derivative(0)(x).0.to_f64();
            if value.abs() < 1e-22 * size {
                zeros.push(Zero {
                    r: x.exp().snapped(),
                    multiplicity: 2,
                });
                continue;
            }
            stops.insert(1, (x, value));
        }
        for ends in stops
            .windows(2)
            .filter(|ends| opposite(ends[0].1, ends[1].1))
        {
            let root = solve_between(derivative(0), ends[0], ends[1].0);
            // The sign changes at a pole too.
            let root = root.filter(|&x| derivative(0)(x).0.size() < 1e-12 * size);
            zeros.extend(root.map(|x| Zero {
                r: x.exp().snapped(),
                multiplicity: 1,
            }));
        }
    }
    zeros
}
