//! The roots of a function that is known only by its Taylor series at any point.

use super::region::Region;
use crate::numerics::power_sum::Zero;
use crate::numerics::solve::solve_between;
use crate::{Real, Taylor};

/// The search starts this many decades below its scale.
pub(super) const DECADES_BELOW: i32 = 10;
/// It ends this many above, if the function can be evaluated so far.
pub(super) const DECADES_ABOVE: i32 = 150;
/// Keeps samples off round numbers, where poles and roots like to be.
pub(super) const OFFSET: f64 = 1.013_711;
/// Samples lie this near to either side of a radius at which a function may jump.
pub(super) const BESIDE: f64 = 1e-13;
/// An extremum this small beside its neighbours is a double root. Parameters that are doubles and
/// miss one miss it by far more.
const DOUBLE_ROOT: f64 = 1e-22;
/// A change of sign at which the function is no smaller than this beside its neighbours is a pole.
const POLE: f64 = 1e-12;

/// A function about r, to some order, as a series in x with r(1 + x) as the radius. Its value is
/// zero where rounding hides its sign.
pub(super) type Function<'a> = &'a dyn Fn(Real, usize) -> Taylor;

/// The radii at which to sample up to `decades` above `scale`. They thin out where only the
/// widest halos and cosmological terms lie, and crowd around a scale that `is_hint`.
pub(super) fn radii(scale: f64, decades: i32, is_hint: bool) -> Vec<f64> {
    let at = |decade: f64| scale * OFFSET * 10_f64.powf(decade);
    let decade = |decade: i32| {
        let count = match decade {
            -1 | 0 if is_hint => 1024,
            ..12 => 32,
            12..24 => 8,
            _ => 2,
        };
        (0..count).map(move |k| at(f64::from(decade) + f64::from(k) / f64::from(count)))
    };
    (-DECADES_BELOW..decades)
        .flat_map(decade)
        .chain([at(decades.into())])
        .collect()
}

/// Those of `radii` in `region`, and more that close in on its ends.
pub(super) fn within(radii: &[f64], region: Region) -> Vec<f64> {
    let lower = region.lower.r.to_f64();
    let upper = region.upper.map_or(f64::INFINITY, |zero| zero.r.to_f64());
    let (width, last) = (lower.min(upper - lower), radii[radii.len() - 1]);
    let steps = (1..=24).map(|k| 0.55_f64.powi(k));
    let ends = steps.flat_map(|step| [lower + width * step, upper - (upper - lower) * step]);
    let mut radii: Vec<f64> = radii.iter().copied().chain(ends).collect();
    radii.retain(|&r| lower < r && r < upper && r <= last);
    radii.sort_by(f64::total_cmp);
    radii
}

/// A function at one radius.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub r: f64,
    pub value: f64,
    rise: f64,
}

impl Sample {
    /// The sample of a function with this `series` about `r`, unless rounding hides its sign.
    pub(super) fn new(r: f64, series: &Taylor) -> Option<Self> {
        let [value, rise] = [0, 1].map(|k| series.coefficient(k).to_f64());
        (value != 0.0).then_some(Self { r, value, rise })
    }
}

fn opposite(a: f64, b: f64) -> bool {
    (a < 0.0 && b > 0.0) || (a > 0.0 && b < 0.0)
}

/// The roots of `function` among `radii`, in rising order.
pub(super) fn zeros(function: Function, radii: &[f64]) -> Vec<Zero> {
    let sample = |r: f64| Sample::new(r, &function(r.into(), 1));
    let mut samples: Vec<Sample> = Vec::new();
    for next in radii.iter().copied().filter_map(sample) {
        let hidden = samples
            .last()
            .and_then(|&last| other_sign(sample, last, next));
        samples.extend(hidden.into_iter().chain([next]));
    }
    zeros_among(function, &samples)
}

/// A sample between `first` and `last` with a sign that neither has. It shows a root that lies
/// beside a pole, or beside the radius at which the function stops being real.
fn other_sign(
    sample: impl Fn(f64) -> Option<Sample>,
    mut first: Sample,
    mut last: Sample,
) -> Option<Sample> {
    /// These bring two samples within about 1e-12 of each other.
    const HALVINGS: usize = 40;
    let is_broken = |a: Sample, b: Sample| {
        let change = b.value - a.value;
        let leaps = opposite(a.rise, change) && opposite(b.rise, change);
        a.value.is_nan() != b.value.is_nan() || (leaps && !opposite(a.value, b.value))
    };
    for _ in 0..HALVINGS {
        if !is_broken(first, last) {
            break;
        }
        let middle = sample(first.r.sqrt() * last.r.sqrt())?;
        if opposite(middle.value, first.value) || opposite(middle.value, last.value) {
            return Some(middle);
        } else if is_broken(first, middle) {
            last = middle;
        } else {
            first = middle;
        }
    }
    None
}

/// The roots between `samples`, and the jumps across zero.
///
/// Extrema between samples are located first. That finds double roots, and pairs of roots that
/// lie closer than the samples.
pub(super) fn zeros_among(function: Function, samples: &[Sample]) -> Vec<Zero> {
    // The n-th derivative in ln r, and its slope.
    let derivative = |n: usize| {
        move |x: Real| {
            let series = (0..n).fold(function(x.exp(), n + 1), |s, _| s.log_derivative());
            (series.value(), series.coefficient(1))
        }
    };
    let zero = |x: Real, multiplicity| Zero {
        r: x.exp().snapped(),
        multiplicity,
    };

    let mut zeros = Vec::new();
    for pair in samples.windows(2) {
        let [first, last] = [pair[0], pair[1]];
        let crosses = opposite(first.value, last.value);
        let dips =
            opposite(first.rise, last.rise) && (crosses || opposite(first.value, first.rise));
        if !crosses && !dips {
            continue;
        } else if last.r < first.r * (1.0 + 3.0 * BESIDE) {
            let r = (0.5 * (first.r + last.r)).into();
            zeros.extend(crosses.then_some(Zero { r, multiplicity: 1 }));
            continue;
        }
        let [left, right] = [first, last].map(|sample| Real::from(sample.r).ln());
        let size = first.value.abs().max(last.value.abs());
        let mut stops = vec![(left, first.value), (right, last.value)];
        if dips && let Some(x) = solve_between(derivative(1), (left, first.rise), right) {
            let value = derivative(0)(x).0.to_f64();
            if value.abs() < DOUBLE_ROOT * size && !crosses {
                zeros.push(zero(x, 2));
                continue;
            }
            stops.insert(1, (x, value));
        }
        for ends in stops
            .windows(2)
            .filter(|ends| opposite(ends[0].1, ends[1].1))
        {
            let root = solve_between(derivative(0), ends[0], ends[1].0);
            let root = root.filter(|&x| derivative(0)(x).0.size() < POLE * size);
            zeros.extend(root.map(|x| zero(x, 1)));
        }
    }
    zeros
}

/// `radii` in stretches that share their ends, for a search that stops at the first find.
pub(super) fn stretches(radii: &[f64]) -> impl DoubleEndedIterator<Item = &[f64]> {
    const LENGTH: usize = 32;
    (0..radii.len())
        .step_by(LENGTH)
        .map(|k| &radii[k..radii.len().min(k + LENGTH + 1)])
}
