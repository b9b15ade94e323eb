//! Which keys go together, and the defaults that depend on other keys.

use std::collections::BTreeSet;

use crate::error::Error;
use crate::holes::rules as holes;
use crate::keys;
use crate::settings::Settings;
use crate::value::Value;

const KISELEV_KEYS: [&str; 5] = [
    "spacetime.mass",
    "hole.bare_mass",
    "spacetime.charge",
    "spacetime.cosmological_constant",
    "spacetime.fluid[1]",
];
const FORMULA_KEYS: [&str; 3] = ["spacetime.h", keys::CONSTANTS, "spacetime.horizon_hint"];
pub(crate) const DOMAIN_KEYS: [&str; 6] = [
    "grid.lower",
    "grid.upper",
    "grid.spacing",
    "grid.ghost_zones",
    "grid.centering",
    "grid.refinement_radii",
];

/// Refuses keys that contradict one another, and fills in the defaults.
pub(crate) fn complete(settings: &mut Settings) -> Result<(), Error> {
    let mut unused = holes::complete(settings)?;
    if settings.holes.is_empty() {
        check_spacetime(settings)?;
    }
    for hole in &mut settings.holes {
        check_spacetime(hole)?;
        let is_formula = hole.has("spacetime.f");
        hole.fill_defaults(|key| key == "spacetime.charge" && !is_formula);
    }
    let format = settings
        .text("output.format")
        .unwrap_or("carpet")
        .to_owned();
    if settings.has("grid.cactus_parfile") {
        let mut reason =
            "grid.cactus_parfile gives the whole grid; remove one of the two".to_owned();
        if format != "carpet" {
            reason += ", since that file also needs output.format = \"carpet\"";
        }
        settings.refuse_any(&DOMAIN_KEYS, &reason)?;
        if format != "carpet" {
            let reason = "grid.cactus_parfile describes a Carpet grid; \
                          for this format give grid.lower, grid.upper and grid.spacing instead";
            return Err(settings.blame("output.format", reason));
        }
    }

    // One file can serve several formats and forward maps through --set, so these only warn.
    let is_series = settings.text("inversion.forward") == Some("series");
    let conditional = [
        (
            "inversion.k_max",
            is_series,
            "inversion.forward = \"series\"",
        ),
        (
            "output.blocking_factor",
            format != "carpet",
            "the carpetx and grchombo formats",
        ),
        (
            "output.trailing_components",
            format == "grchombo",
            "the grchombo format",
        ),
    ];
    for (key, _, condition) in conditional.into_iter().filter(|(_, applies, _)| !applies) {
        if let Some(setting) = settings.values.remove(key) {
            log::warn!(
                "{}: this has an effect only with {condition}",
                setting.location
            );
        }
        unused.push(key);
    }
    if settings.has("spacetime.f") && settings.texts("output.extra").contains(&"electric_field") {
        let reason = "a formula names no charge, so it has no electric field; \
                      give spacetime.mass and spacetime.charge, or remove \"electric_field\"";
        return Err(settings.blame("output.extra", reason));
    }
    if settings.has("spacetime.f") {
        unused.extend(KISELEV_KEYS);
    }
    if DOMAIN_KEYS.iter().any(|key| settings.has(key)) {
        let centering = if format == "grchombo" {
            "cell"
        } else {
            "vertex"
        };
        settings.or_default("grid.centering", Value::Text(centering.into()));
    } else {
        unused.extend(DOMAIN_KEYS);
    }
    settings.fill_defaults(|key| !unused.contains(&key));
    Ok(())
}

fn check_spacetime(settings: &Settings) -> Result<(), Error> {
    if settings.has("spacetime.f") {
        let reason = "spacetime.f gives the whole metric; write this term into the formula, \
                      with its constants in spacetime.parameters, or remove spacetime.f";
        settings.refuse_any(&KISELEV_KEYS, reason)?;
        return check_constants_are_used(settings);
    }
    let constants = settings.constants().into_keys();
    let constants: Vec<String> = constants
        .map(|name| format!("{}.{name}", keys::CONSTANTS))
        .collect();
    let reason = "this belongs to a formula; set spacetime.f in place of the mass, or remove it";
    let mut keys = Vec::from(FORMULA_KEYS.map(String::from));
    // An override opens no table.
    if !settings.has(keys::CONSTANTS) {
        keys.extend(constants);
    }
    settings.refuse_any(&keys, reason)?;
    if !settings.has("spacetime.mass") && !settings.has("hole.bare_mass") {
        let advice = "under [spacetime], write mass = 1.0 or a formula f = \"1 - 2/r\"";
        return Err(settings.missing("spacetime.mass", advice));
    }
    for fluid in (1..=settings.fluids).map(keys::fluid) {
        for key in [format!("{fluid}.w"), format!("{fluid}.K")] {
            if !settings.has(&key.to_lowercase()) {
                let advice = "a fluid needs both w and K, as in w = \"-2/3\" and K = 0.01";
                return Err(settings.missing(&key, advice));
            }
        }
    }
    Ok(())
}

/// A misspelt override of a constant would otherwise leave the metric as it was.
fn check_constants_are_used(settings: &Settings) -> Result<(), Error> {
    let formulas = ["spacetime.f", "spacetime.h"]
        .into_iter()
        .filter_map(|key| settings.text(key));
    let is_separator = |character: char| !character.is_alphanumeric() && character != '_';
    let words: BTreeSet<&str> = formulas.flat_map(|text| text.split(is_separator)).collect();
    for name in settings
        .constants()
        .keys()
        .filter(|name| !words.contains(name.as_str()))
    {
        let location = settings.location(&format!("{}.{name}", keys::CONSTANTS));
        let reason = "no formula uses this constant; its name must match in letter case too";
        if location.is_override {
            return Err(location.error(reason));
        }
        log::warn!("{location}: {reason}");
    }
    Ok(())
}
