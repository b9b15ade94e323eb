//! A run of points small enough for the first-level cache: from offsets to radial functions.

use isobh_core::{Error, IsotropicRadius, Profile};

use super::kernel::look_up;
use super::table::{Pair, Table};
use crate::Counts;

/// The most points in a batch.
pub(super) const CAPACITY: usize = 320;

/// The radial functions at up to [`CAPACITY`] points.
pub(super) struct Batch {
    pub len: usize,
    /// The offsets from the hole along each axis.
    pub offset: [[f64; CAPACITY]; 3],
    /// ρ².
    pub square: [f64; CAPACITY],
    /// The values of each [`Pair`].
    pub pairs: [[[f64; 2]; CAPACITY]; 3],
}

impl Batch {
    pub(super) fn new() -> Self {
        Self {
            len: 0,
            offset: [[0.0; CAPACITY]; 3],
            square: [0.0; CAPACITY],
            pairs: [[[0.0; 2]; CAPACITY]; 3],
        }
    }

    /// Fills the geometry and the `further` pairs from `square`. Returns whether any point took
    /// the plain path, or the index of a point without data.
    #[inline(always)]
    pub(super) fn evaluate(
        &mut self,
        table: &Table,
        further: &[Pair],
        counts: &mut Counts,
    ) -> Result<bool, (usize, Error)> {
        let squares = &self.square[..self.len];
        look_up(
            table,
            Pair::Geometry,
            squares,
            &mut self.pairs[Pair::Geometry as usize],
        );
        for &pair in further {
            look_up(table, pair, squares, &mut self.pairs[pair as usize]);
        }
        if let Some(radius) = table.profile.slice().fill_radius() {
            counts.filled += squares
                .iter()
                .filter(|&&square| square < radius * radius)
                .count() as u64;
        }
        // Without an early exit, this is a vector loop.
        let unserved = self.pairs[0][..self.len]
            .as_flattened()
            .iter()
            .fold(false, |any, value| any | value.is_nan());
        if unserved {
            self.repair(&table.profile, counts)?;
        }
        Ok(unserved)
    }

    /// The plain path, for the points that the table did not serve.
    #[cold]
    fn repair(&mut self, profile: &Profile, counts: &mut Counts) -> Result<(), (usize, Error)> {
        let floor = profile.slice().puncture_floor();
        for point in 0..self.len {
            if !self.pairs[0][point][0].is_nan() {
                continue;
            }
            let rho = self.square[point].sqrt();
            let floored = rho < floor;
            let sample = profile
                .at(IsotropicRadius(if floored { floor } else { rho }))
                .map_err(|error| (point, error))?;
            let (mut radial, mut tangential) = (sample.radial_pressure, sample.tangential_pressure);
            let mut curvature = sample.tangential_curvature;
            if floored {
                // Averaged over directions, only the isotropic parts remain.
                let mean = tangential + (radial - tangential) / 3.0;
                (radial, tangential, curvature) = (mean, mean, 0.0);
                self.square[point] = floor * floor;
            }
            counts.floored += u64::from(floored);
            counts.refined += u64::from(sample.refined && !sample.filled);
            let stretch = sample.r.0 / sample.rho.0;
            self.pairs[Pair::Geometry as usize][point] = [stretch * stretch, sample.lapse];
            self.pairs[Pair::Matter as usize][point] = [sample.energy_density, tangential];
            self.pairs[Pair::Radial as usize][point] = [radial, curvature];
        }
        Ok(())
    }
}
