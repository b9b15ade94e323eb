//! The chunks of a level's array that touch its box. Arrays are in x, y, z order.

use std::array;
use std::ops::{Range, RangeInclusive};

use crate::CarpetXLayout;
use crate::layout::length;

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
    filled: [Range<usize>; 3],
}

/// One chunk.
pub(super) struct Chunk {
    /// The index of its first point.
    pub first: [usize; 3],
    /// Its points that are in the box.
    pub filled: [Range<usize>; 3],
    shape: [usize; 3],
}

impl Chunks {
    /// Takes the sides that waste the fewest points around the box.
    pub fn new(layout: &CarpetXLayout, level: usize) -> Self {
        let extent = layout.domain.whole(level).map(|span| length(&span) + 1);
        let each = layout.grid().levels[level][0];
        let filled: [_; 3] =
            array::from_fn(|axis| each.first[axis] as usize..each.last(axis) as usize + 1);
        let shape = array::from_fn(|axis| {
            // HDF5 refuses a chunk that is larger than its array.
            let sides = SIDES.rev().map(|side| side.min(extent[axis]));
            let best = sides.min_by_key(|&side| side * touched(&filled[axis], side).len());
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
        let first: [usize; 3] = array::from_fn(|axis| {
            let touched = self.touched(axis);
            let position = touched.start + index % touched.len();
            index /= touched.len();
            position * self.shape[axis]
        });
        let filled = array::from_fn(|axis| {
            let Range { start, end } = self.filled[axis];
            start.max(first[axis])..end.min(first[axis] + self.shape[axis])
        });
        Chunk {
            first,
            filled,
            shape: self.shape,
        }
    }

    fn touched(&self, axis: usize) -> Range<usize> {
        touched(&self.filled[axis], self.shape[axis])
    }
}

fn touched(points: &Range<usize>, side: usize) -> Range<usize> {
    points.start / side..points.end.div_ceil(side)
}

impl Chunk {
    /// All values of the chunk, given the `values` of its filled points. It may use `buffer`.
    pub fn pad<'a>(&self, values: &'a [f64], buffer: &'a mut Vec<f64>) -> &'a [f64] {
        let points = self.shape.iter().product();
        if values.len() == points {
            return values;
        }
        buffer.clear();
        buffer.resize(points, UNFILLED);
        let [i, j, k] = array::from_fn(|axis| self.filled[axis].start - self.first[axis]);
        let (columns, rows) = (self.filled[0].len(), self.filled[1].len());
        for (row, values) in values.chunks(columns).enumerate() {
            let start = ((k + row / rows) * self.shape[1] + j + row % rows) * self.shape[0] + i;
            buffer[start..start + columns].copy_from_slice(values);
        }
        buffer
    }
}
