//! What the constraint operator finds on a run of points.

use crate::lanes::MOST_LANES;

/// The most points that one evaluation takes.
pub(super) const RUN: usize = 64;

type Column = [f64; RUN + MOST_LANES];
const EMPTY: Column = [0.0; RUN + MOST_LANES];

/// One constraint on a run of points, in units of the operator's unit to the power −2.
pub(super) struct Residuals {
    /// H, the norm of Mᵢ, or Dᵢ Eⁱ.
    pub value: Column,
    /// The sum of the absolute values of its terms.
    pub size: Column,
    pub truncation: Column,
    pub rounding: Column,
}

/// What the operator finds on a run of points.
pub(super) struct Run {
    pub hamiltonian: Residuals,
    pub momentum: Residuals,
    /// Dᵢ Eⁱ, if `has_gauss`.
    pub gauss: Residuals,
    pub has_gauss: bool,
    /// |16π ε|.
    pub matter: Column,
    /// α where matter was divided by it, and otherwise 1.
    pub lapse: Column,
    /// Positive exactly where the metric is positive definite.
    pub least_minor: Column,
}

impl Run {
    pub const fn new() -> Self {
        const NONE: Residuals = Residuals {
            value: EMPTY,
            size: EMPTY,
            truncation: EMPTY,
            rounding: EMPTY,
        };
        Self {
            hamiltonian: NONE,
            momentum: NONE,
            gauss: NONE,
            has_gauss: false,
            matter: EMPTY,
            lapse: EMPTY,
            least_minor: EMPTY,
        }
    }

    /// |H|, |M| and |Dᵢ Eⁱ| at the point `at`.
    #[inline]
    pub fn magnitudes(&self, at: usize) -> [f64; 3] {
        let gauss = if self.has_gauss {
            self.gauss.value[at]
        } else {
            0.0
        };
        [self.hamiltonian.value[at], self.momentum.value[at], gauss].map(f64::abs)
    }
}
