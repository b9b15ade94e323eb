//! What the crates of isobh say to one another: fields, their [`Source`], and the boxes and grids
//! on which they are sampled. It holds no physics and opens no file.

pub mod display;
mod field;
mod grid;
mod grid_box;
mod layout;
mod nesting;
mod progress;
mod source;
mod symmetry;

pub use field::{Field, Group, Tensor};
pub use grid::{Centering, Grid, GridError, GridSpec, Share};
pub use grid_box::GridBox;
pub use layout::{Boxes, CCZ4_NAMES, CarpetXLayout, Domain, GrChomboLayout, LayoutError};
pub use progress::{Progress, Stopped};
pub use source::{Block, Content, Counts, SampleError, Source, require_lengths};
pub use symmetry::Symmetry;
