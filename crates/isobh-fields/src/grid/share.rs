//! Dividing a grid among the processes of a parallel run.

use super::Grid;
use crate::GridBox;

/// One of the equal parts into which a run divides its grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    /// Which part, from 0.
    pub part: usize,
    /// How many parts there are.
    pub parts: usize,
}

impl Share {
    /// The only part of a serial run.
    pub const WHOLE: Self = Self { part: 0, parts: 1 };
}

impl Grid {
    /// The pieces of the boxes that fall to `share`, each with ghost zones of its own.
    ///
    /// Every box is cut into `share.parts` pieces of nearly equal size, whose interiors tile
    /// its own. A box that is too small for that leaves some parts without a piece.
    pub fn share(&self, share: Share) -> Self {
        let pieces = |boxes: &Vec<GridBox>| {
            let piece = |&each| self.piece(each, share);
            boxes.iter().filter_map(piece).collect()
        };
        Self {
            levels: self.levels.iter().map(pieces).collect(),
            ..*self
        }
    }

    /// The piece of `whole` that falls to `share`, by recursive bisection of the longest axis.
    pub fn piece(&self, whole: GridBox, share: Share) -> Option<GridBox> {
        /// kuibit takes a piece that is one point thick for a lower-dimensional one.
        const THINNEST: usize = 2;
        let Share { part, parts } = share;
        let interior = |axis: usize| whole.shape[axis].saturating_sub(2 * self.ghost_zones[axis]);
        // Of equal axes the last wins: a cut across z keeps the rows long.
        let axis = (0..3).max_by_key(|&axis| interior(axis))?;
        let points = interior(axis);
        if parts <= 1 || points < 2 * THINNEST {
            return (part == 0).then_some(whole);
        }
        let lower_parts = parts / 2;
        let cut = ((points * lower_parts + parts / 2) / parts).clamp(THINNEST, points - THINNEST);
        let mut half = whole;
        let (part, parts) = if part < lower_parts {
            half.shape[axis] -= points - cut;
            (part, lower_parts)
        } else {
            half.first[axis] += cut as i64;
            half.shape[axis] -= cut;
            (part - lower_parts, parts - lower_parts)
        };
        self.piece(half, Share { part, parts })
    }
}
