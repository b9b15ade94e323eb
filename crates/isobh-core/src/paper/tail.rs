//! A bound on what the multi-index series leaves out.
//!
//! The tail is the integral over t = ln r of Σ C_k ξᵏ, summed over k > k_max. Between its turning
//! points ξ is monotone, so an upper sum over cells bounds that integral.

use crate::Real;
use crate::numerics::power_sum::Power;

/// Cells are split until the upper sum is within this factor of the lower one.
const SLACK: f64 = 1.2;
/// Stopping early only makes the bound looser.
const MAX_CELLS: usize = 400;
/// The width of the cell beside a horizon, where the integrand is unbounded.
const HORIZON_CELL: f64 = 1e-9;

/// ξ = 1 − f as a function of t = ln(r/r₀).
pub(super) struct Deviation(Vec<Power>);

/// The value of t at the edge of a cell, and the bound on the integrand there.
type Edge = (f64, f64);

impl Deviation {
    /// `terms` are (K, s).
    pub fn new(terms: &[(Real, Real)], origin: Real) -> Self {
        let log_origin = origin.ln();
        let shifted = |&(k, s): &(Real, Real)| {
            let power = Power::new(k, -s);
            Power {
                log_size: power.log_size - s * log_origin,
                ..power
            }
        };
        Self(terms.iter().map(shifted).collect())
    }

    /// One term of ξ.
    pub fn term(&self, index: usize, t: Real) -> Real {
        self.0[index].at_log(t)
    }

    /// |ξ| and 1 − |ξ|, if that is positive.
    pub fn margin(&self, t: f64) -> Option<(f64, f64)> {
        let size = self
            .0
            .iter()
            .map(|term| term.at_log(t.into()))
            .sum::<Real>()
            .abs();
        let margin = (1.0 - size).to_f64();
        // On a horizon only rounding is left.
        (margin > 1e-28).then_some((size.to_f64(), margin))
    }

    /// A bound on the tail from t = 0 to `width` or else infinity, and the largest |ξ| there.
    /// `None` if that reaches 1 anywhere but on the horizon.
    pub fn tail(
        &self,
        k_max: usize,
        width: Option<f64>,
        turns: impl Iterator<Item = f64>,
        from_horizon: bool,
    ) -> Option<(f64, f64)> {
        let next = k_max as f64 + 1.0;
        let leading: f64 = (1..=k_max + 1).map(|k| 1.0 - 0.5 / k as f64).product();
        // C_k falls with k, so C_(k_max+1+j) is below both C_(k_max+1) and C_j.
        let integrand = |(size, margin): (f64, f64)| {
            size.powf(next) * (leading / margin).min(1.0 / margin.sqrt())
        };

        let (start, near_part) = if from_horizon {
            (HORIZON_CELL, self.horizon_cell()?)
        } else {
            (0.0, 0.0)
        };
        let (end, far_part) = match width {
            Some(width) => (width.max(start), 0.0),
            None => {
                let (end, size, falloff) = self.far_start()?;
                (end, integrand((size, 1.0 - size)) / (next * falloff))
            }
        };
        let cuts = [start]
            .into_iter()
            .chain(turns.filter(|&t| start < t && t < end))
            .chain([end]);
        let mut xi_max = if from_horizon { 1.0 } else { 0.0 };
        let mut edge = |t: f64| {
            let margin = self.margin(t)?;
            xi_max = margin.0.max(xi_max);
            Some((t, integrand(margin)))
        };
        let edges = cuts.map(&mut edge).collect::<Option<_>>()?;
        let cells = upper_sum(edges, edge)?;
        // The allowance covers the rounding of the bound itself.
        Some(((near_part + cells + far_part) * (1.0 + 1e-9), xi_max))
    }

    /// A bound on ∫ dt/√f over the first cell, where f lies above its tangent or its chord.
    fn horizon_cell(&self) -> Option<f64> {
        let tangent: Real = self
            .0
            .iter()
            .map(|term| -term.exponent * term.at_log(Real::ZERO))
            .sum();
        let slope = tangent
            .to_f64()
            .min(self.margin(HORIZON_CELL)?.1 / HORIZON_CELL);
        (slope > 0.0).then(|| 2.0 * (HORIZON_CELL / slope).sqrt())
    }

    /// A t beyond which |ξ| stays below a small size that decays at least at some rate: t, the size and the rate.
    fn far_start(&self) -> Option<(f64, f64, f64)> {
        let falloff = self
            .0
            .iter()
            .map(|term| -term.exponent.to_f64())
            .fold(f64::INFINITY, f64::min);
        let size: f64 = self
            .0
            .iter()
            .map(|term| term.at_log(Real::ZERO).size())
            .sum();
        let drop = 100.0 * size.max(1.0);
        (falloff > 0.0).then(|| (drop.ln() / falloff, size / drop, falloff))
    }
}

/// The upper sum of a function that has no maximum inside a cell. It splits the cell that is least certain.
fn upper_sum(mut edges: Vec<Edge>, mut edge: impl FnMut(f64) -> Option<Edge>) -> Option<f64> {
    loop {
        let (mut upper, mut lower, mut worst) = (0.0, 0.0, (0.0, 0));
        for (index, cell) in edges.windows(2).enumerate() {
            let width = cell[1].0 - cell[0].0;
            upper += width * cell[0].1.max(cell[1].1);
            lower += width * cell[0].1.min(cell[1].1);
            let gap = width * (cell[0].1 - cell[1].1).abs();
            if gap > worst.0 {
                worst = (gap, index);
            }
        }
        if upper <= SLACK * lower || edges.len() > MAX_CELLS {
            return Some(upper);
        }
        let index = worst.1;
        edges.insert(
            index + 1,
            edge(0.5 * (edges[index].0 + edges[index + 1].0))?,
        );
    }
}
