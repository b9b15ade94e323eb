//! The constraint operator on a run of points, with the kernel for this processor.

use isobh_fields::Field;
use pulp::{Arch, Simd, WithSimd};

use crate::kernel::Kernel;
use crate::residuals::Run;
use crate::stencil::Footprint;
use crate::window::Window;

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
        let kernel = Kernel::new(window, footprint, self.spacing, self.noise, self.jitter);
        let first = window.region.position(start);
        run.has_gauss = window.holds_any(&Field::ELECTRIC_FIELD);
        if run.has_gauss {
            self.arch.dispatch(Divergence(&kernel, first, count, run));
        }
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

/// It has a loop of its own, so that data without an electric field do not pay for it.
struct Divergence<'a>(&'a Kernel<'a>, usize, usize, &'a mut Run);

impl WithSimd for Divergence<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(kernel, first, count, run) = self;
        for offset in (0..count).step_by(S::F64_LANES) {
            kernel.gauss(simd, first + offset, &mut run.gauss, offset);
        }
    }
}
