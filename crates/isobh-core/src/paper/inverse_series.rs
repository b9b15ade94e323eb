//! The local inverse r(ρ) to high order, with an estimate of its rounding error.

use super::base_point::locate;
use super::{Convergence, MethodError, cauchy_bound, reversion};
use crate::error::require_order;
use crate::inverse::lagrange::Lagrange;
use crate::inverse::newton::Point;
use crate::{ArealRadius, Error, IsotropicRadius, Real, Slice, Taylor};

/// The highest order of an [`InverseSeries`].
pub const MAX_SERIES_ORDER: usize = 200;

/// Moving r* by this much, relatively, changes how every later step rounds.
const NUDGE: f64 = 1e-29;
/// Coefficients count for the diagnostics while they have this relative accuracy.
const DIAGNOSTIC_ACCURACY: f64 = 1e-8;

/// The Lagrange–Bürmann inverse r(ρ) = Σ c_n (ρ − ρ*)ⁿ, with c₀ = r*.
///
/// Both ways to it work with 32 digits, and run seven times with different rounding to tell how many are left.
///
/// ```
/// use isobh_core::{paper::*, *};
///
/// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.0, 0.0, &[])?, None)?;
/// let slice = Slice::new(hole, &SliceOptions::default())?;
/// // r = ρ + 1 + 1/4ρ
/// let series = InverseSeries::by_reversion(&slice, IsotropicRadius(1.0), 100)?;
/// assert_eq!(series.coefficient(5), Some(-0.25));
/// assert!(series.reliable_order(1e-15) < 100);
/// # Ok::<(), MethodError>(())
/// ```
#[derive(Clone, Debug)]
pub struct InverseSeries {
    base: f64,
    /// The series is in z, with ρ = ρ*(1 + unit·z).
    pub(super) unit: f64,
    pub(super) series: Taylor,
    rounding: Vec<f64>,
}

impl InverseSeries {
    /// Algorithm 2 as the paper gives it, on any sheet.
    ///
    /// It passes through ρ(r), which has a branch point on the horizon, and loses digits at every order:
    /// see [`InverseSeries::reliable_order`]. The series stops short of `order` if that error overflows.
    ///
    /// Fails on a horizon, if the slice does not reach `base`, and on an order above [`MAX_SERIES_ORDER`].
    pub fn by_reversion(
        slice: &Slice,
        base: IsotropicRadius,
        order: usize,
    ) -> Result<Self, MethodError> {
        Self::new(slice, base, order, |point, unit| {
            reversion::inverse_series(slice, point, unit, order)
        })
    }

    /// The same series from d²r/dτ² = r f + r² f′/2 with τ = ln ρ. It keeps far more digits, and holds on a horizon.
    ///
    /// Fails if the slice does not reach `base`, and on an order above [`MAX_SERIES_ORDER`].
    pub fn by_equation(
        slice: &Slice,
        base: IsotropicRadius,
        order: usize,
    ) -> Result<Self, MethodError> {
        Self::new(slice, base, order, |point, unit| {
            let inverse = Lagrange::new(&slice.map.geometry, base.0.into(), point, order);
            Ok(inverse.series[0].shifted(Real::ZERO, Real::from(unit) / inverse.unit, order))
        })
    }

    fn new(
        slice: &Slice,
        base: IsotropicRadius,
        order: usize,
        expand: impl Fn(Point, f64) -> Result<Taylor, MethodError>,
    ) -> Result<Self, MethodError> {
        require_order(order, 1, MAX_SERIES_ORDER)?;
        let point = locate(slice, base)?;
        let unit = Lagrange::new(&slice.map.geometry, base.0.into(), point, 0)
            .unit
            .log2()
            .round()
            .exp2();
        let nudged = |by: f64| {
            let mut point = point;
            point.place.r += point.place.r * by;
            expand(point, unit)
        };
        let series = nudged(0.0)?;
        let others = [-1.0, -0.7, -0.4, 0.3, 0.6, 0.9].map(|share| nudged(share * NUDGE));
        let others = others.into_iter().collect::<Result<Vec<_>, _>>()?;
        let error = |n: usize| {
            let shift = |other: &Taylor| (other.coefficient(n) - series.coefficient(n)).size();
            // The last part stands for the rounding of the metric's own constants, which no run changes.
            2.0 * others.iter().map(shift).sum::<f64>()
                + NUDGE * point.place.r.size() * unit.powi(n as i32)
        };
        let rounding: Vec<f64> = (0..=order)
            .map(error)
            .take_while(|error| error.is_finite())
            .collect();
        if rounding.len() < 2 {
            return Err(Error::beyond_doubles(base.0).into());
        }
        Ok(Self {
            base: base.0,
            unit,
            series: series.truncated(rounding.len() - 1),
            rounding,
        })
    }

