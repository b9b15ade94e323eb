//! Numbers of many digits that know their own error.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

use super::work;
use crate::Real;

/// Exponents stay within ± this, so that their sums cannot overflow.
const MAX_EXPONENT: i64 = 1 << 55;
/// A number whose error is this many times its size is kept as an error about zero.
const LOST: f64 = 1e30;

/// The most digits: 231. Constants are kept in it. An `f64` could not hold a much smaller error.
pub(crate) type Widest = Wide<12>;

/// ±0.`limbs` · 2^`exponent`, with 64 N bits and a range that nothing physical leaves.
///
/// Every operation adds its rounding to the errors of its operands, so a result shows how many
/// digits a formula has lost, and whether it differs from zero at all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide<const N: usize> {
    /// The lowest first. The highest bit is set, unless all are zero.
    limbs: [u64; N],
    exponent: i64,
    negative: bool,
    /// In units of 2^`exponent`. NaN if this is not a number, and infinite after an overflow.
    error: f64,
}

/// 2ⁿ, for |n| ≤ 1022.
const fn two_to(n: i64) -> f64 {
    f64::from_bits(((n + 1023) as u64) << 52)
}

/// x · 2ⁿ, for any n.
fn times_two_to(x: f64, n: i64) -> f64 {
    let n = n.clamp(-2040, 2040);
    x * two_to(n / 2) * two_to(n - n / 2)
}

impl<const N: usize> Wide<N> {
    pub(crate) const BITS: i64 = 64 * N as i64;
    const ULP: f64 = two_to(-Self::BITS);
    pub(super) const NIL: Self = Self::about_zero(0.0, -2 * MAX_EXPONENT);
    pub(crate) const NAN: Self = Self::about_zero(f64::NAN, 0);
    pub(super) const UNIT: Self = {
        let mut one = Self::about_zero(0.0, 1);
        one.limbs[N - 1] = 1 << 63;
        one
    };

    const fn about_zero(error: f64, exponent: i64) -> Self {
        Self {
            limbs: [0; N],
            exponent,
            negative: false,
            error,
        }
    }

    /// Shifts the highest bit into place.
    #[inline]
    fn normalized(mut self) -> Self {
        let plain = self.error < LOST && self.exponent.abs() < MAX_EXPONENT;
        if self.limbs[N - 1] >> 63 == 1 && plain {
            return self;
        } else if !self.error.is_finite() || self.exponent >= MAX_EXPONENT {
            return Self::NAN;
        }
        if let Some(top) = self.limbs.iter().rposition(|&limb| limb != 0) {
            let (words, bits) = (N - 1 - top, self.limbs[top].leading_zeros());
            let shift = 64 * words as i64 + i64::from(bits);
            let error = self.error * two_to(shift);
            if error < LOST && self.exponent > -MAX_EXPONENT {
                for k in (0..N).rev() {
                    let limb = |back: usize| k.checked_sub(back).map_or(0, |k| self.limbs[k]);
                    self.limbs[k] = limb(words) << bits | (limb(words + 1) >> 1) >> (63 - bits);
                }
                return Self {
                    exponent: self.exponent - shift,
                    error,
                    ..self
                };
            }
            self.error += self.mantissa().max(two_to(-shift));
        }
        if self.error == 0.0 {
            return Self::NIL;
        }
        let shift = (self.error.to_bits() >> 52) as i64 - 1022;
        let exponent = (self.exponent + shift).max(-MAX_EXPONENT);
        Self::about_zero(times_two_to(self.error, -shift), exponent)
    }

    /// The limbs shifted down by `shift` bits, and whether that lost any.
    #[inline]
    fn shifted_down(&self, shift: i64) -> ([u64; N], bool) {
        let (words, bits) = ((shift / 64) as usize, (shift % 64) as u32);
        let limb = |k: usize| if k < N { self.limbs[k] } else { 0 };
        let (mut limbs, mut lost) = ([0; N], (limb(words) << 1) << (63 - bits));
        for (k, shifted) in limbs.iter_mut().enumerate() {
            *shifted = limb(k + words) >> bits | (limb(k + words + 1) << 1) << (63 - bits);
            lost |= if k < words { limb(k) } else { 0 };
        }
        (limbs, lost != 0)
    }

    #[inline]
    fn rounding(lost: bool) -> f64 {
        if lost { Self::ULP } else { 0.0 }
    }

    #[inline]
    fn mantissa(&self) -> f64 {
        (self.limbs[N - 1] >> 1) as i64 as f64 * two_to(-63)
    }

