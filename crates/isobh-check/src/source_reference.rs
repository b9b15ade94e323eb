//! A reference for data that have no second method: the source that wrote them.

use isobh_fields::{Block, Field, Source, Tensor};

use crate::{CheckError, Expected, Reference};

/// The fields fall at most like the sixth power of the distance to a puncture, as T_μν does.
const CONDITION: f64 = 8.0;

/// A [`Reference`] that holds files against a [`Source`] itself.
///
/// It finds damaged files and parameters that do not belong to them. Whether the source is right
/// is left to the constraints.
#[derive(Clone, Copy)]
pub struct SourceReference<'a>(&'a dyn Source);

impl<'a> SourceReference<'a> {
    /// The reference for files that `source` wrote.
    pub fn new(source: &'a dyn Source) -> Self {
        Self(source)
    }
}

impl Reference for SourceReference<'_> {
    fn source(&self) -> &dyn Source {
        self.0
    }

    fn expected(&self, at: [f64; 3]) -> Result<Expected, CheckError> {
        // A source without spheres may refuse their radius, so that each tensor is asked for alone.
        let mut fields = Vec::new();
        for tensor in Field::ALL.chunk_by(|first, second| first.tensor() == second.tensor()) {
            let mut values = vec![[0.0]; tensor.len()];
            let slices = values.iter_mut().map(|value| &mut value[..]);
            let mut out: Vec<_> = tensor.iter().copied().zip(slices).collect();
            let [x, y, z] = &at.map(|coordinate| [coordinate]);
            match self.0.sample(Block { x, y, z }, &mut out) {
                Err(_) if tensor[0].tensor() == Tensor::ArealRadius => continue,
                result => result?,
            };
            let size: f64 = values.iter().map(|[value]| value.abs()).sum();
            // The lapse passes through zero, as a difference of numbers near 1.
            let size = size.max(f64::from(tensor == [Field::Lapse]));
            let values = tensor.iter().zip(values);
            fields.extend(values.map(|(&field, [value])| (field, value, size)));
        }
        Ok(Expected {
            fields,
            condition: CONDITION,
            residual: 0.0,
        })
    }
}
