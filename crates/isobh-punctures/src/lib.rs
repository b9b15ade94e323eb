//! Black holes that spin, move and orbit: Bowen–York punctures with charge and matter.
//!
//! Each hole brings its spherical solution Φₐ, and [`solve`] finds the u for which
//! ψ = 1 + Σ (Φₐ − 1) + u obeys the Hamiltonian constraint. Units are G = c = 1.
//!
//! ```
//! use isobh_fields::{Field, Source};
//! use isobh_punctures::{Body, Hole, Mass, Options, Spin, solve};
//!
//! let hole = Hole {
//!     body: Body::Kiselev { mass: Mass::Puncture(1.0), charge: 0.0, fluids: vec![] },
//!     center: [0.0; 3],
//!     momentum: [0.0; 3],
//!     spin: Spin::Chi([0.0, 0.0, 0.6]),
//! };
//! let solution = solve(&[hole], &Options::default())?;
//! // One spinning hole looks the same from both of its ends.
//! assert!((solution.adm_mass() - 1.0).abs() < 1e-10);
//! let mut kxy = [0.0];
//! solution.sample_points(&[1.0], &[0.0], &[0.0], &mut [(Field::Kxy, &mut kxy)])?;
//! assert!(kxy[0] > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapt;
mod chart;
mod conformal;
mod correction;
mod equation;
mod error;
mod hole;
pub mod horizon;
mod isolated;
mod kinks;
mod linear;
mod mesh;
mod newton;
mod options;
pub mod orbit;
mod poisson;
mod polynomial;
mod puncture;
mod simd;
mod solution;
mod solver;
mod vector;

pub use conformal::{ConformalData, Local};
pub use error::Error;
pub use hole::{Body, Hole, Mass, SolvedHole, Spin};
pub use options::{Lapse, Options, Smoothing};
pub use solution::{Solution, solve};
