//! Static spherical black holes in isotropic coordinates.
