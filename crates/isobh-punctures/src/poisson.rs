//! The exact inverse of the flat Laplacian on a mesh, by Galerkin's method.
//!
//! Fourier terms separate the angle, and eigenvectors the polar coordinate. What is left for each
//! eigenvalue λ is (stiffness + λ mass) x = load along the radial line. The functions inside each
//! element make that diagonal for every λ at once, and leave a tridiagonal system for the edges.

use std::ops::Range;

use faer::Mat;

use crate::linear::{add_scaled, matrix, matrix_mut, modes, multiply, product};
use crate::mesh::{Element, Line, Mesh, Node};
use crate::polynomial::polynomials;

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

/// A radial element. Its functions are those of its two edges, and then the inner ones.
struct Segment {
    nodes: Range<usize>,
    /// The functions, in columns, at the nodes.
    basis: Mat<f64>,
    stiffness: Mat<f64>,
    mass: Mat<f64>,
}

impl<'a> Poisson<'a> {
    /// Fails if the elements differ so much in size that rounding spoils the eigenvectors.
    pub(crate) fn new(mesh: &'a Mesh) -> Option<Self> {
        let orders = (0..=mesh.circle.order).map(|order| Order::new(mesh, order));
        let orders = orders.collect::<Option<_>>()?;
        Some(Self { mesh, orders })
    }

