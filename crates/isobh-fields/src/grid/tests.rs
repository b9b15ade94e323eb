use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn cube(half_width: f64, spacing: f64) -> GridSpec {
    GridSpec::new([-half_width; 3], [half_width; 3], [spacing; 3])
}

fn coordinates(grid: &Grid, level: usize, axis: usize) -> Vec<f64> {
    let each = grid.levels[level][0];
    (each.first[axis]..=each.last(axis))
        .map(|index| grid.coordinate(level, axis, index))
        .collect()
}

/// The faces of the box of `level` without its ghost zones.
fn interior(grid: &Grid, level: usize, axis: usize) -> (f64, f64) {
    let points = coordinates(grid, level, axis);
    let half_cell = if grid.centering == Centering::Cell {
        0.5
    } else {
        0.0
    };
    let inset = (grid.ghost_zones[axis] as f64 - half_cell) * grid.level_spacing(level)[axis];
    (points[0] + inset, points[points.len() - 1] - inset)
}

#[test]
fn cell_centred_indices_are_those_of_carpet() {
    // Carpet's own boxes for this domain start at −18.5, −8.25 and −3.125.
    let mut spec = cube(16.0, 1.0);
    spec.centering = Centering::Cell;
    let grid = spec.grid().unwrap();
    assert_eq!(
        grid.levels[0][0],
        GridBox {
            first: [0; 3],
            shape: [38; 3]
        }
    );
    assert_eq!(grid.coordinate(0, 0, 0), -18.5);
    assert_eq!(grid.coordinate(1, 1, 20), -8.25);
    assert_eq!(grid.coordinate(2, 2, 61), -3.125);
}

#[test]
fn the_largest_distance_is_to_a_ghost_corner() {
    let mut spec = GridSpec::new([0.0; 3], [2.0, 3.0, 11.0], [1.0; 3]);
    spec.ghost_zones = 1;
    let grid = spec.grid().unwrap();
    assert_eq!(grid.largest_distance([0.0; 3]), 13.0);
    assert_eq!(grid.largest_distance([2.0, 3.0, 11.0]), 13.0);
    assert_eq!(grid.points(), 5 * 6 * 14);
}

