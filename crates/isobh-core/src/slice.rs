//! A hypersurface of a spacetime, in isotropic coordinates.

mod extent;
pub(crate) mod fields;
mod fill;
mod options;
mod sample;

use std::sync::Arc;

pub use options::{Interior, Lapse, SliceOptions};
pub use sample::{Derivatives, Sample};

use crate::error::require;
use crate::inverse::lagrange::Lagrange;
use crate::inverse::newton::{self, Inverted};
use crate::map::Map;
use crate::numerics::work;
use crate::{ArealRadius, Error, IsotropicRadius, Real, SliceKind, Spacetime, Taylor};
use extent::{choose_floor, extent, require_data};
use fields::{Fields, Number};
use fill::Fill;

/// A conformally flat slice: the forward map ρ(r), and Newton's method as its global inverse.
///
/// The isotropic radius obeys d ln ρ = dr / (r √h). Where r has a turning point, as at a horizon
/// of the wormhole, the slice goes on as its own mirror image.
///
/// ```
/// use isobh_core::{ArealRadius, IsotropicRadius, Kiselev, Slice, SliceOptions, Spacetime};
///
/// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.0, 0.0, &[])?, None)?;
/// let slice = Slice::new(hole, &SliceOptions::default())?;
/// assert_eq!(slice.isotropic_radius(ArealRadius(2.25))?, IsotropicRadius(1.0));
/// assert_eq!(slice.newton(IsotropicRadius(0.25))?.r, ArealRadius(2.25));
/// # Ok::<(), isobh_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Slice {
    spacetime: Spacetime,
    kind: SliceKind,
    lapse: Lapse,
    pub(crate) map: Arc<Map>,
    floor: f64,
    pub(crate) fill: Option<Fill>,
    /// The open interval of ρ in which the slice exists.
    pub(crate) extent: (f64, f64),
    /// What the patches may still spend on a formula.
    pub(crate) work_left: i64,
}

impl Slice {
    /// Fails on an option outside its range, if the spacetime has no slice of this kind, and if
    /// the metric is singular somewhere on it.
    pub fn new(spacetime: Spacetime, options: &SliceOptions) -> Result<Self, Error> {
        if let Some(rho) = options.horizon_rho {
            let expected = "left out for an extremal hole, whose horizon lies at ρ = 0";
            require(
                spacetime.region.lower.multiplicity == 1,
                "horizon_rho",
                rho,
                expected,
            )?;
            let ratio = rho / spacetime.r_plus().0;
            require(
                (1e-30..=1e30).contains(&ratio),
                "horizon_rho",
                rho,
                "positive, and within a factor 1e30 of r₊",
            )?;
        }
        let map = || Map::new(&spacetime, options.kind, options.horizon_rho);
        let (map, work_left) = work::within(spacetime.work_left, map).ok_or(Error::TooCostly)?;
        let map = Arc::new(map?);
        let extent = extent(&map, options.kind);
        let floor = choose_floor(&map, spacetime.r_plus(), options.puncture_floor)?;
        let SliceOptions { kind, lapse, .. } = *options;
        let mut slice = Self {
            spacetime,
            kind,
            lapse,
            map,
            floor,
            fill: None,
            extent,
            work_left,
        };
        slice.fill = Fill::choose(&slice.map, options, extent.0, slice.rho_plus().0)?;
        Ok(slice)
    }

    /// The spacetime that is sliced.
    pub fn spacetime(&self) -> &Spacetime {
        &self.spacetime
    }

    /// Which slice this is.
    pub fn kind(&self) -> SliceKind {
        self.kind
    }

    /// Which lapse it carries.
    pub fn lapse(&self) -> Lapse {
        self.lapse
    }

    /// The constant C in K^θ_θ = C/r³. Where it is 0, Kᵢⱼ and the shift vanish everywhere.
    pub fn curvature_constant(&self) -> f64 {
        self.map.geometry.c.to_f64()
    }

    /// The least areal radius on the slice: r₊ on a wormhole, and the cylinder's r₀ on a trumpet.
    pub fn throat(&self) -> ArealRadius {
        ArealRadius(self.map.geometry.lower.zero.r.to_f64())
    }

    /// ρ₊, the isotropic radius of the horizon. It is 0 for an extremal hole.
    pub fn rho_plus(&self) -> IsotropicRadius {
        let extremal = self.spacetime.region.lower.multiplicity > 1;
        IsotropicRadius(if extremal {
            0.0
        } else {
            self.map.anchor().to_f64()
        })
    }

