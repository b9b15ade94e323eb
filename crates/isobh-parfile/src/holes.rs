//! From `[[hole]]` and `[solver]` to solved punctures.

mod orbit;
pub(crate) mod rules;
#[cfg(test)]
mod tests;
pub(crate) mod two_punctures;

use std::sync::Arc;

use isobh_core::{Fluid, IsotropicRadius};
use isobh_fields::Source;
use isobh_fields::display::number as rounded;
use isobh_punctures::{Body, Hole, Lapse, Mass, Options, Smoothing, Solution, SolvedHole, Spin};

use crate::error::Error;
use crate::settings::Settings;
use crate::{Parameters, keys};

/// In horizon radii: what lies within counts as the hole, and what lies beyond as its surroundings.
const OWN_REACH: f64 = 4.0;
/// With less of the mass in the hole itself, its spin parameter is a tenth or more above `chi`.
const LEAST_OWN_SHARE: f64 = 0.95;

/// The solution for the holes of a parameter file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Punctures {
    /// The data.
    pub solution: Solution,
    /// Why they may not be the holes or the orbit that were meant.
    pub warnings: Vec<String>,
}

impl Parameters {
    /// Whether the data are the punctures of `[[hole]]`, and not the spherical hole of `[spacetime]`.
    pub fn has_punctures(&self) -> bool {
        !self.settings.holes.is_empty()
    }

    /// The solution for `[[hole]]`, which the first call solves for; nothing for `[spacetime]`.
    ///
    /// Fails on a hole that the solver refuses, and if the tolerance cannot be met.
    pub fn punctures(&self) -> Result<Option<&Punctures>, Error> {
        if self.has_punctures() && self.punctures.get().is_none() {
            let solved = Arc::new(self.solve()?);
            self.punctures.get_or_init(|| solved);
        }
        Ok(self.punctures.get().map(Arc::as_ref))
    }

    /// The data at any point, whatever the grid.
    ///
    /// Fails as [`Parameters::profile`] or [`Parameters::punctures`] does.
    pub fn source(&self) -> Result<Box<dyn Source + Send>, Error> {
        /// How far the fast tables reach, in horizon radii. Newton's method serves points beyond.
        const REACH: f64 = 1e5;
        if self.has_punctures() {
            return Ok(Box::new(self.solve()?.solution));
        }
        let slice = self.slice()?;
        let horizon = slice.spacetime().r_plus().0.max(slice.rho_plus().0);
        Ok(Box::new(
            self.sampler_of(slice, IsotropicRadius(REACH * horizon))?,
        ))
    }

    fn solve(&self) -> Result<Punctures, Error> {
        let settings = &self.settings;
        let mut holes = (settings.holes.iter().map(hole)).collect::<Result<Vec<_>, _>>()?;
        let mut warnings = orbit::place(settings, &mut holes)?;
        let solution = isobh_punctures::solve(&holes, &self.solver())
            .map_err(|error| locate(settings, None, error))?;
        for ((settings, hole), solved) in settings.holes.iter().zip(&holes).zip(solution.holes()) {
            warnings.extend(inflated_spin(settings, hole, solved));
        }
        Ok(Punctures { solution, warnings })
    }

    /// The settings of `[solver]`, and those of `[slice]` for punctures.
    pub fn solver(&self) -> Options {
        let settings = &self.settings;
        let number = |key: &str| settings.number(key).unwrap_or_default();
        let exponent = settings.number("slice.lapse_exponent").unwrap_or(-2.0);
        let mut options = Options::default();
        options.tolerance = settings
            .number("solver.tolerance")
            .unwrap_or(options.tolerance);
        options.lapse = match settings.text("slice.lapse") {
            Some("one") => Lapse::One,
            Some("static") => Lapse::Antisymmetric,
            Some("averaged") => Lapse::Averaged,
            Some("psi^n") => Lapse::Power(exponent),
            Some("brownsville") => Lapse::Brownsville(exponent),
            _ => Lapse::Precollapsed,
        };
        options.puncture_floor = settings.number("slice.puncture_floor");
        options.smoothing = Smoothing {
            epsilon: number("slice.smoothing"),
            tiny: number("slice.least_distance"),
            extend_radius: number("slice.extend_radius"),
        };
        options
    }
}

