//! The Hamiltonian constraint on a mesh: ∇²u = −S, with
//!
//! ```text
//! S = AᵢⱼAᵢⱼ/8ψ⁷ + Ẽ²/4ψ³ + 2π Σ Φₐ⁶ ε′ₐ/ψ − 2π Σ Φₐ⁵ εₐ
//! ```
//!
//! Only AᵢⱼAᵢⱼ depends on the angle about the axis, and only to second order.

use std::f64::consts::PI;

use crate::chart::Ring;
use crate::linear::add_scaled;
use crate::mesh::Mesh;
use crate::puncture::{Puncture, bowen_york};

/// The coefficients of S on each ring, times its volume.
pub(crate) struct Equation<'a> {
    mesh: &'a Mesh,
    punctures: &'a [Puncture],
    /// ψ − u.
    singular: Vec<f64>,
    /// The terms of AᵢⱼAᵢⱼ/8 with 1, cos φ, sin φ, cos 2φ and sin 2φ.
    curvature: [Vec<f64>; 5],
    electric: Vec<f64>,
    matter: Vec<f64>,
    isolated: Vec<f64>,
}

/// What the far ends of a solution weigh.
#[derive(Clone, Debug)]
pub(crate) struct Masses {
    pub adm: f64,
    pub punctures: Vec<f64>,
}

impl<'a> Equation<'a> {
    pub(crate) fn new(mesh: &'a Mesh, punctures: &'a [Puncture]) -> Self {
        let zeros = || vec![0.0; mesh.plane()];
        let mut equation = Self {
            mesh,
            punctures,
            singular: vec![1.0; mesh.plane()],
            curvature: std::array::from_fn(|_| zeros()),
            electric: zeros(),
            matter: zeros(),
            isolated: zeros(),
        };
        let in_frame = |p: &Puncture| [p.momentum, p.spin].map(|v| mesh.chart.components(v));
        let motions: Vec<_> = punctures.iter().map(in_frame).collect();
        for (index, (ring, volume)) in mesh.rings.iter().zip(&mesh.volumes).enumerate() {
            let mut field = [0.0; 2];
            for (hole, Puncture { isolated, .. }) in punctures.iter().enumerate() {
                let (rho, radial) = (ring.distances[hole], isolated.at(ring.distances[hole]));
                let (phi, coulomb) = (radial.factor, isolated.charge / (rho * rho));
                let matter = 2.0 * PI * phi.powi(5) * radial.matter[0] * volume;
                equation.singular[index] += phi - 1.0;
                equation.matter[index] += phi * matter;
                equation.isolated[index] +=
                    matter + 0.25 * coulomb * volume * coulomb / phi.powi(3);
                field[0] += coulomb * (ring.radius / rho);
                field[1] += coulomb * (ring.heights[hole] / rho);
            }
            equation.electric[index] = 0.25 * volume * (field[0] * field[0] + field[1] * field[1]);
            for (terms, term) in equation.curvature.iter_mut().zip(squared(&motions, ring)) {
                terms[index] = 0.125 * volume * term;
            }
        }
        equation
    }

    /// `combine` of the four terms of S, times the volume, and of 1/ψ at each point.
    fn map(&self, u: &[f64], combine: impl Fn([f64; 4], f64) -> f64) -> Vec<f64> {
        let count = self.mesh.plane();
        let [mean, cos, sin, cos2, sin2] = self.curvature.each_ref().map(|terms| &terms[..count]);
        let [singular, electric, matter, isolated] =
            [&self.singular, &self.electric, &self.matter, &self.isolated].map(|v| &v[..count]);
        let mut out = Vec::with_capacity(u.len() + self.punctures.len());
        for (index, u) in u.chunks_exact(count).enumerate() {
            let angle = self.mesh.circle.angle(index);
            let ((s, c), (s2, c2)) = (angle.sin_cos(), (2.0 * angle).sin_cos());
            out.extend((0..count).map(|i| {
                let curvature = mean[i] + c * cos[i] + s * sin[i] + c2 * cos2[i] + s2 * sin2[i];
                let inverse = (singular[i] + u[i]).recip();
                let cube = inverse * inverse * inverse;
                let curvature = curvature * cube * cube * inverse;
                let terms = [
                    curvature,
                    electric[i] * cube,
                    matter[i] * inverse,
                    isolated[i],
                ];
                combine(terms, inverse)
            }));
        }
        out
    }

