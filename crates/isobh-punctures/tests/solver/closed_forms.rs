//! The solver against what is known exactly.

use isobh_core::{Fluid, IsotropicRadius, Kiselev, Slice, SliceOptions, Spacetime};
use isobh_fields::Field;
use isobh_punctures::{Body, Hole, Mass, Options, Spin, solve};

use crate::holes::*;
use crate::{around, assert_close, at, distance, psi, solved};

/// At rest and with equal Q/M, ψ² = (1 + (1 + q) U)(1 + (1 − q) U) with U = Σ M/2ρ.
#[test]
fn holes_of_equal_charge_ratio_at_rest() {
    // Brill–Lindquist is exact, and the endless throats of Majumdar–Papapetrou are the hardest.
    for (q, tolerance, met) in [
        (0.0, 1e-10, 2e-14),
        (0.6, 1e-12, 1e-12),
        (-0.99, 1e-10, 1e-10),
        (1.0, 1e-8, 1e-8),
    ] {
        let masses = [0.7, 0.2];
        let bodies = masses.map(|mass| kiselev(Mass::Bare(mass), q * mass, &[]));
        let holes = binary(bodies, [1.0, -2.0], ZERO, [ZERO; 2]);
        let mut options = Options::default();
        options.tolerance = tolerance;
        let solution = solve(&holes, &options).unwrap();
        let estimate = solution.error_estimate();
        assert!(estimate <= met);
        assert_close(solution.adm_mass(), 0.9, estimate);
        for (hole, mass) in solution.holes().iter().zip(masses) {
            assert_close(
                hole.puncture_mass,
                mass + (1.0 - q * q) * 0.14 / 6.0,
                estimate,
            );
        }
        for point in around(&solution, 300) {
            let u: f64 = (holes.iter().zip(masses))
                .map(|(hole, mass)| 0.5 * mass / distance(point, hole.center))
                .sum();
            let exact = ((1.0 + (1.0 + q) * u) * (1.0 + (1.0 - q) * u)).sqrt();
            assert_close(psi(&solution, point), exact, estimate);
        }
    }
}

#[test]
fn a_spinning_hole_is_its_own_inversion() {
    for (mass, charge, chi) in [
        (Mass::Puncture(2.0), 0.0, 0.92),
        (Mass::Bare(1.0), 0.0, 0.92),
        (Mass::Puncture(1.0), 0.99, 0.1),
    ] {
        let spin = Spin::Chi([0.6 * chi, 0.0, -0.8 * chi]);
        let solution = solved(&[Hole {
            spin,
            ..hole(kiselev(mass, charge, &[]), ZERO, ZERO, ZERO)
        }]);
        let hole = solution.holes()[0];
        assert_close(solution.adm_mass(), hole.puncture_mass, 1e-10);
        assert_close(
            distance(hole.spin, ZERO),
            chi * hole.puncture_mass.powi(2),
            1e-10,
        );
        match mass {
            Mass::Puncture(mass) => assert_close(hole.puncture_mass, mass, 1e-10),
            Mass::Bare(mass) => assert_eq!(hole.bare_mass, mass),
        }
        for point in around(&solution, 40) {
            let ratio = hole.rho_plus / distance(point, ZERO);
            if ratio > 1e-4 {
                let image = point.map(|x| x * ratio * ratio);
                assert_close(ratio * psi(&solution, image), psi(&solution, point), 2e-10);
            }
        }
    }
}

/// M = m + 5P²/8m and M = m + 2S²/5m³, to leading order (Gleiser, Nicasio, Price and Pullin 1998, 2002).
#[test]
fn slow_holes_gain_the_perturbative_energy() {
    let gain = |momentum, spin| solved(&[hole(bare(1.0), ZERO, momentum, spin)]).adm_mass() - 1.0;
    assert_close(gain([1e-3, 0.0, 0.0], ZERO), 0.625e-6, 1e-5);
    assert_close(gain(ZERO, [0.0, 1e-3, 0.0]), 0.4e-6, 1e-5);
}

