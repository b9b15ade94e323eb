//! The error of the doubly truncated inverse.

use isobh_core::exact::Solution;
use isobh_core::paper::*;

use super::*;

#[test]
fn each_part_of_the_budget_answers_to_its_own_truncation() {
    let (slice, base, rho) = (schwarzschild(1.0), ArealRadius(6.0), IsotropicRadius(7.0));
    let budget = |k_max, order| {
        Truncation { k_max, order }
            .evaluate(&slice, Anchor::Accurate, base, rho)
            .unwrap()
    };
    let exact = Solution::schwarzschild(1.0).unwrap().at(rho).r.0;
    let (short_forward, short_inverse) = (budget(5, 60), budget(40, 5));
    assert!(
        short_forward.inverse < 1e-14 && short_forward.forward.min(short_forward.coupling) > 1e-4
    );
    assert!(short_inverse.forward + short_inverse.coupling < 1e-14 && short_inverse.inverse > 1e-4);
    for budget in [short_forward, short_inverse] {
        assert!((budget.r.0 - exact).abs() <= budget.total());
    }
    assert_close(short_inverse.xi_max.unwrap(), 1.0 / 3.0, 1e-15);
    assert_close(short_inverse.q, 7.0 / (2.5 + 6f64.sqrt()) - 1.0, 1e-9);
}

#[test]
fn a_point_outside_the_disc_is_refused() {
    let truncation = Truncation {
        k_max: 20,
        order: 30,
    };
    let far = truncation.evaluate(
        &schwarzschild(1.0),
        Anchor::Accurate,
        ArealRadius(6.0),
        IsotropicRadius(11.0),
    );
    assert!(matches!(far, Err(MethodError::OutsideDisc { .. })));
}

#[test]
fn the_balance_has_the_value_that_the_paper_gives() {
    assert_eq!(balanced_order(20, 0.33, 0.5).map(f64::round), Some(32.0));
    assert_eq!(balanced_order(20, 1.0, 0.5), None);
}

#[test]
fn richardson_sees_geometric_convergence_and_improves_on_it() {
    let (slice, rho) = (wormhole(hole(0.5, 0.0, 0.01, &[])), IsotropicRadius(1.4));
    let exact = Solution::kottler(0.5, 0.01).unwrap().at(rho).r.0;
    let check = richardson(&slice, Anchor::Accurate, ArealRadius(1.7), rho).unwrap();
    let [coarse, middle, fine] = check.values.map(|(_, r)| (r.0 - exact).abs());
    assert!(check.ratio.abs() < 0.01 && middle < 0.01 * coarse && fine < 0.01 * middle);
    assert!((check.extrapolated.unwrap().0 - exact).abs() < fine);

    let from_horizon = richardson(
        &slice,
        Anchor::Horizon,
        ArealRadius(1.7),
        IsotropicRadius(1.0),
    )
    .unwrap();
    assert!(from_horizon.ratio > 0.3);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_budget_bounds_the_error(
        spacetime in random_holes(),
        share in 0.3..0.7,
        step in -0.2..0.2,
        k_max in 8_usize..=14,
        order in 2_usize..=30,
    ) {
        let base = radius_within(&spacetime, share);
        let slice = wormhole(spacetime);
        let rho = IsotropicRadius(slice.isotropic_radius(base).unwrap().0 * (1.0 + step));
        let budget = Truncation { k_max, order }.evaluate(&slice, Anchor::Accurate, base, rho);
        prop_assume!(!matches!(budget, Err(MethodError::OutsideDisc { .. })));
        let budget = budget.unwrap();
        let error = (budget.r.0 - slice.newton(rho).unwrap().r.0).abs();
        prop_assert!(error <= budget.total(), "{error:e} against {budget:?}");
    }
}
