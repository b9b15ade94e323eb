//! Whether a grid holds and resolves the apparent horizons of punctures.

use std::array::from_fn;

use isobh_fields::display::number;
use isobh_fields::{Centering, Grid, Source, Symmetry};
use isobh_punctures::Solution;
use isobh_punctures::horizon::{Horizon, Horizons};

/// With fewer spacings along a horizon's radius, a fourth-order stencil on it reaches the puncture.
const LEAST_SPACINGS: f64 = 3.0;
/// In spacings. A staggered mirror, and a hole on it, lie this far outside the last vertex.
const STAGGER: f64 = 0.5;
/// In masses: the rounding of a hole's place.
const ROUNDING: f64 = 1e-9;

/// What to say of each hole that the grid misses, or whose horizon the finest level about it does
/// not resolve or hold.
pub(crate) fn doubts(solution: &Solution, horizons: &Horizons, grid: &Grid) -> Vec<String> {
    let finest =
        |center| (0..grid.levels.len()).rfind(|&level| holds(grid, level, center, STAGGER));
    let levels: Vec<_> = solution.centers().into_iter().map(finest).collect();
    let mut warnings = Vec::new();
    for (count, (&level, horizon)) in (1..).zip(levels.iter().zip(&horizons.own)) {
        if level.is_none() && !(levels.iter().any(Option::is_some) && are_images(solution)) {
            warnings.push(format!(
                "hole {count} lies outside the grid; to evolve it, extend the domain or move the hole"
            ));
        }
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
        let is_missed =
            |point: [f64; 3]| holds(grid, 0, point, 0.0) && !holds(grid, level, point, 0.0);
        if extremes(horizon).any(is_missed) {
            warnings.push(format!(
                "the finest level about hole {count} does not hold its horizon, whose coordinate radius \
                 reaches {greatest}; widen level {level}"
            ));
        }
    }
    warnings
}

/// Whether a symmetry boundary could supply one of two holes as the image of the other.
fn are_images(solution: &Solution) -> bool {
    let [first, second] = solution.holes() else {
        return false;
    };
    let middle @ [x, y, _] = from_fn(|axis| first.center[axis].midpoint(second.center[axis]));
    let slack = ROUNDING * first.puncture_mass.abs();
    let mirrors = (0..3).map(|axis| Symmetry::mirror(axis, middle[axis]));
    (mirrors.chain([Symmetry::half_turn([x, y]), Symmetry::inversion(middle)])).any(|symmetry| {
        !symmetry.fixes(first.center, slack) && solution.has_symmetry(symmetry, slack)
    })
}

/// Its points along each axis.
fn extremes(horizon: &Horizon) -> impl Iterator<Item = [f64; 3]> {
    let directions = [-1.0, 1.0]
        .into_iter()
        .flat_map(|s| [[s, 0.0, 0.0], [0.0, s, 0.0], [0.0, 0.0, s]]);
    directions.map(|direction| horizon.point(direction))
}

/// Whether `point` lies within `slack` spacings of the cells of `level`, without their ghost zones.
fn holds(grid: &Grid, level: usize, point: [f64; 3], slack: f64) -> bool {
    // A cell reaches half a spacing past its point, and a vertex only by rounding.
    let reach = if grid.centering == Centering::Cell {
        0.5
    } else {
        0.0
    };
    let margin = grid
        .level_spacing(level)
        .map(|spacing| (reach + slack + 1e-6) * spacing);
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