#[test]
fn an_octant_has_the_coordinates_of_the_full_grid() {
    for centering in [Centering::Vertex, Centering::Cell] {
        for (spacing, corner) in [(0.1, 0.0), (0.3, 0.0), (1.0 / 3.0, 0.0), (0.1, 0.137)] {
            let grid = |lower: f64| {
                let mut spec = GridSpec::new([lower; 3], [corner + 6.0; 3], [spacing; 3]);
                (spec.centering, spec.center) = (centering, [corner; 3]);
                spec.refinement_radii = vec![3.0, 1.0];
                spec.grid().unwrap()
            };
            let (octant, full) = (grid(corner), grid(corner - 6.0));
            for level in 0..3 {
                let all = coordinates(&full, level, 0);
                for x in coordinates(&octant, level, 0) {
                    assert!(
                        all.contains(&x),
                        "{x} on level {level} at spacing {spacing}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_tiny_box_in_a_corner_is_thicker_than_its_ghost_zones() {
    for corner in [-4.0, 4.0] {
        let mut spec = cube(4.0, 0.5);
        (spec.center, spec.refinement_radii) = ([corner; 3], vec![0.01]);
        assert_eq!(spec.grid().unwrap().levels[1][0].shape, [5 + 6; 3]);
    }
}

#[test]
fn an_origin_off_the_lattice_is_kept() {
    let lower = std::f64::consts::PI;
    let mut spec = GridSpec::new([lower; 3], [lower + 1.0; 3], [0.25; 3]);
    spec.ghost_zones = 0;
    assert_eq!(spec.grid().unwrap().coordinate(0, 0, 0), lower);
}

#[test]
fn each_mistake_blames_its_key() {
    type Mistake = (fn(&mut GridSpec), &'static str, &'static str);
    let mistakes: [Mistake; 13] = [
        (|spec| spec.spacing[0] = 0.3, "spacing", "upper to 7.9"),
        (|spec| spec.lower[1] = f64::NAN, "lower", "NaN"),
        (|spec| spec.upper[2] = -8.0, "upper", "along z"),
        (|spec| spec.spacing[0] = 0.0, "spacing", "not positive"),
        (|spec| spec.spacing[1] = 0.51, "spacing", "0.516129"),
        (|spec| spec.spacing[1] = 100.0, "spacing", "is 16.0"),
        (|spec| spec.spacing[2] = 1e-300, "spacing", "1e-300"),
        (
            |spec| (spec.lower[0], spec.upper[0]) = (-1e308, 1e308),
            "spacing",
            "smaller domain",
        ),
        (
            |spec| spec.ghost_zones = usize::MAX,
            "ghost_zones",
            "limit of 16",
        ),
        (|spec| spec.upper[0] = -7.5, "ghost_zones", "2 points thick"),
        (
            |spec| spec.refinement_radii = vec![2.0, 4.0],
            "refinement_radii",
            "4.0 follows 2.0",
        ),
        (
            |spec| spec.refinement_radii = vec![1.0; 24],
            "refinement_radii",
            "25 levels",
        ),
        (
            |spec| (spec.center[0], spec.refinement_radii) = (10.0, vec![4.0, 1.0]),
            "refinement_radii",
            "outside the domain",
        ),
    ];
    for (make, key, words) in mistakes {
        let mut spec = cube(8.0, 0.5);
        make(&mut spec);
        let error = spec.grid().unwrap_err();
        assert_eq!(error.key(), key, "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

fn specs() -> impl Strategy<Value = GridSpec> {
    let axis = (-20.0..20.0, 0.01..2.0, 8_u32..60, 0.0..1.0);
    (
        [axis.clone(), axis.clone(), axis],
        0_usize..5,
        any::<bool>(),
        0_i32..6,
        0.3..0.99_f64,
    )
        .prop_map(
            |(axes, ghost_zones, on_cells, refinements, ratio): (
                [(f64, f64, u32, f64); 3],
                _,
                _,
                _,
                _,
            )| {
                let along = |part: fn(f64) -> f64| {
                    axes.map(|(lower, spacing, cells, at)| {
                        lower + part(at) * f64::from(cells) * spacing
                    })
                };
                let mut spec =
                    GridSpec::new(along(|_| 0.0), along(|_| 1.0), axes.map(|axis| axis.1));
                spec.center = along(|at| at);
                spec.ghost_zones = ghost_zones;
                spec.centering = if on_cells {
                    Centering::Cell
                } else {
                    Centering::Vertex
                };
                spec.refinement_radii = (0..refinements)
                    .map(|level| 5.0 * ratio.powi(level))
                    .collect();
                spec
            },
        )
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn levels_hold_their_radius_and_nest(spec in specs()) {
        let grid = spec.grid();
        prop_assume!(!matches!(grid, Err(GridError::ThinnerThanGhostZones { level: 1.., .. })));
        let grid = grid.unwrap();
        for axis in 0..3 {
            let (lower, upper) = (spec.lower[axis], spec.upper[axis]);
            let slack = 2e-6 * spec.spacing[axis];
            let domain = interior(&grid, 0, axis);
            prop_assert!((domain.0 - lower).abs() < 1e-12 && (domain.1 - upper).abs() < 1e-12);
            for (coarser, radius) in spec.refinement_radii.iter().enumerate() {
                let (start, end) = interior(&grid, coarser + 1, axis);
                prop_assert!(start >= lower - slack && end <= upper + slack);
                prop_assert!(start <= (spec.center[axis] - radius).max(lower) + slack);
                prop_assert!(end >= (spec.center[axis] + radius).min(upper) - slack);

                let spacing = grid.level_spacing(coarser)[axis];
                let cells = (start - lower) / spacing;
                prop_assert!((cells - cells.round()).abs() < 1e-6);
                let margin = 1.5 * spec.ghost_zones as f64 * spacing - slack;
                let (outer_start, outer_end) = interior(&grid, coarser, axis);
                prop_assert!(start - outer_start >= margin || start.max(outer_start) < lower + slack);
                prop_assert!(outer_end - end >= margin || end.min(outer_end) > upper - slack);
            }
        }
    }

    #[test]
    fn both_suggestions_for_a_spacing_work(spec in specs(), stretch in 1.001..1.005) {
        let mut spec = GridSpec { ghost_zones: 0, ..spec };
        spec.spacing[1] *= stretch;
        let Err(GridError::SpacingDoesNotDivide { nearest_spacing, nearest_upper, .. }) = spec.grid()
        else {
            panic!("{spec:?} was not refused for its spacing");
        };
        let mut respaced = spec.clone();
        (respaced.spacing[1], spec.upper[1]) = (nearest_spacing, nearest_upper);
        prop_assert_eq!(respaced.cells().unwrap(), spec.cells().unwrap());
    }

    #[test]
    fn shares_tile_a_box_and_are_balanced(
        shape in [1_usize..200, 1_usize..200, 1_usize..200],
        ghosts in 0_usize..4,
        parts in 1_usize..40,
    ) {
        let whole = GridBox { first: [5, -7, 0], shape: shape.map(|points| points + 2 * ghosts) };
        let grid = Grid {
            ghost_zones: [ghosts; 3],
            levels: vec![vec![whole]],
            ..cube(8.0, 1.0).grid().unwrap()
        };
        let interiors: Vec<GridBox> = (0..parts)
            .flat_map(|part| grid.share(Share { part, parts }).levels.remove(0))
            .map(|piece| GridBox { shape: piece.shape.map(|points| points - 2 * ghosts), ..piece })
            .collect();
        let total = GridBox { shape, ..whole };
        prop_assert_eq!(interiors.iter().map(GridBox::points).sum::<u64>(), total.points());
        for (index, a) in interiors.iter().enumerate() {
            let is_inside = |axis| a.first[axis] >= total.first[axis] && a.last(axis) <= total.last(axis);
            prop_assert!((0..3).all(is_inside));
            for b in &interiors[..index] {
                let is_apart = |axis| a.last(axis) < b.first[axis] || b.last(axis) < a.first[axis];
                prop_assert!((0..3).any(is_apart));
            }
            if total.points() >= 32_768 * parts as u64 {
                prop_assert!(a.points() as f64 <= 1.1 * total.points() as f64 / parts as f64);
            }
        }
    }
}

#[test]
fn two_holes_have_a_box_each_until_those_would_touch() {
    let mut spec = cube(32.0, 1.0);
    spec.refinement_radii = vec![8.0, 2.0, 1.0];
    spec.holes = vec![[5.0, 0.0, 0.0], [-5.0, 0.0, 1.0]];
    let grid = spec.grid().unwrap();
    let spans = |level: usize| -> Vec<[f64; 2]> {
        let interiors = grid.levels[level].iter().map(|each| each.grown([-3; 3]));
        interiors
            .map(|each| each.corners().map(|at| grid.coordinate(level, 0, at[0])))
            .collect()
    };
    assert_eq!(spans(3), [[4.0, 6.0], [-6.0, -4.0]]);
    // Five cells of a quarter about the finer box, in whole cells of a half.
    assert_eq!(spans(2), [[2.5, 7.5], [-7.5, -2.5]]);
    assert_eq!(spans(1), [[-13.0, 13.0]]);

    // The image behind a mirror at x = 0 needs no box.
    spec.lower[0] = 0.0;
    assert_eq!(spec.centers(), [[5.0, 0.0, 0.0]]);
}
