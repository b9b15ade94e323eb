//! The holes that the tests and the benchmark share.

use isobh_core::{ArealRadius, Fluid, Formula, FormulaMetric, Halo, Spacetime};
use isobh_punctures::{Body, Hole, Mass, Spin};

pub const ZERO: [f64; 3] = [0.0; 3];

pub fn kiselev(mass: Mass, charge: f64, fluids: &[Fluid]) -> Body {
    let fluids = fluids.to_vec();
    Body::Kiselev {
        mass,
        charge,
        fluids,
    }
}

pub fn bare(mass: f64) -> Body {
    kiselev(Mass::Bare(mass), 0.0, &[])
}

pub fn formula(f: &str, h: Option<&str>, parameters: &[(&str, f64)]) -> Spacetime {
    let parameters = parameters
        .iter()
        .map(|&(name, value)| (name.into(), value))
        .collect();
    let parse = |text| Formula::parse(text, &parameters).unwrap();
    Spacetime::general(FormulaMetric::new(parse(f), h.map(parse)), None, None).unwrap()
}

pub fn hayward() -> Spacetime {
    formula(
        "1 - 2*M*r^2/(r^3 + 2*M*l^2)",
        None,
        &[("M", 1.0), ("l", 0.5)],
    )
}

/// A hole in a Hernquist halo (Cardoso et al. 2022, Phys. Rev. D 105, L061501).
pub fn hernquist() -> Spacetime {
    formula(
        "(1 - 2*m/r) * exp(sqrt(M/(2*a - M + 4*m)) * (2*atan((r + a - M)/sqrt(M*(2*a - M + 4*m))) - pi))",
        Some("1 - 2*(m + M*r^2/(a + r)^2 * (1 - 2*m/r)^2)/r"),
        &[("m", 1.0), ("M", 10.0), ("a", 100.0)],
    )
}

/// A hole of mass 1 in a halo that begins smoothly at r = 4, and ends abruptly at r = 500.
pub fn spike() -> Spacetime {
    let density = Formula::parse("1e-6 * (1 - 4/r)^3 * (100/r)^(7/3)", &Default::default());
    let halo = Halo {
        density: density.unwrap(),
        inner_radius: Some(ArealRadius(4.0)),
        outer_radius: Some(ArealRadius(500.0)),
    };
    Spacetime::in_halo(1.0, halo, None).unwrap()
}

pub fn hole(body: Body, center: [f64; 3], momentum: [f64; 3], spin: [f64; 3]) -> Hole {
    let spin = Spin::Absolute(spin);
    Hole {
        body,
        center,
        momentum,
        spin,
    }
}

/// Two holes on the x axis with opposite momenta.
pub fn binary(
    [a, b]: [Body; 2],
    x: [f64; 2],
    momentum: [f64; 3],
    spins: [[f64; 3]; 2],
) -> Vec<Hole> {
    vec![
        hole(a, [x[0], 0.0, 0.0], momentum, spins[0]),
        hole(b, [x[1], 0.0, 0.0], momentum.map(|p| -p), spins[1]),
    ]
}

pub fn gw150914(masses: [Mass; 2]) -> Vec<Hole> {
    binary(
        masses.map(|mass| kiselev(mass, 0.0, &[])),
        [4.461538461538462, -5.538461538461538],
        [-0.00084541526517121, 0.09530152296974252, 0.0],
        [
            [0.0, 0.0, 0.09509112426035504],
            [0.0, 0.0, -0.09156449704142013],
        ],
    )
}

pub fn kiselev_binary(masses: [Mass; 2]) -> Vec<Hole> {
    let fluid = Fluid { w: 0.1, k: -0.1 };
    binary(
        [
            kiselev(masses[0], 0.2, &[fluid]),
            kiselev(masses[1], -0.1, &[]),
        ],
        [3.0, -4.0],
        [0.0, 0.1, 0.01],
        [[0.05, 0.02, 0.15], [0.0, 0.0, -0.06]],
    )
}

pub fn halo_binary(halo: Spacetime) -> Vec<Hole> {
    let bodies = [Body::Fixed(halo), bare(0.1)];
    binary(
        bodies,
        [-1.0, 9.0],
        [0.0, -0.035, 0.0],
        [[0.0, 0.0, 0.3], ZERO],
    )
}
