//! Where the matter of a hole lies, and how much there is.

use super::Isolated;
use crate::error::{Error, require};
use crate::hole::Body;

/// A panel narrower than this fraction of its radius is part of a sharp feature of the matter.
const SHARP: f64 = 0.01;

impl Isolated {
    /// The Misner–Sharp mass within `rho`, or within the horizon if that is larger.
    pub(crate) fn mass_within(&self, rho: f64) -> f64 {
        let rho = rho.max(self.rho_plus);
        let slope = rho * self.slope(rho);
        -2.0 * rho * slope * (self.at(rho).factor + slope)
    }

    /// The radii on both sides of the throat at which the matter begins or ends, in rising order.
    pub(crate) fn edges(&self) -> Vec<f64> {
        let outside = self.table.as_ref().map_or(&[][..], |table| &table.edges);
        let inside = outside.iter().rev().map(|rho| self.rho_plus.powi(2) / rho);
        inside.chain(outside.iter().copied()).collect()
    }

    /// The edges and thin shells of the matter, up to `reach` and as deep inside the throat: the
    /// radii between which each lies.
    pub(crate) fn features(&self, reach: f64) -> Vec<[f64; 2]> {
        let Some(table) = &self.table else {
            return Vec::new();
        };
        let radii = std::iter::successors(Some(1.5 * table.unit), |rho| Some(2.0 * rho));
        let octaves = radii.take_while(|&rho| rho < 2.0 * reach);
        let panels: Vec<_> = octaves.flat_map(|rho| table.octave(rho)).collect();
        let runs = panels.split(|panel| panel.to - panel.from > SHARP * panel.to);
        let shells = runs.filter_map(|run| Some([run.first()?.from, run.last()?.to]));
        // Panels also shrink towards an edge, which is not a shell.
        let shells =
            shells.filter(|[from, to]| !table.edges.iter().any(|edge| (from..=to).contains(&edge)));
        let edges = table.edges.iter().filter(|&&rho| rho < reach);
        let outside = shells.chain(edges.map(|&rho| [rho; 2]));
        let both = |[from, to]: [f64; 2]| {
            [
                [from, to],
                [to, from].map(|rho| self.rho_plus.powi(2) / rho),
            ]
        };
        outside
            .flat_map(both)
            .filter(|ends| ends[0] > 0.0)
            .collect()
    }

    /// Whether `other` is the same hole but for the relative error `slack`. A formula is judged by its values.
    pub(crate) fn is_like(&self, other: &Self, slack: f64) -> bool {
        /// From the horizon out to 1e12 times as far.
        const RADII: i32 = 160;
        let agree = |a: f64, b: f64, size: f64| (a - b).abs() <= slack * size;
        let agree_at = |step: i32| {
            let rho = 0.25 * self.r_plus * (0.25 * f64::from(step)).exp2();
            let (own, other) = (self.at(rho), other.at(rho));
            let size = self.r_plus / rho.powi(3) + own.matter[0].abs();
            agree(own.factor, other.factor, own.factor)
                && (0..3).all(|i| agree(own.matter[i], other.matter[i], size))
        };
        agree(self.mass, other.mass, self.mass.abs())
            && agree(self.charge, other.charge, self.r_plus)
            && self.is_dressed() == other.is_dressed()
            && (0..RADII).all(agree_at)
    }
}

impl Body {
    /// Roughly the mass that attracts a body at the coordinate `distance`: that of the hole and of
    /// its matter within that distance, without the energy of the electric field.
    ///
    /// A puncture mass counts as bare. Fails on a body that [`solve`](crate::solve) refuses.
    pub fn enclosed_mass(&self, distance: f64) -> Result<f64, Error> {
        let valid = (1e-100..=1e100).contains(&distance);
        require(valid, "separation", distance, "a positive length")?;
        let isolated = Isolated::of(self)?;
        if !isolated.is_dressed() {
            return Ok(isolated.mass);
        }
        let rho = distance.max(isolated.rho_plus);
        let r = rho * isolated.at(rho).factor.powi(2);
        Ok(isolated.mass_within(rho) + 0.5 * isolated.charge.powi(2) / r)
    }
}
