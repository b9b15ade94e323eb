//! Base points from the paper's forward series, for its hybrid recipe.

use crate::inverse::newton::Point;
use crate::map::Map;
use crate::paper::{Anchor, MethodError, SeriesMap};
use crate::{ArealRadius, Error, Real, Slice};

/// The series may use this fraction of the tolerance. The matter changes faster than ρ.
const SHARE: f64 = 0.02;

pub(super) struct Hybrid<'a> {
    map: &'a Map,
    series: SeriesMap,
    /// τ − ln r at the anchor of the series.
    anchor_excess: Option<Real>,
    tolerance: f64,
}

impl<'a> Hybrid<'a> {
    pub(super) fn new(slice: &'a Slice, k_max: usize, tolerance: f64) -> Result<Self, Error> {
        let series =
            SeriesMap::new(slice, k_max, Anchor::Accurate).map_err(|error| match error {
                MethodError::Slice(error) => error,
                _ => Error::NoForwardSeries,
            })?;
        let map = &*slice.map;
        let anchor_excess = match series.anchor().0 {
            f64::INFINITY => map.forward.flat_limit(&map.geometry),
            r => excess(map, r),
        };
        Ok(Self {
            map,
            series,
            anchor_excess,
            tolerance,
        })
    }

    /// The ρ that the series gives `point`, which quadrature puts at `rho`. `None` where the
    /// series diverges or its tail is too large.
    pub(super) fn rho(&self, point: Point, rho: Real) -> Option<Real> {
        let r = point.place.r.to_f64();
        let sum = self
            .series
            .series()
            .integral(self.series.anchor(), ArealRadius(r))?;
        // Only the difference is taken at the rounded r, so the rounding costs nothing.
        let shift = sum.value - (excess(self.map, r)? - self.anchor_excess?);
        let sheet = 1.0_f64.copysign(point.speed.to_f64());
        (sum.tail_bound * point.speed.size().max(1.0) <= SHARE * self.tolerance)
            .then(|| rho * (shift * sheet).exp())
    }
}

fn excess(map: &Map, r: f64) -> Option<Real> {
    Some(map.forward.tau(r.into())? - Real::from(r).ln())
}
