//! Verdicts and measurements on the sampler's holes, right and spoiled.

use std::f64::consts::PI;

use isobh_core::{
    Fluid, Interior, InversionOptions, Kiselev, Lapse, Slice, SliceKind, SliceOptions, Spacetime,
};
use isobh_grid::check::{Options, Order, Report, Status, Verdict, convergence};
use isobh_grid::{Centering, Field, GridSpec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Case, kiselev, wormhole};

const FLUIDS: [(f64, f64); 3] = [(-2.0 / 3.0, 0.01), (-0.45, 0.02), (0.2, 0.05)];

fn trumpet(spacetime: Spacetime) -> Slice {
    let mut options = SliceOptions::default();
    options.kind = SliceKind::Trumpet;
    Slice::new(spacetime, &options).unwrap()
}

/// A box of spacing M/16 that holds the hole near one corner.
fn fine(slice: Slice) -> Case {
    let grid = GridSpec::new([-1.0; 3], [2.0, 1.5, 1.25], [0.0625; 3])
        .grid()
        .unwrap();
    Case::new(slice, &InversionOptions::default(), [0.0; 3], grid)
}

fn from_the_centre() -> Options {
    let mut options = Options::default();
    options.inner_radius = Some(0.0);
    options
}

fn distance(from: [f64; 3], to: [f64; 3]) -> f64 {
    (to[0] - from[0])
        .hypot(to[1] - from[1])
        .hypot(to[2] - from[2])
}

fn violations(report: &Report) -> [u64; 2] {
    let level = &report.levels[0];
    [&level.hamiltonian, &level.momentum].map(|each| each.as_ref().unwrap().violations)
}

#[test]
fn every_order_converges_at_its_order_on_a_multi_fluid_hole() {
    let slice = trumpet(kiselev(1.0, 0.3, &FLUIDS));
    let case = fine(slice.clone());
    for order in Order::ALL {
        let mut options = Options::default();
        options.order = order;
        let report = case.check(&options);
        assert_eq!(report.verdict, Verdict::Pass, "{report:#?}");
        for constraint in [&report.levels[0].hamiltonian, &report.levels[0].momentum] {
            let measured = constraint.as_ref().unwrap().measured_order.unwrap();
            assert!(
                (measured - order.get() as f64).abs() < 0.3,
                "{order:?}: {measured}"
            );
        }
    }
    for slice in [slice, wormhole(kiselev(1.0, 0.3, &FLUIDS))] {
        let table = convergence(
            &slice,
            &InversionOptions::default(),
            Some(0.0625),
            1,
            &Options::default(),
        );
        let rows = table.unwrap().rows;
        assert_eq!(rows.len(), 8);
        for row in rows.iter().filter(|row| row.spacing < 0.0625) {
            let measured = row.hamiltonian.measured_order.unwrap();
            assert!((measured - row.order as f64).abs() < 0.3, "{row:#?}");
        }
    }
}

#[test]
fn differences_alone_find_each_kind_of_fault() {
    let case = fine(trumpet(kiselev(1.0, 0.3, &FLUIDS)));
    let spot = [1.25, 0.75, 0.5];
    let is_metric = |field| Field::METRIC.contains(&field);
    let scaled = |factor: &(dyn Fn(Field, [f64; 3]) -> Option<f64> + Sync)| {
        let report = case.check_altered(false, |field, at, value| {
            value * factor(field, at).unwrap_or(1.0)
        });
        assert_eq!(report.verdict, Verdict::Fail);
        violations(&report).map(|count| count > 0)
    };
    assert_eq!(
        scaled(&|field, _| (field >= Field::Ttt).then_some(1.05)),
        [true, false]
    );
    assert_eq!(
        scaled(&|field, _| Field::CURVATURE.contains(&field).then_some(1.01)),
        [true, false]
    );
    assert!(scaled(&|field, _| (field == Field::Kxy).then_some(1.01))[1]);
    assert!(scaled(&|field, _| (field == Field::Ttx).then_some(1.05))[1]);
    assert!(scaled(&|field, _| (field == Field::Lapse).then_some(1.01))[0]);
    let bump = |at| 1.0 + 1e-4 * (-(distance(at, spot) / 0.5).powi(2)).exp();
    assert!(scaled(&|field, at| is_metric(field).then(|| bump(at)))[0]);
    // A large glitch makes its own surroundings look unresolved.
    for glitch in [1.0 + 1e-7, 1.01, 3.0, 1e12] {
        assert!(scaled(&|field, at| (field == Field::Gyy && at == spot).then_some(glitch))[0]);
    }
    assert!(scaled(&|field, at| (is_metric(field) && at[2] > 0.9).then_some(1.2))[0]);
}

