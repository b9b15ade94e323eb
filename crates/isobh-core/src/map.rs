//! The map between r and ρ on every sheet: the forward map, its scale and its reflections.

mod chart;
mod forward;
pub(crate) mod geometry;
mod kind;
mod trumpet;

pub use kind::SliceKind;

use crate::{Error, FarEnd, Kiselev, Real, Spacetime};
use forward::ForwardMap;
use geometry::{End, Geometry};

/// ρ₊/r₊ stays within e^±140, about 1e±60, so that Φ⁴ fits a double.
const MAX_LOG_SCALE: f64 = 140.0;

/// A slice with its isotropic radius, ρ = ρ_anchor exp(τ − τ_anchor).
#[derive(Debug)]
pub(crate) struct Map {
    pub geometry: Geometry,
    pub forward: ForwardMap,
    /// τ and ρ of the horizon or, if that lies at ρ = 0, of a point outside it.
    anchor: (Real, Real),
    /// The τ at which r is infinite, in anti-de Sitter.
    pub infinity: Option<Real>,
    /// The τ of the largest radius, if the data end at one.
    pub cut: Option<Real>,
}

impl Map {
    pub(crate) fn new(
        spacetime: &Spacetime,
        kind: SliceKind,
        horizon_rho: Option<f64>,
    ) -> Result<Self, Error> {
        let geometry = match kind {
            SliceKind::Wormhole => {
                Geometry::new(spacetime.family.clone(), Real::ZERO, spacetime.region)?
            }
            SliceKind::Trumpet => trumpet::geometry(spacetime)?,
        };
        let forward = ForwardMap::new(&geometry)?;
        let far_end = match geometry.upper {
            Some(_) => FarEnd::CosmologicalHorizon,
            None => geometry.family.far_end()?,
        };
        let infinity = (far_end == FarEnd::AntiDeSitter).then(|| {
            let reason = "h grows too slowly to tell at which ρ r becomes infinite".into();
            forward
                .finite_limit(&geometry)
                .ok_or(Error::UnknownFarEnd { reason })
        });

        let (r_plus, extremal) = (
            spacetime.region.lower.r,
            spacetime.region.lower.multiplicity > 1,
        );
        let width = spacetime
            .region
            .upper
            .map(|upper| upper.r)
            .or(spacetime.largest_radius().map(|r| r.0.into()))
            .map(|upper| (upper - r_plus) * 0.5)
            .filter(|&width| width < r_plus);
        let r = if extremal {
            r_plus + width.unwrap_or(r_plus)
        } else {
            r_plus
        };
        let on_turning_point = geometry.lower.zero.r == r;
        let tau = if on_turning_point {
            Some(Real::ZERO)
        } else {
            forward.tau(r)
        };
        let tau = tau.ok_or(Error::Singular { r: r.to_f64() })?;
        let rho = match (horizon_rho, far_end) {
            (Some(rho), _) => rho.into(),
            (None, FarEnd::Flat) => {
                let log_rho = tau - forward.flat_limit(&geometry).ok_or(Error::NoScale)?;
                if (log_rho - r.ln()).size() > MAX_LOG_SCALE {
                    return Err(Error::NoScale);
                }
                log_rho.exp()
            }
            // As for the extremal Reissner–Nordström hole.
            (None, _) if extremal => r - r_plus,
            (None, _) => flat_twin_horizon(spacetime, kind)?,
        };
        Ok(Self {
            cut: (far_end == FarEnd::Unexamined).then(|| forward.last().end),
            geometry,
            forward,
            anchor: (tau, rho.snapped()),
            infinity: infinity.transpose()?,
        })
    }

    /// ρ of the horizon or, if that is 0, of a point outside it.
    pub(crate) fn anchor(&self) -> Real {
        self.anchor.1
    }

    pub(crate) fn rho(&self, tau: Real) -> Real {
        self.anchor.1 * (tau - self.anchor.0).exp()
    }

    pub(crate) fn tau(&self, rho: Real) -> Real {
        let ratio = rho / self.anchor.1;
        let log_ratio = if (1e-280..1e280).contains(&ratio.to_f64()) {
            ratio.ln()
        } else {
            rho.ln() - self.anchor.1.ln()
        };
        self.anchor.0 + log_ratio
    }

    /// The τ of the lower and upper ends, where r turns back there.
    pub(crate) fn turning_points(&self) -> (Option<Real>, Option<Real>) {
        let turns = |end: &End| end.zero.multiplicity == 1;
        let upper = self.geometry.upper.as_ref().is_some_and(turns);
        (
            turns(&self.geometry.lower).then_some(Real::ZERO),
            upper.then(|| self.forward.last().end),
        )
    }

    /// Reflects `tau` about the turning points onto the first sheet. Also returns the sign of
    /// dr/dρ at `tau`.
    pub(crate) fn fold(&self, tau: Real) -> (Real, f64) {
        let (lower, upper) = self.turning_points();
        let (mut tau, mut sign) = (tau, 1.0);
        if let (Some(_), Some(upper)) = (lower, upper) {
            tau = tau - upper * (2.0 * (tau / upper * 0.5).to_f64().round());
        }
        if lower.is_some() && tau < Real::ZERO {
            (tau, sign) = (-tau, -sign);
        }
        if let Some(upper) = upper.filter(|&upper| tau > upper) {
            (tau, sign) = (upper * 2.0 - tau, -sign);
        }
        (tau, sign)
    }

    /// The ρ at which r passes an edge of the matter, in rising order.
    /// A metric with edges has one horizon, so each lies on two sheets.
    pub(crate) fn edges(&self) -> Vec<f64> {
        let edges = self.geometry.family.edges().iter();
        let taus = edges.filter_map(|&edge| self.forward.tau(edge.into()));
        let mut edges: Vec<f64> = taus
            .flat_map(|tau| [-tau, tau])
            .map(|tau| self.rho(tau).to_f64())
            .collect();
        edges.sort_by(f64::total_cmp);
        edges
    }

    /// The distance in ln ρ from `rho` to the nearest turning point, on any sheet.
    pub(crate) fn distance_to_turn(&self, rho: f64) -> f64 {
        let tau = self
            .fold(self.anchor.0 + (rho / self.anchor.1.to_f64()).ln())
            .0;
        let (lower, upper) = self.turning_points();
        [lower, upper]
            .into_iter()
            .flatten()
            .map(|turn| (tau - turn).size())
            .fold(f64::INFINITY, f64::min)
    }
}

/// ρ₊ on the same slice of the Reissner–Nordström hole with the same r₊ and h′(r₊). It is the
/// default where ρ/r has no limit, so that a small Λ changes a grid only a little.
fn flat_twin_horizon(spacetime: &Spacetime, kind: SliceKind) -> Result<Real, Error> {
    let (r_plus, slope) = (spacetime.region.lower.r, spacetime.horizon_slope());
    if kind == SliceKind::Wormhole {
        return Ok(r_plus * slope * 0.25);
    }
    let twin = Kiselev::from_terms([(2.0 - slope, Real::ONE), (slope - 1.0, 2.0.into())]);
    Ok(r_plus * Map::new(&Spacetime::kiselev(twin, None)?, kind, None)?.anchor())
}
