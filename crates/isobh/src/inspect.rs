//! What `inspect` finds. The names of the fields are the keys of its JSON.
#![allow(missing_docs, reason = "the manual describes each key")]

mod punctures;
mod spherical;

pub use punctures::*;
use serde::Serialize;
pub use spherical::*;

use crate::data::Data;
use crate::error::Result;

/// A description of the data. Its JSON is that of the variant.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Report {
    Spherical(Box<Spherical>),
    Punctures(Box<Punctures>),
}

impl Report {
    /// The ADM mass, if there is one.
    pub fn adm_mass(&self) -> Option<f64> {
        match self {
            Self::Spherical(report) => report.adm_mass,
            Self::Punctures(report) => Some(report.adm_mass),
        }
    }
}

impl Data {
    /// Describes the data: their horizons and masses, and what else is known of them.
    pub fn inspect(&self) -> Result<Report> {
        let parameters = &self.parameters;
        Ok(match parameters.punctures()? {
            Some(punctures) => Report::Punctures(Punctures::of(parameters, punctures).into()),
            None => Report::Spherical(Spherical::of(parameters)?.into()),
        })
    }
}