#[test]
fn differences_alone_find_a_field_that_breaks_the_law_of_gauss() {
    let mut case = fine(trumpet(kiselev(1.0, 0.6, &[])));
    case.extra = &Field::ELECTRIC_FIELD;
    let report = case.check_altered(false, |_, _, value| value);
    let order = report.levels[0].gauss.as_ref().unwrap().measured_order;
    assert!(
        report.verdict == Verdict::Pass && (order.unwrap() - 4.0).abs() < 0.3,
        "{report:#?}"
    );
    for fault in [
        |field, _| if field == Field::Ey { 1.001 } else { 1.0 },
        |field, at| {
            if (field, at) == (Field::Ex, [1.25, 0.75, 0.5]) {
                1.0001
            } else {
                1.0
            }
        },
    ] {
        let report = case.check_altered(false, |field, at, value| value * fault(field, at));
        assert!(
            report.reasons[0].contains("Gauss's law"),
            "{:?}",
            report.reasons
        );
        assert_eq!(
            (report.verdict, violations(&report)),
            (Verdict::Fail, [0, 0])
        );
    }
}

#[test]
fn one_value_that_is_not_finite_fails_wherever_it_lies() {
    let case = fine(wormhole(kiselev(1.0, 0.5, &[])));
    for (field, name, place, bad) in [
        (Field::Gzz, "ADMBASE::gzz", [1.0, 0.5, 0.5], f64::NAN),
        (Field::Lapse, "ADMBASE::alp", [0.0, 0.125, 0.0], f64::NAN),
        (Field::Txy, "TMUNUBASE::eTxy", [-1.1875; 3], f64::INFINITY),
    ] {
        let report = case.check_altered(true, |at_field, at, value| {
            if (at_field, at) == (field, place) {
                bad
            } else {
                value
            }
        });
        assert_eq!(report.verdict, Verdict::Fail);
        let found = report.levels[0].not_finite.as_ref().unwrap();
        assert_eq!(
            (found.values, found.variable.as_str(), found.at),
            (1, name, place)
        );
    }
}

#[test]
fn newton_finds_what_the_constraints_cannot() {
    let case = fine(wormhole(kiselev(1.0, 0.5, &[])));
    let alter = |field, _, value| {
        if field == Field::Txz {
            value * (1.0 + 1e-9)
        } else {
            value
        }
    };
    assert_eq!(case.check_altered(false, alter).verdict, Verdict::Pass);
    let report = case.check_altered(true, alter);
    assert_eq!(report.verdict, Verdict::Fail);
    assert_eq!(report.comparison.unwrap().variable, "TMUNUBASE::eTxz");
}

#[test]
fn a_coarse_grid_does_not_pass() {
    let grid = GridSpec::new([-8.0; 3], [8.0; 3], [2.0; 3]).grid().unwrap();
    let case = Case::new(
        wormhole(kiselev(1.0, 0.0, &[])),
        &InversionOptions::default(),
        [0.0; 3],
        grid,
    );
    let report = case.check(&Options::default());
    assert_eq!(report.verdict, Verdict::Inconclusive);
    assert!(
        report.reasons[0].contains("refine the grid"),
        "{:?}",
        report.reasons
    );
}

