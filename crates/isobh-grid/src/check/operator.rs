//! The constraint operator on a run of points, with the kernel for this processor.

use pulp::{Arch, Simd, WithSimd};

use super::kernel::Kernel;
use super::lanes::MOST_LANES;
use super::window::Window;

/// The most points that one evaluation takes.
pub(super) const RUN: usize = 64;

type Column = [f64; RUN + MOST_LANES];
const EMPTY: Column = [0.0; RUN + MOST_LANES];

/// One constraint on a run of points, in units of [`Operator::unit`] to the power −2.
pub(super) struct Residuals {
    /// H, or the norm of Mᵢ.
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
            matter: EMPTY,
            lapse: EMPTY,
            least_minor: EMPTY,
        }
    }
}

/// The constraint operator of one lattice.
#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub arch: Arch,
    pub spacing: [f64; 3],
    /// The relative error of each value.
    pub noise: f64,
    /// The error of each coordinate, as a length.
    pub jitter: f64,
}

/// Which points a difference takes: `radius` to each side, `stride` apart.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    pub radius: usize,
    pub stride: usize,
}

impl Operator {
    /// The length in which results are given. It keeps them in range at any mass.
    pub fn unit(&self) -> f64 {
        self.spacing[0]
    }

    /// Evaluates `count` points along x from `start`. The window must hold their footprints.
    pub fn evaluate(
        &self,
        window: &Window,
        start: [i64; 3],
        count: usize,
        footprint: Footprint,
        run: &mut Run,
    ) {
        let kernel = Kernel::new(self, window, footprint);
        let first = window.region.position(start);
        self.arch.dispatch(Evaluation(kernel, first, count, run));
    }
}

struct Evaluation<'a>(Kernel<'a>, usize, usize, &'a mut Run);

impl WithSimd for Evaluation<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(kernel, first, count, run) = self;
        for offset in (0..count).step_by(S::F64_LANES) {
            kernel.evaluate(simd, first + offset, run, offset);
        }
    }
}
