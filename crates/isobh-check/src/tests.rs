//! The operator on slices whose constraints are known in closed form, and are not zero.

use std::array::from_fn;
use std::f64::consts::PI;

use isobh_fields::{Field, GridBox};
use isobh_io::input::Lattice;
use pulp::Arch;

use crate::geometry::PAIRS;
use crate::operator::Operator;
use crate::residuals::Run;
use crate::stencil::Footprint;
use crate::window::Window;

const LATTICE: Lattice = Lattice {
    origin: [0.3, -0.2, 0.5],
    spacing: [0.02, 0.015, 0.025],
};
const POINTS: usize = 11;
const DENSITY: f64 = 0.01;
/// Sᵢ in Cartesian coordinates.
const FLUX: [f64; 3] = [0.02, -0.01, 0.03];

/// The Cartesian coordinates X of flat space at the curved coordinates x, and ∂Xᵃ/∂xⁱ as `[i][a]`.
fn chart([x, y, z]: [f64; 3]) -> ([f64; 3], [[f64; 3]; 3]) {
    let cartesian = [
        x + 0.3 * (y * z).sin(),
        y + 0.2 * x * x * z,
        z + 0.4 * (x + y).cos(),
    ];
    let (first, last) = (0.3 * (y * z).cos(), -0.4 * (x + y).sin());
    let frame = [
        [1.0, 0.4 * x * z, last],
        [first * z, 1.0, last],
        [first * y, 0.2 * x * x, 1.0],
    ];
    (cartesian, frame)
}

/// Flat space with K_ab = X_a X_b and uniform matter, in curved coordinates and with a shift.
///
/// Then K² = KᵢⱼKⁱʲ, so that H = −16π ε, and M_a = 2 X_a − 8π S_a.
fn fields(point: [f64; 3]) -> Vec<(Field, f64)> {
    let (cartesian, frame) = chart(point);
    let dot = |first: [f64; 3], second: [f64; 3]| (0..3).map(|a| first[a] * second[a]).sum::<f64>();
    let (lapse, shift) = (-0.7 + 0.1 * point[0], [0.2, -0.4 * point[2], 0.1]);
    let flux = frame.map(|axis| dot(axis, FLUX));
    let stress: [[f64; 3]; 3] =
        from_fn(|i| from_fn(|j| 0.01 * (1 + i * j) as f64 + point[i] * point[j]));
    let mixed: [f64; 3] = from_fn(|i| dot(stress[i], shift) - lapse * flux[i]);
    let energy = lapse * lapse * DENSITY + dot(mixed, shift) - lapse * dot(flux, shift);
    let mut fields = vec![(Field::Lapse, lapse), (Field::Ttt, energy)];
    fields.extend(Field::SHIFT.into_iter().zip(shift));
    fields.extend(Field::STRESS_VECTOR.into_iter().zip(mixed));
    for (ij, (i, j)) in PAIRS.into_iter().enumerate() {
        fields.push((Field::METRIC[ij], dot(frame[i], frame[j])));
        fields.push((
            Field::CURVATURE[ij],
            dot(frame[i], cartesian) * dot(frame[j], cartesian),
        ));
        fields.push((Field::STRESS_TENSOR[ij], stress[i][j]));
    }
    fields
}

fn evaluate(arch: Arch, radius: usize, fields: impl Fn([f64; 3]) -> Vec<(Field, f64)>) -> Run {
    let region = GridBox::new([0; 3], [POINTS, 1, 1]).with_halo(4);
    let mut window = Window::new();
    window.reset(region);
    for index in region.indices() {
        for (field, value) in fields(LATTICE.point(index)) {
            window.fill(field)[region.position(index)] = value;
        }
    }
    let operator = Operator {
        arch,
        spacing: LATTICE.spacing,
        noise: f64::EPSILON,
        jitter: f64::EPSILON,
    };
    let mut run = Run::new();
    operator.evaluate(
        &window,
        [0; 3],
        POINTS,
        Footprint { radius, stride: 1 },
        &mut run,
    );
    run
}

#[test]
fn both_constraints_match_a_closed_form_within_the_estimate() {
    let area = LATTICE.spacing[0].powi(2);
    for (radius, bound) in [(2, 1e-6), (3, 1e-9), (4, 1e-10)] {
        let run = evaluate(Arch::new(), radius, fields);
        for at in 0..POINTS {
            let (cartesian, _) = chart(LATTICE.point([at as i64, 0, 0]));
            let squares = (0..3).map(|a| (2.0 * cartesian[a] - 8.0 * PI * FLUX[a]).powi(2));
            let exact = [-16.0 * PI * DENSITY, squares.sum::<f64>().sqrt()];
            for (found, exact) in [&run.hamiltonian, &run.momentum].into_iter().zip(exact) {
                let error = (found.value[at] - exact * area).abs();
                assert!(
                    error < bound * area,
                    "order {}: {:e}",
                    2 * radius,
                    error / area
                );
                assert!(error < found.truncation[at] + found.rounding[at]);
            }
        }
    }
}

#[test]
fn a_three_sphere_in_skew_coordinates_has_the_curvature_six() {
    let sphere = |point| {
        let (cartesian, frame) = chart(point);
        let factor = (1.0 + 0.25 * cartesian.iter().map(|x| x * x).sum::<f64>()).powi(-2);
        let component =
            |(i, j): (usize, usize)| (0..3).map(|a| factor * frame[i][a] * frame[j][a]).sum();
        Field::METRIC
            .into_iter()
            .zip(PAIRS.map(component))
            .collect()
    };
    let run = evaluate(Arch::new(), 4, sphere);
    for value in &run.hamiltonian.value[..POINTS] {
        assert!((value / LATTICE.spacing[0].powi(2) - 6.0).abs() < 1e-9);
    }
}

fn columns(run: &Run) -> Vec<&[f64]> {
    let constraints = [&run.hamiltonian, &run.momentum].into_iter();
    constraints
        .flat_map(|each| [&each.value, &each.size, &each.truncation, &each.rounding])
        .map(|column| &column[..POINTS])
        .collect()
}

#[test]
fn the_vector_kernel_gives_the_bits_of_the_scalar_one() {
    let runs = [Arch::new(), Arch::Scalar].map(|arch| evaluate(arch, 4, fields));
    assert_eq!(columns(&runs[0]), columns(&runs[1]));
}

#[test]
fn the_diagonal_kernel_agrees_with_the_general_one() {
    // A stored component sends the window down the general path, even if it is zero.
    let with_stored = |stores_zeros: bool| {
        evaluate(Arch::new(), 2, |point| {
            let is_diagonal = |field| ![Field::Gxy, Field::Gxz, Field::Gyz].contains(&field);
            let all = fields(point).into_iter();
            all.map(|(field, value)| (field, if is_diagonal(field) { value } else { 0.0 }))
                .filter(|(field, _)| is_diagonal(*field) || stores_zeros)
                .collect()
        })
    };
    let (diagonal, general) = (with_stored(false), with_stored(true));
    for (fast, plain) in columns(&diagonal).into_iter().zip(columns(&general)) {
        for (fast, plain) in fast.iter().zip(plain) {
            assert!((fast / plain - 1.0).abs() < 1e-12, "{fast} {plain}");
        }
    }
}
