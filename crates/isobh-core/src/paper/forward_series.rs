//! The multi-index expansion of f^(−1/2), and its integral.

use super::tail::Deviation;
use crate::error::require;
use crate::{ArealRadius, Error, Kiselev, PowerSum, Real, Taylor};

/// The largest `k_max`.
pub const MAX_K_MAX: usize = 1000;
/// The most multi-indices in a series. Six terms at `k_max` = 30 are just within it.
pub const MAX_SERIES_TERMS: usize = 2_000_000;

/// A bound on the relative rounding error that one factor brings into a term.
const ROUNDING: f64 = 1e-29;

/// The truncated integral of (f^(−1/2) − 1) dx/x between two radii.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SeriesSum {
    /// The sum over |m| ≤ `k_max`.
    pub value: Real,
    /// A bound on its distance from the integral: the tail, and the rounding of terms that cancel.
    pub tail_bound: f64,
    /// The largest |1 − f| between the two radii.
    pub xi_max: f64,
}

/// With ξ = 1 − f = Σ Kᵢ r^−sᵢ, the series f^(−1/2) = Σ C(m) Π Kᵢ^mᵢ r^−α(m) over |m| ≤ `k_max`.
///
/// Here α(m) = Σ mᵢsᵢ, and C(m) is the coefficient of ξ^|m| in (1 − ξ)^(−1/2) times the multinomial
/// one. It converges where |ξ| < 1. Terms are formed as they are summed and take no memory.
///
/// ```
/// use isobh_core::{ArealRadius, Kiselev, paper::ForwardSeries};
///
/// let series = ForwardSeries::new(&Kiselev::new(1.0, 0.0, 0.0, &[])?, 20)?;
/// let sum = series.integral(ArealRadius(6.0), ArealRadius(f64::INFINITY)).unwrap();
/// let exact = -2.0 * (0.5 + 0.5 * (2.0_f64 / 3.0).sqrt()).ln();
/// assert!((sum.value.to_f64() - exact).abs() <= sum.tail_bound && sum.tail_bound < 1e-12);
/// # Ok::<(), isobh_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ForwardSeries {
    /// (K, s), in rising order of s.
    terms: Vec<(Real, Real)>,
    k_max: usize,
    /// The radii at which ξ turns.
    turns: Vec<Real>,
}

/// The number of multi-indices with 1 ≤ |m| ≤ `k_max`, which is binom(k_max + terms, terms) − 1.
fn term_count(terms: usize, k_max: usize) -> f64 {
    (1..=terms).fold(1.0, |count, index| {
        count * (k_max + index) as f64 / index as f64
    }) - 1.0
}

impl ForwardSeries {
    /// Fails if `k_max` is 0 or above [`MAX_K_MAX`], or gives more than [`MAX_SERIES_TERMS`] terms.
    pub fn new(metric: &Kiselev, k_max: usize) -> Result<Self, Error> {
        let terms = metric.terms.clone();
        let fits = |k_max: &usize| term_count(terms.len(), *k_max) <= MAX_SERIES_TERMS as f64;
        let largest = (1..=MAX_K_MAX).take_while(fits).count();
        let mut expected = format!("between 1 and {largest}");
        if largest < MAX_K_MAX {
            expected += &format!(
                ", since beyond that the {} powers in f give more than {MAX_SERIES_TERMS} multi-indices",
                terms.len()
            );
        }
        require(
            (1..=largest).contains(&k_max),
            "k_max",
            k_max as f64,
            expected,
        )?;
        let slope = PowerSum::new(terms.iter().map(|&(k, s)| (k * s, -s)));
        let turns = slope.zeros().into_iter().map(|zero| zero.r).collect();
        Ok(Self {
            terms,
            k_max,
            turns,
        })
    }

    /// The number of multi-indices in the sum.
    pub fn term_count(&self) -> usize {
        term_count(self.terms.len(), self.k_max) as usize
    }

    /// ∫ (f^(−1/2) − 1) dx/x from `from` to `to`, term by term. A term with α = 0 gives a logarithm.
    ///
    /// Either radius may be the larger, and may be infinite if f tends to 1. `None` if |ξ| reaches 1
    /// between them, or if the terms overflow: then only quadrature serves.
    pub fn integral(&self, from: ArealRadius, to: ArealRadius) -> Option<SeriesSum> {
        if to < from {
            return self.integral(to, from).map(|sum| SeriesSum {
                value: -sum.value,
                ..sum
            });
        }
        self.sum(from.0.into(), to, false)
    }

