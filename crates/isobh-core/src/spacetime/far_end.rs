//! What lies far from the hole.

use std::fmt;

/// How the static region ends at large r.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FarEnd {
    /// h tends to 1, and ρ/r tends to a constant.
    Flat,
    /// h tends to another positive constant: the solid angle has a deficit or an excess, and r
    /// grows as ρ^√limit.
    Conical {
        /// The limit of h.
        limit: f64,
    },
    /// h has a further root r↑.
    CosmologicalHorizon,
    /// h grows without bound, and r is infinite at a finite ρ↑.
    AntiDeSitter,
    /// The data end at a largest radius, and nothing beyond it is known.
    Unexamined,
}

impl fmt::Display for FarEnd {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flat => write!(out, "asymptotically flat"),
            Self::Conical { limit } => write!(out, "conical (h tends to {limit})"),
            Self::CosmologicalHorizon => write!(out, "cosmological horizon"),
            Self::AntiDeSitter => write!(out, "anti-de Sitter"),
            Self::Unexamined => write!(out, "not examined beyond largest_radius"),
        }
    }
}

/// Why a spacetime has no ADM mass.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoAdmMass {
    /// The far end is not flat.
    #[error("the spacetime is not asymptotically flat")]
    NotFlat,
    /// The metric becomes flat more slowly than 1/r.
    #[error("it diverges, since the metric becomes flat only like r^-{falloff:.3}")]
    Diverges {
        /// The exponent of the slowest term.
        falloff: f64,
    },
    /// The mass function of a formula has no clear limit where the formula keeps its digits.
    #[error("it does not settle within the radii at which the formula keeps its digits")]
    Unsettled,
    /// The mass function grows like a logarithm, as in an NFW halo without an edge.
    #[error("it diverges, since the mass inside r goes like a logarithm of r")]
    Logarithmic,
    /// The data end at a largest radius.
    #[error("the asymptotics are not examined, since largest_radius is set")]
    Unexamined,
}