#[test]
fn one_hole_at_rest_is_the_spherical_one() {
    let fluids = [
        Fluid { w: 0.1, k: -0.1 },
        Fluid {
            w: 1.0 / 3.0,
            k: -0.05,
        },
    ];
    let family = |fluids: &[Fluid]| {
        let spacetime = Spacetime::kiselev(Kiselev::new(1.0, 0.5, 0.0, fluids).unwrap(), None);
        (
            kiselev(Mass::Puncture(1.0), 0.5, fluids),
            spacetime.unwrap(),
        )
    };
    let fixed = |spacetime: Spacetime| (Body::Fixed(spacetime.clone()), spacetime);
    for (body, spacetime) in [
        family(&[]),
        family(&fluids),
        fixed(hayward()),
        fixed(hernquist()),
        fixed(spike()),
        fixed(formula("1 - 1/r^2", None, &[])),
    ] {
        let solution = solved(&[hole(body, ZERO, ZERO, ZERO)]);
        assert!((solution.adm_mass() - spacetime.adm_mass().unwrap()).abs() < 1e-13);
        let slice = Slice::new(spacetime.clone(), &SliceOptions::default()).unwrap();
        for rho in [1e-4, 0.03, 0.4, 0.7, 5.0, 321.0, 1e5] {
            let exact = slice.newton(IsotropicRadius(rho)).unwrap();
            let (phi, r) = (exact.conformal_factor, exact.r.0);
            let fields = [
                Field::Gxx,
                Field::Lapse,
                Field::ArealRadius,
                Field::Ey,
                Field::Ttt,
                Field::Tyy,
                Field::Tzz,
            ];
            let [metric, lapse, radius, electric, energy, radial, tangential] =
                at(&solution, fields, [0.0, rho, 0.0]);
            assert_close(metric, phi.powi(4), 3e-14);
            assert_close(lapse, phi.powi(-2), 3e-14);
            assert_close(radius, r, 3e-14);
            assert!((electric * phi * phi * r * r - spacetime.charge()).abs() < 1e-13);
            let size = exact.energy_density.abs() + 1e-8 / r.powi(3);
            for (found, exact) in [
                (energy / (lapse * lapse), exact.energy_density),
                (radial / metric, exact.radial_pressure),
                (tangential / metric, exact.tangential_pressure),
            ] {
                assert!(
                    (found - exact).abs() < 1e-12 * size,
                    "{found} for {exact} at {rho}"
                );
            }
        }
    }
}

#[test]
fn dust_is_part_of_the_mass() {
    let moving = |fluids: &[Fluid]| {
        let body = kiselev(Mass::Puncture(1.0), 0.3, fluids);
        solved(&[hole(body, ZERO, [0.2, 0.0, 0.0], [0.3, 0.0, 0.0])])
    };
    let (dusty, plain) = (moving(&[Fluid { w: 0.0, k: 0.8 }]), moving(&[]));
    assert_close(
        dusty.holes()[0].bare_mass,
        plain.holes()[0].bare_mass,
        1e-10,
    );
    assert_close(psi(&dusty, [0.1; 3]), psi(&plain, [0.1; 3]), 1e-10);
    assert!(!dusty.has_other_matter());
}

#[test]
fn the_enclosed_mass_is_that_of_the_metric() {
    assert_eq!(
        kiselev(Mass::Puncture(2.0), 1.0, &[]).enclosed_mass(10.0),
        Ok(2.0)
    );
    let slice = Slice::new(hernquist(), &SliceOptions::default()).unwrap();
    let r = slice.newton(IsotropicRadius(80.0)).unwrap().r.0;
    let exact = 1.0 + 10.0 * ((r - 2.0) / (r + 100.0)).powi(2);
    assert_close(
        Body::Fixed(hernquist()).enclosed_mass(80.0).unwrap(),
        exact,
        1e-10,
    );
}
