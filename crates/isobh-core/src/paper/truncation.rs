//! The error of r(ρ) when both the forward series and the inverse series are cut off.

use super::base_point::locate;
use super::{Anchor, InverseSeries, MAX_SERIES_ORDER, MethodError, SeriesMap, reversion};
use crate::error::require_order;
use crate::{ArealRadius, IsotropicRadius, Real, Slice};

/// The true series is built at least to this order, to find its radius of convergence.
const REFERENCE_ORDER: usize = 60;

/// Where the two series are cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Truncation {
    /// The highest power of ξ in the forward series.
    pub k_max: usize,
    /// The order N of the inverse series.
    pub order: usize,
}

/// The doubly truncated r(ρ), and the three parts that bound its error. All three are lengths.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ErrorBudget {
    /// The value from the truncated series.
    pub r: ArealRadius,
    /// ε_I: how far r moves when ln ρ* is off by the tail bound of the forward series, and by its last digit.
    pub forward: f64,
    /// ε_L: the Cauchy bound on the remainder of the inverse series.
    pub inverse: f64,
    /// ε_coupling: Σ |δc_n| |ρ − ρ*|ⁿ, where δc_n is what the truncation of g does to c_n.
    pub coupling: f64,
    /// The largest |ξ| between the anchor and the base point; `None` if ρ* fell back to quadrature.
    pub xi_max: Option<f64>,
    /// |ρ − ρ*| over the radius of convergence.
    pub q: f64,
}

impl ErrorBudget {
    /// The bound on |r − r(ρ)|.
    pub fn total(&self) -> f64 {
        self.forward + self.inverse + self.coupling
    }
}

impl Truncation {
    /// Runs the paper's whole recipe: ρ* and g at `base` from the multi-index series, Algorithm 2 on that g, and the
    /// sum at `rho`. Where |ξ| reaches 1, quadrature and the exact g stand in.
    ///
    /// Fails for a formula, on a horizon, and if `rho` is too far from the base point.
    ///
    /// ```
    /// use isobh_core::{paper::*, *};
    ///
    /// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.0, 0.0, &[])?, None)?;
    /// let slice = Slice::new(hole, &SliceOptions::default())?;
    /// let truncation = Truncation { k_max: 20, order: 32 };
    /// let budget = truncation.evaluate(&slice, Anchor::Accurate, ArealRadius(6.0), IsotropicRadius(4.0))?;
    /// assert!((budget.r.0 - 5.0625).abs() <= budget.total() && budget.total() < 1e-9);
    /// # Ok::<(), MethodError>(())
    /// ```
    pub fn evaluate(
        &self,
        slice: &Slice,
        anchor: Anchor,
        base: ArealRadius,
        rho: IsotropicRadius,
    ) -> Result<ErrorBudget, MethodError> {
        let Self { k_max, order } = *self;
        require_order(order, 1, MAX_SERIES_ORDER)?;
        let map = SeriesMap::new(slice, k_max, anchor)?;
        let (found, true_base) = (map.isotropic_radius(base)?, slice.isotropic_radius(base)?);
        let reference = InverseSeries::by_equation(slice, true_base, order.max(REFERENCE_ORDER))?;
        let truncated = match map.series().scaled_g(base.0.into(), order) {
            Some(g) => (reversion::invert(&g, reference.unit) + 1.0) * base.0,
            None => InverseSeries::by_reversion(slice, true_base, order)?.series,
        };

        // The truncated map puts `rho` where the true one has `shifted`.
        let stretch = Real::from(rho.0) / found.rho.0;
        let shifted = IsotropicRadius((stretch * true_base.0).to_f64());
        let z = (stretch - 1.0) / reference.unit;
        let coupling = (&truncated - &reference.series)
            .coefficients()
            .iter()
            .rev()
            .fold(0.0, |sum, change| sum * z.size() + change.size());
        let r = truncated.at(z).to_f64();
        let inverse = reference
            .remainder_bound(shifted, order)
            .filter(|_| (r + coupling).is_finite());
        let inverse = inverse.ok_or(MethodError::OutsideDisc {
            base: found.rho.0,
            rho: rho.0,
        })?;

        let tail = found.series.map_or(0.0, |sum| sum.tail_bound) + 2.0 * f64::EPSILON;
        Ok(ErrorBudget {
            r: ArealRadius(r),
            forward: spread(slice, rho, tail)? + 2.0 * f64::EPSILON * r.abs(),
            inverse,
            coupling,
            xi_max: found.series.map(|sum| sum.xi_max),
            q: (shifted.0 - true_base.0).abs() / reference.radius(),
        })
    }
}

/// The most that r changes when ln ρ moves by `shift` either way.
fn spread(slice: &Slice, rho: IsotropicRadius, shift: f64) -> Result<f64, MethodError> {
    let (start, end) = slice.extent;
    let r = |steps: f64| -> Result<f64, MethodError> {
        let rho = IsotropicRadius(rho.0 * (steps * shift).exp());
        if steps != 0.0 && !(start < rho.0 && rho.0 < end) {
            return Ok(f64::INFINITY);
        }
        Ok(locate(slice, rho)?.place.r.to_f64())
    };
    let middle = r(0.0)?;
    // The inner points catch a turning point of r on the way.
    [-1.0, -0.5, 0.5, 1.0]
        .into_iter()
        .try_fold(0.0, |most: f64, steps| {
            Ok(most.max((r(steps)? - middle).abs()))
        })
}

/// The order N at which the two truncation errors match: ξ_max^k_max = q^N. `None` unless 0 < ξ_max, q < 1.
pub fn balanced_order(k_max: usize, xi_max: f64, q: f64) -> Option<f64> {
    [xi_max, q]
        .iter()
        .all(|&x| 0.0 < x && x < 1.0)
        .then(|| k_max as f64 * xi_max.ln() / q.ln())
}

/// r(ρ) at three truncations, each finer than the last by the same step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Richardson {
    /// The truncations and their values.
    pub values: [(Truncation, ArealRadius); 3],
    /// The second difference over the first. It is small if the error falls geometrically, and 0 if only rounding is left.
    pub ratio: f64,
    /// The limit of a geometric sequence through the three values, if they converge.
    pub extrapolated: Option<ArealRadius>,
}

/// The paper's check of convergence, at (k_max, N) = (10, 15), (20, 30) and (30, 45).
///
/// Fails as [`Truncation::evaluate`] does.
pub fn richardson(
    slice: &Slice,
    anchor: Anchor,
    base: ArealRadius,
    rho: IsotropicRadius,
) -> Result<Richardson, MethodError> {
    let level = |step: usize| -> Result<_, MethodError> {
        let truncation = Truncation {
            k_max: 10 * step,
            order: 15 * step,
        };
        Ok((truncation, truncation.evaluate(slice, anchor, base, rho)?.r))
    };
    // The finest comes first, since it is the one that may have too many terms.
    let (fine, middle, coarse) = (level(3)?, level(2)?, level(1)?);
    let (first, second) = (middle.1.0 - coarse.1.0, fine.1.0 - middle.1.0);
    let settled = second.abs() <= 4.0 * f64::EPSILON * fine.1.0.abs();
    let ratio = if settled { 0.0 } else { second / first };
    Ok(Richardson {
        values: [coarse, middle, fine],
        ratio,
        extrapolated: (ratio.abs() < 1.0)
            .then(|| ArealRadius(fine.1.0 + second * ratio / (1.0 - ratio))),
    })
}
