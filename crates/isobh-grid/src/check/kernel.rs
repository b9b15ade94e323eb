//! The constraints of a general slice by finite differences, with bounds on their errors.
//!
//! Both come from the Gauss and Codazzi equations. With (i, j) the axes other than a, and (k, l)
//! those other than b,
//!
//! ```text
//! H   = (2 / det γ) Σ_ab γ_ab (R_ijkl + K_ik K_jl − K_il K_jk) − 16π ε
//! M_i = γ^jk (D_j K_ki − D_i K_jk) − 8π S_i
//! ```
//!
//! Errors add in absolute value, term by term, so that no cancellation hides one.

use std::f64::consts::PI;

use pulp::Simd;

use super::geometry::{AT, Geometry, OTHERS, PAIRS, Symmetric, TIMES};
use super::lanes::Lanes;
use super::operator::{Footprint, Operator, Residuals, Run};
use super::stencil::{Line, differentiate};
use super::window::Window;
use crate::Field;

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

/// A symmetric tensor with its derivatives along each axis, as `[axis][component]`.
struct Tensor<S: Simd> {
    value: Symmetric<S>,
    first: [Symmetric<S>; 3],
    second: [Symmetric<S>; 3],
    /// The error of `first`. That of `second` is larger by one factor of `per_step`.
    error: [Symmetric<S>; 3],
}

/// A sum of terms, with the sum of their sizes and of their truncation errors.
#[derive(Clone, Copy)]
struct Sum<S: Simd> {
    value: Lanes<S>,
    size: Lanes<S>,
    truncation: Lanes<S>,
}

impl<S: Simd> Sum<S> {
    #[inline(always)]
    fn new(zero: Lanes<S>) -> Self {
        Self {
            value: zero,
            size: zero,
            truncation: zero,
        }
    }

    #[inline(always)]
    fn add(&mut self, term: Lanes<S>) {
        self.value += term;
        self.size += term.abs();
    }

    #[inline(always)]
    fn add_multiple(&mut self, factor: Lanes<S>, other: Self) {
        self.value += factor * other.value;
        self.size += factor.abs() * other.size;
        self.truncation += factor.abs() * other.truncation;
    }

