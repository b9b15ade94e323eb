//! Algorithm 1's series branch: the forward map ρ(r) from the multi-index series.

use super::{ForwardSeries, MethodError, SeriesSum};
use crate::{ArealRadius, FarEnd, IsotropicRadius, Kiselev, Real, Slice};

/// The point whose ρ is known, from which the series integrates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Anchor {
    /// Infinity if f tends to 1, and otherwise the radius in the static region at which |ξ| is least.
    Accurate,
    /// The paper's choice, r₊. There ξ = 1, so the error falls only like 1/√`k_max`.
    Horizon,
    /// Any radius, whose ρ comes from quadrature. It may be infinite if f tends to 1.
    Radius(ArealRadius),
}

/// A value of the forward map.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SeriesRadius {
    /// ρ.
    pub rho: IsotropicRadius,
    /// The series from the anchor to r, whose tail bound is a bound on the error of ln ρ.
    /// `None` if |ξ| reaches 1 on the way, so that ρ fell back to quadrature.
    pub series: Option<SeriesSum>,
}

/// ρ = ρ₀ r exp I(r), with I summed as a [`ForwardSeries`] from an [`Anchor`].
///
/// On a trumpet the series is that of f + C²/r⁴, which is again a sum of powers.
///
/// ```
/// use isobh_core::{paper::*, *};
///
/// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.0, 0.0, &[])?, None)?;
/// let slice = Slice::new(hole, &SliceOptions::default())?;
/// let map = SeriesMap::new(&slice, 20, Anchor::Accurate)?;
/// assert!((map.isotropic_radius(ArealRadius(9.03125))?.rho.0 - 8.0).abs() < 1e-14);
/// # Ok::<(), MethodError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SeriesMap {
    slice: Slice,
    series: ForwardSeries,
    anchor: ArealRadius,
    /// ln(ρ/r) at the anchor, if that has an isotropic radius above zero.
    log_ratio: Option<Real>,
}

impl SeriesMap {
    /// Fails for a formula, on an anchor that is not on the slice, and as [`ForwardSeries::new`] does.
    pub fn new(slice: &Slice, k_max: usize, anchor: Anchor) -> Result<Self, MethodError> {
        let (spacetime, map) = (slice.spacetime(), &slice.map);
        let terms = spacetime
            .as_kiselev()
            .ok_or(MethodError::NotKiselev)?
            .terms
            .iter()
            .copied();
        let slicing = (-map.geometry.c * map.geometry.c, Real::from(4.0));
        let series = ForwardSeries::new(&Kiselev::from_terms(terms.chain([slicing])), k_max)?;
        let is_flat = spacetime.far_end() == FarEnd::Flat;
        let anchor = match anchor {
            Anchor::Accurate if is_flat => ArealRadius(f64::INFINITY),
            Anchor::Accurate => quietest_radius(slice, &series),
            Anchor::Horizon => spacetime.r_plus(),
            Anchor::Radius(radius) => radius,
        };
        let log_ratio = if anchor.0 == f64::INFINITY {
            let limit = is_flat
                .then(|| map.forward.flat_limit(&map.geometry))
                .flatten();
            Some(limit.ok_or(MethodError::NotFlat)? - map.tau(Real::ONE))
        } else {
            let rho = slice.isotropic_radius(anchor)?.0;
            (rho > 0.0).then(|| (Real::from(rho) / anchor.0).ln())
        };
        Ok(Self {
            slice: slice.clone(),
            series,
            anchor,
            log_ratio,
        })
    }

    /// The radius of the anchor, which may be infinite.
    pub fn anchor(&self) -> ArealRadius {
        self.anchor
    }

    /// The series that is summed.
    pub fn series(&self) -> &ForwardSeries {
        &self.series
    }

    /// ρ(r), by the series where |ξ| < 1 all the way from the anchor, and by quadrature elsewhere.
    ///
    /// Fails if the slice does not reach `r`.
    pub fn isotropic_radius(&self, r: ArealRadius) -> Result<SeriesRadius, MethodError> {
        let by_quadrature = self.slice.isotropic_radius(r)?;
        let by_series = self.log_ratio.and_then(|log_ratio| {
            let sum = if self.anchor == self.slice.throat() {
                self.series
                    .sum(self.slice.map.geometry.lower.zero.r, r, true)?
            } else {
                self.series.integral(self.anchor, r)?
            };
            let rho = ((log_ratio + sum.value).exp() * r.0).to_f64();
            rho.is_normal().then_some(SeriesRadius {
                rho: IsotropicRadius(rho),
                series: Some(sum),
            })
        });
        Ok(by_series.unwrap_or(SeriesRadius {
            rho: by_quadrature,
            series: None,
        }))
    }
}

/// Where |ξ| is least in the static region. If it falls for ever, as in a conical far end, that is far out.
fn quietest_radius(slice: &Slice, series: &ForwardSeries) -> ArealRadius {
    let r_plus = slice.spacetime().r_plus().0;
    let r_up = slice
        .spacetime()
        .r_up()
        .map_or(f64::INFINITY, |r_up| r_up.0);
    let far_out = (1e3 * r_plus).min(0.5 * (r_plus + r_up));
    let size = |r: f64| {
        series
            .deviation(r.into())
            .margin(0.0)
            .map_or(1.0, |(size, _)| size)
    };
    let inside = series
        .quiet_radii()
        .into_iter()
        .map(Real::to_f64)
        .filter(|&r| r_plus < r && r < r_up);
    ArealRadius(inside.fold(
        far_out,
        |best, r| if size(r) < size(best) { r } else { best },
    ))
}
