//! Files that do not work, and what is said of them.

use super::read;
use crate::Error;

const GRID: &str = "[grid]\nlower = [-4, -4, -4]\nupper = [4, 4, 4]\nspacing = 0.5\n";

fn message(text: &str, overrides: &[&str]) -> String {
    let attempt = || -> Result<_, Error> {
        let parameters = read(text, overrides)?;
        parameters.sampler_for(&parameters.layout()?)
    };
    match attempt() {
        Ok(_) => panic!("this was accepted: {text} {overrides:?}"),
        Err(error) => error.to_string(),
    }
}

/// Each case holds the lines from line 3 on, the start of the message, and a phrase of its rest.
#[track_caller]
fn assert_refused(cases: &[(&str, &str, &str)]) {
    for (lines, place, phrase) in cases {
        let message = message(&format!("[spacetime]\nmass = 1\n{lines}\n{GRID}"), &[]);
        let rest = message.strip_prefix(&format!("run.toml, line {place}: "));
        assert!(
            rest.is_some_and(|rest| rest.contains(phrase)),
            "{lines}: {message}"
        );
    }
}

#[test]
#[rustfmt::skip]
fn text_that_is_not_toml_gets_its_cause_and_its_fix() {
    assert_refused(&[
        ("charge =", "3: spacetime.charge", "empty; give a number"),
        ("charge = # later", "3: spacetime.charge", "empty"),
        ("charge = 0,5", "3: spacetime.charge = 0,5", "decimal comma is not read; write charge = 0.5"),
        ("charge = .5", "3: spacetime.charge = .5", "digit on each side; write charge = 0.5"),
        ("charge = 1.", "3: spacetime.charge = 1.", "write charge = 1.0"),
        ("charge = 1d-3", "3: spacetime.charge = 1d-3", "not d; write charge = 0.001"),
        ("charge = −0.5", "3: spacetime.charge = −0.5", "Unicode minus or dash is not the ASCII minus; write charge = -0.5"),
        ("charge = −.5;", "3: spacetime.charge = −.5;", "write charge = -0.5"),
        ("charge\u{a0}= 0.5", "3: spacetime.charge = 0.5", "no-break"),
        ("charge: 0.5", "3: spacetime.charge = 0.5", "not a colon; write charge = 0.5"),
        ("charge = 0.5 ! Q", "3: spacetime.charge = 0.5 ! Q", "comment starts with #"),
        ("charge = NaN", "3: spacetime.charge = NaN", "nan and inf"),
        ("mass = 2", "3: spacetime.mass = 2", "twice"),
        ("center = (1, 2, 3)", "3: spacetime.center = (1, 2, 3)", "write center = [1, 2, 3]"),
        ("center = [\n1, # x\n.5,\n0]", "3: spacetime.center = [ 1, .5, 0]", "write center = [ 1, 0.5, 0]"),
        ("center = [0, 0, 0", "3: spacetime.center = [0, 0, 0", "not closed"),
        ("[slice", "3: [slice", "unclosed"),
        ("CoordBase::dx = 1", "3: CoordBase::dx = 1", "grid.cactus_parfile"),
        ("[slice]\nkind = “trumpet”", "4: slice.kind = “trumpet”", "smart quotes are not quotes; write kind = \"trumpet\""),
        ("[slice]\nkind = trumpet", "4: slice.kind = trumpet", "write kind = \"trumpet\""),
        ("[slice]\nkind = True", "4: slice.kind = True", "expected one of \"wormhole\""),
        ("[output]\ndirectory = \"C:\\data\"", "4: output.directory = \"C:\\data\"", "backslash"),
        (
            "[[spacetime.fluid]]\nw = 1\nK = 0\n[[spacetime.fluid]]\nw = -2/3",
            "7: spacetime.fluid[2].w = -2/3",
            "fraction needs quotes; write w = \"-2/3\"",
        ),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_wrong_value_gets_what_would_work() {
    assert_refused(&[
        ("charge = ''", "3: spacetime.charge = ''", "empty"),
        ("charge = nan", "3: spacetime.charge = nan", "finite"),
        ("center = [0, -inf, 0]", "3: spacetime.center = [0, -inf, 0]", "finite"),
        ("charge = 1e999", "3: spacetime.charge = 1e999", "double precision"),
        ("charge = 9223372036854775808", "3: spacetime.charge = 9223372036854775808", "too large"),
        ("charge = [1]", "3: spacetime.charge = [1]", "a number, not a list"),
        ("center = 0", "3: spacetime.center = 0", "three numbers"),
        ("center = [0,5, 0, 0]", "3: spacetime.center = [0,5, 0, 0]", "decimals with a point"),
        ("[slice]\nlapse = true", "4: slice.lapse = true", "\"one\", \"psi^n\", \"brownsville\", not a boolean"),
        ("[slice]\nkind = 'trumpt'", "4: slice.kind = 'trumpt'", "did you mean \"trumpet\""),
        ("[output]\ncompression = 10", "4: output.compression = 10", "from 0 to 9"),
        ("[output]\ncompression = 1.5", "4: output.compression = 1.5", "whole number"),
        ("[inversion]\norder = 99999999999999999999", "4: inversion.order = 99999999999999999999", "from 2 to"),
        ("[inversion]\ntolerance = 0", "4: inversion.tolerance = 0", "between 1e-16"),
        ("[[spacetime.fluid]]\nw = '1/0'\nK = 1", "4: spacetime.fluid[1].w = '1/0'", "divides by zero"),
        ("[[spacetime.fluid]]\nw = 1e3\nK = 1", "4: spacetime.fluid[1].w = 1e3", "between"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_wrong_key_gets_the_right_one() {
    assert_refused(&[
        ("chrage = 1", "3: spacetime.chrage = 1", "did you mean charge?"),
        ("centre = [0, 0, 0]", "3: spacetime.centre = [0, 0, 0]", "did you mean center?"),
        ("Lambda = 1", "3: spacetime.Lambda = 1", "did you mean cosmological_constant?"),
        ("spin = 0.9", "3: spacetime.spin = 0.9", "unknown key"),
        ("lapse = 'one'", "3: spacetime.lapse = 'one'", "slice.lapse"),
        ("Mass = 2", "3: spacetime.Mass = 2", "twice"),
        ("[slices]", "3: slices", "did you mean [slice]?"),
        ("[[fluid]]\nw = 1", "3: fluid", "did you mean [[spacetime.fluid]]?"),
        ("[[spacetime.fluid]]\nw = 1", "3: spacetime.fluid[1].K", "missing"),
        ("[[spacetime.fluid]]\nw = 1\nK = 0\ncharge = 1", "6: spacetime.fluid[1].charge = 1", "under [spacetime]"),
        ("f = '1 - 2/r'", "2: spacetime.mass = 1", "spacetime.f gives the whole metric"),
        ("h = '1 - 2/r'", "3: spacetime.h = '1 - 2/r'", "belongs to a formula"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_missing_horizon_is_blamed_on_the_term_that_hides_it() {
    assert_refused(&[
        ("charge = 1.1", "3: spacetime.charge = 1.1", "no horizon"),
        ("charge = 0.1\ncosmological_constant = 1", "4: spacetime.cosmological_constant = 1", "no horizon"),
        ("charge = 0.1\n[[spacetime.fluid]]\nw = '-2/3'\nK = 1", "6: spacetime.fluid[1].K = 1", "no horizon"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_wrong_override_is_named() {
    let text = format!("[spacetime]\nmass = 1\n{GRID}");
    for (assignment, place, phrase) in [
        ("spacetime.mass", "spacetime.mass", "expected section.key=value"),
        ("spacetime.mass=", "spacetime.mass", "empty"),
        ("spacetime.mass=-1", "spacetime.mass = -1", "positive"),
        ("spacetime.mass=0,5", "spacetime.mass = 0,5", "decimal comma"),
        ("mass=2", "mass = 2", "spacetime.mass"),
        ("spacetime.fluid.0.K=1", "spacetime.fluid.0.K = 1", "numbered from 1"),
        ("grid.lower.0=1", "grid.lower.0 = 1", "as a whole"),
        ("grid.spacing=0.3", "grid.spacing = 0.3", "does not divide"),
        ("grid.refinement_radii=1,2", "grid.refinement_radii = 1,2", "smaller"),
        ("grid.ghost_zones=-1", "grid.ghost_zones = -1", "from 0 to"),
    ] {
        let message = message(&text, &[assignment]);
        let rest = message.strip_prefix(&format!("run.toml, --set: {place}: "));
        assert!(rest.is_some_and(|rest| rest.contains(phrase)), "{message}");
    }
}

#[test]
fn a_grid_is_complete_and_given_once() {
    let hole = "[spacetime]\nmass = 1\n";
    assert!(message("", &[]).starts_with("run.toml: spacetime.mass: this key is missing"));
    assert!(message(hole, &[]).contains("[grid] needs lower, upper and spacing"));
    let thin = message(
        &format!("{hole}{GRID}ghost_zones = 3"),
        &["grid.upper=4,4,-3.5"],
    );
    assert!(
        thin.starts_with("run.toml, line 7: grid.ghost_zones = 3: along z"),
        "{thin}"
    );
    let twice = message(&format!("{hole}{GRID}cactus_parfile = 'run.par'"), &[]);
    assert!(twice.starts_with("run.toml, line 4: grid.lower") && twice.contains("cactus_parfile"));
}

#[test]
fn an_error_in_a_formula_points_at_its_column() {
    let message = message(&format!("[spacetime]\nf = '1 - 2*M/r'\n{GRID}"), &[]);
    assert!(message.starts_with("run.toml, line 2: spacetime.f = '1 - 2*M/r': column 7"));
    assert!(
        message.ends_with("\n    1 - 2*M/r\n          ^"),
        "{message}"
    );
}

#[test]
fn an_override_of_a_constant_that_no_formula_uses_is_refused() {
    let text = format!("[spacetime]\nf = '1 - 2*M/r'\nparameters.M = 1\n{GRID}");
    let message = message(&text, &["spacetime.parameters.m=2"]);
    assert!(
        message.contains("spacetime.parameters.m = 2: no formula uses"),
        "{message}"
    );
}

#[test]
fn a_grid_beyond_anti_de_sitter_infinity_gets_the_largest_that_fits() {
    // r is infinite at ρ = 17.229 = 9.947 √3. Three ghost zones of 0.5 leave 8.447.
    let text = format!("[spacetime]\nmass = 1\ncosmological_constant = -0.03\n{GRID}");
    let message = message(&text, &["grid.upper=8.5,8.5,8.5"]);
    assert!(message.contains("grid.upper = 8.5,8.5,8.5") && message.contains("ρ = 17.22"));
    assert!(
        message.ends_with("lower = [-8.0, -8.0, -8.0], upper = [8.0, 8.0, 8.0]"),
        "{message}"
    );
    let fitting = read(&text, &["grid.lower=-8,-8,-8", "grid.upper=8,8,8"]).unwrap();
    assert!(fitting.sampler_for(&fitting.layout().unwrap()).is_ok());
}
