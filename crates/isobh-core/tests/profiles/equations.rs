//! The profiles and their derivatives, substituted into the Einstein equations.

use std::f64::consts::PI;

use isobh_core::*;

use crate::support::*;

/// Fails unless `terms` add up to zero but for rounding.
#[track_caller]
fn assert_balanced(what: &str, rho: f64, terms: &[f64]) {
    let size: f64 = terms.iter().map(|term| term.abs()).sum();
    assert_close(
        &format!("{what} at ρ = {rho}"),
        terms.iter().sum(),
        0.0,
        1e-12 * size,
    );
}

/// The Hamiltonian and momentum constraints, the lapse equation of a maximal slice, and the
/// conservation of the matter, in spherical symmetry.
fn obeys_the_equations(slice: Slice) {
    let profile = patched(slice);
    for factor in [0.6, 0.97, 1.00001, 1.3, 2.9, 7.0] {
        let rho = factor * profile.slice().rho_plus().0;
        let at = IsotropicRadius(rho);
        let s = profile.at(at).unwrap();
        for d in [
            profile.derivatives(at).unwrap(),
            profile.slice().newton_derivatives(at).unwrap(),
        ] {
            let (phi, [phi1, phi2], [alpha1, alpha2]) =
                (s.conformal_factor, d.conformal_factor, d.lapse);
            let (k, stress) = (
                s.tangential_curvature,
                s.radial_pressure + 2.0 * s.tangential_pressure,
            );
            let (r, r1, k_squared) = (s.r.0, d.r[0], 6.0 * k * k);
            let scale = -8.0 / phi.powi(5);
            assert_balanced(
                "H",
                rho,
                &[
                    scale * phi2,
                    scale * 2.0 * phi1 / rho,
                    -k_squared,
                    -16.0 * PI * s.energy_density,
                ],
            );
            assert_balanced("M", rho, &[d.tangential_curvature[0], 3.0 * k * r1 / r]);
            let source =
                -phi.powi(4) * s.lapse * (k_squared + 4.0 * PI * (s.energy_density + stress));
            assert_balanced(
                "∂K/∂t",
                rho,
                &[
                    alpha2,
                    2.0 * alpha1 / rho,
                    2.0 * alpha1 * phi1 / phi,
                    source,
                ],
            );
            let [weight, lift] =
                [s.energy_density, s.radial_pressure].map(|part| part * alpha1 / s.lapse);
            let anisotropy = 2.0 * (s.radial_pressure - s.tangential_pressure) * r1 / r;
            assert_balanced(
                "∇·T",
                rho,
                &[d.radial_pressure[0], weight, lift, anisotropy],
            );
            assert_balanced(
                "r″",
                rho,
                &[
                    -d.r[1],
                    4.0 * phi * phi1,
                    2.0 * rho * phi1 * phi1,
                    2.0 * rho * phi * phi2,
                ],
            );
        }
    }
}

#[test]
fn kiselev_holes_on_both_slices() {
    for kind in [SliceKind::Wormhole, SliceKind::Trumpet] {
        for lambda in [0.0, 1e-4, -1e-4] {
            obeys_the_equations(slice(
                kiselev(3.0, 1.2, lambda, &[(0.1, -0.4), (-0.55, 0.003)]).unwrap(),
                kind,
            ));
        }
    }
}

#[test]
fn a_metric_whose_lapse_has_its_own_function() {
    let metric = metric(
        "(1 - 4/r) * exp(-1/(r + 2))",
        Some("(1 - 4/r) * (1 - tanh(3/r)/5)"),
        &[],
    );
    obeys_the_equations(slice(
        Spacetime::general(metric, None, None).unwrap(),
        SliceKind::Wormhole,
    ));
}

#[test]
fn a_regular_hole_has_a_trumpet() {
    obeys_the_equations(slice(
        formula("1 - 2*r^2/(r^3 + 0.5)").unwrap(),
        SliceKind::Trumpet,
    ));
}
