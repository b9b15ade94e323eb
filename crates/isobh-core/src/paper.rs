//! The methods of Zeng and Kopteva's paper (arXiv:2603.21040), each with its diagnostics.
//!
//! | In the paper | Here |
//! | --- | --- |
//! | Algorithm 1, by quadrature | [`Slice::isotropic_radius`](crate::Slice::isotropic_radius) |
//! | Algorithm 1, by the multi-index series | [`SeriesMap`], [`ForwardSeries`] |
//! | Algorithm 2, the local inverse | [`InverseSeries`], [`closed_coefficients`] |
//! | Algorithm 3, Newton's method | [`newton_in_r`]; safeguarded, [`Slice::newton`](crate::Slice::newton) |
//! | Derivatives of g | [`ForwardSeries::g_derivatives`] |
//! | Radius of convergence and remainder | [`Convergence`], [`cauchy_bound`] |
//! | Error budget, balance and Richardson check | [`Truncation`], [`balanced_order`], [`richardson`] |
//! | Roots and horizons | [`root_count_bound`], [`horizon_gammas`] |
//! | Energy conditions | [`EnergyCondition`] |
//! | Closed forms | [`exact`](crate::exact) |

mod base_point;
mod convergence;
mod energy;
mod error;
mod forward_series;
mod horizons;
mod inverse_series;
mod newton;
mod reversion;
mod series_map;
mod tail;
mod truncation;

pub use convergence::{Convergence, DombSykes, Singularity, cauchy_bound};
pub use energy::{EnergyCondition, Validity};
pub use error::MethodError;
pub use forward_series::{ForwardSeries, MAX_K_MAX, MAX_SERIES_TERMS, SeriesSum};
pub use horizons::{horizon_gammas, root_count_bound};
pub use inverse_series::{InverseSeries, MAX_SERIES_ORDER};
pub use newton::newton_in_r;
pub use reversion::closed_coefficients;
pub use series_map::{Anchor, SeriesMap, SeriesRadius};
pub use truncation::{ErrorBudget, Richardson, Truncation, balanced_order, richardson};
