//! The parameter files of isobh.
//!
//! [`Parameters`] reads a TOML file, checks every key, and builds the source and the
//! grid that it describes. Each [`Error`] names the file, the line, the key and the
//! value to blame.
//!
//! ```
//! use isobh_core::IsotropicRadius;
//! use isobh_parfile::Parameters;
//!
//! let parameters = Parameters::parse("[spacetime]\nmass = 1")?;
//! let profile = parameters.profile(IsotropicRadius(10.0))?;
//! // Schwarzschild has Φ = 1 + M/2ρ.
//! assert_eq!(profile.at(IsotropicRadius(2.0))?.conformal_factor, 1.25);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod document;
mod error;
mod formulas;
pub mod holes;
mod keys;
mod layout;
mod number;
mod parameters;
mod physics;
mod points;
mod reach;
mod rules;
mod settings;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod value;

pub use error::{Error, Location};
pub use layout::Layout;
pub use parameters::{Output, Parameters};
pub use points::{parse_point, read_points};
pub use text::ReadError;
