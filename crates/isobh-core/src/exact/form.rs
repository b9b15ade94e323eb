//! What every closed form provides.

use crate::Real;

/// A closed form for unit mass.
pub(super) trait Form {
    /// The areal radius and the lapse at an isotropic radius.
    fn inverse(&self, rho: Real) -> (Real, Real);
    /// The isotropic radius on the first sheet, if the slice holds this areal radius.
    fn forward(&self, r: Real) -> Option<Real>;
    /// The areal and the isotropic radius of the horizon.
    fn horizon(&self) -> (Real, Real);
}
