//! Smooth, finite fields in place of the slice's own, well inside the horizon.

use super::fields::{Fields, Number};
use super::options::{Interior, SliceOptions};
use crate::error::require;
use crate::inverse::newton;
use crate::map::Map;
use crate::{Error, Real};

/// Constant fields inside `inner`, which blend into the slice's own between there and `outer`.
#[derive(Clone, Debug)]
pub(crate) struct Fill {
    pub inner: f64,
    pub outer: f64,
    core: Fields<Real>,
}

impl Fill {
    /// The fill that `options` ask for, or that a slice needs because it begins at ρ = `start` > 0.
    pub(super) fn choose(
        map: &Map,
        options: &SliceOptions,
        start: f64,
        rho_plus: f64,
    ) -> Result<Option<Self>, Error> {
        match (options.interior, options.fill_radius) {
            (Some(Interior::Exact), Some(radius)) => require(
                false,
                "fill_radius",
                radius,
                "left out unless the interior is filled",
            )?,
            (Some(Interior::Exact), None) => return Ok(None),
            (None, None) if start == 0.0 => return Ok(None),
            _ => {}
        }
        if rho_plus == 0.0 {
            return Err(Error::NothingToFill);
        }
        let outer = options
            .fill_radius
            .unwrap_or(rho_plus * (start / rho_plus).cbrt().max(0.5));
        let least = start.max(1e-30 * rho_plus);
        require(
            least < outer && outer < rho_plus,
            "fill_radius",
            outer,
            format_args!("between {least:?} and ρ₊ = {rho_plus:?}"),
        )?;
        let inner = (outer * start).sqrt().max(0.5 * outer);
        let edge = Fields::new(
            inner.into(),
            newton::invert(map, inner.into())?,
            map.geometry.c,
        );
        Ok(Some(Self::new(inner, outer, edge)))
    }

    /// `edge` holds the slice's fields at `inner`. The core keeps their isotropic part, since
    /// only that is smooth at the centre.
    fn new(inner: f64, outer: f64, edge: Fields<Real>) -> Self {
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
