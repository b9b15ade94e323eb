//! Circular orbits of light and of particles, by which a hole is recognised.

use super::quantity::{Quantity, stability};
use super::{Spacetime, scan};
use crate::numerics::power_sum::Zero;
use crate::{ArealRadius, Real, Root, Taylor};

/// The photon sphere that bounds the shadow. Times are those of t as the metric gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PhotonOrbit {
    /// Where it lies.
    pub radius: ArealRadius,
    /// The impact parameter r/√f of its light. At a flat end f counts in units of its limit, so
    /// that this is the length that a distant observer measures.
    pub shadow_radius: f64,
    /// Ω = √f/r.
    pub orbital_frequency: f64,
    /// λ = √(h (2f − r²f″)/2)/r, the rate at which light leaves the orbit (Cardoso et al. 2009,
    /// Phys. Rev. D 79, 064016).
    pub lyapunov_exponent: f64,
}

impl Spacetime {
    /// The radii in the static region at which light can circle: the roots of 2f − r f′.
    pub fn photon_spheres(&self) -> Vec<ArealRadius> {
        self.light_rings()
            .map(|zero| Root::from(zero).radius)
            .collect()
    }

    fn light_rings(&self) -> impl Iterator<Item = Zero> {
        let rings = self.family.photon_spheres(self.region).into_iter();
        rings.filter(|&zero| {
            let r = Root::from(zero).radius;
            r > self.r_plus() && self.r_up().is_none_or(|r_up| r < r_up)
        })
    }

    /// The photon sphere with the least impact parameter, if there is any.
    pub fn photon_orbit(&self) -> Option<PhotonOrbit> {
        let limit = Real::from(
            self.limit_of_f()
                .filter(|&limit| limit > 0.0)
                .unwrap_or(1.0),
        );
        let orbit = |Zero { r, .. }| {
            let (f, h) = (self.family.f(r, 2), self.family.h_at_log(r.ln()));
            let rate = h * (f.value() - f.coefficient(2));
            (rate >= Real::ZERO).then(|| PhotonOrbit {
                radius: ArealRadius(r.to_f64()),
                shadow_radius: (r * (limit / f.value()).sqrt()).to_f64(),
                orbital_frequency: (f.value().sqrt() / r).to_f64(),
                lyapunov_exponent: (rate.sqrt() / r).to_f64(),
            })
        };
        let orbits = self.light_rings().filter_map(orbit);
        orbits.min_by(|a, b| a.shadow_radius.total_cmp(&b.shadow_radius))
    }

    /// The radius of the innermost stable circular orbit of a neutral particle, if any is stable.
    pub fn isco(&self) -> Option<ArealRadius> {
        /// How far out the orbits of a sum of powers are sought, in decades of r₊.
        const DECADES: i32 = 24;
        /// Below this fraction of its terms, a sum in double-double has no sign.
        const ROUNDING: f64 = 1e-26;
        /// The step outwards at which an orbit must be stable.
        const STEP: f64 = 1e-9;
        let function = |r: Real, order: usize| -> Taylor {
            if let Some(general) = &self.general {
                return general.series(Quantity::Stability, r, order);
            }
            let f = self.family.f(r, order + 2);
            let (series, terms) = (stability(&f), f.value().size() * f.coefficient(1).size());
            let is_lost = series
                .coefficients()
                .iter()
                .all(|c| c.size() < ROUNDING * terms);
            if is_lost { series * 0.0 } else { series }
        };
        let radii = match &self.general {
            Some(general) => general.radii_in(self.region),
            None => scan::within(&scan::radii(self.r_plus().0, DECADES, false), self.region),
        };
        let begins_stable_orbits = |zero: &Zero| {
            let f = self.family.f(zero.r, 1);
            let is_orbit = f.coefficient(1) > Real::ZERO && f.coefficient(1) < f.value() * 2.0;
            is_orbit && function(zero.r * (1.0 + STEP), 0).value() > Real::ZERO
        };
        let mut zeros = scan::stretches(&radii).flat_map(|radii| scan::zeros(&function, radii));
        zeros
            .find(begins_stable_orbits)
            .map(|zero| Root::from(zero).radius)
    }
}
