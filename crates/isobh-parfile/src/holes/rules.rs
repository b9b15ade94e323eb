//! Which keys go with `[[hole]]`, and which only with it.

use crate::error::Error;
use crate::keys::KEYS;
use crate::settings::Settings;
use crate::value::Value;

/// What has a meaning for punctures alone.
const PUNCTURE_KEYS: [&str; 6] = [
    "orbit.separation",
    "solver.tolerance",
    "slice.lapse_exponent",
    "slice.smoothing",
    "slice.least_distance",
    "slice.extend_radius",
];
/// Keys of which a hole takes one, and what tells them apart.
const ALTERNATIVES: [([&str; 2], &str); 2] = [
    (
        ["spacetime.mass", "hole.bare_mass"],
        "the bare mass is solved for if mass is given",
    ),
    (
        ["hole.spin", "hole.chi"],
        "chi is the spin over the squared mass",
    ),
];

/// Refuses keys that the kind of data has no use for, and returns those whose defaults do not apply.
pub(crate) fn complete(settings: &mut Settings) -> Result<Vec<&'static str>, Error> {
    if settings.holes.is_empty() {
        let reason = "this is for punctures; write [[hole]] in place of [spacetime], or remove it";
        settings.refuse_any(&PUNCTURE_KEYS, reason)?;
        if matches!(settings.text("slice.lapse"), Some("psi^n" | "brownsville")) {
            return Err(settings.blame("slice.lapse", reason));
        }
        return Ok(PUNCTURE_KEYS.into());
    }

    let within = |section: &'static str| {
        KEYS.iter()
            .map(|key| key.path)
            .filter(move |path| path.starts_with(section))
    };
    let is_spacetime = |key: &&String| key.starts_with("spacetime");
    let mut given: Vec<&String> = settings.values.keys().filter(is_spacetime).collect();
    given.extend(
        settings
            .sections
            .keys()
            .find(is_spacetime)
            .filter(|_| given.is_empty()),
    );
    let reason = "[[hole]] takes the place of [spacetime]; move this into a hole, as in [[hole.fluid]] or --set hole.1.mass=2, or remove it";
    settings.refuse_any(&given, reason)?;
    let interior = ["slice.horizon_rho", "slice.interior", "slice.fill_radius"];
    let spherical: Vec<&str> = interior.into_iter().chain(within("inversion.")).collect();
    let reason = "this is for the spherical hole of [spacetime]; remove it. The accuracy of punctures is solver.tolerance";
    settings.refuse_any(&spherical, reason)?;
    check_slice(settings)?;
    if settings.has("orbit") || settings.has("orbit.separation") {
        check_orbit(settings)?;
    }
    for hole in &settings.holes {
        for ([first, second], difference) in ALTERNATIVES {
            if hole.has(first) && hole.has(second) {
                let other = hole.location(first).brief();
                return Err(hole.blame(
                    second,
                    format!("give this or {other}, not both: {difference}"),
                ));
            }
        }
    }
    Ok(within("spacetime.").chain(spherical).collect())
}

fn check_slice(settings: &mut Settings) -> Result<(), Error> {
    if settings.text("slice.kind") == Some("trumpet") {
        let reason = "punctures are solved for on wormhole slices, where each hole's conformal factor \
                      is a regular part and a pole; remove this, and the gauge will form the trumpets";
        return Err(settings.blame("slice.kind", reason));
    }
    settings.or_default("slice.lapse", Value::Text("precollapsed".into()));
    match settings.text("slice.lapse") {
        Some("absolute") => Err(settings.blame(
            "slice.lapse",
            "punctures take \"precollapsed\", \"averaged\", \"psi^n\", \"brownsville\", \"static\" or \"one\"",
        )),
        Some("psi^n" | "brownsville") => Ok(()),
        _ => settings.refuse_any(
            &["slice.lapse_exponent"],
            "this is for slice.lapse = \"psi^n\" or \"brownsville\"",
        ),
    }
}

fn check_orbit(settings: &Settings) -> Result<(), Error> {
    if !settings.has("orbit.separation") {
        let advice = "give the distance between the holes, as in separation = 10.0";
        return Err(settings.missing("orbit.separation", advice));
    }
    if settings.holes.len() != 2 {
        return Err(settings.blame("orbit.separation", "an orbit needs two [[hole]] tables"));
    }
    let placed = |hole: &Settings| -> Vec<String> {
        let keys = ["spacetime.center", "hole.momentum"]
            .into_iter()
            .filter(|key| hole.has(key));
        keys.map(|key| hole.location(key).brief()).collect()
    };
    let placed: Vec<String> = settings.holes.iter().flat_map(placed).collect();
    if placed.is_empty() {
        return Ok(());
    }
    let reason = format!(
        "[orbit] places the holes and gives their momenta; remove it, or {}",
        placed.join(", ")
    );
    Err(settings.blame("orbit.separation", reason))
}
