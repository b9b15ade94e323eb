//! Steps and directions.

use crate::vector::{Vector, direction};

/// The unit vector along `a`, or zero.
pub(super) fn unit(a: Vector) -> Vector {
    direction(a).unwrap_or_default()
}

/// `start` + `amount` × `direction`.
pub(super) fn along(start: Vector, amount: f64, direction: Vector) -> Vector {
    [0, 1, 2].map(|i| start[i] + amount * direction[i])
}
