//! Whether a grid resolves the apparent horizons of punctures.

use isobh_fields::display::number;
use isobh_fields::{Centering, Grid};
use isobh_punctures::Solution;
use isobh_punctures::horizon::{Horizon, Horizons};

/// With fewer spacings along a horizon's radius, a fourth-order stencil on it reaches the puncture.
const LEAST_SPACINGS: f64 = 3.0;

/// What to say of each hole whose horizon the finest level about it does not resolve or hold.
pub(crate) fn doubts(solution: &Solution, horizons: &Horizons, grid: &Grid) -> Vec<String> {
    let mut warnings = Vec::new();
    for (count, (hole, horizon)) in (1..).zip(solution.holes().iter().zip(&horizons.own)) {
        let level = (0..grid.levels.len()).rfind(|&level| holds(grid, level, hole.center));
        let (Some(horizon), Some(level)) = (horizon, level) else {
            continue;
        };
        let spacing = grid.level_spacing(level).into_iter().fold(0.0, f64::max);
        let [least, greatest] =
            [horizon.least_radius, horizon.greatest_radius].map(|rho| number(rho, 3));
        if horizon.least_radius < LEAST_SPACINGS * spacing {
            warnings.push(format!(
                "the grid does not resolve the horizon of hole {count}: its coordinate radius is {least}, \
                 and the finest spacing there is {spacing:?}; refine to {} or less",
                number(horizon.least_radius / LEAST_SPACINGS, 2)
            ));
        }
        // What lies outside the domain is behind a symmetry boundary, or no level could hold it.
        let is_missed = |point: [f64; 3]| holds(grid, 0, point) && !holds(grid, level, point);
        if extremes(horizon).any(is_missed) {
            warnings.push(format!(
                "the finest level about hole {count} does not hold its horizon, whose coordinate radius \
                 reaches {greatest}; widen level {level}"
            ));
        }
    }
    warnings
}

/// Its points along each axis.
fn extremes(horizon: &Horizon) -> impl Iterator<Item = [f64; 3]> {
    let directions = [-1.0, 1.0]
        .into_iter()
        .flat_map(|s| [[s, 0.0, 0.0], [0.0, s, 0.0], [0.0, 0.0, s]]);
    directions.map(|direction| horizon.point(direction))
}

/// Whether `point` lies in the cells of `level`, without their ghost zones.
fn holds(grid: &Grid, level: usize, point: [f64; 3]) -> bool {
    // A cell reaches half a spacing past its point, and a vertex only by rounding.
    let reach = if grid.centering == Centering::Cell {
        0.5
    } else {
        0.0
    } + 1e-6;
    let margin = grid.level_spacing(level).map(|spacing| reach * spacing);
    grid.levels[level].iter().any(|each| {
        let corners = each
            .grown(grid.ghost_zones.map(|ghosts| -(ghosts as i64)))
            .corners();
        (0..3).all(|axis| {
            let [lower, upper] = corners.map(|at| grid.coordinate(level, axis, at[axis]));
            (lower - margin[axis]..=upper + margin[axis]).contains(&point[axis])
        })
    })
}
