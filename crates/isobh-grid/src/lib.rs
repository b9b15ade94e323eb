//! Spherical black holes on Cartesian grids: the [`Sampler`] makes a radial profile a [`Source`],
//! and the [`ArealSource`] gives an evolution its matter.
//!
//! The crate also names what a program needs to write and check that source by hand. The `isobh`
//! crate does the same in one call.

mod areal;
#[cfg(feature = "hdf5")]
pub mod check;
mod sampler;

pub use areal::{ArealSource, NoArealSource, Points};
pub use isobh_cactus as cactus;
pub use isobh_fields::{
    Block, CarpetXLayout, Centering, Content, Counts, Field, GrChomboLayout, Grid, GridBox,
    GridError, GridSpec, LayoutError, SampleError, Share, Source,
};
pub use isobh_io::Provenance;
#[cfg(feature = "hdf5")]
pub use isobh_io::{
    CarpetData, GRCHOMBO_PARAMETER_FILE, Job, Published, ReadError, Selection, Staging, WriteError,
    available_space, carpet_bytes, carpetx_bytes, carpetx_loading, grchombo_bytes,
    grchombo_loading, write_carpet, write_carpetx, write_grchombo,
};
pub use sampler::Sampler;
