//! Newton's method for u and the unknown masses together, on one mesh.
//!
//! The equation is u = G S(u), with G the inverse of −∇². Its Jacobian is the identity plus a
//! compact operator, so GMRES needs a few steps however fine the mesh is.

use std::ops::RangeInclusive;

use crate::equation::{Equation, Masses};
use crate::hole::Hole;
use crate::linear::{add_scaled, dot, gmres, largest};
use crate::mesh::Mesh;
use crate::poisson::Poisson;
use crate::puncture::Puncture;

/// The differences in an unknown from which its derivatives are good enough, and the best of them.
const GAPS: RangeInclusive<f64> = 1e-9..=1e-3;
const NUDGE: f64 = 1e-7;
/// The most by which one step changes an unknown, or lowers ψ relative to itself.
const MAX_STEP: f64 = 0.5;
/// The masses wait until the residual of u is this fraction of their grip, or they would be led astray.
const SETTLED: f64 = 0.03;
/// The least by which GMRES lowers the residual.
const LEAST_GAIN: f64 = 0.01;
/// The most vectors that GMRES keeps, and the most doubles in them.
const KRYLOV_LIMITS: (usize, usize) = (60, 100_000_000);
/// The most by which the largest error is taken to exceed the root mean square of the residual.
const PEAK: f64 = 10.0;

/// An iterate.
pub(crate) struct State {
    pub equation: Equation,
    pub u: Vec<f64>,
    /// Each hole at a nearby value of its unknown. A profile with fluids takes long to make, so
    /// earlier iterates serve for the derivatives.
    neighbours: Vec<Puncture>,
}

/// The outcome of one step.
pub(crate) struct Step {
    /// An estimate of the relative error that is left. It is NaN if the step failed.
    pub error: f64,
    /// How often the Laplacian was inverted.
    pub solves: usize,
    /// The hole that was furthest from its target, if the step moved any.
    pub furthest: Option<usize>,
}

/// The derivatives by one unknown, from a difference over `gap`.
struct Sensitivity {
    gap: f64,
    load: Vec<f64>,
    ratios: Vec<f64>,
}

impl State {
    pub(crate) fn new(equation: Equation, u: Vec<f64>) -> Self {
        let neighbours = equation.punctures.clone();
        Self {
            equation,
            u,
            neighbours,
        }
    }

    pub(crate) fn remesh(&mut self, mesh: Mesh) {
        self.u = self.equation.mesh.interpolate(&self.u, &mesh);
        self.equation = Equation::new(mesh, self.equation.punctures.clone());
    }

    /// The weakest grip of any hole.
    pub(crate) fn grip(&self) -> f64 {
        (self.equation.punctures.iter().map(Puncture::grip)).fold(1.0, f64::min)
    }

