//! Any parameter file gives finite fields or a clear error.

use isobh_core::IsotropicRadius;
use isobh_fields::{Block, Field, Source};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::read;
use crate::{Error, Parameters};

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give a longer or another search.
fn config(cases: u32) -> Config {
    let is_set = |name| std::env::var_os(name).is_some();
    let default = Config::default();
    Config {
        cases: if is_set("PROPTEST_CASES") {
            default.cases
        } else {
            cases
        },
        rng_seed: if is_set("PROPTEST_RNG_SEED") {
            default.rng_seed
        } else {
            RngSeed::Fixed(9)
        },
        failure_persistence: None,
        ..default
    }
}

/// Mostly a size within `decades`; sometimes zero, negative, or absurd.
fn number(decades: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    prop_oneof![
        16 => decades.clone().prop_map(|power| 10_f64.powf(power)),
        3 => decades.prop_map(|power| -(10_f64.powf(power))),
        1 => (-60..60).prop_map(|power| 10_f64.powi(power)),
        1 => select(&[0.0, 1.0, 1e-300, 1e300][..]),
    ]
}

/// The line `key = value`, with the probability `chance`.
fn line<T: std::fmt::Debug>(
    key: &'static str,
    chance: f64,
    value: impl Strategy<Value = T> + 'static,
) -> BoxedStrategy<String> {
    let text =
        move |value: Option<T>| value.map_or(String::new(), |value| format!("{key} = {value:?}\n"));
    weighted(chance, value).prop_map(text).boxed()
}

fn kiselev() -> impl Strategy<Value = String> {
    let w = prop_oneof![4 => -1.5..1.5, 2 => (-4..4).prop_map(|n| f64::from(n) / 3.0), 1 => number(-1.0..2.0)];
    let fluid = (w, number(-5.0..-0.5)).prop_map(|(w, k)| format!("{{ w = {w:?}, K = {k:?} }}"));
    let lines = vec![
        line(
            "spacetime.charge",
            0.5,
            prop_oneof![number(-2.0..0.0), Just(1.0)],
        ),
        line("spacetime.cosmological_constant", 0.3, number(-8.0..-1.0)),
        line("spacetime.static_region", 0.1, 1..3),
    ];
    (
        prop_oneof![Just(1.0), number(-1.0..1.0)],
        lines,
        vec(fluid, 0..4),
    )
        .prop_map(|(mass, lines, fluids)| {
            let (lines, fluids) = (lines.concat(), fluids.join(", "));
            format!("spacetime.mass = {mass:?}\n{lines}spacetime.fluid = [{fluids}]\n")
        })
}

fn formula() -> impl Strategy<Value = String> {
    let terms = [
        "1/r^2",
        "r^2",
        "exp(-r)",
        "1/(r-3)",
        "sqrt(r-3)",
        "ln(r)/r",
        "sin(r)/r^2",
        "tanh(r)",
        "1/(1+r^3)",
    ];
    (select(terms.to_vec()), number(-3.0..0.0), any::<bool>()).prop_map(|(term, size, only_f)| {
        if only_f {
            format!("spacetime.f = '1 - 2/r + {size:?}*{term}'\n")
        } else {
            format!("spacetime.f = '1 - 2/r'\nspacetime.h = '(1 - 2/r)*(1 + {size:?}*{term})'\n")
        }
    })
}

fn parameter_file() -> impl Strategy<Value = String> {
    let lapses = ["static", "absolute", "precollapsed", "averaged", "one"];
    vec![
        prop_oneof![5 => kiselev(), 1 => formula()].boxed(),
        line("slice.kind", 0.3, Just("trumpet")),
        line("slice.lapse", 0.8, select(lapses.to_vec())),
        line("slice.horizon_rho", 0.1, number(-1.0..1.0)),
        line("slice.puncture_floor", 0.1, number(-12.0..0.0)),
        line("slice.interior", 0.2, select(&["exact", "fill"][..])),
        line("slice.fill_radius", 0.05, number(-3.0..0.0)),
        line("inversion.tolerance", 0.2, number(-16.0..-3.0)),
        line("inversion.order", 0.1, 8..30),
        line("inversion.overlap", 0.1, 0.0..1.0),
        line("inversion.newton_zone", 0.1, number(-8.0..0.0)),
        line("inversion.forward", 0.1, Just("series")),
    ]
    .prop_map(|lines| lines.concat())
}