    /// u, given S times the volume of each point. It overwrites that load.
    pub(crate) fn solve(&self, load: &mut [f64]) {
        let (mesh, circle) = (self.mesh, self.mesh.circle);
        let mut terms = mesh.terms(load);
        // The load is no longer needed, and has room for the intermediate results.
        let mut spare = vec![0.0; mesh.plane()];
        for (term, plane) in terms.chunks_mut(mesh.plane()).enumerate() {
            self.orders[circle.term(term).0].solve(plane, [load, &mut spare]);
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

impl Segment {
    fn new(line: &Line, element: &Element, nodes: Range<usize>, order: usize) -> Option<Self> {
        let [basis, stiffness, mass] = integrals(element, &line.nodes[nodes.clone()], order);
        let (size, inner) = (nodes.len(), nodes.len() - 2);
        let inside = |matrix: &Mat<f64>| matrix.submatrix(2, 2, inner, inner).to_owned();
        let (_, vectors) = modes(inside(&stiffness), inside(&mass))?;
        let mut change = Mat::identity(size, size);
        change.submatrix_mut(2, 2, inner, inner).copy_from(vectors);
        let right = |matrix: Mat<f64>| product(matrix.as_ref(), change.as_ref());
        let both = |matrix: Mat<f64>| product(change.transpose(), right(matrix).as_ref());
        Some(Self {
            nodes,
            basis: right(basis),
            stiffness: both(stiffness),
            mass: both(mass),
        })
    }

    /// An entry of stiffness + λ mass, as a function of λ.
    fn entry(&self, row: usize, column: usize) -> impl Fn(f64) -> f64 + use<> {
        let (stiffness, mass) = (self.stiffness[(row, column)], self.mass[(row, column)]);
        move |lambda| stiffness + lambda * mass
    }

    /// The matrix between the edges once the inner functions are eliminated: its three entries.
    fn condensed(&self, lambdas: &[f64]) -> [Vec<f64>; 3] {
        [(0, 0), (0, 1), (1, 1)].map(|(a, b)| {
            let mut sums: Vec<f64> = lambdas.iter().copied().map(self.entry(a, b)).collect();
            for k in 2..self.nodes.len() {
                let [a, b, own] = [a, b, k].map(|other| self.entry(k, other));
                for (sum, &lambda) in sums.iter_mut().zip(lambdas) {
                    *sum -= a(lambda) / own(lambda) * b(lambda);
                }
            }
            sums
        })
    }

    /// Moves the load of the inner functions onto the edges.
    fn eliminate(&self, lambdas: &[f64], loads: &mut [f64]) {
        let (edges, inner) = loads.split_at_mut(2 * lambdas.len());
        let (first, second) = edges.split_at_mut(lambdas.len());
        for (k, loads) in (2..).zip(inner.chunks(lambdas.len())) {
            let [a, b, own] = [0, 1, k].map(|other| self.entry(k, other));
            let edges = first.iter_mut().zip(second.iter_mut());
            for ((first, second), (load, &lambda)) in edges.zip(loads.iter().zip(lambdas)) {
                let share = load / own(lambda);
                *first -= a(lambda) * share;
                *second -= b(lambda) * share;
            }
        }
    }

    /// Turns the load of the inner functions into their shares, given those of the edges.
    fn substitute(&self, lambdas: &[f64], shares: &mut [f64]) {
        let (edges, inner) = shares.split_at_mut(2 * lambdas.len());
        let (first, second) = edges.split_at(lambdas.len());
        for (k, loads) in (2..).zip(inner.chunks_mut(lambdas.len())) {
            let [a, b, own] = [0, 1, k].map(|other| self.entry(k, other));
            let edges = first.iter().zip(second);
            for ((first, second), (load, &lambda)) in edges.zip(loads.iter_mut().zip(lambdas)) {
                *load = (*load - a(lambda) * first - b(lambda) * second) / own(lambda);
            }
        }
    }
}

/// An element's functions at its `nodes`, and their stiffness and mass matrices. Two are linear
/// and 1 at an edge each; the others are integrals of Legendre polynomials, and 0 at both.
fn integrals(element: &Element, nodes: &[Node], order: usize) -> [Mat<f64>; 3] {
    let size = nodes.len();
    let (mut basis, mut slopes) = (Mat::zeros(size, size), Mat::zeros(size, size));
    for (row, &xi) in element.rule().points.iter().enumerate() {
        let p: Vec<f64> = polynomials(xi).take(size).collect();
        for k in 0..size {
            (basis[(row, k)], slopes[(row, k)]) = match k {
                0 => (0.5 * (1.0 - xi), -0.5),
                1 => (0.5 * (1.0 + xi), 0.5),
                _ => ((p[k] - p[k - 2]) / (2 * k - 1) as f64, p[k - 1]),
            };
        }
    }
    let gram = |functions: &Mat<f64>, weight: &dyn Fn(&Node) -> f64| {
        let weighted = Mat::from_fn(size, size, |i, k| weight(&nodes[i]) * functions[(i, k)]);
        product(functions.transpose(), weighted.as_ref())
    };
    let stiffness = gram(&slopes, &|node| node.stiffness)
        + gram(&basis, &|node| node.barrier * (order * order) as f64);
    let mass = gram(&basis, &|node| node.measure);
    [basis, stiffness, mass]
}

/// The eigenvalues of the polar operator, and its eigenfunctions of unit mass at the nodes.
fn polar_modes(line: &Line, order: usize) -> Option<(Vec<f64>, Mat<f64>)> {
    let size = line.nodes.len() - line.elements.len() + 1;
    // Rounding is relative to the inverse of the least shifted eigenvalue. A shift between the
    // scales of the sphere and of the smaller hole leaves both their digits.
    let scales = line.elements.iter().map(|element| element.scale.recip());
    let shift = 10.0 * scales.fold(1.0, f64::max);
    let (mut stiffness, mut mass) = (Mat::zeros(size, size), Mat::zeros(size, size));
    let mut basis = Mat::zeros(line.nodes.len(), size);
    for (number, (element, nodes)) in line.spans().enumerate() {
        let [values, own_stiffness, own_mass] =
            integrals(element, &line.nodes[nodes.clone()], order);
        let global = |k: usize| {
            nodes.start - number + [0, element.degree].get(k).unwrap_or(&k.wrapping_sub(1))
        };
        for k in 0..nodes.len() {
            for (i, node) in nodes.clone().enumerate() {
                let (own, at) = ((i, k), (global(i), global(k)));
                basis[(node, global(k))] = values[own];
                stiffness[at] += own_stiffness[own] + shift * own_mass[own];
                mass[at] += own_mass[own];
            }
        }
    }
    // Both ends are on the axis, where nothing depends on the angle.
    let first = usize::from(order > 0);
    let count = size - 2 * first;
    let free = |matrix: Mat<f64>| matrix.submatrix(first, first, count, count).to_owned();
    let (mut values, vectors) = modes(free(stiffness), free(mass))?;
    let mut vectors = product(basis.subcols(first, count), vectors.as_ref());
    for (value, vector) in values.iter_mut().zip(vectors.col_iter_mut()) {
        let inverse = value.max(f64::EPSILON * f64::EPSILON).recip();
        vector.iter_mut().for_each(|entry| *entry *= inverse.sqrt());
        *value = (inverse - shift).max(0.0);
    }
    Some((values, vectors))
}
