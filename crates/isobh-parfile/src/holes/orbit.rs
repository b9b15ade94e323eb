//! From `[orbit]` to the places and momenta of two holes.

use isobh_punctures::orbit::{self, OrbitError};
use isobh_punctures::{Body, Hole, Mass, Options, SolvedHole, Spin};

use super::{OWN_REACH, locate};
use crate::error::Error;
use crate::settings::Settings;

const SEPARATION: &str = "orbit.separation";
/// The series needs each hole's mass in the binary. Where that is not given it takes a solve, which
/// needs the orbit. Each round gains about two digits, and the series is good to four.
const ROUNDS: usize = 3;
/// The tolerance of those solves.
const ROUGH: f64 = 1e-6;
/// With matter the solves are slow and the orbit is approximate, so they end with a round that
/// changes the momentum by less than this fraction.
const SETTLED: f64 = 1e-2;

/// Puts `holes` on the orbit of `settings`, if there is one, and returns its warnings.
pub(super) fn place(settings: &Settings, holes: &mut [Hole]) -> Result<Vec<String>, Error> {
    let (Some(separation), [_, _]) = (settings.number(SEPARATION), &*holes) else {
        return Ok(Vec::new());
    };
    if separation <= 0.0 {
        return Err(settings.blame(SEPARATION, "this must be positive"));
    }
    let [first, second] = [0, 1].map(|index| {
        alone(&holes[index], separation).map_err(|error| locate(settings, Some(index), error))
    });
    let bodies = [first?, second?];
    let start = |bodies, holes: &mut [Hole]| {
        let orbit =
            orbit::quasi_circular(bodies, separation).map_err(|error| blame(settings, error))?;
        for (index, hole) in holes.iter_mut().enumerate() {
            (hole.center, hole.momentum) = (orbit.centers[index], orbit.momenta[index]);
        }
        Ok::<_, Error>(orbit.warnings)
    };
    let mut warnings = start(bodies, holes)?;
    if holes.iter().all(is_mass_given) {
        return Ok(warnings);
    }
    let mut rough = Options::default();
    rough.tolerance = ROUGH;
    for _ in 0..ROUNDS {
        let solution =
            isobh_punctures::solve(holes, &rough).map_err(|error| locate(settings, None, error))?;
        let solved = solution.holes();
        let bodies = [0, 1].map(|index| in_binary(bodies[index], &holes[index], &solved[index]));
        warnings = start(bodies, holes)?;
        let change = holes[0].momentum[1] / solved[0].momentum[1] - 1.0;
        if solution.has_other_matter() && change.abs() < SETTLED {
            break;
        }
    }
    Ok(warnings)
}

fn is_mass_given(hole: &Hole) -> bool {
    matches!(
        hole.body,
        Body::Kiselev {
            mass: Mass::Puncture(_),
            ..
        }
    )
}

/// `hole` as the series sees it before any solve.
fn alone(hole: &Hole, separation: f64) -> Result<orbit::Body, isobh_punctures::Error> {
    let enclosed = |distance: f64| hole.body.enclosed_mass(distance);
    let (mass, charge, matter) = match &hole.body {
        Body::Kiselev {
            mass,
            charge,
            fluids,
        } => {
            let (Mass::Bare(given) | Mass::Puncture(given)) = *mass;
            // The puncture mass counts all of the fluids, so what they change is the part that
            // lies beyond the other hole. Dust has none: it only adds K/2 to M.
            let dust = fluids.iter().filter(|fluid| fluid.w == 0.0);
            let matter = match dust.clone().count() == fluids.len() {
                true => 0.0,
                false => enclosed(separation)? - given - dust.map(|dust| 0.5 * dust.k).sum::<f64>(),
            };
            (given, *charge, matter)
        }
        Body::Fixed(spacetime) => {
            let own = enclosed(separation.min(OWN_REACH * spacetime.r_plus().0))?;
            (own, spacetime.charge(), enclosed(separation)? - own)
        }
    };
    let chi = match hole.spin {
        // A fast spin is many times the square of the bare mass, so it waits for the first solve.
        _ if !is_mass_given(hole) => [0.0; 3],
        Spin::Chi(chi) => chi,
        Spin::Absolute(spin) => spin.map(|component| component / mass / mass),
    };
    Ok(orbit::Body {
        mass,
        chi,
        charge,
        enclosed_mass: mass + matter,
    })
}

/// The body of `hole` `alone`, with the mass and the spin that it has once `solved`.
fn in_binary(alone: orbit::Body, hole: &Hole, solved: &SolvedHole) -> orbit::Body {
    let mass = match hole.body {
        _ if is_mass_given(hole) => return alone,
        Body::Kiselev { .. } => solved.puncture_mass,
        // What its spin and its companion add to the hole, they add to the puncture mass.
        Body::Fixed(_) => alone.mass + solved.puncture_mass - solved.bare_mass,
    };
    orbit::Body {
        mass,
        chi: solved.spin.map(|component| component / mass / mass),
        enclosed_mass: alone.enclosed_mass - alone.mass + mass,
        ..alone
    }
}

fn blame(settings: &Settings, error: OrbitError) -> Error {
    let (index, keys): (usize, &[&str]) = match error {
        OrbitError::Body {
            index,
            name: "|chi|",
            ..
        } => (index, &["hole.chi", "hole.spin"]),
        OrbitError::Body {
            index,
            name: "charge",
            ..
        } => (index, &["spacetime.charge"]),
        OrbitError::Body { index, .. } => {
            (index, &["spacetime.mass", "hole.bare_mass", "spacetime"])
        }
        OrbitError::Repulsion { .. } => (1, &["spacetime.charge"]),
        _ => (0, &[]),
    };
    let hole = &settings.holes[index];
    match keys.iter().find(|key| hole.has(key)) {
        Some(key) => hole.blame(key, error),
        None => settings.blame(SEPARATION, error),
    }
}
