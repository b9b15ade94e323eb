//! The boxes of the block-structured codes, CarpetX and GRChombo.
//!
//! Both count cells from the domain's lower corner and build their levels from blocks, which are
//! cubes of `blocking_factor` cells along each side.

mod boxes;
mod carpetx;
mod error;
mod grchombo;
mod nearest;
#[cfg(test)]
mod tests;

use std::array;
use std::ops::Range;

#[cfg(feature = "hdf5")]
pub(crate) use boxes::Boxes;
pub use carpetx::CarpetXLayout;
pub use error::LayoutError;
#[cfg(feature = "hdf5")]
pub(crate) use grchombo::CCZ4_NAMES;
pub use grchombo::GrChomboLayout;

use crate::{Centering, GridError, GridSpec};

/// Powers of two that divide the default largest box of both codes.
const BLOCKING_FACTORS: [usize; 4] = [4, 8, 16, 32];

/// Cells along each axis, in one level's spacing and counted from the domain's lower corner.
pub(crate) type Region = [Range<i64>; 3];

/// What a code asks of the coarsest level.
#[derive(Clone, Copy)]
struct Rules {
    code: &'static str,
    centering: Centering,
    cubic_cells: bool,
}

/// A domain that is a whole number of blocks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Domain {
    pub spec: GridSpec,
    /// The cells of level 0.
    pub cells: [usize; 3],
    pub blocking_factor: usize,
}

impl Domain {
    fn new(spec: &GridSpec, blocking_factor: usize, rules: Rules) -> Result<Self, LayoutError> {
        let Rules {
            code, centering, ..
        } = rules;
        if !BLOCKING_FACTORS.contains(&blocking_factor) {
            return Err(LayoutError::BlockingFactor(blocking_factor));
        }
        if spec.centering != centering {
            let needed = match centering {
                Centering::Vertex => "vertex",
                Centering::Cell => "cell",
            };
            return Err(LayoutError::Centering { code, needed });
        }
        let cells = match spec.cells() {
            Ok(cells) => Some(cells),
            // Its advice would lead to a grid that is refused in turn.
            Err(GridError::SpacingDoesNotDivide { .. }) => None,
            Err(error) => return Err(error.into()),
        };
        let nearest = || nearest::advice(spec, blocking_factor, rules.cubic_cells);
        if rules.cubic_cells && spec.spacing != [spec.spacing[0]; 3] {
            return Err(LayoutError::UnequalSpacing {
                code,
                nearest: nearest(),
            });
        }
        match cells {
            Some(cells) if cells.iter().all(|cells| cells % blocking_factor == 0) => Ok(Self {
                spec: spec.clone(),
                cells,
                blocking_factor,
            }),
            _ => Err(LayoutError::PartialBlocks {
                code,
                cells: nearest::cells(spec).map(|cells| nearest::tidy(cells, cells)),
                blocking_factor,
                nearest: nearest(),
            }),
        }
    }

    /// All of the domain at the resolution of `level`.
    pub fn whole(&self, level: usize) -> Region {
        self.cells.map(|cells| 0..(cells as i64) << level)
    }

    /// Whether the hole lies on the lower and on the upper face of each axis, which is then a
    /// plane of symmetry.
    #[cfg(feature = "hdf5")]
    pub fn mirrors(&self) -> [[bool; 3]; 2] {
        let spec = &self.spec;
        [spec.lower, spec.upper].map(|face| array::from_fn(|axis| face[axis] == spec.center[axis]))
    }

    /// The position of the hole along `axis`, in cells of `level` from the lower corner.
    fn hole(&self, level: usize, axis: usize) -> f64 {
        self.in_cells(level, axis, self.spec.center[axis] - self.spec.lower[axis])
    }

    fn in_cells(&self, level: usize, axis: usize, length: f64) -> f64 {
        length / self.spec.spacing[axis] * (1_u64 << level) as f64
    }

    /// The region of each level: the fewest blocks that hold the cube of its radius around the
    /// hole, and the next finer region with `margin` cells to spare, as far as the domain goes.
    fn nest(&self, radii: &[f64], margin: i64) -> Vec<Region> {
        // A radius that ends on a block's face but for rounding takes no further block.
        const SLACK: f64 = 1e-6;
        let block = self.blocking_factor as i64;
        let mut regions: Vec<Region> = Vec::new();
        for (coarser, &radius) in radii.iter().enumerate().rev() {
            let level = coarser + 1;
            regions.push(array::from_fn(|axis| {
                let limit = self.whole(level)[axis].end;
                let (hole, radius) = (self.hole(level, axis), self.in_cells(level, axis, radius));
                let mut start = ((hole - radius + SLACK).floor() as i64).clamp(0, limit - 1);
                let mut end = ((hole + radius - SLACK).ceil() as i64).clamp(start + 1, limit);
                if let Some(finer) = regions.last() {
                    start = start.min(finer[axis].start / 2 - margin).max(0);
                    end = end.max(finer[axis].end / 2 + margin).min(limit);
                }
                start / block * block..(end + block - 1) / block * block
            }));
        }
        regions.push(self.whole(0));
        regions.reverse();
        regions
    }
}

/// The number of cells in `span`.
pub(crate) fn length(span: &Range<i64>) -> usize {
    (span.end - span.start) as usize
}