    /// ρ↑: where the slice meets the cosmological horizon, or r = ∞ in anti-de Sitter.
    pub fn rho_up(&self) -> Option<IsotropicRadius> {
        let tau = match self.spacetime.region.upper {
            Some(_) if self.curvature_constant() == 0.0 => self.map.turning_points().1,
            Some(upper) => self.map.forward.tau(upper.r),
            None => self.map.infinity,
        };
        tau.map(|tau| IsotropicRadius(self.map.rho(tau).to_f64()))
            .filter(|rho| rho.0.is_finite())
    }

    /// The radius at and beyond which there are no data: ρ↑ in anti-de Sitter, that of the
    /// largest radius, and where a trumpet's lapse falls to zero beyond a cosmological horizon.
    pub fn rho_limit(&self) -> Option<IsotropicRadius> {
        self.extent
            .1
            .is_finite()
            .then_some(IsotropicRadius(self.extent.1))
    }

    /// The length to which a grid raises smaller ρ.
    pub fn puncture_floor(&self) -> f64 {
        self.floor
    }

    /// The isotropic radius inside which the fields are a smooth fill.
    pub fn fill_radius(&self) -> Option<f64> {
        self.fill.as_ref().map(|fill| fill.outer)
    }

    /// Where a halo begins or ends, on both sheets and in rising order.
    pub fn edges(&self) -> Vec<IsotropicRadius> {
        self.map.edges().into_iter().map(IsotropicRadius).collect()
    }

    /// The forward map, by adaptive quadrature, onto the sheet that holds the static region.
    ///
    /// Fails if the slice does not reach `r`.
    pub fn isotropic_radius(&self, r: ArealRadius) -> Result<IsotropicRadius, Error> {
        let (geometry, (lower_turn, upper_turn)) = (&self.map.geometry, self.map.turning_points());
        let lower = self.throat().0;
        let upper = geometry.upper.as_ref().map(|end| end.zero.r.to_f64());
        let largest = self.spacetime.largest_radius().map(|r| r.0);
        // The double nearest to an end stands for the end, on whichever side of it that lies.
        let tau = match r.0 {
            r if r == lower && lower_turn.is_none() => return Ok(IsotropicRadius(0.0)),
            r if r == lower => lower_turn,
            r if Some(r) == upper => upper_turn,
            _ if Some(r) == self.spacetime.largest_radius() => self.map.cut,
            r => self.map.forward.tau(r.into()),
        };
        let rho = tau
            .map(|tau| self.map.rho(tau).to_f64())
            .filter(|rho| rho.is_finite());
        rho.map(IsotropicRadius).ok_or(Error::NoSuchArealRadius {
            r: r.0,
            lower,
            upper: upper.or(largest).unwrap_or(f64::INFINITY),
        })
    }

    /// The fields at `rho`, by safeguarded Newton iteration on the forward map. It uses no patch.
    ///
    /// Fails if the slice does not reach `rho`.
    pub fn newton(&self, rho: IsotropicRadius) -> Result<Sample, Error> {
        let at = Real::from(rho.0);
        let fields = self.fields(at, || newton::invert(&self.map, at))?;
        Sample::new(rho.0, fields, true, self.is_filled(rho.0))
    }

    /// The derivatives at `rho`, from Newton's r and the differential equation of r(ρ).
    ///
    /// Fails if the slice does not reach `rho`.
    pub fn newton_derivatives(&self, rho: IsotropicRadius) -> Result<Derivatives, Error> {
        self.derivatives(rho.0, || {
            let point = newton::locate(&self.map, rho.0.into())?;
            Ok(Lagrange::new(&self.map.geometry, rho.0.into(), point, 2).about(rho.0.into()))
        })
    }

    pub(crate) fn is_filled(&self, rho: f64) -> bool {
        self.fill_radius().is_some_and(|radius| rho < radius)
    }

    /// The derivatives, given an inverse as second-order series in the relative change of ρ.
    pub(crate) fn derivatives(
        &self,
        rho: f64,
        invert: impl FnOnce() -> Result<Inverted<Taylor>, Error>,
    ) -> Result<Derivatives, Error> {
        let rho = Taylor::linear(rho.into(), rho.into(), 2);
        Derivatives::new(&rho, self.fields(rho.clone(), invert)?)
    }

    /// The fields at `rho`, given an inverse there.
    pub(crate) fn fields<T: Number>(
        &self,
        rho: T,
        invert: impl FnOnce() -> Result<Inverted<T>, Error>,
    ) -> Result<Fields<T>, Error> {
        let at = rho.value().to_f64();
        let fields = match &self.fill {
            Some(fill) if (0.0..=fill.inner).contains(&at) => fill.core(&rho),
            fill => {
                require_data(&self.map, self.extent, at)?;
                let exact = Fields::new(rho.clone(), invert()?, self.map.geometry.c);
                match fill {
                    Some(fill) if at < fill.outer => fill.blend(rho, exact),
                    _ => exact,
                }
            }
        };
        Ok(fields.with_lapse(self.lapse))
    }
}
