//! From a description of a metric to its static region and far end.

use std::any::Any;
use std::sync::Arc;

use super::family::{Family, Probe};
use super::functions::Functions;
use super::general::General;
use super::halo::Cluster;
use super::spheres::Spheres;
use super::{FarEnd, Halo, Kiselev, Metric, Spacetime, region};
use crate::error::require;
use crate::numerics::work;
use crate::{ArealRadius, Error, Formula, FormulaMetric, Root};

/// The range of r₊ in which every field, up to a curvature at the puncture floor, fits a double.
const HORIZON_RANGE: std::ops::RangeInclusive<f64> = 1e-51..=1e51;
/// The work that a formula may take from its horizons to its patches: under five seconds.
const MAX_WORK: i64 = 3_000_000_000;

/// Where a general metric is examined. All radii are areal ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// Roughly where the horizon lies. The search is then finer there, and of several static
    /// regions the nearest is taken.
    pub horizon_hint: Option<ArealRadius>,
    /// Which static region to take, counted from 1 outwards.
    pub static_region: Option<usize>,
    /// Where the data end. Nothing beyond is examined.
    pub largest_radius: Option<ArealRadius>,
}

impl Spacetime {
    /// A hole of the Kiselev family. All its horizons are found, without a scan.
    ///
    /// Fails if no static region starts at a horizon, or if several do and `static_region`,
    /// counted from 1 outwards, does not name one.
    pub fn kiselev(metric: Kiselev, static_region: Option<usize>) -> Result<Self, Error> {
        let metric = Arc::new(metric);
        let search = Search {
            static_region,
            ..Search::default()
        };
        Ok(Self {
            kiselev: Some(metric.clone()),
            ..Self::new(metric, &search, 1.0)?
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
        let search = Search {
            horizon_hint,
            static_region,
            largest_radius: None,
        };
        // Formulas can be worked out in more digits than the trait passes.
        match (&metric as &dyn Any).downcast_ref::<FormulaMetric>() {
            Some(formulas) => Self::formulas(formulas.clone(), None, &search),
            None => Self::searched(&search, || Ok(Functions::Code(Box::new(metric)))),
        }
    }

    /// The hole −f dt² + dr²/h + R² dΩ², where the radius R of the `spheres` is r unless it is given.
    ///
    /// Fails as [`Spacetime::general`] does, and if the formulas take too long to work out.
    pub fn formulas(
        metric: FormulaMetric,
        spheres: Option<Formula>,
        search: &Search,
    ) -> Result<Self, Error> {
        let largest = search.largest_radius.map(|r| r.0);
        Self::searched(search, || match spheres {
            Some(radius) => Spheres::new(metric, radius, largest).map(Functions::Spheres),
            None => Ok(Functions::Formulas(metric)),
        })
    }

    /// A hole of `mass` in a `halo`, with f → 1. Without an outer radius, the halo ends where the data do.
    ///
    /// Fails if the density is not smooth, is not zero on the horizon that it reaches, forms a
    /// horizon of its own, or falls too slowly for f to have a limit.
    pub fn in_halo(
        mass: f64,
        halo: Halo,
        largest_radius: Option<ArealRadius>,
    ) -> Result<Self, Error> {
        let search = Search {
            largest_radius,
            ..Search::default()
        };
        Self::searched(&search, || {
            Cluster::new(mass, halo, largest_radius.map(|r| r.0)).map(Functions::Cluster)
        })
    }

    fn searched(
        search: &Search,
        functions: impl FnOnce() -> Result<Functions, Error>,
    ) -> Result<Self, Error> {
        let [hint, largest] = [search.horizon_hint, search.largest_radius].map(|r| r.map(|r| r.0));
        if let Some(hint) = hint {
            require(
                HORIZON_RANGE.contains(&hint),
                "horizon_hint",
                hint,
                "between 1e-51 and 1e51",
            )?;
        }
        if let Some(largest) = largest {
            require(
                (1e-51..=1e100).contains(&largest),
                "largest_radius",
                largest,
                "between 1e-51 and 1e100",
            )?;
        }
        let build = || {
            let family = Arc::new(General::new(functions()?, hint, largest));
            let scale = family.scale.min(family.search_range().1);
            let spacetime =
                Self::new(family.clone(), search, scale).map_err(|error| match error {
                    Error::NoHorizon { reason } => family.without_horizon(reason),
                    other => other,
                })?;
            family.require_shared_horizons(spacetime.region)?;
            Ok(Self {
                general: Some(family),
                ..spacetime
            })
        };
        let (spacetime, work_left) = work::within(MAX_WORK, build).ok_or(Error::TooCostly)?;
        let spacetime: Self = spacetime?;
        let largest_radius = search
            .largest_radius
            .filter(|_| spacetime.far_end == FarEnd::Unexamined);
        if let Some(ArealRadius(largest)) = largest_radius {
            let (least, most) = (
                1.01 * spacetime.r_plus().0,
                spacetime.search_range().map_or(0.0, |range| range.1.0),
            );
            require(
                largest > least,
                "largest_radius",
                largest,
                format_args!("above {least:?}, clear of the horizon"),
            )?;
            let expected =
                format_args!("below {most:.0e}, beyond which the metric cannot be evaluated");
            require(largest < 1.01 * most, "largest_radius", largest, expected)?;
        }
        Ok(Self {
            work_left,
            largest_radius,
            ..spacetime
        })
    }

    /// `scale` is a radius at which the metric is typical.
    fn new(family: Arc<dyn Family>, search: &Search, scale: f64) -> Result<Self, Error> {
        let zeros = family.zeros(Probe::HORIZONS);
        let regions = region::static_regions(&*family, &zeros);
        if regions.is_empty() {
            let reason = region::why_no_horizon(&*family, &zeros, scale);
            return Err(Error::NoHorizon { reason });
        }
        let region = region::choose(
            &regions,
            search.static_region,
            search.horizon_hint.map(|r| r.0),
        )?;
        let r_plus = region.lower.r.to_f64();
        if !HORIZON_RANGE.contains(&r_plus) {
            let reason = format!(
                "the root r = {r_plus:e} is not between 1e-51 and 1e51; choose another unit of length"
            );
            return Err(Error::NoHorizon { reason });
        }
        let far_end = match region.upper {
            Some(_) => FarEnd::CosmologicalHorizon,
            None => family.far_end()?,
        };
        Ok(Self {
            family,
            region,
            kiselev: None,
            general: None,
            roots: zeros.into_iter().map(Root::from).collect(),
            far_end,
            largest_radius: None,
            work_left: MAX_WORK,
        })
    }
}
