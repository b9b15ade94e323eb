//! The Hamiltonian constraint on a mesh: ∇²u = −S, with
//!
//! ```text
//! S = AᵢⱼAᵢⱼ/8ψ⁷ + Ẽ²/4ψ³ + 2π Σ Φₐ⁶ ε′ₐ/ψ − 2π Σ Φₐ⁵ εₐ
//! ```
//!
//! Only AᵢⱼAᵢⱼ depends on the angle about the axis, and only to second order.

mod curvature;
mod matter;

use std::rc::Rc;

use crate::chart::Ring;
use crate::linear::add_scaled;
use crate::mesh::Mesh;
use crate::puncture::Puncture;
use curvature::curvature;

/// The coefficients of S on each ring, times its volume.
pub(crate) struct Equation {
    pub mesh: Rc<Mesh>,
    pub punctures: Vec<Puncture>,
    /// The terms of AᵢⱼAᵢⱼ/8 with 1, cos φ, sin φ, cos 2φ and sin 2φ.
    curvature: Rc<[Vec<f64>; 5]>,
    electric: Rc<Vec<f64>>,
    /// The parts of each hole: Φ − 1, 2π Φ⁶ ε′ and 2π Φ⁵ ε. Its kinks count as part of Φ, not of u.
    parts: Vec<Rc<[Vec<f64>; 3]>>,
    /// ψ − u, and the sums of the other two parts.
    sums: [Vec<f64>; 3],
}

/// What the far ends of a solution weigh.
#[derive(Clone, Debug)]
pub(crate) struct Masses {
    pub punctures: Vec<f64>,
    pub adm: f64,
}

impl Masses {
    pub(crate) fn all(&self) -> impl Iterator<Item = f64> {
        self.punctures.iter().copied().chain([self.adm])
    }
}

impl Equation {
    pub(crate) fn new(mesh: Mesh, punctures: Vec<Puncture>) -> Self {
        let parts = (punctures.iter().enumerate())
            .map(|(hole, puncture)| Rc::new(own_parts(&mesh, hole, puncture)));
        let parts: Vec<_> = parts.collect();
        Self {
            curvature: Rc::new(curvature(&mesh, &punctures)),
            electric: Rc::new(electric(&mesh, &punctures)),
            sums: sums(&parts),
            parts,
            mesh: Rc::new(mesh),
            punctures,
        }
    }

    /// With another mass or spin for one hole.
    pub(crate) fn with(&self, hole: usize, puncture: Puncture) -> Self {
        let (mut punctures, mut parts) = (self.punctures.clone(), self.parts.clone());
        let old = std::mem::replace(&mut punctures[hole], puncture);
        let curvature = if old.spin == punctures[hole].spin {
            parts[hole] = Rc::new(own_parts(&self.mesh, hole, &punctures[hole]));
            self.curvature.clone()
        } else {
            Rc::new(curvature(&self.mesh, &punctures))
        };
        Self {
            mesh: self.mesh.clone(),
            punctures,
            curvature,
            electric: self.electric.clone(),
            sums: sums(&parts),
            parts,
        }
    }

    /// `combine` of the four terms of S, times the volume, and of 1/ψ at each point.
    fn map(&self, u: &[f64], combine: impl Fn([f64; 4], f64) -> f64) -> Vec<f64> {
        let count = self.mesh.plane();
        let [mean, cos, sin, cos2, sin2] = self.curvature.each_ref().map(|terms| &terms[..count]);
        let [singular, matter, isolated] = self.sums.each_ref().map(|sum| &sum[..count]);
        let electric = &self.electric[..count];
        let mut out = Vec::with_capacity(u.len());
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
            add_scaled(plane, 1.0, &self.sums[0]);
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
        let (mut masses, apart) = (self.gains(load), 2.0 * self.mesh.chart.focal);
        for (
            hole,
            Puncture {
                isolated, kinks, ..
            },
        ) in self.punctures.iter().enumerate()
        {
            let excess =
                |other: &Puncture| other.isolated.at(apart).factor - 1.0 + other.kinks.value(apart);
            let known = kinks.value(0.0) + self.punctures.get(1 - hole).map_or(0.0, excess);
            masses.adm += isolated.mass;
            masses.punctures[hole] += isolated.mass + 2.0 * isolated.rho_plus * known;
        }
        masses
    }

    /// The size to which the error of `mass` is relative. A formula can have a mass of zero.
    pub(crate) fn gauge(&self, mass: f64) -> f64 {
        let radii = self
            .punctures
            .iter()
            .map(|puncture| puncture.isolated.r_plus);
        mass.abs() + 0.01 * radii.fold(f64::MAX, f64::min)
    }

    /// The punctures with the kinks that this `u` calls for.
    pub(crate) fn kinked(&self, u: &[f64]) -> Vec<Puncture> {
        let psi = self.psi(&u[..self.mesh.plane()]);
        let kinked = |(hole, puncture): (usize, &Puncture)| Puncture {
            kinks: matter::kinks(&self.mesh, hole, &puncture.isolated, &psi),
            ..puncture.clone()
        };
        self.punctures.iter().enumerate().map(kinked).collect()
    }
}

fn own_parts(mesh: &Mesh, hole: usize, puncture: &Puncture) -> [Vec<f64>; 3] {
    let (
        Puncture {
            isolated, kinks, ..
        },
        edges,
    ) = (puncture, puncture.isolated.edges());
    let [mut excess, mut matter, mut own] = [(); 3].map(|()| vec![0.0; mesh.plane()]);
    if isolated.is_dressed() {
        matter = matter::load(mesh, hole, &edges, |rho| matter::density(isolated, rho));
        own = matter::load(mesh, hole, &edges, |rho| -kinks.laplacian(rho));
    }
    for (i, (ring, volume)) in mesh.rings.iter().zip(&mesh.volumes).enumerate() {
        let rho = ring.distances[hole];
        let phi = isolated.at(rho).factor;
        excess[i] = phi - 1.0 + kinks.value(rho);
        own[i] += matter[i];
        matter[i] *= phi;
        if isolated.charge != 0.0 {
            own[i] += 0.25 * volume * (isolated.charge / (rho * rho)).powi(2) / phi.powi(3);
        }
    }
    [excess, matter, own]
}

fn sums(parts: &[Rc<[Vec<f64>; 3]>]) -> [Vec<f64>; 3] {
    std::array::from_fn(|k| {
        let mut sum = vec![f64::from(k == 0); parts[0][k].len()];
        (parts.iter()).for_each(|parts| add_scaled(&mut sum, 1.0, &parts[k]));
        sum
    })
}

/// Ẽ²/4.
fn electric(mesh: &Mesh, punctures: &[Puncture]) -> Vec<f64> {
    let term = |(ring, volume): (&Ring, &f64)| {
        let (mut outwards, mut upwards) = (0.0, 0.0);
        for (hole, puncture) in punctures.iter().enumerate() {
            let coulomb = puncture.isolated.charge / ring.distances[hole].powi(3);
            outwards += coulomb * ring.radius;
            upwards += coulomb * ring.heights[hole];
        }
        0.25 * volume * (outwards * outwards + upwards * upwards)
    };
    mesh.rings.iter().zip(&mesh.volumes).map(term).collect()
}
