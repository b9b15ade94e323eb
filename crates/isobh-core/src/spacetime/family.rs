//! The one abstraction through which every kind of metric reaches the map and the patches.

use std::fmt::Debug;

use super::{FarEnd, NoAdmMass, Region};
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

/// Whether `matter` with the error `noise` has too few digits to be written, and counts as zero.
pub(crate) fn is_lost(matter: [Real; 3], noise: f64) -> bool {
    /// The relative error above which it has.
    const LEAST_ACCURACY: f64 = 1e-13;
    matter
        .iter()
        .all(|part| part.size() * LEAST_ACCURACY < noise)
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

impl Feature {
    /// Radii across it, off its middle, where a root or an extremum likes to be.
    pub(crate) fn samples(&self) -> impl Iterator<Item = f64> {
        (-12..12).map(|step| self.r * (1.0 + 0.5 * self.width * (f64::from(step) + 0.37)))
    }

    /// Radii that close in on it, at which to cut a quadrature.
    pub(crate) fn cuts(&self) -> impl Iterator<Item = Real> {
        let steps = std::iter::successors(Some(3.0 * self.width), |step| Some(4.0 * step));
        let offsets = steps
            .take_while(|&step| step < 0.5)
            .flat_map(|step| [-step, step]);
        offsets.map(|offset| Real::from(self.r * (1.0 + offset)))
    }
}

/// A static, spherical metric ds² = −f dt² + dr²/h + r² dΩ².
pub(crate) trait Family: Debug + Send + Sync {
    /// h at r = exp(`log_r`), which may be beyond the range of a double.
    fn h_at_log(&self, log_r: Real) -> Real;

    /// The series about `r`, where f and h have a root of `multiplicity`, or none if that is 0.
    fn expand(&self, r: Real, multiplicity: usize, order: usize) -> Expansion;

    /// The positive roots of `probe`, in rising order.
    fn zeros(&self, probe: Probe) -> Vec<Zero>;

    /// f = −g_tt as a series about `r`.
    fn f(&self, r: Real, order: usize) -> Taylor {
        self.expand(r, 0, order).h
    }

    /// Refuses a root of h that f does not share.
    fn require_horizon(&self, _: Zero) -> Result<(), Error> {
        Ok(())
    }

    /// The roots of 2f − r f′: at least those in the region.
    fn photon_spheres(&self, _: Region) -> Vec<Zero> {
        self.zeros(Probe::PHOTON_SPHERES)
    }

    /// How h behaves as r → ∞.
    fn far_end(&self) -> Result<FarEnd, Error>;

    /// The ln r up to which h is evaluated, if no root ends the region before.
    fn far_log_radius(&self) -> Real;

    /// The limit of r(1 − h)/2, given that h tends to 1 outside a horizon at `r_plus`.
    fn adm_mass(&self, r_plus: Real) -> Result<f64, NoAdmMass>;

    /// The narrow features, which the quadrature and the patches must not step over.
    fn features(&self) -> &[Feature] {
        &[]
    }

    /// The radii at which the metric is not analytic, which no panel or patch may span.
    fn edges(&self) -> &[f64] {
        &[]
    }

    /// Whether the Einstein tensor differs from zero anywhere.
    fn has_matter(&self) -> bool;

    /// Whether p_r = p_⊥ everywhere.
    fn has_isotropic_pressure(&self) -> bool;

    /// Whether g_tt g_rr = −1.
    fn f_is_h(&self) -> bool;
}
