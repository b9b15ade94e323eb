//! Newton's method for u and the unknown masses together, on one mesh.
//!
//! The equation is u = G S(u), with G the inverse of −∇². Its Jacobian is the identity plus a
//! compact operator, so GMRES needs a few steps however fine the mesh is.

use crate::equation::{Equation, Masses};
use crate::error::Error;
use crate::hole::Hole;
use crate::linear::{add_scaled, dot, gmres, largest};
use crate::mesh::Mesh;
use crate::poisson::Poisson;
use crate::puncture::Puncture;

/// The step in an unknown from which its derivatives are taken.
const NUDGE: f64 = 1e-7;
/// The most by which one step changes an unknown, or lowers ψ relative to itself.
const MAX_STEP: f64 = 0.5;
/// The masses wait while the residual of u is above this, since they would be led astray.
const SETTLED: f64 = 0.1;
/// The most vectors that GMRES keeps, and the most doubles in them.
const KRYLOV_LIMITS: (usize, usize) = (60, 100_000_000);
/// The most by which the largest error is taken to exceed the root mean square of the residual.
const PEAK: f64 = 10.0;

/// An iterate.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub mesh: Mesh,
    pub punctures: Vec<Puncture>,
    pub u: Vec<f64>,
}

/// The outcome of one step.
pub(crate) struct Step {
    /// An estimate of the relative error that is left. It is NaN if the step failed.
    pub error: f64,
    /// How often the Laplacian was inverted.
    pub solves: usize,
}

/// How the load and the misses of the targets change with one unknown.
struct Sensitivity {
    load: Vec<f64>,
    misses: Vec<f64>,
}

impl State {
    pub(crate) fn equation(&self) -> Equation<'_> {
        Equation::new(&self.mesh, &self.punctures)
    }

    /// Takes one step towards the relative error `goal`. Fails if a hole loses its horizon.
    pub(crate) fn step(
        &mut self,
        holes: &[Hole],
        poisson: &Poisson,
        goal: f64,
    ) -> Result<Step, Error> {
        let (equation, points) = (self.equation(), self.u.len());
        let (psi, load) = (equation.psi(&self.u), equation.load(&self.u));
        // The variables are δu/ψ and the unknowns, which count as much as all of u.
        let weight = (points as f64).sqrt();
        let mut residual = load.clone();
        poisson.solve(&mut residual);
        for ((residual, u), psi) in residual.iter_mut().zip(&self.u).zip(&psi) {
            *residual = (*residual - u) / psi;
        }
        let is_settled = largest(residual.iter().copied()) < SETTLED;
        let has_target = |&hole: &usize| self.punctures[hole].target.is_some();
        let unknowns: Vec<usize> = (0..holes.len())
            .filter(|hole| is_settled && has_target(hole))
            .collect();
        let targets = |punctures: &[Puncture], masses: Masses| -> Vec<f64> {
            let ratio =
                |&hole: &usize| masses.punctures[hole] / punctures[hole].target.unwrap_or(1.0);
            unknowns.iter().map(ratio).collect()
        };
        let ratios = targets(&self.punctures, equation.masses(&load));
        residual.extend(ratios.iter().map(|ratio| weight * (1.0 - ratio)));

        let mut sensitivities = Vec::new();
        for &hole in &unknowns {
            let mut punctures = self.punctures.clone();
            punctures[hole] = punctures[hole]
                .moved(&holes[hole], NUDGE)
                .map_err(|e| e.of_hole(hole))?;
            let nudged = Equation::new(&self.mesh, &punctures);
            let slope = |mut new: Vec<f64>, old: &[f64]| {
                (new.iter_mut().zip(old)).for_each(|(new, old)| *new = (*new - old) / NUDGE);
                new
            };
            sensitivities.push(Sensitivity {
                load: slope(nudged.load(&self.u), &load),
                misses: slope(targets(&punctures, nudged.masses(&load)), &ratios),
            });
        }
        drop(load);

        let (response, mut solves) = (equation.response(&self.u), 1);
        let jacobian = |change: &[f64]| {
            let (relative, steps) = change.split_at(points);
            let mut image = Vec::with_capacity(change.len());
            image.extend(relative.iter().zip(&response).map(|(a, b)| a * b));
            let mut misses = vec![0.0; steps.len()];
            for (sensitivity, step) in sensitivities.iter().zip(steps) {
                add_scaled(&mut image, step / weight, &sensitivity.load);
                add_scaled(&mut misses, *step, &sensitivity.misses);
            }
            if !steps.is_empty() {
                add_scaled(
                    &mut misses,
                    weight,
                    &targets(&self.punctures, equation.gains(&image)),
                );
            }
            poisson.solve(&mut image);
            solves += 1;
            for ((image, relative), psi) in image.iter_mut().zip(relative).zip(&psi) {
                *image = relative - *image / psi;
            }
            image.extend(misses);
            image
        };
        // There is no use in solving the linear problem beyond its own error.
        let size = dot(&residual, &residual).sqrt() / weight;
        let enough = (size * size.min(0.01)).max((goal / PEAK).min(0.1 * size));
        let limit = KRYLOV_LIMITS.0.min(KRYLOV_LIMITS.1 / points);
        let (change, left) = gmres(jacobian, residual, weight * enough, limit);

        let (relative, steps) = change.split_at(points);
        let leap = largest(steps.iter().map(|step| step / weight));
        let fall = relative.iter().fold(leap, |fall, change| fall.max(-change));
        let fraction = (MAX_STEP / fall).min(1.0);
        let length = largest(relative.iter().copied().chain([leap]));
        if !length.is_finite() || !size.is_finite() {
            return Ok(Step {
                error: f64::NAN,
                solves,
            });
        }
        for ((u, relative), psi) in self.u.iter_mut().zip(relative).zip(&psi) {
            *u += fraction * relative * psi;
        }
        for (&hole, step) in unknowns.iter().zip(steps) {
            let moved = self.punctures[hole].moved(&holes[hole], fraction * step / weight);
            self.punctures[hole] = moved.map_err(|error| error.of_hole(hole))?;
        }
        // Near the largest spin, a small residual stands for a large change of the bare mass.
        let gain = PEAK.max(length / size);
        let error = gain * left / weight + PEAK * length * (length + NUDGE);
        let error = if is_settled {
            error
        } else {
            error.max(SETTLED)
        };
        Ok(Step { error, solves })
    }
}
