//! A reference for data that have no second method: the source that wrote them.

use isobh_fields::{Block, Field, Group, SampleError, Source};

use crate::geometry::distance;
use crate::{CheckError, Expected, Reference};

/// The fields fall at most like the sixth power of the distance to a puncture, as T_μν does.
const CONDITION: f64 = 8.0;
/// A part of the distance to the nearest hole, over which no tensor grows by much.
const ASIDE: f64 = 0.1;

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

    fn sample(&self, fields: &[Field], at: [f64; 3]) -> Result<Vec<f64>, SampleError> {
        let mut values = vec![0.0; fields.len()];
        let mut out: Vec<_> = fields.iter().copied().zip(values.chunks_mut(1)).collect();
        let [x, y, z] = &at.map(|coordinate| [coordinate]);
        self.0.sample(Block { x, y, z }, &mut out)?;
        Ok(values)
    }
}

impl Reference for SourceReference<'_> {
    fn source(&self) -> &dyn Source {
        self.0
    }

    fn expected(&self, at: [f64; 3]) -> Result<Expected, CheckError> {
        // Where a tensor passes through zero, as a spin's Kᵢⱼ does on its axis, the rounding of
        // the place sets its error. So its size is also taken a little to the side.
        let distances = self.0.centers().into_iter().map(|hole| distance(hole, at));
        let step = ASIDE * distances.reduce(f64::min).unwrap_or(0.0);
        let aside = [at[0] + 0.5 * step, at[1] + 0.7 * step, at[2] + step];
        let mut fields = Vec::new();
        for tensor in Field::ALL.chunk_by(|first, second| first.tensor() == second.tensor()) {
            let values = match self.sample(tensor, at) {
                // A source may refuse an extra field, such as the radius of spheres that it lacks.
                Err(_) if tensor[0].group() == Group::EXTRA => continue,
                values => values?,
            };
            let norm = |values: &[f64]| values.iter().map(|value| value.abs()).sum::<f64>();
            let beside = self.sample(tensor, aside).unwrap_or_default();
            // The lapse passes through zero as a difference of numbers near 1.
            let least = f64::from(tensor == [Field::Lapse]);
            let size = norm(&values).max(norm(&beside)).max(least);
            fields.extend(
                tensor
                    .iter()
                    .zip(values)
                    .map(|(&field, value)| (field, value, size)),
            );
        }
        Ok(Expected {
            fields,
            condition: CONDITION,
            residual: 0.0,
        })
    }
}
