//! The fields at scattered points.

use isobh_fields::{Field, require_lengths};
use rayon::prelude::*;

use crate::data::Data;
use crate::error::Result;

/// The points that a thread takes at a time: enough to hide the cost of handing them out.
const POINTS_AT_A_TIME: usize = 4096;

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
        require_lengths(x.len(), &[y, z], &[])?;
        let source = self.source()?;
        let mut columns: Vec<Vec<f64>> = fields.iter().map(|_| vec![0.0; x.len()]).collect();
        let mut runs: Vec<Vec<_>> = x.chunks(POINTS_AT_A_TIME).map(|_| Vec::new()).collect();
        for (&field, column) in fields.iter().zip(&mut columns) {
            for (run, values) in runs.iter_mut().zip(column.chunks_mut(POINTS_AT_A_TIME)) {
                run.push((field, values));
            }
        }
        let failure = runs
            .into_par_iter()
            .enumerate()
            .find_map_first(|(run, mut out)| {
                let points = run * POINTS_AT_A_TIME..x.len().min((run + 1) * POINTS_AT_A_TIME);
                let [x, y, z] = [x, y, z].map(|axis| &axis[points.clone()]);
                source.sample_points(x, y, z, &mut out).err()
            });
        failure.map_or(Ok(columns), |error| Err(error.into()))
    }
}
