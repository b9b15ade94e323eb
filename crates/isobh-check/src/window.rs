//! The fields on a small box of points, as the constraint operator reads them.

use isobh_fields::{Block, Field, GridBox, Source};
use isobh_io::input::Lattice;

use crate::CheckError;
use crate::lanes::MOST_LANES;

/// The largest tile. Long rows make long reads, and the few planes stay in the cache.
pub(super) const TILE: [usize; 3] = [288, 24, 16];
/// A field's code is its place among these.
const VARIABLES: usize = Field::ALL.len();

/// Fields on one region, all in the same layout. A field that is zero there is not stored.
pub(super) struct Window {
    pub region: GridBox,
    buffers: [Vec<f64>; VARIABLES],
    stored: [bool; VARIABLES],
    /// Whether γxx, γyy and γzz are known to be equal.
    pub is_isotropic: bool,
}

impl Window {
    pub fn new() -> Self {
        Self {
            region: GridBox::new([0; 3], [0; 3]),
            buffers: [const { Vec::new() }; VARIABLES],
            stored: [false; VARIABLES],
            is_isotropic: false,
        }
    }

    /// Moves to `region`, with every field zero. The buffers are kept for their memory.
    pub fn reset(&mut self, region: GridBox) {
        self.region = region;
        self.stored = [false; VARIABLES];
        self.is_isotropic = false;
    }

    /// The values of `field`, to be filled. Those that are not filled are arbitrary.
    pub fn fill(&mut self, field: Field) -> &mut [f64] {
        let buffer = &mut self.buffers[field as usize];
        let padded = self.region.len() + MOST_LANES;
        if buffer.len() < padded {
            buffer.resize(padded, 0.0);
        }
        self.stored[field as usize] = true;
        buffer
    }

    /// Fills `part` of each of `fields` from `source`.
    pub fn sample(
        &mut self,
        source: &dyn Source,
        lattice: &Lattice,
        part: GridBox,
        fields: &[Field],
    ) -> Result<(), CheckError> {
        let [x, y, z]: &[Vec<f64>; 3] = &std::array::from_fn(|axis| {
            (part.range(axis).map(|at| lattice.coordinate(axis, at))).collect()
        });
        let mut values = vec![0.0; fields.len() * part.len()];
        let slices = values.chunks_mut(part.len());
        let mut out: Vec<_> = fields.iter().copied().zip(slices).collect();
        source.sample(Block { x, y, z }, &mut out)?;
        let region = self.region;
        for (field, values) in out {
            let target = self.fill(field);
            for (start, row) in part.rows().zip(values.chunks(part.shape[0])) {
                target[region.position(start)..][..row.len()].copy_from_slice(row);
            }
        }
        Ok(())
    }

    /// Records that `field` turned out to be zero.
    pub fn clear(&mut self, field: Field) {
        self.stored[field as usize] = false;
    }

    /// Sets `is_isotropic` once the metric is filled. It saves work, and changes no result.
    pub fn compare_diagonal(&mut self) {
        let [xx, yy, zz] = [Field::Gxx, Field::Gyy, Field::Gzz].map(|field| {
            let values = &self.get(field)?[..self.region.len()];
            Some(bytemuck::cast_slice::<f64, u8>(values))
        });
        self.is_isotropic = xx == yy && xx == zz;
    }

    #[inline(always)]
    pub fn get(&self, field: Field) -> Option<&[f64]> {
        self.stored[field as usize].then_some(&self.buffers[field as usize])
    }

    pub fn holds_any(&self, fields: &[Field]) -> bool {
        fields.iter().any(|&field| self.stored[field as usize])
    }

    pub fn has_matter(&self) -> bool {
        self.holds_any(&[Field::Ttt])
            || self.holds_any(&Field::STRESS_VECTOR)
            || self.holds_any(&Field::STRESS_TENSOR)
    }
}
