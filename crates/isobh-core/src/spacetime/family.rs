//! The one abstraction through which every kind of metric reaches the map and the patches.

use std::fmt::Debug;

use super::{FarEnd, NoAdmMass};
use crate::numerics::power_sum::Zero;
use crate::{Error, Real, Taylor};

/// The functions of r that a slice needs, as series in x, with r = r*(1 + x).
#[derive(Clone, Debug)]
pub(crate) struct Expansion {
    /// 1/g_rr.
    pub h: Taylor,
    /// √(f/h), which turns d ln r / d ln ρ into the lapse.
    pub lapse_factor: Taylor,
    /// ε, p_r and p_⊥.
    pub matter: [Taylor; 3],
    /// The size of the rounding error in the matter, where it comes from terms that cancel.
    pub matter_noise: f64,
}

/// The combination `value`·h + `slope`·r h′ + `quartic`/r⁴, whose roots mark horizons, photon
/// spheres and the ends of a trumpet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    pub value: f64,
    pub slope: f64,
    pub quartic: Real,
}

impl Probe {
    pub(crate) const HORIZONS: Self = Self {
        value: 1.0,
        slope: 0.0,
        quartic: Real::ZERO,
    };
    pub(crate) const PHOTON_SPHERES: Self = Self {
        value: 2.0,
        slope: -1.0,
        quartic: Real::ZERO,
    };
    pub(crate) const CYLINDERS: Self = Self {
        value: 4.0,
        slope: 1.0,
        quartic: Real::ZERO,
    };
}

/// A place at which the metric changes faster than samples or series nearby would show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Feature {
    pub r: f64,
    /// As a fraction of r.
    pub width: f64,
}

/// A static, spherical metric ds² = −f dt² + dr²/h + r² dΩ².
pub(crate) trait Family: Debug + Send + Sync {
    /// h at r = exp(`log_r`), which may be beyond the range of a double.
    fn h_at_log(&self, log_r: Real) -> Real;

    /// The series about `r`, where f and h have a root of `multiplicity`, or none if that is 0.
    fn expand(&self, r: Real, multiplicity: usize, order: usize) -> Expansion;

    /// The positive roots of `probe`, in rising order.
    fn zeros(&self, probe: Probe) -> Vec<Zero>;

    /// The roots of 2f − r f′.
    fn photon_spheres(&self) -> Vec<Zero> {
        self.zeros(Probe::PHOTON_SPHERES)
    }

    /// How h behaves as r → ∞.
    fn far_end(&self) -> Result<FarEnd, Error>;

    /// The ln r up to which h is evaluated, if no root ends the region before.
    fn far_log_radius(&self) -> f64;

    /// The limit of r(1 − h)/2, given that h tends to 1 outside a horizon at `r_plus`.
    fn adm_mass(&self, r_plus: Real) -> Result<f64, NoAdmMass>;

    /// The narrow features, which the quadrature and the patches must not step over.
    fn features(&self) -> &[Feature] {
        &[]
    }

    /// Whether the Einstein tensor differs from zero anywhere.
    fn has_matter(&self) -> bool;

    /// Whether p_r = p_⊥ everywhere.
    fn has_isotropic_pressure(&self) -> bool;

    /// Whether g_tt g_rr = −1.
    fn f_is_h(&self) -> bool;
}
