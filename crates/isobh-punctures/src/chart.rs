//! Prolate spheroidal coordinates whose foci are the punctures.
//!
//! With the foci at ±c on the axis, a point's distances from them are s ∓ c t, and
//!
//! ```text
//! (s² − c²t²) ∇² = ∂ₛ (s² − c²) ∂ₛ + ∂ₜ (1 − t²) ∂ₜ + [c²/(s² − c²) + 1/(1 − t²)] ∂φ²
//! ```
//!
//! One hole has c = 0, where these are spherical coordinates. Fields are smooth up to the axis in
//! the *radial* coordinate y, with s = c + 2y², and in the *polar* one z, with |t| = (1 − z²)/(1 + z²)
//! and the sign of t. So z runs from 0 to 1 on the first hole's side, and on from −1 to 0.

use crate::hole::Hole;
use crate::vector::{Vector, cross, difference, direction, dot, norm, scaled};

/// A length that stands for zero, and whose square is still a double.
const TINY: f64 = 1e-150;
/// Another, for denominators, so that a focus counts as a point of the axis.
const SMALL: f64 = 1e-110;
/// A part of a vector that is this much smaller than the whole is the rounding of a rotation.
const ROUNDING: f64 = 1e-15;

/// How u depends on the angle φ about the axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dependence {
    None,
    Even,
    General,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Chart {
    pub foci: [Vector; 2],
    /// c.
    pub focal: f64,
    /// The directions of φ = 0 and φ = π/2, and the axis, which points to the first hole.
    pub frame: [Vector; 3],
    pub dependence: Dependence,
}

/// A point in the chart.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub radial: f64,
    pub polar: f64,
    pub cos: f64,
    pub sin: f64,
}

/// A circle about the axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring {
    pub radius: f64,
    /// Its offset along the axis from each focus.
    pub heights: [f64; 2],
    /// Its distance from each focus.
    pub distances: [f64; 2],
}

