//! The chunks of a level's array that touch its box. Arrays are in x, y, z order.

use std::array;
use std::ops::{Range, RangeInclusive};

use isobh_fields::{CarpetXLayout, GridBox};

/// The sides that a chunk may have. The largest still stays in the cache.
const SIDES: RangeInclusive<usize> = 13..=25;

/// What points outside the box read as, so that a run that needs them cannot go on unawares.
pub(super) const UNFILLED: f64 = f64::NAN;

/// A level's array, cut into chunks from its corner on.
pub(super) struct Chunks {
    /// The number of points along each axis of the array.
    pub extent: [usize; 3],
    /// The number of points along each axis of a chunk.
    pub shape: [usize; 3],
    filled: GridBox,
}

/// One chunk.
pub(super) struct Chunk {
    /// Its points.
    pub whole: GridBox,
    /// Those that are in the box.
    pub filled: GridBox,
}

impl Chunks {
    /// Takes the sides that waste the fewest points around the box.
    pub fn new(layout: &CarpetXLayout, level: usize) -> Self {
        let extent = layout.domain().whole(level).shape.map(|cells| cells + 1);
        let filled = layout.grid().levels[level][0];
        let shape = array::from_fn(|axis| {
            // HDF5 refuses a chunk that is larger than its array.
            let sides = SIDES.rev().map(|side| side.min(extent[axis]));
            let best = sides.min_by_key(|&side| side * touched(filled.range(axis), side).len());
            best.unwrap_or(1)
        });
        Self {
            extent,
            shape,
            filled,
        }
    }

    /// The number of chunks that touch the box.
    pub fn len(&self) -> usize {
        (0..3).map(|axis| self.touched(axis).len()).product()
    }

    /// The number of points in a chunk.
    pub fn points(&self) -> usize {
        self.shape.iter().product()
    }

    /// The chunk of that `index` among those that touch the box.
    pub fn chunk(&self, mut index: usize) -> Chunk {
        let first = array::from_fn(|axis| {
            let touched = self.touched(axis);
            let position = touched.start + index % touched.len();
            index /= touched.len();
            (position * self.shape[axis]) as i64
        });
        let whole = GridBox::new(first, self.shape);
        let filled = whole.meet(&self.filled).unwrap_or_default();
        Chunk { whole, filled }
    }

    fn touched(&self, axis: usize) -> Range<usize> {
        touched(self.filled.range(axis), self.shape[axis])
    }
}

fn touched(points: Range<i64>, side: usize) -> Range<usize> {
    points.start as usize / side..(points.end as usize).div_ceil(side)
}

impl Chunk {
    /// All values of the chunk, given the `values` of its filled points. It may use `buffer`.
    pub fn pad<'a>(&self, values: &'a [f64], buffer: &'a mut Vec<f64>) -> &'a [f64] {
        let points = self.whole.len();
        if values.len() == points {
            return values;
        }
        buffer.clear();
        buffer.resize(points, UNFILLED);
        for (start, row) in self.filled.rows().zip(values.chunks(self.filled.shape[0])) {
            buffer[self.whole.position(start)..][..row.len()].copy_from_slice(row);
        }
        buffer
    }
}
