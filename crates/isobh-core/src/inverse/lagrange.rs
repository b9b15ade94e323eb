//! The Lagrange–Bürmann inverse: the Taylor series of r(ρ) about a base point.
//!
//! Its coefficients come from d²r/dτ² = (r²h)′/2 with τ = ln ρ. That gives the same series as a
//! reversion of ρ(r), but also holds on a horizon, where ρ(r) has no Taylor series.

use super::newton::{Inverted, Point};
use crate::map::geometry::Geometry;
use crate::spacetime::family::is_lost;
use crate::{Real, Taylor};

/// r, the static lapse and the matter as series in z, with ρ = base (1 + unit·z).
#[derive(Clone, Debug)]
pub(crate) struct Lagrange {
    pub base: Real,
    /// At most 1, and smaller where r changes fast, so that no coefficient overflows.
    pub unit: f64,
    pub series: Inverted<Taylor>,
    pub matter_noise: f64,
}

impl Lagrange {
    /// The series to `order` about `point`, which lies at ρ = `base`.
    pub(crate) fn new(geometry: &Geometry, base: Real, point: Point, order: usize) -> Self {
        // The lapse is a derivative of r, so r is needed one order further.
        let local = geometry.expand(point.place, order + 1);
        let ratio = Taylor::linear(Real::ONE, Real::ONE, order + 1);
        let force = (&ratio * &ratio * &local.h).derivative() * 0.5;
        let unit = 1.0 / point.speed.size().max(force.value().size().sqrt()).max(1.0);
        let powers = Powers::solve(&force, point.speed, unit, order + 1);

        let ratio = powers.compose(&ratio, order + 1);
        let speed =
            ratio.derivative() * Taylor::linear(1.0 / Real::from(unit), Real::ONE, order) / &ratio;
        let lapse = speed * powers.compose(&local.lapse_factor, order);
        let [energy, radial, tangential] = local
            .matter
            .each_ref()
            .map(|part| powers.compose(part, order));
        let r = ratio.truncated(order) * point.place.r;
        Self {
            base,
            unit,
            series: [r, lapse, energy, radial, tangential],
            matter_noise: local.matter_noise,
        }
    }

    /// The length in ρ of one unit of z.
    pub(crate) fn length(&self) -> Real {
        self.base * self.unit
    }

    pub(crate) fn at(&self, rho: Real) -> Inverted<Real> {
        let z = (rho - self.base) / self.length();
        // Side by side, since each step of one sum has to wait for the last.
        let mut sums = [Real::ZERO; 5];
        for k in (0..=self.series[0].order()).rev() {
            for (sum, series) in sums.iter_mut().zip(&self.series) {
                *sum = *sum * z + series.coefficients()[k];
            }
        }
        sums
    }

    /// [`Lagrange::at`], with matter that is lost in its error as zero.
    pub(crate) fn clean_at(&self, rho: Real) -> Inverted<Real> {
        let mut values = self.at(rho);
        if is_lost([values[2], values[3], values[4]], self.matter_noise) {
            values[2..].fill(Real::ZERO);
        }
        values
    }

    /// The series re-expanded to second order in the relative change of `rho`.
    pub(crate) fn about(&self, rho: Real) -> Inverted<Taylor> {
        let (z, unit) = ((rho - self.base) / self.length(), rho / self.length());
        let mut series = self
            .series
            .each_ref()
            .map(|series| series.shifted(z, unit, 2));
        // The matter can vanish at a point, as on a horizon, while its derivatives do not.
        let is_lost = |k| {
            is_lost(
                [2, 3, 4].map(|part| series[part].coefficient(k)),
                self.matter_noise,
            )
        };
        if (0..=2).all(is_lost) {
            series[2..].fill(Taylor::linear(Real::ZERO, Real::ZERO, 2));
        }
        series
    }
}

/// The powers of x(z) = r/r* − 1. Entry [n][k] is the coefficient of zⁿ in xᵏ, for k ≤ n.
struct Powers(Vec<Vec<Real>>);

impl Powers {
    /// Solves d²x/dτ² = `force`(x) with x = 0 and dx/dτ = `speed` at z = 0. With u the unit,
    /// d/dτ = (1/u + z) d/dz, so (n+2)(n+1) xₙ₊₂ = u² (forceₙ − n² xₙ) − u (n+1)(2n+1) xₙ₊₁.
    fn solve(force: &Taylor, speed: Real, unit: f64, order: usize) -> Self {
        let mut x = vec![Real::ZERO, speed * unit];
        let mut powers = Self(vec![vec![Real::ONE]]);
        for n in 0..order {
            let m = n as f64;
            let pull = (powers.coefficient(force, n) - x[n] * (m * m)) * unit
                - x[n + 1] * ((m + 1.0) * (2.0 * m + 1.0));
            x.push(pull * unit / ((m + 2.0) * (m + 1.0)));

            let next = n + 1;
            let power = |k: usize| {
                (1..=next + 1 - k)
                    .map(|j| x[j] * powers.0[next - j][k - 1])
                    .sum()
            };
            let row = [Real::ZERO]
                .into_iter()
                .chain((1..=next).map(power))
                .collect();
            powers.0.push(row);
        }
        powers
    }

    /// The coefficient of zⁿ in `outer`(x(z)).
    fn coefficient(&self, outer: &Taylor, n: usize) -> Real {
        outer.coefficients()[..=outer.degree()]
            .iter()
            .zip(&self.0[n])
            .map(|(&c, &power)| c * power)
            .sum()
    }

    fn compose(&self, outer: &Taylor, order: usize) -> Taylor {
        Taylor::from_fn(order, |n| self.coefficient(outer, n))
    }
}