#[test]
fn horizon_and_mass_match_reissner_nordstrom_on_both_slices() {
    let (mass, charge) = (2.0, 1.2);
    let mut spec = GridSpec::new([-8.0; 3], [8.0; 3], [0.5; 3]);
    (spec.center, spec.refinement_radii) = ([0.1, -0.2, 0.05], vec![4.0, 2.0]);
    for (slice, rho) in [(wormhole as fn(_) -> _, Some(0.8)), (trumpet, None)] {
        let slice = slice(kiselev(mass, charge, &[]));
        let case = Case::new(
            slice,
            &InversionOptions::default(),
            spec.center,
            spec.grid().unwrap(),
        );
        let report = case.check(&Options::default());
        let (horizon, found) = (report.horizon.unwrap(), report.mass.unwrap());
        assert!(
            (horizon.area / (4.0 * PI * 3.6 * 3.6) - 1.0).abs() < 1e-5,
            "{horizon:?}"
        );
        assert!(
            rho.is_none_or(|rho| (horizon.rho - rho).abs() < 1e-4),
            "{horizon:?}"
        );
        assert!(
            (found.adm.unwrap() - mass).abs() < found.adm_error.unwrap(),
            "{found:?}"
        );
        assert!((found.adm.unwrap() - mass).abs() < 1e-4, "{found:?}");
        if rho.is_some() {
            // γᵢⱼ = ψ² δᵢⱼ with ψ = 1 + M/ρ + (M² − Q²)/4ρ², and the integral is −ρ² ψ ψ′.
            let (rho, tail) = (found.rho, 0.25 * (mass * mass - charge * charge));
            let integral = (1.0 + mass / rho + tail / rho / rho) * (mass + 2.0 * tail / rho);
            assert!((found.adm_integral - integral).abs() < 1e-6, "{found:?}");
        }
    }
}

#[test]
fn the_mass_is_extrapolated_along_a_slowly_falling_tail() {
    // The mass within r is M + K / 2√r, which is 2% above M at the edge of this grid.
    let grid = GridSpec::new([-8.0; 3], [8.0; 3], [0.5; 3]).grid().unwrap();
    let slice = wormhole(kiselev(1.0, 0.0, &[(1.0 / 6.0, 0.12)]));
    let case = Case::new(slice, &InversionOptions::default(), [0.0; 3], grid);
    let found = case.check(&Options::default()).mass.unwrap();
    assert!(found.hawking > 1.015, "{found:?}");
    assert!((found.adm.unwrap() - 1.0).abs() < 1e-3, "{found:?}");
}

#[test]
fn the_report_does_not_depend_on_threads_or_on_how_the_boxes_are_stored() {
    let mut spec = GridSpec::new([-2.0; 3], [2.0, 2.5, 3.0], [0.125; 3]);
    spec.ghost_zones = 0;
    let slice = wormhole(kiselev(1.0, 0.3, &FLUIDS));
    let mut case = Case::new(
        slice,
        &InversionOptions::default(),
        [0.0; 3],
        spec.grid().unwrap(),
    );
    let on_threads = |case: &Case, threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| case.check(&Options::default()))
    };
    let whole = on_threads(&case, 1);
    assert_eq!(format!("{whole:?}"), format!("{:?}", on_threads(&case, 3)));
    (case.parts, case.compression) = (6, 1);
    let parts = on_threads(&case, 2);
    assert_eq!(
        (parts.levels[0].boxes, &parts.levels[0].counts),
        (6, &whole.levels[0].counts)
    );
    let [whole, parts] =
        [whole, parts].map(|report| report.levels[0].hamiltonian.clone().unwrap().absolute);
    assert_eq!(whole.linf, parts.linf);
    assert!((whole.l2 / parts.l2 - 1.0).abs() < 1e-12);
}