    /// The same number in M limbs.
    pub(crate) fn resized<const M: usize>(self) -> Wide<M> {
        let lost = self.limbs[..N.saturating_sub(M)]
            .iter()
            .any(|&limb| limb != 0);
        Wide {
            limbs: std::array::from_fn(|k| (k + N).checked_sub(M).map_or(0, |k| self.limbs[k])),
            exponent: self.exponent,
            negative: self.negative,
            error: self.error + Wide::<M>::rounding(lost),
        }
    }

    /// The nearest double.
    pub(super) fn rounded(self) -> f64 {
        let size = match self.error.is_finite() {
            true => times_two_to(self.limbs[N - 1] as f64, self.exponent - 64),
            false => self.error,
        };
        if self.negative { -size } else { size }
    }

    /// The nearest [`Real`], or the nearest double if only the error separates the two.
    pub(crate) fn to_real(self) -> Real {
        let high = self.rounded();
        match self - high {
            rest if !high.is_normal() || rest.may_be_zero() => high.into(),
            rest => Real::from(high) + rest.rounded(),
        }
    }

    /// The bound on the error.
    pub(crate) fn error(self) -> f64 {
        times_two_to(self.error, self.exponent)
    }

    /// Whether the error hides the sign.
    pub(crate) fn may_be_zero(self) -> bool {
        self.error.is_finite() && self.mantissa() <= 2.0 * self.error
    }

    /// The value, if it is a whole number of modest size but for its error.
    pub(crate) fn whole(self) -> Option<i32> {
        let whole = self.rounded().round().clamp(-1e9, 1e9) as i32;
        let rest = self - f64::from(whole);
        (rest.may_be_zero() && rest.exponent < -Self::BITS / 2).then_some(whole)
    }

    pub(super) fn is_nil(&self) -> bool {
        self.limbs[N - 1] == 0 && self.error == 0.0
    }

    pub(super) fn is_number(&self) -> bool {
        self.error.is_finite()
    }

    pub(super) fn is_negative(self) -> bool {
        self.negative
    }

    /// The n with 2ⁿ⁻¹ ≤ |x| < 2ⁿ.
    pub(super) fn exponent(self) -> i64 {
        self.exponent
    }

    /// The value, taken as exact.
    pub(crate) fn middle(self) -> Self {
        match self.is_number() {
            true => Self { error: 0.0, ..self }.normalized(),
            false => self,
        }
    }

    /// Zero, with the error of this number.
    pub(super) fn spread(self) -> Self {
        Self::about_zero(self.error, self.exponent).normalized()
    }

    /// Zero, with this number as its error.
    pub(crate) fn as_error(self) -> Self {
        Self::about_zero(self.error + self.mantissa(), self.exponent).normalized()
    }

    /// x · 2ⁿ.
    pub(crate) fn scaled(self, n: i64) -> Self {
        Self {
            exponent: self.exponent + n,
            ..self
        }
        .normalized()
    }

    /// 1/x, or for `root` 1/√|x|, by Newton's method. It is NaN if x may be zero.
    pub(super) fn inverse(self, root: bool) -> Self {
        if self.may_be_zero() || !self.is_number() {
            return Self::NAN;
        }
        let odd = if root { self.exponent & 1 } else { 0 };
        let x = Self {
            exponent: odd,
            negative: false,
            error: 0.0,
            ..self
        };
        let guess = x.rounded().recip();
        let mut y = Self::from(if root { guess.sqrt() } else { guess });
        let (mut bits, mut exact) = (51, false);
        while bits < Self::BITS && !exact {
            let miss = Self::UNIT - if root { x * y * y } else { x * y };
            exact = miss.is_nil();
            y = (y + y * miss.scaled(-i64::from(root))).middle();
            bits *= 2;
        }
        // The last factor covers the curvature of 1/x over the error.
        let relative = self.error / (self.mantissa() - self.error) + 16.0 * Self::rounding(!exact);
        let shift = if root {
            (self.exponent - odd) / 2
        } else {
            self.exponent
        };
        Self {
            error: relative * y.mantissa(),
            negative: self.negative && !root,
            ..y
        }
        .scaled(-shift)
    }
}