    /// Takes one step towards the relative error `goal`. Fails with the index of a hole that
    /// loses its horizon.
    pub(crate) fn step(
        &mut self,
        holes: &[Hole],
        poisson: &Poisson,
        goal: f64,
    ) -> Result<Step, usize> {
        let (psi, load) = (self.equation.psi(&self.u), self.equation.load(&self.u));
        // The variables are δu/ψ and the unknowns, each of which counts as much as all of u.
        let (points, weight) = (psi.len(), (psi.len() as f64).sqrt());
        let mut residual = load.clone();
        let is_polished = poisson.rounding() > goal * self.grip();
        poisson.solve(&mut residual, is_polished);
        for ((residual, u), psi) in residual.iter_mut().zip(&self.u).zip(&psi) {
            *residual = (*residual - u) / psi;
        }
        let is_settled = largest(residual.iter().copied()) < SETTLED * self.grip();
        let is_unknown =
            |&hole: &usize| is_settled && self.equation.punctures[hole].target.is_some();
        let unknowns: Vec<usize> = (0..holes.len()).filter(is_unknown).collect();
        let misses = ratios(&self.equation, &unknowns, self.equation.masses(&load));
        residual.extend(misses.iter().map(|ratio| weight * (1.0 - ratio)));
        let sensitivity = |&hole: &usize| self.sensitivity(holes, hole, &unknowns, &load, &misses);
        let sensitivities: Vec<_> = unknowns.iter().map(sensitivity).collect::<Result<_, _>>()?;
        drop(load);

        let (equation, mut solves) = (&self.equation, 1 + usize::from(is_polished));
        let response = equation.response(&self.u);
        let jacobian = |change: &[f64]| {
            let (relative, steps) = change.split_at(points);
            let (mut image, mut misses) =
                (Vec::with_capacity(change.len()), vec![0.0; steps.len()]);
            image.extend(relative.iter().zip(&response).map(|(a, b)| a * b));
            for (sensitivity, step) in sensitivities.iter().zip(steps) {
                add_scaled(&mut image, step / weight, &sensitivity.load);
                add_scaled(&mut misses, *step, &sensitivity.ratios);
            }
            if !steps.is_empty() {
                add_scaled(
                    &mut misses,
                    weight,
                    &ratios(equation, &unknowns, equation.gains(&image)),
                );
            }
            poisson.solve(&mut image, false);
            solves += 1;
            for ((image, relative), psi) in image.iter_mut().zip(relative).zip(&psi) {
                *image = relative - *image / psi;
            }
            image.extend(misses);
            image
        };
        // There is no use in solving the linear problem beyond its own error.
        let size = dot(&residual, &residual).sqrt() / weight;
        let enough = (size * size.min(LEAST_GAIN)).max((0.5 * goal).min(size) / PEAK);
        let limit = KRYLOV_LIMITS.0.min(KRYLOV_LIMITS.1 / points);
        let (change, left) = gmres(jacobian, residual, weight * enough, limit);

        let (relative, steps) = change.split_at(points);
        let leap = largest(steps.iter().map(|step| step / weight));
        let length = largest(relative.iter().copied().chain([leap]));
        if !(length + size).is_finite() {
            return Ok(Step {
                error: f64::NAN,
                furthest: None,
                solves,
            });
        }
        let fall = relative.iter().fold(leap, |fall, change| fall.max(-change));
        let fraction = (MAX_STEP / fall).min(1.0);
        for ((u, relative), psi) in self.u.iter_mut().zip(relative).zip(&psi) {
            *u += fraction * relative * psi;
        }
        for (&hole, step) in unknowns.iter().zip(steps) {
            self.advance(holes, hole, fraction * step / weight)?;
        }
        // Near the largest spin, a small residual stands for a large change of the bare mass.
        let linear = PEAK.max(length / size) * left / weight;
        let gap = largest(sensitivities.iter().map(|sensitivity| sensitivity.gap));
        let error =
            linear + PEAK * (length * length + leap * gap) + if is_settled { 0.0 } else { SETTLED };
        let furthest = (unknowns.into_iter().zip(misses))
            .max_by_key(|(_, ratio)| (ratio - 1.0).abs().to_bits());
        Ok(Step {
            error,
            solves,
            furthest: furthest.map(|(hole, _)| hole),
        })
    }

    fn sensitivity(
        &mut self,
        holes: &[Hole],
        hole: usize,
        unknowns: &[usize],
        load: &[f64],
        misses: &[f64],
    ) -> Result<Sensitivity, usize> {
        let (own, neighbour) = (&self.equation.punctures[hole], &mut self.neighbours[hole]);
        if !GAPS.contains(&(neighbour.unknown - own.unknown).abs()) {
            *neighbour = own.moved(&holes[hole], NUDGE).map_err(|_| hole)?;
        }
        let (gap, other) = (
            neighbour.unknown - own.unknown,
            self.equation.with(hole, neighbour.clone()),
        );
        let slope = |mut new: Vec<f64>, old: &[f64]| {
            (new.iter_mut().zip(old)).for_each(|(new, old)| *new = (*new - old) * gap.recip());
            new
        };
        Ok(Sensitivity {
            gap,
            load: slope(other.load(&self.u), load),
            ratios: slope(ratios(&other, unknowns, other.masses(load)), misses),
        })
    }

    /// Moves the unknown of `hole` by `step`, or by less where that would lose the horizon.
    fn advance(&mut self, holes: &[Hole], hole: usize, step: f64) -> Result<(), usize> {
        let own = &self.equation.punctures[hole];
        let attempt = |fraction: f64| own.moved(&holes[hole], fraction * step).ok();
        let moved = [1.0, 0.5, 0.1].into_iter().find_map(attempt).ok_or(hole)?;
        if GAPS.contains(&step.abs()) {
            self.neighbours[hole] = own.clone();
        }
        self.equation = self.equation.with(hole, moved);
        Ok(())
    }
}

/// The puncture masses of the holes with `unknowns`, over their targets.
fn ratios(equation: &Equation, unknowns: &[usize], masses: Masses) -> Vec<f64> {
    let ratio = |&hole: &usize| Some(masses.punctures[hole] / equation.punctures[hole].target?);
    unknowns.iter().filter_map(ratio).collect()
}
