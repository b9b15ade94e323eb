//! A domain of whole blocks, and the nested regions of its levels.

use std::array;

use super::error::{BLOCKING_FACTORS, LayoutError};
use super::nearest;
use crate::nesting::{Cluster, nest};
use crate::{Centering, GridBox, GridError, GridSpec, Source, Symmetry};

/// What a code asks of the coarsest level.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub code: &'static str,
    pub centering: Centering,
    pub cubic_cells: bool,
}

/// A domain that is a whole number of blocks. Its boxes count cells from its lower corner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Domain {
    /// The grid that was asked for.
    pub spec: GridSpec,
    /// The cells of level 0.
    pub cells: [usize; 3],
    /// The cells along each side of a block.
    pub blocking_factor: usize,
}

impl Domain {
    pub(super) fn new(
        spec: &GridSpec,
        blocking_factor: usize,
        rules: Rules,
    ) -> Result<Self, LayoutError> {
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
    pub fn whole(&self, level: usize) -> GridBox {
        GridBox::new([0; 3], self.cells.map(|cells| cells << level))
    }

    /// Whether the lower and the upper face of each axis is a mirror plane of `source`.
    pub fn mirrors(&self, source: &dyn Source) -> [[bool; 3]; 2] {
        [self.spec.lower, self.spec.upper].map(|face| {
            array::from_fn(|axis| source.has_symmetry(Symmetry::mirror(axis, face[axis]), 0.0))
        })
    }

    /// What to say of each face through the centre or a hole that is no mirror plane of `source`.
    pub fn warnings(&self, source: &dyn Source) -> Vec<String> {
        (self.false_mirrors(source).into_iter())
            .map(|(_, warning)| warning)
            .collect()
    }

    /// The same, each after 0 for a lower face or 1 for an upper one.
    pub fn false_mirrors(&self, source: &dyn Source) -> Vec<(usize, String)> {
        let spec = &self.spec;
        let faces = [spec.lower, spec.upper]
            .into_iter()
            .zip(self.mirrors(source));
        let mut warnings = Vec::new();
        for (side, (face, mirrors)) in faces.enumerate() {
            let cuts = |axis: usize| {
                (spec.holes.iter().chain([&spec.center])).any(|at| at[axis] == face[axis])
            };
            for axis in (0..3).filter(|&axis| cuts(axis) && !mirrors[axis]) {
                warnings.push((side, format!(
                    "the data are not symmetric about the face {} = {:?}, so a mirror there \
                     would not fit them, and an outer boundary would cut them; extend the domain past it",
                    ['x', 'y', 'z'][axis],
face[axis])));
            }
        }
        warnings
    }

    /// The `coordinate` along `axis`, in cells of `level` from the lower corner.
    pub(super) fn place(&self, level: usize, axis: usize, coordinate: f64) -> f64 {
        self.in_cells(level, axis, coordinate - self.spec.lower[axis])
    }

    pub(super) fn in_cells(&self, level: usize, axis: usize, length: f64) -> f64 {
        length / self.spec.spacing[axis] * (1_u64 << level) as f64
    }

    /// The regions of each level: the fewest blocks that hold the cube of its radius around a
    /// centre, and the next finer region with `margin` cells to spare, as far as the domain goes.
    /// Regions no more than `gap` cells apart are one.
    pub(super) fn nest(&self, radii: &[f64], margin: i64, gap: usize) -> Vec<Vec<GridBox>> {
        // A radius that ends on a block's face but for rounding takes no further block.
        const SLACK: f64 = 1e-6;
        let block = self.blocking_factor as i64;
        let around = |level: usize, cluster: &Cluster| {
            GridBox::from_ranges(|axis| {
                let limit = self.whole(level).end(axis);
                let [least, most] =
                    [cluster.lower, cluster.upper].map(|at| self.place(level, axis, at[axis]));
                let radius = self.in_cells(level, axis, radii[level - 1]);
                let mut start = ((least - radius + SLACK).floor() as i64).clamp(0, limit - 1);
                let mut end = ((most + radius - SLACK).ceil() as i64).clamp(start + 1, limit);
                if let Some(finer) = cluster.finer {
                    start = start.min(finer.first[axis] / 2 - margin).max(0);
                    end = end.max(finer.end(axis) / 2 + margin).min(limit);
                }
                start / block * block..(end + block - 1) / block * block
            })
        };
        let refined = nest(&self.spec.centers(), radii.len(), gap, around);
        [vec![vec![self.whole(0)]], refined].concat()
    }
}
