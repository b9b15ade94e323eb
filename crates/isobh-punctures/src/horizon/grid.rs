//! Between a basis of harmonics and its nodes, which lie on rings of one polar angle.

use std::array::from_fn;
use std::f64::consts::TAU;

use faer::{Col, Mat};

use super::harmonics::{Basis, Latitude, Wave, gauss, legendre_jets};

/// A function's value, gradient and Hessian on the unit sphere: 1, θ, φ, θθ, θφ and φφ, in the
/// orthonormal frame.
pub(super) type Jet = [f64; 6];

/// Whether each part of a jet takes the wave (0) or its derivative (1).
const WAVE_DERIVATIVE: [usize; 6] = [0, 0, 1, 0, 1, 0];

/// One direction of a grid.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub latitude: Latitude,
    pub phi: f64,
    /// Its share of the sphere of μ and φ.
    pub weight: f64,
}

impl Node {
    /// Its share of the whole solid angle.
    pub(super) fn share(self) -> f64 {
        self.weight * self.latitude.slope
    }
}

/// The nodes of a basis. Values come in the order of `nodes`.
pub(super) struct Grid {
    pub basis: Basis,
    pub nodes: Vec<Node>,
    /// For each order and part of a jet, the polar factors by ring and degree.
    polar: Vec<[Mat<f64>; 6]>,
    /// The waves and their derivatives, by meridian and wave.
    azimuthal: [Mat<f64>; 2],
}

impl Grid {
    pub(super) fn new(basis: Basis) -> Self {
        // Half as many nodes again as harmonics keep products from aliasing.
        let rings: Vec<_> = gauss(3 * basis.degree / 2 + 1)
            .map(|(mu, weight)| (basis.stretch.latitude(mu), weight))
            .collect();
        let meridians = 3 * basis.order + 2;
        let phi = |meridian| TAU * meridian as f64 / meridians as f64;
        let nodes = (0..meridians).flat_map(|meridian| {
            rings.iter().map(move |&(latitude, weight)| Node {
                latitude,
                phi: phi(meridian),
                weight: weight / meridians as f64,
            })
        });
        let polar = (0..=basis.order).map(|order| {
            let jets: Vec<_> = rings
                .iter()
                .map(|ring| polar_jets(basis.degree, order, ring.0))
                .collect();
            from_fn(|part| Mat::from_fn(jets.len(), jets[0].len(), |ring, l| jets[ring][l][part]))
        });
        Self {
            basis,
            nodes: nodes.collect(),
            polar: polar.collect(),
            azimuthal: from_fn(|derivative| {
                Mat::from_fn(meridians, 2 * basis.order + 1, |meridian, wave| {
                    Wave(wave).at(phi(meridian))[derivative]
                })
            }),
        }
    }

    fn rings(&self) -> usize {
        self.polar[0][0].nrows()
    }

    /// Values at the nodes, by ring and meridian.
    fn table(&self, value: impl Fn(usize) -> f64) -> Mat<f64> {
        let (rings, meridians) = (self.rings(), self.azimuthal[0].nrows());
        Mat::from_fn(rings, meridians, |ring, meridian| {
            value(meridian * rings + ring)
        })
    }

    /// The jet of a series at each node.
    pub(super) fn jets(&self, series: &Col<f64>) -> Vec<Jet> {
        let rings = self.rings();
        let parts: [Mat<f64>; 6] = from_fn(|part| {
            let mut amplitudes = Mat::zeros(rings, self.azimuthal[0].ncols());
            for (wave, span) in self.basis.waves() {
                let amplitude = &self.polar[wave.order()][part] * series.get(span);
                amplitudes.col_mut(wave.0).copy_from(amplitude);
            }
            amplitudes * self.azimuthal[WAVE_DERIVATIVE[part]].transpose()
        });
        (0..self.nodes.len())
            .map(|node| from_fn(|part| parts[part][(node % rings, node / rings)]))
            .collect()
    }

    /// The sum over the nodes of `value` times each harmonic.
    pub(super) fn moments(&self, value: impl Fn(usize) -> f64) -> Col<f64> {
        let amplitudes = self.table(value) * &self.azimuthal[0];
        let mut moments = Col::zeros(self.basis.len());
        for (wave, span) in self.basis.waves() {
            let polar = self.polar[wave.order()][0].transpose();
            moments
                .get_mut(span)
                .copy_from(polar * amplitudes.col(wave.0));
        }
        moments
    }

    /// The matrix that takes a series to the `moments` of its jets' products with `factors`.
    ///
    /// Summing around the rings first saves a factor of the number of meridians.
    pub(super) fn operator(&self, factors: &[Jet]) -> Mat<f64> {
        let factors: [Mat<f64>; 6] = from_fn(|part| self.table(|node| factors[node][part]));
        let mut matrix = Mat::zeros(self.basis.len(), self.basis.len());
        for (row_wave, rows) in self.basis.waves() {
            let mut by_ring = Mat::zeros(self.rings(), self.basis.len());
            let test = self.azimuthal[0].col(row_wave.0).as_diagonal();
            for (part, factor) in factors.iter().enumerate() {
                let couplings = factor * (test * &self.azimuthal[WAVE_DERIVATIVE[part]]);
                for (wave, columns) in self.basis.waves() {
                    let mut block = by_ring.get_mut(.., columns);
                    block += couplings.col(wave.0).as_diagonal() * &self.polar[wave.order()][part];
                }
            }
            let polar = self.polar[row_wave.order()][0].transpose();
            matrix.get_mut(rows, ..).copy_from(polar * by_ring);
        }
        matrix
    }
}

/// The polar factors of the jets of one order's harmonics.
fn polar_jets(degree: usize, order: usize, at: Latitude) -> Vec<Jet> {
    let Latitude {
        mu,
        cos,
        sin,
        slope,
        bend,
    } = at;
    let jet = |[value, by_mu, by_mu_twice]: [f64; 3]| {
        let by_cos = by_mu / slope;
        let by_cos_twice = (by_mu_twice - bend * by_cos) / (slope * slope);
        [
            value,
            -sin * by_cos,
            value / sin,
            sin * sin * by_cos_twice - cos * by_cos,
            -by_cos - cos * value / (sin * sin),
            -cos * by_cos - (order as f64 / sin).powi(2) * value,
        ]
    };
    legendre_jets(degree, order, mu).map(jet).collect()
}
