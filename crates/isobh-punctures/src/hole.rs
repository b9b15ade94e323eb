//! A hole as users describe it, and as the solver finds it.

use isobh_core::{Fluid, Spacetime};

/// One black hole.
#[derive(Clone, Debug)]
pub struct Hole {
    /// What it would be alone and at rest.
    pub body: Body,
    /// Where its puncture is.
    pub center: [f64; 3],
    /// Its Bowen–York momentum.
    pub momentum: [f64; 3],
    /// Its Bowen–York spin.
    pub spin: Spin,
}

/// The angular momentum of a hole about its puncture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spin {
    /// In length².
    Absolute([f64; 3]),
    /// Over the square of the puncture mass.
    Chi([f64; 3]),
}

/// The spherical solution that a hole brings along.
#[derive(Clone, Debug)]
pub enum Body {
    /// A hole of the Kiselev family, without Λ.
    Kiselev {
        /// Its mass.
        mass: Mass,
        /// Its electric charge.
        charge: f64,
        /// Its fluids, each with w ≥ 0.
        fluids: Vec<Fluid>,
    },
    /// Any asymptotically flat spacetime with an ADM mass, as it stands.
    Fixed(Spacetime),
}

/// Which mass of a hole is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mass {
    /// M in the metric of the isolated hole.
    Bare(f64),
    /// The ADM mass of the end behind the puncture. The bare mass is solved for.
    Puncture(f64),
}

/// A hole of a solution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolvedHole {
    /// The ADM mass of the isolated hole.
    pub bare_mass: f64,
    /// The ADM mass of the end behind the puncture. It includes the mirror image of a halo.
    pub puncture_mass: f64,
    /// Where the puncture is.
    pub center: [f64; 3],
    /// The momentum.
    pub momentum: [f64; 3],
    /// The spin, in length².
    pub spin: [f64; 3],
    /// The electric charge.
    pub charge: f64,
    /// The isotropic radius of the isolated hole's horizon, which is 0 if that is extremal.
    pub rho_plus: f64,
}

impl Body {
    /// The puncture mass, the charge and the fluids that matter, if the bare mass is to be found.
    pub(crate) fn sought(&self) -> Option<(f64, f64, &[Fluid])> {
        let Self::Kiselev {
            mass: Mass::Puncture(mass),
            charge,
            fluids,
        } = self
        else {
            return None;
        };
        let has_fluids = fluids.iter().any(|fluid| fluid.k != 0.0);
        Some((*mass, *charge, if has_fluids { fluids } else { &[] }))
    }
}

impl Spin {
    /// The vector as it was given.
    pub(crate) fn given(self) -> [f64; 3] {
        let (Self::Absolute(vector) | Self::Chi(vector)) = self;
        vector
    }

    /// In length², for a hole of this puncture mass.
    pub(crate) fn at(self, mass: f64) -> [f64; 3] {
        match self {
            Self::Absolute(spin) => spin,
            Self::Chi(chi) => chi.map(|component| component * mass * mass),
        }
    }

    /// The key of a parameter file that gives it.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Absolute(_) => "spin",
            Self::Chi(_) => "chi",
        }
    }
}
