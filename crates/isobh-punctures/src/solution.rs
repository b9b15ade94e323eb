//! The solved data.

mod batch;
mod columns;
mod source;
mod view;

use crate::conformal::{ConformalData, Local};
use crate::correction::Correction;
use crate::error::{Error, require};
use crate::hole::{Hole, SolvedHole};
use crate::horizon::{self, HorizonError, Horizons};
use crate::options::Options;
use crate::puncture::{PAIRS, Puncture, bowen_york};
use crate::solver::{self, Solved};
use crate::vector::{cross, difference, dot, norm, scaled, sum};

/// The share of the tolerance that the fit for sampling may use. Its cells meet with jumps of at
/// most twice that, which finite differences magnify.
const FIT_SHARE: f64 = 0.02;
/// The relative error of ψ when u is zero.
const ROUNDING: f64 = 4e-15;
/// The range of the separation over the holes' sizes. Beyond it, a double cannot tell the scales apart.
const SEPARATIONS: std::ops::RangeInclusive<f64> = 1e-6..=1e12;

/// Initial data for one or two holes, which can be sampled anywhere.
pub struct Solution {
    punctures: Vec<Puncture>,
    holes: Vec<SolvedHole>,
    correction: Correction,
    options: Options,
    floor: f64,
    adm_mass: f64,
    error: f64,
}

/// Solves the Hamiltonian constraint for one or two `holes`, on the calling thread.
///
/// Fails on a hole that is not asymptotically flat, on a mass that cannot be reached, and if the
/// tolerance cannot be met within a minute and 2 GiB.
pub fn solve(holes: &[Hole], options: &Options) -> Result<Solution, Error> {
    options.validate()?;
    if !(1..=2).contains(&holes.len()) {
        let reason = format!(
            "there are {} holes, and the solver takes one or two",
            holes.len()
        );
        return Err(Error::new("hole", reason));
    }
    let guess = |(index, hole)| Puncture::new(hole).map_err(|error| error.of_hole(index));
    let guesses: Vec<_> = holes
        .iter()
        .enumerate()
        .map(guess)
        .collect::<Result<_, _>>()?;
    if let [first, second] = &guesses[..] {
        require_apart([first, second], options)?;
    }
    choose_floor(&guesses, options)?;

    let Solved {
        state,
        masses,
        error,
    } = solver::solve(holes, &guesses, (1.0 - 2.0 * FIT_SHARE) * options.tolerance)?;
    let is_exact = state.u.iter().all(|u| u.abs() < ROUNDING);
    let allowed = if is_exact {
        ROUNDING
    } else {
        FIT_SHARE * options.tolerance
    };
    let describe = |(puncture, mass): (&Puncture, f64)| SolvedHole {
        bare_mass: puncture.isolated.mass,
        puncture_mass: mass,
        center: puncture.center,
        momentum: puncture.momentum,
        spin: puncture.spin,
        charge: puncture.isolated.charge,
        rho_plus: puncture.isolated.rho_plus,
    };
    Ok(Solution {
        holes: state
            .equation
            .punctures
            .iter()
            .zip(masses.punctures)
            .map(describe)
            .collect(),
        correction: Correction::new(&state.equation.mesh, &state.u, allowed),
        options: *options,
        floor: choose_floor(&state.equation.punctures, options)?,
        adm_mass: masses.adm,
        error: error + 2.0 * allowed,
        punctures: state.equation.punctures,
    })
}

fn require_apart([first, second]: [&Puncture; 2], options: &Options) -> Result<(), Error> {
    let separation = norm(difference(first.center, second.center));
    let radii = [first, second].map(|puncture| puncture.isolated.r_plus);
    let least = SEPARATIONS.start() * radii[0].max(radii[1]);
    let most = SEPARATIONS.end() * radii[0].min(radii[1]);
    if !(least..=most).contains(&separation) {
        let reason = format!(
            "this hole is {separation:?} away from the other, but holes of these sizes must be \
             between {least:.1e} and {most:.1e} apart"
        );
        return Err(Error::new("center", reason).of_hole(1));
    }
    let radius = options.smoothing.extend_radius;
    let expected = format_args!("at most half the separation, {:?}", 0.5 * separation);
    require(
        radius <= 0.5 * separation,
        "extend_radius",
        radius,
        expected,
    )
}

