//! Sampled points of isobh's own files against Newton's inverse, which uses no patch or table.

use std::array::from_fn;
use std::f64::consts::PI;

use isobh_core::{Derivatives, IsotropicRadius, Profile, Sample};
use rayon::prelude::*;
use serde::Serialize;

use super::geometry::PAIRS;
use super::{CheckError, distance, screen};
use crate::input::{CarpetData, Level, Region, variable_name};
use crate::{Field, Provenance, Sampler};

/// The points that are spread over each level. As many again crowd towards the hole.
const SPREAD_POINTS: usize = 48;
/// The relative error that the sampler may have at the default tolerance.
const SAMPLER_ERROR: f64 = 1e-13;
/// The relative error of a field over `inversion.tolerance`, which bounds that of r.
const TOLERANCE_GAIN: f64 = 8.0;
/// A point is a suspect if it differs from the sampler by this many times the relative error.
const SUSPICIOUS: f64 = 100.0;

/// How the files compare with the spacetime that they record.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The number of points at which every variable was compared.
    pub points: usize,
    /// At how many of them one differs by more than rounding and the tolerance explain.
    pub mismatches: usize,
    /// The largest difference, relative to the size of its tensor.
    pub difference: f64,
    /// The variable that has it.
    pub variable: String,
    /// Its level.
    pub level: usize,
    /// Its place.
    pub at: [f64; 3],
    /// The largest |H| over the size of its terms, from the series' derivatives at these points.
    pub radial_residual: f64,
}

/// The relative error that the profile's tolerance leaves in the fields.
pub(super) fn accuracy(profile: &Profile) -> f64 {
    TOLERANCE_GAIN * profile.options().tolerance
}

/// Compares a sample of points, the `doubtful` ones of each level, and any that look damaged.
///
/// Nothing if no point lies outside the puncture floor.
pub(super) fn compare(
    data: &CarpetData,
    provenance: &Provenance,
    profile: &Profile,
    doubtful: Vec<Vec<[i64; 3]>>,
) -> Result<Option<Comparison>, CheckError> {
    let center = provenance.center;
    let precision = Precision {
        relative: SAMPLER_ERROR + 2.0 * accuracy(profile) + data.epsilon(),
        position: 4.0 * f64::EPSILON * data.largest_coordinate(),
        underflow: if data.epsilon() > f64::EPSILON {
            f32::MIN_POSITIVE.into()
        } else {
            f64::MIN_POSITIVE
        },
    };
    let sampler = Sampler::new(profile.clone(), center)?;
    let mut points = Vec::new();
    for (level, mut indices) in data.levels.iter().zip(doubtful) {
        indices.extend(sample_indices(level, center));
        indices.extend(screen::suspects(
            data,
            level,
            &sampler,
            SUSPICIOUS * precision.relative,
        )?);
        indices.sort_unstable();
        indices.dedup();
        indices.retain(|&index| {
            distance(center, level.lattice.point(index)) > 1.01 * provenance.puncture_floor
        });
        points.extend(indices.into_iter().map(|index| (level, index)));
    }
    let found: Result<Vec<Comparison>, CheckError> = points
        .par_iter()
        .map(|&(level, index)| compare_point(data, level, index, center, profile, &precision))
        .collect();
    Ok(found?.into_iter().reduce(merge))
}

struct Precision {
    relative: f64,
    position: f64,
    underflow: f64,
}

fn merge(first: Comparison, second: Comparison) -> Comparison {
    let rank = |found: &Comparison| (found.mismatches > 0, found.difference);
    Comparison {
        points: first.points + second.points,
        mismatches: first.mismatches + second.mismatches,
        radial_residual: first.radial_residual.max(second.radial_residual),
        ..if rank(&second) > rank(&first) {
            second
        } else {
            first
        }
    }
}

/// Two corners, a low-discrepancy sequence, and that sequence shrunk towards the hole.
pub(super) fn sample_indices(level: &Level, center: [f64; 3]) -> Vec<[i64; 3]> {
    // The powers of 1/φ, where φ⁴ = φ + 1.
    const STEPS: [f64; 3] = [0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902];
    let hole = level.lattice.place(center);
    let owned: Vec<&Region> = level.owned().collect();
    let hull = level.hull();
    let mut indices = vec![hull.lower, hull.upper.map(|end| end - 1)];
    for number in (0..SPREAD_POINTS).filter(|_| !owned.is_empty()) {
        let part = owned[number * owned.len() / SPREAD_POINTS];
        let spread: [f64; 3] = from_fn(|axis| {
            let fraction = ((number + 1) as f64 * STEPS[axis]).fract();
            part.lower[axis] as f64 + fraction * (part.shape()[axis] - 1) as f64
        });
        let shrunk = 0.5_f64.powi(1 + number as i32 % 6);
        for scale in [1.0, shrunk] {
            let place = |axis: usize| hole[axis] + scale * (spread[axis] - hole[axis]);
            indices.push(from_fn(|axis| i64::from(place(axis).round() as i32)));
        }
    }
    indices.sort_unstable();
    indices.dedup();
    indices.retain(|&index| level.holds(Region::new(index, [1; 3])));
    indices
}

