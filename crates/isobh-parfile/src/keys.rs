//! The table of every key. It drives validation, suggestions, defaults and the resolved text.

use isobh_core::MAX_PATCH_ORDER;
use isobh_fields::GridSpec;

use crate::value::{Kind, nearest};

/// The array of tables that holds the fluids.
pub(crate) const FLUID: &str = "spacetime.fluid";
/// The table of a formula's named parts. Its keys are the user's own, in their letter case.
pub(crate) const CONSTANTS: &str = "spacetime.parameters";
/// The table of a halo that is given by its density.
pub(crate) const HALO: &str = "spacetime.halo";
pub(crate) const DENSITY: &str = "spacetime.halo.density";
/// The keys whose values are formulas.
pub(crate) const FORMULAS: [&str; 4] = ["spacetime.f", "spacetime.h", "spacetime.r", DENSITY];
/// The array of tables that holds the holes. Each has the keys of `[spacetime]` too.
pub(crate) const HOLE: &str = "hole";
/// The tables, in the order in which they are written.
pub(crate) const SECTIONS: [&str; 11] = [
    "spacetime",
    CONSTANTS,
    FLUID,
    HALO,
    HOLE,
    "orbit",
    "solver",
    "slice",
    "inversion",
    "grid",
    "output",
];

pub(crate) struct Key {
    /// `section.key`, in lower case.
    pub path: &'static str,
    pub kind: Kind,
    /// The default as TOML, where it does not depend on the spacetime or the format.
    pub default: Option<&'static str>,
}

const fn key(path: &'static str, kind: Kind, default: Option<&'static str>) -> Key {
    Key {
        path,
        kind,
        default,
    }
}

/// More static regions, and more terms of the forward series, than any spacetime can use.
const MANY: usize = 10_000;

#[rustfmt::skip]
pub(crate) const KEYS: &[Key] = &[
    key("spacetime.mass", Kind::Number, None),
    key("spacetime.charge", Kind::Number, Some("0.0")),
    key("spacetime.cosmological_constant", Kind::Number, Some("0.0")),
    key("spacetime.f", Kind::Text, None),
    key("spacetime.h", Kind::Text, None),
    key("spacetime.r", Kind::Text, None),
    key("spacetime.largest_radius", Kind::Number, None),
    key("spacetime.horizon_hint", Kind::Number, None),
    key("spacetime.static_region", Kind::Count(1, MANY), None),
    key("spacetime.center", Kind::Vector, Some("[0.0, 0.0, 0.0]")),
    key("spacetime.fluid.w", Kind::Number, None),
    key("spacetime.fluid.k", Kind::Number, None),
    key(DENSITY, Kind::Text, None),
    key("spacetime.halo.inner_radius", Kind::Number, None),
    key("spacetime.halo.outer_radius", Kind::Number, None),

    key("hole.bare_mass", Kind::Number, None),
    key("hole.momentum", Kind::Vector, None),
    key("hole.spin", Kind::Vector, None),
    key("hole.chi", Kind::Vector, None),
    key("orbit.separation", Kind::Number, None),
    key("solver.tolerance", Kind::Number, Some("1e-10")),

    key("slice.kind", Kind::Keyword(&["wormhole", "trumpet"]), Some("\"wormhole\"")),
    key("slice.lapse", Kind::Keyword(&["static", "absolute", "precollapsed", "averaged", "one", "psi^n", "brownsville"]), Some("\"static\"")),
    key("slice.horizon_rho", Kind::Number, None),
    key("slice.puncture_floor", Kind::Number, None),
    key("slice.interior", Kind::Keyword(&["exact", "fill"]), None),
    key("slice.fill_radius", Kind::Number, None),
    key("slice.lapse_exponent", Kind::Number, None),
    key("slice.smoothing", Kind::Number, None),
    key("slice.least_distance", Kind::Number, None),
    key("slice.extend_radius", Kind::Number, None),

    key("inversion.tolerance", Kind::Number, Some("1e-15")),
    key("inversion.order", Kind::Count(2, MAX_PATCH_ORDER), None),
    key("inversion.overlap", Kind::Number, Some("0.25")),
    key("inversion.newton_zone", Kind::Number, Some("1e-4")),
    key("inversion.forward", Kind::Keyword(&["quadrature", "series"]), Some("\"quadrature\"")),
    key("inversion.k_max", Kind::Count(1, MANY), Some("20")),

    key("grid.lower", Kind::Vector, None),
    key("grid.upper", Kind::Vector, None),
    key("grid.spacing", Kind::NumberOrVector, None),
    key("grid.ghost_zones", Kind::Count(0, GridSpec::MAX_GHOST_ZONES), Some("3")),
    key("grid.centering", Kind::Keyword(&["vertex", "cell"]), None),
    key("grid.refinement_radii", Kind::Numbers, Some("[]")),
    key("grid.cactus_parfile", Kind::Text, None),

    key("output.directory", Kind::Text, None),
    key("output.format", Kind::Keyword(&["carpet", "carpetx", "grchombo"]), Some("\"carpet\"")),
    key("output.compression", Kind::Count(0, 9), Some("0")),
    key("output.extra", Kind::Keywords(&["conformal_factor", "areal_radius", "energy_density", "electric_field"]), Some("[]")),
    key("output.blocking_factor", Kind::Count(4, 32), Some("8")),
    key("output.trailing_components", Kind::Texts, Some("[]")),
];

