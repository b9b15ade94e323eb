//! Roots inside a bracket: by Newton's method where there is a slope, and else by bisection.

use crate::Real;

/// A Newton step this small leaves an error of about its square, which is below rounding.
const LAST_STEP: f64 = 1e-22;
/// Enough to bisect any bracket down to rounding twice over.
const MAX_STEPS: usize = 400;

/// The zero of `function`, which returns a value and a slope, between the point `negative`,
/// where it is below zero, and the point `positive`, where it is above.
///
/// A step that would leave the bracket, or that shrinks too slowly, becomes a bisection.
/// Returns `None` if the function is not a number somewhere on the way or the iteration does
/// not converge: never a last iterate.
pub(crate) fn solve(
    function: impl Fn(Real) -> (Real, Real),
    mut negative: Real,
    mut positive: Real,
) -> Option<Real> {
    let mut x = (negative + positive) * 0.5;
    let mut last_step = (positive - negative).size();
    for _ in 0..MAX_STEPS {
        let (value, slope) = function(x);
        if value.to_f64().is_nan() {
            return None;
        } else if value == Real::ZERO {
            return Some(x);
        } else if value < Real::ZERO {
            negative = x;
        } else {
            positive = x;
        }
        let (step, scale) = (value / slope, x.size().max(1.0));
        let next = x - step;
        if step.size() < LAST_STEP * scale {
            return Some(next);
        }
        let inside = (next - negative).to_f64() * (positive - next).to_f64() > 0.0;
        let next = if inside && step.size() < 0.75 * last_step {
            next
        } else {
            (negative + positive) * 0.5
        };
        if (positive - negative).size() < 1e-30 * scale {
            return Some(next);
        }
        last_step = (next - x).size();
        x = next;
    }
    None
}

/// The zero between two points, given in rising order with the function's value at the first.
pub(crate) fn solve_between(
    function: impl Fn(Real) -> (Real, Real),
    (left, value): (Real, f64),
    right: Real,
) -> Option<Real> {
    if value < 0.0 {
        solve(function, left, right)
    } else {
        solve(function, right, left)
    }
}

/// Halves the bracket `[before, past]` around the place where `is_past` turns true, `halvings`
/// times, and returns what is left of it.
///
/// The ends may come in either order, and are taken on trust: if the answer is the same
/// everywhere, one of them comes back unmoved.
///
/// ```
/// use isobh_core::bisect;
///
/// assert_eq!(bisect(|x| x * x > 2.0, [1.0, 2.0], 3), [1.375, 1.5]);
/// assert_eq!(bisect(|x| x * x < 2.0, [2.0, 1.0], 3), [1.5, 1.375]);
/// assert_eq!(bisect(|_| true, [1.0, 2.0], 3), [1.0, 1.125]);
/// ```
pub fn bisect(
    mut is_past: impl FnMut(f64) -> bool,
    [mut before, mut past]: [f64; 2],
    halvings: usize,
) -> [f64; 2] {
    for _ in 0..halvings {
        let middle = 0.5 * (before + past);
        if is_past(middle) {
            past = middle;
        } else {
            before = middle;
        }
    }
    [before, past]
}
