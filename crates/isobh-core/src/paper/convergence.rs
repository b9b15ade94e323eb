//! The radius of convergence of a power series, from its coefficients.

/// The fewest coefficients after the constant one from which anything is estimated.
const LEAST_ORDER: usize = 8;
/// A Domb–Sykes fit counts if the ratios stay this close to its line, relative to its intercept.
const STRAIGHT: f64 = 2e-3;

/// The kind of singularity that limits a series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Singularity {
    /// One point on the real axis.
    Real {
        /// Where it lies, from the base point: +R or −R.
        offset: f64,
    },
    /// Two conjugate points, at R e^(±iθ) from the base point. The coefficients oscillate.
    ComplexPair {
        /// θ, in radians.
        angle: f64,
    },
}

/// A straight line through the ratios of coefficients against 1/n.
///
/// Near a singularity of the form (1 − y/y_s)^λ, |c_n/c_(n−1)| = (1 − (λ + 1)/n)/R + O(n⁻²).
/// A complex pair obeys the same law with Mercer and Roberts's ratio,
/// √((c_(n+1) c_(n−1) − c_n²) / (c_n c_(n−2) − c_(n−1)²)).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DombSykes {
    /// The radius of convergence R.
    pub radius: f64,
    /// The exponent λ: −1 for a simple pole, ½ for a square root.
    pub exponent: f64,
    /// Where the singularity lies.
    pub singularity: Singularity,
    /// The order n and the size of the ratio, for every order that has one.
    pub ratios: Vec<(usize, f64)>,
    /// The lowest order in the fit.
    pub first_fitted: usize,
    /// The largest distance of a fitted ratio from the line, times R.
    pub scatter: f64,
}

/// Three estimates of a radius of convergence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// The highest order N that was used.
    pub order: usize,
    /// |c_(N−1)/c_N|. It means little if the coefficients oscillate.
    pub ratio_test: f64,
    /// The least |c_n/c_0|^(−1/n) over the last quarter of the orders. It settles slowly, even if they oscillate.
    pub root_test: f64,
    /// The fit, or `None` if neither one real singularity nor one pair stands out at this order.
    pub domb_sykes: Option<DombSykes>,
}

impl Convergence {
    /// Analyses the series Σ b_n (y/`unit`)ⁿ, given b_0 … b_N. Radii come out in the units of y.
    ///
    /// `None` if N < 8, if b_0 is zero, or if the series has ended by order N.
    ///
    /// ```
    /// use isobh_core::paper::Convergence;
    ///
    /// let geometric: Vec<f64> = (0..30).map(|n| 0.25_f64.powi(n)).collect();
    /// let fit = Convergence::new(&geometric, 1.0).unwrap().domb_sykes.unwrap();
    /// assert!((fit.radius - 4.0).abs() < 1e-12 && (fit.exponent + 1.0).abs() < 1e-12);
    /// ```
    pub fn new(coefficients: &[f64], unit: f64) -> Option<Self> {
        let order = coefficients
            .len()
            .checked_sub(1)
            .filter(|order| *order >= LEAST_ORDER)?;
        let root = |n: usize| {
            (coefficients[n] / coefficients[0])
                .abs()
                .powf(-1.0 / n as f64)
        };
        let root_test = (order - order / 4..=order)
            .map(root)
            .fold(f64::INFINITY, f64::min);
        if !root_test.is_normal() {
            return None;
        }
        // The fits multiply coefficients, so bring them near 1 first. A power of two keeps every digit.
        let gain = root_test.log2().round();
        let scaled = |(n, value): (usize, &f64)| {
            let half = (gain * n as f64 / 2.0).floor();
            value / coefficients[0] * half.exp2() * (gain * n as f64 - half).exp2()
        };
        let level: Vec<f64> = coefficients.iter().enumerate().map(scaled).collect();
        let level_unit = unit * gain.exp2();
        Some(Self {
            order,
            ratio_test: unit * (coefficients[order - 1] / coefficients[order]).abs(),
            root_test: unit * root_test,
            domb_sykes: real_singularity(&level, level_unit)
                .or_else(|| complex_pair(&level, level_unit)),
        })
    }

    /// The best of the estimates: the fit's if there is one, or else the root test's.
    pub fn radius(&self) -> f64 {
        self.domb_sykes
            .as_ref()
            .map_or(self.root_test, |fit| fit.radius)
    }
}

fn real_singularity(c: &[f64], unit: f64) -> Option<DombSykes> {
    let order = c.len() - 1;
    let ratio = |n: usize| c[n] / c[n - 1];
    let side = ratio(order).signum();
    if (first_fitted(order)..=order).any(|n| ratio(n).signum() != side) {
        return None;
    }
    fit(
        order,
        |n| ratio(n).abs() / unit,
        |radius| Singularity::Real {
            offset: side * radius,
        },
    )
}

