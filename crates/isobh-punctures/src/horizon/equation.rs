//! Surfaces of prescribed expansion, r ψ² Θ = λ w, by Galerkin's and Newton's methods.
//!
//! The level λ is 0 on a horizon. The weight w ∝ r Σ 1/ρₐ² acts as extra mass on each puncture. It
//! is alike on both, so that surfaces far from a horizon are simple whatever the holes' masses.

use std::array::from_fn;

use faer::Col;
use faer::linalg::solvers::Solve;

use super::chart::Chart;
use super::grid::{Grid, Jet, Node};
use super::harmonics::Basis;
use super::surface::{Frame, Surface, normal};
use super::vector::along;
use crate::vector::{Vector, dot, norm, scaled};
use crate::{ConformalData, Local};

/// The step of the Jacobian's differences. It stays clear of the rounding of a small horizon's
/// points far from the origin, which reaches 1e-8.
const DIFFERENCE: f64 = 1e-5;
/// A correction this small, in clearances, leaves an error of `DIFFERENCE` times as much.
const LAST_CORRECTION: f64 = 1e-6;
/// A larger correction, in clearances, may be a jump to another family of surfaces.
const LARGEST_CORRECTION: f64 = 0.25;
/// Newton's method needs three or four from a guess that is worth having.
const MAX_CORRECTIONS: usize = 8;
/// Of the first sphere. The long throat of a nearly extremal hole needs up to about 30.
const MAX_DOUBLINGS: i32 = 40;

/// The equation of one search.
pub(super) struct Equation<'a> {
    data: &'a dyn ConformalData,
    chart: Chart,
    /// Midway between the punctures, with its polar axis through them.
    frame: Frame,
    /// The places of the punctures on that axis.
    pub punctures: [f64; 2],
    /// A radius well outside the punctures and their horizons.
    far: f64,
}

/// A solution, and how it changes as its mean ln r falls.
pub(super) struct Member {
    pub surface: Surface,
    pub level: f64,
    /// The derivative of the series.
    pub tangent: Col<f64>,
    /// The derivative of the level.
    pub slope: f64,
    /// The greatest speed of a point, in clearances: distances to the nearest puncture, or radii.
    pub speed: f64,
    /// The least |r ψ² Θ| on the surface.
    pub margin: f64,
    /// Whether a meridian curves inwards somewhere.
    pub has_waist: bool,
}

/// What the equation needs at one point.
struct Site {
    triad: [Vector; 3],
    radius: f64,
    local: Local,
    weight: f64,
    /// In radii.
    clearance: f64,
}

impl Site {
    /// r ψ² Θ, where ψ² Θ = ∇·n + 4 n·∇ψ/ψ + ψ⁻⁴ A(n, n) for the flat unit normal n.
    fn expansion(&self, jet: &Jet) -> f64 {
        let [_, t, p, tt, tp, pp] = *jet;
        let Local {
            psi,
            gradient,
            curvature,
            ..
        } = self.local;
        let (n, square) = (normal(self.triad, jet), 1.0 + t * t + p * p);
        let flat = 2.0 - tt - pp + (t * t * tt + 2.0 * t * p * tp + p * p * pp) / square;
        let extrinsic = dot(n, curvature.map(|row| dot(row, n))) / (square * psi.powi(4));
        (flat + 4.0 * self.radius * dot(n, gradient) / psi) / square.sqrt()
            + self.radius * extrinsic
    }
}

impl<'a> Equation<'a> {
    /// For punctures at the chart's origin and at `other`, whose horizons are of about `size`.
    pub(super) fn new(
        data: &'a dyn ConformalData,
        chart: Chart,
        other: Option<Vector>,
        size: f64,
    ) -> Self {
        let middle = scaled(other.unwrap_or_default(), 0.5);
        let half = norm(middle);
        Self {
            data,
            chart,
            frame: Frame::new(middle, other.unwrap_or([0.0, 0.0, 1.0])),
            punctures: [half, -half],
            far: 4.0 * (half + size),
        }
    }

