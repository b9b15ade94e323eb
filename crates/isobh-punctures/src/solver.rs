//! From holes to u: solve, estimate the error, refine, and again.

mod failure;

use crate::adapt::{Spectra, first_mesh, throat};
use crate::chart::{Chart, Ring};
use crate::equation::{Equation, Masses};
use crate::error::Error;
use crate::hole::Hole;
use crate::linear::largest;
use crate::mesh::{Circle, Element, Mesh};
use crate::newton::State;
use crate::poisson::Poisson;
use crate::puncture::Puncture;

/// The share of the tolerance that the iteration on a mesh may leave.
const ITERATION_SHARE: f64 = 0.02;
/// The error to which the first mesh is solved, which is below that of the mesh itself.
const FIRST_GOAL: f64 = 1e-6;
/// Steps that stop shrinking below this have met rounding. Comparing two meshes shows how much.
const ROUNDING: f64 = 1e-11;
/// The rounding of ψ and of the masses. A weak grip magnifies it in a bare mass.
const MASS_ROUNDING: f64 = 1e-14;
/// The share of the tolerance at which a refinement aims each tail, since there are three.
const TAIL_SHARE: f64 = 0.3;
/// Tails within this factor of the tolerance make it worth while to compare two meshes.
const CLOSE: f64 = 3.0;
/// The terms that every series gains for a comparison. One could be lost to parity.
const EXTRA_TERMS: usize = 2;
/// The most steps on one mesh. Far from the solution, each raises ψ by a seventh.
const MAX_STEPS: usize = 50;
/// The most doubles that a mesh may need besides those of GMRES, which keeps both below 2 GiB.
const MAX_DOUBLES: usize = 100_000_000;
/// The most work, in units of about a nanosecond. It is counted and not timed, so that every
/// machine gives the same answer.
const MAX_WORK: f64 = 2e10;
/// The work of making the profile of a hole, for each of its fluids.
const PROFILE_WORK: f64 = 3e7;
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
    guesses: &'a [Puncture],
    tolerance: f64,
    work: f64,
    /// The least error of any mesh so far.
    best: f64,
}

/// Refines until two meshes in a row differ by less than `tolerance`. The second has more terms
/// in every element and direction, so the difference is about the error of the first.
pub(crate) fn solve(holes: &[Hole], guesses: &[Puncture], tolerance: f64) -> Result<Solved, Error> {
    let mut solver = Solver {
        holes,
        guesses,
        tolerance,
        work: 0.0,
        best: f64::INFINITY,
    };
    let mut state = solver.start()?;
    // The results of the last mesh, on this one, if the two are to be compared.
    let mut last: Option<Vec<f64>> = None;
    // The tails that should meet the tolerance, those of the last mesh, and the idle refinements.
    let (mut enough, mut last_tails, mut idle) = (tolerance, 0.0, 0);
    loop {
        let (masses, spectra) = examine(&state);
        let change = last.take().map(|last| {
            let pairs = last.into_iter().zip(results(&state, &masses));
            largest(pairs.map(|(old, new)| (old - new) / new))
        });
        let (mesh, tails) = (&state.equation.mesh, spectra.error());
        log::debug!(
            "{mesh}: the tails are {tails:.1e}, and the change is {:.1e}",
            change.unwrap_or(f64::NAN)
        );
        let rounding = MASS_ROUNDING / state.grip();
        if rounding > tolerance {
            return Err(failure::shortfall(rounding));
        }
        let error = largest([tails, rounding, change.unwrap_or(2.0 * tolerance)]);
        if error <= tolerance {
            return Ok(Solved {
                state,
                masses,
                error,
            });
        }
        let has_gained = error < 0.5 * solver.best || tails < 0.5 * last_tails;
        idle = if has_gained { 0 } else { idle + 1 };
        solver.best = solver.best.min(error);
        if let Some(change) = change.filter(|&change| change > tolerance) {
            // The tails promised more than the last mesh kept.
            enough = enough.min(last_tails * tolerance / change / CLOSE);
        }
        last_tails = tails;

        let (goal, is_close) = (TAIL_SHARE * enough, tails < CLOSE * enough);
        let (elements, circle) = spectra.refine(mesh, goal, if is_close { EXTRA_TERMS } else { 0 });
        if idle > PATIENCE || !fits(elements.each_ref().map(Vec::as_slice), circle) {
            return Err(failure::shortfall(solver.best));
        }
        state.remesh(Mesh::new(mesh.chart, elements, circle));
        last = is_close.then(|| results(&state, &masses));
        solver.iterate(&mut state, ITERATION_SHARE * tolerance, |_| false)?;
    }
}

/// Whether such a mesh fits the memory, with a dozen fields, its equations and its eigenvectors.
fn fits(lines: [&[Element]; 2], circle: Circle) -> bool {
    let [radial, polar] =
        lines.map(|line| line.iter().map(|element| element.degree + 1).sum::<usize>());
    radial * polar * (12 * circle.len() + 50) + polar * polar * (circle.order + 8) + radial * radial
        <= MAX_DOUBLES
}

