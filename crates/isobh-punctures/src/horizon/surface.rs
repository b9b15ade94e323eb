//! A surface that each ray from an origin meets once.

use faer::Col;

use super::grid::{Grid, Jet, Node};
use super::harmonics::{Basis, legendre};
use super::vector::{along, unit};
use crate::vector::{Vector, cross, difference, dot, norm, scaled};

/// An origin and right-handed axes, of which the third is the polar one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Frame {
    pub origin: Vector,
    pub axes: [Vector; 3],
}

impl Frame {
    pub(super) fn new(origin: Vector, polar: Vector) -> Self {
        let z = unit(polar);
        let across = if z[0].abs() < 0.5 {
            [1.0, 0.0, 0.0]
        } else {
            [0.0, 1.0, 0.0]
        };
        let y = unit(cross(z, across));
        Self {
            origin,
            axes: [cross(y, z), y, z],
        }
    }

    /// The unit vectors along r, θ and φ.
    pub(super) fn triad(&self, node: Node) -> [Vector; 3] {
        let ([x, y, z], (sin, cos)) = (self.axes, node.phi.sin_cos());
        let mix = |a: f64, u: Vector, b, v| along(scaled(u, a), b, v);
        let (outward, theta) = (mix(cos, x, sin, y), node.latitude);
        [
            mix(theta.sin, outward, theta.cos, z),
            mix(theta.cos, outward, -theta.sin, z),
            mix(-sin, x, cos, y),
        ]
    }
}

/// The flat outward normal where ln r has this `jet`. Its length is the area per r² dΩ.
pub(super) fn normal([radial, polar, azimuthal]: [Vector; 3], jet: &Jet) -> Vector {
    along(along(radial, -jet[1], polar), -jet[2], azimuthal)
}

/// The surface ln r = `series`(θ, φ).
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Surface {
    pub frame: Frame,
    pub basis: Basis,
    pub series: Col<f64>,
}

impl Surface {
    pub(super) fn sphere(frame: Frame, basis: Basis, radius: f64) -> Self {
        let mut series = Col::zeros(basis.len());
        series[0] = radius.ln();
        Self {
            frame,
            basis,
            series,
        }
    }

    pub(super) fn log_radius(&self, theta: f64, phi: f64) -> f64 {
        let mu = self.basis.stretch.mu(theta);
        let terms = self.basis.waves().map(|(wave, span)| {
            let polar = legendre(self.basis.degree, wave.order(), mu).zip(span);
            wave.at(phi)[0] * polar.map(|(p, index)| p * self.series[index]).sum::<f64>()
        });
        terms.sum()
    }

    /// How far `point` lies inside along its ray, or outside if negative.
    pub(super) fn depth(&self, point: Vector) -> f64 {
        let offset = difference(point, self.frame.origin);
        let [x, y, z] = self.frame.axes.map(|axis| dot(axis, offset));
        self.log_radius(x.hypot(y).atan2(z), y.atan2(x)).exp() - norm(offset)
    }

    /// The same surface in the basis of `grid`.
    pub(super) fn on(&self, grid: &Grid) -> Self {
        let series = grid.moments(|node| {
            let Node {
                latitude,
                phi,
                weight,
            } = grid.nodes[node];
            weight * (self.log_radius(latitude.sin.atan2(latitude.cos), phi) - self.series[0])
        });
        // The mean is set aside, since its rounding would grow with the unit of length.
        let mut surface = Self {
            frame: self.frame,
            basis: grid.basis,
            series,
        };
        surface.series[0] += self.series[0];
        surface
    }

    /// The largest coefficients of the last two degrees, and of the last two orders: two, since a
    /// symmetry may remove every other one.
    pub(super) fn tails(&self) -> [f64; 2] {
        let mut tails = [0.0_f64; 2];
        for (wave, span) in self.basis.waves() {
            for (degree, index) in (wave.order()..).zip(span) {
                let is_last = [
                    degree + 2 > self.basis.degree,
                    wave.order() + 2 > self.basis.order,
                ];
                for (tail, _) in tails.iter_mut().zip(is_last).filter(|pair| pair.1) {
                    *tail = tail.max(self.series[index].abs());
                }
            }
        }
        tails
    }
}
