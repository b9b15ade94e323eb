//! From r(ρ) to the fields that are written, with the choice of lapse.

use std::ops::{Add, Div, Mul, Sub};

use super::options::Lapse;
use crate::inverse::newton::Inverted;
use crate::{Real, Taylor};

/// A value, or a series that carries its derivatives along.
pub(crate) trait Number:
    Clone
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<Real, Output = Self>
    + Mul<Real, Output = Self>
{
    fn value(&self) -> Real;
    /// A constant of the same kind.
    fn like(&self, value: Real) -> Self;
}

impl Number for Real {
    fn value(&self) -> Real {
        *self
    }

    fn like(&self, value: Real) -> Self {
        value
    }
}

impl Number for Taylor {
    fn value(&self) -> Real {
        self.value()
    }

    fn like(&self, value: Real) -> Self {
        self.constant(value)
    }
}

/// The radial functions from which every Cartesian component follows.
#[derive(Clone, Debug)]
pub(crate) struct Fields<T> {
    /// Φ² = r/ρ.
    pub stretch: T,
    pub lapse: T,
    /// K^θ_θ, which is also β^ρ/ρ.
    pub curvature: T,
    /// ε, p_r and p_⊥.
    pub matter: [T; 3],
}

impl<T: Number> Fields<T> {
    /// The fields at `rho` on the slice with the constant `c`, with its own lapse.
    pub(super) fn new(
        rho: T,
        [r, lapse, energy, radial, tangential]: Inverted<T>,
        c: Real,
    ) -> Self {
        let constant = r.like(c);
        let curvature = if c == Real::ZERO {
            constant
        } else {
            constant / r.clone() / r.clone() / r.clone()
        };
        Self {
            stretch: r / rho,
            lapse,
            curvature,
            matter: [energy, radial, tangential],
        }
    }

    pub(super) fn with_lapse(self, choice: Lapse) -> Self {
        let one = self.lapse.like(Real::ONE);
        let lapse = match choice {
            Lapse::Absolute if self.lapse.value() < Real::ZERO => self.lapse * -Real::ONE,
            Lapse::Static | Lapse::Absolute => self.lapse,
            Lapse::Precollapsed => one / self.stretch.clone(),
            Lapse::Averaged => (one + self.lapse) * Real::from(0.5),
            Lapse::One => one,
        };
        Self { lapse, ..self }
    }
}
