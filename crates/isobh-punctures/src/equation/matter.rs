//! The load of a hole's matter, integrated exactly up to its edges.

use std::f64::consts::PI;

use crate::isolated::Isolated;
use crate::kinks::Kinks;
use crate::mesh::{Line, Mesh};

/// 2π Φ⁵ ε′.
pub(super) fn density(isolated: &Isolated, rho: f64) -> f64 {
    let radial = isolated.at(rho);
    2.0 * PI * radial.factor.powi(5) * radial.matter[0]
}

/// The kinks that match the jumps of the matter of the hole with this index, given a plane of ψ.
pub(super) fn kinks(mesh: &Mesh, hole: usize, isolated: &Isolated, psi: &[f64]) -> Kinks {
    /// The half-width in ln ρ of the shell over which ψ is averaged, which holds a few nodes.
    const SHELL: f64 = 0.1;
    /// The relative distance from an edge at which its sides are told apart.
    const SIDE: f64 = 1e-11;
    let term = |edge: f64| {
        let (mut sum, mut total) = (0.0, 0.0);
        for ((ring, volume), psi) in mesh.rings.iter().zip(&mesh.volumes).zip(psi) {
            let rho = ring.distances[hole];
            let weight = volume / rho.powi(3) * (-((rho / edge).ln() / SHELL).powi(2)).exp();
            sum += weight * (1.0 - isolated.at(rho).factor / psi);
            total += weight;
        }
        let jump = density(isolated, edge * (1.0 - SIDE)) - density(isolated, edge * (1.0 + SIDE));
        (total.is_normal()).then(|| (edge, jump * (sum / total)))
    };
    let edges = isolated.edges().into_iter();
    Kinks {
        terms: edges
            .filter(|_| mesh.chart.focal > 0.0)
            .filter_map(term)
            .collect(),
    }
}

/// A `density` about the hole with this index, times the volume of each ring.
///
/// Where one of its `edges` cuts through an element, Gauss's rule would be wrong to first order.
/// There each node gets the integral of the density times its polynomial.
pub(super) fn load(
    mesh: &Mesh,
    hole: usize,
    edges: &[f64],
    density: impl Fn(f64) -> f64,
) -> Vec<f64> {
    let rings = mesh.rings.iter().zip(&mesh.volumes);
    let mut load: Vec<f64> = rings
        .map(|(ring, volume)| density(ring.distances[hole]) * volume)
        .collect();
    let (chart, rows) = (mesh.chart, mesh.polar.nodes.len());
    for (row, polar) in mesh.polar.nodes.iter().enumerate() {
        let nearest = chart.ring(0.0, polar.coordinate).distances[hole];
        let crossings = edges.iter().map(|rho| (0.5 * (rho - nearest)).sqrt());
        let crossings: Vec<f64> = crossings.collect();
        for (element, nodes) in mesh.radial.spans() {
            let inside = crossings
                .iter()
                .filter(|&&y| element.from < y && y < element.to);
            let mut ends: Vec<f64> = inside.copied().collect();
            if ends.is_empty() {
                continue;
            }
            ends.insert(0, element.from);
            ends.push(element.to);
            let parts = ends
                .windows(2)
                .map(|ends| element.between(ends[0], ends[1]));
            nodes.clone().for_each(|node| load[node * rows + row] = 0.0);
            for point in Line::radial(parts.collect(), chart.focal).nodes {
                let distances = chart.ring(point.coordinate, polar.coordinate).distances;
                let volume = point.measure * polar.measure * distances[0] * distances[1];
                let share = density(distances[hole]) * volume;
                let cardinals = element.rule().cardinals(element.xi(point.coordinate));
                for (node, cardinal) in nodes.clone().zip(cardinals) {
                    load[node * rows + row] += share * cardinal;
                }
            }
        }
    }
    load
}
