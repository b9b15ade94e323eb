//! Where the hole is, and where the data may be singular.
//!
//! To a stencil, a puncture looks like one bad value. So rough data are excused only in a core
//! about each singularity, and are a fault anywhere else.

use std::array::from_fn;

use isobh_fields::{Field, GridBox};
use isobh_io::Provenance;
use isobh_io::input::{GridData, Level, ReadError};
use rayon::prelude::*;
use serde::Serialize;

use crate::geometry::determinant;
use crate::peaks::{RAY, is_peak};
use crate::stencil::WIDEST;
use crate::window::TILE;
use crate::{CheckError, Options};

/// How many spacings a core reaches beyond its singularity.
const CORE: usize = 2 * WIDEST;
/// Only where the metric's trace exceeds this can rounding make the metric indefinite.
const HUGE: f64 = 1e5;
/// Beyond this change, a gradient is too inexact to count for more in finding the centre.
const TRUSTED: f64 = 0.03;

/// A box about a puncture or a ring, near which rough data are no fault.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Singularity {
    /// Its lower corner.
    pub lower: [f64; 3],
    /// Its upper corner, which is the lower one for a single point.
    pub upper: [f64; 3],
}

impl Singularity {
    fn between([lower, upper]: [[f64; 3]; 2]) -> Self {
        Self { lower, upper }
    }

    fn is_near(&self, other: &Self, margin: f64) -> bool {
        (0..3).all(|axis| {
            other.upper[axis] >= self.lower[axis] - margin
                && other.lower[axis] <= self.upper[axis] + margin
        })
    }
}

/// Where the data of one level may be rough.
#[derive(Clone, Default)]
pub(super) struct Cores {
    singularities: Vec<Singularity>,
    margin: f64,
    /// The points that lie on a singularity, so that rounding spoils their metric.
    pub poles: Vec<[i64; 3]>,
}

impl Cores {
    pub fn contains(&self, point: [f64; 3]) -> bool {
        self.reaches(point, self.margin)
    }

    /// Whether a singularity lies within `margin` of `point` along each axis.
    pub fn reaches(&self, point: [f64; 3], margin: f64) -> bool {
        let point = Singularity::between([point; 2]);
        (self.singularities.iter()).any(|singularity| singularity.is_near(&point, margin))
    }
}

pub(super) struct Hole {
    pub center: [f64; 3],
    /// Each as the finest level that shows it has it.
    pub singularities: Vec<Singularity>,
    /// For each level.
    pub cores: Vec<Cores>,
}

impl Hole {
    pub fn locate(data: &GridData, options: &Options) -> Result<Self, CheckError> {
        let recorded = data.provenance();
        let mut center = options.center.or(recorded.map(|record| record.center));
        let centers = recorded.into_iter().flat_map(Provenance::centers);
        let mut singularities: Vec<_> = centers.map(|&at| Singularity::between([at; 2])).collect();
        let mut cores = Vec::new();
        for level in data.levels.iter().rev() {
            let step = level.lattice.widest_step();
            let mut own = Cores {
                margin: CORE as f64 * step,
                ..Cores::default()
            };
            if recorded.is_none() {
                let gradients = Gradients::of_level(data, level)?;
                center = center.or_else(|| gradients.meeting_point(level));
                own.singularities = (gradients.peaks.iter())
                    .map(|&peak| Singularity::between(level.lattice.corners(peak)))
                    .collect();
                own.poles = gradients.poles;
            }
            let is_new = |found: &&Singularity| {
                (singularities.iter()).all(|known| !known.is_near(found, 2.0 * step))
            };
            let new: Vec<Singularity> = own.singularities.iter().filter(is_new).copied().collect();
            singularities.extend(new);
            cores.push(own);
        }
        cores.reverse();
        // A hole may be too small for a coarse level to show, or lie just beyond a fine one.
        for level in &mut cores {
            level.singularities.extend(&singularities);
        }
        Ok(Self {
            center: center.unwrap_or_default(),
            singularities,
            cores,
        })
    }
}

/// What the gradient of γxx + γyy + γzz says. Lengths are in spacings along x, from index 0.
#[derive(Default)]
struct Gradients {
    /// The hull of each chain of peaks. That of Kerr's ring takes in the disc, which is a kink.
    peaks: Vec<GridBox>,
    poles: Vec<[i64; 3]>,
    /// The normal equations for the point that is nearest to all lines along the gradient.
    matrix: [[f64; 3]; 3],
    right_side: [f64; 3],
}