fn examine(State { equation, u, .. }: &State) -> (Masses, Spectra) {
    let load = equation.load(u);
    let masses = equation.masses(&load);
    let spectra = Spectra::new(equation, u, &load, &masses);
    (masses, spectra)
}

/// All that the tolerance bounds: ψ at each point, the masses, and the sizes of the isolated holes.
fn results(State { equation, u, .. }: &State, masses: &Masses) -> Vec<f64> {
    let mut results = equation.psi(u);
    results.extend(masses.all().map(|mass| equation.gauge(mass)));
    results.extend(
        equation
            .punctures
            .iter()
            .map(|puncture| puncture.isolated.r_plus),
    );
    results
}

impl Solver<'_> {
    /// The solution on a coarse mesh, which follows the holes as their bare masses shrink.
    fn start(&mut self) -> Result<State, Error> {
        let chart = Chart::new(self.holes);
        let mesh = first_mesh(chart, self.guesses, self.tolerance);
        let mut u = vec![0.0; mesh.plane()];
        for (hole, puncture) in self.guesses.iter().enumerate() {
            let guess = |ring: &Ring| puncture.guess(ring.distances[hole]);
            (u.iter_mut().zip(&mesh.rings)).for_each(|(u, ring)| *u += guess(ring));
            if !u.iter().all(|u| u.is_finite()) {
                let reason =
                    "the metric cannot be evaluated at every radius from the horizon outwards";
                return Err(Error::new(puncture.isolated.matter_key, reason).of_hole(hole));
            }
        }
        if !fits([&mesh.radial.elements, &mesh.polar.elements], mesh.circle) {
            return Err(failure::shortfall(self.best));
        }
        let u = u.repeat(mesh.circle.len());
        let mut state = State::new(Equation::new(mesh, self.guesses.to_vec()), u);
        loop {
            let size = |puncture: &Puncture| throat(puncture) / puncture.target.unwrap_or(1.0);
            let sizes: Vec<f64> = state.equation.punctures.iter().map(size).collect();
            let have_shrunk = |punctures: &[Puncture]| {
                (punctures.iter().zip(&sizes)).any(|(puncture, was)| size(puncture) < 0.5 * was)
            };
            self.iterate(&mut state, FIRST_GOAL, have_shrunk)?;
            if !have_shrunk(&state.equation.punctures) {
                break;
            }
            state.remesh(first_mesh(chart, &state.equation.punctures, self.tolerance));
        }
        let kinked = state.equation.kinked(&state.u);
        if kinked
            .iter()
            .any(|puncture| !puncture.kinks.terms.is_empty())
        {
            state = State::new(
                Equation::new(Mesh::clone(&state.equation.mesh), kinked),
                state.u,
            );
            self.iterate(&mut state, FIRST_GOAL, |_| false)?;
        }
        Ok(state)
    }

    /// Takes Newton's steps until the error is `goal`, or the punctures `are_off` the mesh.
    fn iterate(
        &mut self,
        state: &mut State,
        goal: f64,
        are_off: impl Fn(&[Puncture]) -> bool,
    ) -> Result<(), Error> {
        let mesh = state.equation.mesh.clone();
        let polar = mesh.polar.nodes.len() as f64;
        self.spend((mesh.circle.order + 1) as f64 * polar * polar * (100.0 + 0.5 * polar))?;
        let poisson = Poisson::new(&mesh).ok_or_else(|| failure::shortfall(self.best))?;
        let (holes, guesses) = (self.holes, self.guesses);
        let unreachable =
            |hole: usize| failure::unreachable(&holes[hole], &guesses[hole]).of_hole(hole);
        let fluids: usize = holes
            .iter()
            .filter_map(|hole| Some(hole.body.sought()?.2.len()))
            .sum();
        let (mut last, mut furthest) = (f64::INFINITY, None);
        for _ in 0..MAX_STEPS {
            let step = state.step(holes, &poisson, goal).map_err(unreachable)?;
            log::trace!("{} solves leave the error {:.1e}", step.solves, step.error);
            let punctures = &state.equation.punctures;
            if let Some(hole) = punctures.iter().position(Puncture::is_lost) {
                return Err(unreachable(hole));
            }
            let has_stalled = step.error < ROUNDING && step.error > 0.5 * last;
            let is_done = step.error <= goal || has_stalled || are_off(punctures);
            self.work +=
                (step.solves * mesh.len()) as f64 * (30.0 + 0.15 * polar + step.solves as f64);
            if is_done {
                return Ok(());
            } else if step.error.is_nan() {
                break;
            }
            self.spend(PROFILE_WORK * fluids as f64)?;
            (last, furthest) = (step.error, step.furthest.or(furthest));
        }
        // If u has settled at some time, then it is a mass that has not.
        Err(furthest.map_or_else(|| failure::divergence(holes, guesses), unreachable))
    }

    fn spend(&mut self, work: f64) -> Result<(), Error> {
        self.work += work;
        (self.work <= MAX_WORK)
            .then_some(())
            .ok_or_else(|| failure::shortfall(self.best))
    }
}
