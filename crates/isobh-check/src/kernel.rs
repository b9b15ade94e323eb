//! The constraints at a vector of points by finite differences, with bounds on their errors.
//!
//! Errors add in absolute value, term by term, so that no cancellation hides one.

#![allow(
    clippy::needless_range_loop,
    reason = "tensor indices read best as in the formulas"
)]

mod diagonal;
mod gauss;
mod general;
mod sum;

use std::f64::consts::PI;

use isobh_fields::Field;
use pulp::Simd;

use crate::geometry::{AT, PAIRS, Symmetric, TIMES};
use crate::lanes::Lanes;
use crate::residuals::Run;
use crate::stencil::{Footprint, Line, differentiate};
use crate::window::Window;
use sum::Sum;

/// How much the weights of the second differences in H can amplify noise, for each axis.
const SECOND_DIFFERENCES: f64 = 13.0;
/// The same for the first differences in Mᵢ.
const FIRST_DIFFERENCES: f64 = 8.0;
/// The same for the products and sums that follow.
const ALGEBRA: f64 = 16.0;

pub(super) struct Kernel<'a> {
    window: &'a Window,
    radius: usize,
    steps: [usize; 3],
    per_step: [f64; 3],
    unit: f64,
    noise: f64,
    jitter: f64,
    is_diagonal: bool,
    has_curvature: bool,
    has_matter: bool,
    has_flux: bool,
}

/// The part of the constraints that γᵢⱼ and Kᵢⱼ give, and what bounds its errors.
struct Terms<S: Simd> {
    /// R + K² − KᵢⱼKⁱʲ, without the error of its terms in Γ Γ.
    hamiltonian: Sum<S>,
    /// Dⱼ Kʲᵢ − Dᵢ K, without the error of its terms in Γ K.
    momentum: [Sum<S>; 3],
    inverse: Symmetric<S>,
    /// wᵢ = √γⁱⁱ. Since |γⁱʲ| ≤ wᵢ wⱼ, they bound any contraction.
    weights: [Lanes<S>; 3],
    /// The mean of γᵢᵢ γⁱⁱ, which is 1 for a diagonal metric and more for any other.
    skew: Lanes<S>,
    /// Σ wᵢ wⱼ wₖ |∂ₖγᵢⱼ|.
    slope: Lanes<S>,
    /// The same sum of the errors of ∂ₖγᵢⱼ.
    slope_error: Lanes<S>,
    /// Σ wᵢ wⱼ |Kᵢⱼ|.
    curvature_norm: Lanes<S>,
    least_minor: Lanes<S>,
}

impl<S: Simd> Terms<S> {
    /// With every sum empty, and no skew.
    #[inline(always)]
    fn new(simd: S, inverse: Symmetric<S>, least_minor: Lanes<S>) -> Self {
        let zero = Lanes::splat(simd, 0.0);
        Self {
            hamiltonian: Sum::new(zero),
            momentum: [Sum::new(zero); 3],
            inverse,
            weights: [inverse[0].sqrt(), inverse[3].sqrt(), inverse[5].sqrt()],
            skew: Lanes::splat(simd, 1.0),
            slope: zero,
            slope_error: zero,
            curvature_norm: zero,
            least_minor,
        }
    }
}

/// What the observer normal to the slice sees of T_μν.
struct Matter<S: Simd> {
    lapse: Lanes<S>,
    /// 16π ε.
    energy: Sum<S>,
    /// −8π Sᵢ.
    flux: [Sum<S>; 3],
}

impl<'a> Kernel<'a> {
    pub fn new(
        window: &'a Window,
        footprint: Footprint,
        spacing: [f64; 3],
        noise: f64,
        jitter: f64,
    ) -> Self {
        let [columns, rows, _] = window.region.shape;
        let Footprint { radius, stride } = footprint;
        Self {
            window,
            radius,
            steps: [1, columns, columns * rows].map(|step| step * stride),
            per_step: spacing.map(|step| spacing[0] / step / stride as f64),
            unit: spacing[0],
            noise,
            jitter: jitter / spacing.into_iter().fold(f64::INFINITY, f64::min),
            is_diagonal: !window.holds_any(&[Field::Gxy, Field::Gxz, Field::Gyz]),
            has_curvature: window.holds_any(&Field::CURVATURE),
            has_matter: window.has_matter(),
            has_flux: window.holds_any(&Field::SHIFT) || window.holds_any(&Field::STRESS_VECTOR),
        }
    }