impl Gradients {
    fn of_level(data: &GridData, level: &Level) -> Result<Self, ReadError> {
        let tiles: Vec<GridBox> = level.owned().flat_map(|part| part.tiles(TILE)).collect();
        let parts: Result<Vec<Self>, _> = tiles
            .par_iter()
            .map(|&tile| Self::of_tile(data, level, tile))
            .collect();
        let mut gradients = parts?.into_iter().fold(Self::default(), Self::merge);
        gradients.join_arcs(level);
        Ok(gradients)
    }

    /// The edges of a level can cut a ring into arcs, and its disc lies between them.
    fn join_arcs(&mut self, level: &Level) {
        let is_arc = |peak: &mut GridBox| {
            peak.shape.iter().any(|&length| length > 2) && !level.holds(peak.with_halo(WIDEST))
        };
        let ring = self.peaks.extract_if(.., is_arc).reduce(GridBox::hull);
        self.peaks.extend(ring);
    }

    fn of_tile(data: &GridData, level: &Level, tile: GridBox) -> Result<Self, ReadError> {
        let region = tile.with_halo(RAY);
        let mut trace = data.read(level, Field::Gxx, region)?;
        for field in [Field::Gyy, Field::Gzz] {
            for (sum, value) in trace.iter_mut().zip(data.read(level, field, region)?) {
                *sum += value;
            }
        }
        let [columns, rows, _] = region.shape;
        let aspect = aspect(level);
        let mut gradients = Self::default();
        for index in tile.indices() {
            let at = region.position(index);
            let change = [1, columns, columns * rows]
                .map(|step| 0.5 * (trace[at + step] - trace[at - step]) / trace[at]);
            if is_peak(&trace, region, index) {
                gradients.add_peak(GridBox::new(index, [1; 3]));
                gradients.poles.extend((trace[at] > HUGE).then_some(index));
            }
            let gradient = from_fn(|axis| change[axis] / aspect[axis]);
            gradients.add_line(from_fn(|axis| index[axis] as f64 * aspect[axis]), gradient);
        }
        Ok(gradients)
    }

    fn add_peak(&mut self, mut peak: GridBox) {
        let is_linked = |peak: GridBox, other: &GridBox| peak.with_halo(CORE).meet(other).is_some();
        while let Some(near) = self.peaks.iter().position(|other| is_linked(peak, other)) {
            peak = peak.hull(self.peaks.remove(near));
        }
        self.peaks.push(peak);
    }

    fn add_line(&mut self, through: [f64; 3], along: [f64; 3]) {
        let squared: f64 = along.iter().map(|x| x * x).sum();
        if !squared.is_normal() {
            return;
        }
        let weight = (TRUSTED * TRUSTED / squared).min(1.0).powi(2);
        for i in 0..3 {
            for j in 0..3 {
                let projector = if i == j { squared } else { 0.0 } - along[i] * along[j];
                self.matrix[i][j] += weight * projector;
                self.right_side[i] += weight * projector * through[j];
            }
        }
    }

    fn merge(mut self, other: Self) -> Self {
        for peak in other.peaks {
            self.add_peak(peak);
        }
        self.poles.extend(other.poles);
        for i in 0..3 {
            self.matrix[i] = from_fn(|j| self.matrix[i][j] + other.matrix[i][j]);
            self.right_side[i] += other.right_side[i];
        }
        self
    }

    /// By Cramer's rule, to a 64th of a spacing. Nothing if the lines are parallel.
    fn meeting_point(&self, level: &Level) -> Option<[f64; 3]> {
        let whole = determinant(self.matrix);
        let trace: f64 = (0..3).map(|axis| self.matrix[axis][axis]).sum();
        let (lattice, aspect) = (level.lattice, aspect(level));
        (whole > 1e-9 * trace.powi(3)).then(|| {
            from_fn(|axis| {
                let mut matrix = self.matrix;
                matrix[axis] = self.right_side;
                let index = determinant(matrix) / whole / aspect[axis];
                lattice.origin[axis] + (index * 64.0).round() / 64.0 * lattice.spacing[axis]
            })
        })
    }
}

fn aspect(level: &Level) -> [f64; 3] {
    level
        .lattice
        .spacing
        .map(|step| step / level.lattice.spacing[0])
}
