//! Legendre and Chebyshev polynomials on [−1, 1], and their points.

use std::f64::consts::PI;
use std::sync::LazyLock;

use faer::Mat;

/// The highest degree for which there is a [`Rule`].
pub(crate) const MAX_DEGREE: usize = 22;

/// P₀(x), P₁(x), …
pub(crate) fn polynomials(x: f64) -> impl Iterator<Item = f64> {
    (0..).scan((0.0, 1.0), move |(previous, current), n| {
        let (n, value) = (f64::from(n), *current);
        *current = ((2.0 * n + 1.0) * x * value - n * *previous) / (n + 1.0);
        *previous = value;
        Some(value)
    })
}

/// The Gauss points whose values determine a polynomial of some degree.
#[derive(Debug)]
pub(crate) struct Rule {
    pub points: Vec<f64>,
    pub weights: Vec<f64>,
    /// From the values at the points, in rows, to the Legendre coefficients, in columns.
    pub analysis: Mat<f64>,
    /// From those values, in rows, to the derivatives at the points, in columns.
    pub derivative: Mat<f64>,
}

impl Rule {
    pub(crate) fn of(degree: usize) -> &'static Self {
        static RULES: LazyLock<Vec<Rule>> =
            LazyLock::new(|| (1..=MAX_DEGREE + 1).map(Rule::new).collect());
        &RULES[degree]
    }

    fn new(count: usize) -> Self {
        let n = count as f64;
        let value_and_slope = |x: f64| {
            let p: Vec<f64> = polynomials(x).take(count + 1).collect();
            (p[count], n * (p[count - 1] - x * p[count]) / (1.0 - x * x))
        };
        let root = |index: usize| {
            let guess = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
            (0..6).fold(guess, |x, _| {
                let (value, slope) = value_and_slope(x);
                x - value / slope
            })
        };
        let points: Vec<f64> = (0..count).map(root).collect();
        let weight = |&x: &f64| 2.0 / ((1.0 - x * x) * value_and_slope(x).1.powi(2));
        let weights: Vec<f64> = points.iter().map(weight).collect();
        let mut analysis = Mat::zeros(count, count);
        for (row, (&x, weight)) in points.iter().zip(&weights).enumerate() {
            for (k, p) in polynomials(x).take(count).enumerate() {
                analysis[(row, k)] = (k as f64 + 0.5) * weight * p;
            }
        }
        // Barycentric weights are 1/Pₙ′, and the derivative of a constant is zero.
        let slopes: Vec<f64> = points.iter().map(|&x| value_and_slope(x).1).collect();
        let share = |row: usize, at: usize| slopes[at] / slopes[row] / (points[at] - points[row]);
        let others = |at: usize| {
            (0..count)
                .filter(move |&row| row != at)
                .map(move |row| -share(row, at))
        };
        Self {
            derivative: Mat::from_fn(count, count, |row, at| {
                if row == at {
                    others(at).sum()
                } else {
                    share(row, at)
                }
            }),
            points,
            weights,
            analysis,
        }
    }

    /// The share of each point's value in the polynomial's value at `x`.
    pub(crate) fn cardinals(&self, x: f64) -> Vec<f64> {
        let mut shares = vec![0.0; self.points.len()];
        for (column, p) in self.analysis.col_iter().zip(polynomials(x)) {
            (shares.iter_mut().zip(column.iter())).for_each(|(share, entry)| *share += entry * p);
        }
        shares
    }
}

/// The `count` Chebyshev points of the first kind.
pub(crate) fn chebyshev_points(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |point| (PI * (point as f64 + 0.5) / count as f64).cos())
}

/// From the values at those points, in rows, to the Chebyshev coefficients, in columns.
pub(crate) fn chebyshev_analysis(count: usize) -> Mat<f64> {
    Mat::from_fn(count, count, |point, k| {
        // Whole turns are dropped first, since they would cost digits.
        let angle = (k * (2 * point + 1) % (4 * count)) as f64 * PI / (2 * count) as f64;
        angle.cos() * if k == 0 { 1.0 } else { 2.0 } / count as f64
    })
}
