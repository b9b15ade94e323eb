use std::array;
use std::ops::Range;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::error::BLOCKING_FACTORS;
use super::*;
use crate::{Centering, GridBox, GridSpec};

fn spec(centering: Centering, lower: [f64; 3], upper: [f64; 3], spacing: f64) -> GridSpec {
    let mut spec = GridSpec::new(lower, upper, [spacing; 3]);
    spec.centering = centering;
    spec
}

/// A usable grid with the hole anywhere in it or on its faces, and its blocking factor.
fn any_grid(centering: Centering) -> impl Strategy<Value = (GridSpec, usize)> {
    let place = prop_oneof![4 => 0.0..1.0, 1 => Just(0.0), 1 => Just(0.5), 1 => Just(1.0)];
    (
        prop::sample::select(&BLOCKING_FACTORS[..]),
        prop::array::uniform3((1_usize..6, place)),
        prop::sample::select(&[1e-6, 0.1, 0.25, 3e8][..]),
        prop::collection::vec(0.1..0.95, 0..4),
        3_usize..=4,
    )
        .prop_map(move |(block, axes, spacing, ratios, ghost_zones)| {
            let width = axes.map(|(blocks, _)| (blocks * block) as f64 * spacing);
            let lower = [-3.0 * spacing; 3];
            let mut spec = spec(centering, lower, width.map(|w| lower[0] + w), spacing);
            spec.center = array::from_fn(|axis| lower[axis] + axes[axis].1 * width[axis]);
            spec.ghost_zones = ghost_zones;
            let mut radius = 16.0 * spacing;
            for ratio in ratios {
                radius *= ratio;
                spec.refinement_radii.push(radius);
            }
            (spec, block)
        })
}

/// The same, with a second hole anywhere in it half of the time.
fn any_holes(centering: Centering) -> impl Strategy<Value = (GridSpec, usize)> {
    let second = prop::option::of(prop::array::uniform3(0.0..1.0));
    (any_grid(centering), second).prop_map(|((mut spec, block), second)| {
        if let Some(parts) = second {
            let at = |axis: usize| {
                spec.lower[axis] + parts[axis] * (spec.upper[axis] - spec.lower[axis])
            };
            spec.holes = vec![spec.center, array::from_fn(at)];
        }
        (spec, block)
    })
}

fn overlap(first: &GridBox, second: &GridBox) -> usize {
    first.meet(second).map_or(0, |common| common.len())
}

/// The cells along `axis` that AMReX refines on each level, by its own steps: tag, add a buffer
/// cell, add the nesting cells of the next level, and round to blocks.
fn amrex_cells(layout: &CarpetXLayout, axis: usize) -> Vec<Range<i64>> {
    let (spec, block) = (
        &layout.domain().spec,
        layout.domain().blocking_factor as i64,
    );
    let mut spans: Vec<Range<i64>> = Vec::new();
    for (level, radius) in layout.radii().iter().enumerate().rev() {
        let cells = (layout.domain().cells[axis] as i64) << level;
        let spacing = spec.spacing[axis] / f64::from(1 << level);
        let is_tagged = |cell: &i64| {
            let center = spec.lower[axis] + (*cell as f64 + 0.5) * spacing;
            (center - spec.center[axis]).abs() <= radius - spacing
        };
        let tags: Vec<i64> = (0..cells).filter(is_tagged).collect();
        assert!(!tags.is_empty(), "level {} would be left out", level + 1);
        let mut ends = vec![2 * (tags[0] - 1), 2 * (tags[tags.len() - 1] + 1)];
        if let Some(finer) = spans.last() {
            ends.extend([finer.start / 2 - 1, finer.end / 2]);
        }
        let block_of = |cell: Option<&i64>| cell.unwrap().clamp(&0, &(2 * cells - 1)) / block;
        spans.push(block_of(ends.iter().min()) * block..(block_of(ends.iter().max()) + 1) * block);
    }
    spans.push(0..layout.domain().cells[axis] as i64);
    spans.reverse();
    spans
}

