//! Black-hole initial data on Cartesian grids: boxes and levels, the sampler, the writers and
//! the reader, and the constraint operator.

pub mod cactus;
#[cfg(feature = "hdf5")]
pub mod check;
mod field;
mod grid;
#[cfg(feature = "hdf5")]
mod input;
mod layout;
mod output;
mod provenance;
mod sampler;
mod source;

pub use field::Field;
pub use grid::{Centering, Grid, GridBox, GridError, GridSpec, Share};
#[cfg(feature = "hdf5")]
pub use input::{CarpetData, ReadError, Selection};
pub use layout::{CarpetXLayout, GrChomboLayout, LayoutError};
#[cfg(feature = "hdf5")]
pub use output::{
    carpet::{carpet_bytes, write_carpet},
    carpetx::{carpetx_bytes, carpetx_loading, write_carpetx},
    error::WriteError,
    grchombo::{GRCHOMBO_PARAMETER_FILE, grchombo_bytes, grchombo_loading, write_grchombo},
    job::Job,
    staging::{Published, Staging, available_space},
};
pub use provenance::Provenance;
pub use sampler::Sampler;
pub use source::{Block, Content, Counts, SampleError, Source};
