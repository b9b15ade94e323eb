//! Boxes and levels.

mod share;
mod spec;
#[cfg(test)]
mod tests;

pub use share::Share;
pub use spec::{GridError, GridSpec};

use crate::GridBox;

/// Where the points of a refined level lie among those of the coarser one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Centering {
    /// Every coarse point is a fine point too.
    Vertex,
    /// Points are the centres of cells, and each cell splits in eight.
    Cell,
}

/// Levels of boxes, each level with half the spacing of the one before.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    /// The coordinates of the point of index 0 on level 0.
    pub origin: [f64; 3],
    /// The spacing of level 0.
    pub spacing: [f64; 3],
    /// How the levels interleave.
    pub centering: Centering,
    /// How many points at each face of a box are ghost or boundary points.
    pub ghost_zones: [usize; 3],
    /// The boxes of each level with their ghost zones, coarsest first.
    pub levels: Vec<Vec<GridBox>>,
}

impl Grid {
    /// The coordinate along `axis` of the point `index` of `level`.
    ///
    /// Indices are Carpet's `iorigin`: on a refined cell-centred level, index 0 lies half a
    /// spacing above the origin.
    ///
    /// If the origin is a whole number of millionths of the spacing, the result depends on the
    /// point and not on the grid's corner, so that an octant and a full grid agree bit for bit.
    pub fn coordinate(&self, level: usize, axis: usize, index: i64) -> f64 {
        self.axis(level, axis)(index)
    }

    /// [`Grid::coordinate`] as a function of the index alone.
    pub fn axis(&self, level: usize, axis: usize) -> impl Fn(i64) -> f64 + use<> {
        let (origin, spacing) = (self.origin[axis], self.spacing[axis]);
        let offset = if self.is_staggered(level) { 0.5 } else { 0.0 };
        let scale = level_scale(level);
        let lattice = on_lattice(origin / spacing);
        move |index| {
            let steps = (index as f64 + offset) * scale;
            match lattice {
                Some((whole, fraction)) => (whole + steps + fraction) * spacing,
                None => origin + steps * spacing,
            }
        }
    }

    /// Whether index 0 of `level` lies half a spacing above the origin.
    pub fn is_staggered(&self, level: usize) -> bool {
        self.centering == Centering::Cell && level > 0
    }

    /// The spacing of `level`.
    pub fn level_spacing(&self, level: usize) -> [f64; 3] {
        self.spacing.map(|spacing| spacing * level_scale(level))
    }

    /// The number of points on all levels, ghost zones included, or `u64::MAX` if there are more.
    pub fn points(&self) -> u64 {
        self.boxes()
            .fold(0, |points, (_, each)| points.saturating_add(each.points()))
    }

    /// The distance from `point` to the farthest grid point, ghost zones included.
    pub fn largest_distance(&self, point: [f64; 3]) -> f64 {
        self.boxes()
            .map(|(level, each)| {
                let [x, y, z] = std::array::from_fn(|axis| {
                    let offset = |index| (self.coordinate(level, axis, index) - point[axis]).abs();
                    offset(each.first[axis]).max(offset(each.last(axis)))
                });
                x.hypot(y).hypot(z)
            })
            .fold(0.0, f64::max)
    }

    /// Every box with its level, coarsest first.
    pub fn boxes(&self) -> impl Iterator<Item = (usize, &GridBox)> {
        let levels = self.levels.iter().enumerate();
        levels.flat_map(|(level, boxes)| boxes.iter().map(move |each| (level, each)))
    }
}

/// 2^(−level).
fn level_scale(level: usize) -> f64 {
    0.5_f64.powi(level as i32)
}

/// Splits `steps` into a whole number and whole millionths, if only rounding is left over.
fn on_lattice(steps: f64) -> Option<(f64, f64)> {
    const PARTS: f64 = 1e6;
    let mut whole = steps.floor();
    let mut fraction = ((steps - whole) * PARTS).round() / PARTS;
    if fraction == 1.0 {
        (whole, fraction) = (whole + 1.0, 0.0);
    }
    // The origin is a corner less some ghost zones, and carries the rounding of both.
    let rounding = 4.0 * f64::EPSILON * (steps.abs() + GridSpec::MAX_GHOST_ZONES as f64);
    ((steps - whole - fraction).abs() <= rounding).then_some((whole, fraction))
}
