//! The kinks that the edges of a hole's matter leave in u.
//!
//! Where the source jumps, so does the second derivative of u. Between two foci the edge cuts
//! through elements, and polynomials converge slowly. So the spherical part of each kink is split
//! off in closed form. Any strength is right, and the right strength is fast.

/// A sum of terms (strength/8) R² (1 − ρ²/R²)², each within its radius R. Across R the second
/// derivative of a term falls by its strength.
#[derive(Clone, Debug, Default)]
pub(crate) struct Kinks {
    /// The radii and the strengths.
    pub terms: Vec<(f64, f64)>,
}

impl Kinks {
    /// The sum of `shape` of R and ρ²/R², times the strength.
    fn sum(&self, rho: f64, shape: impl Fn(f64, f64) -> f64) -> f64 {
        let within = self.terms.iter().filter(|term| rho < term.0);
        (within.map(|&(radius, strength)| strength * shape(radius, (rho / radius).powi(2)))).sum()
    }

    pub(crate) fn value(&self, rho: f64) -> f64 {
        self.sum(rho, |radius, x| 0.125 * (radius * (1.0 - x)).powi(2))
    }

    pub(crate) fn slope(&self, rho: f64) -> f64 {
        self.sum(rho, |_, x| 0.5 * rho * (x - 1.0))
    }

    pub(crate) fn laplacian(&self, rho: f64) -> f64 {
        self.sum(rho, |_, x| 2.5 * x - 1.5)
    }
}
