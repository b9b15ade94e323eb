//! Expected values come from mpmath: its elliptic functions, and quadrature with 32 digits or more.

use super::*;

#[track_caller]
fn assert_close(value: f64, expected: f64, ulps: f64) {
    assert!(
        (value - expected).abs() <= ulps * f64::EPSILON * expected.abs(),
        "{value:e} is not {expected:e}"
    );
}

#[test]
fn elliptic_functions_match_mpmath() {
    let integrals = [
        (0.5, 0.9, 0.5175911436224765),
        (1.5, 0.999999, 3.340579553229045),
        (-7.0, 0.3, -7.1540853173444665),
        (3.0, 0.0, 3.0),
    ];
    for (amplitude, modulus, expected) in integrals {
        assert_close(elliptic_f(amplitude, modulus).unwrap(), expected, 2.0);
    }
    let sines = [
        (0.5, 0.9, 0.4653927499774914),
        (9.0, 0.999999, 0.9999984176836475),
        (-100.0, 0.3, 0.29607812801761935),
    ];
    for (u, modulus, expected) in sines {
        assert_close(jacobi_sn(u, modulus).unwrap(), expected, 1.0);
    }
    assert_eq!(elliptic_f(0.5, 1.0).or(jacobi_sn(f64::NAN, 0.5)), None);
}

#[test]
fn solutions_match_quadrature_on_every_sheet_and_at_any_mass() {
    for scale in [2f64.powi(-20), 1.0, 2f64.powi(30)] {
        let kottler = Solution::kottler(0.5 * scale, 0.01 / (scale * scale)).unwrap();
        let near_nariai = Solution::kottler(scale, 0.111 / (scale * scale)).unwrap();
        let trumpet = Solution::trumpet(scale).unwrap();
        let rows = [
            (
                &kottler,
                2.4831644099221243e-6,
                1.824786055174877,
                -0.66399628828766,
            ),
            (
                &kottler,
                0.24831644074389597,
                1.0033671180155752,
                -4.949662338369082e-10,
            ),
            (
                &kottler,
                7.449493229766372,
                7.457783372509963,
                0.8249344161296862,
            ),
            (
                &kottler,
                34.66213949519636,
                16.797014103529158,
                9.106984596924991e-8,
            ),
            (
                &kottler,
                248.3164409922124,
                5.18904218274285,
                -0.8470728095187007,
            ),
            (
                &near_nariai,
                2673.6731353108976,
                2.9738016064698254,
                -0.015837526115025565,
            ),
            (
                &trumpet,
                7.79327108055797e-6,
                1.5000000468743104,
                4.4193521809935626e-8,
            ),
            (
                &trumpet,
                3.6628374078622463,
                4.728226253416183,
                0.761829884751488,
            ),
            (
                &trumpet,
                77932.7108055797,
                77933.7108087876,
                0.9999871684999288,
            ),
        ];
        for (solution, rho, r, lapse) in rows {
            let values = solution.at(IsotropicRadius(rho * scale));
            assert_close(values.r.0, r * scale, 1.0);
            assert_close(values.lapse, lapse, 1.0);
        }
        assert_close(kottler.rho_up().unwrap().0, 34.66214296141065 * scale, 1.0);
        assert_close(trumpet.rho_plus().0, 0.779327108055797 * scale, 1.0);
    }
}

#[test]
fn a_cosmological_horizon_may_be_far_away() {
    let hole = Solution::kottler(1.0, 1e-22).unwrap();
    assert_close(hole.r_up().unwrap().0, 173205080755.88773, 1.0);
    assert_close(hole.rho_up().unwrap().0, 346410161513.77545, 1.0);
    assert_close(
        hole.isotropic_radius(ArealRadius(1e11)).unwrap().0,
        110102051442.91489,
        1.0,
    );
    assert_close(hole.at(IsotropicRadius(110102051442.91489)).r.0, 1e11, 1.0);
}

#[test]
fn charged_holes_have_their_textbook_values() {
    // M = 5 and Q = 3 give ρ₊ = 2 and r₊ = 9.
    let hole = Solution::reissner_nordstrom(5.0, -3.0).unwrap();
    assert_eq!((hole.rho_plus().0, hole.r_plus().0), (2.0, 9.0));
    let mirror = hole.at(IsotropicRadius(1.0));
    assert_eq!((mirror.r.0, mirror.lapse), (10.0, -0.3));
    assert_close(
        mirror.energy_density,
        9e-4 / (8.0 * std::f64::consts::PI),
        2.0,
    );
    assert_eq!(hole.isotropic_radius(mirror.r), Some(IsotropicRadius(4.0)));

    let extremal = Solution::reissner_nordstrom(3.0, 3.0).unwrap();
    assert_eq!(
        (
            extremal.rho_plus().0,
            extremal.at(IsotropicRadius(1.0)).conformal_factor
        ),
        (0.0, 2.0)
    );
}

#[test]
fn the_trumpet_obeys_the_slicing_condition() {
    // α² − Φ⁴ (β^ρ)² = f, and β^ρ = ρ K^θ_θ.
    let values = Solution::trumpet(3.0).unwrap().at(IsotropicRadius(7.0));
    let speed = values.conformal_factor.powi(2) * values.shift;
    assert_close(
        values.lapse.powi(2) - speed * speed,
        1.0 - 6.0 / values.r.0,
        8.0,
    );
    assert_close(values.shift, 7.0 * values.tangential_curvature, 2.0);
}

#[test]
fn what_has_no_closed_form_is_refused() {
    assert!(Solution::schwarzschild(0.0).is_none() && Solution::trumpet(f64::NAN).is_none());
    assert!(Solution::reissner_nordstrom(1.0, 1.0 + f64::EPSILON).is_none());
    assert!(Solution::kottler(1.0, 0.112).is_none() && Solution::kottler(1.0, -0.01).is_none());
    assert_eq!(
        Solution::trumpet(1.0)
            .unwrap()
            .isotropic_radius(ArealRadius(1.4)),
        None
    );
    assert_eq!(
        Solution::kottler(1.0, 0.03)
            .unwrap()
            .isotropic_radius(ArealRadius(11.0)),
        None
    );
}
