//! Any run of a level's flat array.

use std::array;

use isobh_fields::{Block, Counts, GrChomboLayout, Source};

use super::components::{Component, Value};
use crate::WriteError;
use crate::stream::Samples;

/// One thread's means to compute the array of a level.
pub(super) struct Values<'a> {
    source: &'a dyn Source,
    layout: &'a GrChomboLayout,
    level: usize,
    components: &'a [Component],
    /// The buffers of the last value, which most often serve the next run too.
    samples: (Value, Samples<'a>),
}

impl<'a> Values<'a> {
    pub fn new(
        source: &'a dyn Source,
        layout: &'a GrChomboLayout,
        level: usize,
        components: &'a [Component],
    ) -> Self {
        Self {
            source,
            layout,
            level,
            components,
            samples: (Value::Chi, Samples::new(source, &Value::Chi.fields())),
        }
    }

    /// Fills `out` with the values from `position` on.
    pub fn compute(
        &mut self,
        mut position: usize,
        mut out: &mut [f64],
    ) -> Result<Counts, WriteError> {
        let (boxes, components) = (&self.layout.levels()[self.level], self.components.len());
        let mut counts = Counts::default();
        while !out.is_empty() {
            let index = boxes.holding(position / components);
            let cells = boxes.grown(index);
            let points = cells.len();
            let in_box = position - components * boxes.points_before(index);
            let value = self.components[in_box / points].value;
            let (first, size) = largest_block(cells.shape, in_box % points, out.len());
            let (block, rest) = out.split_at_mut(size.iter().product());

            if let Value::Constant(constant) = value {
                block.fill(constant);
            } else {
                let corner = array::from_fn(|axis| cells.first[axis] + first[axis] as i64);
                let sampled = self.sample(value, corner, size, block)?;
                // Every component samples the same points.
                if value == Value::Chi {
                    counts += sampled;
                }
            }
            position += block.len();
            out = rest;
        }
        Ok(counts)
    }

    fn sample(
        &mut self,
        value: Value,
        corner: [i64; 3],
        size: [usize; 3],
        out: &mut [f64],
    ) -> Result<Counts, WriteError> {
        let [x, y, z]: &[Vec<f64>; 3] = &array::from_fn(|axis| {
            let cells = (corner[axis]..).take(size[axis]);
            cells.map(self.layout.axis(self.level, axis)).collect()
        });
        if self.samples.0 != value {
            self.samples = (value, Samples::new(self.source, &value.fields()));
        }
        let samples = &mut self.samples.1;
        let counts = samples.fill(Block { x, y, z })?;
        value.compute(samples, out);
        Ok(counts)
    }
}

/// The corner and the shape of the largest block of a box of `shape` that is a run of at most
/// `most` values from `position` on: whole planes, whole rows, or part of a row.
fn largest_block(shape: [usize; 3], position: usize, most: usize) -> ([usize; 3], [usize; 3]) {
    let [columns, rows, _] = shape;
    let row = position / columns;
    let first = [position % columns, row % rows, row / rows];
    let mut size = [1; 3];
    let mut room = most;
    for axis in 0..3 {
        size[axis] = room.min(shape[axis] - first[axis]);
        if size[axis] < shape[axis] {
            break;
        }
        room /= shape[axis];
    }
    (first, size)
}