    /// S times the volume of each point.
    pub(crate) fn load(&self, u: &[f64]) -> Vec<f64> {
        self.map(u, |[a, e, m, isolated], _| a + (e + m - isolated))
    }

    /// The derivative of the load by u, times ψ.
    pub(crate) fn response(&self, u: &[f64]) -> Vec<f64> {
        self.map(u, |[a, e, m, _], _| -(7.0 * a + 3.0 * e + m))
    }

    /// ψ at each point.
    pub(crate) fn psi(&self, u: &[f64]) -> Vec<f64> {
        let mut psi = u.to_vec();
        for plane in psi.chunks_mut(self.mesh.plane()) {
            add_scaled(plane, 1.0, &self.singular);
        }
        psi
    }

    /// What each ring of a `load` adds to each puncture mass, and last to the ADM mass. These
    /// integrals of Green's converge faster than values of u.
    pub(crate) fn shares(&self, load: &[f64]) -> Vec<Vec<f64>> {
        let mut mean = vec![0.0; self.mesh.plane()];
        for plane in load.chunks(mean.len()) {
            add_scaled(&mut mean, (self.mesh.circle.len() as f64).recip(), plane);
        }
        let of_hole = |(hole, puncture): (usize, &Puncture)| {
            let share = |(load, ring): (&f64, &Ring)| {
                load * (puncture.isolated.rho_plus / ring.distances[hole])
            };
            mean.iter().zip(&self.mesh.rings).map(share).collect()
        };
        let mut shares: Vec<_> = self.punctures.iter().enumerate().map(of_hole).collect();
        shares.push(mean);
        shares
    }

    /// What a `load` adds to the masses.
    pub(crate) fn gains(&self, load: &[f64]) -> Masses {
        let mut punctures: Vec<f64> = (self.shares(load).iter())
            .map(|shares| shares.iter().sum())
            .collect();
        let adm = punctures.pop().unwrap_or(0.0);
        Masses { adm, punctures }
    }

    /// The masses of the solution with this `load`.
    pub(crate) fn masses(&self, load: &[f64]) -> Masses {
        let mut masses = self.gains(load);
        for (hole, Puncture { isolated, .. }) in self.punctures.iter().enumerate() {
            let other = self.punctures.get(1 - hole);
            let factor = other.map_or(1.0, |p| p.isolated.at(2.0 * self.mesh.chart.focal).factor);
            masses.adm += isolated.mass;
            masses.punctures[hole] += isolated.mass + 2.0 * isolated.rho_plus * (factor - 1.0);
        }
        masses
    }
}

/// The Fourier terms of AᵢⱼAᵢⱼ on `ring`, given each hole's momentum and spin in the chart's frame.
fn squared(motions: &[[[f64; 3]; 2]], ring: &Ring) -> [f64; 5] {
    // In a frame that turns with φ, Aᵢⱼ has parts with 1, cos φ and sin φ.
    let mut parts = [[0.0; 6]; 3];
    for (hole, motion) in motions.iter().enumerate() {
        let inverse = ring.distances[hole].recip();
        let n = [ring.radius * inverse, 0.0, ring.heights[hole] * inverse];
        let [momenta, spins] = motion.map(|[x, y, z]| [[0.0, 0.0, z], [x, y, 0.0], [y, -x, 0.0]]);
        for (part, (momentum, spin)) in parts.iter_mut().zip(momenta.into_iter().zip(spins)) {
            let own = bowen_york(momentum, spin, n, inverse);
            (0..6).for_each(|k| part[k] += own[k]);
        }
    }
    let inner = |a: usize, b: usize| {
        let term = |k: usize| parts[a][k] * parts[b][k];
        term(0) + term(3) + term(5) + 2.0 * (term(1) + term(2) + term(4))
    };
    let (cos, sin) = (inner(1, 1), inner(2, 2));
    [
        inner(0, 0) + 0.5 * (cos + sin),
        2.0 * inner(0, 1),
        2.0 * inner(0, 2),
        0.5 * (cos - sin),
        inner(1, 2),
    ]
}
