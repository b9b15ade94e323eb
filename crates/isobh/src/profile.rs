//! The fields of a spherical hole along the radius.

use isobh_core::{Derivatives, Error, IsotropicRadius, Profile, Sample, Slice};
use isobh_fields::Progress;
use rayon::prelude::*;

use crate::data::Data;
use crate::error::Result;

/// Patches end at this multiple of the horizon's radius. Newton's method serves the few points beyond.
const FARTHEST_PATCH: f64 = 1e12;

/// How to find r(ρ).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The series on overlapping patches, as in [`Data::generate`].
    #[default]
    Patches,
    /// Newton's method on the forward map, which uses no patch.
    Newton,
}

/// The fields of a spherical hole as functions of ρ.
#[derive(Clone, Debug)]
pub struct RadialProfile(Inverse);

#[derive(Clone, Debug)]
enum Inverse {
    Patches(Profile),
    Newton(Slice),
}

/// One quantity at each radius.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its name in the CSV of `isobh profile`.
    pub name: String,
    /// Its values.
    pub values: Vec<f64>,
    /// Whether they are 0 for no and 1 for yes.
    pub is_flag: bool,
}

/// A quantity's name, its value, and its first two derivatives.
type Quantity = (
    &'static str,
    fn(&Sample) -> f64,
    fn(&Derivatives) -> [f64; 2],
);

#[rustfmt::skip]
const QUANTITIES: [Quantity; 7] = [
    ("r", |at| at.r.0, |of| of.r),
    ("conformal_factor", |at| at.conformal_factor, |of| of.conformal_factor),
    ("lapse", |at| at.lapse, |of| of.lapse),
    ("energy_density", |at| at.energy_density, |of| of.energy_density),
    ("radial_pressure", |at| at.radial_pressure, |of| of.radial_pressure),
    ("tangential_pressure", |at| at.tangential_pressure, |of| of.tangential_pressure),
    ("tangential_curvature", |at| at.tangential_curvature, |of| of.tangential_curvature),
];

impl Data {
    /// The radial profile, which is fast out to `reach`.
    pub fn profile(&self, method: Method, reach: IsotropicRadius) -> Result<RadialProfile> {
        let (parameters, slice) = (&self.parameters, self.parameters.slice()?);
        if method == Method::Newton {
            return Ok(RadialProfile(Inverse::Newton(slice)));
        }
        let horizon = slice.rho_plus().0.max(slice.spacetime().r_plus().0);
        let reach = IsotropicRadius(reach.0.min(FARTHEST_PATCH * horizon));
        let profile = Profile::new(slice, &parameters.inversion(), reach)
            .map_err(|error| parameters.explain(error))?;
        Ok(RadialProfile(Inverse::Patches(profile)))
    }

    /// The [columns](RadialProfile::columns) of the profile at the isotropic radii `rho`.
    pub fn profile_at(
        &self,
        rho: &[f64],
        method: Method,
        derivatives: bool,
        progress: &Progress,
    ) -> Result<Vec<Column>> {
        /// Newton's method takes some milliseconds for so many.
        const RADII_AT_A_TIME: usize = 256;
        let reach = IsotropicRadius(rho.iter().copied().fold(0.0, f64::max));
        let profile = self.profile(method, reach)?;
        progress.expect(rho.len() as u64);
        let part = |rho: &[f64]| {
            progress.advance(rho.len() as u64)?;
            let samples = rho.iter().map(|&rho| profile.at(IsotropicRadius(rho)));
            profile.columns(&samples.collect::<Result<Vec<_>, _>>()?, derivatives)
        };
        let parts: Vec<_> = rho.par_chunks(RADII_AT_A_TIME).map(part).collect();
        let mut columns = profile.columns(&[], derivatives)?;
        for part in parts {
            for (column, more) in columns.iter_mut().zip(part?) {
                column.values.extend(more.values);
            }
        }
        Ok(columns)
    }
}

impl RadialProfile {
    /// The slice.
    pub fn slice(&self) -> &Slice {
        match &self.0 {
            Inverse::Patches(profile) => profile.slice(),
            Inverse::Newton(slice) => slice,
        }
    }

    /// The fields at `rho`.
    pub fn at(&self, rho: IsotropicRadius) -> Result<Sample, Error> {
        match &self.0 {
            Inverse::Patches(profile) => profile.at(rho),
            Inverse::Newton(slice) => slice.newton(rho),
        }
    }

    fn derivatives(&self, rho: IsotropicRadius) -> Result<Derivatives, Error> {
        match &self.0 {
            Inverse::Patches(profile) => profile.derivatives(rho),
            Inverse::Newton(slice) => slice.newton_derivatives(rho),
        }
    }

    /// `samples` as columns, with the first and second `derivatives` with respect to ρ if asked.
    pub fn columns(&self, samples: &[Sample], derivatives: bool) -> Result<Vec<Column>> {
        let column = |name: &str, is_flag, value: fn(&Sample) -> f64| Column {
            name: name.into(),
            values: samples.iter().map(value).collect(),
            is_flag,
        };
        let mut columns = vec![column("rho", false, |at| at.rho.0)];
        columns.extend(QUANTITIES.map(|(name, value, _)| column(name, false, value)));
        columns.extend([
            column("shift", false, |at| at.shift),
            column("refined", true, |at| at.refined.into()),
            column("filled", true, |at| at.filled.into()),
        ]);
        if derivatives {
            let slopes = samples.iter().map(|at| self.derivatives(at.rho));
            let slopes = slopes.collect::<Result<Vec<_>, _>>()?;
            for (name, _, pair) in QUANTITIES {
                columns.extend([(0, "d"), (1, "d2")].map(|(order, prefix)| Column {
                    name: format!("{prefix}_{name}"),
                    values: slopes.iter().map(|of| pair(of)[order]).collect(),
                    is_flag: false,
                }));
            }
        }
        Ok(columns)
    }
}