/// The numbers that follow the first `key = ` of `text`: one, or a list of three.
fn advised(text: &str, key: &str) -> [f64; 3] {
    let (_, rest) = text.split_once(&format!("{key} = ")).unwrap();
    let words = rest.split([' ', ',', ';', '[', ']']);
    let numbers = words.filter(|word| !word.is_empty());
    let numbers: Vec<f64> = numbers.map_while(|word| word.parse().ok()).collect();
    array::from_fn(|axis| numbers[axis % numbers.len()])
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn carpetx_covers_the_boxes_of_amrex_with_a_block_to_spare(
        (spec, block) in any_grid(Centering::Vertex),
    ) {
        let layout = CarpetXLayout::new(&spec, block).unwrap();
        for axis in 0..3 {
            for (level, cells) in amrex_cells(&layout, axis).into_iter().enumerate() {
                let filled = layout.grid().levels[level][0];
                let (block, limit) = (block as i64, layout.domain().whole(level).end(axis));
                let below = |blocks: i64| (cells.start - blocks * block).max(0);
                let above = |blocks: i64| (cells.end + blocks * block).min(limit);
                prop_assert!((below(2)..=below(1)).contains(&filled.first[axis]));
                prop_assert!((above(1)..=above(2)).contains(&filled.last(axis)));
            }
        }
    }

    #[test]
    fn grchombo_boxes_are_sorted_disjoint_aligned_and_nested(
        (spec, block) in any_holes(Centering::Cell),
    ) {
        let layout = GrChomboLayout::new(&spec, block, &[]).unwrap();
        let mut coarser: Vec<GridBox> = Vec::new();
        for (level, boxes) in layout.levels().iter().enumerate() {
            let whole = layout.domain().whole(level);
            let clip = |region: GridBox| -> GridBox {
                region.meet(&whole).unwrap_or_default()
            };
            let all: Vec<GridBox> = (0..boxes.len()).map(|index| boxes.cells(index)).collect();
            let covered = |region: &GridBox, by: &[GridBox]| -> usize {
                by.iter().map(|each| overlap(region, each)).sum()
            };
            prop_assert!(all.is_sorted_by_key(|each| each.first));
            for each in &all {
                prop_assert_eq!(covered(each, &all), each.len());
                prop_assert_eq!(overlap(each, &whole), each.len());
                for span in (0..3).map(|axis| each.range(axis)) {
                    prop_assert!((1..=32).contains(&(span.end - span.start)));
                    prop_assert_eq!([span.start % block as i64, span.end % block as i64], [0, 0]);
                }
                if level > 0 {
                    // Eight coarse cells around it.
                    let needed = clip(each.with_halo(16));
                    let needed = GridBox::from_ranges(|axis| needed.first[axis] / 2..needed.end(axis) / 2);
                    prop_assert_eq!(covered(&needed, &coarser), needed.len());
                }
            }
            let radius = level.checked_sub(1).map_or(1e12, |index| spec.refinement_radii[index]);
            for center in spec.centers() {
                let wanted = clip(GridBox::from_ranges(|axis| {
                    let spacing = spec.spacing[axis] / f64::from(1 << level);
                    let cell = |x: f64| ((x - spec.lower[axis]) / spacing).round() as i64;
                    cell(center[axis] - radius)..cell(center[axis] + radius)
                }));
                prop_assert_eq!(covered(&wanted, &all), wanted.len());
            }
            coarser = all;
        }
    }

    #[test]
    fn grchombo_offsets_are_running_totals((spec, block) in any_holes(Centering::Cell)) {
        for boxes in GrChomboLayout::new(&spec, block, &[]).unwrap().levels() {
            let mut total = 0;
            for index in 0..boxes.len() {
                prop_assert_eq!(boxes.points_before(index), total);
                prop_assert_eq!(boxes.holding(total), index);
                total += boxes.grown(index).len();
                prop_assert_eq!(boxes.holding(total - 1), index);
            }
            prop_assert_eq!(boxes.points_before(boxes.len()), total);
        }
    }

    #[test]
    fn the_grids_that_a_refusal_names_are_accepted(
        lower in prop::array::uniform3(-90_i32..0),
        upper in prop::array::uniform3(0_i32..90),
        spacing in prop::array::uniform3(prop::sample::select(&[0.1, 0.1, 0.1, 0.3, 0.25][..])),
        centering in prop::sample::select(&[Centering::Vertex, Centering::Cell][..]),
    ) {
        let refusal = |spec: &GridSpec| match centering {
            Centering::Vertex => CarpetXLayout::new(spec, 8).err(),
            Centering::Cell => GrChomboLayout::new(spec, 8, &[]).err(),
        };
        let tenths = |count: i32| f64::from(count) / 10.0;
        let mut spec = spec(centering, lower.map(tenths), upper.map(tenths), 1.0);
        spec.spacing = spacing;
        let text = refusal(&spec).map(|error| error.to_string());
        prop_assume!(text.is_some());
        let text = text.unwrap();
        if let Some((_, other)) = text.split_once("keep the domain") {
            spec.spacing = advised(other, "spacing");
            prop_assert_eq!(refusal(&spec), None);
        }
        let [lower, upper, spacing] = ["lower", "upper", "spacing"].map(|key| advised(&text, key));
        (spec.lower, spec.upper, spec.spacing) = (lower, upper, spacing);
        prop_assert_eq!(refusal(&spec), None);
    }
}

