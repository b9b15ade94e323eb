//! Gauss's law without free charge: Dᵢ Eⁱ = ∂ᵢEⁱ + ½ Eⁱ γʲᵏ ∂ᵢγⱼₖ = 0.

use isobh_fields::Field;
use pulp::Simd;

use super::sum::Sum;
use super::{ALGEBRA, FIRST_DIFFERENCES, Kernel};
use crate::geometry::{Geometry, TIMES};
use crate::lanes::Lanes;
use crate::residuals::Residuals;

/// A line's error is made for second differences, and beside a hole that of a first one comes to
/// twice as much. One bad value still exceeds the allowance threefold.
const FIRST_ERROR: f64 = 2.0;

impl Kernel<'_> {
    /// Evaluates the vector of points from position `at` of the window, into `slot` of `out`.
    #[inline(always)]
    pub fn gauss<S: Simd>(&self, simd: S, at: usize, out: &mut Residuals, slot: usize) {
        let zero = Lanes::splat(simd, 0.0);
        let mut metric = [zero; 6];
        for ij in 0..6 {
            metric[ij] = self.value(simd, Field::METRIC[ij], at);
        }
        let inverse = Geometry::new(simd, metric, &[[zero; 6]; 3]).inverse;
        // How much the differences of E and of the metric amplify the noise of their values.
        let mut gain = Lanes::splat(simd, 1.0);
        for ij in 0..6 {
            gain += (inverse[ij] * metric[ij]).abs() * (0.5 * TIMES[ij]);
        }

        let (mut divergence, mut strength) = (Sum::new(zero), zero);
        for axis in 0..3 {
            let (field, scale) = (Field::ELECTRIC_FIELD[axis], self.per_step[axis] * self.unit);
            let (value, line) = (
                self.value(simd, field, at),
                self.line(simd, field, at, axis),
            );
            divergence.add(line.first * scale);
            divergence.truncation += line.error * scale;
            strength += value.abs() * scale;
            for ij in 0..6 {
                let line = self.line(simd, Field::METRIC[ij], at, axis);
                let factor = value * inverse[ij] * (0.5 * TIMES[ij] * scale);
                divergence.add(factor * line.first);
                divergence.truncation += factor.abs() * line.error;
            }
        }
        divergence.truncation = divergence.truncation * FIRST_ERROR;
        let rounding = strength * gain * (FIRST_DIFFERENCES * self.noise)
            + divergence.size * (ALGEBRA * self.noise + FIRST_DIFFERENCES * self.jitter);
        divergence.store(rounding, out, slot);
    }
}
