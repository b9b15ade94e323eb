//! The boxes of a run. The expected refined ones are those that Carpet built from the same settings.

use isobh_fields::GridBox;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::super::region::Region;
use super::{on_each_axis, run};

/// Three levels in a domain that ends at 24, with the spacing 1 and two ghost zones.
/// `~` stands for `CarpetRegrid2::`.
#[track_caller]
fn assert_boxes(settings: &str, expected: &[(usize, [i64; 3], [usize; 3])]) {
    let domain = on_each_axis(
        "CoordBase::?max = 24
         CoordBase::boundary_size_?_lower = 2
         CoordBase::boundary_size_?_upper = 2",
    );
    let settings = format!(
        "{domain}{settings}
         Driver::ghost_size = 2
         Carpet::prolongation_order_space = 3
         Carpet::max_refinement_levels = 3
         ~num_levels_1 = 3
         ~radius_1 = [0, 3.1, 1.3]"
    );
    let run = run(&settings.replace('~', "CarpetRegrid2::"));
    let refined = run.grid().boxes().skip(1);
    let mut boxes: Vec<_> = refined
        .map(|(level, each)| (level, each.first, each.shape))
        .collect();
    boxes.sort_unstable();
    assert_eq!(boxes, expected);
}

fn whole_domain(settings: &str) -> String {
    on_each_axis("CoordBase::?min = -24") + settings
}

#[test]
fn two_centres_merge_where_their_boxes_meet() {
    assert_boxes(
        &whole_domain(
            "~num_centres = 2  ~num_levels_2 = 3  ~radius_2 = [0, 2, 1]
             ~position_x_2 = 7  ~position_y_2 = 3",
        ),
        &[
            (1, [39, 39, 39], [23, 23, 5]),
            (1, [39, 39, 40], [23, 11, 21]),
            (1, [39, 39, 57], [23, 23, 5]),
            (1, [39, 46, 40], [36, 16, 21]),
            (1, [54, 58, 40], [21, 9, 21]),
            (2, [93, 93, 93], [15, 15, 15]),
            (2, [122, 106, 94], [13, 13, 13]),
        ],
    );
}

#[test]
fn a_radius_along_one_axis_pushes_out_the_coarser_level() {
    assert_boxes(
        &whole_domain(
            "~num_centres = 1  ~radius_x_1[2] = 4  ~boundary_shiftout = 1  ~min_distance = 1",
        ),
        &[
            (1, [36, 41, 41], [29, 19, 19]),
            (2, [81, 92, 92], [39, 17, 17]),
        ],
    );
}

#[test]
fn buffer_and_overlap_zones_come_before_snapping() {
    assert_boxes(
        &whole_domain(
            "~num_centres = 1  ~snap_to_coarse = yes  Carpet::use_overlap_zones = yes
             Carpet::use_buffer_zones = yes  Carpet::num_integrator_substeps = 2
             Carpet::additional_buffer_zones = 1",
        ),
        &[(1, [27; 3], [47; 3]), (2, [85; 3], [31; 3])],
    );
}

#[test]
fn tapered_boxes_grow_to_whole_blocks() {
    assert_boxes(
        &whole_domain("~num_centres = 1  ~granularity = 8  Carpet::use_tapered_grids = yes"),
        &[(1, [31; 3], [44; 3]), (2, [89; 3], [28; 3])],
    );
}

#[test]
fn a_half_turn_adds_the_image_of_a_box() {
    assert_boxes(
        "CoordBase::ymin = -24  CoordBase::zmin = -24  CoordBase::boundary_shiftout_x_lower = 1
         ~num_centres = 1  ~symmetry_rotating180 = yes  ~position_x_1 = 1  ~position_y_1 = 10",
        &[
            (1, [2, 19, 39], [12, 23, 23]),
            (1, [2, 59, 39], [16, 23, 23]),
            (2, [6, 53, 93], [7, 15, 15]),
            (2, [6, 133, 93], [14, 15, 15]),
        ],
    );
}

#[test]
fn a_quarter_turn_adds_the_image_of_a_box() {
    assert_boxes(
        &(on_each_axis("CoordBase::boundary_shiftout_?_lower = 1")
            + "~num_centres = 1  ~symmetry_rotating90 = yes  ~position_x_1 = 12"),
        &[
            (1, [2, 17, 2], [14, 23, 14]),
            (1, [17, 2, 2], [23, 14, 14]),
            (2, [6, 49, 6], [10, 15, 10]),
            (2, [49, 6, 6], [15, 10, 10]),
        ],
    );
}

#[test]
fn a_periodic_box_wraps_around() {
    assert_boxes(
        &whole_domain("~num_centres = 1  ~symmetry_periodic_z = yes  ~position_z_1 = 23"),
        &[
            (1, [39, 39, 1], [23, 23, 11]),
            (1, [39, 39, 85], [23, 23, 15]),
            (2, [93, 93, 3], [15, 15, 6]),
            (2, [93, 93, 185], [15, 15, 13]),
        ],
    );
}

#[test]
fn each_form_of_the_domain_gives_its_points() {
    for (settings, origin, spacing, points) in [
        ("~?min = -2  ~?max = 2  ~d? = 0.5", -2.0, 0.5, 9),
        (
            "~?min = -2  ~?max = 2  ~spacing = numcells  ~ncells_? = 16",
            -2.0,
            0.25,
            17,
        ),
        ("~domainsize = extent  ~?extent = 6", -3.0, 1.0, 7),
        (
            "~domainsize = extent  ~?extent = 6  ~zero_origin_? = yes  ~?min = 1",
            1.0,
            1.0,
            7,
        ),
        (
            "~domainsize = spacing  ~d? = 0.5  ~ncells_? = 6",
            -1.5,
            0.5,
            7,
        ),
        (
            "~?max = 8  ~boundary_size_?_lower = 3  ~boundary_shiftout_?_lower = 1",
            -3.0,
            1.0,
            12,
        ),
        (
            "~?max = 8  ~boundary_size_?_lower = 3  ~boundary_internal_?_lower = yes",
            0.0,
            1.0,
            9,
        ),
        (
            "~?max = 7.5  ~boundary_staggered_?_lower = yes",
            -0.5,
            1.0,
            9,
        ),
        ("~?max = 8  Carpet::convergence_level = -1", 0.0, 0.5, 17),
    ] {
        let run = run(&on_each_axis(&settings.replace('~', "CoordBase::")));
        let grid = run.grid();
        assert_eq!(
            (grid.origin, grid.spacing, grid.levels[0][0].shape),
            ([origin; 3], [spacing; 3], [points; 3]),
            "{settings}"
        );
    }
}

fn points(spans: &[GridBox]) -> Vec<[i64; 3]> {
    let mut points: Vec<_> = spans.iter().flat_map(|span| span.indices()).collect();
    points.sort_unstable();
    points
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn a_region_holds_each_point_once_in_one_form(
        ends in prop::collection::vec(prop::array::uniform3((-3..2_i64, -1..4_i64)), 0..6)
    ) {
        let spans: Vec<_> = ends.iter().map(|ends| GridBox::from_ends(|axis| ends[axis])).collect();
        let mut expected = points(&spans);
        expected.dedup();
        let region = Region::from_iter(spans);
        prop_assert_eq!(&points(region.spans()), &expected);
        let singles = expected.into_iter().map(|point| GridBox::new(point, [1; 3]));
        prop_assert_eq!(singles.collect::<Region>(), region);
    }
}
