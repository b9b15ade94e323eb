//! The choices of lapse, interior, scale and patches.

use isobh_core::*;

use crate::support::*;

fn schwarzschild() -> Spacetime {
    kiselev(2.0, 0.0, 0.0, &[]).unwrap()
}

#[test]
fn the_five_lapses() {
    // At ρ = 1/2, Φ = 3, and the static lapse is (ρ − 1)/(ρ + 1).
    let cases = [
        (Lapse::Static, -1.0 / 3.0, 8.0 / 9.0),
        (Lapse::Absolute, 1.0 / 3.0, -8.0 / 9.0),
        (Lapse::Precollapsed, 1.0 / 9.0, 8.0 / 27.0),
        (Lapse::Averaged, 1.0 / 3.0, 4.0 / 9.0),
        (Lapse::One, 1.0, 0.0),
    ];
    for (lapse, value, slope) in cases {
        let profile =
            patched(slice_with(schwarzschild(), |options| options.lapse = lapse).unwrap());
        for sample in both_ways(&profile, 0.5) {
            assert_relative("α", sample.lapse, value, 3e-16);
        }
        assert_relative(
            "α′",
            profile.derivatives(IsotropicRadius(0.5)).unwrap().lapse[0],
            slope,
            1e-14,
        );
    }
}

#[test]
fn horizon_rho_rescales_the_isotropic_radius() {
    let profile =
        patched(slice_with(schwarzschild(), |options| options.horizon_rho = Some(8.0)).unwrap());
    assert_eq!(
        both_ways(&profile, 32.0).map(|sample| sample.r.0),
        [6.25; 2]
    );
}

#[test]
fn the_fill_is_smooth_and_leaves_the_outside_alone() {
    for kind in [SliceKind::Wormhole, SliceKind::Trumpet] {
        let spacetime = kiselev(1.0, 0.5, -0.03, &[]).unwrap();
        let [filled, exact] = [Interior::Fill, Interior::Exact].map(|interior| {
            patched(
                slice_with(spacetime.clone(), |options| {
                    (options.kind, options.interior) = (kind, Some(interior))
                })
                .unwrap(),
            )
        });
        let radius = filled.slice().fill_radius().unwrap();
        assert!(radius < filled.slice().rho_plus().0);
        assert_eq!(
            filled.at(IsotropicRadius(radius)),
            exact.at(IsotropicRadius(radius))
        );

        let center = filled.at(IsotropicRadius(0.0)).unwrap();
        assert!(
            center.filled
                && center.radial_pressure == center.tangential_pressure
                && center.tangential_curvature == 0.0
        );
        // The trapezoidal rule finds any jump in a field or its slope, which its derivative would miss.
        let step = radius / 4000.0;
        let jet = |k: u32| {
            let rho = IsotropicRadius(f64::from(k) * step);
            let (s, d) = (filled.at(rho).unwrap(), filled.derivatives(rho).unwrap());
            [
                (s.conformal_factor, d.conformal_factor[0]),
                (s.lapse, d.lapse[0]),
                (
                    d.conformal_factor[0] * radius,
                    d.conformal_factor[1] * radius,
                ),
            ]
        };
        for k in 1990..4010 {
            for (a, b) in jet(k).into_iter().zip(jet(k + 1)) {
                assert_close("step", b.0 - a.0, 0.5 * step * (a.1 + b.1), 1e-7);
            }
        }
    }
}

#[test]
fn anti_de_sitter_is_filled_by_default() {
    let spacetime = kiselev(1.0, 0.0, -0.03, &[]).unwrap();
    assert!(
        slice_with(spacetime.clone(), |_| ())
            .unwrap()
            .newton(IsotropicRadius(1e-3))
            .unwrap()
            .filled
    );
    let exact = slice_with(spacetime, |options| {
        options.interior = Some(Interior::Exact)
    })
    .unwrap();
    assert!(
        exact
            .newton(IsotropicRadius(1e-3))
            .unwrap_err()
            .to_string()
            .contains("second sheet ends")
    );
}

#[test]
fn options_out_of_range_name_their_key() {
    let key = |change: fn(&mut SliceOptions)| {
        slice_with(schwarzschild(), change).unwrap_err().parameter()
    };
    assert_eq!(
        key(|options| options.horizon_rho = Some(-1.0)),
        Some("horizon_rho")
    );
    assert_eq!(
        key(|options| options.puncture_floor = Some(0.0)),
        Some("puncture_floor")
    );
    assert_eq!(
        key(|options| options.puncture_floor = Some(1.5)),
        Some("puncture_floor")
    );
    assert_eq!(
        key(|options| options.fill_radius = Some(1.0)),
        Some("fill_radius")
    );
    let key = |change: fn(&mut InversionOptions)| with_inversion(change).unwrap_err().parameter();
    assert_eq!(
        key(|options| options.tolerance = f64::NAN),
        Some("tolerance")
    );
    assert_eq!(key(|options| options.overlap = 0.0), Some("overlap"));
    assert_eq!(
        key(|options| options.order = Some(MAX_PATCH_ORDER + 1)),
        Some("order")
    );
    assert_eq!(key(|options| options.order = Some(2)), Some("order"));
}

