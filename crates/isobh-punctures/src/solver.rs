//! From holes to u: solve, estimate the error, refine, and again.

use crate::adapt::{Spectra, first_mesh, throat};
use crate::chart::Chart;
use crate::equation::Masses;
use crate::error::Error;
use crate::hole::{Body, Hole, Mass};
use crate::linear::largest;
use crate::mesh::Mesh;
use crate::newton::State;
use crate::poisson::Poisson;
use crate::puncture::Puncture;
use crate::vector::norm;

/// The share of the tolerance that the iteration on a mesh may leave.
const ITERATION_SHARE: f64 = 0.02;
/// The error to which the first mesh is solved, which is below that of the mesh itself.
const FIRST_GOAL: f64 = 1e-6;
/// The most steps on one mesh. Far from the solution, each raises ψ by a seventh.
const MAX_STEPS: usize = 80;
/// The most points of a mesh, and the most entries of its eigenvectors. Both keep memory below 2 GiB.
const MAX_SIZE: (usize, usize) = (5_000_000, 20_000_000);
/// The most work, in units of about a nanosecond. It is counted and not timed, so that every
/// machine gives the same answer.
const MAX_WORK: f64 = 2.5e10;
/// The most refinements in a row that may fail to halve the error.
const PATIENCE: usize = 4;

/// A solution on its last mesh.
pub(crate) struct Solved {
    pub state: State,
    pub masses: Masses,
    /// The relative error of ψ and of the masses.
    pub error: f64,
}

struct Solver<'a> {
    holes: &'a [Hole],
    /// The first guesses.
    first: Vec<Puncture>,
    tolerance: f64,
    work: f64,
    /// The least error of any mesh so far.
    best: f64,
}

/// Refines until two meshes in a row differ by less than `tolerance`. The second has more terms
/// in every element and direction, so the difference is about the error of the first.
pub(crate) fn solve(holes: &[Hole], first: Vec<Puncture>, tolerance: f64) -> Result<Solved, Error> {
    let mut solver = Solver {
        holes,
        first,
        tolerance,
        work: 0.0,
        best: f64::INFINITY,
    };
    let mut state = solver.start()?;
    let (mut last, mut goal, mut idle) = (None::<(Vec<f64>, Vec<f64>)>, tolerance, 0);
    loop {
        let equation = state.equation();
        let (psi, load) = (equation.psi(&state.u), equation.load(&state.u));
        let (masses, mut shares) = (equation.masses(&load), equation.shares(&load));
        for (shares, mass) in shares
            .iter_mut()
            .zip(masses.punctures.iter().chain([&masses.adm]))
        {
            shares.iter_mut().for_each(|share| *share /= mass);
        }
        let spectra = Spectra::new(&state.mesh, &state.u, &psi, &shares);
        let lengths = state
            .punctures
            .iter()
            .map(|puncture| puncture.isolated.r_plus);
        let mut figures: Vec<f64> = lengths.chain(masses.punctures.clone()).collect();
        figures.push(masses.adm);
        let change = last.take().map_or(f64::INFINITY, |(old_psi, old_figures)| {
            let pairs = old_psi
                .iter()
                .zip(&psi)
                .chain(old_figures.iter().zip(&figures));
            largest(pairs.map(|(old, new)| (old - new) / new))
        });
        let error = change.max(spectra.error());
        log::debug!(
            "{}: tails {:.1e}, change {change:.1e}",
            state.mesh,
            spectra.error()
        );
        if error <= tolerance {
            return Ok(Solved {
                state,
                masses,
                error,
            });
        }
        let error = if change.is_finite() {
            error
        } else {
            spectra.error().max(tolerance)
        };
        idle = if error < 0.5 * solver.best {
            0
        } else {
            idle + 1
        };
        solver.best = solver.best.min(error);

        let is_close = spectra.error() < CLOSE * tolerance;
        if is_close && change < CLOSE * tolerance {
            // The tails promised more than the meshes kept.
            goal = goal.min(0.1 * spectra.error());
        }
        let (elements, circle) =
            spectra.refine(&state.mesh, 0.3 * goal, if is_close { 2 } else { 0 });
        let [radial, polar] = elements
            .each_ref()
            .map(|line| line.iter().map(|e| e.degree + 1).sum::<usize>());
        let is_too_large =
            radial * polar * circle.len() > MAX_SIZE.0 || polar * polar * circle.order > MAX_SIZE.1;
        if is_too_large || idle > PATIENCE {
            return Err(solver.shortfall());
        }
        let mesh = Mesh::new(state.mesh.chart, elements, circle);
        state.u = state.mesh.interpolate(&state.u, &mesh);
        state.mesh = mesh;
        last = is_close.then(|| (state.equation().psi(&state.u), figures));
        solver.iterate(&mut state, ITERATION_SHARE * tolerance, |_| false)?;
    }
}

/// Tails within this factor of the tolerance make it worth while to compare two meshes.
const CLOSE: f64 = 3.0;

