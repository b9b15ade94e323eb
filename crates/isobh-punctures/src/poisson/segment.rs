//! A radial element, whose inner functions are eliminated for every eigenvalue at once.

use std::ops::Range;

use faer::Mat;

use super::galerkin::integrals;
use crate::linear::{modes, product};
use crate::mesh::{Element, Line};

/// A radial element. Its functions are those of its two edges, and then the inner ones.
pub(super) struct Segment {
    pub nodes: Range<usize>,
    /// The functions, in columns, at the nodes.
    pub basis: Mat<f64>,
    stiffness: Mat<f64>,
    mass: Mat<f64>,
}

impl Segment {
    pub(super) fn new(
        line: &Line,
        element: &Element,
        nodes: Range<usize>,
        order: usize,
    ) -> Option<Self> {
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
    pub(super) fn condensed(&self, lambdas: &[f64]) -> [Vec<f64>; 3] {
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
    pub(super) fn eliminate(&self, lambdas: &[f64], loads: &mut [f64]) {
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
    pub(super) fn substitute(&self, lambdas: &[f64], shares: &mut [f64]) {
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
