//! Quasi-circular orbits.
