//! Numbers of about 32 digits.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use qd::Quad;

/// A double-double number: about 32 digits, with the range of an `f64`.
///
/// The set-up runs in it, so that what cancels near a horizon still leaves every digit of a
/// double. An overflow, or a function outside its domain, gives a value that is not finite.
///
/// ```
/// use isobh_core::Real;
///
/// let tiny = (Real::ONE + 1e-20) - 1.0;
/// assert_eq!(tiny.to_f64(), 1e-20);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Real(Quad);

impl Real {
    /// 0.
    pub const ZERO: Self = Self(Quad::ZERO);
    /// 1.
    pub const ONE: Self = Self(Quad::ONE);
    /// π.
    pub const PI: Self = Self(Quad::PI);

    /// The nearest double.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.0.0
    }

    /// Whether this is neither infinite nor NaN.
    pub fn is_finite(self) -> bool {
        self.0.is_finite()
    }

    /// |x|.
    pub fn abs(self) -> Self {
        if self.to_f64() < 0.0 { -self } else { self }
    }

    /// √x.
    pub fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    /// eˣ.
    pub fn exp(self) -> Self {
        Self(self.0.exp())
    }

    /// The natural logarithm.
    pub fn ln(self) -> Self {
        Self(self.0.ln())
    }

    /// xⁿ.
    pub fn powi(self, n: i32) -> Self {
        let mut base = if n < 0 { 1.0 / self } else { self };
        let (mut bits, mut result) = (n.unsigned_abs(), Self::ONE);
        while bits > 0 {
            if bits & 1 == 1 {
                result = result * base;
            }
            bits >>= 1;
            base = base * base;
        }
        result
    }

    /// |x| as a double, for error estimates.
    pub(crate) fn size(self) -> f64 {
        self.to_f64().abs()
    }

    /// The nearest double if only rounding error separates the two, so that the horizon of
    /// Schwarzschild's hole lies at exactly M/2 and the lapse there is exactly zero.
    pub(crate) fn snapped(self) -> Self {
        let rounded = Self::from(self.to_f64());
        if (self - rounded).size() < 1e-27 * self.size() {
            rounded
        } else {
            self
        }
    }
}

impl super::taylor::Scalar for Real {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    fn pi() -> Self {
        Self::PI
    }

    #[inline]
    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    fn to_f64(self) -> f64 {
        self.to_f64()
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn exp(self) -> Self {
        self.exp()
    }

    fn ln(self) -> Self {
        self.ln()
    }

    fn sin_cos(self) -> (Self, Self) {
        self.sin_cos()
    }

    fn atan(self) -> Self {
        self.atan()
    }
}

impl From<f64> for Real {
    #[inline]
    fn from(value: f64) -> Self {
        Self(Quad::from_f64(value))
    }
}

impl Neg for Real {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name for Real {
            type Output = Real;
            #[inline]
            fn $method(self, other: Real) -> Real {
                Real($name::$method(self.0, other.0))
            }
        }
        impl $name<f64> for Real {
            type Output = Real;
            #[inline]
            fn $method(self, other: f64) -> Real {
                self.$method(Real::from(other))
            }
        }
        impl $name<Real> for f64 {
            type Output = Real;
            #[inline]
            fn $method(self, other: Real) -> Real {
                Real::from(self).$method(other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl AddAssign for Real {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Real {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
