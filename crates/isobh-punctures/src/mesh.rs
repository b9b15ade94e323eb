//! The points at which u is known: a product of radial nodes, polar nodes and angles.
//!
//! Values are stored with the polar index fastest and the angle slowest. Those of one angle are a
//! *plane*, and each of its points stands for a [`Ring`].

mod circle;
mod line;

pub(crate) use circle::Circle;
pub(crate) use line::{Element, Line, Node};

use faer::MatRef;

use crate::chart::{Chart, Ring};
use crate::linear::{matrix, matrix_mut, multiply, product};

#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub chart: Chart,
    pub radial: Line,
    pub polar: Line,
    pub circle: Circle,
    pub rings: Vec<Ring>,
    /// The weight of each ring in ∫ dV/2π.
    pub volumes: Vec<f64>,
}

impl Mesh {
    pub(crate) fn new(chart: Chart, [radial, polar]: [Vec<Element>; 2], circle: Circle) -> Self {
        let (radial, polar) = (Line::radial(radial, chart.focal), Line::polar(polar));
        let (mut rings, mut volumes) = (Vec::new(), Vec::new());
        for y in &radial.nodes {
            for z in &polar.nodes {
                let ring = chart.ring(y.coordinate, z.coordinate);
                volumes.push(y.measure * z.measure * ring.distances[0] * ring.distances[1]);
                rings.push(ring);
            }
        }
        Self {
            chart,
            radial,
            polar,
            circle,
            rings,
            volumes,
        }
    }

    /// The number of points in a plane.
    pub(crate) fn plane(&self) -> usize {
        self.rings.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.plane() * self.circle.len()
    }

    /// The combinations of the planes of `values` that the columns of `shares` describe.
    pub(crate) fn mix(&self, values: &[f64], shares: MatRef<f64>) -> Vec<f64> {
        let mut mixed = vec![0.0; self.plane() * shares.ncols()];
        let planes = matrix(values, self.plane());
        multiply(matrix_mut(&mut mixed, self.plane()), planes, shares);
        mixed
    }

    /// The Fourier terms of `values`, each a plane.
    pub(crate) fn terms(&self, values: &[f64]) -> Vec<f64> {
        self.mix(values, self.circle.analysis().as_ref())
    }

    /// The function with these `values`, at the points of `other`.
    pub(crate) fn interpolate(&self, values: &[f64], other: &Self) -> Vec<f64> {
        let radial = self.radial.interpolation(&other.radial);
        let polar = self.polar.interpolation(&other.polar);
        let mut terms = vec![0.0; other.plane() * self.circle.len()];
        let planes = terms.chunks_mut(other.plane());
        for (old, new) in self.terms(values).chunks(self.plane()).zip(planes) {
            let half = product(matrix(old, polar.nrows()), radial.as_ref());
            multiply(
                matrix_mut(new, polar.ncols()),
                polar.transpose(),
                half.as_ref(),
            );
        }
        other.mix(&terms, self.circle.synthesis(other.circle).as_ref())
    }
}

impl std::fmt::Display for Mesh {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [radial, polar] = [&self.radial, &self.polar].map(|line| line.nodes.len());
        write!(out, "{radial}×{polar}×{} points", self.circle.len())
    }
}
