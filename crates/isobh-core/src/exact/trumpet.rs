//! The maximal trumpet slice of Schwarzschild.

use super::form::Form;
use crate::Real;

/// The areal radius of the cylinder on which the slice ends.
const THROAT: f64 = 1.5;

#[derive(Clone, Debug)]
pub struct Trumpet;

impl Trumpet {
    /// C = 3√3/4.
    pub fn constant(&self) -> Real {
        Real::from(27.0).sqrt() / 4.0
    }
}

/// √(4r² + 4r + 3).
fn radical(r: Real) -> Real {
    r * (4.0 + (4.0 + 3.0 / r) / r).sqrt()
}

/// ln ρ at the areal radius `THROAT + height`.
fn log_rho(height: Real) -> Real {
    let (r, root_two) = (height + THROAT, Real::from(2.0).sqrt());
    let bracket =
        (root_two * 3.0 + 4.0) * height * 2.0 / (r * 8.0 + 6.0 + root_two * radical(r) * 3.0);
    ((r * 2.0 + 1.0 + radical(r)) / 4.0).ln() + bracket.ln() / root_two
}

impl Form for Trumpet {
    fn inverse(&self, rho: Real) -> (Real, Real) {
        // The slope of ln ρ against ln(height) stays between 1/√2 and 1, so Newton's method converges from anywhere.
        let target = rho.ln();
        let mut height = rho;
        for _ in 0..50 {
            let r = height + THROAT;
            let step = (target - log_rho(height)) * radical(r) / (r * 2.0);
            height = height * step.exp();
            if step.to_f64().abs() < 1e-20 {
                break;
            }
        }
        let r = height + THROAT;
        (r, height / r * radical(r) / (r * 2.0))
    }

    fn forward(&self, r: Real) -> Option<Real> {
        let height = r - THROAT;
        (height.to_f64() > 0.0).then(|| log_rho(height).exp())
    }

    fn horizon(&self) -> (Real, Real) {
        (Real::from(2.0), log_rho(Real::from(2.0 - THROAT)).exp())
    }
}
