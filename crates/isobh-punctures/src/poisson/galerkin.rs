//! The weak form of the Laplacian on elements.

use faer::{Mat, MatMut, MatRef};

use crate::linear::{matrix, matrix_mut, modes, product};
use crate::mesh::{Element, Line, Mesh, Node};
use crate::polynomial::polynomials;

/// An element's functions at its `nodes`, and their stiffness and mass matrices. Two are linear
/// and 1 at an edge each; the others are integrals of Legendre polynomials, and 0 at both.
pub(super) fn integrals(element: &Element, nodes: &[Node], order: usize) -> [Mat<f64>; 3] {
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
pub(super) fn polar_modes(line: &Line, order: usize) -> Option<(Vec<f64>, Mat<f64>)> {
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
        // Neighbours share the function of their edge, so the inner ones lie between.
        let global = |k: usize| match k {
            0 => nodes.start - number,
            1 => nodes.start - number + element.degree,
            _ => nodes.start - number + k - 1,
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

/// Subtracts from `load` the one of which the Fourier term `u` of this `order` is the solution.
/// It works element by element, and so keeps digits that the eigenvectors lose.
pub(super) fn subtract_load(mesh: &Mesh, order: usize, u: &[f64], load: &mut [f64]) {
    let rows = mesh.polar.nodes.len();
    let (u, mut load) = (matrix(u, rows), matrix_mut(load, rows));
    along(&mesh.radial, &mesh.polar, order, u, load.as_mut());
    along(
        &mesh.polar,
        &mesh.radial,
        order,
        u.transpose(),
        load.transpose_mut(),
    );
}

/// The part of that from the derivatives along `line`, whose nodes are the columns.
fn along(line: &Line, across: &Line, order: usize, u: MatRef<f64>, mut load: MatMut<f64>) {
    for (element, nodes) in line.spans() {
        let (values, own) = (
            u.subcols(nodes.start, nodes.len()),
            &line.nodes[nodes.clone()],
        );
        let derivative = element.rule().derivative.as_ref();
        let mut fluxes = product(values, derivative);
        for (flux, node) in fluxes.col_iter_mut().zip(own) {
            flux.iter_mut().for_each(|flux| *flux *= node.stiffness);
        }
        let sources = product(fluxes.as_ref(), derivative.transpose());
        for (k, node) in own.iter().enumerate() {
            let barrier = node.barrier * (order * order) as f64;
            for (i, other) in across.nodes.iter().enumerate() {
                load[(i, nodes.start + k)] -=
                    other.measure * (sources[(i, k)] + barrier * values[(i, k)]);
            }
        }
    }
}
