//! What `inspect` finds. The names of the fields are the keys of its JSON.
#![allow(missing_docs, reason = "the manual describes each key")]

mod spherical;

use serde::Serialize;
pub use spherical::*;

use crate::data::Data;
use crate::error::Result;

/// A description of the data. Its JSON is that of the variant.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Report {
    Spherical(Box<Spherical>),
}

impl Report {
    /// The ADM mass, if there is one.
    pub fn adm_mass(&self) -> Option<f64> {
        match self {
            Self::Spherical(report) => report.adm_mass,
        }
    }
}

impl Data {
    /// Describes the data: their horizons and masses, and what else is known of them.
    pub fn inspect(&self) -> Result<Report> {
        Ok(Report::Spherical(Spherical::of(&self.parameters)?.into()))
    }
}