    fn site(&self, node: Node, log_radius: f64) -> Site {
        let (triad, radius) = (self.frame.triad(node), log_radius.exp());
        let (mut weight, mut clearance) = (0.0, 1.0_f64);
        for place in self.punctures {
            let distance = (radius * node.latitude.cos - place).hypot(radius * node.latitude.sin);
            weight += (radius / distance) * (self.far / distance);
            clearance = clearance.min(distance / radius);
        }
        Site {
            triad,
            radius,
            local: self
                .chart
                .local(self.data, along(self.frame.origin, radius, triad[0])),
            weight,
            clearance,
        }
    }

    /// A solution that is nearly a sphere, and so far out that r ψ² Θ is everywhere at least half
    /// of its flat value.
    pub(super) fn start(&self, basis: Basis) -> Option<Member> {
        let nodes = Grid::new(basis).nodes;
        (0..MAX_DOUBLINGS).find_map(|count| {
            let radius = self.far * f64::from(count).exp2();
            let levels = nodes.iter().map(|&node| {
                let site = self.site(node, radius.ln());
                let expansion = site.expansion(&[0.0; 6]);
                (expansion > 1.0).then(|| node.share() * expansion / site.weight)
            });
            self.solve(
                Surface::sphere(self.frame, basis, radius),
                levels.sum::<Option<_>>()?,
            )
        })
    }

    /// The solution with the mean ln r of a guess, if there is one close to it.
    pub(super) fn solve(&self, mut surface: Surface, mut level: f64) -> Option<Member> {
        let grid = Grid::new(surface.basis);
        for _ in 0..MAX_CORRECTIONS {
            let jets = grid.jets(&surface.series);
            let sites: Vec<_> = grid
                .nodes
                .iter()
                .zip(&jets)
                .map(|(&node, jet)| self.site(node, jet[0]))
                .collect();
            let residual = |node: usize, site: &Site, jet: &Jet| {
                grid.nodes[node].share() * (site.expansion(jet) - level * site.weight)
            };
            let residuals: Vec<_> = (0..jets.len())
                .map(|node| residual(node, &sites[node], &jets[node]))
                .collect();
            let partials = (0..jets.len()).map(|node| {
                let farther = self.site(
                    grid.nodes[node],
                    jets[node][0] + DIFFERENCE * sites[node].clearance,
                );
                from_fn(|part| {
                    let (site, step) = match part {
                        0 => (&farther, DIFFERENCE * sites[node].clearance),
                        _ => (&sites[node], DIFFERENCE),
                    };
                    let mut jet = jets[node];
                    jet[part] += step;
                    (residual(node, site, &jet) - residuals[node]) / step
                })
            });

            // The level takes the place of the mean among the unknowns, so folds are regular.
            let mut jacobian = grid.operator(&partials.collect::<Vec<_>>());
            let by_mean = -jacobian.col(0);
            let by_level = grid.moments(|node| -grid.nodes[node].share() * sites[node].weight);
            jacobian.col_mut(0).copy_from(by_level);
            let factors = jacobian.partial_piv_lu();
            let solve = |moments: Col<f64>, mean: f64| {
                let mut series = -factors.solve(moments);
                let level = std::mem::replace(&mut series[0], mean);
                let moves = grid.jets(&series).into_iter().zip(&sites);
                let size = moves
                    .map(|(jet, site)| (jet[0] / site.clearance).abs())
                    .max_by(f64::total_cmp)?;
                (size.is_finite() && level.is_finite()).then_some((series, level, size))
            };

            let (correction, change, size) = solve(grid.moments(|node| residuals[node]), 0.0)?;
            if size > LARGEST_CORRECTION {
                return None;
            }
            surface.series += correction;
            level += change;
            if size < LAST_CORRECTION {
                let (tangent, slope, speed) = solve(by_mean, -1.0)?;
                let margin = sites
                    .iter()
                    .map(|site| (level * site.weight).abs())
                    .min_by(f64::total_cmp)?;
                let has_waist = jets.iter().any(|jet| jet[3] > 1.0 + jet[1] * jet[1]);
                return Some(Member {
                    surface,
                    level,
                    tangent,
                    slope,
                    speed,
                    margin,
                    has_waist,
                });
            }
        }
        None
    }
}
