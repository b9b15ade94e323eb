//! Static, spherical black holes in isotropic coordinates.
//!
//! A [`Spacetime`] is a metric ds² = −f dt² + dr²/h + r² dΩ² with a static region outside a
//! horizon. A [`Slice`] of it has the metric Φ⁴ δᵢⱼ in the isotropic radius ρ, and a [`Profile`]
//! gives r, Φ, the lapse and the matter at any ρ, to the last digits of a double. Units are
//! G = c = 1.
//!
//! ```
//! use isobh_core::*;
//!
//! let metric = Kiselev::new(1.0, 0.5, 0.0, &[Fluid { w: -2.0 / 3.0, k: 0.01 }])?;
//! let slice = Slice::new(Spacetime::kiselev(metric, None)?, &SliceOptions::default())?;
//! let profile = Profile::new(slice, &InversionOptions::default(), IsotropicRadius(20.0))?;
//! let sample = profile.at(IsotropicRadius(3.0))?;
//! let back = profile.slice().isotropic_radius(sample.r)?;
//! assert!((back.0 - 3.0).abs() < 1e-15);
//! # Ok::<(), Error>(())
//! ```
//!
//! The method is that of Z. Zeng and E. Kopteva, *Isotropic Coordinates for Generalized
//! Schwarzschild-like Solutions*, arXiv:2603.21040.

mod error;
pub mod exact;
mod formula;
mod inverse;
mod map;
mod numerics;
pub mod paper;
mod profile;
mod radius;
mod slice;
mod spacetime;

pub use error::{Error, MAX_FLUIDS};
pub use formula::{Formula, FormulaError, FormulaMetric, MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH};
pub use map::SliceKind;
pub use numerics::power_sum::{PowerSum, Root};
pub use numerics::{real::Real, solve::bisect, taylor::Taylor};
pub use profile::{Forward, InversionOptions, MAX_PATCH_ORDER, PatchInfo, Profile, Unrounded};
pub use radius::{ArealRadius, IsotropicRadius};
pub use slice::{Derivatives, Interior, Lapse, Sample, Slice, SliceOptions};
pub use spacetime::{
    FarEnd, Fluid, Halo, Kiselev, Matter, Metric, NoAdmMass, PhotonOrbit, Search, Spacetime, Term,
};