#[test]
fn points_that_are_left_out_are_counted_by_cause() {
    let mut options = SliceOptions::default();
    (options.interior, options.fill_radius) = (Some(Interior::Fill), Some(0.25));
    let case = fine(Slice::new(kiselev(1.0, 0.0, &[(0.0, 0.0)]), &options).unwrap());
    let within = |squared: i32| {
        let line = || -8..=8;
        let squares = line()
            .flat_map(|x| line().flat_map(move |y| line().map(move |z| x * x + y * y + z * z)));
        squares.filter(|&sum| sum <= squared).count() as u64
    };
    let report = case.check(&Options::default());
    let level = &report.levels[0];
    assert_eq!(level.points, 55 * 47 * 43);
    assert_eq!(level.counts[&Status::Edge], level.points - 51 * 43 * 39);
    assert_eq!(level.counts[&Status::Inside], within(63));
    let report = case.check(&from_the_centre());
    assert_eq!(report.verdict, Verdict::Pass);
    assert_eq!(report.levels[0].counts[&Status::Filled], within(64));

    // Here ρ₊ = 1/2 lies on the grid, at six points.
    let case = fine(wormhole(kiselev(1.25, 0.75, &[])));
    let report = case.check(&from_the_centre());
    assert_eq!(report.levels[0].counts[&Status::ZeroLapse], 6);
    assert_eq!(report.levels[0].counts[&Status::Puncture], within(16));
}

/// A hole in units of its mass.
#[derive(Debug)]
struct Hole {
    mass: f64,
    charge: f64,
    fluid: Option<(f64, f64)>,
    kind: SliceKind,
    lapse: Lapse,
}

impl Hole {
    fn slice(&self) -> Option<Slice> {
        let fluid = self.fluid.map(|(w, k)| Fluid {
            w,
            k: k * self.mass.powf(3.0 * w + 1.0),
        });
        let family = Kiselev::new(self.mass, self.charge * self.mass, 0.0, fluid.as_slice());
        let mut options = SliceOptions::default();
        (options.kind, options.lapse) = (self.kind, self.lapse);
        Slice::new(Spacetime::kiselev(family.ok()?, None).ok()?, &options).ok()
    }
}

prop_compose! {
    fn any_hole()(
        exponent in -6.0..9.0_f64,
        charge in prop_oneof![Just(0.0), Just(1.0), 0.0..0.9],
        fluid in prop::option::of((-1.0..0.3_f64, 1e-4..1e-2_f64)),
        kind in prop_oneof![Just(SliceKind::Wormhole), Just(SliceKind::Trumpet)],
        lapse in prop::sample::select(vec![Lapse::Static, Lapse::Absolute, Lapse::Precollapsed, Lapse::Averaged]),
    ) -> Hole {
        Hole { mass: 10.0_f64.powf(exponent), charge, fluid, kind, lapse }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(4),
        max_shrink_iters: 0,
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn right_data_never_fail(
        hole in any_hole(),
        octaves in -7.0..4.0_f64,
        aspect in [0.6..1.6, 0.6..1.6, 0.6..1.6],
        place in prop_oneof![Just([0.0; 3]), [-12.0..12.0, -12.0..12.0, -30.0..30.0]],
        far in prop_oneof![Just(0.0), Just(1e4)],
        is_cell in any::<bool>(),
        tolerance in prop_oneof![3 => Just(1e-15), 1 => Just(1e-9), 1 => Just(1e-5)],
    ) {
        let (mass, slice) = (hole.mass, hole.slice());
        prop_assume!(slice.is_some());
        let slice = slice.unwrap();
        let spacing: [f64; 3] = aspect.map(|aspect: f64| aspect * mass * octaves.exp2());
        let at = |steps: [f64; 3]| [0, 1, 2].map(|axis| (far + steps[axis]) * spacing[axis]);
        let mut spec = GridSpec::new(at([-11.0; 3]), at([12.0; 3]), spacing);
        if is_cell {
            spec.centering = Centering::Cell;
        }
        let grid = spec.grid().unwrap();
        prop_assume!(slice.rho_limit().is_none_or(|limit| grid.largest_distance(at(place)) < limit.0));
        let mut inversion = InversionOptions::default();
        inversion.tolerance = tolerance;
        let mut case = Case::new(slice, &inversion, at(place), grid);
        case.extra = &Field::ELECTRIC_FIELD;
        let report = case.check(&from_the_centre());
        prop_assert_eq!(report.verdict, Verdict::Pass, "{:?}", report.reasons);
    }
}
