//! Symmetries that every spacetime has, on seeded random ones of one to six terms.

use isobh_core::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

/// A hole of unit mass.
#[derive(Clone, Debug)]
struct Hole {
    charge: f64,
    lambda: f64,
    fluids: Vec<(f64, f64)>,
}

impl Hole {
    /// The hole with every length multiplied by `unit`.
    fn scaled(&self, unit: f64) -> Result<Spacetime, Error> {
        let fluids: Vec<_> = self
            .fluids
            .iter()
            .map(|&(w, k)| (w, k * unit.powf(3.0 * w + 1.0)))
            .collect();
        kiselev(
            unit,
            self.charge * unit,
            self.lambda / (unit * unit),
            &fluids,
        )
    }
}

fn holes() -> impl Strategy<Value = Hole> {
    let signed = |exponents: std::ops::Range<f64>| {
        (exponents, any::<bool>())
            .prop_map(|(e, negative)| 10_f64.powf(e) * if negative { -1.0 } else { 1.0 })
    };
    // Multiples of 1/64 make 3w + 1 exact, so that scaling K loses nothing.
    let fluid = (
        (-80..48).prop_map(|n: i32| f64::from(n) / 64.0),
        signed(-6.0..-1.0),
    );
    let parts = (
        prop_oneof![Just(0.0), 0.0..0.95],
        prop_oneof![Just(0.0), signed(-12.0..-1.5)],
        prop::collection::vec(fluid, 0..=3),
    );
    let hole = parts.prop_map(|(charge, lambda, fluids)| Hole {
        charge,
        lambda,
        fluids,
    });
    hole.prop_filter("has one static region", |hole| hole.scaled(1.0).is_ok())
}

/// Radii from just outside the horizon to well out in the static region.
fn static_radii(slice: &Slice) -> impl Iterator<Item = f64> {
    let rho_plus = slice.rho_plus().0;
    let span = slice
        .rho_up()
        .map_or(1e4, |rho_up| (rho_up.0 / rho_plus).min(1e4));
    (1..20).map(move |k| rho_plus * span.powf(f64::from(k) / 20.0))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_inverse_is_monotone_and_undoes_the_forward_map(hole in holes(), trumpet: bool) {
        let kind = if trumpet { SliceKind::Trumpet } else { SliceKind::Wormhole };
        let profile = patched(slice(hole.scaled(1.0).unwrap(), kind));
        prop_assert!(profile.worst_mismatch() < 1e-16);
        let mut last = profile.slice().spacetime().r_plus();
        for rho in static_radii(profile.slice()) {
            let [sample, newton] = both_ways(&profile, rho);
            prop_assert!(sample.r > last && sample.lapse > 0.0);
            last = sample.r;
            assert_relative("r", sample.r.0, newton.r.0, 3e-16);
            assert_relative("α", sample.lapse, newton.lapse, 1e-15);
            assert_relative("ε", sample.energy_density, newton.energy_density, 1e-13);
            // Rounding r moves ρ by that much over d ln r / d ln ρ = α.
            let back = profile.slice().isotropic_radius(sample.r).unwrap();
            assert_relative("ρ(r(ρ))", back.0, rho, 3e-16 * (1.0 + 1.0 / sample.lapse));
        }
    }

    #[test]
    fn the_inside_mirrors_the_outside(hole in holes()) {
        let exact = slice_with(hole.scaled(1.0).unwrap(), |options| options.interior = Some(Interior::Exact));
        let profile = patched(exact.unwrap());
        let rho_plus = profile.slice().rho_plus().0;
        for rho in static_radii(profile.slice()) {
            let [outside, inside] = [rho, rho_plus * rho_plus / rho].map(|rho| profile.at(IsotropicRadius(rho)).unwrap());
            let tolerance = 1e-15 * (1.0 + outside.lapse);
            assert_relative("r", inside.r.0, outside.r.0, tolerance);
            assert_close("α", inside.lapse, -outside.lapse, 4.0 * tolerance * (1.0 + outside.lapse));
        }
    }

    #[test]
    fn scaling_all_lengths_scales_the_result(hole in holes(), shrink: bool) {
        // Any multiple of 1/64 is an exact power of this unit.
        let unit = 2_f64.powi(if shrink { -64 } else { 64 });
        let [original, scaled] = [1.0, unit].map(|unit| patched(slice(hole.scaled(unit).unwrap(), SliceKind::Wormhole)));
        for rho in static_radii(original.slice()) {
            let (a, b) = (original.at(IsotropicRadius(rho)).unwrap(), scaled.at(IsotropicRadius(rho * unit)).unwrap());
            assert_relative("r", b.r.0, a.r.0 * unit, 3e-16);
            assert_relative("α", b.lapse, a.lapse, 1e-15);
            assert_relative("ε", b.energy_density, a.energy_density / (unit * unit), 1e-13);
        }
    }
}
