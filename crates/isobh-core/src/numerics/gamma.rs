//! The gamma function, its incomplete forms and the error function. Equation numbers are those of
//! the NIST Digital Library of Mathematical Functions.

use std::sync::LazyLock;

use super::estimate::WideSeries;
use super::taylor::Scalar;
use super::wide::{Wide, Widest};

/// The most factors, terms or partial fractions. An argument that needs more gives NaN.
pub(super) const MAX_TERMS: u32 = 4096;

/// B₂ₖ / (2k (2k − 1)) from k = 1, by way of the tangent numbers, whose recurrence does not cancel.
static STIRLING: LazyLock<Vec<Widest>> = LazyLock::new(|| {
    let count = Widest::BITS as usize / 8;
    let mut tangent = vec![Widest::ONE; count];
    for k in 1..count {
        tangent[k] = tangent[k - 1] * k as f64;
    }
    for k in 1..count {
        for j in k..count {
            tangent[j] = tangent[j - 1] * (j - k) as f64 + tangent[j] * (j - k + 2) as f64;
        }
    }
    let term = |(tangent, k): (Widest, i32)| {
        let power = Widest::ONE.scaled(2 * i64::from(k));
        tangent / (power * (power - 1.0) * f64::from((2 * k - 1) * (2 * (k % 2) - 1)))
    };
    tangent.into_iter().zip(1..).map(term).collect()
});

impl<const N: usize> WideSeries<N> {
    /// 1/Γ(u), which has no poles: Stirling's series (5.11.1), after a shift to where it is exact.
    pub(crate) fn inverse_gamma(&self) -> Self {
        let bits = Wide::<N>::BITS;
        let shift = (0.5 * bits as f64 - self.value().to_f64()).ceil().max(0.0);
        if shift > f64::from(MAX_TERMS) {
            return self.constant(Wide::NAN);
        }
        let factors = (0..shift as u32).map(|k| self + f64::from(k));
        let product = factors.fold(self.constant(1.0), |product, factor| product * factor);
        let z = self + shift;
        let step = z.powi(-2);
        let terms = STIRLING[..bits as usize / 8].iter().rev();
        let tail = terms.fold(z.constant(0.0), |sum, c| sum * &step + c.resized::<N>());
        let log = (&z - 0.5) * z.ln() - &z + tail / &z;
        product * (-log).exp() / (Wide::<N>::pi() * 2.0).sqrt()
    }

    /// ∫ tˢ⁻¹ e⁻ᵗ dt from `self` to `to`, which may be infinite.
    pub(crate) fn gamma_integral(&self, s: Wide<N>, to: &Self) -> Self {
        let rate = |u: &Self| match u.degree() {
            0 => u.constant(0.0),
            _ => (u.ln() * (s - 1.0) - u).exp() * u.derivative(),
        };
        let [first, last] = [self, to].map(|u| Primitive::new(s, u.value()));
        let value = match (first, last) {
            (Primitive::FromZero(a), Primitive::FromZero(b)) => b - a,
            (Primitive::ToInfinity(a), Primitive::ToInfinity(b)) => a - b,
            (Primitive::FromZero(a), Primitive::ToInfinity(b)) => complete(s) - a - b,
            (Primitive::ToInfinity(a), Primitive::FromZero(b)) => a + b - complete(s),
        };
        (rate(to) - rate(self)).integral(value, self.order())
    }

    /// erf u, or for `complement` erfc u.
    pub(crate) fn erf(&self, complement: bool) -> Self {
        let (u, root_pi, one) = (self.value(), Wide::<N>::pi().sqrt(), Wide::<N>::ONE);
        let (erf, erfc) = match Primitive::new(0.5.into(), u * u) {
            _ if u.may_be_zero() => (u.as_error() * 2.0, one + u.as_error() * 2.0),
            Primitive::FromZero(part) => (part / root_pi, one - part / root_pi),
            Primitive::ToInfinity(part) => (one - part / root_pi, part / root_pi),
        };
        let rate = (-(self * self)).exp() * self.derivative() * (one * 2.0 / root_pi);
        match (complement, u.is_negative()) {
            (false, _) => rate.integral(erf * self.sign(), self.order()),
            (true, false) => (-rate).integral(erfc, self.order()),
            (true, true) => (-rate).integral(erf + 1.0, self.order()),
        }
    }
}

