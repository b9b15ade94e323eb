//! From r(ρ) to the fields that are written: the choice of lapse, and the fill.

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

/// Constant fields inside `inner`, which blend into the slice's own between there and `outer`.
#[derive(Clone, Debug)]
pub(crate) struct Fill {
    pub inner: f64,
    pub outer: f64,
    core: Fields<Real>,
}

impl Fill {
    /// `edge` holds the slice's fields at `inner`. The core keeps their isotropic part, since
    /// only that is smooth at the centre.
    pub(super) fn new(inner: f64, outer: f64, edge: Fields<Real>) -> Self {
        let [energy, radial, tangential] = edge.matter;
        let pressure = (radial + tangential * 2.0) / 3.0;
        Self {
            inner,
            outer,
            core: Fields {
                curvature: Real::ZERO,
                matter: [energy, pressure, pressure],
                ..edge
            },
        }
    }

    /// The fields inside `inner`.
    pub(super) fn core<T: Number>(&self, rho: &T) -> Fields<T> {
        let Fields {
            stretch,
            lapse,
            curvature,
            matter,
        } = self.core;
        Fields {
            stretch: rho.like(stretch),
            lapse: rho.like(lapse),
            curvature: rho.like(curvature),
            matter: matter.map(|part| rho.like(part)),
        }
    }

    /// The fields between `inner` and `outer`, where the slice's own are `exact`.
    pub(super) fn blend<T: Number>(&self, rho: T, exact: Fields<T>) -> Fields<T> {
        // The polynomial step from 0 to 1 whose first five derivatives vanish at both ends.
        const STEP: [f64; 12] = [
            0., 0., 0., 0., 0., 0., 462., -1980., 3465., -3080., 1386., -252.,
        ];
        let x = (rho + Real::from(-self.inner)) * (1.0 / (Real::from(self.outer) - self.inner));
        let weight = STEP.iter().rev().fold(x.like(Real::ZERO), |sum, &c| {
            sum * x.clone() + Real::from(c)
        });
        let mix = |exact: &T, core: Real| (exact.clone() + -core) * weight.clone() + core;
        Fields {
            stretch: mix(&exact.stretch, self.core.stretch),
            lapse: mix(&exact.lapse, self.core.lapse),
            curvature: mix(&exact.curvature, self.core.curvature),
            matter: std::array::from_fn(|k| mix(&exact.matter[k], self.core.matter[k])),
        }
    }
}
