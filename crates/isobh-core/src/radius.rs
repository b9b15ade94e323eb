//! The two radii, kept apart by type.

/// The areal radius r: the sphere through the point has the area 4πr².
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct ArealRadius(pub f64);

/// The isotropic radius ρ: the coordinate distance from the hole on a Cartesian grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct IsotropicRadius(pub f64);
