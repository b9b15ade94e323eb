//! Vectors of flat space.

pub(super) type Vector = [f64; 3];

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

pub(super) fn length(a: Vector) -> f64 {
    a[0].hypot(a[1]).hypot(a[2])
}

pub(super) fn unit(a: Vector) -> Vector {
    let length = length(a);
    a.map(|x| x / length)
}

pub(super) fn scaled(factor: f64, a: Vector) -> Vector {
    a.map(|x| factor * x)
}

/// `start` + `amount` × `direction`.
pub(super) fn along(start: Vector, amount: f64, direction: Vector) -> Vector {
    [0, 1, 2].map(|i| start[i] + amount * direction[i])
}

/// The vector from one point to another.
pub(super) fn between(from: Vector, to: Vector) -> Vector {
    along(to, -1.0, from)
}
