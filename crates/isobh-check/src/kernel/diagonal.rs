//! The geometric terms for a diagonal metric: those of `general` that do not vanish.
//!
//! All conformally flat data take this path, which is several times faster.

use isobh_fields::Field;
use pulp::Simd;

use super::{Kernel, Sum, Terms, norm};
use crate::geometry::{AT, OTHERS};
use crate::lanes::Lanes;

const DIAGONAL: [Field; 3] = [Field::Gxx, Field::Gyy, Field::Gzz];

/// γⁱⁱ as `inverse[i]`, and ∂ₖγᵢᵢ / 2 as `half_slopes[k][i]`.
struct Diagonal<S: Simd> {
    inverse: [Lanes<S>; 3],
    half_slopes: [[Lanes<S>; 3]; 3],
}

impl Kernel<'_> {
    #[inline(always)]
    pub(super) fn diagonal_terms<S: Simd>(&self, simd: S, at: usize) -> Terms<S> {
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        let xx = self.value(simd, Field::Gxx, at);
        let (mut yy, mut zz) = (xx, xx);
        if !self.window.is_isotropic {
            yy = self.value(simd, Field::Gyy, at);
            zz = self.value(simd, Field::Gzz, at);
        }
        let inverse = [one / xx, one / yy, one / zz];
        let full = [inverse[0], zero, zero, inverse[1], zero, inverse[2]];
        let mut terms = Terms::new(simd, full, xx.min(yy).min(zz));

        let mut half_slopes = [[zero; 3]; 3];
        for k in 0..3 {
            let per_step = self.per_step[k];
            let mut line = self.line(simd, Field::Gxx, at, k);
            for i in 0..3 {
                if i > 0 && !self.window.is_isotropic {
                    line = self.line(simd, DIAGONAL[i], at, k);
                }
                half_slopes[k][i] = line.first * (0.5 * per_step);
                let weight = terms.weights[k] * inverse[i] * per_step;
                terms.slope += weight * line.first.abs();
                terms.slope_error += weight * line.error;
                if i != k {
                    let weight = inverse[k] * inverse[i] * (per_step * per_step);
                    terms.hamiltonian.add(zero - weight * line.second);
                    terms.hamiltonian.truncation += weight * line.error;
                }
            }
        }
        for (k, &(i, j)) in OTHERS.iter().enumerate() {
            let [along_i, along_j, along_k] = [&half_slopes[i], &half_slopes[j], &half_slopes[k]];
            let (of_j, of_i) = (inverse[i] * along_i[j], inverse[j] * along_j[i]);
            let weight = inverse[i] * inverse[j] * 2.0;
            let mixed = inverse[i] * along_j[i] * along_j[i] + inverse[j] * along_i[j] * along_i[j];
            let pure = of_j * along_i[i] + of_i * along_j[j] - inverse[k] * along_k[i] * along_k[j];
            terms.hamiltonian.add(weight * mixed);
            terms.hamiltonian.add(weight * pure);
        }
        if self.has_curvature {
            self.add_curvature_terms(
                simd,
                at,
                &Diagonal {
                    inverse,
                    half_slopes,
                },
                &mut terms,
            );
        }
        terms
    }

    #[inline(always)]
    fn add_curvature_terms<S: Simd>(
        &self,
        simd: S,
        at: usize,
        metric: &Diagonal<S>,
        terms: &mut Terms<S>,
    ) {
        let Diagonal {
            inverse,
            half_slopes,
        } = metric;
        let zero = Lanes::splat(simd, 0.0);
        let mut curvature = [zero; 6];
        for (value, field) in curvature.iter_mut().zip(Field::CURVATURE) {
            *value = self.value(simd, field, at) * self.unit;
        }
        terms.curvature_norm = norm(zero, &curvature, &terms.weights);
        for (k, &(first, second)) in OTHERS.iter().enumerate() {
            for (i, j) in [(first, second), (second, first)] {
                let (ii, ij, jj) = (AT[i][i], AT[i][j], AT[j][j]);
                let weight = inverse[i] * inverse[j];
                terms
                    .hamiltonian
                    .add(weight * curvature[ii] * curvature[jj]);
                terms
                    .hamiltonian
                    .add(zero - weight * curvature[ij] * curvature[ij]);

                let mut codazzi = Sum::new(zero);
                for (component, axis, sign) in [(ij, j, 1.0), (jj, i, -1.0)] {
                    let line = self.line(simd, Field::CURVATURE[component], at, axis);
                    let scale = self.unit * self.per_step[axis];
                    codazzi.add(line.first * (sign * scale));
                    codazzi.truncation += line.error * scale;
                }
                codazzi.add(
                    inverse[i] * half_slopes[j][i] * curvature[ij]
                        + inverse[j] * half_slopes[i][j] * curvature[jj],
                );
                codazzi.add(
                    inverse[i] * half_slopes[i][j] * curvature[ii]
                        + inverse[k] * half_slopes[k][j] * curvature[AT[k][i]]
                        - inverse[j] * half_slopes[j][j] * curvature[ij],
                );
                terms.momentum[i].add_multiple(inverse[j], codazzi);
            }
        }
    }
}
