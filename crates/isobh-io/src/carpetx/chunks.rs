//! The chunks of a level's array that touch its boxes. Arrays are in x, y, z order.

use std::array;
use std::ops::{Range, RangeInclusive};

use isobh_fields::{CarpetXLayout, GridBox};

/// The sides that a chunk may have. The largest still stays in the cache.
const SIDES: RangeInclusive<usize> = 13..=CarpetXLayout::LEAST_GAP;

/// What points outside the boxes read as, so that a run that needs them cannot go on unawares.
pub(super) const UNFILLED: f64 = f64::NAN;

/// A level's array, cut into chunks from its corner on.
pub(super) struct Chunks {
    /// The number of points along each axis of the array.
    pub extent: [usize; 3],
    /// The number of points along each axis of a chunk.
    pub shape: [usize; 3],
    filled: Vec<GridBox>,
}

/// One chunk.
#[derive(Default)]
pub(super) struct Chunk {
    /// Its points.
    pub whole: GridBox,
    /// Those that are in the box.
    pub filled: GridBox,
}

impl Chunks {
    /// Takes the sides that waste the fewest points around the boxes.
    pub fn new(layout: &CarpetXLayout, level: usize) -> Self {
        let extent = layout.domain().whole(level).shape.map(|cells| cells + 1);
        let filled = layout.grid().levels[level].clone();
        let shape = array::from_fn(|axis| {
            // HDF5 refuses a chunk that is larger than its array.
            let sides = SIDES.rev().map(|side| side.min(extent[axis]));
            let span = |each: &GridBox, side| side * touched(each.range(axis), side).count();
            let best =
                sides.min_by_key(|&side| filled.iter().map(|each| span(each, side)).sum::<usize>());
            best.unwrap_or(1)
        });
        Self {
            extent,
            shape,
            filled,
        }
    }

    /// The number of chunks that touch the boxes.
    pub fn len(&self) -> usize {
        self.filled.iter().map(|each| self.places(each).len()).sum()
    }

    /// The number of points in a chunk.
    pub fn points(&self) -> usize {
        self.shape.iter().product()
    }

    /// The chunk of that `index` among those that touch the boxes.
    pub fn chunk(&self, mut index: usize) -> Chunk {
        for each in &self.filled {
            let places = self.places(each);
            if index < places.len() {
                let [columns, rows, _] = places.shape;
                let place = [
                    index % columns,
                    index / columns % rows,
                    index / columns / rows,
                ];
                let first = |axis: usize| {
                    (places.first[axis] + place[axis] as i64) * self.shape[axis] as i64
                };
                let whole = GridBox::new(array::from_fn(first), self.shape);
                let filled = whole.meet(each).unwrap_or_default();
                return Chunk { whole, filled };
            }
            index -= places.len();
        }
        Chunk::default()
    }

    /// The chunks that `filled` touches, counted from the array's corner.
    fn places(&self, filled: &GridBox) -> GridBox {
        GridBox::from_ranges(|axis| touched(filled.range(axis), self.shape[axis]))
    }
}

fn touched(points: Range<i64>, side: usize) -> Range<i64> {
    points.start / side as i64..(points.end - 1) / side as i64 + 1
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