/// The coefficients of a pair obey c_(n+1) = 2B cos θ c_n − B² c_(n−1), with B → 1/R.
fn complex_pair(c: &[f64], unit: f64) -> Option<DombSykes> {
    let order = c.len() - 2;
    let determinant = |n: usize| c[n + 1] * c[n - 1] - c[n] * c[n];
    let ratio = |n: usize| (determinant(n) / determinant(n - 1)).sqrt();
    let cosine =
        |n: usize| (c[n + 1] * c[n - 2] - c[n] * c[n - 1]) / (2.0 * determinant(n - 1) * ratio(n));
    // The cosine has a term in 1/n², which two orders remove.
    let [low, high] = [first_fitted(order), order].map(|n| (cosine(n), (n * n) as f64));
    let angle = ((high.0 * high.1 - low.0 * low.1) / (high.1 - low.1)).acos();
    fit(
        order,
        |n| ratio(n) / unit,
        |_| Singularity::ComplexPair { angle },
    )
    .filter(|_| angle.is_finite())
}

fn first_fitted(order: usize) -> usize {
    order - (order / 3).max(3)
}

/// Least squares over the last third of the orders.
fn fit(
    order: usize,
    ratio: impl Fn(usize) -> f64,
    singularity: impl Fn(f64) -> Singularity,
) -> Option<DombSykes> {
    let points: Vec<_> = (first_fitted(order)..=order)
        .map(|n| (1.0 / n as f64, ratio(n)))
        .collect();
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&(x, y)| of(x, y)).sum::<f64>() / points.len() as f64
    };
    let (mean_x, mean_y) = (mean(&|x, _| x), mean(&|_, y| y));
    let slope = mean(&|x, y| (x - mean_x) * (y - mean_y)) / mean(&|x, _| (x - mean_x).powi(2));
    let intercept = mean_y - slope * mean_x;
    let scatter = points
        .iter()
        .map(|(x, y)| (y - intercept - slope * x).abs() / intercept)
        .fold(0.0, f64::max);
    (intercept.is_normal() && intercept > 0.0 && scatter <= STRAIGHT).then(|| DombSykes {
        radius: 1.0 / intercept,
        exponent: -1.0 - slope / intercept,
        singularity: singularity(1.0 / intercept),
        ratios: (2..=order)
            .map(|n| (n, ratio(n)))
            .filter(|(_, ratio)| ratio.is_finite())
            .collect(),
        first_fitted: first_fitted(order),
        scatter,
    })
}

/// Cauchy's bound M q^(N+1) / (1 − q) on the remainder of a series cut after order N.
///
/// `maximum` is the largest size M of the function on a circle inside the disc of convergence, and `q` is the
/// distance from the base point divided by the radius of that circle. The paper's formula lacks a factor of that
/// radius. `None` unless 0 ≤ q < 1.
pub fn cauchy_bound(maximum: f64, q: f64, order: usize) -> Option<f64> {
    (0.0..1.0)
        .contains(&q)
        .then(|| maximum * q.powf(order as f64 + 1.0) / (1.0 - q))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The coefficients of Re (1 − y e^(−iθ)/R)^λ.
    fn branch_points(radius: f64, angle: f64, exponent: f64) -> Vec<f64> {
        let mut size = 1.0;
        let next = |n: i32| {
            let coefficient = size * (f64::from(n) * angle).cos();
            size *= (f64::from(n) - exponent) / f64::from(n + 1) / radius;
            coefficient
        };
        (0..=80).map(next).collect()
    }

    #[test]
    fn a_real_branch_point_is_located() {
        for (angle, offset) in [(0.0, 6.0), (std::f64::consts::PI, -6.0)] {
            let found = Convergence::new(&branch_points(2.0, angle, 0.5), 3.0).unwrap();
            assert!((found.ratio_test / 6.0 - 80.0 / 78.5).abs() < 1e-12);
            assert!((found.root_test / 6.0 - 1.0).abs() < 0.11);
            let fit = found.domb_sykes.unwrap();
            assert!((fit.exponent - 0.5).abs() < 1e-10);
            assert!(
                matches!(fit.singularity, Singularity::Real { offset: at } if (at - offset).abs() < 1e-10)
            );
        }
    }

    #[test]
    fn a_complex_pair_is_recognised_at_any_radius() {
        for (radius, angle, exponent) in [
            (1e-3, 1.0, -1.0),
            (1.0, 2.5, 0.5),
            (1e3, 0.4, -0.5),
            (2.0, 1.57, -2.0),
        ] {
            let fit = Convergence::new(&branch_points(radius, angle, exponent), 1.0)
                .unwrap()
                .domb_sykes
                .unwrap();
            assert!(
                (fit.radius / radius - 1.0).abs() < 2e-3 && (fit.exponent - exponent).abs() < 0.15,
                "{fit:?}"
            );
            assert!(
                matches!(fit.singularity, Singularity::ComplexPair { angle: at } if (at - angle).abs() < 2e-3)
            );
        }
    }

    #[test]
    fn rival_singularities_give_no_fit() {
        let [first, second] = [0.7, 2.0].map(|angle| branch_points(2.0, angle, -1.0));
        let sum: Vec<f64> = first.iter().zip(second).map(|(a, b)| a + b).collect();
        let found = Convergence::new(&sum, 1.0).unwrap();
        assert_eq!(found.domb_sykes, None);
        assert!((found.radius() - 2.0).abs() < 0.02);
    }

    #[test]
    fn short_series_and_polynomials_give_no_estimate() {
        assert_eq!(Convergence::new(&[1.0; 8], 1.0), None);
        assert_eq!(Convergence::new(&branch_points(1.0, 0.0, 3.0), 1.0), None);
    }
}
