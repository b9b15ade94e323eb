//! One patch: a Lagrange inverse, cut to the width and order that meet the tolerance.

use crate::inverse::lagrange::Lagrange;
use crate::inverse::newton::Point;
use crate::map::geometry::Geometry;
use crate::{InversionOptions, Real, Taylor};

/// A patch is truncated this far below the tolerance, so that rounding alone limits the result,
/// and so that neighbours which differ by the tolerance show a real fault.
const MARGIN: f64 = 0.01;
/// The half-width over the radius of convergence, at the default order.
const USUAL_RATIO: f64 = 0.25;
/// The same at most, at any order.
const MAX_RATIO: f64 = 0.5;
/// The coefficients beyond the order from which the error is estimated. It takes several, since
/// complex singularities make single ones vanish.
const PROBES: usize = 4;
/// The rounding error of the lapse, where it is small because r hardly changes.
const LAPSE_NOISE: f64 = 1e-31;

/// The order that the options ask for, or that their tolerance needs.
pub(super) fn order(options: &InversionOptions) -> usize {
    options
        .order
        .unwrap_or_else(|| (MARGIN * options.tolerance).log(USUAL_RATIO).ceil() as usize)
}

#[derive(Clone, Debug)]
pub(super) struct Patch {
    pub inverse: Lagrange,
    /// The estimated radius of convergence, as a length in ρ.
    pub radius: f64,
    /// The series meet the tolerance within this length of the base.
    pub half_width: f64,
    /// Whether the base point's ρ came from the forward series.
    pub from_series: bool,
}

impl Patch {
    /// The patch about `point` at ρ = `base`, or `None` if its series are not finite.
    pub(super) fn new(
        geometry: &Geometry,
        base: Real,
        point: Point,
        options: &InversionOptions,
    ) -> Option<Self> {
        let (most, target) = (order(options), MARGIN * options.tolerance);
        let depth = (most + PROBES).max(12);
        let mut inverse = Lagrange::new(geometry, base, point, depth);
        if !inverse.series.iter().all(Taylor::is_finite) {
            return None;
        }
        let noise = noise(&inverse);
        let channels: [Channel; 5] = std::array::from_fn(|k| Channel {
            coefficients: inverse.series[k]
                .coefficients()
                .iter()
                .map(|c| c.to_f64())
                .collect(),
            floor: noise[k] / target,
            signed: k > 0,
        });
        // ρ = 0 is always singular.
        let radius = channels
            .iter()
            .map(Channel::radius)
            .fold(1.0 / inverse.unit, f64::min);
        let meets = |order: usize, width: f64| {
            channels
                .iter()
                .all(|channel| channel.error(order, width) <= target)
        };

        let widest = radius * target.powf(1.0 / (most + 1) as f64).min(MAX_RATIO);
        let widths = std::iter::successors(Some(widest), |width| Some(width * 0.9));
        let width = widths.take(400).find(|&width| meets(most, width))?;
        let order = options
            .order
            .or_else(|| (2..most).find(|&order| meets(order, width)))
            .unwrap_or(most);
        inverse.series = inverse.series.map(|series| series.truncated(order));
        let length = inverse.length().to_f64();
        Some(Self {
            inverse,
            radius: radius * length,
            half_width: width * length,
            from_series: false,
        })
    }

    pub(super) fn base(&self) -> f64 {
        self.inverse.base.to_f64()
    }

    /// The largest relative difference from `other` in any function, at the ends and the middle
    /// of the interval from `from` to `to`. Differences within rounding error do not count.
    pub(super) fn mismatch(&self, other: &Self, from: f64, to: f64) -> f64 {
        let values =
            |patch: &Self| [from, 0.5 * (from + to), to].map(|rho| patch.inverse.at(rho.into()));
        let (own, others) = (values(self), values(other));
        let ends = [self.ends(), other.ends()].concat();
        let difference = |k: usize| {
            // The matter and the lapse can pass through zero, so the whole patches set the scale.
            let scale = if k == 0 {
                own[1][0].size()
            } else {
                ends.iter().map(|end| end[k].size()).fold(0.0, f64::max)
            };
            let noise = 1e4 * (noise(&self.inverse)[k] + noise(&other.inverse)[k]);
            let largest = own
                .iter()
                .zip(&others)
                .map(|(a, b)| (a[k] - b[k]).size())
                .fold(0.0, f64::max);
            if largest <= noise {
                0.0
            } else {
                largest / scale
            }
        };
        (0..5).map(difference).fold(0.0, f64::max)
    }

    fn ends(&self) -> [[Real; 5]; 2] {
        [-self.half_width, self.half_width]
            .map(|offset| self.inverse.at(self.inverse.base + offset))
    }
}

/// The rounding error of each function. Near underflow a double-double has no more digits than that.
fn noise(inverse: &Lagrange) -> [f64; 5] {
    let matter = inverse.matter_noise.max(1e-290);
    [0.0, LAPSE_NOISE, matter, matter, matter]
}

/// One function's coefficients, for estimates.
struct Channel {
    coefficients: Vec<f64>,
    /// Errors count relative to this where the function is smaller.
    floor: f64,
    /// Whether the function can pass through zero.
    signed: bool,
}

impl Channel {
    /// The root test on the last coefficients.
    fn radius(&self) -> f64 {
        let scale = self.coefficients[..3]
            .iter()
            .fold(self.floor, |scale, c| scale.max(c.abs()));
        let last = self.coefficients.iter().enumerate().rev().take(PROBES);
        last.map(|(k, c)| (scale / c.abs()).powf(1.0 / k as f64))
            .fold(f64::INFINITY, f64::min)
    }

    /// The relative error of stopping at `order`, at the distance `width`.
    fn error(&self, order: usize, width: f64) -> f64 {
        let sum = |terms: &[f64], z: f64| terms.iter().rev().fold(0.0, |sum, c| sum * z + c);
        let (left, right) = (
            sum(&self.coefficients, -width).abs(),
            sum(&self.coefficients, width).abs(),
        );
        let least = left.min(right).max(if self.signed {
            1e-3 * left.max(right)
        } else {
            0.0
        });
        let tail = self.coefficients[order + 1..]
            .iter()
            .rev()
            .fold(0.0, |sum, c| sum * width + c.abs());
        tail * width.powi(order as i32 + 1) / least.max(self.floor)
    }
}
