//! The elementary functions of a [`Wide`] number. Each is summed at the middle of its argument,
//! and the argument's error is added through the slope.

use std::f64::consts::{FRAC_PI_2, LN_2};
use std::sync::LazyLock;

use super::taylor::Scalar;
use super::wide::{Wide, Widest};

/// Beyond this argument exp counts as infinite, and below its negative as zero.
const MAX_EXP: f64 = 1e12;
/// A double no longer counts the quarter turns in a larger angle.
const MAX_ANGLE: f64 = 1e15;

static PI: LazyLock<Widest> = LazyLock::new(|| {
    let arccot = |n: f64| (Widest::ONE / n).odd_powers(-1.0);
    arccot(5.0) * 16.0 - arccot(239.0) * 4.0
});
static LOG_TWO: LazyLock<Widest> = LazyLock::new(|| (Widest::ONE / 3.0).odd_powers(1.0) * 2.0);

impl<const N: usize> Wide<N> {
    /// Whether this term is too small to change `sum`, or the sum is beyond saving.
    pub(super) fn is_lost_in(self, sum: Self) -> bool {
        self.is_nil() || !sum.is_number() || self.exponent() < sum.exponent() - Self::BITS
    }

    /// artanh x for the `sign` 1 and arctan x for −1, where x is small.
    fn odd_powers(self, sign: f64) -> Self {
        let (ratio, mut power, mut sum) = (self * self * sign, self, self);
        for k in 1.. {
            power = power * ratio;
            sum = sum + power / f64::from(2 * k + 1);
            if power.is_lost_in(sum) {
                break;
            }
        }
        sum
    }

    /// xᵖ, for x > 0.
    pub(super) fn powf(self, p: Self) -> Self {
        (self.ln() * p).exp()
    }
}

impl<const N: usize> Scalar for Wide<N> {
    const ZERO: Self = Self::NIL;
    const ONE: Self = Self::UNIT;

    fn pi() -> Self {
        PI.resized()
    }

    fn is_zero(&self) -> bool {
        self.is_nil()
    }

    fn is_finite(&self) -> bool {
        self.is_number()
    }

    fn to_f64(self) -> f64 {
        self.rounded()
    }

    fn over(self, _: Self, inverse: Self) -> Self {
        self * inverse
    }

    fn sqrt(self) -> Self {
        if self.may_be_zero() {
            let bound = self.as_error();
            bound.scaled(1 - bound.exponent() / 2)
        } else if self.is_negative() {
            Self::NAN
        } else {
            self * self.inverse(true)
        }
    }

    fn exp(self) -> Self {
        let (x, error) = (self.rounded(), self.error());
        if x.abs() > MAX_EXP && !self.may_be_zero() && self.is_number() {
            let tiny = Self::ONE.as_error().scaled(-MAX_EXP as i64);
            return if x < 0.0 { tiny } else { f64::INFINITY.into() };
        } else if !self.is_number() || error > 0.5 {
            return Self::NAN;
        }
        let (doublings, halvings) = ((x / LN_2).round(), 8 + N as i64);
        let small = (self.middle() - LOG_TWO.resized::<N>() * doublings).scaled(-halvings);
        // The sum is exp − 1, which keeps its digits as it is squared.
        let (mut term, mut sum) = (small, small);
        for k in 2.. {
            term = term * small / f64::from(k);
            sum = sum + term;
            if term.is_lost_in(sum) {
                break;
            }
        }
        let value = (0..halvings).fold(sum, |sum, _| sum * (sum + 2.0)) + Self::ONE;
        (value + value * self.spread().scaled(1)).scaled(doublings as i64)
    }

    fn ln(self) -> Self {
        if self.may_be_zero() || self.is_negative() || !self.is_number() {
            return Self::NAN;
        }
        let doublings = self.exponent() - 1;
        let x = self.middle().scaled(-doublings);
        let guess = Self::from(x.rounded().ln());
        let power = guess.exp();
        let rest = ((x - power) / (x + power)).odd_powers(1.0).scaled(1);
        let error = self.spread().scaled(1 - doublings);
        LOG_TWO.resized::<N>() * doublings as f64 + guess + rest + error
    }

    fn sin_cos(self) -> (Self, Self) {
        if !self.is_number() || self.rounded().abs() > MAX_ANGLE {
            return (Self::NAN, Self::NAN);
        }
        let quarters = (self.rounded() / FRAC_PI_2).round();
        let x = self.middle() - Self::pi() * (0.5 * quarters);
        let (ratio, mut term, mut sin) = (-x * x, x, x);
        for k in 1.. {
            term = term * ratio / f64::from(2 * k) / f64::from(2 * k + 1);
            sin = sin + term;
            if term.is_lost_in(sin) {
                break;
            }
        }
        let cos = (Self::ONE - sin * sin).sqrt();
        let (sin, cos) = (sin + self.spread(), cos + self.spread());
        match quarters.rem_euclid(4.0) as u8 {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }

    fn atan(self) -> Self {
        let x = self.rounded();
        if x.abs() > 2.0 {
            return Self::pi() * 0.5_f64.copysign(x) - self.inverse(false).atan();
        }
        let (guess, middle) = (Self::from(x.atan()), self.middle());
        let (sin, cos) = guess.sin_cos();
        guess + ((middle * cos - sin) / (cos + middle * sin)).odd_powers(-1.0) + self.spread()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Each is zero, and loses digits on the way for some x.
    fn identities<const N: usize>(x: f64) -> [Wide<N>; 6] {
        let x = Wide::<N>::from(x) / 7.0;
        let (sin, cos) = x.atan().sin_cos();
        [
            x.sqrt() * x.sqrt() / x - 1.0,
            x.ln().exp() / x - 1.0,
            sin / cos / x - 1.0,
            ((x + 1.0) * (x - 1.0) + 1.0) / x / x - 1.0,
            (x * 3.0).ln() - x.ln() - Wide::<N>::from(3.0).ln(),
            (Wide::<N>::pi() / 6.0).sin_cos().0 - 0.5,
        ]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(16), ..ProptestConfig::with_cases(200) })]

        #[test]
        fn the_error_covers_what_is_lost_and_little_more(decade in -9.0..9.0_f64) {
            let x = 10_f64.powf(decade);
            for zero in identities::<3>(x) {
                prop_assert!(zero.may_be_zero() && zero.error() < 1e-35, "{zero:?}");
            }
            for zero in identities::<12>(x) {
                prop_assert!(zero.may_be_zero() && zero.error() < 1e-205, "{zero:?}");
            }
        }
    }
}
