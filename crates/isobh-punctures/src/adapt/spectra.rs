//! Where an iterate lacks resolution, from the ends of its series.

use std::ops::Range;

use faer::MatRef;

use crate::equation::{Equation, Masses};
use crate::linear::{largest, matrix, product};
use crate::mesh::{Circle, Element, Line, Mesh};
use crate::polynomial::MAX_DEGREE;

/// The most that one refinement adds to a degree, since a trend holds only so far.
const MAX_RISE: usize = 11;
/// The range of the factor by which a series is taken to fall with each term.
const RATES: (f64, f64) = (1.2, 8.0);
/// A series that falls by less than this at a high degree has a singularity on its element.
const SINGULAR_RATE: f64 = 1.8;

/// How a series ends.
#[derive(Clone, Copy, Debug)]
struct Tail {
    /// The relative error that the missing terms cause.
    size: f64,
    /// The factor by which one more term lowers that.
    rate: f64,
}

impl Tail {
    /// From the sizes of the last four terms. Pairs are compared, since parity can hide every other term.
    fn new([a, b, c, d]: [f64; 4]) -> Self {
        let rate = ((a + b) / (c + d + f64::MIN_POSITIVE))
            .sqrt()
            .clamp(RATES.0, RATES.1);
        Self {
            size: d.max(c / rate) / (rate - 1.0),
            rate,
        }
    }

    /// That of the series' integral by Gauss's rule, which is exact to twice the degree.
    fn integrated(self, degree: usize) -> Self {
        Self {
            size: self.size / self.rate.powi(degree as i32),
            rate: self.rate * self.rate,
        }
    }

    /// How many more terms bring it to `goal`.
    fn shortfall(self, goal: f64) -> usize {
        ((self.size / goal).ln() / self.rate.ln()).ceil() as usize
    }
}

/// The tails of u/ψ and of the masses' integrals, in each element and in the angle.
#[derive(Debug)]
pub(crate) struct Spectra {
    radial: Vec<Vec<Tail>>,
    polar: Vec<Vec<Tail>>,
    angular: Option<Tail>,
}

impl Spectra {
    pub(crate) fn new(equation: &Equation, u: &[f64], load: &[f64], masses: &Masses) -> Self {
        let (mesh, mut integrands) = (&*equation.mesh, equation.shares(load));
        for (shares, mass) in integrands.iter_mut().zip(masses.all()) {
            shares
                .iter_mut()
                .for_each(|share| *share /= equation.gauge(mass));
        }
        // Across an edge the load is already an exact integral, whose series tells nothing.
        let edges: Vec<f64> = (equation.punctures.iter())
            .flat_map(|puncture| puncture.isolated.edges())
            .collect();
        let is_cut = |element: &Element| {
            let middle = 2.0 * element.at(0.0).0.powi(2);
            (edges.iter()).any(|&rho| (rho - 2.0 * mesh.chart.focal..rho).contains(&middle))
        };
        let rows = mesh.polar.nodes.len();
        let weights: Vec<f64> = equation
            .psi(&u[..mesh.plane()])
            .iter()
            .map(|psi| psi.recip())
            .collect();
        let tails = |line: &Line, is_radial: bool| {
            let tails = |(element, nodes): (&Element, Range<usize>)| {
                let part = |plane| {
                    let plane = matrix(plane, rows);
                    if is_radial { plane } else { plane.transpose() }
                        .subcols(nodes.start, nodes.len())
                };
                let values = value_tail(element, u.chunks(mesh.plane()).map(part), part(&weights));
                let integrals = integrands
                    .iter()
                    .map(|plane| integral_tail(element, part(plane)));
                integrals
                    .filter(|_| !(is_radial && is_cut(element)))
                    .chain([values])
                    .collect()
            };
            line.spans().map(tails).collect()
        };
        let angular = (mesh.circle.order > 0).then(|| {
            let mut sizes = vec![0.0; mesh.circle.order + 1];
            for (term, plane) in mesh.terms(u).chunks(mesh.plane()).enumerate() {
                sizes[mesh.circle.term(term).0] += weighted(plane, &weights);
            }
            Tail::new(std::array::from_fn(|k| sizes[sizes.len() - 4 + k]))
        });
        Self {
            radial: tails(&mesh.radial, true),
            polar: tails(&mesh.polar, false),
            angular,
        }
    }

