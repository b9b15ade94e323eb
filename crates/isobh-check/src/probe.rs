//! The geometry of a coordinate sphere at a point between the grid's points.

use std::array::from_fn;

use isobh_fields::{Field, GridBox};
use isobh_io::input::{GridData, Level, ReadError};
use pulp::Scalar;

use crate::geometry::{AT, Geometry, PAIRS, TIMES, determinant};
use crate::lanes::Lanes;

/// One point of a sphere of radius ρ. Curvatures are multiplied by ρ.
#[derive(Clone, Copy)]
pub(super) struct Element {
    /// dA / (ρ² dΩ).
    pub area: f64,
    /// Dᵢsⁱ, for the outward unit normal sⁱ.
    pub mean_curvature: f64,
    /// The trace of Kᵢⱼ along the sphere.
    pub tangential_curvature: f64,
    /// (∂ⱼγᵢⱼ − ∂ᵢγⱼⱼ) nⁱ, the integrand of the ADM mass.
    pub flux: f64,
}

/// The finest level that holds `width` points along each axis about `point`, and those points.
pub(super) fn support(data: &GridData, point: [f64; 3], width: usize) -> Option<(&Level, GridBox)> {
    data.levels.iter().rev().find_map(|level| {
        let below = level
            .lattice
            .place(point)
            .map(|index| i64::from(index.floor() as i32));
        let region = GridBox::new(below.map(|index| index + 1 - width as i64 / 2), [width; 3]);
        level.holds(region).then_some((level, region))
    })
}

/// The element at `center + radius * normal`, from Lagrange polynomials through `width` points.
/// Nothing if the grid does not hold them, or if they are not finite.
pub(super) fn element(
    data: &GridData,
    center: [f64; 3],
    radius: f64,
    normal: [f64; 3],
    width: usize,
) -> Result<Option<Element>, ReadError> {
    let point = from_fn(|axis| center[axis] + radius * normal[axis]);
    let Some((level, region)) = support(data, point, width) else {
        return Ok(None);
    };
    let read = |fields: [Field; 6]| -> Result<Vec<Vec<f64>>, ReadError> {
        fields
            .iter()
            .map(|&field| data.read(level, field, region))
            .collect()
    };
    let (metric, curvature) = (read(Field::METRIC)?, read(Field::CURVATURE)?);
    // W = (det γ)^(−1/6) and W² γᵢⱼ stay smooth towards a puncture, where γᵢⱼ has a pole.
    let factors: Vec<f64> = (0..region.len())
        .map(|at| determinant(AT.map(|row| row.map(|ij| metric[ij][at]))).powf(-1.0 / 6.0))
        .collect();
    let place = level.lattice.place(point);
    let bases = from_fn(|axis| {
        let scale = radius / level.lattice.spacing[axis];
        lagrange(place[axis] - region.first[axis] as f64, width, scale)
    });
    let rescaled = |values: &[f64]| interpolate(&bases, |at| values[at] * factors[at].powi(2));

    let (factor, factor_slopes) = interpolate(&bases, |at| factors[at]);
    let restored = |value: f64| value / factor.powi(2);
    let conformal: [_; 6] = from_fn(|ij| rescaled(&metric[ij]));
    let slopes: [[f64; 6]; 3] = from_fn(|axis| {
        conformal.map(|(value, slopes)| {
            restored(slopes[axis] - 2.0 * value * factor_slopes[axis] / factor)
        })
    });
    let element = on_sphere(
        normal,
        conformal.map(|(value, _)| restored(value)),
        slopes,
        from_fn(|ij| restored(rescaled(&curvature[ij]).0) * radius),
    );
    let sum = element.area + element.mean_curvature + element.tangential_curvature;
    Ok(sum.is_finite().then_some(element))
}

/// Lengths are in units of the sphere's radius.
fn on_sphere(
    normal: [f64; 3],
    metric: [f64; 6],
    slopes: [[f64; 6]; 3],
    curvature: [f64; 6],
) -> Element {
    let lanes = slopes.map(|slopes| slopes.map(Lanes::one));
    let geometry = Geometry::new(Scalar::new(), metric.map(Lanes::one), &lanes);
    let inverse = geometry.inverse.map(Lanes::get);
    let along_normal = |vector: [f64; 3]| (0..3).map(|i| vector[i] * normal[i]).sum::<f64>();
    let raised = AT.map(|row| along_normal(row.map(|ij| inverse[ij])));
    let length = along_normal(raised).sqrt();
    let (mut mean_curvature, mut tangential_curvature) = (0.0, 0.0);
    for (ij, &(i, j)) in PAIRS.iter().enumerate() {
        let projector = TIMES[ij] * (inverse[ij] - raised[i] * raised[j] / length.powi(2));
        let hessian = f64::from(i == j) - normal[i] * normal[j];
        let connection = along_normal(geometry.raised.map(|symbols| symbols[ij].get()));
        mean_curvature += projector * (hessian - connection) / length;
        tangential_curvature += projector * curvature[ij];
    }
    let flux = from_fn(|i| {
        (0..3)
            .map(|j| slopes[j][AT[i][j]] - slopes[i][AT[j][j]])
            .sum()
    });
    Element {
        area: length / geometry.inverse_determinant.get().sqrt(),
        mean_curvature,
        tangential_curvature,
        flux: along_normal(flux),
    }
}

/// The Lagrange polynomials of the nodes 0, 1, … at `x`, each with its slope times `scale`.
fn lagrange(x: f64, width: usize, scale: f64) -> Vec<(f64, f64)> {
    let polynomial = |node: usize| {
        let others = (0..width).filter(|&other| other != node);
        others.fold((1.0, 0.0), |(value, slope), other| {
            let gap = node as f64 - other as f64;
            let factor = (x - other as f64) / gap;
            (value * factor, slope * factor + value * scale / gap)
        })
    };
    (0..width).map(polynomial).collect()
}

/// The value and the gradient of the interpolant of `values`, which are numbered with x fastest.
fn interpolate(bases: &[Vec<(f64, f64)>; 3], values: impl Fn(usize) -> f64) -> (f64, [f64; 3]) {
    let (mut at, mut value, mut gradient) = (0, 0.0, [0.0; 3]);
    for &(z, z_slope) in &bases[2] {
        for &(y, y_slope) in &bases[1] {
            let (mut row, mut row_slope) = (0.0, 0.0);
            for &(x, x_slope) in &bases[0] {
                let node = values(at);
                row += x * node;
                row_slope += x_slope * node;
                at += 1;
            }
            value += row * y * z;
            gradient[0] += row_slope * y * z;
            gradient[1] += row * y_slope * z;
            gradient[2] += row * y * z_slope;
        }
    }
    (value, gradient)
}
