//! What a check found. The names of the fields are the keys of the JSON report.

use std::collections::BTreeMap;

use isobh_fields::GridBox;
use isobh_io::Provenance;
use isobh_io::input::Level;
use serde::Serialize;

use crate::geometry::distance;
use crate::judge::Judge;
use crate::tally::{ConstraintTally, Moments, Tally};
use crate::{Comparison, Figures, Horizon, Mass, Singularity, Status, Verdict};

/// The result of [`check`](super::check).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether the data can be trusted.
    pub verdict: Verdict,
    /// Why, in sentences.
    pub reasons: Vec<String>,
    /// What to do about it, in sentences.
    pub advice: Vec<String>,
    /// What else a reader should know, in sentences.
    pub notes: Vec<String>,
    /// The part of the stored points that were judged. Ghost points and repeats count as stored.
    pub judged_share: f64,
    /// `Carpet`, `CarpetX` or `GRChombo`.
    pub format: &'static str,
    /// How many files were read.
    pub files: usize,
    /// The iteration that was read.
    pub iteration: u64,
    /// Whether the constraints had a T_μν.
    pub has_matter: bool,
    /// The order of the differences in the norms.
    pub order: usize,
    /// The residual, relative to the terms, that was allowed on top of the estimated error.
    pub tolerance: f64,
    /// The point from which radii are measured.
    pub center: [f64; 3],
    /// Nearer points were left out.
    pub inner_radius: f64,
    /// Farther points were left out.
    pub outer_radius: Option<f64>,
    /// The places near which rough data were excused.
    pub singularities: Vec<Singularity>,
    /// The levels, coarsest first.
    pub levels: Vec<LevelReport>,
    /// The apparent horizon, if it is resolved and close to a sphere about the centre.
    pub horizon: Option<Horizon>,
    /// The mass, if a sphere about the centre fits in the grid.
    pub mass: Option<Mass>,
    /// The comparison with the spacetime that the files record.
    pub comparison: Option<Comparison>,
    /// The record of the run, if isobh wrote the files.
    #[serde(skip)]
    pub provenance: Option<Provenance>,
}

/// One refinement level.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LevelReport {
    /// Its number, from 0.
    pub level: usize,
    /// Its time.
    pub time: f64,
    /// Its spacing.
    pub spacing: [f64; 3],
    /// The number of its boxes.
    pub boxes: usize,
    /// The number of its points, each counted once.
    pub points: u64,
    /// How many of `points` have each status.
    pub counts: BTreeMap<Status, u64>,
    /// One point of each status that occurs.
    pub examples: BTreeMap<Status, [f64; 3]>,
    /// The stored points that are ghost points, repeats or outside the active region.
    pub inactive_points: u64,
    /// The points in the region that could not be judged, although they lie away from the
    /// singularities and the widest stencil fits.
    pub obscure_points: u64,
    /// H, if any point was judged.
    pub hamiltonian: Option<Constraint>,
    /// |M| = √(γⁱʲ Mᵢ Mⱼ), if any point was judged.
    pub momentum: Option<Constraint>,
    /// Dᵢ Eⁱ, if the files hold an electric field and any point was judged.
    pub gauss: Option<Constraint>,
    /// The least relative error in ε that the best point would show, if there is matter.
    pub matter_sensitivity: Option<f64>,
    /// Values that are NaN or infinite.
    pub not_finite: Option<NotFinite>,
    /// How many more of those lie in ghost zones or outside the active region of another
    /// program's files.
    pub not_finite_inactive: u64,
    /// What plots need, if [`Options::figures`](super::Options::figures) asked for it.
    #[serde(skip)]
    pub figures: Option<Figures>,
}

/// One constraint over the judged points of a level.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Constraint {
    /// The norms of the residual, in units of length⁻².
    pub absolute: Norms,
    /// The norms of the residual over the sum of the absolute values of its terms.
    pub relative: Norms,
    /// The median over points of log₂ of the residual at twice the spacing over that at the
    /// spacing. Nothing if too few residuals stand clear of rounding.
    pub measured_order: Option<f64>,
    /// The points at which the residual exceeds the estimated error.
    pub violations: u64,
    /// The point that is nearest to its limit, or farthest past it.
    pub worst: Option<WorstPoint>,
}

/// Norms over points.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Norms {
    /// The root of the mean square.
    pub l2: f64,
    /// The largest absolute value.
    pub linf: f64,
    /// Where that lies.
    pub linf_at: [f64; 3],
    /// How far that is from the centre.
    pub linf_rho: f64,
}

/// A residual at the verdict's order, beside its limit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WorstPoint {
    /// The point.
    pub at: [f64; 3],
    /// The absolute value of the residual.
    pub residual: f64,
    /// The most that truncation, rounding and the tolerance explain.
    pub allowed: f64,
}

/// Values that are NaN or infinite.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NotFinite {
    /// How many there are, in all variables.
    pub values: u64,
    /// The variable of the first.
    pub variable: String,
    /// The place of the first.
    pub at: [f64; 3],
}

impl LevelReport {
    pub(super) fn new(level: &Level, judge: &Judge, tally: &Tally) -> Self {
        let points = tally.counts.iter().sum();
        let extents = level.components.iter().map(|component| &component.extent);
        let stored: usize = extents.map(GridBox::len).sum();
        let [hamiltonian, momentum, gauss] = (tally.constraints.each_ref())
            .map(|constraint| Constraint::new(judge, constraint, tally.judged()));
        let examples = Status::ALL.into_iter().zip(tally.firsts);
        Self {
            level: level.number,
            time: level.time,
            spacing: level.lattice.spacing,
            boxes: level.components.len(),
            points,
            counts: Status::ALL.into_iter().zip(tally.counts).collect(),
            examples: examples
                .filter_map(|(status, first)| Some((status, level.lattice.point(first?))))
                .collect(),
            inactive_points: stored as u64 - points,
            obscure_points: tally.obscure,
            hamiltonian,
            momentum,
            gauss,
            matter_sensitivity: Some(tally.matter_contrast.recip()).filter(|x| x.is_finite()),
            not_finite: tally.first_not_finite.map(|(field, index)| NotFinite {
                values: tally.not_finite,
                variable: field.full_name(),
                at: level.lattice.point(index),
            }),
            not_finite_inactive: tally.not_finite_inactive,
            figures: None,
        }
    }

    /// The number of points in the norms.
    pub fn judged(&self) -> u64 {
        self.counts[&Status::Passed] + self.counts[&Status::Violated]
    }
}

impl Constraint {
    /// Nothing if no point was judged.
    pub(super) fn new(judge: &Judge, tally: &ConstraintTally, judged: u64) -> Option<Self> {
        let norms = |moments: &Moments, scale: f64| {
            let at = judge.lattice.point(moments.peak.at?);
            Some(Norms {
                l2: (moments.squares / judged as f64).sqrt() * scale,
                linf: moments.peak.value * scale,
                linf_at: at,
                linf_rho: distance(judge.center, at),
            })
        };
        Some(Self {
            absolute: norms(&tally.absolute, judge.physical(1.0))?,
            relative: norms(&tally.relative, 1.0)?,
            measured_order: tally.measured_order(),
            violations: tally.violations,
            worst: tally.excess.at.map(|(index, allowed)| WorstPoint {
                at: judge.lattice.point(index),
                residual: judge.physical(tally.excess.value * allowed),
                allowed: judge.physical(allowed),
            }),
        })
    }
}