    #[inline(always)]
    fn store(self, rounding: Lanes<S>, into: &mut Residuals, at: usize) {
        self.value.store(&mut into.value, at);
        self.size.store(&mut into.size, at);
        self.truncation.store(&mut into.truncation, at);
        rounding.store(&mut into.rounding, at);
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
    pub fn new(operator: &Operator, window: &'a Window, footprint: Footprint) -> Self {
        let [columns, rows, _] = window.region.shape();
        let Footprint { radius, stride } = footprint;
        Self {
            window,
            radius,
            steps: [1, columns, columns * rows].map(|step| step * stride),
            per_step: operator
                .spacing
                .map(|step| operator.unit() / step / stride as f64),
            unit: operator.unit(),
            noise: operator.noise,
            jitter: operator.jitter / operator.spacing.into_iter().fold(f64::INFINITY, f64::min),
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
        let metric = self.tensor(simd, &Field::METRIC, at, 1.0);
        let geometry = Geometry::new(simd, metric.value, &metric.first);
        let matter = self.matter(simd, at);

        // Since |γ^ij| <= w_i w_j with w_i = √γ^ii, these weights bound any contraction.
        let mut weights = [zero; 3];
        // `gain` is what second differences do to noise; `skew` is 1 for a diagonal metric.
        let (mut gain, mut skew) = (zero, zero);
        for axis in 0..3 {
            let inverse = geometry.inverse[AT[axis][axis]];
            weights[axis] = inverse.sqrt();
            gain += inverse * (self.per_step[axis] * self.per_step[axis]);
            skew += inverse * metric.value[AT[axis][axis]] * (1.0 / 3.0);
        }
        let (mut slope, mut slope_error) = (zero, zero);
        for axis in 0..3 {
            slope += weights[axis] * norm(zero, &metric.first[axis], &weights);
            slope_error += weights[axis] * norm(zero, &metric.error[axis], &weights);
        }

        let mut hamiltonian = self.scalar_curvature(simd, at, &metric, &geometry);
        hamiltonian.truncation += (slope * 0.5 + slope_error * 0.25) * slope_error;
        hamiltonian.add(zero - matter.energy.value);

        let mut components = matter.flux;
        let mut curvature_norm = zero;
        if self.has_curvature {
            let curvature = self.tensor(simd, &Field::CURVATURE, at, self.unit);
            curvature_norm = norm(zero, &curvature.value, &weights);
            add_gauss_terms(&mut hamiltonian, &geometry, &curvature.value);
            self.add_codazzi_terms(&mut components, zero, &geometry, &curvature);
        }
        let mut momentum = Sum::new(zero);
        let mut momentum_rounding = zero;
        if self.has_curvature || self.has_flux {
            for (ij, &(i, j)) in PAIRS.iter().enumerate() {
                let product = components[i].value * components[j].value;
                momentum.value += geometry.inverse[ij] * product * TIMES[ij];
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
        geometry.least_minor.store(&mut run.least_minor, slot);
    }

    #[inline(always)]
    fn value<S: Simd>(&self, simd: S, field: Field, at: usize) -> Lanes<S> {
        match self.window.get(field) {
            Some(values) => Lanes::load(simd, values, at),
            None => Lanes::splat(simd, 0.0),
        }
    }

    #[inline(always)]
    fn tensor<S: Simd>(&self, simd: S, fields: &[Field; 6], at: usize, scale: f64) -> Tensor<S> {
        let zeros = [Lanes::splat(simd, 0.0); 6];
        let mut tensor = Tensor {
            value: zeros,
            first: [zeros; 3],
            second: [zeros; 3],
            error: [zeros; 3],
        };
        for (ij, &field) in fields.iter().enumerate() {
            let Some(values) = self.window.get(field) else {
                continue;
            };
            tensor.value[ij] = Lanes::load(simd, values, at) * scale;
            for axis in 0..3 {
                let line = differentiate(simd, values, at, self.steps[axis], self.radius);
                let factor = scale * self.per_step[axis];
                tensor.first[axis][ij] = line.first * factor;
                tensor.second[axis][ij] = line.second * (factor * self.per_step[axis]);
                tensor.error[axis][ij] = line.error * factor;
            }
        }
        tensor
    }

    /// R, but for the error of its terms in Γ Γ.
    #[inline(always)]
    fn scalar_curvature<S: Simd>(
        &self,
        simd: S,
        at: usize,
        metric: &Tensor<S>,
        geometry: &Geometry<S>,
    ) -> Sum<S> {
        let zero = Lanes::splat(simd, 0.0);
        let mut total = Sum::new(zero);
        for (ab, &(a, b)) in PAIRS.iter().enumerate() {
            if a != b && self.is_diagonal {
                continue;
            }
            let ((i, j), (k, l)) = (OTHERS[a], OTHERS[b]);
            let mut riemann = Sum::new(zero);
            for (factor, p, q, component) in [
                (0.5, j, k, AT[i][l]),
                (0.5, i, l, AT[j][k]),
                (-0.5, i, k, AT[j][l]),
                (-0.5, j, l, AT[i][k]),
            ] {
                if p == q {
                    riemann.add(metric.second[p][component] * factor);
                    riemann.truncation += metric.error[p][component] * (0.5 * self.per_step[p]);
                } else if let Some(values) = self.window.get(Field::METRIC[component]) {
                    // ∂ₚ∂_q is a quarter of the difference between the two diagonals' ∂².
                    let (along, across) = (self.steps[p], self.steps[q]);
                    let [rising, falling]: [Line<S>; 2] = [
                        differentiate(simd, values, at, along + across, self.radius),
                        differentiate(simd, values, at, along.abs_diff(across), self.radius),
                    ];
                    let scale = 0.25 * self.per_step[p] * self.per_step[q];
                    riemann.add((rising.second - falling.second) * (factor * scale));
                    riemann.truncation += (rising.error + falling.error) * (0.5 * scale);
                }
            }
            riemann.add(geometry.christoffel_product(AT[j][k], AT[i][l]));
            riemann.add(zero - geometry.christoffel_product(AT[j][l], AT[i][k]));
            total.add_multiple(gauss_weight(geometry, ab), riemann);
        }
        total
    }

    /// Adds γ^jk (D_j K_ki − D_i K_jk), but for the error of its terms in Γ K.
    #[inline(always)]
    fn add_codazzi_terms<S: Simd>(
        &self,
        components: &mut [Sum<S>; 3],
        zero: Lanes<S>,
        geometry: &Geometry<S>,
        curvature: &Tensor<S>,
    ) {
        for (i, component) in components.iter_mut().enumerate() {
            for j in [OTHERS[i].0, OTHERS[i].1] {
                for k in 0..3 {
                    if j != k && self.is_diagonal {
                        continue;
                    }
                    let (ki, jk) = (AT[k][i], AT[j][k]);
                    let mut codazzi = Sum::new(zero);
                    codazzi.add(curvature.first[j][ki]);
                    codazzi.add(zero - curvature.first[i][jk]);
                    codazzi.add(geometry.christoffel_times(ki, &curvature.value, j));
                    codazzi.add(zero - geometry.christoffel_times(jk, &curvature.value, i));
                    codazzi.truncation = curvature.error[j][ki] + curvature.error[i][jk];
                    component.add_multiple(geometry.inverse[jk], codazzi);
                }
            }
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

/// The weight in H of the curvature of the pair of planes normal to a and b.
#[inline(always)]
fn gauss_weight<S: Simd>(geometry: &Geometry<S>, ab: usize) -> Lanes<S> {
    geometry.metric[ab] * geometry.inverse_determinant * (2.0 * TIMES[ab])
}

/// Adds K² − KᵢⱼKⁱʲ.
#[inline(always)]
fn add_gauss_terms<S: Simd>(total: &mut Sum<S>, geometry: &Geometry<S>, curvature: &Symmetric<S>) {
    for (ab, &(a, b)) in PAIRS.iter().enumerate() {
        let ((i, j), (k, l)) = (OTHERS[a], OTHERS[b]);
        let weight = gauss_weight(geometry, ab);
        total.add(weight * curvature[AT[i][k]] * curvature[AT[j][l]]);
        total.add(weight * curvature[AT[i][l]] * curvature[AT[j][k]] * -1.0);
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
