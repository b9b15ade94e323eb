//! The inverse r(ρ): globally by Newton's method, and fast by series on overlapping patches.

mod hybrid;
pub(crate) mod lagrange;
pub(crate) mod newton;
pub(crate) mod options;
pub(crate) mod patch;
pub(crate) mod patches;