fn with_inversion(change: impl FnOnce(&mut InversionOptions)) -> Result<Profile, Error> {
    let mut options = InversionOptions::default();
    change(&mut options);
    Profile::new(
        slice(schwarzschild(), SliceKind::Wormhole),
        &options,
        IsotropicRadius(100.0),
    )
}

/// The largest relative error of r = (ρ + 1)²/ρ from ρ = 0.01 to 100.
fn worst_error(profile: &Profile) -> f64 {
    let error = |k: i32| {
        let rho = 10_f64.powf(f64::from(k) / 100.0);
        let exact = (Real::from(rho) + 1.0).powi(2) / rho;
        (profile.at(IsotropicRadius(rho)).unwrap().r.0 / exact - 1.0)
            .to_f64()
            .abs()
    };
    (-200..=200).map(error).fold(0.0, f64::max)
}

#[test]
fn any_order_and_overlap_meet_the_tolerance() {
    let cases = [
        (1e-15, Some(9), 0.25),
        (1e-15, Some(60), 0.9),
        (2e-16, None, 0.01),
        (1e-9, None, 0.25),
        (1e-3, Some(2), 0.5),
    ];
    for (tolerance, order, overlap) in cases {
        let profile =
            with_inversion(|o| (o.tolerance, o.order, o.overlap) = (tolerance, order, overlap))
                .unwrap();
        assert!(worst_error(&profile) <= tolerance && profile.worst_mismatch() <= tolerance);
        let patches = profile.patches();
        assert!(
            patches
                .windows(2)
                .all(|pair| pair[1].lower < pair[0].upper && pair[0].base < pair[1].base)
        );
        // The only singularity is the pole at ρ = 0.
        assert!(
            patches
                .iter()
                .all(|p| (0.8..=1.0 + 1e-15).contains(&(p.radius_of_convergence / p.base.0)))
        );
        assert!(
            patches
                .iter()
                .all(|patch| order.is_none_or(|order| order == patch.order))
        );
    }
}

#[test]
fn the_hybrid_recipe_uses_the_series_wherever_it_meets_the_tolerance() {
    let hybrid = |tolerance: f64| {
        let forward = Forward::Series { k_max: 20 };
        with_inversion(|o| (o.tolerance, o.order, o.forward) = (tolerance, Some(32), forward))
            .unwrap()
    };
    for tolerance in [1e-6, 1e-9, 1e-15] {
        let profile = hybrid(tolerance);
        assert!(worst_error(&profile) <= tolerance);
        // The tail after ξ²⁰ is close to ξ²¹/170(1 − ξ), with ξ = r₊/r.
        for patch in profile.patches() {
            let xi = 4.0 * patch.base.0 / (1.0 + patch.base.0).powi(2);
            let tail = xi.powi(21) / (170.0 * (1.0 - xi));
            assert!(
                if patch.from_series {
                    tail < tolerance
                } else {
                    tail > 1e-3 * tolerance
                },
                "{patch:?}"
            );
        }
    }
    // The series' own error shows, so it is really in use.
    assert!(hybrid(1e-6).worst_mismatch() > 1e-13);
}

#[test]
fn newton_refines_only_its_zone() {
    let profile = with_inversion(|options| options.newton_zone = 0.1).unwrap();
    let refined =
        [0.9, 0.91, 1.0, 1.1, 1.11].map(|rho| profile.at(IsotropicRadius(rho)).unwrap().refined);
    assert_eq!(refined, [false, true, true, true, false]);
}

/// A metric whose series disagree with its values, as a faulty [`Metric`] might.
struct Inconsistent;

impl Metric for Inconsistent {
    fn f(&self, r: &Taylor) -> Taylor {
        let faulty = r.order() > 4 && r.value() > Real::from(5.0);
        1.0 - (if faulty { 2.000_001 } else { 2.0 }) / r
    }
}

#[test]
fn patches_that_disagree_fail_loudly() {
    let slice = slice(
        Spacetime::general(Inconsistent, None, None).unwrap(),
        SliceKind::Wormhole,
    );
    let outcome = Profile::new(slice, &InversionOptions::default(), IsotropicRadius(100.0));
    assert!(
        matches!(outcome, Err(Error::PatchesDisagree { .. })),
        "{:?}",
        outcome.err()
    );
}