impl Chart {
    /// The frame follows the holes, so that it turns with them and shows their symmetry.
    pub(crate) fn new(holes: &[Hole]) -> Self {
        let foci = [holes[0].center, holes[holes.len() - 1].center];
        let line = difference(foci[0], foci[1]);
        let axis = [line, holes[0].spin.given(), holes[0].momentum];
        let axis = axis.into_iter().find_map(direction);
        let axis = axis.unwrap_or([0.0, 0.0, 1.0]);
        let momenta: Vec<_> = holes.iter().filter_map(|h| direction(h.momentum)).collect();
        let spins = holes.iter().filter_map(|hole| direction(hole.spin.given()));
        let spins: Vec<_> = spins.collect();

        let across = |vectors: &[Vector]| {
            let normals = vectors.iter().map(|&vector| cross(axis, vector));
            normals.max_by(|a, b| norm(*a).total_cmp(&norm(*b)))
        };
        let normal = across(&[&momenta[..], &spins].concat()).filter(|n| norm(*n) > ROUNDING);
        let any = || across(&[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
        // The second product makes it normal to the axis even if the first was nearly zero.
        let first = normal.or_else(any).and_then(|n| direction(cross(n, axis)));
        let first = first.unwrap_or([1.0, 0.0, 0.0]);
        let second = cross(axis, first);

        // A mirror keeps AᵢⱼAᵢⱼ if it keeps or reverses all momenta and spins.
        let is_mirror = |normal: Vector| {
            let splits = |within: &[Vector], along: &[Vector]| {
                within.iter().all(|&v| dot(v, normal).abs() <= ROUNDING)
                    && along.iter().all(|&v| norm(cross(v, normal)) <= ROUNDING)
            };
            splits(&momenta, &spins) || splits(&spins, &momenta)
        };
        let (first, dependence) = match normal {
            None => (first, Dependence::None),
            Some(_) if is_mirror(second) => (first, Dependence::Even),
            Some(_) if is_mirror(first) => (second, Dependence::Even),
            Some(_) => (first, Dependence::General),
        };
        Self {
            foci,
            focal: 0.5 * norm(line),
            frame: [first, cross(axis, first), axis],
            dependence,
        }
    }

    /// The components of `vector` in the frame.
    #[inline(always)]
    pub(crate) fn components(&self, vector: Vector) -> Vector {
        let [first, second, axis] = self.frame;
        [dot(first, vector), dot(second, vector), dot(axis, vector)]
    }

    pub(crate) fn ring(&self, radial: f64, polar: f64) -> Ring {
        let (c, excess) = (self.focal, 2.0 * radial * radial);
        let inverse = (1.0 + polar * polar).recip();
        // 1 − |t|, which keeps its digits near a focus.
        let gap = 2.0 * polar * polar * inverse;
        let near = (excess * (1.0 - gap) - c * gap, excess + c * gap);
        let far = (near.0 + 2.0 * c, excess + c * (2.0 - gap));
        let (heights, distances) = if polar > 0.0 {
            ([near.0, far.0], [near.1, far.1])
        } else {
            ([-far.0, -near.0], [far.1, near.1])
        };
        Ring {
            radius: (excess * (excess + 2.0 * c)).sqrt() * 2.0 * polar.abs() * inverse,
            heights,
            distances,
        }
    }

    /// The place with these `offsets` and `distances` from the foci. It has no branch, so that a
    /// loop over points runs on vectors, and nothing in it cancels near the axis.
    #[inline(always)]
    pub(crate) fn place(&self, offsets: [Vector; 2], distances: [f64; 2]) -> Place {
        let (c, [first, second]) = (self.focal, offsets);
        let is_first = distances[0] <= distances[1];
        let nearer = |i: usize| if is_first { first[i] } else { second[i] };
        let [x, y, height] = self.components([nearer(0), nearer(1), nearer(2)]);
        let height = height + if is_first { c } else { -c };
        // On the axis, any angle will do.
        let x = x + TINY;
        let radius = (x * x + y * y).sqrt();
        let s = 0.5 * (distances[0] + distances[1]) + SMALL;
        // √(s² − c²) and c √(1 − t²) have the product c × radius, and this is the larger.
        let overlap = dot(first, second);
        let larger = (0.5 * (distances[0] * distances[1] + overlap.abs())).sqrt() + SMALL;
        let is_outside = overlap >= 0.0;
        let ratio = radius / larger;
        let minor = if is_outside { larger } else { c * ratio };
        let sine = if is_outside {
            ratio
        } else {
            larger * c.recip()
        };
        let inverse = (radius + TINY * TINY).recip();
        Place {
            radial: minor / (2.0 * (s + c)).sqrt(),
            polar: (sine * s / (s + height.abs()) + TINY).copysign(height),
            cos: x * inverse,
            sin: y * inverse,
        }
    }

    /// The gradient at `place`, off the axis, of a function with these derivatives by y, z and φ.
    pub(crate) fn gradient(&self, place: Place, [by_y, by_z, by_angle]: Vector) -> Vector {
        let (c, y, z) = (self.focal, place.radial, place.polar);
        let (s, inverse) = (c + 2.0 * y * y, (1.0 + z * z).recip());
        let (t, sine) = (
            (1.0 - z * z) * inverse * z.signum(),
            2.0 * z.abs() * inverse,
        );
        let root = (2.0 * (s + c)).sqrt();
        let minor = y * root;
        // The map from (μ, ν) to the half plane is conformal, with s = c cosh μ and t = cos ν.
        let (by_mu, by_nu) = (0.25 * root * by_y, 0.5 * by_z / inverse);
        let (a, b) = (s * sine, minor * t);
        let stretch = a.hypot(b);
        let (a, b) = (a / stretch / stretch, b / stretch / stretch);
        let (outwards, around) = (a * by_mu + b * by_nu, by_angle / (minor * sine));
        let components = [
            outwards * place.cos - around * place.sin,
            outwards * place.sin + around * place.cos,
            b * by_mu - a * by_nu,
        ];
        crate::vector::sum((0..3).map(|i| scaled(self.frame[i], components[i])))
    }
}
