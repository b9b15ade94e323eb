//! Spacetimes at and beyond the edge of what exists.

use isobh_core::*;

use crate::support::*;

#[test]
fn a_spacetime_without_a_horizon_is_told_why() {
    let cases = [
        (
            kiselev(1.0, 1.0 + f64::EPSILON, 0.0, &[]),
            "charge above the mass",
        ),
        (kiselev(0.0, 0.0, 0.0, &[]), "no mass"),
        (kiselev(1.0, 0.0, 0.12, &[]), "9ΛM² > 1"),
        (kiselev(1.0, 2.0, 0.01, &[]), "negative just outside"),
        (kiselev(-1.0, 0.0, 0.0, &[]), "positive"),
        (kiselev(f64::NAN, 0.0, 0.0, &[]), "mass is NaN"),
        (kiselev(1.0, 0.0, 0.0, &[(f64::INFINITY, 1.0)]), "w is inf"),
        (
            kiselev(1.0, 0.0, 0.0, &[(0.1, 1e-9); MAX_FLUIDS + 1]),
            "limit is 64",
        ),
    ];
    for (outcome, words) in cases {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

/// f = (1 − a/r)(1 − b/r)(1 − c/r).
fn cubic([a, b, c]: [f64; 3], region: Option<usize>) -> Result<Spacetime, Error> {
    let fluids = [
        Fluid {
            w: 1.0 / 3.0,
            k: -(a * b + b * c + c * a),
        },
        Fluid {
            w: 2.0 / 3.0,
            k: a * b * c,
        },
    ];
    Spacetime::kiselev(Kiselev::new((a + b + c) / 2.0, 0.0, 0.0, &fluids)?, region)
}

#[test]
fn several_static_regions_are_listed_and_can_be_chosen() {
    let regions = vec![(1.0, 3.0), (9.0, f64::INFINITY)];
    for choice in [None, Some(0), Some(3)] {
        assert_eq!(
            cubic([1.0, 3.0, 9.0], choice).unwrap_err(),
            Error::WhichStaticRegion {
                regions: regions.clone()
            }
        );
    }
    let [inner, outer] = [1, 2].map(|choice| cubic([1.0, 3.0, 9.0], Some(choice)).unwrap());
    assert_eq!(
        (inner.r_up(), inner.far_end()),
        (Some(ArealRadius(3.0)), FarEnd::CosmologicalHorizon)
    );
    assert_eq!(
        (outer.r_plus(), outer.adm_mass()),
        (ArealRadius(9.0), Ok(6.5))
    );
}

#[test]
fn degenerate_ends_are_cylinders() {
    // A double root above: r only approaches it.
    let profile = patched(slice(
        cubic([1.0, 3.0, 3.0], Some(1)).unwrap(),
        SliceKind::Wormhole,
    ));
    assert_eq!(profile.slice().rho_up(), None);
    for (rho, r) in [(1e300, 3.0), (profile.slice().rho_plus().0, 1.0)] {
        assert_eq!(both_ways(&profile, rho).map(|sample| sample.r.0), [r; 2]);
    }
    // A triple root below: with v = √(1 − 1/r), ρ = e^(2 − 2/v) (1 + v) / 4(1 − v).
    let profile = patched(slice(cubic([1.0; 3], None).unwrap(), SliceKind::Wormhole));
    for v in [0.25_f64, 0.5, 0.875] {
        let rho = (2.0 - 2.0 / v).exp() * (1.0 + v) / (4.0 * (1.0 - v));
        for sample in both_ways(&profile, rho) {
            assert_relative("r", sample.r.0, 1.0 / (1.0 - v * v), 1e-15);
        }
    }
}

#[test]
fn schwarzschild_holds_over_the_whole_range_of_a_double() {
    let profile = patched(slice(
        kiselev(2.0, 0.0, 0.0, &[]).unwrap(),
        SliceKind::Wormhole,
    ));
    for rho in [1e-140, 1e-30, 1e30, 1e250] {
        assert_relative(
            "Φ",
            profile.at(IsotropicRadius(rho)).unwrap().conformal_factor,
            1.0 + 1.0 / rho,
            3e-16,
        );
    }
    for rho in [0.0, -1.0, 5e-324, f64::MAX, f64::INFINITY, f64::NAN] {
        assert!(
            matches!(
                profile.at(IsotropicRadius(rho)),
                Err(Error::NoSuchIsotropicRadius { .. })
            ),
            "{rho}"
        );
    }
    for r in [3.9, 0.0, -5.0, f64::INFINITY, f64::NAN] {
        assert!(
            matches!(
                profile.slice().isotropic_radius(ArealRadius(r)),
                Err(Error::NoSuchArealRadius { .. })
            ),
            "{r}"
        );
    }
    let [on, beside] = [1.0, 1.0 + 0.5_f64.powi(40)].map(|rho| both_ways(&profile, rho));
    assert_eq!(on.map(|sample| sample.lapse), [0.0; 2]);
    assert_relative("α", beside[0].lapse, 1.0 / (2_f64.powi(41) + 1.0), 3e-16);
}

#[test]
fn a_cloud_of_strings_follows_its_power_law() {
    // For f = a − 2/r, r = (2/a) cosh²(√a τ / 2), and ρ₊ = 1/2.
    for a in [0.01_f64, 0.75, 100.0] {
        let spacetime = kiselev(1.0, 0.0, 0.0, &[(-1.0 / 3.0, 1.0 - a)]).unwrap();
        assert_eq!(spacetime.adm_mass(), Err(NoAdmMass::NotFlat));
        let profile = patched(slice(spacetime, SliceKind::Wormhole));
        for rho in [1e-4, 0.3, 2.0, 1e4] {
            let angle = a.sqrt() * (2.0_f64 * rho).ln() / 2.0;
            for sample in both_ways(&profile, rho) {
                assert_relative(
                    "r",
                    sample.r.0,
                    2.0 / a * angle.cosh().powi(2),
                    2e-15 * (1.0 + angle.abs()),
                );
            }
        }
    }
}

#[test]
fn a_falloff_too_slow_for_a_scale_asks_for_one() {
    let spacetime = kiselev(1.0, 0.0, 0.0, &[(-0.33333, 0.1)]).unwrap();
    assert!(matches!(
        spacetime.adm_mass(),
        Err(NoAdmMass::Diverges { .. })
    ));
    assert_eq!(
        slice_with(spacetime.clone(), |_| ()).unwrap_err(),
        Error::NoScale
    );
    let slice = slice_with(spacetime, |options| options.horizon_rho = Some(0.5)).unwrap();
    assert_eq!(
        slice.newton(IsotropicRadius(0.5)).unwrap().r,
        slice.spacetime().r_plus()
    );
}

#[test]
fn hard_spacetimes_agree_by_both_methods() {
    let many: Vec<_> = (0..MAX_FLUIDS)
        .map(|k| (0.011 * k as f64 - 0.2, -1e-3 * (k as f64).cos().abs()))
        .collect();
    let spacetimes = [
        kiselev(1.0, 1.0 - f64::EPSILON, 0.0, &[]),
        kiselev(1.0, 0.0, 1.0 / 9.0, &[]),
        kiselev(1.0, 0.0, 3e-22, &[]),
        kiselev(1.0, 0.0, -1e6, &[]),
        kiselev(1.0, 0.0, 0.0, &[(-0.35, -0.01)]),
        kiselev(1.0, 0.0, 0.0, &[(-0.335, 1e-4)]),
        kiselev(1.0, 0.0, 0.0, &[(30.0, -1e20)]),
        kiselev(1.0, 0.0, 0.0, &[(-30.0, 1e-90)]),
        kiselev(1.0, 0.0, 0.0, &[(-30.0, -1e-90)]),
        kiselev(1e-50, 0.5e-50 * 2.0, 0.0, &[]),
        kiselev(1e50, 0.5e50, 1e-104, &[]),
        kiselev(1.0, 0.5, 0.0, &many),
    ];
    for (index, spacetime) in spacetimes.into_iter().enumerate() {
        for kind in [SliceKind::Wormhole, SliceKind::Trumpet] {
            println!("spacetime {index}, {kind:?}");
            let profile = patched(slice(spacetime.clone().unwrap(), kind));
            for patch in profile.patches().iter().step_by(7) {
                let [series, newton] = both_ways(&profile, 0.5 * (patch.base.0 + patch.lower.0));
                assert_relative("r", series.r.0, newton.r.0, 3e-16);
                assert_close(
                    "α",
                    series.lapse,
                    newton.lapse,
                    1e-15 * newton.lapse.abs().max(1e-3),
                );
            }
        }
    }
}

#[test]
fn a_slice_that_ends_says_where() {
    let trumpet = slice(kiselev(1.0, 0.0, 0.01, &[]).unwrap(), SliceKind::Trumpet);
    let anti_de_sitter = slice(kiselev(1.0, 0.0, -0.03, &[]).unwrap(), SliceKind::Wormhole);
    assert!(trumpet.rho_up() < trumpet.rho_limit());
    assert_relative(
        "ρ↑",
        anti_de_sitter.rho_limit().unwrap().0,
        17.229_117_933_908_443,
        3e-16,
    );
    for slice in [trumpet, anti_de_sitter] {
        let (limit, profile) = (slice.rho_limit().unwrap().0, patched(slice));
        assert!(
            both_ways(&profile, limit * (1.0 - 1e-9))
                .iter()
                .all(|sample| sample.lapse > 0.0)
        );
        let message = profile
            .at(IsotropicRadius(limit * 1.01))
            .unwrap_err()
            .to_string();
        assert!(message.contains(&format!("{limit:?}")), "{message}");
    }
}

#[test]
fn a_steep_fluid_leaves_no_trumpet() {
    let outcome = slice_with(kiselev(1.0, 0.0, 0.0, &[(1.5, 3.0)]).unwrap(), |options| {
        options.kind = SliceKind::Trumpet
    });
    assert!(
        matches!(outcome, Err(Error::NoTrumpet { .. })),
        "{outcome:?}"
    );
}

#[test]
fn a_small_cosmological_constant_moves_the_horizon_only_a_little() {
    for kind in [SliceKind::Wormhole, SliceKind::Trumpet] {
        let [flat, open, closed] =
            [0.0, -1e-12, 1e-12].map(|lambda| slice(kiselev(2.0, 1.0, lambda, &[]).unwrap(), kind));
        assert_relative("ρ₊", open.rho_plus().0, flat.rho_plus().0, 1e-10);
        assert_relative("ρ₊", closed.rho_plus().0, flat.rho_plus().0, 1e-10);
    }
}
