//! Which keys go together, and the defaults that depend on other keys.

use std::collections::{BTreeMap, BTreeSet};

use isobh_core::Formula;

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
const METRIC_KEYS: [&str; 3] = ["spacetime.h", "spacetime.r", "spacetime.horizon_hint"];
/// What a hole in a halo does not have.
const NOT_WITH_HALO: [&str; 4] = [
    "spacetime.charge",
    "spacetime.cosmological_constant",
    "spacetime.fluid[1]",
    "spacetime.static_region",
];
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
        merge_spellings(settings);
        check_spacetime(settings)?;
    }
    for hole in &mut settings.holes {
        merge_spellings(hole);
        check_spacetime(hole)?;
        let is_formula = is_typed(hole);
        hole.fill_defaults(|key| key == "spacetime.charge" && !is_formula);
    }
    let format = settings
        .text("output.format")
        .unwrap_or("carpet")
        .to_owned();
    if settings.has("grid.cactus_parfile") {
        let mut reason =
            "grid.cactus_parfile gives the whole grid; remove this key, or that one".to_owned();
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
    if is_typed(settings) && settings.texts("output.extra").contains(&"electric_field") {
        let reason = "a formula or a halo names no charge, so it has no electric field; \
                      give spacetime.mass and spacetime.charge, or remove \"electric_field\"";
        return Err(settings.blame("output.extra", reason));
    }
    if is_typed(settings) {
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

/// Whether the spacetime is given by formulas, and not by the terms of the built-in family.
fn is_typed(settings: &Settings) -> bool {
    settings.has("spacetime.f") || settings.has(keys::DENSITY)
}

/// `section` if it was opened, and else its keys that are set. An override opens no table.
fn given(settings: &Settings, section: &str) -> Vec<String> {
    let keys = settings
        .values
        .keys()
        .filter(|key| keys::split(key).0 == section);
    match settings.has(section) {
        true => vec![section.into()],
        false => keys.cloned().collect(),
    }
}

fn check_spacetime(settings: &Settings) -> Result<(), Error> {
    let halo = given(settings, keys::HALO);
    if settings.has("spacetime.f") {
        let reason = "spacetime.f gives the whole metric; write this term into the formula, \
                      with its constants in spacetime.parameters, or remove spacetime.f";
        settings.refuse_any(&KISELEV_KEYS, reason)?;
        let reason = "a halo gives f and h itself; set spacetime.mass in place of spacetime.f, or remove this";
        settings.refuse_any(&halo, reason)?;
        return check_constants_are_used(settings);
    }
    let mut keys = Vec::from(METRIC_KEYS.map(String::from));
    if halo.is_empty() {
        keys.extend(given(settings, keys::CONSTANTS));
        keys.push("spacetime.largest_radius".into());
    }
    let reason = "this belongs to a formula; set spacetime.f in place of the mass, or remove it";
    settings.refuse_any(&keys, reason)?;
    if !halo.is_empty() {
        let reason = "a halo surrounds a hole that has only a mass; remove this, or write the metric as spacetime.f";
        settings.refuse_any(&NOT_WITH_HALO, reason)?;
        if !settings.has(keys::DENSITY) {
            let advice =
                "give it as a formula in r, as in density = \"1e-6 * (1 - 2*mass/r) / r^4\"";
            return Err(settings.missing(keys::DENSITY, advice));
        }
        check_constants_are_used(settings)?;
    }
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

fn constant_key(name: &str) -> String {
    format!("{}.{name}", keys::CONSTANTS)
}

/// Lets an override of `alpha` replace the file's `α`, which the formula would otherwise keep.
fn merge_spellings(settings: &mut Settings) {
    let mut spellings = BTreeMap::<Vec<String>, Vec<String>>::new();
    for name in settings.constants().into_keys() {
        let alike = spellings.entry(Formula::names(name).collect()).or_default();
        alike.push(constant_key(name));
    }
    for mut alike in spellings.into_values() {
        if alike.iter().any(|key| settings.location(key).is_override) {
            let replaced: Vec<_> = alike
                .extract_if(.., |key| !settings.location(key).is_override)
                .collect();
            settings.values.retain(|key, _| !replaced.contains(key));
        }
        if let [first, second, ..] = &alike[..] {
            let (first, second) = (settings.location(first), settings.location(second).brief());
            log::warn!(
                "{first}: {second} is another spelling of this name, and each keeps its own value"
            );
        }
    }
}

/// A misspelt override of a constant would otherwise leave the metric as it was.
fn check_constants_are_used(settings: &Settings) -> Result<(), Error> {
    let mut unused = settings.constants();
    let mut texts: Vec<&str> = keys::FORMULAS
        .into_iter()
        .filter_map(|key| settings.text(key))
        .collect();
    while let Some(text) = texts.pop() {
        let words: BTreeSet<String> = Formula::names(text).collect();
        let used = unused.extract_if(.., |name, _| {
            Formula::names(name).all(|name| words.contains(&name))
        });
        for (name, value) in used {
            let reason = match name.strip_suffix("(r)") {
                Some(bare) => format!("a key has no argument; write {bare} = …"),
                None if matches!(name, "r" | "pi" | "π") => {
                    format!("`{name}` is built in, so give this another name")
                }
                None => {
                    texts.extend(value.text());
                    continue;
                }
            };
            return Err(settings.blame(&constant_key(name), reason));
        }
    }
    for name in unused.keys() {
        let location = settings.location(&constant_key(name));
        let reason = "no formula uses this constant; its name must match in letter case too";
        if location.is_override {
            return Err(location.error(reason));
        }
        log::warn!("{location}: {reason}");
    }
    Ok(())
}
