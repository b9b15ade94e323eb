//! A field of one box, as it is stored or from the variables that a code stores in its place.

use isobh_fields::GridBox;

use super::cache::ChunkCache;
use super::{ReadError, Storage};

/// How much more rounding a derived value has than a stored one. ψ⁴ has the most.
const DERIVED_ROUNDING: f64 = 4.0;

/// The values of one field on one box.
#[derive(Clone, Debug)]
pub enum Values {
    Stored(Storage),
    /// γᵢⱼ = ψ⁴ gᵢⱼ, from ψ and the static conformal metric.
    Rescaled([Storage; 2]),
    /// γᵢⱼ = hᵢⱼ/χ, from χ and hᵢⱼ.
    Ccz4Metric([Storage; 2]),
    /// Kᵢⱼ = (Aᵢⱼ + hᵢⱼ K/3)/χ, from χ, hᵢⱼ, Aᵢⱼ and K.
    Ccz4Curvature(Box<[Storage; 4]>),
}

impl Values {
    pub(super) fn inputs(&self) -> &[Storage] {
        match self {
            Self::Stored(storage) => std::slice::from_ref(storage),
            Self::Rescaled(inputs) | Self::Ccz4Metric(inputs) => inputs,
            Self::Ccz4Curvature(inputs) => inputs.as_slice(),
        }
    }

    /// Whether it is known to be zero without reading it.
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Stored(storage) if storage.is_zero())
    }

    /// The spacing of its numbers, relative to 1.
    pub(super) fn epsilon(&self) -> f64 {
        let inputs = self.inputs().iter().map(|storage| storage.epsilon);
        match inputs.fold(0.0, f64::max) {
            // Doubles are allowed the rounding of a computation anyway.
            single if single > f64::EPSILON && self.inputs().len() > 1 => DERIVED_ROUNDING * single,
            epsilon => epsilon,
        }
    }

    /// Passes the rows of `region`.
    pub(super) fn read(
        &self,
        region: GridBox,
        cache: &ChunkCache,
        visit: &mut dyn FnMut([i64; 3], &[f64]),
    ) -> Result<(), ReadError> {
        let values = match self {
            Self::Stored(storage) => return storage.read(region, cache, visit),
            Self::Rescaled(inputs) => derive(inputs, region, cache, |[psi, g]| psi.powi(4) * g),
            Self::Ccz4Metric(inputs) => derive(inputs, region, cache, |[chi, h]| h / chi),
            Self::Ccz4Curvature(inputs) => derive(inputs, region, cache, |[chi, h, a, trace]| {
                (a + h * trace / 3.0) / chi
            }),
        }?;
        for (start, row) in region.rows().zip(values.chunks(region.shape[0])) {
            visit(start, row);
        }
        Ok(())
    }
}

fn derive<const N: usize>(
    inputs: &[Storage; N],
    region: GridBox,
    cache: &ChunkCache,
    formula: impl Fn([f64; N]) -> f64,
) -> Result<Vec<f64>, ReadError> {
    let mut points = vec![[0.0; N]; region.len()];
    for (number, input) in inputs.iter().enumerate() {
        input.read(region, cache, &mut |start, row| {
            for (point, &value) in points[region.position(start)..].iter_mut().zip(row) {
                point[number] = value;
            }
        })?;
    }
    Ok(points.into_iter().map(formula).collect())
}
