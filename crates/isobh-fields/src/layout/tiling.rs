//! A region of GRChombo cut into boxes. They are computed and not listed, since there can be millions.

use std::array;

use crate::GridBox;

/// The longest side of a box in cells. GRChombo deals whole boxes out to its ranks.
const LONGEST_SIDE: usize = 32;

/// Disjoint boxes of whole blocks that tile a region, numbered by their lower corners with x the
/// most significant.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tiling {
    region: GridBox,
    blocking_factor: usize,
    ghost_zones: usize,
    /// The number of boxes along each axis.
    counts: [usize; 3],
}

impl Tiling {
    pub fn new(region: GridBox, blocking_factor: usize, ghost_zones: usize) -> Self {
        Self {
            counts: array::from_fn(|axis| region.shape[axis].div_ceil(LONGEST_SIDE)),
            region,
            blocking_factor,
            ghost_zones,
        }
    }

    /// The number of boxes, even if it is too large for the other methods.
    pub fn count(&self) -> u128 {
        self.counts.iter().map(|&count| count as u128).product()
    }

    /// The number of boxes.
    pub fn len(&self) -> usize {
        self.counts.iter().product()
    }

    /// The cells of the box `index`, without its ghost cells.
    pub fn cells(&self, index: usize) -> GridBox {
        let place = self.place(index);
        GridBox::from_ranges(|axis| {
            let face = |place| self.region.first[axis] + self.cells_below(axis, place) as i64;
            face(place[axis])..face(place[axis] + 1)
        })
    }

    /// The number of cells, ghosts included, in the boxes before `index`, which may be the last
    /// index plus one.
    pub fn points_before(&self, index: usize) -> usize {
        let place = self.place(index);
        let below = |axis, place| self.cells_below(axis, place) + 2 * self.ghost_zones * place;
        let before = |axis| below(axis, place[axis]);
        let side = |axis| below(axis, place[axis] + 1) - before(axis);
        let all = |axis| below(axis, self.counts[axis]);
        before(0) * all(1) * all(2) + side(0) * (before(1) * all(2) + side(1) * before(2))
    }

    /// How many boxes lie below the box `index` along each axis.
    fn place(&self, index: usize) -> [usize; 3] {
        let [_, y, z] = self.counts;
        [index / (y * z), index / z % y, index % z]
    }

    /// The cells along `axis` in its first `place` boxes, which share the blocks evenly.
    fn cells_below(&self, axis: usize, place: usize) -> usize {
        let blocks = self.region.shape[axis] / self.blocking_factor;
        blocks * place / self.counts[axis] * self.blocking_factor
    }
}