#[test]
fn the_nearest_domain_keeps_the_hole_in_the_middle_or_on_its_face() {
    let spec = spec(Centering::Vertex, [-1.5, 0.0, -2.5], [1.5, 2.2, 0.0], 0.1);
    let error = CarpetXLayout::new(&spec, 8).unwrap_err();
    assert_eq!(error.key(), "spacing");
    let text = error.to_string();
    assert!(text.contains("30 × 22 × 25 cells"), "{text}");
    let nearest = "lower = [-1.6, 0.0, -2.4], upper = [1.6, 2.4, 0.0] and spacing = 0.1;";
    assert!(text.contains(nearest), "{text}");
}

#[test]
fn grchombo_cells_are_centred_in_the_domain() {
    let mut spec = spec(Centering::Cell, [-3.0, 1.0, 0.0], [5.0, 9.0, 8.0], 1.0);
    (spec.center, spec.refinement_radii) = ([1.0, 5.0, 4.0], vec![2.0, 1.0]);
    let layout = GrChomboLayout::new(&spec, 8, &[]).unwrap();
    assert_eq!(layout.axis(0, 0)(0), -2.5);
    assert_eq!(layout.axis(1, 1)(-3), -0.25);
    assert_eq!(layout.axis(2, 2)(31), 7.875);
    // The outermost ghost cells of level 0 lie 2.5 beyond each face.
    let reach = layout.grid().largest_distance(spec.center);
    assert!((reach - 6.5 * 3_f64.sqrt()).abs() < 1e-14);
}

#[test]
fn each_refusal_blames_its_key() {
    let vertices = spec(Centering::Vertex, [-8.0; 3], [8.0; 3], 1.0);
    let cells = spec(Centering::Cell, [-8.0; 3], [8.0; 3], 1.0);
    let changed = |spec: &GridSpec, change: &dyn Fn(&mut GridSpec)| {
        let mut spec = spec.clone();
        change(&mut spec);
        spec
    };
    let carpetx = |spec: &GridSpec| CarpetXLayout::new(spec, 8).unwrap_err();
    let grchombo = |spec: &GridSpec| GrChomboLayout::new(spec, 8, &[]).unwrap_err();
    let named = |names: &[&str]| {
        let names: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
        GrChomboLayout::new(&cells, 8, &names).unwrap_err()
    };
    let deep = |spec: &mut GridSpec| {
        spec.refinement_radii = (0..17).map(|level| 4.0 / f64::from(1 << level)).collect();
    };
    #[rustfmt::skip]
    let cases = [
        (carpetx(&cells), "centering", "\"vertex\""),
        (grchombo(&vertices), "centering", "\"cell\""),
        (CarpetXLayout::new(&vertices, 0).unwrap_err(), "blocking_factor", "[4, 8, 16, 32]"),
        (carpetx(&changed(&vertices, &deep)), "refinement_radii", "first 16 radii"),
        (carpetx(&changed(&vertices, &|spec| spec.upper[1] = f64::NAN)), "upper", "NaN"),
        (grchombo(&changed(&cells, &|spec| spec.spacing[2] = 0.5)), "spacing", "spacing = 0.5"),
        (grchombo(&changed(&cells, &|spec| spec.ghost_zones = 2)), "ghost_zones", "works is 3"),
        (grchombo(&changed(&cells, &|spec| spec.ghost_zones = 9)), "ghost_zones", "works is 8"),
        (grchombo(&changed(&cells, &|spec| spec.spacing = [2e-8; 3])), "spacing", "boxes"),
        (named(&["phi", "chi"]), "trailing_components", "\"chi\""),
        (named(&["Pi", "Pi"]), "trailing_components", "\"Pi\""),
        (named(&["φ"]), "trailing_components", "ASCII"),
        (named(&[""]), "trailing_components", "ASCII"),
        (named(&["a"; 201]), "trailing_components", "200"),
    ];
    for (error, key, phrase) in cases {
        assert_eq!(error.key(), key, "{error}");
        assert!(error.to_string().contains(phrase), "{error}");
    }
}
