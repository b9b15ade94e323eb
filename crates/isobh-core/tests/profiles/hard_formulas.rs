//! Formulas that cancel at large r, or that have narrow features.

use isobh_core::paper::EnergyCondition;
use isobh_core::*;

use crate::support::*;

#[test]
fn a_formula_that_cancels_agrees_with_its_stable_form() {
    // The Gauss–Bonnet hole of Glavan and Lin.
    for coupling in [0.3, 1e-3, 1e-7] {
        let [cancelling, stable] = [
            "1 + r^2/(2*a) * (1 - sqrt(1 + 8*a/r^3))",
            "1 - 4/r/(1 + sqrt(1 + 8*a/r^3))",
        ]
        .map(|f| {
            let spacetime =
                Spacetime::general(metric(f, None, &[("a", coupling)]), None, None).unwrap();
            assert_relative(f, spacetime.adm_mass().unwrap(), 1.0, 1e-15);
            patched(slice(spacetime, SliceKind::Wormhole))
        });
        for rho in [1e-5, 0.4, 3.0, 70.0, 1e5] {
            let [a, b] =
                [&cancelling, &stable].map(|profile| profile.at(IsotropicRadius(rho)).unwrap());
            assert_relative("r", a.r.0, b.r.0, 3e-16);
            assert_close("α", a.lapse, b.lapse, 3e-16);
            assert_close(
                "ε",
                a.energy_density,
                b.energy_density,
                1e-15 / b.r.0.powi(3),
            );
        }
    }
}

#[test]
fn a_narrow_shell_is_not_stepped_over() {
    for (radius, width) in [
        (9.0, 0.08),
        (11.0, 0.5),
        (13.0, 1e-4),
        (300.0, 0.3),
        (2.5, 0.01),
    ] {
        let shell = "(1 - 2/r) * (1 + exp(-((r - R)/w)^2)/1000)";
        for (f, h) in [(shell, "1 - 2/r"), ("1 - 2/r", shell)] {
            let spacetime = Spacetime::general(
                metric(f, Some(h), &[("R", radius), ("w", width)]),
                None,
                None,
            )
            .unwrap();
            let profile = patched(slice(spacetime, SliceKind::Wormhole));
            for offset in [-4.0, -1.0, 0.0, 0.6, 2.5] {
                let r = radius + offset * width;
                let sample = profile
                    .at(profile.slice().isotropic_radius(ArealRadius(r)).unwrap())
                    .unwrap();
                let bump = if f == shell {
                    (-((r - radius) / width).powi(2)).exp() / 1000.0
                } else {
                    0.0
                };
                assert_relative("r", sample.r.0, r, 3e-16);
                assert_relative(
                    "α",
                    sample.lapse,
                    ((1.0 - 2.0 / r) * (1.0 + bump)).sqrt(),
                    5e-16 + 1e-18 * radius / width,
                );
            }
        }
    }
}

#[test]
fn a_thin_shell_of_mass_counts_in_the_scale_and_as_matter() {
    // Outside the shell this is Schwarzschild with M = 3/2, and inside with M = 1.
    let spacetime = formula("1 - 2*(1 + 0.25*(1 + tanh((r - 10)/0.003)))/r").unwrap();
    assert!(spacetime.has_matter());
    assert_eq!(spacetime.adm_mass(), Ok(1.5));
    let profile = patched(slice(spacetime, SliceKind::Wormhole));
    let on_shell = profile.slice().isotropic_radius(ArealRadius(10.0)).unwrap();
    let density = 0.25 / 0.003 / (4.0 * std::f64::consts::PI * 100.0);
    assert_relative(
        "ε",
        profile.at(on_shell).unwrap().energy_density,
        density,
        1e-14,
    );
    assert_relative(
        "Φ",
        profile.at(IsotropicRadius(12.0)).unwrap().conformal_factor,
        1.0625,
        3e-16,
    );
    // For an infinitely thin shell, ρ(r) = (r − M + √(r² − 2Mr))/2 on both sides, up to a factor.
    let rho_plus = 0.5 * (8.5 + 70_f64.sqrt()) / (9.0 + 80_f64.sqrt());
    // A width w changes ln ρ₊ by w Δm²/4 times the second derivative of 1/(r√f) in the mass.
    let widened = rho_plus * (1.0 + 0.003 / 16.0 * 3e-3 * 0.75_f64.powf(-2.5));
    assert_relative("ρ₊", profile.slice().rho_plus().0, widened, 1e-8);
}

#[test]
fn the_far_end_and_the_mass_survive_cancellation() {
    let cases = [
        ("(r^2 - 2*r + 0.25)/r^2", 1.0),
        ("(r^3 - 2*r^2 + 0.5)/(r^3 + 0.5)", 1.0),
        ("(sqrt(r^2 - 0.09) - 2)/r", 1.0),
        ("1 - 4/r^2", 0.0),
        ("1 - 2/r + 0.01*(r*ln(1 + 1/r) - 1)", 1.0025),
        ("1 - 2/r - 0.1*(1 - r/3*ln(1 + 3/r))", 1.075),
        ("1 - 2/r + 0.1*(sqrt(r^2 + r) - r - 0.5)", 1.00625),
        ("1 - 2/r + r*(pi/2 - atan(r)) - 1", 1.0),
        (
            "1 - 2/r + 0.2*r^2*(ln(1 + 1/r) - 1/r + 0.5/r^2)",
            1.0 - 0.1 / 3.0,
        ),
        ("1 + 2*r^2 - sqrt(r*(4*r^3 + 8))", 1.0),
    ];
    for (text, mass) in cases {
        let spacetime = formula(text).unwrap();
        assert_eq!(spacetime.far_end(), FarEnd::Flat, "{text}");
        assert_close(text, spacetime.adm_mass().unwrap(), mass, 1e-12);
        // Φ = 1 + M/2ρ + O(1/ρ²).
        let far = patched(slice(spacetime, SliceKind::Wormhole))
            .at(IsotropicRadius(1e6))
            .unwrap();
        assert_close(text, far.conformal_factor, 1.0 + 0.5e-6 * mass, 1e-12);
    }
}

#[test]
fn the_kehagias_sfetsos_hole_has_one_scale_in_either_form() {
    let forms = [
        "1 + r^2 - sqrt(r*(r^3 + 4))",
        "1 - 4/r/(1 + sqrt(1 + 4/r^3))",
    ];
    let [published, stable] = forms.map(|text| {
        slice(formula(text).unwrap(), SliceKind::Wormhole)
            .rho_plus()
            .0
    });
    assert_relative("ρ₊", published, stable, 1e-15);
}

#[test]
fn rounding_error_is_neither_a_photon_sphere_nor_an_energy_condition() {
    for text in ["(r - 2 + 0.001*r^3)/r", "1 - 2/r + r^2/100"] {
        assert_eq!(
            formula(text).unwrap().photon_spheres(),
            [ArealRadius(3.0)],
            "{text}"
        );
    }
    // p_⊥/ε = 3r³/2 − 1 exceeds 1 everywhere outside the horizon.
    let dymnikova = formula("1 - 2*(1 - exp(-r^3))/r").unwrap();
    assert_eq!(EnergyCondition::Dominant.validity(&dymnikova).intervals, []);
}
