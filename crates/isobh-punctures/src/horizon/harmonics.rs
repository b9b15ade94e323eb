//! Real spherical harmonics of a stretched polar angle.

use std::f64::consts::{PI, SQRT_2};
use std::ops::Range;

/// A smooth map from the harmonics' μ to cos θ, which spreads the neighbourhoods of the poles.
///
/// A puncture just off a pole makes the surface singular at y = (1 − cos θ)/2 = −a, or at 1 + b for
/// the other pole. Here μ is linear in ln((y + a)/(1 − y + b)), which sends both to infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stretch(pub [f64; 2]);

/// A polar angle, with the first two derivatives of cos θ by μ.
#[derive(Clone, Copy)]
pub(super) struct Latitude {
    pub mu: f64,
    pub cos: f64,
    pub sin: f64,
    pub slope: f64,
    pub bend: f64,
}

impl Stretch {
    /// The range of the logarithm from pole to pole.
    fn range(self) -> f64 {
        self.0[0].recip().ln_1p() + self.0[1].recip().ln_1p()
    }

    pub(super) fn latitude(self, mu: f64) -> Latitude {
        let ([a, b], range) = (self.0, self.range());
        // y and 1 − y each come from their own pole, to keep their digits there.
        let from_pole = |a: f64, b: f64, mu: f64| {
            let growth = (range * (1.0 - mu) / 2.0).exp_m1();
            a * (1.0 + b) * growth / (1.0 + a + b + a * growth)
        };
        let (y, rest) = (from_pole(a, b, mu), from_pole(b, a, -mu));
        let rate = range / (1.0 + a + b);
        let slope = rate * (y + a) * (rest + b);
        Latitude {
            mu,
            cos: rest - y,
            sin: 2.0 * (y * rest).sqrt(),
            slope,
            bend: rate * slope * (y + a - rest - b) / 2.0,
        }
    }

    pub(super) fn mu(self, theta: f64) -> f64 {
        let ([a, b], y) = (self.0, (theta / 2.0).sin().powi(2));
        let logarithm = (y / a).ln_1p() - (-y / (1.0 + b)).ln_1p();
        (1.0 - 2.0 * logarithm / self.range()).clamp(-1.0, 1.0)
    }
}

/// A factor of a harmonic in φ: 1, sin φ, cos φ, sin 2φ and so on, with a mean square of 1.
#[derive(Clone, Copy)]
pub(super) struct Wave(pub usize);

impl Wave {
    pub(super) fn order(self) -> usize {
        self.0.div_ceil(2)
    }

    /// Its value and its derivative.
    pub(super) fn at(self, phi: f64) -> [f64; 2] {
        let m = self.order() as f64;
        let (sin, cos) = (m * phi).sin_cos();
        match self.0 {
            0 => [1.0, 0.0],
            index if index % 2 == 1 => [SQRT_2 * sin, SQRT_2 * m * cos],
            _ => [SQRT_2 * cos, -SQRT_2 * m * sin],
        }
    }
}

/// The harmonics with l ≤ `degree` and |m| ≤ `order`, stored wave by wave. The first is 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Basis {
    pub degree: usize,
    pub order: usize,
    pub stretch: Stretch,
}

impl Basis {
    pub(super) fn len(self) -> usize {
        (2 * self.order + 1) * (self.degree + 1) - self.order * (self.order + 1)
    }

    /// Each wave, with the place of its coefficients, which run from l = m up.
    pub(super) fn waves(self) -> impl Iterator<Item = (Wave, Range<usize>)> {
        (0..=2 * self.order).map(Wave).scan(0, move |end, wave| {
            let start = *end;
            *end += self.degree + 1 - wave.order();
            Some((wave, start..*end))
        })
    }
}

/// The Legendre functions of `order` at `mu`, from l = m to `degree`, with a mean square of 1.
pub(super) fn legendre(degree: usize, order: usize, mu: f64) -> impl Iterator<Item = f64> {
    let square = (1.0 - mu) * (1.0 + mu);
    let first = (1..=order)
        .map(|m| ((1.0 + 0.5 / m as f64) * square).sqrt())
        .product();
    (order..=degree).scan([0.0, first], move |pair, l| {
        let [before, value] = *pair;
        *pair = [
            value,
            (mu * value - coupling(l, order) * before) / coupling(l + 1, order),
        ];
        Some(value)
    })
}

/// The same functions, each with its first two derivatives, for |μ| < 1.
pub(super) fn legendre_jets(
    degree: usize,
    order: usize,
    mu: f64,
) -> impl Iterator<Item = [f64; 3]> {
    let (square, m) = ((1.0 - mu) * (1.0 + mu), order as f64);
    legendre(degree, order, mu)
        .zip(order..)
        .scan(0.0, move |before, (value, l)| {
            let (lower, l) = (coupling(l, order) * *before, l as f64);
            let slope = ((2.0 * l + 1.0) * lower - l * mu * value) / square;
            let bend = (2.0 * mu * slope - (l * (l + 1.0) - m * m / square) * value) / square;
            *before = value;
            Some([value, slope, bend])
        })
}

/// The cₗ in μ Pₗ = cₗ Pₗ₋₁ + cₗ₊₁ Pₗ₊₁.
fn coupling(l: usize, m: usize) -> f64 {
    ((l * l - m * m) as f64 / ((4 * l * l) as f64 - 1.0).abs()).sqrt()
}

/// Gauss's nodes in μ, with weights that sum to 1.
pub(super) fn gauss(count: usize) -> impl Iterator<Item = (f64, f64)> {
    /// The first guess is good to 1e-3, and each of Newton's steps doubles the digits.
    const STEPS: usize = 5;
    (0..count).map(move |index| {
        let mut mu = (PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
        for _ in 0..STEPS {
            let [value, slope, _] = legendre_jets(count, 0, mu).last().unwrap_or_default();
            mu -= value / slope;
        }
        (
            mu,
            legendre(count - 1, 0, mu)
                .map(|p| p * p)
                .sum::<f64>()
                .recip(),
        )
    })
}
