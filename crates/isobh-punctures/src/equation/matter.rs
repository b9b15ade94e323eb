//! The load of a hole's matter, integrated exactly up to its edges.

use std::f64::consts::PI;

use crate::isolated::Isolated;
use crate::mesh::{Line, Mesh};

/// 2π Φ⁵ ε′ of the hole with this index, times the volume of each ring.
///
/// Between two foci an edge of the matter cuts through elements, where Gauss's rule would be
/// wrong to first order. There each node gets the integral of the matter times its polynomial.
pub(super) fn load(mesh: &Mesh, hole: usize, isolated: &Isolated) -> Vec<f64> {
    let density = |rho: f64| {
        let radial = isolated.at(rho);
        2.0 * PI * radial.factor.powi(5) * radial.matter[0]
    };
    let rings = mesh.rings.iter().zip(&mesh.volumes);
    let mut load: Vec<f64> = rings
        .map(|(ring, volume)| density(ring.distances[hole]) * volume)
        .collect();
    let (chart, rows, edges) = (mesh.chart, mesh.polar.nodes.len(), isolated.edges());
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
