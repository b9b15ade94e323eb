//! The forward map: τ(r) = ∫ dr / (r √h), which is ln ρ up to a constant.

use super::chart::Chart;
use super::geometry::{Geometry, Place, Side};
use crate::numerics::quadrature::{Panel, integrate, widening_cuts};
use crate::{Error, FarEnd, Real};

/// How far two extrapolations to infinity, from radii a factor e apart, may differ. The result is
/// then corrected for that difference, which leaves much less.
const MAX_TAIL_CHANGE: f64 = 1e-11;

/// One panel of the quadrature, with τ at its ends.
#[derive(Debug)]
pub(crate) struct Piece {
    chart: Chart,
    panel: Panel,
    pub start: Real,
    pub end: Real,
}

impl Piece {
    /// The range of the piece's variable t.
    pub(crate) fn bracket(&self) -> (Real, Real) {
        (self.panel.left, self.panel.right)
    }

    /// τ and dτ/dt.
    pub(crate) fn at(&self, t: Real) -> (Real, Real) {
        let ((integral, integrand), rate) = (self.panel.at(t), self.chart.base_rate());
        (
            self.start + (t - self.panel.left) * rate + integral,
            integrand + rate,
        )
    }

    pub(crate) fn place(&self, t: Real) -> Place {
        self.chart.place(t)
    }
}

/// τ over the whole range of r, from 0 at the first piece.
#[derive(Debug)]
pub(crate) struct ForwardMap {
    /// In rising order of r. Never empty.
    pub pieces: Vec<Piece>,
    /// τ − ln r at the far end of the last piece, summed without the cancellation of the two.
    excess: Real,
}

impl ForwardMap {
    pub(crate) fn new(geometry: &Geometry) -> Result<Self, Error> {
        let mut pieces: Vec<Piece> = Vec::new();
        let (mut tau, mut excess) = (Real::ZERO, Real::ZERO);
        for (chart, cuts) in charts(geometry)? {
            let singular = |t: Real| Error::Singular {
                r: chart.place(t).r.to_f64(),
            };
            excess = tau - cuts[0];
            let cuts = with_features(geometry, chart, cuts);
            for panel in integrate(|t| chart.integrand(geometry, t), &cuts).map_err(singular)? {
                let integral = panel.at(panel.right).0;
                let end = tau + integral + (panel.right - panel.left) * chart.base_rate();
                pieces.push(Piece {
                    chart,
                    panel,
                    start: tau,
                    end,
                });
                tau = end;
                excess += integral;
            }
        }
        Ok(Self { pieces, excess })
    }

    pub(crate) fn last(&self) -> &Piece {
        &self.pieces[self.pieces.len() - 1]
    }

    /// τ at `r`, or `None` outside the pieces.
    pub(crate) fn tau(&self, r: Real) -> Option<Real> {
        let inside = |piece: &&Piece| {
            let (left, right) = piece.bracket();
            let upper = piece.place(right).r;
            piece.place(left).r <= r && (r <= upper || !upper.is_finite())
        };
        // Rounding can leave a gap of one unit in the last place between two charts.
        let nudged = || {
            self.pieces
                .iter()
                .find(|piece| (piece.place(piece.bracket().0).r / r - 1.0).size() < 1e-28)
        };
        let piece = self.pieces.iter().find(inside).or_else(nudged)?;
        Some(piece.at(piece.chart.variable(r)).0)
    }

    /// The limit of τ − ln r at a flat end.
    pub(crate) fn flat_limit(&self, geometry: &Geometry) -> Option<Real> {
        Some(self.excess + self.tail(geometry, 1.0)?)
    }

    /// The limit of τ at an anti-de Sitter end.
    pub(crate) fn finite_limit(&self, geometry: &Geometry) -> Option<Real> {
        Some(self.last().end + self.tail(geometry, 0.0)?)
    }

    /// The integral of dτ/d ln r − `rate` beyond the last piece, where it decays like a power of r.
    fn tail(&self, geometry: &Geometry, rate: f64) -> Option<f64> {
        let end = self.last().bracket().1;
        let integrand = |back: f64| (1.0 / geometry.speed_at_log(end - back) - rate).to_f64();
        if integrand(0.0).abs() < 1e-15 {
            let decay = (integrand(1.0) / integrand(0.0)).ln();
            return Some(if decay > 1e-3 {
                integrand(0.0) / decay
            } else {
                0.0
            });
        }
        // The tail as extrapolated from a point `back` before the end.
        let from = |back: f64| {
            let piece = self
                .pieces
                .iter()
                .rfind(|piece| piece.bracket().0 <= end - back)?;
            let known = (self.last().end - piece.at(end - back).0 - rate * back).to_f64();
            let decay = (integrand(back + 1.0) / integrand(back)).ln();
            (decay > 1e-3).then(|| integrand(back) / decay - known)
        };
        let [last, middle, first] = [from(0.0)?, from(1.0)?, from(2.0)?];
        let (change, ratio) = (last - middle, (last - middle) / (middle - first));
        let correction = if (0.0..0.9).contains(&ratio) {
            change * ratio / (1.0 - ratio)
        } else {
            0.0
        };
        (change.abs() < MAX_TAIL_CHANGE).then_some(last + correction)
    }
}

/// Adds cuts that close in on each narrow feature, and one on each edge, within the range of `cuts`.
fn with_features(geometry: &Geometry, chart: Chart, mut cuts: Vec<Real>) -> Vec<Real> {
    let [lower, upper] = [cuts[0], cuts[cuts.len() - 1]].map(|t| chart.place(t).r);
    let family = &geometry.family;
    let features = family.features().iter().flat_map(|feature| feature.cuts());
    let radii = features.chain(family.edges().iter().map(|&edge| edge.into()));
    cuts.extend(
        radii
            .filter(|&r| lower < r && r < upper)
            .map(|r| chart.variable(r)),
    );
    cuts.sort_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
    // Features can coincide. The last cut stays, since it is the end of the chart.
    let last = cuts[cuts.len() - 1];
    cuts.dedup_by(|a, b| (*a - *b).size() < 1e-12 * a.size().max(1e-3));
    cuts.pop();
    cuts.push(last);
    cuts
}

/// The charts that cover the slice, in rising order of r, each with its first cuts.
fn charts(geometry: &Geometry) -> Result<Vec<(Chart, Vec<Real>)>, Error> {
    let lower = geometry.lower.zero;
    let inner = lower.r * 2.0;
    let logarithmic = |cuts| (Chart::Logarithmic, cuts);
    Ok(match geometry.upper.as_ref().map(|end| end.zero) {
        None => {
            let far = geometry.family.far_log_radius();
            if far < inner.ln() + 3.0 && geometry.family.far_end()? == FarEnd::Unexamined {
                return Ok(vec![Chart::beside(Side::Lower, lower, far.exp())]);
            } else if far < inner.ln() + 3.0 {
                return Err(Error::Singular {
                    r: far.exp().to_f64(),
                });
            }
            vec![
                Chart::beside(Side::Lower, lower, inner),
                logarithmic(widening_cuts(inner.ln(), far)),
            ]
        }
        Some(upper) if upper.r < lower.r * 5.0 => {
            let middle = (lower.r * upper.r).sqrt();
            vec![
                Chart::beside(Side::Lower, lower, middle),
                Chart::beside(Side::Upper, upper, middle),
            ]
        }
        Some(upper) => {
            let outer = upper.r * 0.5;
            vec![
                Chart::beside(Side::Lower, lower, inner),
                logarithmic(widening_cuts(inner.ln(), outer.ln())),
                Chart::beside(Side::Upper, upper, outer),
            ]
        }
    })
}
