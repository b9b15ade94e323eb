//! Einstein Toolkit parameter files: the grid that one describes, and the lines that load data.
//!
//! Carpet's file reader goes by index and never looks at coordinates, and it needs every ghost
//! and buffer point. So the boxes here are the ones that Carpet builds, point for point, and a
//! setting whose effect on them is not modelled is refused.

mod boundaries;
mod domain;
mod error;
mod lines;
mod loading;
mod matching;
mod misreading;
mod refinement;
mod region;
mod regrid;
mod rival;
mod run;
mod settings;
mod supported;
mod symmetry;
mod syntax;
pub mod two_punctures;
mod value;
mod whole_run;

#[cfg(test)]
mod tests;

pub use error::CactusError;
pub use lines::Loading;
pub use loading::{Loader, MATTER_FILE, PARAMETER_FILE, quoted};
pub use matching::parameter_file;
pub use run::CactusRun;
pub use whole_run::{RUN_FILE, WholeRun};
