//! Black holes that spin, move and orbit: Bowen–York punctures with charge and matter.

mod conformal;
pub mod horizon;
pub mod orbit;

pub use conformal::{ConformalData, Local};
