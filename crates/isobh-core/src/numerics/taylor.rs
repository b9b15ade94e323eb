//! Truncated power series and their arithmetic.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::Real;

/// A power series Σ cₖ xᵏ, known up to some order.
///
/// Arithmetic on it carries all the Taylor coefficients of a formula at once. A result has the
/// lower order of its operands. A function outside its domain gives coefficients that are not
/// finite.
///
/// ```
/// use isobh_core::Taylor;
///
/// let r = Taylor::linear(2.0.into(), 1.0.into(), 2);
/// let f = 1.0 - 2.0 / &r;
/// let coefficients: Vec<f64> = f.coefficients().iter().map(|c| c.to_f64()).collect();
/// assert_eq!(coefficients, [0.0, 0.5, -0.25]);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Taylor(Vec<Real>);

impl Taylor {
    /// The series `value + slope·x`, to `order`.
    pub fn linear(value: Real, slope: Real, order: usize) -> Self {
        Self::from_fn(order, |k| *[value, slope].get(k).unwrap_or(&Real::ZERO))
    }

    /// The series with `coefficient(k)` as cₖ, to `order`.
    pub fn from_fn(order: usize, coefficient: impl FnMut(usize) -> Real) -> Self {
        Self((0..=order).map(coefficient).collect())
    }

    /// The constant `value`, to the order of this series.
    pub fn constant(&self, value: impl Into<Real>) -> Self {
        Self::linear(value.into(), Real::ZERO, self.order())
    }

    /// c₀, c₁, … up to the order.
    pub fn coefficients(&self) -> &[Real] {
        &self.0
    }

    /// c₀.
    pub fn value(&self) -> Real {
        self.0[0]
    }

    /// The highest power that is known.
    pub fn order(&self) -> usize {
        self.0.len() - 1
    }

    /// Builds a series whose every coefficient follows from those before it.
    pub(crate) fn recurrence(order: usize, first: Real, next: impl Fn(&[Real]) -> Real) -> Self {
        let mut known = Vec::with_capacity(order + 1);
        known.push(first);
        for _ in 0..order {
            known.push(next(&known));
        }
        Self(known)
    }

    /// cₖ, taken as zero beyond the order.
    pub(crate) fn coefficient(&self, k: usize) -> Real {
        self.0.get(k).copied().unwrap_or(Real::ZERO)
    }

    /// The highest power whose coefficient is not zero. Sums stop there, which makes functions
    /// of a linear series cost O(N).
    pub(crate) fn degree(&self) -> usize {
        self.0.iter().rposition(|c| *c != Real::ZERO).unwrap_or(0)
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.0.iter().all(|c| c.is_finite())
    }

    pub(crate) fn truncated(&self, order: usize) -> Self {
        Self::from_fn(order, |k| self.coefficient(k))
    }

    /// The series divided by xᵐ, its first m coefficients being zero but for rounding.
    pub(crate) fn deflated(&self, m: usize) -> Self {
        Self::from_fn(self.order().saturating_sub(m), |k| self.coefficient(k + m))
    }

    /// d/dx, one order lower.
    pub(crate) fn derivative(&self) -> Self {
        Self::from_fn(self.order().saturating_sub(1), |k| {
            self.coefficient(k + 1) * (k + 1) as f64
        })
    }

    /// (1 + x) d/dx, one order lower. With r = r*(1 + x) this is r d/dr.
    pub(crate) fn log_derivative(&self) -> Self {
        Self::from_fn(self.order().saturating_sub(1), |k| {
            self.coefficient(k + 1) * (k + 1) as f64 + self.0[k] * k as f64
        })
    }

    /// The value of the polynomial at `x`.
    pub(crate) fn at(&self, x: Real) -> Real {
        self.0.iter().rev().fold(Real::ZERO, |sum, &c| sum * x + c)
    }

    /// The polynomial at `offset + unit·y`, as a series in y to `order`.
    pub(crate) fn shifted(&self, offset: Real, unit: Real, order: usize) -> Self {
        let mut rest = self.0[..=self.degree()].to_vec();
        let mut power = Real::ONE;
        Self::from_fn(order, |k| {
            for j in (k..rest.len() - 1).rev() {
                rest[j] = rest[j] + rest[j + 1] * offset;
            }
            let coefficient = rest.get(k).map_or(Real::ZERO, |&c| c * power);
            power = power * unit;
            coefficient
        })
    }

    fn sum(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&a, &b)| a + b).collect())
    }

    fn difference(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&a, &b)| a - b).collect())
    }

    fn product(&self, other: &Self) -> Self {
        let (own, others) = (self.degree(), other.degree());
        Self::from_fn(self.order().min(other.order()), |n| {
            (n.saturating_sub(others)..=n.min(own))
                .map(|k| self.0[k] * other.0[n - k])
                .sum()
        })
    }

    fn quotient(&self, other: &Self) -> Self {
        let (inverse, degree) = (1.0 / other.value(), other.degree());
        let order = self.order().min(other.order());
        Self::recurrence(order, self.value() / other.value(), |known| {
            let n = known.len();
            let carried: Real = (1..=n.min(degree)).map(|k| other.0[k] * known[n - k]).sum();
            (self.0[n] - carried) * inverse
        })
    }
}

impl Neg for &Taylor {
    type Output = Taylor;

    fn neg(self) -> Taylor {
        Taylor(self.0.iter().map(|&c| -c).collect())
    }
}

impl Neg for Taylor {
    type Output = Taylor;

    fn neg(self) -> Taylor {
        -&self
    }
}

/// Implements an operator for every pairing of owned series, borrowed series and numbers.
macro_rules! operator {
    ($name:ident, $method:ident, $work:ident) => {
        operator!(@left $name, $method, $work, Taylor);
        operator!(@left $name, $method, $work, &Taylor);
    };
    (@left $name:ident, $method:ident, $work:ident, $left:ty) => {
        operator!(@series $name, $method, $work, $left, Taylor);
        operator!(@series $name, $method, $work, $left, &Taylor);
        operator!(@number $name, $method, $work, $left, f64);
        operator!(@number $name, $method, $work, $left, Real);
    };
    (@series $name:ident, $method:ident, $work:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Taylor;
            fn $method(self, other: $right) -> Taylor {
                self.$work(&other)
            }
        }
    };
    (@number $name:ident, $method:ident, $work:ident, $series:ty, $number:ty) => {
        impl $name<$number> for $series {
            type Output = Taylor;
            fn $method(self, other: $number) -> Taylor {
                self.$work(&self.constant(other))
            }
        }
        impl $name<$series> for $number {
            type Output = Taylor;
            fn $method(self, other: $series) -> Taylor {
                other.constant(self).$work(&other)
            }
        }
    };
}

operator!(Add, add, sum);
operator!(Sub, sub, difference);
operator!(Mul, mul, product);
operator!(Div, div, quotient);
