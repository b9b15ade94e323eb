//! Reissner–Nordström, with Schwarzschild and the extremal hole as its ends.

use super::form::Form;
use crate::Real;

#[derive(Clone, Debug)]
pub struct ReissnerNordstrom {
    /// √(1 − Q²)/2.
    rho_plus: Real,
}

impl ReissnerNordstrom {
    pub fn new(charge: Real) -> Option<Self> {
        let deficit = (1.0 - charge) * (1.0 + charge);
        (deficit.to_f64() >= 0.0).then(|| Self {
            rho_plus: deficit.sqrt() / 2.0,
        })
    }
}

impl Form for ReissnerNordstrom {
    fn inverse(&self, rho: Real) -> (Real, Real) {
        let mirror = self.rho_plus * self.rho_plus / rho;
        let r = rho + 1.0 + mirror;
        (r, (rho - mirror) / r)
    }

    fn forward(&self, r: Real) -> Option<Real> {
        let half = (r - 1.0) / 2.0;
        (half >= self.rho_plus)
            .then(|| half + (half - self.rho_plus).sqrt() * (half + self.rho_plus).sqrt())
    }

    fn horizon(&self) -> (Real, Real) {
        (self.rho_plus * 2.0 + 1.0, self.rho_plus)
    }
}
