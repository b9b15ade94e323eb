//! Sampled points of isobh's own files against the data that they record.

use std::array::from_fn;

use isobh_fields::{Field, GridBox, Source};
use isobh_io::Provenance;
use isobh_io::input::{GridData, Level};
use rayon::prelude::*;
use serde::Serialize;

use crate::geometry::distance;
use crate::{CheckError, screen};

/// The points that are spread over each level. As many again crowd towards the hole.
const SPREAD_POINTS: usize = 48;
/// The relative error that the sampler may have at the default tolerance.
const SAMPLER_ERROR: f64 = 1e-13;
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
    /// It is 0 for data that are not spherical, which have no series.
    pub radial_residual: f64,
}

/// The data that files should hold.
pub trait Reference: Sync {
    /// The source that wrote them. It is fast enough to search whole rows for damage.
    fn source(&self) -> &dyn Source;

    /// The fields at one point outside the puncture floor, by a slower and more direct method.
    fn expected(&self, at: [f64; 3]) -> Result<Expected, CheckError>;
}

/// What a [`Reference`] knows of one point.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Expected {
    /// Each field with its value, and the size against which its error is measured.
    pub fields: Vec<(Field, f64, f64)>,
    /// How much a relative change of the distance to the hole changes the fields, relative to
    /// their sizes. It is 1 or more.
    pub condition: f64,
    /// |H| over the size of its terms, from exact derivatives, or 0 if there are none.
    pub residual: f64,
}

/// Compares a sample of points, the `doubtful` ones of each level, and any that look damaged.
///
/// Nothing if no point lies outside the puncture floor.
pub(super) fn compare(
    data: &GridData,
    provenance: &Provenance,
    reference: &dyn Reference,
    doubtful: Vec<Vec<[i64; 3]>>,
) -> Result<Option<Comparison>, CheckError> {
    let source = reference.source();
    let nearest = |at: [f64; 3]| {
        let distances = provenance
            .centers()
            .iter()
            .map(|&center| distance(center, at));
        distances.fold(f64::INFINITY, f64::min)
    };
    let precision = Precision {
        relative: SAMPLER_ERROR + 2.0 * source.accuracy() + data.epsilon(),
        position: 4.0 * f64::EPSILON * data.largest_coordinate(),
        underflow: if data.epsilon() > f64::EPSILON {
            f32::MIN_POSITIVE.into()
        } else {
            f64::MIN_POSITIVE
        },
    };
    let mut points = Vec::new();
    for (level, mut indices) in data.levels.iter().zip(doubtful) {
        for &center in provenance.centers() {
            indices.extend(sample_indices(level, center));
        }
        indices.extend(screen::suspects(
            data,
            level,
            source,
            SUSPICIOUS * precision.relative,
        )?);
        indices.sort_unstable();
        indices.dedup();
        indices.retain(|&index| {
            nearest(level.lattice.point(index)) > 1.01 * provenance.puncture_floor
        });
        points.extend(indices.into_iter().map(|index| (level, index)));
    }
    let found: Result<Vec<Comparison>, CheckError> = points
        .par_iter()
        .map(|&(level, index)| {
            let rho = nearest(level.lattice.point(index));
            compare_point(data, level, index, rho, reference, &precision)
        })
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
    let owned: Vec<&GridBox> = level.owned().collect();
    let hull = level.hull();
    let mut indices = hull.corners().to_vec();
    for number in (0..SPREAD_POINTS).filter(|_| !owned.is_empty()) {
        let part = owned[number * owned.len() / SPREAD_POINTS];
        let spread: [f64; 3] = from_fn(|axis| {
            let fraction = ((number + 1) as f64 * STEPS[axis]).fract();
            part.first[axis] as f64 + fraction * (part.shape[axis] - 1) as f64
        });
        let shrunk = 0.5_f64.powi(1 + number as i32 % 6);
        for scale in [1.0, shrunk] {
            let place = |axis: usize| hole[axis] + scale * (spread[axis] - hole[axis]);
            indices.push(from_fn(|axis| i64::from(place(axis).round() as i32)));
        }
    }
    indices.sort_unstable();
    indices.dedup();
    indices.retain(|&index| level.holds(GridBox::new(index, [1; 3])));
    indices
}

/// `rho` is the distance to the nearest hole.
fn compare_point(
    data: &GridData,
    level: &Level,
    index: [i64; 3],
    rho: f64,
    reference: &dyn Reference,
    precision: &Precision,
) -> Result<Comparison, CheckError> {
    let at = level.lattice.point(index);
    let exact = reference.expected(at)?;
    let allowed = (precision.relative + precision.position / rho) * exact.condition;

    let (mut worst, mut difference) = (Field::Gxx, 0.0);
    for (field, expected, size) in exact.fields {
        if data.fields().any(|held| held == field) {
            let stored = data.read(level, field, GridBox::new(index, [1; 3]))?[0];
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
        variable: worst.full_name(),
        level: level.number,
        at,
        radial_residual: exact.residual,
    })
}
