//! Sums of real powers, and all their positive roots.

use super::solve::solve_between;
use crate::{ArealRadius, Real};

/// A sum this small beside its terms is zero but for rounding. Parameters that are doubles and
/// miss a double root miss it by ten orders more.
const ROUNDING: f64 = 1e-26;
/// Roots beyond e^±645, about 1e±280, are not radii that a double can work with.
pub(crate) const MAX_LOG_RADIUS: f64 = 645.0;

/// A positive root of a function of r.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Root {
    /// Where it lies.
    pub radius: ArealRadius,
    /// 1 for a simple root, 2 for a double one, as at an extremal horizon.
    pub multiplicity: usize,
}

/// A positive root, at full precision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zero {
    pub r: Real,
    pub multiplicity: usize,
}

impl From<Zero> for Root {
    fn from(zero: Zero) -> Self {
        Self {
            radius: ArealRadius(zero.r.to_f64()),
            multiplicity: zero.multiplicity,
        }
    }
}

/// c rᵖ, kept as ±exp(ln|c| + p ln r) so that neither factor can overflow alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Power {
    pub sign: f64,
    pub log_size: Real,
    pub exponent: Real,
}

impl Power {
    pub(crate) fn new(coefficient: Real, exponent: Real) -> Self {
        let sign = 1.0_f64.copysign(coefficient.to_f64());
        Self {
            sign,
            log_size: coefficient.abs().ln(),
            exponent,
        }
    }

    pub(crate) fn at_log(&self, log_r: Real) -> Real {
        self.log_at(log_r).exp() * self.sign
    }

    fn log_at(&self, log_r: Real) -> Real {
        self.log_size + self.exponent * log_r
    }
}

/// Adds up (coefficient, exponent) pairs of equal exponent, drops those that cancel, and sorts
/// the rest by exponent.
pub(crate) fn merged(terms: impl IntoIterator<Item = (Real, Real)>) -> Vec<(Real, Real)> {
    let mut terms: Vec<_> = terms.into_iter().collect();
    terms.sort_by(|a, b| a.1.to_f64().total_cmp(&b.1.to_f64()));
    terms
        .chunk_by(|a, b| a.1.to_f64() == b.1.to_f64())
        .map(|equal| (equal.iter().map(|term| term.0).sum(), equal[0].1))
        .filter(|term| term.0 != Real::ZERO)
        .collect()
}

/// A sum Σ cᵢ r^pᵢ with real exponents.
///
/// ```
/// use isobh_core::PowerSum;
///
/// // 1 − 2/r + 1/r² = (1 − 1/r)²
/// let roots = PowerSum::new([(1.0, 0.0), (-2.0, -1.0), (1.0, -2.0)]).roots();
/// assert_eq!((roots[0].radius.0, roots[0].multiplicity), (1.0, 2));
/// ```
#[derive(Clone, Debug)]
pub struct PowerSum(Vec<Power>);

impl PowerSum {
    /// The sum of the (cᵢ, pᵢ) pairs given. Terms of equal exponent merge.
    pub fn new<T: Into<Real>>(terms: impl IntoIterator<Item = (T, T)>) -> Self {
        let terms = merged(terms.into_iter().map(|(c, p)| (c.into(), p.into())));
        Self(terms.into_iter().map(|(c, p)| Power::new(c, p)).collect())
    }

    /// Every root between 1e-280 and 1e280, in rising order.
    ///
    /// Divided by its lowest power, the sum has a derivative with one term fewer, whose roots
    /// cut the axis into pieces on which it is monotone (Rolle's theorem). So no root is missed,
    /// however close two lie. A sum with a term that is not finite has no roots.
    pub fn roots(&self) -> Vec<Root> {
        self.zeros().into_iter().map(Root::from).collect()
    }

    pub(crate) fn zeros(&self) -> Vec<Zero> {
        let roots = self
            .log_roots()
            .into_iter()
            .filter(|root| root.0.size() < MAX_LOG_RADIUS);
        roots
            .map(|(x, multiplicity)| Zero {
                r: x.exp().snapped(),
                multiplicity,
            })
            .collect()
    }

    pub(crate) fn terms(&self) -> &[Power] {
        &self.0
    }

    pub(crate) fn at_log(&self, log_r: Real) -> Real {
        self.0.iter().map(|term| term.at_log(log_r)).sum()
    }