    /// The relative error that the tails suggest.
    pub(crate) fn error(&self) -> f64 {
        let worst = |tails: &[Vec<Tail>]| largest(tails.iter().flatten().map(|tail| tail.size));
        worst(&self.radial) + worst(&self.polar) + self.angular.map_or(0.0, |tail| tail.size)
    }

    /// The elements and the circle that should bring every tail to `goal`. Each gains at least `least` terms.
    pub(crate) fn refine(
        &self,
        mesh: &Mesh,
        goal: f64,
        least: usize,
    ) -> ([Vec<Element>; 2], Circle) {
        let line = |line: &Line, tails: &[Vec<Tail>]| {
            let each = |(&element, tails): (_, &Vec<Tail>)| refined(element, tails, goal, least);
            line.elements.iter().zip(tails).flat_map(each).collect()
        };
        let rise = |tail: Tail| {
            tail.shortfall(goal)
                .clamp(least, mesh.circle.order.max(MAX_RISE))
        };
        let circle = Circle {
            order: mesh.circle.order + self.angular.map_or(0, rise),
            ..mesh.circle
        };
        (
            [
                line(&mesh.radial, &self.radial),
                line(&mesh.polar, &self.polar),
            ],
            circle,
        )
    }
}

/// `element` with a higher degree, or in parts.
fn refined(element: Element, tails: &[Tail], goal: f64, least: usize) -> Vec<Element> {
    let rise = tails
        .iter()
        .map(|tail| tail.shortfall(goal))
        .fold(least, usize::max);
    let degree = element.degree + rise.min(MAX_RISE);
    if degree <= MAX_DEGREE {
        return vec![Element { degree, ..element }];
    }
    // Each half converges about twice as fast.
    let degree = (3 * degree / 4).min(MAX_DEGREE - 6);
    let [lower, upper] = Element { degree, ..element }.halves();
    // A singularity is at a puncture or at infinity, and the elements shrink towards it.
    let is_singular = tails
        .iter()
        .any(|tail| tail.size > goal && tail.rate < SINGULAR_RATE);
    if is_singular && element.from == 0.0 {
        [&lower.halves()[..], &[upper]].concat()
    } else if is_singular && (element.to == 0.0 || element.to.is_infinite()) {
        [&[lower], &upper.halves()[..]].concat()
    } else {
        vec![lower, upper]
    }
}

/// The last four Legendre coefficients of each row of `values`.
fn last_terms(element: &Element, values: MatRef<f64>) -> faer::Mat<f64> {
    product(
        values,
        element.rule().analysis.subcols(element.degree - 3, 4),
    )
}

fn value_tail<'a>(
    element: &Element,
    planes: impl Iterator<Item = MatRef<'a, f64>>,
    weights: MatRef<f64>,
) -> Tail {
    let weights: Vec<f64> = weights
        .row_iter()
        .map(|row| largest(row.iter().copied()))
        .collect();
    let mut sizes = [0.0_f64; 4];
    for plane in planes {
        let terms = last_terms(element, plane);
        for (k, size) in sizes.iter_mut().enumerate() {
            *size = size.max(weighted(terms.col_as_slice(k), &weights));
        }
    }
    Tail::new(sizes)
}

fn integral_tail(element: &Element, shares: MatRef<f64>) -> Tail {
    let density = |(column, weight): (faer::ColRef<f64>, &f64)| column.iter().sum::<f64>() / weight;
    let densities: Vec<f64> = shares
        .col_iter()
        .zip(&element.rule().weights)
        .map(density)
        .collect();
    let terms = last_terms(element, matrix(&densities, 1));
    Tail::new(std::array::from_fn(|k| terms[(0, k)].abs())).integrated(element.degree)
}

fn weighted(values: &[f64], weights: &[f64]) -> f64 {
    largest(
        values
            .iter()
            .zip(weights)
            .map(|(value, weight)| value * weight),
    )
}
