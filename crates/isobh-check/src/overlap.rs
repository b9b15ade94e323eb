//! Whether the levels hold the same γᵢⱼ and Kᵢⱼ where they overlap.
//!
//! Each level can satisfy the constraints while they describe different slices.

use std::array::from_fn;

use isobh_fields::{Field, GridBox};
use isobh_io::input::{GridData, Level, ReadError};
use rayon::prelude::*;

use crate::hole::Hole;
use crate::reference::sample_indices;

/// The factor on the error of linear interpolation, which is also that of restriction by averaging.
const SAFETY: f64 = 4.0;
/// One point may lie on a singularity that is too weak to be found.
const FEWEST_MISMATCHES: usize = 2;
/// The relative error of a stored value or coordinate, over the spacing of its numbers.
const ROUNDING: f64 = 64.0;

/// Times that differ by less than this, in spacings, differ by the rounding of a sum of steps.
const SAME_TIME: f64 = 1e-6;

/// Two levels that disagree.
pub(super) struct Contradiction {
    /// The coarser and the finer.
    pub levels: [usize; 2],
    pub points: usize,
    pub mismatches: usize,
    pub worst: Difference,
}

/// One variable at one point of the coarser level.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub field: Field,
    pub at: [f64; 3],
    /// On the coarser and the finer level.
    pub values: [f64; 2],
    /// Their difference over the most that it may be.
    excess: f64,
}

/// A checkpoint between two steps of a coarse level has that level ahead of the finer ones.
fn differ_in_time(data: &GridData, coarse: &Level, fine: &Level) -> bool {
    data.iteration > 0 && (coarse.time - fine.time).abs() > SAME_TIME * fine.lattice.widest_step()
}

/// Says which levels were not compared for that reason.
pub(super) fn note_on_times(data: &GridData) -> Option<String> {
    let pairs: Vec<String> = (data.levels.windows(2))
        .filter(|pair| differ_in_time(data, &pair[0], &pair[1]))
        .map(|pair| format!("{} and {}", pair[0].number, pair[1].number))
        .collect();
    (!pairs.is_empty()).then(|| {
        format!(
            "Levels {} are at different times, and were not compared.",
            pairs.join(", ")
        )
    })
}

/// Compares each level with the next coarser one, at a sample of that one's points.
pub(super) fn contradictions(
    data: &GridData,
    hole: &Hole,
    tolerance: f64,
) -> Result<Vec<Contradiction>, ReadError> {
    let mut found = Vec::new();
    for (pair, cores) in data.levels.windows(2).zip(&hole.cores) {
        let (coarse, fine) = (&pair[0], &pair[1]);
        if differ_in_time(data, coarse, fine) {
            continue;
        }
        let mut indices: Vec<[i64; 3]> = (sample_indices(fine, hole.center).into_iter())
            .map(|index| coarse.lattice.place(fine.lattice.point(index)))
            .map(|place| place.map(|index| i64::from(index.round() as i32)))
            .collect();
        indices.sort_unstable();
        indices.dedup();
        let margin = 2.0 * coarse.lattice.widest_step();
        indices.retain(|&index| !cores.reaches(coarse.lattice.point(index), margin));
        let differences: Result<Vec<_>, ReadError> = indices
            .par_iter()
            .map(|&index| compare(data, [coarse, fine], index, tolerance))
            .collect();
        let differences: Vec<Difference> = differences?.into_iter().flatten().collect();
        let mismatches = differences.iter().filter(|each| each.excess > 1.0).count();
        let worst = differences.iter().copied().reduce(worse);
        found.extend(
            worst
                .filter(|_| mismatches >= FEWEST_MISMATCHES)
                .map(|worst| Contradiction {
                    levels: [coarse.number, fine.number],
                    points: differences.len(),
                    mismatches,
                    worst,
                }),
        );
    }
    Ok(found)
}

fn worse(first: Difference, second: Difference) -> Difference {
    if second.excess > first.excess {
        second
    } else {
        first
    }
}

/// The worst variable at `index` of the coarser level. Nothing if a value is absent or not finite.
fn compare(
    data: &GridData,
    [coarse, fine]: [&Level; 2],
    index: [i64; 3],
    tolerance: f64,
) -> Result<Option<Difference>, ReadError> {
    let at = coarse.lattice.point(index);
    let place = fine.lattice.place(at);
    let cell = GridBox::new(place.map(|index| i64::from(index.floor() as i32)), [2; 3]);
    let fractions = place.map(|index| index - index.floor());
    let (rounding, extent) = (ROUNDING * data.epsilon(), data.largest_coordinate());
    let jitter = fine.lattice.spacing.map(|step| rounding * extent / step);

    let (mut differences, mut least_size) = (Vec::new(), 0.0);
    for tensor in [Field::METRIC, Field::CURVATURE] {
        let mut components = Vec::new();
        for field in tensor {
            let stored = data.read(coarse, field, GridBox::new(index, [1; 3]))?[0];
            let around = data.read(fine, field, cell.with_halo(1))?;
            if !(stored.is_finite() && around.iter().all(|value| value.is_finite())) {
                return Ok(None);
            }
            components.push((field, stored, interpolate(&around, fractions, jitter)));
        }
        let sizes = components.iter().map(|(_, stored, _)| stored.abs());
        let size = sizes.fold(least_size, f64::max);
        // A Kᵢⱼ far below γᵢⱼ over the size of the grid is as good as zero.
        least_size = size / extent;
        differences.extend(components.iter().map(|&(field, stored, (value, error))| {
            let allowed = error + (tolerance + rounding) * size + f64::MIN_POSITIVE;
            Difference {
                field,
                at,
                values: [stored, value],
                excess: (stored - value).abs() / allowed,
            }
        }));
    }
    Ok(differences.into_iter().reduce(worse))
}

/// The trilinear interpolant in the middle cell of 4³ values, and a bound on its error.
///
/// The place is given in `fractions` of that cell, which are uncertain by `jitter`.
fn interpolate(values: &[f64], fractions: [f64; 3], jitter: [f64; 3]) -> (f64, f64) {
    let cell = GridBox::new([0; 3], [2; 3]);
    let (mut value, mut errors) = (0.0, [0.0_f64; 3]);
    for corner in cell.indices() {
        let at = cell.with_halo(1).position(corner);
        let weights: [f64; 3] = from_fn(|axis| 1.0 - (corner[axis] as f64 - fractions[axis]).abs());
        value += weights.iter().product::<f64>() * values[at];
        for (axis, step) in [1, 4, 16].into_iter().enumerate() {
            let (below, above) = (values[at - step], values[at + step]);
            let bend = 0.5 * fractions[axis] * (1.0 - fractions[axis]);
            let error = SAFETY * bend * (below - 2.0 * values[at] + above).abs()
                + jitter[axis] * (above - below).abs();
            errors[axis] = errors[axis].max(error);
        }
    }
    (value, errors.iter().sum())
}
