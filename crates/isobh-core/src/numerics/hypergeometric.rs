//! Gauss's hypergeometric function, for real z < 1. Equation numbers are those of the NIST
//! Digital Library of Mathematical Functions.

use super::estimate::WideSeries;
use super::gamma::{MAX_TERMS, inverse_gamma};
use super::taylor::Scalar;
use super::wide::Wide;

/// The series in z is summed up to this |z|, and beyond it one in a smaller variable.
const DIRECT: f64 = 0.5;

impl<const N: usize> WideSeries<N> {
    /// ₂F₁(a, b; c; u).
    pub(crate) fn hypergeometric(&self, [a, b, c]: [Wide<N>; 3]) -> Self {
        let (z, order) = (
            self.value(),
            if self.degree() > 0 { self.order() } else { 0 },
        );
        let (mut terms, mut factor) = (Vec::<Wide<N>>::new(), Wide::<N>::ONE);
        for (n, k) in (0..=order).map(|n| (n, n as f64)) {
            // The differential equation (15.10.1) is quicker than a derivative (15.5.2), but
            // singular at z = 0.
            terms.push(if n >= 2 && z.to_f64().abs() > DIRECT {
                let (m, rest) = (k - 2.0, Wide::ONE - z);
                let drift = (rest - z) * m + c - (a + b + 1.0) * z;
                let pull = (a + m) * (b + m) * terms[n - 2] / (k - 1.0) - drift * terms[n - 1];
                pull / (z * rest * k)
            } else if factor.is_zero() {
                factor
            } else {
                factor * value([a + k, b + k, c + k], z)
            });
            factor = factor * (a + k) * (b + k) / ((c + k) * (k + 1.0));
        }
        let change = self.derivative().integral(Wide::ZERO, self.order());
        terms
            .into_iter()
            .rev()
            .fold(self.constant(0.0), |sum, term| sum * &change + term)
    }
}

fn value<const N: usize>([a, b, c]: [Wide<N>; 3], z: Wide<N>) -> Wide<N> {
    let is_polynomial = [a, b].iter().any(|p| matches!(p.whole(), Some(..=0)));
    let rest = Wide::ONE - z;
    match z.to_f64() {
        size if is_polynomial || size.abs() <= DIRECT => series([a, b, c], z),
        // Pfaff's transformation (15.8.1).
        -1.0..0.0 => rest.powf(-a) * series([a, c - b, c], -z / rest),
        ..0.0 => rest.powf(-a) * near_one([a, c - b, c], Wide::ONE / rest),
        _ => near_one([a, b, c], rest),
    }
}

/// The function at z = 1 − `rest` (15.8.4).
fn near_one<const N: usize>([a, b, c]: [Wide<N>; 3], rest: Wide<N>) -> Wide<N> {
    let excess = c - a - b;
    if excess.whole().is_some() {
        // The two halves have poles that cancel. A step to either side costs a third of the
        // digits, and leaves an error of the order of its square.
        let step = Wide::<N>::ONE.scaled(-Wide::<N>::BITS / 3);
        let [above, below] = [step, -step].map(|step| halves([a + step, b, c], rest));
        let bend = rest.ln() * rest.ln() + 100.0;
        return (above + below).scaled(-1) + (above * bend * step * step).as_error();
    }
    halves([a, b, c], rest)
}

fn halves<const N: usize>([a, b, c]: [Wide<N>; 3], rest: Wide<N>) -> Wide<N> {
    let half = |a: Wide<N>, b: Wide<N>| {
        let excess = c - a - b;
        let weight = inverse_gamma(c - a) * inverse_gamma(c - b) / inverse_gamma(excess);
        weight * series([a, b, Wide::ONE - excess], rest)
    };
    let excess = c - a - b;
    let singular = match rest.is_zero() && excess.to_f64() > 0.0 {
        true => Wide::ZERO,
        false => rest.powf(excess) * half(c - a, c - b),
    };
    (half(a, b) + singular) / inverse_gamma(c)
}

/// The defining series (15.2.1), over a common denominator.
fn series<const N: usize>([a, b, c]: [Wide<N>; 3], z: Wide<N>) -> Wide<N> {
    let (mut term, mut sum, mut denominator) = (Wide::<N>::ONE, Wide::<N>::ONE, Wide::<N>::ONE);
    // Terms can grow again while a factor is still negative.
    let settled = [a, b, c].iter().map(|p| -p.to_f64()).fold(0.0, f64::max);
    for k in (0..MAX_TERMS).map(f64::from) {
        term = term * (a + k) * (b + k) * z;
        if term.is_zero() {
            return sum / denominator;
        }
        let factor = (c + k) * (k + 1.0);
        (sum, denominator) = (sum * factor + term, denominator * factor);
        if term.is_lost_in(sum) && k >= settled {
            return (sum + term.as_error()) / denominator;
        }
    }
    Wide::NAN
}
