//! The geometric terms of the constraints for any metric.
//!
//! Both come from the Gauss and Codazzi equations. With (i, j) the axes other than a, and (k, l)
//! those other than b,
//!
//! ```text
//! H   = (2 / det γ) Σ_ab γ_ab (R_ijkl + K_ik K_jl − K_il K_jk)
//! M_i = γ^jk (D_j K_ki − D_i K_jk)
//! ```

use isobh_fields::Field;
use pulp::Simd;

use super::{Kernel, Sum, Terms, norm};
use crate::geometry::{AT, Geometry, OTHERS, PAIRS, Symmetric, TIMES};
use crate::lanes::Lanes;
use crate::stencil::{Line, differentiate};

/// A symmetric tensor with its derivatives along each axis, as `[axis][component]`.
struct Tensor<S: Simd> {
    value: Symmetric<S>,
    first: [Symmetric<S>; 3],
    second: [Symmetric<S>; 3],
    /// The error of `first`. That of `second` is larger by one factor of `per_step`.
    error: [Symmetric<S>; 3],
}

impl Kernel<'_> {
    #[inline(always)]
    pub(super) fn general_terms<S: Simd>(&self, simd: S, at: usize) -> Terms<S> {
        let zero = Lanes::splat(simd, 0.0);
        let metric = self.tensor(simd, &Field::METRIC, at, 1.0);
        let geometry = Geometry::new(simd, metric.value, &metric.first);
        let mut terms = Terms::new(simd, geometry.inverse, geometry.least_minor);
        let weights = terms.weights;
        terms.skew = zero;
        for axis in 0..3 {
            let diagonal = AT[axis][axis];
            terms.skew += geometry.inverse[diagonal] * metric.value[diagonal] * (1.0 / 3.0);
            terms.slope += weights[axis] * norm(zero, &metric.first[axis], &weights);
            terms.slope_error += weights[axis] * norm(zero, &metric.error[axis], &weights);
        }
        terms.hamiltonian = self.scalar_curvature(simd, at, &metric, &geometry);
        if self.has_curvature {
            let curvature = self.tensor(simd, &Field::CURVATURE, at, self.unit);
            terms.curvature_norm = norm(zero, &curvature.value, &weights);
            add_gauss_terms(&mut terms.hamiltonian, &geometry, &curvature.value);
            self.add_codazzi_terms(&mut terms.momentum, zero, &geometry, &curvature);
        }
        terms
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

    /// Adds γ^jk (D_j K_ki − D_i K_jk).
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
