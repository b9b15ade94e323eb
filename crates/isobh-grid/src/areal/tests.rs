//! The areal source against closed forms, in gauges other than that of the data.

use std::slice;

use isobh_core::{Fluid, Formula, FormulaMetric, Kiselev, Spacetime};

use super::point::{INDICES, joined};
use super::*;

const DIRECTION: [f64; 3] = [2.0 / 7.0, -3.0 / 7.0, 6.0 / 7.0];

fn source_of(spacetime: Spacetime) -> ArealSource {
    ArealSource::new(&Slice::new(spacetime, &Default::default()).unwrap()).unwrap()
}

fn formula(f: &str, h: Option<&str>) -> ArealSource {
    let parse = |text: &str| Formula::parse(text, &Default::default()).unwrap();
    source_of(Spacetime::general(FormulaMetric::new(parse(f), h.map(parse)), None, None).unwrap())
}

/// The tensor with these components along [`DIRECTION`] and across it.
fn tensor(along: f64, across: f64) -> [f64; 6] {
    INDICES
        .map(|(i, j)| across * f64::from(i == j) + (along - across) * DIRECTION[i] * DIRECTION[j])
}

/// E, Sᵢ and Sᵢⱼ, or T^μν, from the components along [`DIRECTION`] and across it.
fn parts(scalar: f64, vector: f64, along: f64, across: f64) -> [f64; 10] {
    joined(scalar, DIRECTION.map(|n| vector * n), tensor(along, across))
}

/// The source at one point.
fn at(
    source: &ArealSource,
    offset: [f64; 3],
    tensors: [[f64; 6]; 2],
    gauge: Option<[f64; 4]>,
) -> Option<[f64; 10]> {
    let [metric, curvature] = tensors
        .each_ref()
        .map(|tensor| tensor.each_ref().map(slice::from_ref));
    let points = Points {
        offset: offset.each_ref().map(slice::from_ref),
        metric,
        curvature,
        gauge: gauge
            .as_ref()
            .map(|gauge| gauge.each_ref().map(slice::from_ref)),
    };
    let mut values = [1.0; 10];
    let result = source.evaluate(&points, values.each_mut().map(slice::from_mut));
    assert!(result.is_ok() || values == [0.0; 10]);
    result.ok().map(|()| values)
}

#[track_caller]
fn assert_close(values: Option<[f64; 10]>, exact: [f64; 10], tolerance: f64) {
    let size = exact.iter().fold(0.0, |most, value| value.abs().max(most));
    for (value, expected) in values.unwrap().into_iter().zip(exact) {
        assert!(
            (value - expected).abs() <= tolerance * size,
            "{values:?}\n{exact:?}"
        );
    }
}

/// Checks matter with p_r = −ε at the areal radius `r`, where the coordinates are stretched.
#[track_caller]
fn assert_matter(source: &ArealSource, r: f64, [energy, pressure]: [f64; 2], tolerance: f64) {
    let (rho, across) = (0.3 * r, 1.0 / 0.09);
    let (offset, metric) = (DIRECTION.map(|n| rho * n), tensor(7.0, across));
    let exact = parts(energy, 0.0, -7.0 * energy, across * pressure);
    assert_close(
        at(source, offset, [metric, [0.0; 6]], None),
        exact,
        tolerance,
    );
    // T^ab = −ε g^ab in time and radius.
    let (lapse, shift) = (0.4, 0.25);
    let [x, y, z] = DIRECTION.map(|n| shift * n);
    let time = energy / (lapse * lapse);
    let exact = parts(
        time,
        -time * shift,
        time * shift * shift - energy / 7.0,
        pressure / across,
    );
    let upper = at(source, offset, [metric, [0.0; 6]], Some([lapse, x, y, z]));
    assert_close(upper, exact, tolerance);
}

fn radii(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (0..=997).map(move |step| from * (to / from).powf(f64::from(step) / 997.0))
}

#[test]
fn a_kiselev_hole_has_its_matter_inside_both_horizons_and_beyond() {
    let fluids = [Fluid { w: 0.1, k: 0.1 }];
    let source = source_of(
        Spacetime::kiselev(Kiselev::new(1.0, 0.5, 1e-3, &fluids).unwrap(), None).unwrap(),
    );
    let neutral = source.clone().without_charge();
    assert!(!source.needs_curvature());
    for r in radii(0.6, 1e7) {
        let (fluid, field) = (-0.03 * r.powf(-3.3), 0.25 / r.powi(4));
        let rest = [fluid + 1e-3, 0.65 * fluid - 1e-3];
        assert_matter(
            &source,
            r,
            rest.map(|part| (part + field) / (8.0 * PI)),
            1e-11,
        );
        assert_matter(&neutral, r, rest.map(|part| part / (8.0 * PI)), 1e-9);
    }
}

