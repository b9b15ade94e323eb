//! Einstein Toolkit parameter files: the grid that one describes, and the lines that load data.
//!
//! Carpet's file reader goes by index and never looks at coordinates, and it needs every ghost
//! and buffer point. So the boxes here are the ones that Carpet builds, point for point, and a
//! setting whose effect on them is not modelled is refused.

mod boundaries;
mod domain;
mod error;
mod loading;
mod matching;
mod misreading;
mod refinement;
mod region;
mod regrid;
mod run;
mod settings;
mod supported;
mod symmetry;
mod syntax;
mod value;

#[cfg(test)]
mod tests;

pub use error::CactusError;
pub use loading::{Loader, Loading, PARAMETER_FILE, quoted};
pub use matching::parameter_file;
pub use run::CactusRun;
