//! From `[orbit]` to the places and momenta of two holes.

use isobh_punctures::orbit::{self, OrbitError};
use isobh_punctures::{Body, Hole, Mass, Options, SolvedHole, Spin};

use crate::error::Error;
use crate::settings::Settings;

const SEPARATION: &str = "orbit.separation";
/// Bare masses give the puncture masses only through a solve, which needs the orbit. Each round
/// gains about two digits, and the series is good to four.
const ROUNDS: usize = 3;
/// The tolerance of those solves.
const ROUGH: f64 = 1e-6;
/// In horizon radii: what lies within counts as the hole, and what lies beyond as its surroundings.
const OWN_REACH: f64 = 4.0;

/// Puts `holes` on the orbit of `settings`, if there is one, and returns its warnings.
pub(super) fn place(
    settings: &Settings,
    holes: &mut [Hole],
    locate: impl Fn(isobh_punctures::Error) -> Error,
) -> Result<Vec<String>, Error> {
    let (Some(separation), [first, second]) = (settings.number(SEPARATION), &*holes) else {
        return Ok(Vec::new());
    };
    if separation <= 0.0 {
        return Err(settings.blame(SEPARATION, "this must be positive"));
    }
    let is_bare = |hole: &Hole| {
        matches!(
            hole.body,
            Body::Kiselev {
                mass: Mass::Bare(_),
                ..
            }
        )
    };
    let rounds = if is_bare(first) || is_bare(second) {
        ROUNDS
    } else {
        0
    };
    let mut rough = Options::default();
    rough.tolerance = ROUGH;

    let mut solved: Vec<SolvedHole> = Vec::new();
    let mut warnings = Vec::new();
    for round in 0..=rounds {
        if round > 0 {
            solved = isobh_punctures::solve(holes, &rough)
                .map_err(&locate)?
                .holes()
                .into();
        }
        let [first, second] = [0, 1].map(|index| {
            body(&holes[index], solved.get(index), separation)
                .map_err(|error| settings.holes[index].blame("spacetime", error))
        });
        let orbit = orbit::quasi_circular([first?, second?], separation)
            .map_err(|error| blame(settings, error))?;
        for (index, hole) in holes.iter_mut().enumerate() {
            (hole.center, hole.momentum) = (orbit.centers[index], orbit.momenta[index]);
        }
        warnings = orbit.warnings;
    }
    Ok(warnings)
}

/// `hole` as the series sees it, with the puncture mass of a `solved` one if it has only a bare mass.
fn body(
    hole: &Hole,
    solved: Option<&SolvedHole>,
    separation: f64,
) -> Result<orbit::Body, isobh_punctures::Error> {
    let enclosed = || hole.body.enclosed_mass(separation);
    let (mass, charge, matter) = match &hole.body {
        Body::Kiselev {
            mass,
            charge,
            fluids,
        } => {
            let (Mass::Bare(given) | Mass::Puncture(given)) = *mass;
            // The field of a charge is the series' own concern.
            let without_fluids = Body::Kiselev {
                mass: *mass,
                charge: *charge,
                fluids: Vec::new(),
            };
            let matter = match fluids.is_empty() {
                true => 0.0,
                false => enclosed()? - without_fluids.enclosed_mass(separation)?,
            };
            (
                solved.map_or(given, |solved| solved.puncture_mass),
                *charge,
                matter,
            )
        }
        Body::Fixed(spacetime) => {
            let own = hole
                .body
                .enclosed_mass(separation.min(OWN_REACH * spacetime.r_plus().0))?;
            (own, spacetime.charge(), enclosed()? - own)
        }
    };
    let chi = match hole.spin {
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

fn blame(settings: &Settings, error: OrbitError) -> Error {
    let (index, keys): (usize, &[&str]) = match error {
        OrbitError::Body {
            index, name: "chi", ..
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