/// The puncture floor: the one asked for, if it is in range, or the default.
fn choose_floor(punctures: &[Puncture], options: &Options) -> Result<f64, Error> {
    let least = |size: fn(&Puncture) -> f64| {
        punctures
            .iter()
            .map(size)
            .filter(|&size| size > 0.0)
            .fold(f64::MAX, f64::min)
    };
    let r_plus = least(|puncture| puncture.isolated.r_plus);
    let horizon = least(|puncture| puncture.isolated.rho_plus).min(r_plus);
    // Below this, Aᵢⱼ and Ẽ² could leave the range of a double.
    let lowest = 1e-20 * horizon;
    let Some(floor) = options.puncture_floor else {
        // The floor must neither swallow a horizon nor override the smoothing.
        let usual = if 1e-6 * r_plus < horizon {
            1e-6 * r_plus
        } else {
            1e-6 * horizon
        };
        let smoothed = options.smoothing.epsilon.max(options.smoothing.tiny);
        return Ok(if smoothed > 0.0 {
            smoothed.clamp(lowest, usual)
        } else {
            usual
        });
    };
    let expected = format_args!(
        "between {lowest:.0e} and {horizon:?}, so that it changes no data outside a horizon"
    );
    require(
        (lowest..horizon).contains(&floor),
        "puncture_floor",
        floor,
        expected,
    )?;
    Ok(floor)
}

impl Solution {
    /// The total energy.
    pub fn adm_mass(&self) -> f64 {
        self.adm_mass
    }

    /// The sum of the holes' momenta.
    pub fn adm_momentum(&self) -> [f64; 3] {
        sum(self.holes.iter().map(|hole| hole.momentum))
    }

    /// The angular momentum about the origin, of the orbit and the spins.
    pub fn adm_angular_momentum(&self) -> [f64; 3] {
        sum((self.holes.iter()).flat_map(|hole| [cross(hole.center, hole.momentum), hole.spin]))
    }

    /// An estimate of the largest relative error in ψ and in the masses. It is at most the tolerance.
    pub fn error_estimate(&self) -> f64 {
        self.error
    }

    /// The length to which a smaller distance from a puncture is raised.
    pub fn puncture_floor(&self) -> f64 {
        self.floor
    }

    /// The holes, in the order in which they were given.
    pub fn holes(&self) -> &[SolvedHole] {
        &self.holes
    }

    /// Searches for the apparent horizon of each hole, and for one around both.
    ///
    /// Fails if a search can neither find a horizon nor show that there is none.
    pub fn horizons(&self) -> Result<Horizons, HorizonError> {
        horizon::find(self, &self.holes)
    }

    /// Whether there is any matter but the electric field.
    pub fn has_other_matter(&self) -> bool {
        (self.punctures.iter()).any(|puncture| puncture.isolated.is_dressed())
    }
}

/// The solution itself, without the floor and the smoothing.
impl ConformalData for Solution {
    fn local(&self, point: [f64; 3]) -> Local {
        let chart = &self.correction.chart;
        let offsets = (chart.foci).map(|focus| {
            difference(point, focus).map(|x| x.clamp(-view::FARTHEST, view::FARTHEST))
        });
        let distances = offsets.map(|offset| dot(offset, offset).sqrt());
        let (u, gradient) = self.correction.jet(chart.place(offsets, distances));
        let mut local = Local {
            psi: 1.0 + u,
            gradient,
            ..Local::default()
        };
        for (puncture, (offset, rho)) in self
            .punctures
            .iter()
            .zip(offsets.into_iter().zip(distances))
        {
            let (isolated, n) = (&puncture.isolated, scaled(offset, rho.recip()));
            local.psi += isolated.at(rho).factor - 1.0 + puncture.kinks.value(rho);
            let slope = isolated.slope(rho) + puncture.kinks.slope(rho);
            local.gradient = sum([local.gradient, scaled(n, slope)]);
            local.electric = sum([local.electric, scaled(n, isolated.charge / rho / rho)]);
            let curvature = bowen_york(puncture.momentum, puncture.spin, n, rho.recip());
            for ((i, j), value) in PAIRS.into_iter().zip(curvature) {
                local.curvature[i][j] += value;
                local.curvature[j][i] = local.curvature[i][j];
            }
        }
        local
    }
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (out.debug_struct("Solution").field("holes", &self.holes))
            .field("adm_mass", &self.adm_mass)
            .field("error_estimate", &self.error)
            .finish_non_exhaustive()
    }
}
