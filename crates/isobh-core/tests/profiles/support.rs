//! Short ways to build spacetimes and profiles.

use isobh_core::*;

pub fn kiselev(
    mass: f64,
    charge: f64,
    lambda: f64,
    fluids: &[(f64, f64)],
) -> Result<Spacetime, Error> {
    let fluids: Vec<Fluid> = fluids.iter().map(|&(w, k)| Fluid { w, k }).collect();
    Spacetime::kiselev(Kiselev::new(mass, charge, lambda, &fluids)?, None)
}

pub fn metric(f: &str, h: Option<&str>, parameters: &[(&str, f64)]) -> FormulaMetric {
    let parameters = parameters
        .iter()
        .map(|&(name, value)| (name.into(), value))
        .collect();
    let parse = |text| Formula::parse(text, &parameters).unwrap();
    FormulaMetric::new(parse(f), h.map(parse))
}

pub fn formula(f: &str) -> Result<Spacetime, Error> {
    Spacetime::general(metric(f, None, &[]), None, None)
}

pub fn slice_with(
    spacetime: Spacetime,
    change: impl FnOnce(&mut SliceOptions),
) -> Result<Slice, Error> {
    let mut options = SliceOptions::default();
    change(&mut options);
    Slice::new(spacetime, &options)
}

pub fn slice(spacetime: Spacetime, kind: SliceKind) -> Slice {
    slice_with(spacetime, |options| options.kind = kind).unwrap()
}

/// Patches out to a million horizon radii.
pub fn patched(slice: Slice) -> Profile {
    let reach = IsotropicRadius(1e6 * slice.spacetime().r_plus().0);
    Profile::new(slice, &InversionOptions::default(), reach).unwrap()
}

/// The fields by patches and by Newton's method.
pub fn both_ways(profile: &Profile, rho: f64) -> [Sample; 2] {
    [
        profile.at(IsotropicRadius(rho)).unwrap(),
        profile.slice().newton(IsotropicRadius(rho)).unwrap(),
    ]
}

#[track_caller]
pub fn assert_close(what: &str, actual: f64, expected: f64, allowed: f64) {
    let error = (actual - expected).abs();
    assert!(
        error <= allowed,
        "{what}: {actual:?} is {error:.1e} from {expected:?}, above {allowed:.1e}"
    );
}

#[track_caller]
pub fn assert_relative(what: &str, actual: f64, expected: f64, tolerance: f64) {
    assert_close(what, actual, expected, tolerance * expected.abs());
}
