//! The boxes of the block-structured codes, CarpetX and GRChombo.
//!
//! Both count cells from the domain's lower corner and build their levels from blocks, which are
//! cubes of `blocking_factor` cells along each side.

mod boxes;
mod carpetx;
mod domain;
mod error;
mod grchombo;
mod nearest;
#[cfg(test)]
mod tests;
mod tiling;

pub use boxes::Boxes;
pub use carpetx::CarpetXLayout;
pub use domain::Domain;
pub use error::LayoutError;
pub use grchombo::{CCZ4_NAMES, GrChomboLayout};
