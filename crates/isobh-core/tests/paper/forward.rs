//! Algorithm 1's series, and the derivatives of g.

use isobh_core::exact::Solution;
use isobh_core::paper::*;

use super::*;

/// The error of ln ρ, and its bound.
fn error(
    slice: &Slice,
    k_max: usize,
    anchor: Anchor,
    r: f64,
    exact: IsotropicRadius,
) -> (f64, f64) {
    let found = SeriesMap::new(slice, k_max, anchor)
        .unwrap()
        .isotropic_radius(ArealRadius(r))
        .unwrap();
    (
        (found.rho.0 / exact.0).ln().abs(),
        found.series.unwrap().tail_bound,
    )
}

#[test]
fn the_anchor_decides_the_accuracy() {
    for mass in [1e-6, 1.0, 1e9] {
        let (slice, r) = (schwarzschild(mass), 6.0 * mass);
        let exact = Solution::schwarzschild(mass)
            .unwrap()
            .isotropic_radius(ArealRadius(r))
            .unwrap();
        // The tail from the horizon is Σ C_k/k over k > k_max, about 2/√(π (k_max + ¾)).
        for k_max in [20, 1000] {
            let (error, bound) = error(&slice, k_max, Anchor::Horizon, r, exact);
            assert_close(
                error,
                2.0 / (std::f64::consts::PI * (k_max as f64 + 0.75)).sqrt(),
                1e-2,
            );
            assert!(error <= bound && bound < 2.0 * error);
        }
        let (error, bound) = error(&slice, 20, Anchor::Accurate, r, exact);
        assert!((7e-13..9e-13).contains(&error) && error <= bound && bound < 1.5 * error);
    }
}

#[test]
fn the_series_meets_the_closed_forms() {
    // Köttler's series has logarithms, from α = m₀ − 2m₁ = 0.
    let cases = [
        (
            wormhole(hole(1.0, 0.9, 0.0, &[])),
            Solution::reissner_nordstrom(1.0, 0.9),
        ),
        (
            wormhole(hole(1.0, 1.0, 0.0, &[])),
            Solution::reissner_nordstrom(1.0, 1.0),
        ),
        (
            wormhole(hole(1.0, 0.0, 1e-3, &[])),
            Solution::kottler(1.0, 1e-3),
        ),
        (trumpet(hole(1.0, 0.0, 0.0, &[])), Solution::trumpet(1.0)),
    ];
    for (slice, solution) in cases {
        for r in [4.0, 9.0, 30.0] {
            let exact = solution
                .as_ref()
                .unwrap()
                .isotropic_radius(ArealRadius(r))
                .unwrap();
            let (error, bound) = error(&slice, 60, Anchor::Accurate, r, exact);
            assert!(
                error < 5e-16 && bound < 1e-17,
                "{error:e}, {bound:e} at {r}"
            );
        }
    }
}

#[test]
fn the_anchor_at_infinity_follows_the_scale_of_rho() {
    let mut options = SliceOptions::default();
    options.horizon_rho = Some(1.5);
    let slice = Slice::new(hole(1.0, 0.0, 0.0, &[]), &options).unwrap();
    assert!(error(&slice, 40, Anchor::Accurate, 9.03125, IsotropicRadius(24.0)).0 < 3e-16);
}

#[test]
fn a_constant_term_gives_only_logarithms() {
    // f = ¾, so the integrand is (2/√3 − 1)/x.
    let series = ForwardSeries::new(&metric(0.0, 0.0, 0.0, &[(-1.0 / 3.0, 0.25)]), 40).unwrap();
    let sum = series.integral(ArealRadius(7.0), ArealRadius(1.0)).unwrap();
    assert_close(
        sum.value.to_f64(),
        (1.0 - 2.0 / 3f64.sqrt()) * 7f64.ln(),
        2e-15,
    );
    assert_eq!(
        series.integral(ArealRadius(1.0), ArealRadius(f64::INFINITY)),
        None
    );
}

