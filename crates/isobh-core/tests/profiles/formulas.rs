//! Metrics typed as text.

use isobh_core::*;

use crate::support::*;

fn value(text: &str, r: f64) -> f64 {
    let formula = Formula::parse(text, &[("M".into(), 3.0)].into()).unwrap();
    formula
        .evaluate(&Taylor::linear(r.into(), Real::ONE, 2))
        .value()
        .to_f64()
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-r^2", -4.0),
        ("2^r^3", 256.0),
        ("2^-r", 0.25),
        ("12/r/M", 2.0),
        ("1 - r - M", -4.0),
        ("(-r)**3 + +1", -7.0),
        ("1d1 − .5e+1 × r", 0.0),
        ("cos(pi*r) + SQRT (r*8)", 5.0),
        ("1/cosh(1000*r) + tanh(1000*r)", 1.0),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text, 2.0), expected, "{text}");
    }
}

#[test]
fn an_error_points_at_its_column() {
    let deep = "(".repeat(100);
    let long = "1+".repeat(MAX_FORMULA_LENGTH);
    let cases = [
        ("1 - 2M/r", 6, "needs `*`"),
        ("1 - 2*m/r", 7, "`m` is not defined"),
        ("1 − (2/r", 5, "never closed"),
        ("1 - 2/r)", 8, "closes nothing"),
        ("1 - lg(r)", 5, "log10"),
        ("1 - Sqrt[2 M/r]", 9, "as sqrt(x)"),
        ("1 - \\frac{2M}{r}", 5, "(a)/(b)"),
        ("gamma(3/2, r)", 1, "gammainc(s, 0, x)"),
        ("hyp2f1(1, r, 2, 0)", 1, "b must not depend on r"),
        ("r + gamma(-2)", 5, "no finite value"),
        ("1 - 0,5/r", 6, "decimal point"),
        ("r + 1/0", 6, "no finite value"),
        ("1.2.3", 1, "not a number"),
        ("1 -", 4, "ends"),
        ("", 1, "ends"),
        ("sin r", 1, "brackets"),
        (&deep, MAX_FORMULA_DEPTH + 2, "nest"),
        (&long, MAX_FORMULA_LENGTH + 1, "characters"),
    ];
    for (text, column, words) in cases {
        let error = Formula::parse(text, &[("M".into(), 1.0)].into()).unwrap_err();
        assert_eq!(error.column, column, "{text}: {error}");
        assert!(error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn a_kiselev_hole_typed_out_agrees_with_the_built_in_one() {
    let cases = [
        ("1 - 2/r", kiselev(1.0, 0.0, 0.0, &[])),
        ("(1 - 1/r)^2", kiselev(1.0, 1.0, 0.0, &[])),
        ("1 - 2/r + 0.999999^2/r^2", kiselev(1.0, 0.999999, 0.0, &[])),
        ("1 - 2e9/r + 0.25e18/r^2", kiselev(1e9, 0.5e9, 0.0, &[])),
        ("1 - 2e-6/r - 1e9/3*r^2", kiselev(1e-6, 0.0, 1e9, &[])),
        ("1 - 2/r - 1e-40/3*r^2", kiselev(1.0, 0.0, 1e-40, &[])),
        ("1 - 2/r + 0.003/3*r^2", kiselev(1.0, 0.0, -0.003, &[])),
        (
            "0.875 - 2/r",
            kiselev(1.0, 0.0, 0.0, &[(-1.0 / 3.0, 0.125)]),
        ),
        (
            "1 - 2/r - 0.05/r^0.25",
            kiselev(1.0, 0.0, 0.0, &[(-0.25, 0.05)]),
        ),
        (
            "1 - 2/r + 0.15/r^1.1875",
            kiselev(1.0, 0.0, 0.0, &[(0.0625, -0.15)]),
        ),
        (
            "1 - 2/r + 0.25/r^2 - 0.01*r",
            kiselev(1.0, 0.5, 0.0, &[(-2.0 / 3.0, 0.01)]),
        ),
    ];
    for (text, built_in) in cases {
        let (typed, built_in) = (formula(text).unwrap(), built_in.unwrap());
        let facts = |s: &Spacetime| {
            (
                s.roots().to_vec(),
                s.far_end(),
                s.has_matter(),
                s.has_isotropic_pressure(),
                s.photon_spheres(),
            )
        };
        assert_eq!(facts(&typed), facts(&built_in), "{text}");
        assert_eq!(typed.adm_mass(), built_in.adm_mass(), "{text}");
        for kind in [SliceKind::Wormhole, SliceKind::Trumpet] {
            let profiles =
                [&typed, &built_in].map(|spacetime| patched(slice(spacetime.clone(), kind)));
            for factor in [1e-4, 0.1, 0.25, 1.0, 9.0] {
                let rho = IsotropicRadius(factor * typed.r_plus().0);
                let [a, b] = profiles.each_ref().map(|profile| profile.at(rho).unwrap());
                assert_relative(text, a.r.0, b.r.0, 1e-15);
                assert_close(text, a.lapse, b.lapse, 1e-15);
                let noise = 1e-30 / (b.r.0 * b.r.0);
                assert_close(
                    text,
                    a.energy_density,
                    b.energy_density,
                    1e-13 * b.energy_density.abs() + noise,
                );
                assert_close(
                    text,
                    a.tangential_pressure,
                    b.tangential_pressure,
                    1e-13 * b.tangential_pressure.abs() + noise,
                );
            }
        }
    }
}

#[test]
fn matter_that_dies_out_exponentially_keeps_the_schwarzschild_mass() {
    for text in [
        "1 - 2*(1 - exp(-r^3))/r",
        "1 - 2*tanh(r)^3/r * (1 + 1/cosh(r))",
        "1 - 2*exp(-0.3/r)/r",
    ] {
        let profile = patched(slice(formula(text).unwrap(), SliceKind::Wormhole));
        assert_eq!(profile.slice().spacetime().adm_mass(), Ok(1.0), "{text}");
        let [far, _] = both_ways(&profile, 1e6);
        assert_close(text, far.conformal_factor, 1.0 + 0.5e-6, 1e-12);
    }
}

#[test]
fn f_and_h_must_share_their_horizons() {
    let pairs = [
        ("1 - 2/r", "1 - 2.0001/r"),
        ("1 - 2/r", "1"),
        ("1", "1 - 2/r"),
        ("(1 - 2/r)^2", "1 - 2/r"),
        ("1 - 2/r", "(1 - 2/r)^2"),
        ("2/r - 1", "1 - 2/r"),
        ("(1 - 2/r) * (1 - r/50)", "1 - 2/r"),
        ("1 - 2/r", "(1 - 2/r) * (1 - r/50)"),
    ];
    for (f, h) in pairs {
        let outcome = Spacetime::general(metric(f, Some(h), &[]), None, None);
        assert!(
            matches!(outcome, Err(Error::HorizonsDiffer { .. })),
            "{f}, {h}: {outcome:?}"
        );
    }
}

#[test]
fn a_trumpet_needs_f_equal_to_h() {
    let trumpet = |h| {
        let spacetime = Spacetime::general(metric("1 - 2/r", Some(h), &[]), None, None).unwrap();
        slice_with(spacetime, |options| options.kind = SliceKind::Trumpet)
    };
    assert_eq!(trumpet("(r - 2)/r").unwrap().throat(), ArealRadius(1.5));
    assert!(matches!(
        trumpet("(1 - 2/r) * (1 + 1/r^2)"),
        Err(Error::NoTrumpet { .. })
    ));
}

#[test]
fn the_search_states_its_range_and_follows_a_hint() {
    let message = formula("1 - 2/r + 2/r^2").unwrap_err().to_string();
    assert!(
        message.contains("from r = 1e-10") && message.contains("horizon_hint"),
        "{message}"
    );
    for hint in [None, Some(ArealRadius(1e-19))] {
        let tiny = Spacetime::general(metric("1 - 2e-20/r", None, &[]), hint, None).unwrap();
        assert_eq!(tiny.r_plus(), ArealRadius(2e-20));
        assert!(tiny.search_range().unwrap().0 < ArealRadius(2e-29));
    }

    let nested = || metric("(1 - 1/r) * (1 - 3/r) * (1 - 9/r)", None, &[]);
    assert!(matches!(
        Spacetime::general(nested(), None, None),
        Err(Error::WhichStaticRegion { .. })
    ));
    assert_eq!(
        Spacetime::general(nested(), Some(ArealRadius(7.0)), None)
            .unwrap()
            .r_plus(),
        ArealRadius(9.0)
    );
}

#[test]
fn a_metric_that_is_singular_outside_the_horizon_is_refused() {
    for text in [
        "(1 - 2/r) * (1 + 1/(r - 7)^2)",
        "(1 - 2/r) * (1 + sqrt((r - 7)^2)/r^3)",
        "(1 - 2/r) * (1 + sqrt(9 - r))",
        "(1 - 2/r)^3",
    ] {
        let outcome =
            formula(text).and_then(|spacetime| Slice::new(spacetime, &SliceOptions::default()));
        let profile = outcome.and_then(|slice| {
            Profile::new(slice, &InversionOptions::default(), IsotropicRadius(100.0))
        });
        assert!(profile.is_err(), "{text}");
    }
}