impl Solver<'_> {
    /// The solution on a coarse mesh, which follows the holes as their bare masses shrink.
    fn start(&mut self) -> Result<State, Error> {
        let chart = Chart::new(self.holes);
        let mesh = first_mesh(chart, &self.first, self.tolerance);
        let guess = |ring: &crate::chart::Ring| {
            (self.first.iter().zip(ring.distances))
                .map(|(p, rho)| p.guess(rho))
                .sum::<f64>()
        };
        let plane: Vec<f64> = mesh.rings.iter().map(guess).collect();
        let mut state = State {
            u: plane.repeat(mesh.circle.len()),
            punctures: self.first.clone(),
            mesh,
        };
        if let Some(hole) = state.punctures.iter().zip(0..).position(|(p, hole)| {
            (state.mesh.rings.iter())
                .any(|ring| !p.isolated.at(ring.distances[hole]).factor.is_finite())
        }) {
            let reason = "the metric cannot be evaluated at every radius from the horizon outwards";
            return Err(Error::new(self.first[hole].isolated.matter_key(), reason).of_hole(hole));
        }
        loop {
            let scales: Vec<f64> = state.punctures.iter().map(throat).collect();
            let has_shrunk = |punctures: &[Puncture]| {
                (punctures.iter().zip(&scales)).any(|(p, scale)| throat(p) < 0.5 * scale)
            };
            self.iterate(
                &mut state,
                FIRST_GOAL.min(self.tolerance.sqrt()),
                has_shrunk,
            )?;
            if !has_shrunk(&state.punctures) {
                return Ok(state);
            }
            let mesh = first_mesh(chart, &state.punctures, self.tolerance);
            state.u = state.mesh.interpolate(&state.u, &mesh);
            state.mesh = mesh;
        }
    }

    /// Takes Newton's steps until the error is `goal`, or the punctures `are_off` the mesh.
    fn iterate(
        &mut self,
        state: &mut State,
        goal: f64,
        are_off: impl Fn(&[Puncture]) -> bool,
    ) -> Result<(), Error> {
        let mesh = state.mesh.clone();
        let polar = mesh.polar.nodes.len() as f64;
        self.work += (mesh.circle.order + 1) as f64 * polar * polar * (100.0 + 0.5 * polar);
        let poisson = Poisson::new(&mesh).ok_or_else(|| self.shortfall())?;
        let mut last = f64::INFINITY;
        for _ in 0..MAX_STEPS {
            if self.work > MAX_WORK {
                return Err(self.shortfall());
            }
            let step = state
                .step(self.holes, &poisson, goal)
                .map_err(|error| error.blame().0.map_or(error, |hole| self.unreachable(hole)))?;
            log::trace!("{} solves leave the error {:.1e}", step.solves, step.error);
            self.work +=
                (step.solves * mesh.len()) as f64 * (30.0 + 0.15 * polar + step.solves as f64);
            let mut pairs = state.punctures.iter().zip(&self.first);
            if let Some(hole) = pairs.position(|(puncture, first)| puncture.is_lost(first)) {
                return Err(self.unreachable(hole));
            }
            // Where rounding stops the steps, the comparison of two meshes shows what it has left.
            let has_stalled = step.error < 1e-11 && step.error > 0.5 * last;
            if step.error <= goal || has_stalled || are_off(&state.punctures) {
                return Ok(());
            } else if step.error.is_nan() {
                break;
            }
            last = step.error;
        }
        Err(self.divergence())
    }

    fn unreachable(&self, index: usize) -> Error {
        let (hole, first) = (&self.holes[index], &self.first[index]);
        let limit =
            "a Bowen–York puncture holds a spin of at most 0.928 mass², and less with charge";
        let error = match hole.body {
            Body::Kiselev {
                mass: Mass::Puncture(mass),
                ..
            } if first.spin == [0.0; 3] => Error::new(
                "mass",
                format!(
                    "no bare mass with a horizon gives the puncture mass {mass:?}; raise it, give less charge or fluid, or move the holes apart"
                ),
            ),
            Body::Kiselev {
                mass: Mass::Puncture(mass),
                ..
            } => Error::new(
                hole.spin.key(),
                format!(
                    "no bare mass gives the puncture mass {mass:?} with a spin of {:.4} mass²: {limit}; lower the spin or raise the mass",
                    norm(first.spin) / mass / mass
                ),
            ),
            _ => Error::new(
                hole.spin.key(),
                format!(
                    "no spin is {:.4} times the square of the puncture mass: {limit}; lower it",
                    norm(hole.spin.given())
                ),
            ),
        };
        error.of_hole(index)
    }

    fn divergence(&self) -> Error {
        let reason = "the iteration for the Hamiltonian constraint does not converge; smaller momenta and spins, or less matter of negative energy, may have a solution";
        let violence = |p: &Puncture| {
            [norm(p.momentum), norm(p.spin).sqrt()].map(|size| size / p.isolated.r_plus)
        };
        let causes = self.first.iter().enumerate().flat_map(|(hole, p)| {
            let [momentum, spin] = violence(p);
            let matter = f64::from(u8::from(p.isolated.is_dressed()));
            [
                (momentum, "momentum"),
                (spin, self.holes[hole].spin.key()),
                (matter, p.isolated.matter_key()),
            ]
            .map(|(size, key)| (size, key, hole))
        });
        let (_, key, hole) = causes
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((0.0, "mass", 0));
        Error::new(key, reason).of_hole(hole)
    }

    fn shortfall(&self) -> Error {
        let advice = if self.best < 1e-3 {
            let enough = 10_f64.powf((2.0 * self.best).log10().ceil());
            format!(
                "the error came down to {:.1e}, so a tolerance of {enough:.0e} would work",
                self.best
            )
        } else {
            "raise the tolerance, or bring the holes' masses, momenta and distance closer in size"
                .into()
        };
        let reason = format!(
            "the solver cannot meet the tolerance within its limits of time, memory and rounding; {advice}"
        );
        Error::new("tolerance", reason)
    }
}
