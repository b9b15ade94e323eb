//! Apparent horizons.