impl<const N: usize> From<f64> for Wide<N> {
    #[inline]
    fn from(value: f64) -> Self {
        let (bits, negative) = (value.to_bits(), value < 0.0);
        let field = (bits >> 52 & 0x7ff) as i64;
        if !value.is_finite() {
            return Self {
                negative,
                ..Self::about_zero(value.abs(), 0)
            };
        }
        let mut limbs = [0; N];
        limbs[N - 1] = bits << 12 >> 1 | u64::from(field > 0) << 63;
        Self {
            limbs,
            exponent: field.max(1) - 1022,
            negative,
            error: 0.0,
        }
        .normalized()
    }
}

impl<const N: usize> From<Real> for Wide<N> {
    fn from(value: Real) -> Self {
        Self::from(value.to_f64()) + (value - value.to_f64()).to_f64()
    }
}

impl<const N: usize> Neg for Wide<N> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self {
            negative: !self.negative,
            ..self
        }
    }
}

impl<const N: usize> Add for Wide<N> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (mut sum, small) = match self.exponent < other.exponent {
            true => (other, self),
            false => (self, other),
        };
        let shift = sum.exponent - small.exponent;
        if !small.is_number() {
            return Self::NAN;
        } else if shift > Self::BITS + 128 {
            sum.error += Self::rounding(!small.is_nil());
            return sum.normalized();
        }
        work::spend(12 + 3 * N);
        let (limbs, lost) = small.shifted_down(shift);
        sum.error += small.error * two_to(-shift) + Self::rounding(lost);
        // A difference is the sum with the two's complement.
        let subtract = sum.negative != small.negative;
        let (flip, mut carry) = (if subtract { u64::MAX } else { 0 }, subtract);
        for (own, limb) in sum.limbs.iter_mut().zip(limbs) {
            (*own, carry) = own.carrying_add(limb ^ flip, carry);
        }
        if carry && !subtract {
            let (limbs, lost) = sum.shifted_down(1);
            (sum.limbs, sum.exponent) = (limbs, sum.exponent + 1);
            sum.limbs[N - 1] |= 1 << 63;
            sum.error = 0.5 * sum.error + Self::rounding(lost);
        } else if subtract && !carry {
            (sum.negative, carry) = (small.negative, true);
            for own in &mut sum.limbs {
                (*own, carry) = (!*own).carrying_add(0, carry);
            }
        }
        sum.normalized()
    }
}

impl<const N: usize> Mul for Wide<N> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if (self.is_nil() && other.is_number()) || (other.is_nil() && self.is_number()) {
            return Self::NIL;
        }
        work::spend(12 + 2 * N * N);
        // Each row of the long multiplication shifts one finished limb out at the bottom.
        let (mut limbs, mut last, mut lost) = ([0; N], 0, 0);
        for factor in self.limbs {
            lost |= last;
            let mut carry;
            (last, carry) = factor.carrying_mul_add(other.limbs[0], limbs[0], 0);
            for k in 1..N {
                (limbs[k - 1], carry) = factor.carrying_mul_add(other.limbs[k], limbs[k], carry);
            }
            limbs[N - 1] = carry;
        }
        let carried = self.error * (other.mantissa() + other.error) + self.mantissa() * other.error;
        Self {
            limbs,
            exponent: self.exponent + other.exponent,
            negative: self.negative != other.negative,
            error: carried + Self::rounding(lost | last != 0),
        }
        .normalized()
    }
}

/// 1/n for the n by which series divide.
static INVERSES: LazyLock<Vec<Widest>> = LazyLock::new(|| {
    (0..256)
        .map(|n| Widest::from(f64::from(n)).inverse(false))
        .collect()
});

macro_rules! derived {
    ($($name:ident<$right:ty>::$method:ident = |$a:ident, $b:ident| $body:expr;)*) => {$(
        #[allow(clippy::suspicious_arithmetic_impl, reason = "each is made of the others")]
        impl<const N: usize> $name<$right> for Wide<N> {
            type Output = Self;

            #[inline]
            fn $method(self, $b: $right) -> Self {
                let $a = self;
                $body
            }
        }
    )*};
}

derived! {
    Sub<Self>::sub = |a, b| a + -b;
    Div<Self>::div = |a, b| a * b.inverse(false);
    Add<f64>::add = |a, b| a + Self::from(b);
    Sub<f64>::sub = |a, b| a + Self::from(-b);
    Mul<f64>::mul = |a, b| a * Self::from(b);
    Div<f64>::div = |a, b| match INVERSES.get(b as usize) {
        Some(inverse) if b == b as usize as f64 => a * inverse.resized::<N>(),
        _ => a / Self::from(b),
    };
}

impl<const N: usize> Sum for Wide<N> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Add::add).unwrap_or(Self::NIL)
    }
}
