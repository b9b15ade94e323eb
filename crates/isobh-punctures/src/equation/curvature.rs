//! The square of the Bowen–York tensor, as a Fourier series about the axis.

use crate::chart::Ring;
use crate::mesh::Mesh;
use crate::puncture::{Puncture, bowen_york};

/// The terms of AᵢⱼAᵢⱼ/8 on each ring, times its volume.
pub(super) fn curvature(mesh: &Mesh, punctures: &[Puncture]) -> [Vec<f64>; 5] {
    let in_frame = |p: &Puncture| [p.momentum, p.spin].map(|v| mesh.chart.components(v));
    let motions: Vec<_> = punctures.iter().map(in_frame).collect();
    let mut terms = std::array::from_fn(|_| Vec::with_capacity(mesh.plane()));
    for (ring, volume) in mesh.rings.iter().zip(&mesh.volumes) {
        for (terms, term) in terms.iter_mut().zip(squared(&motions, ring)) {
            terms.push(0.125 * volume * term);
        }
    }
    terms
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
