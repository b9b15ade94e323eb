//! Initial data in files: the writers and readers of three formats, the staging that makes
//! output appear whole or not at all, and the record of a run.
//!
//! The writers see a [`Source`](isobh_fields::Source), and no physics.

#[cfg(feature = "hdf5")]
mod carpet;
#[cfg(feature = "hdf5")]
mod carpetx;
#[cfg(feature = "hdf5")]
mod error;
#[cfg(feature = "hdf5")]
mod grchombo;
#[cfg(feature = "hdf5")]
#[doc(hidden)]
pub mod h5;
#[cfg(feature = "hdf5")]
#[doc(hidden)]
pub mod input;
#[cfg(feature = "hdf5")]
mod job;
#[cfg(feature = "hdf5")]
mod name;
mod provenance;
#[cfg(feature = "hdf5")]
mod record;
#[cfg(feature = "hdf5")]
mod staging;
#[cfg(feature = "hdf5")]
mod stream;

pub use provenance::Provenance;
#[cfg(feature = "hdf5")]
pub use {
    carpet::{carpet_bytes, write_carpet},
    carpetx::{carpetx_bytes, carpetx_loading, write_carpetx},
    error::WriteError,
    grchombo::{GRCHOMBO_PARAMETER_FILE, grchombo_bytes, grchombo_loading, write_grchombo},
    input::{CarpetData, GridData, ReadError, Selection},
    job::Job,
    staging::{Published, Staging, available_space},
};
