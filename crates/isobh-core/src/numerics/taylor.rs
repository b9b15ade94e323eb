//! Truncated power series and their arithmetic.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::Real;

/// A number that can be the coefficient of a series.
pub trait Scalar:
    Copy
    + From<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + Sum
{
    const ZERO: Self;
    const ONE: Self;
    fn pi() -> Self;
    fn is_zero(&self) -> bool;
    fn is_finite(&self) -> bool;
    fn to_f64(self) -> f64;
    fn sqrt(self) -> Self;
    fn exp(self) -> Self;
    fn ln(self) -> Self;
    fn sin_cos(self) -> (Self, Self);
    fn atan(self) -> Self;

    /// The quotient by `divisor`, whose `inverse` is at hand.
    fn over(self, divisor: Self, _inverse: Self) -> Self {
        self / divisor
    }
}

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
pub type Taylor = Series<Real>;

/// A [`Taylor`] series with coefficients of any precision.
#[derive(Clone, Debug, PartialEq)]
pub struct Series<T>(Vec<T>);

impl<T: Scalar> Series<T> {
    /// The series `value + slope·x`, to `order`.
    pub fn linear(value: T, slope: T, order: usize) -> Self {
        Self::from_fn(order, |k| *[value, slope].get(k).unwrap_or(&T::ZERO))
    }

    /// The series with `coefficient(k)` as cₖ, to `order`.
    pub fn from_fn(order: usize, coefficient: impl FnMut(usize) -> T) -> Self {
        Self((0..=order).map(coefficient).collect())
    }

    /// The constant `value`, to the order of this series.
    pub fn constant(&self, value: impl Into<T>) -> Self {
        Self::linear(value.into(), T::ZERO, self.order())
    }

    /// c₀, c₁, … up to the order.
    pub fn coefficients(&self) -> &[T] {
        &self.0
    }

    /// c₀.
    pub fn value(&self) -> T {
        self.0[0]
    }

    /// The highest power that is known.
    pub fn order(&self) -> usize {
        self.0.len() - 1
    }

    /// Builds a series whose every coefficient follows from those before it.
    pub(crate) fn recurrence(order: usize, first: T, next: impl Fn(&[T]) -> T) -> Self {
        let mut known = Vec::with_capacity(order + 1);
        known.push(first);
        for _ in 0..order {
            known.push(next(&known));
        }
        Self(known)
    }

    /// cₖ, taken as zero beyond the order.
    pub(crate) fn coefficient(&self, k: usize) -> T {
        self.0.get(k).copied().unwrap_or(T::ZERO)
    }

    /// The highest power whose coefficient is not zero. Sums stop there, which makes functions
    /// of a linear series cost O(N).
    pub(crate) fn degree(&self) -> usize {
        self.0.iter().rposition(|c| !c.is_zero()).unwrap_or(0)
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

    /// `first` + ∫ dx, to `order`.
    pub(crate) fn integral(&self, first: T, order: usize) -> Self {
        Self::from_fn(order, |k| match k {
            0 => first,
            _ => self.coefficient(k - 1) / k as f64,
        })
    }

    /// (1 + x) d/dx, one order lower. With r = r*(1 + x) this is r d/dr.
    pub(crate) fn log_derivative(&self) -> Self {
        Self::from_fn(self.order().saturating_sub(1), |k| {
            self.coefficient(k + 1) * (k + 1) as f64 + self.0[k] * k as f64
        })
    }

    /// The value of the polynomial at `x`.
    pub(crate) fn at(&self, x: T) -> T {
        self.0.iter().rev().fold(T::ZERO, |sum, &c| sum * x + c)
    }

    /// The polynomial at `offset + unit·y`, as a series in y to `order`.
    pub(crate) fn shifted(&self, offset: T, unit: T, order: usize) -> Self {
        let mut rest = self.0[..=self.degree()].to_vec();
        let mut power = T::ONE;
        Self::from_fn(order, |k| {
            for j in (k..rest.len() - 1).rev() {
                rest[j] = rest[j] + rest[j + 1] * offset;
            }
            let coefficient = rest.get(k).map_or(T::ZERO, |&c| c * power);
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
        let (inverse, degree) = (T::ONE / other.value(), other.degree());
        let order = self.order().min(other.order());
        Self::recurrence(order, self.value().over(other.value(), inverse), |known| {
            let n = known.len();
            let carried: T = (1..=n.min(degree)).map(|k| other.0[k] * known[n - k]).sum();
            (self.0[n] - carried) * inverse
        })
    }
}

impl<T: Scalar> Neg for &Series<T> {
    type Output = Series<T>;

    fn neg(self) -> Series<T> {
        Series(self.0.iter().map(|&c| -c).collect())
    }
}

impl<T: Scalar> Neg for Series<T> {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

/// Implements an operator for every pairing of owned series, borrowed series and numbers.
macro_rules! operator {
    ($name:ident, $method:ident, $work:ident) => {
        operator!(@left $name, $method, $work, Series<T>, Taylor);
        operator!(@left $name, $method, $work, &Series<T>, &Taylor);
    };
    (@left $name:ident, $method:ident, $work:ident, $left:ty, $taylor:ty) => {
        operator!(@series $name, $method, $work, $left, Series<T>);
        operator!(@series $name, $method, $work, $left, &Series<T>);
        operator!(@number $name, $method, $work, $left, f64);
        operator!(@number $name, $method, $work, $left, T);
        impl<T: Scalar> $name<$left> for f64 {
            type Output = Series<T>;
            fn $method(self, other: $left) -> Series<T> {
                other.constant(self).$work(&other)
            }
        }
        impl $name<$taylor> for Real {
            type Output = Taylor;
            fn $method(self, other: $taylor) -> Taylor {
                other.constant(self).$work(&other)
            }
        }
    };
    (@series $name:ident, $method:ident, $work:ident, $left:ty, $right:ty) => {
        impl<T: Scalar> $name<$right> for $left {
            type Output = Series<T>;
            fn $method(self, other: $right) -> Series<T> {
                self.$work(&other)
            }
        }
    };
    (@number $name:ident, $method:ident, $work:ident, $series:ty, $number:ty) => {
        impl<T: Scalar> $name<$number> for $series {
            type Output = Series<T>;
            fn $method(self, other: $number) -> Series<T> {
                self.$work(&self.constant(other))
            }
        }
    };
}

operator!(Add, add, sum);
operator!(Sub, sub, difference);
operator!(Mul, mul, product);
operator!(Div, div, quotient);