    /// ρ*.
    pub fn base(&self) -> IsotropicRadius {
        IsotropicRadius(self.base)
    }

    /// r*.
    pub fn base_r(&self) -> ArealRadius {
        ArealRadius(self.series.value().to_f64())
    }

    /// The highest order that is known.
    pub fn order(&self) -> usize {
        self.series.order()
    }

    /// The length L of the scaled coefficients: ρ*, or less where r changes fast.
    pub fn length(&self) -> f64 {
        self.base * self.unit
    }

    /// c_n Lⁿ for n = 0, 1, …. Unlike c_n, these fit a double whatever the unit of length.
    pub fn scaled_coefficients(&self) -> Vec<f64> {
        self.series
            .coefficients()
            .iter()
            .map(|c| c.to_f64() + 0.0)
            .collect()
    }

    /// An estimate, on the high side, of the rounding error in each scaled coefficient before it becomes a double.
    pub fn rounding(&self) -> &[f64] {
        &self.rounding
    }

    /// c_n, or `None` if it is beyond the order or the range of a double.
    pub fn coefficient(&self, n: usize) -> Option<f64> {
        let scaled = *self.series.coefficients().get(n)?;
        let value = (0..n).fold(scaled, |c, _| c / self.length()).to_f64();
        (value.is_normal() || scaled == Real::ZERO).then_some(value + 0.0)
    }

    /// The last order up to which the rounding error stays below `accuracy` times the coefficients.
    ///
    /// A coefficient that happens to vanish is judged by its two neighbours.
    pub fn reliable_order(&self, accuracy: f64) -> usize {
        let size = |n: usize| self.series.coefficient(n).size();
        let is_accurate = |n: usize| {
            self.rounding
                .get(n)
                .is_some_and(|&error| error <= accuracy * size(n))
        };
        let is_gap = |n: usize| is_accurate(n + 1) && self.rounding[n] <= accuracy * size(n + 1);
        (1..=self.order())
            .take_while(|&n| is_accurate(n) || is_gap(n))
            .count()
    }

    /// The sum of the series up to `order`, or as far as it is known.
    pub fn at(&self, rho: IsotropicRadius, order: usize) -> ArealRadius {
        let z = (Real::from(rho.0) - self.base) / self.length();
        ArealRadius(
            self.series
                .truncated(order.min(self.order()))
                .at(z)
                .to_f64(),
        )
    }

    /// The radius of convergence, from the coefficients that rounding has left eight digits.
    ///
    /// `None` if there are too few, as for an extremal Reissner–Nordström hole, whose series ends.
    pub fn convergence(&self) -> Option<Convergence> {
        let order = self.reliable_order(DIAGNOSTIC_ACCURACY);
        Convergence::new(&self.scaled_coefficients()[..=order], self.length())
    }

    /// The [`cauchy_bound`] on the remainder at `rho` after `order`, on the circle that makes it least.
    ///
    /// The largest |r| on a circle of radius R̃ is taken as Σ |c_n| R̃ⁿ, continued geometrically beyond the reliable
    /// orders. So the bound is as good as the estimate of the radius of convergence; build the series to a high order.
    /// `None` if `rho` lies beyond 0.9 of that radius.
    pub fn remainder_bound(&self, rho: IsotropicRadius, order: usize) -> Option<f64> {
        let known = self.reliable_order(DIAGNOSTIC_ACCURACY);
        let radius = self.radius() / self.length();
        let distance = (rho.0 - self.base).abs() / self.length();
        let size = |n: usize| self.series.coefficient(n).size() + self.rounding[n];
        let on_circle = |step: u32| {
            let share = 0.9 * f64::from(step) / 64.0;
            let term = |n: usize| (size(n).ln() + n as f64 * (share * radius).ln()).exp();
            let last = term(known).max(term(known.saturating_sub(1)));
            let maximum = (0..=known).map(term).sum::<f64>() + last * share / (1.0 - share);
            cauchy_bound(maximum, distance / (share * radius), order)
        };
        (1..=64).filter_map(on_circle).reduce(f64::min)
    }

    /// The estimated radius of convergence. Without an estimate it is L, since the puncture ends nearly every disc.
    pub(super) fn radius(&self) -> f64 {
        self.convergence().map_or(self.length(), |convergence| {
            convergence.radius().min(self.base)
        })
    }
}
