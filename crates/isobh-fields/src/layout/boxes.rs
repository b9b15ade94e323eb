//! The boxes of a level of GRChombo, in the order of its file.

use super::tiling::Tiling;
use crate::GridBox;

/// Disjoint boxes of whole blocks that tile the regions of a level.
///
/// They are numbered by their lower corners, with x the most significant. Chombo sorts boxes
/// like that as it loads them, and then takes the data of the nth from the nth place in the file.
#[derive(Clone, Debug, PartialEq)]
pub struct Boxes {
    tilings: Vec<Tiling>,
    ghost_zones: usize,
}

impl Boxes {
    pub(super) fn new(regions: &[GridBox], blocking_factor: usize, ghost_zones: usize) -> Self {
        let tiling = |&region| Tiling::new(region, blocking_factor, ghost_zones);
        Self {
            tilings: regions.iter().map(tiling).collect(),
            ghost_zones,
        }
    }

    /// The number of boxes, even if it is too large for the other methods.
    pub(super) fn count(&self) -> u128 {
        self.tilings.iter().map(Tiling::count).sum()
    }

    /// The number of boxes.
    #[expect(clippy::len_without_is_empty, reason = "there is always a box")]
    pub fn len(&self) -> usize {
        self.tilings.iter().map(Tiling::len).sum()
    }

    /// The cells of the box `index`, without its ghost cells.
    pub fn cells(&self, index: usize) -> GridBox {
        let left = self
            .split(index)
            .filter(|&(tiling, before)| before < tiling.len());
        left.map(|(tiling, before)| tiling.cells(before))
            .min()
            .unwrap_or_default()
    }

    /// The cells of the box `index`, with its ghost cells.
    pub fn grown(&self, index: usize) -> GridBox {
        self.cells(index).with_halo(self.ghost_zones)
    }

    /// The number of cells, ghosts included, in the boxes before `index`, which may be the last
    /// index plus one.
    pub fn points_before(&self, index: usize) -> usize {
        self.split(index)
            .map(|(tiling, before)| tiling.points_before(before))
            .sum()
    }

    /// The box that holds the cell `point`, as [`Boxes::points_before`] counts them.
    pub fn holding(&self, point: usize) -> usize {
        how_many(self.len(), |index| self.points_before(index) <= point) - 1
    }

    /// Each tiling, with the number of its boxes that come before the box `index`.
    fn split(&self, index: usize) -> impl Iterator<Item = (&Tiling, usize)> {
        let rank = |cells: GridBox| -> usize {
            let before = |tiling: &Tiling| how_many(tiling.len(), |own| tiling.cells(own) < cells);
            self.tilings.iter().map(before).sum()
        };
        self.tilings
            .iter()
            .map(move |tiling| match self.tilings.len() {
                1 => (tiling, index),
                _ => (
                    tiling,
                    how_many(tiling.len(), |own| rank(tiling.cells(own)) < index),
                ),
            })
    }
}

/// How many of the numbers below `end` pass a test that the lowest ones pass.
fn how_many(mut end: usize, passes: impl Fn(usize) -> bool) -> usize {
    let mut passed = 0;
    while passed < end {
        let middle = passed.midpoint(end);
        if passes(middle) {
            passed = middle + 1;
        } else {
            end = middle;
        }
    }
    passed
}