#[test]
fn quadrature_takes_over_where_xi_reaches_one() {
    // In anti-de Sitter ξ = 2/r − r²/100 passes −1 near r = 10.9.
    let slice = wormhole(hole(1.0, 0.0, -0.03, &[]));
    let map = SeriesMap::new(&slice, 20, Anchor::Accurate).unwrap();
    assert_close(map.anchor().0, 200f64.cbrt(), 1e-15);
    assert_close(
        map.isotropic_radius(ArealRadius(10.0))
            .unwrap()
            .series
            .unwrap()
            .xi_max,
        0.8,
        1e-14,
    );
    let far = map.isotropic_radius(ArealRadius(11.0)).unwrap();
    assert_eq!(
        (far.series, Ok(far.rho)),
        (None, slice.isotropic_radius(ArealRadius(11.0)))
    );

    // Both ends lie in static regions, but ξ passes 1 between them.
    let charged = ForwardSeries::new(&metric(1.0, 0.999, 0.0, &[]), 20).unwrap();
    assert_eq!(charged.integral(ArealRadius(0.6), ArealRadius(5.0)), None);
    assert_eq!(
        charged.integral(ArealRadius(f64::NAN), ArealRadius(5.0)),
        None
    );
}

#[test]
fn too_many_terms_are_refused_with_the_largest_k_max_that_fits() {
    let six = metric(1.0, 0.5, 1e-4, &[(0.1, 0.01), (0.2, 0.01), (0.5, 0.01)]);
    assert_eq!(
        ForwardSeries::new(&six, 30).unwrap().term_count(),
        1_947_791
    );
    for k_max in [0, 31, usize::MAX] {
        let error = ForwardSeries::new(&six, k_max).unwrap_err();
        assert!(
            error.to_string().contains("between 1 and 30") && error.parameter() == Some("k_max")
        );
    }
}

#[test]
fn derivatives_of_g_match_those_of_its_formula() {
    let series = ForwardSeries::new(&metric(1.0, 0.5, 0.0, &[(-0.5, 0.01)]), 70).unwrap();
    let r = Taylor::linear(7.0.into(), 1.0.into(), 6);
    let g = 1.0 / ((1.0 - 2.0 / &r + 0.25 / (&r * &r) - 0.01 * r.sqrt()).sqrt() * &r);
    let mut factorial = 1.0;
    for (j, derivative) in series
        .g_derivatives(ArealRadius(7.0), 6)
        .unwrap()
        .into_iter()
        .enumerate()
    {
        assert_close(
            derivative,
            (g.coefficients()[j] * factorial).to_f64(),
            3e-16,
        );
        factorial *= j as f64 + 1.0;
    }
    assert_eq!(series.g_derivatives(ArealRadius(1.0), 2), None);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_tail_bound_is_never_below_the_error(
        spacetime in random_holes(),
        k_max in 1_usize..=20,
        shares in [1e-4..0.9999, 1e-4..0.9999],
    ) {
        let [r, start] = shares.map(|share| radius_within(&spacetime, share));
        let slice = wormhole(spacetime);
        let exact = slice.isotropic_radius(r).unwrap();
        for anchor in [Anchor::Accurate, Anchor::Horizon, Anchor::Radius(start)] {
            let found = SeriesMap::new(&slice, k_max, anchor).unwrap().isotropic_radius(r).unwrap();
            let error = (found.rho.0 / exact.0).ln().abs();
            // Three values of ρ are rounded to doubles.
            let bound = found.series.map_or(0.0, |sum| sum.tail_bound) + 2.0 * f64::EPSILON;
            prop_assert!(error <= bound, "{error:e} > {bound:e} from {anchor:?}");
            // In the static region ξ < 1, and only a growing term can take it below −1.
            let terms = slice.spacetime().as_kiselev().unwrap().terms();
            prop_assert!(found.series.is_some() || terms.iter().any(|term| term.k < 0.0 && term.s < 0.0));
        }
    }
}
