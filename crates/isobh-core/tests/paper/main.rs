//! The paper's methods against closed forms, quadrature and one another.

mod budget;
mod forward;
mod inverse;
mod structure;

use isobh_core::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn metric(mass: f64, charge: f64, lambda: f64, fluids: &[(f64, f64)]) -> Kiselev {
    let fluids: Vec<_> = fluids.iter().map(|&(w, k)| Fluid { w, k }).collect();
    Kiselev::new(mass, charge, lambda, &fluids).unwrap()
}

fn hole(mass: f64, charge: f64, lambda: f64, fluids: &[(f64, f64)]) -> Spacetime {
    Spacetime::kiselev(metric(mass, charge, lambda, fluids), None).unwrap()
}

fn formula(f: &str) -> Spacetime {
    let f = Formula::parse(f, &Default::default()).unwrap();
    Spacetime::general(FormulaMetric::new(f, None), None, None).unwrap()
}

fn wormhole(spacetime: Spacetime) -> Slice {
    Slice::new(spacetime, &SliceOptions::default()).unwrap()
}

fn schwarzschild(mass: f64) -> Slice {
    wormhole(hole(mass, 0.0, 0.0, &[]))
}

fn trumpet(spacetime: Spacetime) -> Slice {
    let mut options = SliceOptions::default();
    options.kind = SliceKind::Trumpet;
    Slice::new(spacetime, &options).unwrap()
}

#[track_caller]
fn assert_close(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance * expected.abs(),
        "{value:e} is not {expected:e}"
    );
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2603),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Charged holes of any mass with up to three weak fluids of either sign, and so with every kind of far end.
fn random_holes() -> impl Strategy<Value = Spacetime> {
    let w = prop_oneof![-1.3..1.0, Just(-2.0 / 3.0), Just(-1.0 / 3.0)];
    let fluids = prop::collection::vec((w, -0.01..0.01), 0..=3);
    (-6.0..9.0, 0.0..0.95, fluids).prop_filter_map("no slice", |(decades, charge, fluids)| {
        let mass = 10f64.powf(decades);
        let scaled: Vec<_> = fluids
            .iter()
            .map(|&(w, k): &(f64, f64)| (w, k * mass.powf(3.0 * w + 1.0)))
            .collect();
        let spacetime = Spacetime::kiselev(metric(mass, charge * mass, 0.0, &scaled), None).ok()?;
        Slice::new(spacetime.clone(), &SliceOptions::default())
            .is_ok()
            .then_some(spacetime)
    })
}

/// The radius a share of the way, in ln r, from r₊ to r↑ or 100 r₊.
fn radius_within(spacetime: &Spacetime, share: f64) -> ArealRadius {
    let r_plus = spacetime.r_plus().0;
    let span = spacetime
        .r_up()
        .map_or(100.0, |r_up| (r_up.0 / r_plus).min(100.0));
    ArealRadius(r_plus * span.powf(share))
}
