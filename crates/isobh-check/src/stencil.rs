//! Centred differences along a line of points, with an estimate of their error.

use pulp::Simd;

use crate::lanes::Lanes;

/// Which points a difference takes: `radius` to each side, `stride` apart.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    pub radius: usize,
    pub stride: usize,
}

/// How far the widest stencil reaches to each side.
pub(super) const WIDEST: usize = 4;

/// The weights of the pair of points at one distance from the centre.
#[derive(Clone, Copy)]
struct Pair {
    first: f64,
    second: f64,
    /// What `second` has over the next lower order: the highest even difference.
    even: f64,
    /// The highest odd difference, scaled to half the weight of the even one.
    odd: f64,
}

const fn pair(first: f64, second: f64, even: f64, odd: f64, denominator: f64) -> Pair {
    Pair {
        first,
        second,
        even: even / denominator,
        odd: odd / (4.0 * denominator),
    }
}

const STENCILS: [&[Pair]; WIDEST] = [
    &[pair(1.0 / 2.0, 1.0, 1.0, 1.0, 1.0)],
    &[
        pair(2.0 / 3.0, 4.0 / 3.0, -4.0, -2.0, -12.0),
        pair(-1.0 / 12.0, -1.0 / 12.0, 1.0, 1.0, -12.0),
    ],
    &[
        pair(3.0 / 4.0, 3.0 / 2.0, 15.0, 5.0, 90.0),
        pair(-3.0 / 20.0, -3.0 / 20.0, -6.0, -4.0, 90.0),
        pair(1.0 / 60.0, 1.0 / 90.0, 1.0, 1.0, 90.0),
    ],
    &[
        pair(4.0 / 5.0, 8.0 / 5.0, -56.0, -14.0, -560.0),
        pair(-1.0 / 5.0, -1.0 / 5.0, 28.0, 14.0, -560.0),
        pair(4.0 / 105.0, 8.0 / 315.0, -8.0, -6.0, -560.0),
        pair(-1.0 / 280.0, -1.0 / 560.0, 1.0, 1.0, -560.0),
    ],
];

/// Derivatives along a line, in units of its step.
#[derive(Clone, Copy)]
pub(super) struct Line<S: Simd> {
    pub first: Lanes<S>,
    pub second: Lanes<S>,
    /// An estimate from above of the truncation error of either.
    ///
    /// It is the change in `second` from the next lower order, plus the highest odd difference.
    /// The zeros of the two interlace, so their sum does not vanish by chance.
    pub error: Lanes<S>,
}

/// Differences of order `2 * radius` about `values[at]`, along points that lie `step` apart.
#[inline(always)]
pub(super) fn differentiate<S: Simd>(
    simd: S,
    values: &[f64],
    at: usize,
    step: usize,
    radius: usize,
) -> Line<S> {
    let center = Lanes::load(simd, values, at);
    let [mut first, mut second, mut even, mut odd] = [Lanes::splat(simd, 0.0); 4];
    let mut distance = 0;
    for pair in STENCILS[radius - 1] {
        distance += step;
        let above = Lanes::load(simd, values, at + distance) - center;
        let below = Lanes::load(simd, values, at - distance) - center;
        let (sum, difference) = (above + below, above - below);
        first += difference * pair.first;
        second += sum * pair.second;
        even += sum * pair.even;
        odd += difference * pair.odd;
    }
    Line {
        first,
        second,
        error: even.abs() + odd.abs(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// First derivative, second derivative and error of xⁿ at `x`.
    fn of_power(power: usize, x: f64, radius: usize) -> [f64; 3] {
        let values: Vec<f64> = (-4..=4)
            .map(|offset| (x + f64::from(offset)).powi(power as i32))
            .collect();
        let line = differentiate(pulp::Scalar::new(), &values, 4, 1, radius);
        [line.first, line.second, line.error].map(Lanes::get)
    }

    #[test]
    fn each_order_is_exact_for_polynomials_of_its_degree() {
        for radius in 1..=WIDEST {
            for power in 0..=2 * radius {
                let [first, second, _] = of_power(power, 1.0, radius);
                let n = power as f64;
                assert!((first - n).abs() < 1e-11, "{radius} {power}");
                assert!((second - n * (n - 1.0)).abs() < 1e-11, "{radius} {power}");
            }
        }
    }

    #[test]
    fn the_estimate_sees_the_two_highest_powers_and_no_lower_one() {
        for radius in 2..=WIDEST {
            for power in 0..2 * radius - 1 {
                assert!(of_power(power, 1.0, radius)[2] < 1e-11);
            }
            assert!(of_power(2 * radius - 1, 0.0, radius)[2] > 0.2);
            let [_, lower_order, _] = of_power(2 * radius, 0.0, radius - 1);
            let [_, _, error] = of_power(2 * radius, 0.0, radius);
            assert!((error - lower_order.abs()).abs() < 1e-11);
        }
    }
}
