//! Initial data for numerical relativity, from a parameter file to checked HDF5 files.
//!
//! [`load`] reads a parameter file. Its [`Data`] can [`inspect`](Data::inspect) the spacetime,
//! [`sample`](Data::sample) it at any points and [`generate`](Data::generate) the files, and
//! [`check`] measures their constraints. The `isobh` command is these calls and their printing.
//!
//! ```
//! use isobh::{CheckOptions, Data, Field, Verdict};
//!
//! let data = Data::parse(
//!     "spacetime.mass = 2
//!      grid = { lower = [-4, -4, -4], upper = [4, 4, 4], spacing = 0.25 }",
//! )?;
//! assert_eq!(data.inspect()?.adm_mass(), Some(2.0));
//! // Schwarzschild has γₓₓ = (1 + M/2ρ)⁴.
//! assert_eq!(data.sample(&[0.0], &[1.0], &[0.0], &[Field::Gxx])?, [[16.0]]);
//!
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path().join("hole");
//! data.generate(&folder, false)?;
//! assert_eq!(isobh::check(&folder, &CheckOptions::default())?.verdict, Verdict::Pass);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! None of them prints. Doubts about the data come back with the result, and remarks on how an
//! input was read go to the [`log`] facade. Long calls use the current rayon pool.

// `println!` and `eprintln!` panic when their pipe is closed.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod check;
// It is here, and not beside `main.rs`, so that the Python package can run it too.
#[doc(hidden)]
pub mod command;
mod data;
mod error;
mod generate;
mod horizons;
pub mod inspect;
mod profile;
mod sample;
mod team;

pub use check::{check, check_selection};
pub use data::{Data, load};
pub use error::{Error, Result};
pub use generate::{Generated, Plan, Subject};
pub use isobh_check::{
    Convergence, Options as CheckOptions, Order, Report as CheckReport, Verdict,
};
pub use isobh_fields::{Field, Progress, Source};
pub use isobh_io::Selection;
pub use profile::{Column, Method, RadialProfile};
pub use sample::fields;
pub use team::{Team, TeamError};
