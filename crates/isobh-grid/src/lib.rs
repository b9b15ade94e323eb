//! Black-hole initial data on Cartesian grids: boxes and levels, the sampler, the writers and
//! the reader, and the constraint operator.

mod field;
mod grid;
mod provenance;
mod source;

pub use field::Field;
pub use grid::{Centering, Grid, GridBox};
pub use provenance::Provenance;
pub use source::{Block, Content, Counts, SampleError, Source};
