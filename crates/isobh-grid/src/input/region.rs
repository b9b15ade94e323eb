//! Boxes of lattice indices, and their set algebra.

use std::array::from_fn;
use std::ops::Range;

use crate::GridBox;

/// The indices with `lower <= index < upper`, in x, y, z order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub lower: [i64; 3],
    pub upper: [i64; 3],
}

impl Region {
    pub fn new(lower: [i64; 3], shape: [usize; 3]) -> Self {
        let upper = from_fn(|axis| lower[axis] + shape[axis] as i64);
        Self { lower, upper }
    }

    pub fn range(&self, axis: usize) -> Range<i64> {
        self.lower[axis]..self.upper[axis]
    }

    pub fn shape(&self) -> [usize; 3] {
        from_fn(|axis| (self.upper[axis] - self.lower[axis]).max(0) as usize)
    }

    pub fn points(&self) -> usize {
        self.shape().iter().product()
    }

    pub fn contains(&self, index: [i64; 3]) -> bool {
        (0..3).all(|axis| self.range(axis).contains(&index[axis]))
    }

    /// The place of `index` among the region's values, which are stored with x fastest.
    pub fn position(&self, index: [i64; 3]) -> usize {
        let [columns, rows, _] = self.shape();
        let [x, y, z] = from_fn(|axis| (index[axis] - self.lower[axis]) as usize);
        (z * rows + y) * columns + x
    }

    /// The ranges of this region among the points of `whole`, counted from 0.
    pub fn within(&self, whole: &Self) -> [Range<usize>; 3] {
        from_fn(|axis| {
            let first = (self.lower[axis] - whole.lower[axis]) as usize;
            first..first + self.shape()[axis]
        })
    }

    /// The first index of each row along x, in storage order.
    pub fn rows(self) -> impl Iterator<Item = [i64; 3]> {
        self.range(2)
            .flat_map(move |z| self.range(1).map(move |y| [self.lower[0], y, z]))
    }

    /// Every index, in storage order.
    pub fn indices(self) -> impl Iterator<Item = [i64; 3]> {
        self.rows()
            .flat_map(move |[_, y, z]| self.range(0).map(move |x| [x, y, z]))
    }

    pub fn grown(&self, width: usize) -> Self {
        Self {
            lower: self.lower.map(|index| index - width as i64),
            upper: self.upper.map(|index| index + width as i64),
        }
    }

    pub fn shifted(&self, by: [i64; 3]) -> Self {
        Self {
            lower: from_fn(|axis| self.lower[axis] + by[axis]),
            upper: from_fn(|axis| self.upper[axis] + by[axis]),
        }
    }

    /// The smallest region that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self {
            lower: from_fn(|axis| self.lower[axis].min(other.lower[axis])),
            upper: from_fn(|axis| self.upper[axis].max(other.upper[axis])),
        }
    }

    /// The common part, if there is one.
    pub fn meet(&self, other: &Self) -> Option<Self> {
        let lower: [i64; 3] = from_fn(|axis| self.lower[axis].max(other.lower[axis]));
        let upper: [i64; 3] = from_fn(|axis| self.upper[axis].min(other.upper[axis]));
        (0..3)
            .all(|axis| lower[axis] < upper[axis])
            .then_some(Self { lower, upper })
    }

    /// Disjoint regions that hold what `others` leave of this one.
    pub fn without<'a>(self, others: impl IntoIterator<Item = &'a Self>) -> Vec<Self> {
        let mut pieces: Vec<Self> = self.meet(&self).into_iter().collect();
        for other in others {
            if self.meet(other).is_some() {
                pieces = pieces.iter().flat_map(|piece| piece.cut(other)).collect();
            }
        }
        pieces
    }

    fn cut(mut self, other: &Self) -> Vec<Self> {
        let Some(common) = self.meet(other) else {
            return vec![self];
        };
        let mut pieces = Vec::new();
        // Cutting along z first keeps rows long.
        for axis in [2, 1, 0] {
            let (mut below, mut above) = (self, self);
            below.upper[axis] = common.lower[axis];
            above.lower[axis] = common.upper[axis];
            pieces.extend([below, above].into_iter().filter(|part| part.points() > 0));
            self.lower[axis] = common.lower[axis];
            self.upper[axis] = common.upper[axis];
        }
        pieces
    }

    /// Near-equal parts no larger than `largest`, in storage order.
    pub fn tiles(self, largest: [usize; 3]) -> impl Iterator<Item = Self> {
        let shape = self.shape();
        let counts: [usize; 3] = from_fn(|axis| shape[axis].div_ceil(largest[axis]));
        let edge = move |axis: usize, part: i64| {
            let offset = shape[axis] as i128 * i128::from(part) / counts[axis] as i128;
            self.lower[axis] + offset as i64
        };
        Self::new([0; 3], counts).indices().map(move |part| Self {
            lower: from_fn(|axis| edge(axis, part[axis])),
            upper: from_fn(|axis| edge(axis, part[axis] + 1)),
        })
    }
}

impl From<&GridBox> for Region {
    fn from(grid_box: &GridBox) -> Self {
        Self::new(grid_box.first, grid_box.shape)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn region() -> impl Strategy<Value = Region> {
        ([-4..4_i64, -4..4, -4..4], [0..7_usize, 1..7, 1..7])
            .prop_map(|(lower, shape)| Region::new(lower, shape))
    }

    fn times_covered(parts: &[Region], index: [i64; 3]) -> usize {
        parts.iter().filter(|part| part.contains(index)).count()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_difference_holds_each_remaining_point_once(
            whole in region(),
            others in prop::collection::vec(region(), 0..4),
        ) {
            let rest = whole.without(&others);
            for index in whole.grown(1).indices() {
                let remains = whole.contains(index) && times_covered(&others, index) == 0;
                prop_assert_eq!(times_covered(&rest, index), usize::from(remains));
            }
        }

        #[test]
        fn tiles_hold_each_point_once(whole in region()) {
            let tiles: Vec<_> = whole.tiles([4, 3, 2]).collect();
            for index in whole.grown(1).indices() {
                prop_assert_eq!(times_covered(&tiles, index), usize::from(whole.contains(index)));
            }
        }
    }
}
