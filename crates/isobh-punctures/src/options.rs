//! The choices that do not describe a hole.

use crate::error::{Error, require};

/// How to solve, and what to write.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The relative error allowed in ψ and in the masses. The resolution follows from it.
    pub tolerance: f64,
    /// The lapse.
    pub lapse: Lapse,
    /// The length to which a smaller distance from a puncture is raised. The default is 1e-6 of
    /// the smaller horizon's areal radius, or less if the smoothing is finer.
    pub puncture_floor: Option<f64>,
    /// TwoPunctures' ways to keep the fields finite.
    pub smoothing: Smoothing,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-10,
            lapse: Lapse::default(),
            puncture_floor: None,
            smoothing: Smoothing::default(),
        }
    }
}

/// Which lapse is written. As in TwoPunctures, all but the first use ψ₀ = ψ − u.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Lapse {
    /// ψ⁻².
    #[default]
    Precollapsed,
    /// 1.
    One,
    /// ψ₀ⁿ.
    Power(f64),
    /// (2 − ψ₀)/ψ₀, which is −1 at the punctures.
    Antisymmetric,
    /// The mean of that and 1, which is 1/ψ₀.
    Averaged,
    /// 2/(1 + ψ₀ⁿ).
    Brownsville(f64),
}

/// Changes to the distance ρ from each puncture, in the order of the fields. They act on what is
/// written and not on the solve, so they break the constraints where they matter. Zero is none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Smoothing {
    /// `TP_epsilon`: ρ becomes (ρ⁴ + ε⁴)^¼.
    pub epsilon: f64,
    /// `TP_Tiny`: the least ρ.
    pub tiny: f64,
    /// `TP_Extend_Radius`: within it, 1/ρ in ψ₀ becomes the even quartic that meets two derivatives.
    pub extend_radius: f64,
}

impl Options {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        require(
            (1e-13..=1e-2).contains(&self.tolerance),
            "tolerance",
            self.tolerance,
            "between 1e-13, where rounding takes over, and 1e-2",
        )?;
        if let Lapse::Power(n) | Lapse::Brownsville(n) = self.lapse {
            require(
                n.abs() <= 100.0,
                "lapse_exponent",
                n,
                "a power between -100 and 100",
            )?;
        }
        for (key, length) in [
            ("smoothing", self.smoothing.epsilon),
            ("least_distance", self.smoothing.tiny),
            ("extend_radius", self.smoothing.extend_radius),
        ] {
            let valid = (0.0..=1e60).contains(&length);
            require(valid, key, length, "a length between 0 and 1e60")?;
        }
        Ok(())
    }
}
