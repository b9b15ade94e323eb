//! Arithmetic, root finding and quadrature that know nothing of black holes.

pub(crate) mod estimate;
mod gamma;
mod hypergeometric;
pub(crate) mod power_sum;
pub(crate) mod quadrature;
pub(crate) mod real;
pub(crate) mod solve;
pub(crate) mod taylor;
mod taylor_functions;
mod trigonometry;
pub(crate) mod wide;
mod wide_functions;
pub(crate) mod work;
