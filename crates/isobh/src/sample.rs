//! The fields at scattered points.

use isobh_fields::{Field, Progress, require_lengths};
use rayon::prelude::*;

use crate::data::Data;
use crate::error::{Error, Result};

/// The points that a thread takes at a time: enough to hide the cost of handing them out.
const POINTS_AT_A_TIME: usize = 4096;

/// The fields that have these `names`, in any letter case. With no name, all: the conformal factor first.
pub fn fields(names: &[impl AsRef<str>]) -> Result<Vec<Field>> {
    if names.is_empty() {
        let mut fields = Field::ALL.to_vec();
        fields.sort_by_key(|&field| field != Field::ConformalFactor);
        return Ok(fields);
    }
    let field = |name: &str| Field::from_name(name.trim()).ok_or(Error::UnknownField(name.into()));
    names.iter().map(|name| field(name.as_ref())).collect()
}

impl Data {
    /// For each of `fields`, its values at the points (x\[i\], y\[i\], z\[i\]).
    ///
    /// They have the bits that [`Data::generate`] writes at those points. It fails if the slices
    /// differ in length, and names the first point that has no finite data.
    pub fn sample(
        &self,
        x: &[f64],
        y: &[f64],
        z: &[f64],
        fields: &[Field],
    ) -> Result<Vec<Vec<f64>>> {
        let mut columns: Vec<Vec<f64>> = fields.iter().map(|_| vec![0.0; x.len()]).collect();
        let slices = columns.iter_mut().map(Vec::as_mut_slice);
        let mut out: Vec<_> = fields.iter().copied().zip(slices).collect();
        self.sample_into([x, y, z], &mut out, &Progress::default())?;
        Ok(columns)
    }

    /// As [`Data::sample`], into the caller's slices.
    pub fn sample_into(
        &self,
        points: [&[f64]; 3],
        out: &mut [(Field, &mut [f64])],
        progress: &Progress,
    ) -> Result<()> {
        let count = points[0].len();
        require_lengths(count, &points, out)?;
        let source = self.source()?;
        let mut runs: Vec<Vec<_>> = Vec::new();
        runs.resize_with(count.div_ceil(POINTS_AT_A_TIME), Vec::new);
        for (field, column) in out {
            for (run, values) in runs.iter_mut().zip(column.chunks_mut(POINTS_AT_A_TIME)) {
                run.push((*field, values));
            }
        }
        progress.expect(count as u64);
        let sample = |run: usize, out: &mut [_]| -> Result<()> {
            let range = run * POINTS_AT_A_TIME..count.min((run + 1) * POINTS_AT_A_TIME);
            let [x, y, z] = points.map(|axis| &axis[range.clone()]);
            source.sample_points(x, y, z, out)?;
            Ok(progress.advance(x.len() as u64)?)
        };
        let runs = runs.into_par_iter().enumerate();
        let failure = runs.find_map_first(|(run, mut out)| sample(run, &mut out).err());
        failure.map_or(Ok(()), Err)
    }
}
