//! The exact inverse of the flat Laplacian on a mesh, by Galerkin's method.
//!
//! Fourier terms separate the angle, and eigenvectors the polar coordinate. What is left for each
//! eigenvalue λ is (stiffness + λ mass) x = load along the radial line. The functions inside each
//! element make that diagonal for every λ at once, and leave a tridiagonal system for the edges.

mod galerkin;
mod segment;

use faer::Mat;

use crate::linear::{add_scaled, largest, matrix, matrix_mut, multiply};
use crate::mesh::Mesh;
use galerkin::{polar_modes, subtract_load};
use segment::Segment;

/// Solves ∇²u = −S with u = 0 at infinity.
pub(crate) struct Poisson<'a> {
    mesh: &'a Mesh,
    orders: Vec<Order>,
}

/// The solver for one Fourier order.
struct Order {
    /// λ.
    eigenvalues: Vec<f64>,
    /// The polar eigenfunctions, in columns, at the nodes.
    eigenvectors: Mat<f64>,
    segments: Vec<Segment>,
    /// The elimination of each edge but that at infinity, for every λ: the inverse of its pivot,
    /// and its coupling to the next edge over that pivot.
    edges: Vec<[Vec<f64>; 2]>,
}

impl<'a> Poisson<'a> {
    /// Fails if the elements differ so much in size that rounding spoils the eigenvectors.
    pub(crate) fn new(mesh: &'a Mesh) -> Option<Self> {
        let orders = (0..=mesh.circle.order).map(|order| Order::new(mesh, order));
        let orders = orders.collect::<Option<_>>()?;
        Some(Self { mesh, orders })
    }

    /// Roughly, the relative error that the eigenvectors leave in a solution.
    pub(crate) fn rounding(&self) -> f64 {
        0.1 * f64::EPSILON * largest(self.orders[0].eigenvalues.iter().copied()).sqrt()
    }

    /// u, given S times the volume of each point. It overwrites that load. If it `is_polished`, a
    /// second solve for what the first has left removes the [`Poisson::rounding`].
    pub(crate) fn solve(&self, load: &mut [f64], is_polished: bool) {
        let (mesh, circle) = (self.mesh, self.mesh.circle);
        let mut terms = mesh.terms(load);
        // The load is no longer needed, and has room for the intermediate results.
        let mut spare = vec![0.0; mesh.plane()];
        for (term, plane) in terms.chunks_mut(mesh.plane()).enumerate() {
            let (order, rest) = (circle.term(term).0, is_polished.then(|| plane.to_vec()));
            self.orders[order].solve(plane, [load, &mut spare]);
            if let Some(mut rest) = rest {
                subtract_load(mesh, order, plane, &mut rest);
                self.orders[order].solve(&mut rest, [load, &mut spare]);
                add_scaled(plane, 1.0, &rest);
            }
        }
        let (terms, synthesis) = (matrix(&terms, mesh.plane()), circle.synthesis(circle));
        multiply(matrix_mut(load, mesh.plane()), terms, synthesis.as_ref());
    }
}

impl Order {
    fn new(mesh: &Mesh, order: usize) -> Option<Self> {
        let (eigenvalues, eigenvectors) = polar_modes(&mesh.polar, order)?;
        let segment = |(element, nodes)| Segment::new(&mesh.radial, element, nodes, order);
        let segments: Vec<_> = mesh.radial.spans().map(segment).collect::<Option<_>>()?;
        let mut edges = Vec::new();
        let mut carried = vec![0.0; eigenvalues.len()];
        for segment in &segments {
            // Between two foci y = 0 is part of the axis, where nothing depends on the angle.
            let is_pinned = edges.is_empty() && order > 0 && mesh.chart.focal > 0.0;
            let [mut inverse, mut coupling, next] = segment.condensed(&eigenvalues);
            for (index, carried) in carried.iter_mut().enumerate() {
                let pivot = *carried + inverse[index];
                inverse[index] = if is_pinned { 0.0 } else { pivot.recip() };
                *carried = next[index] - coupling[index] * inverse[index] * coupling[index];
                coupling[index] *= inverse[index];
            }
            edges.push([inverse, coupling]);
        }
        Some(Self {
            eigenvalues,
            eigenvectors,
            segments,
            edges,
        })
    }

    fn solve(&self, plane: &mut [f64], spare: [&mut [f64]; 2]) {
        let (lambdas, vectors) = (&self.eigenvalues[..], self.eigenvectors.as_ref());
        let (nodes, count) = (vectors.nrows(), lambdas.len());
        let [values, shares] = spare.map(|spare| &mut spare[..plane.len() / nodes * count]);
        let of = |segment: &Segment| segment.nodes.start * count..segment.nodes.end * count;
        let load = matrix(plane, nodes);
        multiply(matrix_mut(values, count), vectors.transpose(), load);

        let mut edge = vec![0.0; count];
        for (segment, [_, coupling]) in self.segments.iter().zip(&self.edges) {
            let (values, shares) = (&values[of(segment)], &mut shares[of(segment)]);
            let basis = segment.basis.as_ref();
            multiply(matrix_mut(shares, count), matrix(values, count), basis);
            segment.eliminate(lambdas, shares);
            add_scaled(shares, 1.0, &edge);
            for index in 0..count {
                edge[index] = shares[count + index] - coupling[index] * shares[index];
            }
        }
        edge.fill(0.0);
        for (segment, [inverse, coupling]) in self.segments.iter().zip(&self.edges).rev() {
            let (values, shares) = (&mut values[of(segment)], &mut shares[of(segment)]);
            shares[count..2 * count].copy_from_slice(&edge);
            for index in 0..count {
                edge[index] = inverse[index] * shares[index] - coupling[index] * edge[index];
            }
            shares[..count].copy_from_slice(&edge);
            segment.substitute(lambdas, shares);
            let basis = segment.basis.transpose();
            multiply(matrix_mut(values, count), matrix(shares, count), basis);
        }
        multiply(matrix_mut(plane, nodes), vectors, matrix(values, count));
    }
}
