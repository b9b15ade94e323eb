//! Boxes of lattice indices, and their set algebra.

use std::array::from_fn;
use std::ops::Range;

/// A box of points or cells on one level. Arrays are in x, y, z order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct GridBox {
    /// The index of the first point, in this level's spacing.
    pub first: [i64; 3],
    /// The number of points along each axis.
    pub shape: [usize; 3],
}

impl GridBox {
    /// The box of `shape` from `first` on.
    pub const fn new(first: [i64; 3], shape: [usize; 3]) -> Self {
        Self { first, shape }
    }

    /// The box that has `range(axis)` along each axis.
    pub fn from_ranges(range: impl FnMut(usize) -> Range<i64>) -> Self {
        let ranges: [_; 3] = from_fn(range);
        Self {
            first: ranges.each_ref().map(|range| range.start),
            shape: ranges.map(|range| (range.end - range.start).max(0) as usize),
        }
    }

    /// The box whose first and last index along each axis `ends` gives.
    pub fn from_ends(ends: impl Fn(usize) -> (i64, i64)) -> Self {
        Self::from_ranges(|axis| {
            let (first, last) = ends(axis);
            first..last + 1
        })
    }

    /// The number of points, or `u64::MAX` if there are more.
    pub fn points(&self) -> u64 {
        self.shape
            .iter()
            .fold(1, |points: u64, &count| points.saturating_mul(count as u64))
    }

    /// The number of points of a box whose values fit in memory.
    #[inline]
    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    /// Whether it has no point.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.shape.contains(&0)
    }

    /// The index after the last one along `axis`.
    #[inline]
    pub fn end(&self, axis: usize) -> i64 {
        self.first[axis] + self.shape[axis] as i64
    }

    /// The last index along `axis`.
    #[inline]
    pub fn last(&self, axis: usize) -> i64 {
        self.end(axis) - 1
    }

    /// The first and the last point.
    pub fn corners(&self) -> [[i64; 3]; 2] {
        [self.first, from_fn(|axis| self.last(axis))]
    }

    /// The indices along `axis`.
    #[inline]
    pub fn range(&self, axis: usize) -> Range<i64> {
        self.first[axis]..self.end(axis)
    }

    /// Whether it holds the point `index`.
    #[inline]
    pub fn contains(&self, index: [i64; 3]) -> bool {
        (0..3).all(|axis| self.range(axis).contains(&index[axis]))
    }

    /// The place of `index` among the box's values, which are stored with x fastest.
    #[inline]
    pub fn position(&self, index: [i64; 3]) -> usize {
        let [columns, rows, _] = self.shape;
        let [x, y, z] = from_fn(|axis| (index[axis] - self.first[axis]) as usize);
        (z * rows + y) * columns + x
    }

    /// The ranges of this box among the points of `whole`, counted from 0.
    pub fn within(&self, whole: &Self) -> [Range<usize>; 3] {
        from_fn(|axis| {
            let first = (self.first[axis] - whole.first[axis]) as usize;
            first..first + self.shape[axis]
        })
    }

    /// The first index of each row along x, in storage order.
    pub fn rows(self) -> impl Iterator<Item = [i64; 3]> {
        self.range(2)
            .flat_map(move |z| self.range(1).map(move |y| [self.first[0], y, z]))
    }

    /// Every index, in storage order.
    pub fn indices(self) -> impl Iterator<Item = [i64; 3]> {
        self.rows()
            .flat_map(move |[_, y, z]| self.range(0).map(move |x| [x, y, z]))
    }

    /// With `width` more points beyond both faces of each axis, or fewer if that is negative.
    pub fn grown(&self, width: [i64; 3]) -> Self {
        Self::from_ranges(|axis| self.first[axis] - width[axis]..self.end(axis) + width[axis])
    }

    /// With `width` more points beyond every face.
    pub fn with_halo(&self, width: usize) -> Self {
        self.grown([width as i64; 3])
    }

    /// Moved by `by`.
    pub fn shifted(&self, by: [i64; 3]) -> Self {
        Self::new(from_fn(|axis| self.first[axis] + by[axis]), self.shape)
    }

    /// The smallest box that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::from_ranges(|axis| {
            self.first[axis].min(other.first[axis])..self.end(axis).max(other.end(axis))
        })
    }

    /// The common part, if there is one.
    #[inline]
    pub fn meet(&self, other: &Self) -> Option<Self> {
        let common = Self::from_ranges(|axis| {
            self.first[axis].max(other.first[axis])..self.end(axis).min(other.end(axis))
        });
        (!common.is_empty()).then_some(common)
    }

    /// This box with `range` in place of its indices along `axis`.
    pub fn with_range(&self, axis: usize, range: Range<i64>) -> Self {
        Self::from_ranges(|each| {
            if each == axis {
                range.clone()
            } else {
                self.range(each)
            }
        })
    }

    /// Disjoint boxes that hold what `others` leave of this one.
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
            let below = self.with_range(axis, self.first[axis]..common.first[axis]);
            let above = self.with_range(axis, common.end(axis)..self.end(axis));
            pieces.extend([below, above].into_iter().filter(|part| !part.is_empty()));
            self = self.with_range(axis, common.range(axis));
        }
        pieces
    }

    /// Near-equal parts no larger than `largest`, in storage order.
    pub fn tiles(self, largest: [usize; 3]) -> impl Iterator<Item = Self> {
        let counts: [usize; 3] = from_fn(|axis| self.shape[axis].div_ceil(largest[axis]));
        let edge = move |axis: usize, part: i64| {
            let offset = self.shape[axis] as i128 * i128::from(part) / counts[axis] as i128;
            self.first[axis] + offset as i64
        };
        (Self::new([0; 3], counts).indices()).map(move |part| {
            Self::from_ranges(|axis| edge(axis, part[axis])..edge(axis, part[axis] + 1))
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn any_box() -> impl Strategy<Value = GridBox> {
        ([-4..4_i64, -4..4, -4..4], [0..7_usize, 1..7, 1..7])
            .prop_map(|(lower, shape)| GridBox::new(lower, shape))
    }

    fn times_covered(parts: &[GridBox], index: [i64; 3]) -> usize {
        parts.iter().filter(|part| part.contains(index)).count()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_difference_holds_each_remaining_point_once(
            whole in any_box(),
            others in prop::collection::vec(any_box(), 0..4),
        ) {
            let rest = whole.without(&others);
            for index in whole.grown([1; 3]).indices() {
                let remains = whole.contains(index) && times_covered(&others, index) == 0;
                prop_assert_eq!(times_covered(&rest, index), usize::from(remains));
            }
        }

        #[test]
        fn tiles_hold_each_point_once(whole in any_box()) {
            let tiles: Vec<_> = whole.tiles([4, 3, 2]).collect();
            for index in whole.grown([1; 3]).indices() {
                prop_assert_eq!(times_covered(&tiles, index), usize::from(whole.contains(index)));
            }
        }
    }
}
