//! The nearest grids that are a whole number of blocks.

use std::array;

use crate::GridSpec;
use crate::display::shortest;

/// The width of the domain in spacings.
pub(super) fn cells(spec: &GridSpec) -> [f64; 3] {
    array::from_fn(|axis| (spec.upper[axis] - spec.lower[axis]) / spec.spacing[axis])
}

/// What to set, in the words of a parameter file.
pub(super) fn advice(spec: &GridSpec, blocking_factor: usize, cubic_cells: bool) -> String {
    let mut spec = spec.clone();
    if cubic_cells {
        spec.spacing = [spec.spacing.into_iter().fold(f64::INFINITY, f64::min); 3];
    }
    let GridSpec { lower, upper, .. } = with_nearest_domain(&spec, blocking_factor);
    let mut advice = format!(
        "the nearest grid that works has lower = {lower:?}, upper = {upper:?} and spacing = {}",
        spacing_text(spec.spacing)
    );
    let spacing = nearest_spacing(&spec, blocking_factor);
    if spacing != spec.spacing && (!cubic_cells || spacing == [spacing[0]; 3]) {
        advice += &format!(
            "; or keep the domain and set spacing = {}",
            spacing_text(spacing)
        );
    }
    advice
}

fn nearest_cells(spec: &GridSpec, blocking_factor: usize) -> [f64; 3] {
    let block = blocking_factor as f64;
    cells(spec).map(|cells| (cells / block).round().max(1.0) * block)
}

/// Moves the faces. A hole in the middle of an axis, or on one of its faces, stays there.
fn with_nearest_domain(spec: &GridSpec, blocking_factor: usize) -> GridSpec {
    let mut nearest = spec.clone();
    for (axis, cells) in nearest_cells(spec, blocking_factor).into_iter().enumerate() {
        let (lower, upper, hole) = (spec.lower[axis], spec.upper[axis], spec.center[axis]);
        let width = cells * spec.spacing[axis];
        let (lower, upper) = if hole - lower == upper - hole {
            (hole - width / 2.0, hole + width / 2.0)
        } else if hole >= upper {
            (upper - width, upper)
        } else {
            (lower, lower + width)
        };
        let reach = lower.abs().max(upper.abs());
        (nearest.lower[axis], nearest.upper[axis]) = (tidy(lower, reach), tidy(upper, reach));
    }
    nearest
}

fn nearest_spacing(spec: &GridSpec, blocking_factor: usize) -> [f64; 3] {
    let cells = nearest_cells(spec, blocking_factor);
    array::from_fn(|axis| {
        let spacing = (spec.upper[axis] - spec.lower[axis]) / cells[axis];
        tidy(spacing, spacing)
    })
}

fn spacing_text(spacing: [f64; 3]) -> String {
    if spacing == [spacing[0]; 3] {
        format!("{:?}", spacing[0])
    } else {
        format!("{spacing:?}")
    }
}

/// `value` with fewer digits, if the rest are only the rounding of numbers as large as `scale`.
pub(super) fn tidy(value: f64, scale: f64) -> f64 {
    shortest(value, 2.0 * f64::EPSILON * scale)
}