/// An error is clear if it has a place, and no number in it went wrong on the way.
fn assert_clear(error: &Error) {
    let message = error.to_string();
    assert!(
        message.starts_with("run.toml, line ") && !message.contains("NaN"),
        "{message}"
    );
}

/// Samples the puncture, the horizon, and points in and around them.
fn assert_finite_fields(parameters: &Parameters) -> Result<(), Error> {
    let slice = parameters.slice()?;
    let limit = slice.rho_limit().map_or(f64::INFINITY, |limit| limit.0);
    let horizon = slice.rho_plus().0;
    let reach = (20.0 * horizon.max(slice.spacetime().r_plus().0)).min(0.99 * limit);
    let sampler = parameters.sampler(IsotropicRadius(reach))?;

    let x = [
        0.0,
        1e-3 * horizon,
        0.5 * horizon,
        horizon,
        0.1 * reach,
        reach,
    ]
    .map(|x| x.min(reach));
    let fields = [
        Field::Gxx,
        Field::Kxx,
        Field::Lapse,
        Field::ShiftX,
        Field::Ttt,
        Field::Ttx,
        Field::Txx,
    ];
    let mut values = fields.map(|_| [f64::NAN; 6]);
    let mut out: Vec<_> = fields
        .into_iter()
        .zip(values.iter_mut().map(|values| &mut values[..]))
        .collect();
    match sampler.sample(
        Block {
            x: &x,
            y: &[0.0],
            z: &[0.0],
        },
        &mut out,
    ) {
        Ok(_) => {
            assert!(
                values.as_flattened().iter().all(|value| value.is_finite()),
                "{values:?}"
            );
            assert!(values[0].iter().all(|&metric| metric > 0.0), "{values:?}");
        }
        Err(error) => assert!(!error.to_string().contains("NaN"), "{error}"),
    }
    Ok(())
}

const SAMPLE: &str = "[spacetime] # ö\nmass = 1.0\ncenter = [0, 0.5,\n 1e-3]\n[[spacetime.fluid]]\nw = \"-2/3\"\nK = 0.01\n\
                      [slice]\nlapse = 'one'\n[grid]\nlower = [-4, -4, -4]\nupper = [4, 4, 4]\nspacing = 0.5\n";

proptest! {
    #![proptest_config(config(64))]
    #[test]
    fn any_spacetime_gives_finite_fields_or_a_clear_error(text in parameter_file()) {
        if let Err(error) = read(&text, &[]).and_then(|parameters| assert_finite_fields(&parameters)) {
            assert_clear(&error);
        }
    }
}

proptest! {
    #![proptest_config(config(2000))]
    #[test]
    fn any_typing_error_is_harmless_or_located(
        edits in vec((any::<Index>(), 0..3_usize, "[\\[\\]{}=\"'#,./\\\\ \n\t0-9dek−“\u{a0}-]{0,2}"), 1..4),
    ) {
        let mut characters: Vec<char> = SAMPLE.chars().collect();
        for (place, removed, inserted) in edits {
            let start = place.index(characters.len() - removed);
            characters.splice(start..start + removed, inserted.chars());
        }
        match read(&String::from_iter(characters), &[]) {
            Ok(parameters) => {
                let text = parameters.resolved();
                prop_assert_eq!(Parameters::parse(&text).unwrap().resolved(), text);
            }
            Err(error) if error.to_string().contains("is missing") => {}
            Err(error) => assert_clear(&error),
        }
    }
}
