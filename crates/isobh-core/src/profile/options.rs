//! The settings of the patchwise inverse.

use crate::Error;
use crate::error::{require, require_order};

/// The highest order of a patch.
pub const MAX_PATCH_ORDER: usize = 60;

/// Where the base point of each patch gets its ρ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Forward {
    /// From adaptive quadrature.
    #[default]
    Quadrature,
    /// From the multi-index series wherever its tail meets the tolerance, and from quadrature
    /// elsewhere. It exists for the Kiselev family only.
    Series {
        /// The highest power of 1 − f that is kept.
        k_max: usize,
    },
}

/// How r(ρ) is approximated. The default gives all the digits of a double.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct InversionOptions {
    /// The relative difference allowed between neighbouring patches.
    pub tolerance: f64,
    /// The order of every patch. By default it follows from the tolerance.
    pub order: Option<usize>,
    /// The fraction of a patch's half-width that it shares with each neighbour.
    pub overlap: f64,
    /// Newton's method takes over within this distance in ln ρ of a turning point of r.
    pub newton_zone: f64,
    /// The forward map of the base points.
    pub forward: Forward,
}

impl Default for InversionOptions {
    fn default() -> Self {
        Self {
            tolerance: 1e-15,
            order: None,
            overlap: 0.25,
            newton_zone: 1e-4,
            forward: Forward::Quadrature,
        }
    }
}

impl InversionOptions {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let Self {
            tolerance,
            order,
            overlap,
            newton_zone,
            ..
        } = *self;
        let expected = "between 1e-16, the precision of a double, and 1e-3";
        require(
            (1e-16..=1e-3).contains(&tolerance),
            "tolerance",
            tolerance,
            expected,
        )?;
        if let Some(order) = order {
            require_order(order, 2, MAX_PATCH_ORDER)?;
        }
        require(
            (0.01..=0.9).contains(&overlap),
            "overlap",
            overlap,
            "between 0.01 and 0.9",
        )?;
        require(
            (0.0..=1.0).contains(&newton_zone),
            "newton_zone",
            newton_zone,
            "between 0 and 1",
        )
    }
}
