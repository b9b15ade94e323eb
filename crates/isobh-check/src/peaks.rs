//! The points at which the metric looks singular.
//!
//! Towards a puncture or Kerr's ring, γxx + γyy + γzz grows steadily over several spacings.
//! Bad values are a jump on a smooth background, and noise has no trend.

use isobh_fields::GridBox;

/// The points of a ray beyond its start.
pub(super) const RAY: usize = 5;
/// The least fall of the trace's logarithm from a ray's first point to its second.
const LEAST_FALL: f64 = 0.02;
/// The most that a fall may be, over the one before it. A smooth maximum has 3/2 or more.
const MOST_STEEPENING: f64 = 1.4;
/// The least that each later fall may be, over the one before it. 1/ρ has 0.2, 0.43 and 0.56.
const LEAST_FLATTENING: [f64; RAY - 2] = [0.1, 0.25, 0.4];
/// From a corner of a level, the last fall of each ray is at most this part of the first, unless
/// the singularity lies several spacings beyond the corner. One on the corner gives under 0.5.
const NEAR_FLATTENING: f64 = 0.8;
/// Along a singular curve, a neighbour of a peak may exceed it by this factor.
const MOST_RISE: f64 = 1.05;
/// Kerr's ring has three steady rays: up, down and outwards. So has the corner of an octant.
const FEWEST_RAYS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Ray {
    /// It falls steadily, and its last fall is this part of its first.
    Steady(f64),
    /// It leaves the level.
    Cut,
    Other,
}

/// Whether `index` is the grid's nearest point to a singular point or curve.
///
/// `trace` holds the values on `region`, which reaches [`RAY`] points beyond `index`.
pub(super) fn is_peak(trace: &[f64], region: GridBox, index: [i64; 3]) -> bool {
    let [columns, rows, _] = region.shape;
    let (at, steps) = (region.position(index), [1, columns, columns * rows]);
    let neighbour = |step: usize| trace[at - step].max(trace[at + step]);
    let is_overtopped = |&step: &usize| neighbour(step) > trace[at];
    if !trace[at].is_normal()
        || steps
            .iter()
            .any(|&step| neighbour(step) > MOST_RISE * trace[at])
        || steps.into_iter().filter(is_overtopped).count() > 1
    {
        return false;
    }
    let axes = steps.map(|step| {
        if is_overtopped(&step) {
            return [Ray::Other; 2];
        }
        [
            ray(std::array::from_fn(|k| trace[at - (k + 1) * step])),
            ray(std::array::from_fn(|k| trace[at + (k + 1) * step])),
        ]
    });
    // The trace falls from the corner that is nearest to a hole, however far off that is.
    let is_corner = axes.iter().all(|both| both.contains(&Ray::Cut));
    let steady = axes.iter().flatten().filter(|ray| match ray {
        Ray::Steady(flattening) => !is_corner || *flattening < NEAR_FLATTENING,
        _ => false,
    });
    steady.count() >= FEWEST_RAYS && axes.iter().any(|both| !both.contains(&Ray::Other))
}

/// The start is not among the values, since codes put anything on the singularity itself.
fn ray(values: [f64; RAY]) -> Ray {
    if values.iter().any(|value| value.is_nan()) {
        return Ray::Cut;
    }
    if !values.is_sorted_by(|near, far| near > far && *far > 0.0) {
        return Ray::Other;
    }
    let falls: [f64; RAY - 1] = std::array::from_fn(|k| (values[k] / values[k + 1]).ln());
    let is_even = (falls.windows(2).zip(LEAST_FLATTENING))
        .all(|(pair, least)| (least..MOST_STEEPENING).contains(&(pair[1] / pair[0])));
    if falls[0] > LEAST_FALL && is_even {
        Ray::Steady(falls[RAY - 2] / falls[0])
    } else {
        Ray::Other
    }
}