/// Adds to the solver's `error` the setting that is most to blame for it. `index` is that of the
/// hole, if the error cannot know it.
fn locate(settings: &Settings, index: Option<usize>, error: isobh_punctures::Error) -> Error {
    let (blamed, name) = error.blame();
    let hole = blamed.or(index).and_then(|index| settings.holes.get(index));
    let fluid = hole.map(suspect_fluid).unwrap_or_default();
    let of_slice = format!("slice.{name}");
    let suspects: &[&str] = match name {
        "mass" => &["spacetime.mass", "hole.bare_mass"],
        "charge" => &["spacetime.charge"],
        "spin" | "chi" => &["hole.spin", "hole.chi"],
        "center" | "separation" => &["spacetime.center", "orbit.separation"],
        "momentum" => &["hole.momentum", "orbit.separation"],
        "fluid" => &[&fluid],
        "f" | "halo" => &["spacetime.f", keys::DENSITY],
        _ => &[&of_slice],
    };
    for settings in hole.into_iter().chain([settings]) {
        if let Some(key) = suspects.iter().find(|key| settings.has(key)) {
            return settings.blame(key, error);
        }
    }
    match hole {
        Some(hole) => hole.blame("spacetime", error),
        None => settings.blame("solver.tolerance", error),
    }
}

/// The key of a w below zero, which no puncture can have, or else the first fluid.
fn suspect_fluid(hole: &Settings) -> String {
    let index = fluids(hole).position(|fluid| fluid.w < 0.0 && fluid.k != 0.0);
    index.map_or(keys::fluid(1), |index| keys::fluid(index + 1) + ".w")
}

/// A warning if `chi` multiplies the mass of a halo, and not only that of the hole in it.
fn inflated_spin(settings: &Settings, hole: &Hole, solved: &SolvedHole) -> Option<String> {
    let (Body::Fixed(spacetime), Spin::Chi(chi)) = (&hole.body, hole.spin) else {
        return None;
    };
    let own = (hole.body.enclosed_mass(OWN_REACH * spacetime.r_plus().0)).ok()?;
    (chi != [0.0; 3] && own < LEAST_OWN_SHARE * solved.bare_mass).then(|| {
        format!(
            "{} is the spin over the squared puncture mass, and that mass, {}, includes the matter \
             around a hole of about {}; to choose the spin of the hole itself, give spin in place of chi",
            settings.location("hole.chi").brief(),
            rounded(solved.puncture_mass, 3),
            rounded(own, 3)
        )
    })
}

fn hole(settings: &Settings) -> Result<Hole, Error> {
    let vector = |key: &str| settings.vector(key).unwrap_or_default();
    Ok(Hole {
        body: body(settings)?,
        center: vector("spacetime.center"),
        momentum: vector("hole.momentum"),
        spin: (settings.vector("hole.chi")).map_or(Spin::Absolute(vector("hole.spin")), Spin::Chi),
    })
}

fn body(settings: &Settings) -> Result<Body, Error> {
    let number = |key: &str| settings.number(key).unwrap_or_default();
    if number("spacetime.cosmological_constant") != 0.0 {
        let reason = "punctures add up only if each is flat far away, and with Λ none is; \
                      remove this, or describe one hole at rest without [[hole]]";
        return Err(settings.blame("spacetime.cosmological_constant", reason));
    }
    let has_halo = (settings.values.keys()).any(|key| key.starts_with("spacetime.halo"));
    if settings.has("spacetime.f") || has_halo {
        return Parameters::new(settings.clone())
            .spacetime()
            .map(Body::Fixed);
    }
    let reason = "the solver takes the outermost horizon of a hole without a formula; remove this";
    settings.refuse_any(&["spacetime.static_region"], reason)?;
    Ok(Body::Kiselev {
        mass: (settings.number("hole.bare_mass"))
            .map_or(Mass::Puncture(number("spacetime.mass")), Mass::Bare),
        charge: number("spacetime.charge"),
        fluids: fluids(settings).collect(),
    })
}

fn fluids(settings: &Settings) -> impl Iterator<Item = Fluid> {
    (1..=settings.fluids).map(keys::fluid).map(|path| {
        let [w, k] = ["w", "k"].map(|name| {
            settings
                .number(&format!("{path}.{name}"))
                .unwrap_or_default()
        });
        Fluid { w, k }
    })
}