/// What people call a key when they do not misspell it.
const OTHER_NAMES: &[(&str, &str)] = &[
    ("m", "spacetime.mass"),
    ("q", "spacetime.charge"),
    ("lambda", "spacetime.cosmological_constant"),
    ("position", "spacetime.center"),
    ("p", "hole.momentum"),
    ("s", "hole.spin"),
    ("χ", "hole.chi"),
    ("target_mass", "spacetime.mass"),
    ("puncture_mass", "spacetime.mass"),
    ("holes", HOLE),
    ("puncture", HOLE),
    ("punctures", HOLE),
    ("binary", "orbit"),
    ("distance", "orbit.separation"),
    ("omega", "spacetime.fluid.w"),
    ("rmax", "spacetime.largest_radius"),
    ("r_max", "spacetime.largest_radius"),
    ("rho", DENSITY),
    ("type", "slice.kind"),
    ("tol", "inversion.tolerance"),
    ("tol", "solver.tolerance"),
    ("xmin", "grid.lower"),
    ("xmax", "grid.upper"),
    ("dx", "grid.spacing"),
    ("resolution", "grid.spacing"),
    ("ghosts", "grid.ghost_zones"),
    ("ghost_size", "grid.ghost_zones"),
    ("levels", "grid.refinement_radii"),
    ("dir", "output.directory"),
    ("gzip", "output.compression"),
];

impl Key {
    pub(crate) fn section(&self) -> &'static str {
        split(self.path).0
    }

    /// The name within its section, as the manual spells it.
    pub(crate) fn name(&self) -> &'static str {
        match split(self.path).1 {
            "k" => "K",
            "r" => "R",
            name => name,
        }
    }
}

/// The section and the name of a path.
pub(crate) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('.').unwrap_or(("", path))
}

/// The path of a fluid, counted from 1.
pub(crate) fn fluid(number: usize) -> String {
    format!("{FLUID}[{number}]")
}

/// `path` in lower case, and without a fluid's number.
pub(crate) fn generic(path: &str) -> String {
    let path = path.to_lowercase();
    let numbered = path.strip_prefix("spacetime.fluid[");
    match numbered.and_then(|rest| rest.split_once(']')) {
        Some((_, rest)) => format!("{FLUID}{rest}"),
        None => path,
    }
}

pub(crate) fn find(path: &str) -> Option<&'static Key> {
    let path = generic(path);
    KEYS.iter().find(|key| key.path == path)
}

/// The path of the key that a library's error calls `name`.
pub(crate) fn path_of(name: &'static str) -> &'static str {
    // The solver has errors of its own, and `[inversion]` a tolerance too.
    let key = (KEYS.iter()).find(|key| key.name() == name && key.section() != "solver");
    key.map_or(name, |key| key.path)
}

pub(crate) fn kind_of(path: &str) -> Option<Kind> {
    if generic(split(path).0) == CONSTANTS {
        return Some(Kind::Part);
    }
    find(path).map(|key| key.kind)
}

/// The header that opens `section` in a file.
pub(crate) fn header(section: &str) -> String {
    match section {
        FLUID | HOLE => format!("[[{section}]]"),
        _ => format!("[{section}]"),
    }
}

/// Says what was probably meant by `path`, which is neither a key nor a section. Within a hole,
/// paths start with `spacetime`.
pub(crate) fn suggest(path: &str, is_in_hole: bool) -> String {
    let path = generic(path);
    let (section, name) = split(&path);
    let is_hole = is_in_hole && section == "spacetime";
    let is_here = |other: &str| other == section || (is_hole && other == HOLE);
    if is_hole && name.parse::<usize>().is_ok() {
        return format!(
            "a file does not number its holes; write {} above each",
            header(HOLE)
        );
    }
    if matches!((section, name), ("spacetime" | FLUID, "c" | "n")) {
        return format!(
            "Kiselev's c or N is called K here, in the term −K/r^(3w+1) of f; write it as K under {}",
            header(FLUID)
        );
    }
    let names = || {
        let known = KEYS.iter().map(|key| key.path).chain(SECTIONS);
        let known = known.map(|path| (split(path).1, path));
        known.chain(OTHER_NAMES.iter().copied())
    };
    let siblings = || names().filter(|(_, path)| is_here(split(path).0));
    let sibling = nearest(name, siblings().map(|(name, _)| name));
    let stranger = nearest(name, names().map(|(name, _)| name));
    let meant = siblings()
        .chain(names())
        .find(|(known, _)| *known == name)
        .or_else(|| siblings().find(|(known, _)| Some(*known) == sibling))
        .or_else(|| names().find(|(known, _)| Some(*known) == stranger));

    let advice = match meant.map(|(_, path)| (find(path), path)) {
        Some((None, meant)) => format!("unknown name; did you mean {}?", header(meant)),
        Some((Some(key), _)) if is_here(key.section()) => {
            format!("unknown key; did you mean {}?", key.name())
        }
        Some((Some(key), _)) => format!(
            "unknown key here; did you mean {}.{}, which goes right under {}?",
            key.section(),
            key.name(),
            header(key.section())
        ),
        None if section.is_empty() => {
            format!(
                "unknown section; the sections are {}",
                SECTIONS.map(header).join(", ")
            )
        }
        None if section == CONSTANTS => "a constant's name has no dots".into(),
        None => {
            let keys = KEYS.iter().filter(|key| is_here(key.section()));
            let names: Vec<&str> = keys.map(Key::name).collect();
            format!(
                "unknown key; {} takes {}",
                header(section),
                names.join(", ")
            )
        }
    };
    // A single letter, or a letter and a digit, is most likely a name of a formula.
    match section == "spacetime" && name.chars().count() <= 2 {
        true => format!(
            "{advice} (a formula's own names go under {})",
            header(CONSTANTS)
        ),
        false => advice,
    }
}
