//! The inverse r(ρ): globally by Newton's method, and about a point as a series.

pub(crate) mod lagrange;
pub(crate) mod newton;
