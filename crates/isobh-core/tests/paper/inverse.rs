//! Algorithms 2 and 3, and the diagnostics of the inverse series.

use isobh_core::exact::Solution;
use isobh_core::paper::*;

use super::*;

/// c_n ρ*ⁿ for r = ρ + M + ρ₊²/ρ.
fn exact_coefficient(mass: f64, base: f64, n: usize) -> f64 {
    let pole = mass * mass / (4.0 * base) * if n.is_multiple_of(2) { 1.0 } else { -1.0 };
    pole + [base + mass, base].get(n).unwrap_or(&0.0)
}

#[test]
fn schwarzschild_coefficients_are_exact_until_rounding_takes_over() {
    for mass in [1e-6, 1.0, 1e9] {
        for base in [0.125, 0.51, 1.0, 4.0, 64.0].map(|rho| rho * mass) {
            let slice = schwarzschild(mass);
            for expand in [InverseSeries::by_reversion, InverseSeries::by_equation] {
                let series = expand(&slice, IsotropicRadius(base), 100).unwrap();
                assert_eq!((series.order(), series.length()), (100, base));
                assert!(series.reliable_order(1e-15) >= 4);
                for (n, (found, rounding)) in series
                    .scaled_coefficients()
                    .iter()
                    .zip(series.rounding())
                    .enumerate()
                {
                    let exact = exact_coefficient(mass, base, n);
                    let last_digits = 4e-16 * exact.abs().max(if n == 1 { base } else { 0.0 });
                    assert!(
                        (found - exact).abs() <= rounding + last_digits,
                        "c_{n} at {base}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_rounding_estimate_is_not_far_too_high() {
    let series =
        InverseSeries::by_reversion(&schwarzschild(1.0), IsotropicRadius(1.0), 100).unwrap();
    let scaled = series.scaled_coefficients();
    let right = (1..=100)
        .take_while(|&n| (scaled[n] / exact_coefficient(1.0, 1.0, n) - 1.0).abs() < 1e-8)
        .count();
    assert!(
        (right - 5..=right).contains(&series.reliable_order(1e-8)),
        "{right}"
    );
}

#[test]
fn reversion_agrees_with_the_closed_formulas_and_the_equation() {
    let fluids = [(-2.0 / 3.0, 0.01), (0.2, -0.05)];
    let slices = [
        wormhole(hole(1.0, 0.5, 0.0, &fluids)),
        wormhole(formula("1 - 2*r^2/(r^3 + 0.5)")),
        trumpet(hole(1.0, 0.5, 0.0, &fluids)),
    ];
    for slice in slices {
        for base in [0.1, 2.0, 10.0].map(IsotropicRadius) {
            let reverted = InverseSeries::by_reversion(&slice, base, 100).unwrap();
            let solved = InverseSeries::by_equation(&slice, base, 100).unwrap();
            for (n, closed) in (1..).zip(closed_coefficients(&slice, base).unwrap()) {
                assert_close(reverted.coefficient(n).unwrap(), closed, 3e-16);
            }
            assert!(reverted.reliable_order(1e-15) >= 12);
            for n in 0..=reverted.reliable_order(1e-15) {
                assert_close(
                    reverted.coefficient(n).unwrap(),
                    solved.coefficient(n).unwrap(),
                    2e-15,
                );
            }
            let near = IsotropicRadius(1.05 * base.0);
            assert_close(
                reverted.at(near, 16).0,
                slice.newton(near).unwrap().r.0,
                1e-15,
            );
        }
    }
}

#[test]
fn only_the_equation_serves_on_a_horizon() {
    let spacetime = hole(1.0, 0.0, 0.03, &[]);
    let gammas = horizon_gammas(&spacetime);
    let slice = wormhole(spacetime);
    // r − r_h = ±(ρ − ρ_h)²/(γ_h ρ_h)² + …
    for (rho, gamma, sign) in [
        (slice.rho_plus(), gammas[0], 1.0),
        (slice.rho_up().unwrap(), gammas[1], -1.0),
    ] {
        let series = InverseSeries::by_equation(&slice, rho, 20).unwrap();
        assert_close(
            series.coefficient(2).unwrap(),
            sign / (gamma.unwrap() * rho.0).powi(2),
            2e-15,
        );
        assert_eq!(series.reliable_order(1e-15), 20);
        assert!(matches!(
            InverseSeries::by_reversion(&slice, rho, 20),
            Err(MethodError::Stationary { .. })
        ));
    }
}

#[test]
fn domb_sykes_finds_the_pole_of_schwarzschild() {
    for mass in [1e-6, 0.5, 1e9] {
        for expand in [InverseSeries::by_reversion, InverseSeries::by_equation] {
            // ρ* = r_g/2.
            let found = expand(&schwarzschild(mass), IsotropicRadius(mass), 100)
                .unwrap()
                .convergence()
                .unwrap();
            assert_close(found.ratio_test, mass, 1e-8);
            assert_close(found.root_test, mass, 0.1);
            let fit = found.domb_sykes.unwrap();
            assert_close(fit.radius, mass, 1e-8);
            assert_close(fit.exponent, -1.0, 1e-6);
            assert_eq!(
                fit.singularity,
                Singularity::Real {
                    offset: -fit.radius
                }
            );
        }
    }
}

#[test]
fn domb_sykes_finds_the_edge_of_anti_de_sitter() {
    let slice = wormhole(hole(1.0, 0.0, -0.03, &[]));
    let found = InverseSeries::by_equation(&slice, IsotropicRadius(17.0), 60)
        .unwrap()
        .convergence()
        .unwrap();
    assert_close(found.radius(), slice.rho_up().unwrap().0 - 17.0, 1e-9);
    assert_eq!(
        found.domb_sykes.as_ref().unwrap().singularity,
        Singularity::Real {
            offset: found.radius()
        }
    );
}

#[test]
fn domb_sykes_finds_a_complex_pair() {
    // With f = 1 − (r/10)⁴, r² = 100 sech(2 ln(ρ/ρ↑)), which has square-root poles at ρ↑ e^(±iπ/4).
    let slice = wormhole(hole(1e-6, 0.0, 0.0, &[(-5.0 / 3.0, 1e-4)]));
    let rho_up = slice.rho_up().unwrap();
    let fit = InverseSeries::by_equation(&slice, rho_up, 80)
        .unwrap()
        .convergence()
        .unwrap()
        .domb_sykes
        .unwrap();
    let eighth = std::f64::consts::FRAC_PI_8;
    assert_close(fit.radius, 2.0 * eighth.sin() * rho_up.0, 1e-3);
    assert_close(fit.exponent, -0.5, 0.1);
    assert!(
        matches!(fit.singularity, Singularity::ComplexPair { angle } if (angle - 5.0 * eighth).abs() < 1e-3)
    );
}

#[test]
fn the_series_of_an_extremal_hole_ends() {
    let series = InverseSeries::by_equation(
        &wormhole(hole(1.0, 1.0, 0.0, &[])),
        IsotropicRadius(2.0),
        40,
    )
    .unwrap();
    assert_eq!(
        (series.coefficient(0), series.coefficient(1)),
        (Some(3.0), Some(1.0))
    );
    assert_eq!(
        (series.reliable_order(1e-8), series.convergence()),
        (1, None)
    );
}

#[test]
fn the_printed_cauchy_bound_fails_where_the_corrected_one_holds() {
    // r_g = 200, ρ* = 100, R̃ = 90, ρ = 55 and N = 2. On that circle |r| is largest at ρ = 10.
    let (exact, rho) = (
        Solution::schwarzschild(100.0).unwrap(),
        IsotropicRadius(55.0),
    );
    let series =
        InverseSeries::by_reversion(&schwarzschild(100.0), IsotropicRadius(100.0), 2).unwrap();
    let error = (series.at(rho, 2).0 - exact.at(rho).r.0).abs();
    let bound = cauchy_bound(exact.at(IsotropicRadius(10.0)).r.0, 0.5, 2).unwrap();
    assert!(bound / 90.0 < error && error < bound);
}

#[test]
fn newton_in_r_overshoots_the_horizon() {
    let failure = newton_in_r(
        &schwarzschild(1.0),
        IsotropicRadius(0.51),
        ArealRadius(2.01),
        1e-15,
    );
    assert!(
        matches!(failure, Err(MethodError::LeftSlice { step: 1, r }) if (r - 1.9938).abs() < 5e-5)
    );
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_corrected_cauchy_bound_holds(
        spacetime in random_holes(),
        share in 0.0..0.999,
        q in -0.8..0.8,
        order in 1_usize..=40,
    ) {
        let r = radius_within(&spacetime, share);
        let slice = wormhole(spacetime);
        let series = InverseSeries::by_equation(&slice, slice.isotropic_radius(r).unwrap(), 60).unwrap();
        let radius = series.convergence().unwrap().radius().min(series.base().0);
        let rho = IsotropicRadius(series.base().0 + q * radius);
        prop_assume!(slice.fill_radius().is_none_or(|fill| rho.0 > fill));
        let exact = slice.newton(rho).unwrap().r.0;
        let (error, bound) = ((series.at(rho, order).0 - exact).abs(), series.remainder_bound(rho, order).unwrap());
        prop_assert!(error <= bound + 2.0 * f64::EPSILON * exact, "{error:e} > {bound:e}");
    }
}
