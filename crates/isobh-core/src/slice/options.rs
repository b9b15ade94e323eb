//! The choices that turn a spacetime into initial data.

use crate::SliceKind;

/// Which lapse is written. The metric and Kᵢⱼ do not depend on it; T_tt does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lapse {
    /// The lapse that keeps the slice stationary. On a wormhole it changes sign at the horizon.
    #[default]
    Static,
    /// The size of the static lapse.
    Absolute,
    /// Φ⁻².
    Precollapsed,
    /// (1 + static)/2.
    Averaged,
    /// 1.
    One,
}

/// What lies well inside the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interior {
    /// The slice itself.
    Exact,
    /// Smooth, finite fields that break the constraints there.
    Fill,
}

/// How to slice a spacetime. The default is the wormhole with its static lapse.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SliceOptions {
    /// The hypersurface.
    pub kind: SliceKind,
    /// The lapse.
    pub lapse: Lapse,
    /// The isotropic radius of the horizon, which fixes the scale of ρ.
    pub horizon_rho: Option<f64>,
    /// The length to which a grid raises smaller ρ. The default is 1e-6 r₊.
    pub puncture_floor: Option<f64>,
    /// The default fills the inside if `fill_radius` is set or the second sheet ends, as it does
    /// in anti-de Sitter.
    pub interior: Option<Interior>,
    /// The isotropic radius inside which the fill begins. The default is ρ₊/2, or more where
    /// the second sheet ends early.
    pub fill_radius: Option<f64>,
}
