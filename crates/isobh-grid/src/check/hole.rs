//! Where the hole is, and where the data may be singular.
//!
//! To a stencil, a puncture looks like one bad value. So rough data are excused only in a core
//! about the hole, and are a fault anywhere else.

use std::array::from_fn;

use rayon::prelude::*;

use super::stencil::WIDEST;
use super::tile::TILE;
use super::{CheckError, Options};
use crate::Field;
use crate::input::{CarpetData, Level, ReadError, Region};

/// The change of the metric's trace from point to point, relative to itself, that marks a
/// singularity if it occurs along all three axes. One bad value or plane is steep along one.
const STEEP: f64 = 0.1;
/// Beyond this change, a gradient is too inexact to count for more in finding the centre.
const TRUSTED: f64 = 0.03;

/// The lower and the upper corner of a box of coordinates.
pub(super) type Corners = [[f64; 3]; 2];

pub(super) struct Hole {
    pub center: [f64; 3],
    /// The core of each level, if it has one.
    pub cores: Vec<Option<Corners>>,
}

impl Hole {
    pub fn locate(data: &CarpetData, options: &Options) -> Result<Self, CheckError> {
        let recorded = data.provenance().map(|provenance| provenance.center);
        let mut center = options.center.or(recorded);
        let mut singular = recorded.map(|center| [center; 2]);
        let mut cores = Vec::new();
        // A fine level sees holes that are too small to be steep on a coarse one.
        for level in data.levels.iter().rev() {
            if recorded.is_none() {
                let gradients = Gradients::of_level(data, level)?;
                center = center.or_else(|| gradients.meeting_point(level));
                let steep = gradients.steep.map(|steep| level.lattice.corners(steep));
                singular = [singular, steep].into_iter().flatten().reduce(hull);
            }
            let margin = (2 * WIDEST) as f64 * level.lattice.widest_step();
            cores.push(
                singular
                    .map(|[lower, upper]| [lower.map(|x| x - margin), upper.map(|x| x + margin)]),
            );
        }
        cores.reverse();
        let center = center.unwrap_or_default();
        Ok(Self { center, cores })
    }
}

fn hull([lower, upper]: Corners, [other_lower, other_upper]: Corners) -> Corners {
    [
        from_fn(|axis| lower[axis].min(other_lower[axis])),
        from_fn(|axis| upper[axis].max(other_upper[axis])),
    ]
}

/// What the gradient of γxx + γyy + γzz says. Lengths are in spacings along x, from index 0.
#[derive(Default)]
struct Gradients {
    steep: Option<Region>,
    /// The normal equations for the point that is nearest to all lines along the gradient.
    matrix: [[f64; 3]; 3],
    right_side: [f64; 3],
}

impl Gradients {
    fn of_level(data: &CarpetData, level: &Level) -> Result<Self, ReadError> {
        let tiles: Vec<Region> = level.owned().flat_map(|part| part.tiles(TILE)).collect();
        let parts: Result<Vec<Self>, _> = tiles
            .par_iter()
            .map(|&tile| Self::of_tile(data, level, tile))
            .collect();
        Ok(parts?.into_iter().fold(Self::default(), Self::merge))
    }

    fn of_tile(data: &CarpetData, level: &Level, tile: Region) -> Result<Self, ReadError> {
        let region = tile.grown(1);
        let mut trace = data.read(level, Field::Gxx, region)?;
        for field in [Field::Gyy, Field::Gzz] {
            for (sum, value) in trace.iter_mut().zip(data.read(level, field, region)?) {
                *sum += value;
            }
        }
        let [columns, rows, _] = region.shape();
        let aspect = aspect(level);
        let mut gradients = Self::default();
        for index in tile.indices() {
            let at = region.position(index);
            let change = [1, columns, columns * rows]
                .map(|step| 0.5 * (trace[at + step] - trace[at - step]) / trace[at]);
            if change.iter().all(|change| change.abs() > STEEP) {
                gradients.add_steep(Region::new(index, [1; 3]));
            }
            let gradient = from_fn(|axis| change[axis] / aspect[axis]);
            gradients.add_line(from_fn(|axis| index[axis] as f64 * aspect[axis]), gradient);
        }
        Ok(gradients)
    }

    fn add_steep(&mut self, region: Region) {
        self.steep = Some(self.steep.map_or(region, |steep| steep.hull(region)));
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
        if let Some(steep) = other.steep {
            self.add_steep(steep);
        }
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

pub(super) fn determinant([a, b, c]: [[f64; 3]; 3]) -> f64 {
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0])
        + a[2] * (b[0] * c[1] - b[1] * c[0])
}
