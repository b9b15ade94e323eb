//! Köttler's (Schwarzschild–de Sitter) metric, through Jacobi's elliptic functions.

use super::elliptic::Modulus;
use super::form::Form;
use crate::Real;

#[derive(Clone, Debug)]
pub struct Kottler {
    r_plus: Real,
    r_up: Real,
    rho_plus: Real,
    modulus: Modulus,
    /// du / d ln ρ.
    rate: Real,
}

impl Kottler {
    pub fn new(lambda: Real) -> Option<Self> {
        if !(lambda.to_f64() > 0.0 && (1.0 - lambda * 9.0).to_f64() > 0.0) {
            return None;
        }
        // r f = r − 2 − Λr³/3 is concave, so Newton's method climbs to r₊ from r = 2 without overshoot.
        let mut r_plus = Real::from(2.0);
        for _ in 0..100 {
            let bend = lambda * r_plus * r_plus;
            r_plus = r_plus - (r_plus - 2.0 - bend * r_plus / 3.0) / (1.0 - bend);
        }
        let spread = (12.0 / lambda - r_plus * r_plus * 3.0).sqrt();
        let (r_up, negative_root) = ((spread - r_plus) / 2.0, (-spread - r_plus) / 2.0);
        let product = r_up * (r_plus - negative_root);
        Some(Self {
            r_plus,
            r_up,
            // r₊² f′(r₊)/4.
            rho_plus: r_plus * (1.0 - lambda * r_plus * r_plus) / 4.0,
            modulus: Modulus::from_complement(r_plus * spread / product),
            rate: (product * lambda / 3.0).sqrt() / 2.0,
        })
    }

    pub fn cosmological_horizon(&self) -> (Real, Real) {
        (self.r_up, self.rho_at(self.modulus.quarter_period()))
    }

    fn rho_at(&self, u: Real) -> Real {
        self.rho_plus * (u / self.rate).exp()
    }
}

impl Form for Kottler {
    fn inverse(&self, rho: Real) -> (Real, Real) {
        let [sn, cn, dn] = self.modulus.jacobi((rho / self.rho_plus).ln() * self.rate);
        let denominator = self.r_up * cn * cn + self.r_plus * sn * sn;
        let lapse = self.rate * (self.r_up - self.r_plus) * sn * cn * dn * 2.0 / denominator;
        (self.r_plus * self.r_up / denominator, lapse)
    }

    fn forward(&self, r: Real) -> Option<Real> {
        (self.r_plus <= r && r <= self.r_up).then(|| {
            let denominator = r * (self.r_up - self.r_plus);
            let sine = (self.r_up * (r - self.r_plus) / denominator).sqrt();
            let cosine = (self.r_plus * (self.r_up - r) / denominator).sqrt();
            self.rho_at(self.modulus.integral(sine, cosine))
        })
    }

    fn horizon(&self) -> (Real, Real) {
        (self.r_plus, self.rho_plus)
    }
}
