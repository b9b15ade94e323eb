//! A run of points small enough for the first-level cache: from offsets to radial functions.

use isobh_core::{Error, IsotropicRadius, Profile};
use isobh_fields::Counts;

use super::kernel::{Kernel, look_up};
use super::table::{Pair, Table};

/// The most points in a batch.
pub(super) const CAPACITY: usize = 288;

type Values = [f64; CAPACITY];

/// The radial functions at up to [`CAPACITY`] points.
#[repr(C, align(64))]
pub(super) struct Batch {
    /// The offsets from the hole along each axis.
    pub offset: [Values; 3],
    /// ρ².
    pub square: Values,
    /// 1/ρ².
    pub inverse_square: Values,
    /// The two functions of each [`Pair`].
    pub pairs: [[Values; 2]; 3],
    pub len: usize,
}

impl Batch {
    pub(super) fn new() -> Self {
        let zeros = [0.0; CAPACITY];
        Self {
            offset: [zeros; 3],
            square: zeros,
            inverse_square: zeros,
            pairs: [[zeros; 2]; 3],
            len: 0,
        }
    }

    /// Fills `pairs`, which include the geometry, from `square`. Returns whether any point took
    /// the plain path, or the index of a point without data.
    #[inline(always)]
    pub(super) fn evaluate(
        &mut self,
        kernel: impl Kernel,
        table: &Table,
        pairs: &[Pair],
        counts: &mut Counts,
    ) -> Result<bool, (usize, Error)> {
        let squares = &self.square[..self.len];
        for &pair in pairs {
            let [a, b] = &mut self.pairs[pair as usize];
            look_up(kernel, table, pair, squares, [a, b]);
        }
        if let Some(radius) = table.profile.slice().fill_radius() {
            counts.filled += squares
                .iter()
                .filter(|&&square| square < radius * radius)
                .count() as u64;
        }
        // Without an early exit, this is a vector loop.
        let metric = &self.pairs[Pair::Geometry as usize][0][..self.len];
        let unserved = metric
            .iter()
            .fold(0, |any, value| any | u64::from(value.is_nan()))
            != 0;
        if unserved {
            self.repair(&table.profile, counts)?;
        }
        if pairs.len() > 1 {
            for (inverse, square) in self.inverse_square.iter_mut().zip(&self.square[..self.len]) {
                *inverse = 1.0 / square;
            }
        }
        Ok(unserved)
    }

    /// The plain path, for the points that the table did not serve.
    #[cold]
    fn repair(&mut self, profile: &Profile, counts: &mut Counts) -> Result<(), (usize, Error)> {
        let floor = profile.slice().puncture_floor();
        for point in 0..self.len {
            if !self.pairs[Pair::Geometry as usize][0][point].is_nan() {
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
            let values = [
                stretch * stretch,
                sample.lapse,
                sample.energy_density,
                tangential,
                radial,
                curvature,
            ];
            for (function, value) in self.pairs.as_flattened_mut().iter_mut().zip(values) {
                function[point] = value;
            }
        }
        Ok(())
    }
}
