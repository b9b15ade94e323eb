//! Static, spherical spacetimes: their horizons, far ends and matter.

mod asymptotics;
pub(crate) mod family;
mod far_end;
mod features;
mod functions;
pub(crate) mod general;
mod halo;
mod kiselev;
pub(crate) mod matter_scan;
mod metric;
mod orbits;
pub(crate) mod quantity;
mod region;
mod scan;
mod setup;
mod spheres;

use std::sync::Arc;

pub use far_end::{FarEnd, NoAdmMass};
pub use halo::Halo;
pub use kiselev::{Fluid, Kiselev, Term};
pub use metric::Metric;
pub use orbits::PhotonOrbit;
pub(crate) use region::Region;
pub use setup::Search;

use crate::numerics::power_sum::Zero;
use crate::{ArealRadius, Error, Real, Root};
use family::{Family, is_lost};
use general::General;

/// The stress-energy at one radius, with G = c = 1. Λ counts as matter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matter {
    /// ε.
    pub energy_density: f64,
    /// p_r.
    pub radial_pressure: f64,
    /// p_⊥.
    pub tangential_pressure: f64,
}

/// A black hole ds² = −f dt² + dr²/h + r² dΩ², with one static region chosen outside a horizon.
///
/// ```
/// use isobh_core::{Kiselev, Spacetime};
///
/// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.6, 0.0, &[])?, None)?;
/// assert_eq!(hole.r_plus().0, 1.8);
/// assert_eq!(hole.adm_mass(), Ok(1.0));
/// # Ok::<(), isobh_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spacetime {
    pub(crate) family: Arc<dyn Family>,
    pub(crate) region: Region,
    kiselev: Option<Arc<Kiselev>>,
    pub(crate) general: Option<Arc<General>>,
    roots: Vec<Root>,
    far_end: FarEnd,
    largest_radius: Option<ArealRadius>,
    /// What the slice and the patches may still spend on a formula.
    pub(crate) work_left: i64,
}

impl Spacetime {
    /// Every positive root of h, in rising order.
    pub fn roots(&self) -> &[Root] {
        &self.roots
    }

    /// The horizon r₊, where the static region starts.
    pub fn r_plus(&self) -> ArealRadius {
        Root::from(self.region.lower).radius
    }

    /// The cosmological horizon r↑, where the static region ends, if there is one below 1e280.
    pub fn r_up(&self) -> Option<ArealRadius> {
        self.region.upper.map(|zero| Root::from(zero).radius)
    }

    /// How the static region ends.
    pub fn far_end(&self) -> FarEnd {
        self.far_end
    }

    /// The ADM mass, the limit of r(1 − h)/2, or why there is none.
    pub fn adm_mass(&self) -> Result<f64, NoAdmMass> {
        match self.far_end {
            FarEnd::Flat => self.family.adm_mass(self.region.lower.r),
            FarEnd::Unexamined => Err(NoAdmMass::Unexamined),
            _ => Err(NoAdmMass::NotFlat),
        }
    }

    /// κ = √(f′h′)/2 at the horizon, with t as the metric gives it. Zero if the hole is extremal.
    pub fn surface_gravity(&self) -> f64 {
        let Zero { r, multiplicity } = self.region.lower;
        let factor = self.family.expand(r, multiplicity, 0).lapse_factor.value();
        (self.horizon_slope() * factor / (r * 2.0)).to_f64()
    }

    /// r h′ at the horizon.
    pub(crate) fn horizon_slope(&self) -> Real {
        match self.region.lower {
            Zero { r, multiplicity: 1 } => self.family.expand(r, 1, 1).h.coefficient(1),
            _ => Real::ZERO,
        }
    }

    /// 4πr₊².
    pub fn horizon_area(&self) -> f64 {
        (Real::PI * 4.0 * self.region.lower.r.powi(2)).to_f64()
    }

    /// Whether g_tt g_rr = −1, so that p_r = −ε.
    pub fn f_is_h(&self) -> bool {
        self.family.f_is_h()
    }

    /// h = 1/g_rr, inside the horizon too. It is NaN where the metric is not defined.
    pub fn h(&self, r: ArealRadius) -> f64 {
        self.family.h_at_log(Real::from(r.0).ln()).to_f64()
    }

    /// The mass r(1 − h)/2 inside the sphere of radius `r`.
    pub fn enclosed_mass(&self, r: ArealRadius) -> f64 {
        ((1.0 - self.family.h_at_log(Real::from(r.0).ln())) * (0.5 * r.0)).to_f64()
    }

    /// The limit of f at a flat end, if it has one. t is a distant observer's time if it is 1.
    pub fn limit_of_f(&self) -> Option<f64> {
        match &self.general {
            _ if self.far_end != FarEnd::Flat => None,
            Some(general) if !self.f_is_h() => general.limit_of_f(),
            _ => Some(1.0),
        }
    }

    /// The radii outside the horizon at which a halo begins or ends, in rising order. The metric
    /// is not analytic there, and the matter can jump.
    pub fn edges(&self) -> Vec<ArealRadius> {
        self.family
            .edges()
            .iter()
            .copied()
            .map(ArealRadius)
            .collect()
    }

    /// The radius at which the data end because they were asked to.
    pub fn largest_radius(&self) -> Option<ArealRadius> {
        self.largest_radius
    }

    /// Whether there is any matter, Λ included.
    pub fn has_matter(&self) -> bool {
        self.family.has_matter()
    }

    /// Whether p_r = p_⊥ everywhere, as in vacuum and for Λ alone.
    pub fn has_isotropic_pressure(&self) -> bool {
        self.family.has_isotropic_pressure()
    }

    /// The matter at `r`, from the Einstein equations, inside the horizon too. Fails where the metric is not finite.
    pub fn matter(&self, r: ArealRadius) -> Result<Matter, Error> {
        let root = self.roots.iter().find(|root| root.radius == r);
        let series = self
            .family
            .expand(r.0.into(), root.map_or(0, |root| root.multiplicity), 0);
        let values = series.matter.map(|series| series.value());
        let lost = is_lost(values, series.matter_noise);
        let values = values.map(|value| if lost { 0.0 } else { value.to_f64() });
        if r.0 <= 0.0 || !values.iter().all(|value| value.is_finite()) {
            return Err(Error::Singular { r: r.0 });
        }
        let [energy_density, radial_pressure, tangential_pressure] = values;
        Ok(Matter {
            energy_density,
            radial_pressure,
            tangential_pressure,
        })
    }

    /// The electric charge, which is 0 for a metric that was not made from its terms.
    pub fn charge(&self) -> f64 {
        self.as_kiselev().map_or(0.0, Kiselev::charge)
    }

    /// The terms of f, if the spacetime was made from them.
    pub fn as_kiselev(&self) -> Option<&Kiselev> {
        self.kiselev.as_deref()
    }

    /// The radii between which horizons were sought, or `None` if all of them are known.
    pub fn search_range(&self) -> Option<(ArealRadius, ArealRadius)> {
        let (lower, upper) = self.general.as_ref()?.search_range();
        Some((ArealRadius(lower), ArealRadius(upper)))
    }
}
