//! Static, spherical spacetimes: their horizons, far ends and matter.

mod asymptotics;
pub(crate) mod family;
mod far_end;
mod features;
mod general;
mod kiselev;
mod metric;
mod region;
mod scan;

use std::sync::Arc;

pub use far_end::{FarEnd, NoAdmMass};
pub use kiselev::{Fluid, Kiselev, Term};
pub use metric::Metric;
pub(crate) use region::Region;

use crate::error::require;
use crate::numerics::power_sum::Zero;
use crate::{ArealRadius, Error, Real, Root};
use family::{Family, Probe};
use general::General;

/// The range of r₊ in which every field, up to a curvature at the puncture floor, fits a double.
const HORIZON_RANGE: std::ops::RangeInclusive<f64> = 1e-51..=1e51;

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
    roots: Vec<Root>,
    far_end: FarEnd,
    search_range: Option<(ArealRadius, ArealRadius)>,
}

impl Spacetime {
    /// A hole of the Kiselev family. All its horizons are found, without a scan.
    ///
    /// Fails if no static region starts at a horizon, or if several do and `static_region`,
    /// counted from 1 outwards, does not name one.
    pub fn kiselev(metric: Kiselev, static_region: Option<usize>) -> Result<Self, Error> {
        let metric = Arc::new(metric);
        Ok(Self {
            kiselev: Some(metric.clone()),
            ..Self::new(metric, static_region, None)?
        })
    }

    /// A hole with any [`Metric`]. Its horizons are sought in [`Spacetime::search_range`], which
    /// `horizon_hint` moves; of several static regions the hint also picks the nearest.
    ///
    /// Fails as [`Spacetime::kiselev`] does, and if f and h do not vanish together.
    pub fn general(
        metric: impl Metric + 'static,
        horizon_hint: Option<ArealRadius>,
        static_region: Option<usize>,
    ) -> Result<Self, Error> {
        let hint = horizon_hint.map(|hint| hint.0);
        if let Some(hint) = hint {
            require(
                HORIZON_RANGE.contains(&hint),
                "horizon_hint",
                hint,
                "between 1e-51 and 1e51",
            )?;
        }
        let family = Arc::new(General::new(Box::new(metric), hint));
        let (lower, upper) = family.search_range();
        let spacetime = Self::new(family.clone(), static_region, hint).map_err(|error| match error {
            Error::NoHorizon { reason } => family.horizon_of_f_alone().unwrap_or(Error::NoHorizon {
                reason: format!(
                    "{reason}. The search ran from r = {lower:.0e} to {upper:.0e}; spacetime.horizon_hint moves it"
                ),
            }),
            other => other,
        })?;
        family.require_shared_horizons(spacetime.region)?;
        Ok(Self {
            search_range: Some((ArealRadius(lower), ArealRadius(upper))),
            ..spacetime
        })
    }

    fn new(
        family: Arc<dyn Family>,
        choice: Option<usize>,
        hint: Option<f64>,
    ) -> Result<Self, Error> {
        let zeros = family.zeros(Probe::HORIZONS);
        let regions = region::static_regions(&*family, &zeros);
        if regions.is_empty() {
            let reason = region::why_no_horizon(&*family, &zeros, hint.unwrap_or(1.0));
            return Err(Error::NoHorizon { reason });
        }
        let region = region::choose(&regions, choice, hint)?;
        let r_plus = region.lower.r.to_f64();
        if !HORIZON_RANGE.contains(&r_plus) {
            let reason = format!(
                "the root r = {r_plus:e} is not between 1e-51 and 1e51; choose another unit of length"
            );
            return Err(Error::NoHorizon { reason });
        }
        let far_end = if region.upper.is_some() {
            FarEnd::CosmologicalHorizon
        } else {
            family.far_end()?
        };
        let roots = zeros.into_iter().map(Root::from).collect();
        Ok(Self {
            family,
            region,
            kiselev: None,
            roots,
            far_end,
            search_range: None,
        })
    }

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

    /// The radii in the static region at which light can circle: the roots of 2f − r f′.
    pub fn photon_spheres(&self) -> Vec<ArealRadius> {
        let radii = self
            .family
            .photon_spheres()
            .into_iter()
            .map(|zero| Root::from(zero).radius);
        radii
            .filter(|&r| r > self.r_plus() && self.r_up().is_none_or(|r_up| r < r_up))
            .collect()
    }

    /// Whether there is any matter, Λ included.
    pub fn has_matter(&self) -> bool {
        self.family.has_matter()
    }

    /// Whether p_r = p_⊥ everywhere, as in vacuum and for Λ alone.
    pub fn has_isotropic_pressure(&self) -> bool {
        self.family.has_isotropic_pressure()
    }

    /// The matter at `r`, from the Einstein equations. Fails where the metric is not finite.
    pub fn matter(&self, r: ArealRadius) -> Result<Matter, Error> {
        let root = self.roots.iter().find(|root| root.radius == r);
        let series = self
            .family
            .expand(r.0.into(), root.map_or(0, |root| root.multiplicity), 0);
        let values = series.matter.map(|series| series.value().to_f64());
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
        self.search_range
    }
}
