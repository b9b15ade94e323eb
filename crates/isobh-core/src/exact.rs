//! The black holes whose isotropic form is known in closed form.
//!
//! They share nothing with the quadrature, the series or Newton's method, so they can judge all three.
//! Each is evaluated with 32 digits and in units of its mass, and rounded once.

mod elliptic;
mod form;
mod kottler;
mod reissner_nordstrom;
mod trumpet;

pub use elliptic::{elliptic_f, jacobi_sn};

use crate::{ArealRadius, IsotropicRadius, Real};
use form::Form;
use kottler::Kottler;
use reissner_nordstrom::ReissnerNordstrom;
use trumpet::Trumpet;

/// The fields of a [`Solution`] at one isotropic radius.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Values {
    /// The areal radius.
    pub r: ArealRadius,
    /// Φ = √(r/ρ).
    pub conformal_factor: f64,
    /// The slice's own lapse, d ln r / d ln ρ. It is negative on a second sheet.
    pub lapse: f64,
    /// The radial shift β^ρ = Cρ/r³. Only the trumpet has one.
    pub shift: f64,
    /// K^θ_θ = C/r³. Only the trumpet has one.
    pub tangential_curvature: f64,
    /// ε = (Q²/r⁴ + Λ)/8π.
    pub energy_density: f64,
    /// p_r = −ε.
    pub radial_pressure: f64,
    /// p_⊥ = (Q²/r⁴ − Λ)/8π.
    pub tangential_pressure: f64,
}

#[derive(Clone, Debug)]
enum Kind {
    ReissnerNordstrom(ReissnerNordstrom),
    Kottler(Kottler),
    Trumpet(Trumpet),
}

/// One closed-form black hole, with the scale of ρ that a [`Slice`](crate::Slice) has by default.
///
/// ```
/// use isobh_core::{IsotropicRadius, exact::Solution};
///
/// let hole = Solution::schwarzschild(1.0).unwrap();
/// assert_eq!(hole.at(IsotropicRadius(1.0)).conformal_factor, 1.5);
/// ```
#[derive(Clone, Debug)]
pub struct Solution {
    mass: f64,
    charge: f64,
    cosmological_constant: f64,
    kind: Kind,
}

impl Solution {
    /// r = ρ (1 + M/2ρ)². `None` unless the mass is positive and finite.
    pub fn schwarzschild(mass: f64) -> Option<Self> {
        Self::reissner_nordstrom(mass, 0.0)
    }

    /// r = ρ + M + (M² − Q²)/4ρ. `None` unless |Q| ≤ M.
    pub fn reissner_nordstrom(mass: f64, charge: f64) -> Option<Self> {
        let form = ReissnerNordstrom::new(Real::from(charge) / Real::from(mass))?;
        Self::new(mass, charge, 0.0, Kind::ReissnerNordstrom(form))
    }

    /// Schwarzschild–de Sitter: r = r₊r↑ / (r↑ − (r↑ − r₊) sn²(u, k)), with u proportional to ln(ρ/ρ₊).
    ///
    /// It holds on every sheet. `None` unless 0 < 9ΛM² < 1.
    pub fn kottler(mass: f64, cosmological_constant: f64) -> Option<Self> {
        let form = Kottler::new(Real::from(cosmological_constant) * mass * mass)?;
        Self::new(mass, 0.0, cosmological_constant, Kind::Kottler(form))
    }

    /// The maximal trumpet slice of Schwarzschild, in the form that Baumgarte and Naculich found.
    ///
    /// `None` unless the mass is positive and finite.
    pub fn trumpet(mass: f64) -> Option<Self> {
        Self::new(mass, 0.0, 0.0, Kind::Trumpet(Trumpet))
    }

    fn new(mass: f64, charge: f64, cosmological_constant: f64, kind: Kind) -> Option<Self> {
        (mass > 0.0 && mass.is_finite()).then_some(Self {
            mass,
            charge,
            cosmological_constant,
            kind,
        })
    }

    fn form(&self) -> &dyn Form {
        match &self.kind {
            Kind::ReissnerNordstrom(form) => form,
            Kind::Kottler(form) => form,
            Kind::Trumpet(form) => form,
        }
    }

    fn length(&self, in_masses: Real) -> f64 {
        (in_masses * self.mass).to_f64()
    }

    /// The fields at an isotropic radius. They are not finite unless it is positive and finite.
    pub fn at(&self, rho: IsotropicRadius) -> Values {
        let rho = Real::from(rho.0) / self.mass;
        let (r, lapse) = self.form().inverse(rho);
        let curvature = match &self.kind {
            Kind::Trumpet(trumpet) => trumpet.constant() / r / r / r,
            _ => Real::from(0.0),
        };
        let field = Real::from(self.charge) / self.mass / r / r / self.mass;
        let matter = |vacuum: f64| ((field * field + vacuum) / (Real::PI * 8.0)).to_f64();
        Values {
            r: ArealRadius(self.length(r)),
            conformal_factor: (r / rho).sqrt().to_f64(),
            lapse: lapse.to_f64(),
            shift: (curvature * rho).to_f64(),
            tangential_curvature: (curvature / self.mass).to_f64(),
            energy_density: matter(self.cosmological_constant),
            radial_pressure: -matter(self.cosmological_constant),
            tangential_pressure: matter(-self.cosmological_constant),
        }
    }

    /// The forward map ρ(r), on the sheet outside the horizon. `None` if the slice does not hold `r`.
    pub fn isotropic_radius(&self, r: ArealRadius) -> Option<IsotropicRadius> {
        // A horizon's radius, rounded to a double, may lie just outside the slice.
        if r == self.r_plus() {
            return Some(self.rho_plus());
        }
        if Some(r) == self.r_up() {
            return self.rho_up();
        }
        let rho = self.length(self.form().forward(Real::from(r.0) / self.mass)?);
        rho.is_finite().then_some(IsotropicRadius(rho))
    }

    /// The areal radius of the horizon.
    pub fn r_plus(&self) -> ArealRadius {
        ArealRadius(self.length(self.form().horizon().0))
    }

    /// The isotropic radius of the horizon; 0 for Q = M.
    pub fn rho_plus(&self) -> IsotropicRadius {
        IsotropicRadius(self.length(self.form().horizon().1))
    }

    /// The areal radius of the cosmological horizon, if there is one.
    pub fn r_up(&self) -> Option<ArealRadius> {
        self.cosmological_horizon()
            .map(|(r, _)| ArealRadius(self.length(r)))
    }

    /// The isotropic radius of the first cosmological horizon outside ρ₊, if there is one.
    pub fn rho_up(&self) -> Option<IsotropicRadius> {
        self.cosmological_horizon()
            .map(|(_, rho)| IsotropicRadius(self.length(rho)))
    }

    fn cosmological_horizon(&self) -> Option<(Real, Real)> {
        match &self.kind {
            Kind::Kottler(kottler) => Some(kottler.cosmological_horizon()),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests;