fn compare_point(
    data: &CarpetData,
    level: &Level,
    index: [i64; 3],
    center: [f64; 3],
    profile: &Profile,
    precision: &Precision,
) -> Result<Comparison, CheckError> {
    let at = level.lattice.point(index);
    let rho = distance(center, at);
    let exact = profile.slice().newton(IsotropicRadius(rho))?;
    let slopes = profile.derivatives(IsotropicRadius(rho))?;
    let allowed = (precision.relative + precision.position / rho) * condition(&exact, &slopes);

    let normal = from_fn(|axis| (at[axis] - center[axis]) / rho);
    let (mut worst, mut difference) = (Field::Gxx, 0.0);
    for (field, expected, size) in expected_fields(&exact, normal) {
        if data.fields().any(|held| held == field) {
            let stored = data.read(level, field, Region::new(index, [1; 3]))?[0];
            let error = ((stored - expected).abs() - precision.underflow).max(0.0) / size;
            // Values that are not finite have their own line in the report.
            if error > difference && stored.is_finite() {
                (worst, difference) = (field, error.min(f64::MAX));
            }
        }
    }
    Ok(Comparison {
        points: 1,
        mismatches: usize::from(difference > allowed),
        difference,
        variable: variable_name(worst),
        level: level.number,
        at,
        radial_residual: radial_residual(profile.at(exact.rho)?, &slopes),
    })
}

/// The size of the matter. Where it cancels to nothing, that of the curvature sets its error.
fn matter_size(sample: &Sample) -> f64 {
    let floor = 1e-8 / sample.r.0 / sample.r.0;
    sample.energy_density.abs()
        + sample.radial_pressure.abs()
        + sample.tangential_pressure.abs()
        + floor
}

/// How much a relative change of ρ changes the fields, relative to their sizes.
fn condition(sample: &Sample, slopes: &Derivatives) -> f64 {
    let matter = [
        slopes.energy_density,
        slopes.radial_pressure,
        slopes.tangential_pressure,
    ];
    let curvature = slopes.tangential_curvature[0] / sample.tangential_curvature;
    let rates = [
        4.0 * slopes.conformal_factor[0] / sample.conformal_factor,
        slopes.lapse[0] / sample.lapse.abs().max(1.0),
        matter.iter().map(|slope| slope[0].abs()).sum::<f64>() / matter_size(sample),
        if curvature.is_finite() {
            curvature
        } else {
            0.0
        },
    ];
    1.0 + sample.rho.0 * rates.iter().map(|rate| rate.abs()).sum::<f64>()
}

/// Each field, with its value and the size of its tensor.
///
/// Tensors are built from their eigenvalues along and across the normal, and T_μν from
/// ε nᵤnᵥ + Sᵤᵥ with the time axis ∂ₜ = α n + β.
fn expected_fields(sample: &Sample, normal: [f64; 3]) -> Vec<(Field, f64, f64)> {
    let (scale, lapse, shift) = (sample.conformal_factor.powi(4), sample.lapse, sample.shift);
    let (curvature, matter) = (sample.tangential_curvature, matter_size(sample));
    let (radial, tangential) = (sample.radial_pressure, sample.tangential_pressure);
    let mut fields = vec![
        (Field::Lapse, lapse, lapse.abs().max(1.0)),
        (
            Field::ConformalFactor,
            sample.conformal_factor,
            sample.conformal_factor,
        ),
        (Field::ArealRadius, sample.r.0, sample.r.0),
        (Field::EnergyDensity, sample.energy_density, matter),
        (
            Field::Ttt,
            sample.energy_density * lapse * lapse + radial * scale * shift * shift,
            matter * ((lapse * lapse).max(1.0) + scale * shift * shift),
        ),
    ];
    for (vector, along, size) in [
        (Field::SHIFT, shift, shift.abs()),
        (
            Field::STRESS_VECTOR,
            radial * scale * shift,
            matter * scale * shift.abs(),
        ),
    ] {
        fields.extend((0..3).map(|axis| (vector[axis], along * normal[axis], size)));
    }
    for (tensor, along, across, size) in [
        (Field::METRIC, 1.0, 1.0, 1.0),
        (
            Field::CURVATURE,
            -2.0 * curvature,
            curvature,
            2.0 * curvature.abs(),
        ),
        (Field::STRESS_TENSOR, radial, tangential, matter),
    ] {
        for (field, (i, j)) in tensor.into_iter().zip(PAIRS) {
            let parallel = normal[i] * normal[j];
            let value = along * parallel + across * (f64::from(i == j) - parallel);
            fields.push((field, scale * value, scale * size));
        }
    }
    fields
}

/// H = −8 Φ⁻⁵ (Φ″ + 2Φ′/ρ) − 6 (K^θ_θ)² − 16π ε, over the size of its terms.
fn radial_residual(sample: Sample, slopes: &Derivatives) -> f64 {
    let [first, second] = slopes.conformal_factor;
    let factor = -8.0 / sample.conformal_factor.powi(5);
    let terms = [
        factor * second,
        factor * 2.0 * first / sample.rho.0,
        -6.0 * sample.tangential_curvature.powi(2),
        -16.0 * PI * sample.energy_density,
    ];
    let size: f64 = terms.iter().map(|term| term.abs()).sum();
    if sample.filled || !size.is_normal() {
        return 0.0;
    }
    terms.iter().sum::<f64>().abs() / size
}