#[test]
fn a_formula_has_its_matter_and_its_thin_shell() {
    // With h = 1 − 2m/r, ε = m′/4πr² and p_⊥ = −m″/8πr.
    let matter =
        |r: f64, slope: f64, bend: f64| [slope / (4.0 * PI * r * r), -bend / (8.0 * PI * r)];
    let hayward = formula("1 - 2*r^2/(r^3 + 0.5)", None);
    for r in radii(0.5, 1e3) {
        let sum = r.powi(3) + 0.5;
        let exact = matter(
            r,
            1.5 * r * r / sum.powi(2),
            3.0 * r * (0.5 - 2.0 * r.powi(3)) / sum.powi(3),
        );
        assert_matter(&hayward, r, exact, 1e-10);
    }
    let shell = formula("1 - (2.1 + 0.1*tanh((r - 7.3)/1e-3))/r", None);
    for r in radii(7.297, 7.303) {
        let step = ((r - 7.3) / 1e-3).tanh();
        let slope = 50.0 * (1.0 - step * step);
        assert_matter(&shell, r, matter(r, slope, -2e3 * step * slope), 1e-8);
    }
}

#[test]
fn where_h_is_not_f_a_moving_observer_sees_the_boosted_matter() {
    // f = (1 − 2/r) N² and h = 1 − 2/r with ln N = −1/r, so ε = 0 and 4π p_r = h/r³.
    let source = formula("(1 - 2/r) * exp(-2/r)", Some("1 - 2/r"));
    assert!(source.needs_curvature());
    for r in radii(2.1, 100.0) {
        let (h, rapidity) = (1.0 - 2.0 / r, 0.7_f64);
        let radial = h / (4.0 * PI * r.powi(3));
        // Conservation: p_⊥ = p_r + r p_r′/2 + r p_r f′/4f.
        let across = radial * (-0.5 + 1.5 / (r * h) + 0.5 / r);
        // An observer who moves outwards sees the spheres grow, and the matter fall back.
        let (sinh, cosh) = (rapidity.sinh(), rapidity.cosh());
        let (metric, curvature) = (tensor(4.0, 1.0), tensor(0.3, -h.sqrt() * sinh / r));
        let (energy, flux, along) = (
            radial * sinh * sinh,
            -radial * sinh * cosh,
            radial * cosh * cosh,
        );
        let offset = DIRECTION.map(|n| r * n);
        let exact = parts(energy, 2.0 * flux, 4.0 * along, across);
        assert_close(at(&source, offset, [metric, curvature], None), exact, 1e-9);
        // With α = 2 and β = 1 along the radius, n = (1, −1)/2 and s = (0, 1)/2.
        let [x, y, z] = DIRECTION;
        let exact = parts(
            energy / 4.0,
            (flux - energy) / 4.0,
            (energy - 2.0 * flux + along) / 4.0,
            across,
        );
        assert_close(
            at(&source, offset, [metric, curvature], Some([2.0, x, y, z])),
            exact,
            1e-9,
        );
    }
}

#[test]
fn the_puncture_and_a_singular_interior_are_finite_and_a_bad_metric_has_no_matter() {
    for source in [
        "1 - 2/r + 0.36/r^2",
        "1 - 2/r + 0.01/(r*(r - 0.9))",
        "1 - 2/r + 0.01*sqrt(r - 1)/r^2",
    ]
    .map(|f| formula(f, None))
    {
        let at = |rho: f64, metric| at(&source, [rho, 0.0, 0.0], [metric, [0.0; 6]], None);
        assert_eq!(at(0.0, [f64::NAN; 6]), Some([0.0; 10]));
        assert_eq!(at(1e-16, tensor(1e24, 1e24)), Some([0.0; 10]));
        for rho in radii(1e-5, 2.0).chain([1e30]) {
            assert!(at(rho, tensor(1.0, 1.0)).unwrap()[0].abs() < 1e3);
        }
        for metric in [
            [f64::NAN; 6],
            [0.0; 6],
            tensor(-1.0, 1.0),
            tensor(1.0, -1.0),
        ] {
            assert_eq!(at(1.0, metric), None);
        }
    }
}

#[test]
fn a_row_gets_the_bits_of_its_points_and_names_the_first_bad_one() {
    let source = formula("(1 - 2/r) * exp(-2/r)", Some("1 - 2/r"));
    let mut x: Vec<f64> = (0..200).map(|i| 9.0 * f64::from(i * i).sin()).collect();
    x[77] = f64::NAN;
    let (tensors, gauge) = ([tensor(3.0, 2.0), tensor(0.1, -0.2)], [0.5, 0.1, 0.2, 0.3]);
    let rows = tensors.map(|tensor| tensor.map(|value| vec![value; 200]));
    let [metric, curvature] = rows
        .each_ref()
        .map(|rows| rows.each_ref().map(Vec::as_slice));
    let gauges = gauge.map(|value| vec![value; 200]);
    let points = Points {
        offset: [&x; 3],
        metric,
        curvature,
        gauge: Some(gauges.each_ref().map(Vec::as_slice)),
    };
    let mut values = [[1.0; 200]; 10];
    assert_eq!(
        source.evaluate(&points, values.each_mut().map(|row| &mut row[..])),
        Err(77)
    );
    for (i, &x) in x.iter().enumerate() {
        let alone = at(&source, [x; 3], tensors, Some(gauge));
        assert_eq!(values.map(|row| row[i]), alone.unwrap_or_default());
    }
}