    /// The integral from `lower` up to `upper`. If `lower` is a simple horizon, ξ = 1 is allowed there.
    pub(super) fn sum(
        &self,
        lower: Real,
        upper: ArealRadius,
        from_horizon: bool,
    ) -> Option<SeriesSum> {
        if !(lower.to_f64() > 0.0 && lower.is_finite() && upper.0 >= lower.to_f64()) {
            return None;
        }
        let log_lower = lower.ln();
        let width = upper
            .0
            .is_finite()
            .then(|| Real::from(upper.0).ln() - log_lower);
        let deviation = self.deviation(lower);
        let turns = self
            .turns
            .iter()
            .map(|turn| (turn.ln() - log_lower).to_f64());
        let (tail, xi_max) =
            deviation.tail(self.k_max, width.map(Real::to_f64), turns, from_horizon)?;

        let far = |index: usize| width.map_or(Real::ZERO, |width| deviation.term(index, width));
        let ends: Vec<_> = (0..self.terms.len())
            .map(|index| [deviation.term(index, Real::ZERO), far(index)])
            .collect();
        let (mut value, mut gross) = (Real::ZERO, 0.0);
        self.for_each_index(&ends, &mut |alpha, [near, far]| match width {
            // The difference would cancel, so expand (1 − e^−x)/x. This holds the logarithm of α = 0 too.
            Some(width) if (alpha * width).size() < 1e-4 => {
                let x = alpha * width;
                let term = near
                    * width
                    * (2..=8)
                        .rev()
                        .fold(Real::ONE, |sum, n| 1.0 - x * sum / f64::from(n));
                value += term;
                gross += term.size();
            }
            _ => {
                value += (near - far) / alpha;
                gross += (near.size() + far.size()) / alpha.size();
            }
        });
        let tail_bound = tail + ROUNDING * self.k_max as f64 * gross;
        (value.is_finite() && tail_bound.is_finite()).then_some(SeriesSum {
            value,
            tail_bound,
            xi_max,
        })
    }

    /// g = 1/(r√f) and its derivatives up to `order`: g⁽ʲ⁾ = (−1)ʲ Σ C(m) Π Kᵢ^mᵢ (α + 1)⋯(α + j) r^(−1−α−j).
    ///
    /// `None` unless |ξ(r)| < 1, `order` ≤ [`MAX_SERIES_ORDER`](super::MAX_SERIES_ORDER) and all of them fit a double.
    pub fn g_derivatives(&self, r: ArealRadius, order: usize) -> Option<Vec<f64>> {
        if order > super::MAX_SERIES_ORDER {
            return None;
        }
        let mut factor = 1.0 / Real::from(r.0);
        let series = self.scaled_g(r.0.into(), order)?;
        let derivatives = series
            .coefficients()
            .iter()
            .zip(1..)
            .map(|(&coefficient, next)| {
                let derivative = (coefficient * factor).to_f64();
                factor = factor * f64::from(next) / r.0;
                derivative.is_finite().then_some(derivative)
            });
        derivatives.collect()
    }

    /// The Taylor series of r* g in x, with r = r*(1 + x).
    pub(super) fn scaled_g(&self, r: Real, order: usize) -> Option<Taylor> {
        let deviation = self.deviation(r);
        deviation.margin(0.0).filter(|_| r.to_f64() > 0.0)?;
        let values: Vec<_> = (0..self.terms.len())
            .map(|index| [deviation.term(index, Real::ZERO)])
            .collect();
        let reciprocals: Vec<_> = (1..=order + 1)
            .map(|j| 1.0 / Real::from(j as f64))
            .collect();
        let mut sums = vec![Real::ZERO; order + 1];
        let mut add = |alpha: Real, [mut weight]: [Real; 1]| {
            for (sum, &reciprocal) in sums.iter_mut().zip(&reciprocals) {
                *sum += weight;
                weight = -weight * (alpha * reciprocal + 1.0);
            }
        };
        add(Real::ZERO, [Real::ONE]);
        self.for_each_index(&values, &mut add);
        Some(Taylor::from_fn(order, |j| sums[j])).filter(Taylor::is_finite)
    }

    /// The radii at which |ξ| can have a minimum: its turning points and its zeros.
    pub(super) fn quiet_radii(&self) -> Vec<Real> {
        let zeros = PowerSum::new(self.terms.iter().map(|&(k, s)| (k, -s))).zeros();
        zeros
            .into_iter()
            .map(|zero| zero.r)
            .chain(self.turns.iter().copied())
            .collect()
    }

    /// ξ about the radius `r`.
    pub(super) fn deviation(&self, r: Real) -> Deviation {
        Deviation::new(&self.terms, r)
    }

    /// Calls `visit` with α(m) and C(m) Π ξᵢ^mᵢ for every m ≠ 0, given each ξᵢ at N radii.
    ///
    /// Powers of ξᵢ, unlike those of Kᵢ, do not depend on the unit of length and cannot overflow with it.
    fn for_each_index<const N: usize>(
        &self,
        values: &[[Real; N]],
        visit: &mut impl FnMut(Real, [Real; N]),
    ) {
        self.extend(values, (0, 0), Real::ZERO, [Real::ONE; N], visit);
    }

    /// Visits all the indices that add powers of the terms from `first` on to one of the given `order`.
    fn extend<const N: usize>(
        &self,
        values: &[[Real; N]],
        (first, order): (usize, usize),
        alpha: Real,
        weights: [Real; N],
        visit: &mut impl FnMut(Real, [Real; N]),
    ) {
        for (index, value) in values.iter().enumerate().skip(first) {
            let (mut alpha, mut weights) = (alpha, weights);
            for power in 1..=self.k_max - order {
                // Raising mᵢ to `power` multiplies C(m) by (|m| − ½)/mᵢ.
                let growth = Real::from((order + power) as f64 - 0.5) / power as f64;
                weights = std::array::from_fn(|at| weights[at] * (growth * value[at]));
                alpha += self.terms[index].1;
                visit(alpha, weights);
                self.extend(values, (index + 1, order + power), alpha, weights, visit);
            }
        }
    }
}