    /// The roots as (ln r, multiplicity).
    fn log_roots(&self) -> Vec<(Real, usize)> {
        // Descartes' rule: no more roots than changes of sign.
        let changes = self
            .0
            .windows(2)
            .filter(|pair| pair[0].sign != pair[1].sign)
            .count();
        if changes == 0 {
            return Vec::new();
        }
        let (lowest, highest) = (self.0[0], self.0[self.0.len() - 1]);
        let (left, right) = (
            self.dominated_by(lowest, f64::min),
            self.dominated_by(highest, f64::max),
        );
        let mut turns = if changes == 1 {
            Vec::new()
        } else {
            self.reduced_derivative().log_roots()
        };
        turns.retain(|turn| left < turn.0 && turn.0 < right);

        let mut roots = Vec::new();
        let mut previous = (left, lowest.sign);
        for (x, multiplicity) in turns.into_iter().chain([(right, 0)]) {
            let value = if multiplicity == 0 {
                highest.sign
            } else {
                self.balance(x).0.to_f64()
            };
            let value = if value.abs() < ROUNDING { 0.0 } else { value };
            if value == 0.0 {
                roots.push((x, multiplicity + 1));
            } else if value * previous.1 < 0.0 {
                roots.extend(solve_between(|x| self.balance(x), previous, x).map(|x| (x, 1)));
            }
            previous = (x, value);
        }
        roots
    }

    /// r d/dr of the sum divided by its lowest power.
    fn reduced_derivative(&self) -> Self {
        let lower = |term: &Power| {
            let exponent = term.exponent - self.0[0].exponent;
            Power {
                sign: term.sign,
                log_size: term.log_size + exponent.ln(),
                exponent,
            }
        };
        Self(self.0[1..].iter().map(lower).collect())
    }

    /// A value of ln r beyond which the end term `end` outweighs all the others together.
    fn dominated_by(&self, end: Power, outermost: fn(f64, f64) -> f64) -> Real {
        let margin = (2.0 * self.0.len() as f64).ln();
        let others = self.0.iter().filter(|term| term.exponent != end.exponent);
        let crossings = others.map(|term| {
            ((term.log_size - end.log_size + margin) / (end.exponent - term.exponent)).to_f64()
        });
        crossings.reduce(outermost).unwrap_or(0.0).into()
    }

    /// ln(positive terms / negative terms) and its slope in ln r. It has the sign and the roots of
    /// the sum, cannot overflow, and is nearly linear, which suits Newton's method.
    fn balance(&self, log_r: Real) -> (Real, Real) {
        let side = |sign: f64| {
            let terms = || self.0.iter().filter(move |term| term.sign == sign);
            let largest = terms()
                .map(|term| term.log_at(log_r).to_f64())
                .fold(f64::MIN, f64::max);
            let (mut sum, mut slope) = (Real::ZERO, Real::ZERO);
            for term in terms() {
                let size = (term.log_at(log_r) - largest).exp();
                sum += size;
                slope += size * term.exponent;
            }
            (sum.ln() + largest, slope / sum)
        };
        let (positive, negative) = (side(1.0), side(-1.0));
        (positive.0 - negative.0, positive.1 - negative.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The roots of Π (r^p − aᵢ), expanded.
    fn roots_of_product(factors: &[f64], p: f64) -> Vec<(f64, usize)> {
        let mut coefficients = vec![Real::ONE];
        for &a in factors {
            coefficients.insert(0, Real::ZERO);
            for k in 0..coefficients.len() - 1 {
                coefficients[k] = coefficients[k] - coefficients[k + 1] * a;
            }
        }
        let terms = coefficients
            .into_iter()
            .enumerate()
            .map(|(k, c)| (c, Real::from(p) * k as f64));
        PowerSum::new(terms)
            .roots()
            .iter()
            .map(|root| (root.radius.0, root.multiplicity))
            .collect()
    }

    #[test]
    fn close_distant_and_multiple_roots_are_all_found() {
        let close = 1.0 + 0.5_f64.powi(30);
        let expected = [(1e-9, 1), (1.0, 1), (close, 1), (1e11, 1)];
        assert_eq!(roots_of_product(&[1e-9, 1.0, close, 1e11], 1.0), expected);
        assert_eq!(
            roots_of_product(&[2.0, 2.0, 2.0, 3.0, -5.0], 0.5),
            [(4.0, 3), (9.0, 1)]
        );
        assert_eq!(roots_of_product(&[-1.0, -2.0], 1.0), []);
    }
}
