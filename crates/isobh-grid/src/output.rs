//! The writers, and what they share: staging, streaming and HDF5 helpers.

#[cfg(feature = "hdf5")]
pub(crate) mod carpet;
#[cfg(feature = "hdf5")]
pub(crate) mod carpetx;
#[cfg(feature = "hdf5")]
pub(crate) mod error;
#[cfg(feature = "hdf5")]
pub(crate) mod grchombo;
pub(crate) mod groups;
#[cfg(feature = "hdf5")]
pub(crate) mod h5;
#[cfg(feature = "hdf5")]
pub(crate) mod job;
#[cfg(feature = "hdf5")]
pub(crate) mod name;
#[cfg(feature = "hdf5")]
pub(crate) mod record;
#[cfg(feature = "hdf5")]
pub(crate) mod staging;
#[cfg(feature = "hdf5")]
pub(crate) mod stream;
