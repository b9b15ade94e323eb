//! Coordinates in which one end of the slice lies at infinity.
//!
//! Inversion about a puncture keeps the data conformally flat, and swaps the end behind it with
//! ours. That hole's own horizon then encloses the other two ends, as a common horizon does.

use super::vector::{along, unit};
use crate::vector::{Vector, difference, dot, norm, scaled};
use crate::{ConformalData, Local};

/// Offsets from `center`, inverted in the sphere of radius `inversion` if there is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Chart {
    pub center: Vector,
    pub inversion: Option<f64>,
}

/// The mirror image of `vector` in the plane normal to `offset`.
fn reflect(vector: Vector, offset: Vector) -> Vector {
    let normal = unit(offset);
    along(vector, -2.0 * dot(vector, normal), normal)
}

impl Chart {
    /// The offset from `center` of a point of the chart, and the reverse.
    pub(super) fn swap(self, point: Vector) -> Vector {
        self.inversion.map_or(point, |radius| {
            scaled(point, (radius / norm(point)).powi(2))
        })
    }

    /// The outward element of flat area in the slice, from that at `point` of the chart.
    pub(super) fn element(self, point: Vector, element: Vector) -> Vector {
        self.inversion.map_or(element, |radius| {
            scaled(reflect(element, point), -(radius / norm(point)).powi(4))
        })
    }

    /// How far inside a horizon `point` of the slice is, given the `depth` of points of the chart.
    pub(super) fn depth(self, point: Vector, depth: impl Fn(Vector) -> f64) -> f64 {
        match self.inversion {
            None => depth(difference(point, self.center)),
            Some(_) if point == self.center => f64::INFINITY,
            Some(_) => -depth(self.swap(difference(point, self.center))),
        }
    }

    /// ψ, its gradient and A at `point` of the chart. Inversion turns surfaces inside out, so it
    /// also reverses A: then Θ changes only its sign.
    pub(super) fn local(self, data: &dyn ConformalData, point: Vector) -> Local {
        let local = data.local(along(self.center, 1.0, self.swap(point)));
        let Some(radius) = self.inversion else {
            return local;
        };
        let factor = radius / norm(point);
        let psi = factor * local.psi;
        let gradient = scaled(reflect(local.gradient, point), factor.powi(3));
        let rows = local.curvature.map(|row| reflect(row, point));
        Local {
            psi,
            gradient: along(gradient, -psi / norm(point), unit(point)),
            curvature: [0, 1, 2]
                .map(|j| scaled(reflect(rows.map(|row| row[j]), point), -factor.powi(6))),
            ..Local::default()
        }
    }
}
