//! The bound on the roots, γ_h and the energy conditions.

use isobh_core::paper::EnergyCondition::{Dominant, Null, Strong, Weak};
use isobh_core::paper::*;

use super::*;

fn intervals(condition: EnergyCondition, spacetime: &Spacetime) -> Vec<(f64, f64)> {
    condition
        .validity(spacetime)
        .intervals
        .iter()
        .map(|(lower, upper)| (lower.0, upper.0))
        .collect()
}

#[test]
fn the_root_bound_counts_merged_powers_and_is_sharp() {
    assert_eq!(
        root_count_bound(&metric(
            1.0,
            0.5,
            0.0,
            &[(0.0, 0.1), (1.0 / 3.0, 0.1), (-1.0 / 3.0, 0.1)]
        )),
        2
    );
    assert_eq!(
        root_count_bound(&metric(1.0, 0.5, 0.0, &[(1.0 / 3.0, 0.25)])),
        1
    );
    let sharp = hole(1.0, 0.5, 0.01, &[]);
    assert_eq!(
        sharp.roots().len(),
        root_count_bound(sharp.as_kiselev().unwrap())
    );
}

#[test]
fn gamma_has_its_closed_form() {
    // γ_h = 2/√(r₊ − r₋).
    assert_eq!(horizon_gammas(&hole(2.5, 1.5, 0.0, &[])), [Some(1.0), None]);
    assert_eq!(horizon_gammas(&hole(1.0, 1.0, 0.0, &[])), [None, None]);
}

#[test]
fn one_fluid_is_dominant_from_vacuum_energy_to_radiation() {
    for w in [-1.2, -1.0, -0.5, -1.0 / 3.0, 0.2, 1.0 / 3.0, 0.4] {
        // ε has the sign of −wK.
        let term = |k: f64| metric(0.0, 0.0, 0.0, &[(w, k)]).terms()[0];
        assert_eq!(
            Dominant.holds_for(term(-w)),
            (-1.0..=1.0 / 3.0).contains(&w),
            "{w}"
        );
        assert_eq!(Strong.holds_for(term(-w)), w >= -1.0 / 3.0, "{w}");
        assert!(!Dominant.holds_for(term(w)) && !Weak.holds_for(term(w)));
    }
}

#[test]
fn the_sum_can_be_dominant_where_a_fluid_is_not() {
    // 8π (ε − p_⊥) = 2Λ − 3/r⁶ for w = 1 and K = −1, and the rest is positive.
    let spacetime = hole(1.0, 0.0, 3.0 / 1458.0, &[(1.0, -1.0)]);
    let [(lower, upper)] = intervals(Dominant, &spacetime)[..] else {
        panic!("not one interval")
    };
    assert_close(lower, 3.0, 3e-16);
    assert_eq!(upper, f64::INFINITY);
    assert!(
        !Dominant.validity(&spacetime).in_static_region
            && Null.validity(&spacetime).in_static_region
    );
    assert_eq!(
        intervals(Dominant, &hole(1.0, 0.0, 0.0, &[])),
        [(0.0, f64::INFINITY)]
    );
    assert_eq!(intervals(Strong, &hole(1.0, 0.0, 0.01, &[])), []);
}

#[test]
fn a_scan_finds_the_edges_of_a_formula() {
    // 8π p_⊥ = Q²/r⁴ − Λ. The dominant condition holds with equality in p_r.
    let spacetime = formula("1 - 2/r + 0.81/r^2 - 0.01*r^2/3");
    let [(lower, upper)] = intervals(Strong, &spacetime)[..] else {
        panic!("not one interval")
    };
    assert_eq!(lower, spacetime.r_plus().0);
    assert_close(upper, 3.0, 1e-15);
    assert!(Dominant.validity(&spacetime).in_static_region);
    assert!(
        Dominant
            .validity(&formula("1 - 2/r + 0.81/r^2"))
            .in_static_region
    );
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_intervals_agree_with_the_matter(spacetime in random_holes(), decades in -3.0..3.0) {
        let r = spacetime.r_plus().0 * 10f64.powf(decades);
        let Matter { energy_density, tangential_pressure, .. } = spacetime.matter(ArealRadius(r)).unwrap();
        let margin = energy_density - tangential_pressure.abs();
        prop_assume!(margin.abs() > 1e-14 * energy_density.abs());
        let holds = intervals(Dominant, &spacetime).iter().any(|&(lower, upper)| lower < r && r < upper);
        prop_assert_eq!(holds, margin > 0.0);
        let roots: usize = spacetime.roots().iter().map(|root| root.multiplicity).sum();
        prop_assert!(roots <= root_count_bound(spacetime.as_kiselev().unwrap()));
    }
}
