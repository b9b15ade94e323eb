//! The radial profile: the fields at any ρ, from patches where they serve and Newton elsewhere.

mod hybrid;
mod options;
mod patch;
mod patches;

pub use options::{Forward, InversionOptions, MAX_PATCH_ORDER};

use crate::error::require;
use crate::numerics::work;
use crate::slice::fields::Fields;
use crate::{Derivatives, Error, IsotropicRadius, Real, Sample, Slice};
use patch::Patch;
use patches::Patches;

/// Patches stay this far, in ln ρ, from a place where r is infinite. They would crowd without end.
const END_MARGIN: f64 = 1e-4;

/// The place and size of one patch.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatchInfo {
    /// The base point of its series.
    pub base: IsotropicRadius,
    /// Where it begins to meet the tolerance.
    pub lower: IsotropicRadius,
    /// Where it ceases to.
    pub upper: IsotropicRadius,
    /// The order of its series.
    pub order: usize,
    /// The root test's estimate, as a length in ρ.
    pub radius_of_convergence: f64,
    /// Whether its base point came from [`Forward::Series`].
    pub from_series: bool,
}

/// The fields before they are rounded to doubles, from which faster tables are fitted.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Unrounded {
    /// Φ⁴.
    pub metric: Real,
    /// α.
    pub lapse: Real,
    /// K^θ_θ, which is also β^ρ/ρ.
    pub tangential_curvature: Real,
    /// ε, p_r and p_⊥.
    pub matter: [Real; 3],
    /// The size of the rounding error in the matter.
    pub matter_noise: f64,
}

/// A [`Slice`] with r(ρ) as Lagrange inverses on overlapping patches.
///
/// ```
/// use isobh_core::*;
///
/// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.0, 0.0, &[])?, None)?;
/// let slice = Slice::new(hole, &SliceOptions::default())?;
/// let profile = Profile::new(slice, &InversionOptions::default(), IsotropicRadius(100.0))?;
/// // Φ = 1 + M/2ρ
/// assert_eq!(profile.at(IsotropicRadius(2.0))?.conformal_factor, 1.25);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Profile {
    slice: Slice,
    options: InversionOptions,
    patches: Patches,
}

impl Profile {
    /// Lays patches from the puncture floor out to `reach`. Values do not depend on `reach`
    /// inside it; beyond it they come from Newton's method, which is slower.
    ///
    /// Fails on an option outside its range, and if neighbouring patches cannot be made to agree.
    pub fn new(
        slice: Slice,
        options: &InversionOptions,
        reach: IsotropicRadius,
    ) -> Result<Self, Error> {
        options.validate()?;
        require(reach.0 >= 0.0, "reach", reach.0, "positive")?;
        // A factor 2 to spare lets a table cover whole octaves.
        let innermost = slice
            .fill
            .as_ref()
            .map_or(0.5 * slice.puncture_floor(), |fill| fill.inner);
        let lower = innermost.max(slice.extent.0 * (1.0 + END_MARGIN));
        let upper = (2.0 * reach.0)
            .min(slice.extent.1 * (1.0 - END_MARGIN))
            .min(1e150);
        let patches = work::within(slice.work_left, || {
            Patches::new(&slice, options, lower, upper)
        });
        let patches = patches.ok_or(Error::TooCostly)?.0?;
        Ok(Self {
            slice,
            options: *options,
            patches,
        })
    }

    /// The slice.
    pub fn slice(&self) -> &Slice {
        &self.slice
    }

    /// The settings of the patches.
    pub fn options(&self) -> &InversionOptions {
        &self.options
    }

    /// The patches, in rising order of ρ.
    pub fn patches(&self) -> Vec<PatchInfo> {
        let describe = |patch: &Patch| PatchInfo {
            base: IsotropicRadius(patch.base()),
            lower: IsotropicRadius(patch.base() - patch.half_width),
            upper: IsotropicRadius(patch.base() + patch.half_width),
            order: patch.inverse.series[0].order(),
            radius_of_convergence: patch.radius,
            from_series: patch.from_series,
        };
        self.patches.patches.iter().map(describe).collect()
    }

    /// The largest relative difference between two patches in their overlap.
    pub fn worst_mismatch(&self) -> f64 {
        self.patches.worst_mismatch
    }

    /// The fields at `rho`. Fails if the slice does not reach it.
    pub fn at(&self, rho: IsotropicRadius) -> Result<Sample, Error> {
        if !self.patches_serve(rho, rho) {
            return self.slice.newton(rho);
        }
        Sample::new(
            rho.0,
            self.fields(rho.0.into())?,
            false,
            self.slice.is_filled(rho.0),
        )
    }

    /// The derivatives of the series at `rho`. Fails if the slice does not reach it.
    pub fn derivatives(&self, rho: IsotropicRadius) -> Result<Derivatives, Error> {
        match self.patches.find(rho.0) {
            Some(patch) => self
                .slice
                .derivatives(rho.0, || Ok(patch.inverse.about(rho.0.into()))),
            None => self.slice.newton_derivatives(rho),
        }
    }

    /// Whether [`Profile::at`] needs Newton's method nowhere from `lower` to `upper`.
    pub fn patches_serve(&self, lower: IsotropicRadius, upper: IsotropicRadius) -> bool {
        let core = self.slice.fill.as_ref().map_or(0.0, |fill| fill.inner);
        let covered = |rho: f64| rho <= core || self.patches.find(rho).is_some();
        let (middle, half) = (
            lower.0.sqrt() * upper.0.sqrt(),
            0.5 * (upper.0 / lower.0).ln(),
        );
        let clear = || self.slice.map.distance_to_turn(middle) >= self.options.newton_zone + half;
        upper.0 <= core
            || (covered(lower.0)
                && covered(upper.0)
                && clear()
                && !self.patches.has_edge(lower.0, upper.0))
    }

    /// The patches' fields at `rho`, or `None` if no patch covers it.
    pub fn unrounded(&self, rho: Real) -> Option<Unrounded> {
        let Fields {
            stretch,
            lapse,
            curvature,
            matter,
        } = self.fields(rho).ok()?;
        let matter_noise = self
            .patches
            .find(rho.to_f64())
            .map_or(0.0, |patch| patch.inverse.matter_noise);
        Some(Unrounded {
            metric: stretch * stretch,
            lapse,
            tangential_curvature: curvature,
            matter,
            matter_noise,
        })
    }

    fn fields(&self, rho: Real) -> Result<Fields<Real>, Error> {
        let patch = || {
            self.patches
                .find(rho.to_f64())
                .ok_or_else(|| Error::beyond_doubles(rho.to_f64()))
        };
        self.slice
            .fields(rho, || Ok(patch()?.inverse.clean_at(rho)))
    }
}