/// 1/Γ(s).
pub(super) fn inverse_gamma<const N: usize>(s: Wide<N>) -> Wide<N> {
    WideSeries::linear(s, Wide::ZERO, 0).inverse_gamma().value()
}

/// The sum of the two kinds of [`Primitive`]: Γ(s), or at a pole its finite part (8.4.15).
fn complete<const N: usize>(s: Wide<N>) -> Wide<N> {
    let Some(whole @ ..=0) = s.whole() else {
        return Wide::ONE / inverse_gamma(s);
    };
    let inverse = WideSeries::linear(Wide::<N>::ONE - s, Wide::ONE, 1).inverse_gamma();
    inverse.coefficient(1) * if whole % 2 == 0 { -1.0 } else { 1.0 }
}

/// The integral of tˢ⁻¹ e⁻ᵗ on whichever side of a point it is found without loss.
enum Primitive<const N: usize> {
    /// γ(s, x), continued to s ≤ 0.
    FromZero(Wide<N>),
    /// Γ(s, x).
    ToInfinity(Wide<N>),
}

impl<const N: usize> Primitive<N> {
    fn new(s: Wide<N>, x: Wide<N>) -> Self {
        let (size, order) = (x.to_f64(), s.to_f64());
        if size == f64::INFINITY && !x.is_finite() {
            Self::ToInfinity(Wide::ZERO)
        } else if x.is_zero() && order > 0.0 {
            Self::FromZero(Wide::ZERO)
        } else if size > (Wide::<N>::BITS as f64 / 8.0).max(2.0 * order) {
            Self::ToInfinity((x.ln() * s - x).exp() * continued_fraction(s, x))
        } else if let Some(whole @ ..=0) = s.whole() {
            Self::FromZero(with_logarithm(-whole, x))
        } else {
            Self::FromZero((x.ln() * s - x).exp() * rising_series(s, x))
        }
    }
}

/// Σ xᵏ / (s (s + 1) … (s + k)) (8.7.1), over a common denominator.
fn rising_series<const N: usize>(s: Wide<N>, x: Wide<N>) -> Wide<N> {
    let (mut power, mut sum, mut denominator) = (Wide::<N>::ONE, Wide::<N>::ONE, s);
    for k in (1..MAX_TERMS).map(f64::from) {
        let factor = s + k;
        (power, denominator) = (power * x, denominator * factor);
        sum = sum * factor + power;
        if power.is_lost_in(sum) && k + s.to_f64() > 0.0 {
            return sum / denominator;
        }
    }
    Wide::NAN
}

/// The integral of t^(−1−n) e⁻ᵗ term by term, of which one is a logarithm.
fn with_logarithm<const N: usize>(n: i32, x: Wide<N>) -> Wide<N> {
    let (mut term, mut sum) = (x.powf(f64::from(-n).into()), Wide::<N>::ZERO);
    for k in 0..MAX_TERMS as i32 {
        sum = sum
            + if k == n {
                term * x.ln()
            } else {
                term / f64::from(k - n)
            };
        term = -term * x / f64::from(k + 1);
        if term.is_lost_in(sum) && k > n {
            return sum;
        }
    }
    Wide::NAN
}

/// Γ(s, x) eˣ x⁻ˢ (8.9.2). The unknown tail enters as an error, and the depth doubles until
/// that no longer shows.
fn continued_fraction<const N: usize>(s: Wide<N>, x: Wide<N>) -> Wide<N> {
    let rest = x - s;
    let at_depth = |depth: u32| {
        let guess = rest + f64::from(2 * depth);
        let start = guess * 0.75 + guess.as_error().scaled(-3);
        (0..depth).map(f64::from).rev().fold(start, |tail, k| {
            rest + (2.0 * k + 1.0) + (s - (k + 1.0)) * (k + 1.0) / tail
        })
    };
    let (mut depth, mut best) = (8, at_depth(8));
    while depth < MAX_TERMS && !best.spread().scaled(-8).is_lost_in(best) {
        depth *= 2;
        let next = at_depth(depth);
        if next.spread().exponent() >= best.spread().exponent() - 1 {
            break;
        }
        best = next;
    }
    Wide::ONE / best
}