    /// Evaluates the vector of points from position `at` of the window, into `slot` of the run.
    #[inline(always)]
    pub fn evaluate<S: Simd>(&self, simd: S, at: usize, run: &mut Run, slot: usize) {
        let zero = Lanes::splat(simd, 0.0);
        let terms = if self.is_diagonal {
            self.diagonal_terms(simd, at)
        } else {
            self.general_terms(simd, at)
        };
        let Terms {
            mut hamiltonian,
            momentum: mut components,
            inverse,
            weights,
            skew,
            slope,
            slope_error,
            curvature_norm,
            least_minor,
        } = terms;
        let matter = self.matter(simd, at);
        hamiltonian.truncation += (slope * 0.5 + slope_error * 0.25) * slope_error;
        hamiltonian.add(zero - matter.energy.value);
        // What a second difference does to noise, for each axis.
        let mut gain = zero;
        for axis in 0..3 {
            gain += inverse[AT[axis][axis]] * (self.per_step[axis] * self.per_step[axis]);
        }

        let mut momentum = Sum::new(zero);
        let mut momentum_rounding = zero;
        if self.has_curvature || self.has_flux {
            for (component, flux) in components.iter_mut().zip(matter.flux) {
                component.add_multiple(Lanes::splat(simd, 1.0), flux);
            }
            for (ij, &(i, j)) in PAIRS.iter().enumerate() {
                let product = components[i].value * components[j].value;
                momentum.value += inverse[ij] * product * TIMES[ij];
            }
            momentum.value = momentum.value.abs().sqrt();
            for axis in 0..3 {
                momentum.size += weights[axis] * components[axis].size;
                momentum.truncation += weights[axis] * components[axis].truncation;
            }
            momentum.truncation += slope_error * curvature_norm;
            let differenced = gain.sqrt() * curvature_norm * skew * FIRST_DIFFERENCES;
            momentum_rounding = (differenced + momentum.size * ALGEBRA) * self.noise
                + momentum.size * (FIRST_DIFFERENCES * self.jitter);
        }
        let differenced = gain * skew * skew * SECOND_DIFFERENCES;
        let rounding = (differenced + (hamiltonian.size + matter.energy.size) * ALGEBRA)
            * self.noise
            + gain.sqrt() * slope * (SECOND_DIFFERENCES * self.jitter);

        hamiltonian.store(rounding, &mut run.hamiltonian, slot);
        momentum.store(momentum_rounding, &mut run.momentum, slot);
        matter.energy.value.abs().store(&mut run.matter, slot);
        matter.lapse.store(&mut run.lapse, slot);
        least_minor.store(&mut run.least_minor, slot);
    }

    #[inline(always)]
    fn line<S: Simd>(&self, simd: S, field: Field, at: usize, axis: usize) -> Line<S> {
        let zero = Lanes::splat(simd, 0.0);
        match self.window.get(field) {
            Some(values) => differentiate(simd, values, at, self.steps[axis], self.radius),
            None => Line {
                first: zero,
                second: zero,
                error: zero,
            },
        }
    }

    #[inline(always)]
    fn value<S: Simd>(&self, simd: S, field: Field, at: usize) -> Lanes<S> {
        match self.window.get(field) {
            Some(values) => Lanes::load(simd, values, at),
            None => Lanes::splat(simd, 0.0),
        }
    }

    /// ε = T_μν nᵘ nᵛ and Sᵢ = −T_iν nᵛ, with nᵘ = (1, −βⁱ)/α.
    #[inline(always)]
    fn matter<S: Simd>(&self, simd: S, at: usize) -> Matter<S> {
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        let mut matter = Matter {
            lapse: one,
            energy: Sum::new(zero),
            flux: [Sum::new(zero); 3],
        };
        if !self.has_matter {
            return matter;
        }
        matter.lapse = self.value(simd, Field::Lapse, at);
        let per_lapse = one / matter.lapse;
        let scale = per_lapse * (8.0 * PI * self.unit * self.unit);
        let mut energy = Sum::new(zero);
        energy.add(self.value(simd, Field::Ttt, at));
        if self.has_flux {
            for i in 0..3 {
                let mixed = self.value(simd, Field::STRESS_VECTOR[i], at);
                let mut flux = Sum::new(zero);
                flux.add(mixed);
                for j in 0..3 {
                    let stress = self.value(simd, Field::STRESS_TENSOR[AT[i][j]], at);
                    flux.add(zero - stress * self.value(simd, Field::SHIFT[j], at));
                }
                matter.flux[i].add_multiple(scale, flux);
                flux.add(mixed);
                energy.add_multiple(zero - self.value(simd, Field::SHIFT[i], at), flux);
            }
        }
        matter.energy.add_multiple(scale * per_lapse * 2.0, energy);
        matter
    }
}

/// Σ wᵢ wⱼ |Tᵢⱼ|.
#[inline(always)]
fn norm<S: Simd>(zero: Lanes<S>, tensor: &Symmetric<S>, weights: &[Lanes<S>; 3]) -> Lanes<S> {
    let mut total = zero;
    for (ij, &(i, j)) in PAIRS.iter().enumerate() {
        total += weights[i] * weights[j] * tensor[ij].abs() * TIMES[ij];
    }
    total
}
