//! Why one of the paper's methods does not apply.

/// A method was asked for something outside its reach.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum MethodError {
    /// The slice has no such point, or a number is outside its range.
    #[error(transparent)]
    Slice(#[from] crate::Error),

    /// The multi-index series needs f as a sum of powers.
    #[error("the multi-index series exists for the Kiselev family only, not for a formula")]
    NotKiselev,

    /// The integral out to infinity does not exist.
    #[error(
        "the series can be anchored at infinity only where f tends to 1; anchor it at a radius"
    )]
    NotFlat,

    /// ρ(r) has no Taylor series to revert.
    #[error(
        "Algorithm 2 needs a base point at which dρ/dr is finite, and r = {r:?} is a horizon or a throat"
    )]
    Stationary { r: f64 },

    /// The point lies outside the disc of convergence, as far as that can be told.
    #[error(
        "the series about ρ = {base:?} is not known to converge at ρ = {rho:?}; choose a point closer to it"
    )]
    OutsideDisc { base: f64, rho: f64 },

    /// A step of Newton's method in r overshot a horizon.
    #[error("step {step} of Newton's method in r left the slice, at r = {r:?}")]
    LeftSlice { step: usize, r: f64 },
}
