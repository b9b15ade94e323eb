//! The tuned path against the plain one, on every instruction set that this processor has.

use isobh_core::*;

use super::*;

const CENTER: [f64; 3] = [0.137, -0.211, 0.059];

fn all_fields() -> Vec<Field> {
    let single = [
        Field::Lapse,
        Field::Ttt,
        Field::ConformalFactor,
        Field::ArealRadius,
        Field::EnergyDensity,
    ];
    [
        &Field::METRIC[..],
        &Field::CURVATURE,
        &Field::SHIFT,
        &Field::STRESS_VECTOR,
        &Field::STRESS_TENSOR,
        &single,
    ]
    .concat()
}

fn instruction_sets() -> Vec<Arch> {
    #[cfg(target_arch = "x86_64")]
    let vector = [
        pulp::x86::V3::try_new().map(Arch::V3),
        pulp::x86::V4::try_new().map(Arch::V4),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let vector = [Some(Arch::new())];
    [Arch::Scalar]
        .into_iter()
        .chain(vector.into_iter().flatten())
        .collect()
}

fn sampler(
    mass: f64,
    lambda: f64,
    fluids: &[Fluid],
    change: impl FnOnce(&mut SliceOptions),
) -> Sampler {
    let charge = if fluids.is_empty() { 0.0 } else { 0.5 * mass };
    let spacetime =
        Spacetime::kiselev(Kiselev::new(mass, charge, lambda, fluids).unwrap(), None).unwrap();
    let mut options = SliceOptions::default();
    change(&mut options);
    let slice = Slice::new(spacetime, &options).unwrap();
    let profile = Profile::new(
        slice,
        &InversionOptions::default(),
        IsotropicRadius(300.0 * mass),
    )
    .unwrap();
    Sampler::new(profile, CENTER.map(|c| c * mass)).unwrap()
}

fn sample(sampler: &Sampler, points: Points) -> Result<(Vec<Vec<f64>>, Counts), SampleError> {
    let mut values = vec![vec![f64::NAN; points.count()]; all_fields().len()];
    let mut out: Vec<_> = all_fields()
        .into_iter()
        .zip(values.iter_mut().map(Vec::as_mut_slice))
        .collect();
    let counts = match points {
        Points::Block(block) => sampler.sample(block, &mut out),
        Points::Scattered([x, y, z]) => sampler.sample_points(x, y, z, &mut out),
    }?;
    Ok((values, counts))
}

/// The fields of [`all_fields`] from Newton's method and matrix algebra, each with its scale.
fn plain(sampler: &Sampler, point: [f64; 3]) -> Vec<(f64, f64)> {
    let d: [f64; 3] = std::array::from_fn(|i| point[i] - sampler.center[i]);
    let rho = d[0].mul_add(d[0], d[1] * d[1] + d[2] * d[2]).sqrt();
    let s = sampler
        .profile()
        .slice()
        .newton(IsotropicRadius(rho))
        .unwrap();
    let (metric, n) = (s.conformal_factor.powi(4), d.map(|d| d / rho));
    let tensor = |radial: f64, tangential: f64| {
        move |i: usize, j: usize| {
            metric
                * (radial * n[i] * n[j] + tangential * (f64::from(u8::from(i == j)) - n[i] * n[j]))
        }
    };
    let six = |tensor: &dyn Fn(usize, usize) -> f64, scale: f64| {
        [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)]
            .map(|(i, j)| (tensor(i, j), metric * scale))
    };
    let (k, stress) = (
        s.tangential_curvature,
        tensor(s.radial_pressure, s.tangential_pressure),
    );
    let matter = s.energy_density.abs() + s.tangential_pressure.abs();
    let flux = [0, 1, 2].map(|i| (0..3).map(|j| stress(i, j) * s.shift * n[j]).sum::<f64>());
    let time = s.lapse * s.lapse * s.energy_density
        + (0..3).map(|i| flux[i] * s.shift * n[i]).sum::<f64>();
    let lapse = s.lapse.abs().max(1.0);
    [
        &six(&tensor(1.0, 1.0), 1.0)[..],
        &six(&tensor(-2.0 * k, k), 2.0 * k),
        &n.map(|n| (s.shift * n, s.shift)),
        &flux.map(|flux| (flux, metric * matter * s.shift)),
        &six(&stress, matter),
        &[
            (s.lapse, lapse),
            (time, matter * (lapse * lapse + metric * s.shift * s.shift)),
        ],
        &[
            (s.conformal_factor, s.conformal_factor),
            (s.r.0, s.r.0),
            (s.energy_density, matter),
        ],
    ]
    .concat()
}

#[test]
fn every_instruction_set_gives_the_plain_fields_and_the_same_bits() {
    let fluid = [Fluid {
        w: -17.0 / 30.0,
        k: 0.001,
    }];
    let samplers = [
        (sampler(1.0, 0.0, &fluid, |_| ()), 200.0),
        (
            sampler(1.0, 0.0, &fluid, |options| {
                options.kind = SliceKind::Trumpet
            }),
            200.0,
        ),
        (
            sampler(1e9, 0.0, &[], |options| options.lapse = Lapse::Absolute),
            2e11,
        ),
        (
            sampler(1e-6, 1e10, &[], |options| options.lapse = Lapse::Averaged),
            2e-4,
        ),
        (
            sampler(1.0, -0.03, &[], |options| {
                options.lapse = Lapse::Precollapsed
            }),
            6.0,
        ),
    ];
    for (mut sampler, reach) in samplers {
        // A spiral from near the puncture to the reach.
        let spiral = |k: u32| {
            let (rho, angle) = (reach * 1e-6_f64.powf(f64::from(k) / 700.0), f64::from(k));
            [
                angle.cos() * (0.7 * angle).sin(),
                angle.sin() * (0.7 * angle).sin(),
                (0.7 * angle).cos(),
            ]
            .map(|n| n * rho)
        };
        let [x, y, z] = [0, 1, 2].map(|i| {
            (0..700)
                .map(|k| spiral(k)[i] + sampler.center[i])
                .collect::<Vec<_>>()
        });
        let points = Points::Scattered([&x, &y, &z]);
        let tuned = sample(&sampler, points).unwrap();
        for point in 0..points.count() {
            for ((field, values), (expected, scale)) in all_fields()
                .iter()
                .zip(&tuned.0)
                .zip(plain(&sampler, points.at(point)))
            {
                // The plain path rounds ρ, which a field ∝ ρ⁻⁸ or a steep fill magnifies.
                assert!(
                    (values[point] - expected).abs() <= 3e-15 * scale,
                    "{field:?} at {point}: {} for {expected}",
                    values[point]
                );
            }
        }
        for arch in instruction_sets() {
            sampler.arch = arch;
            assert_eq!(sample(&sampler, points).unwrap(), tuned, "{arch:?}");
        }
    }
}

#[test]
fn the_table_alone_is_good_to_two_units_in_the_last_place() {
    let sampler = sampler(2.0, 0.0, &[], |_| ());
    let squares: Vec<f64> = (0..5000).map(|k| 1e-9 * 1.0065_f64.powi(k)).collect();
    let [mut metric, mut lapse] = [0.0; 2].map(|zero| vec![zero; squares.len()]);
    kernel::look_up(
        Portable,
        &sampler.table,
        Pair::Geometry,
        &squares,
        [&mut metric, &mut lapse],
    );
    let served: Vec<_> = squares
        .iter()
        .zip(metric.into_iter().zip(lapse))
        .filter(|(_, values)| !values.0.is_nan())
        .collect();
    assert!(served.len() > 4980);
    for (&square, (metric, lapse)) in served {
        let rho = Real::from(square).sqrt();
        assert!(
            (metric / (1.0 + 1.0 / rho).powi(4) - 1.0).abs().to_f64() < 2.0 * f64::EPSILON,
            "{square}"
        );
        assert!(
            (lapse - (rho - 1.0) / (rho + 1.0)).abs().to_f64() < f64::EPSILON,
            "{square}"
        );
    }
}

#[test]
fn a_block_equals_its_points_one_by_one() {
    let sampler = sampler(1.0, 0.0, &[Fluid { w: 0.1, k: -0.15 }], |options| {
        options.kind = SliceKind::Trumpet
    });
    let x: Vec<f64> = (0..CAPACITY + 17).map(|i| 0.01 * i as f64 - 2.0).collect();
    let block = Points::Block(Block {
        x: &x,
        y: &[-0.3, 0.1, 5.0],
        z: &[0.0, 0.7],
    });
    let [x, y, z] = [0, 1, 2].map(|i| {
        (0..block.count())
            .map(|point| block.at(point)[i])
            .collect::<Vec<_>>()
    });
    assert_eq!(
        sample(&sampler, block).unwrap(),
        sample(&sampler, Points::Scattered([&x, &y, &z])).unwrap()
    );
}

#[test]
fn the_puncture_is_floored_and_the_horizon_refined() {
    let mut sampler = sampler(
        1.0,
        0.0,
        &[Fluid {
            w: 1.0 / 3.0,
            k: -0.11,
        }],
        |_| (),
    );
    sampler.center = [0.0; 3];
    let (floor, rho_plus) = (
        sampler.profile().slice().puncture_floor(),
        sampler.profile().slice().rho_plus().0,
    );
    let block = Block {
        x: &[0.0, 0.5 * floor, 2.0 * floor, rho_plus, 3.0],
        y: &[0.0],
        z: &[0.0],
    };
    let (values, counts) = sample(&sampler, Points::Block(block)).unwrap();
    assert_eq!((counts.floored, counts.refined, counts.filled), (2, 1, 0));

    // Reissner–Nordström with Q² = 0.36, whose pressures average to ε/3.
    let stretch = (1.0 + 0.8 / floor) * (1.0 + 0.2 / floor);
    let pressure = 0.36 / (8.0 * std::f64::consts::PI * (stretch * floor).powi(4)) / 3.0;
    let of = |field: Field| {
        values[all_fields()
            .iter()
            .position(|&other| other == field)
            .unwrap()][..2]
            .to_vec()
    };
    assert!(
        of(Field::Gzz)
            .iter()
            .all(|g| (g / stretch.powi(2) - 1.0).abs() < 1e-15)
    );
    for field in [Field::Txx, Field::Tyy, Field::Tzz] {
        assert!(
            of(field)
                .iter()
                .all(|t| (t / (stretch.powi(2) * pressure) - 1.0).abs() < 1e-14)
        );
    }
    assert_eq!(of(Field::Txy), [0.0; 2]);
}

#[test]
fn content_tells_the_truth_and_finds_the_zeros() {
    let cases = [
        (sampler(1.0, 0.0, &[], |_| ()), 4),
        (sampler(1.0, 0.01, &[], |_| ()), 7),
        (
            sampler(1.0, 0.0, &[], |options| options.kind = SliceKind::Trumpet),
            13,
        ),
        (sampler(1.0, 0.0, &[Fluid { w: 0.1, k: -0.15 }], |_| ()), 12),
    ];
    for (sampler, varying) in cases {
        let (values, _) = sample(&sampler, Points::Scattered([&[1.0], &[2.0], &[-0.5]])).unwrap();
        let of = |field: Field| {
            values[all_fields()
                .iter()
                .position(|&other| other == field)
                .unwrap()][0]
        };
        for field in all_fields() {
            match sampler.content(field) {
                Content::Zero => assert_eq!(of(field), 0.0),
                Content::SameAs(other) => assert_eq!(of(field), of(other)),
                Content::Varies => assert_ne!(of(field), 0.0),
            }
        }
        assert_eq!(
            all_fields()
                .into_iter()
                .filter(|&field| sampler.content(field) == Content::Varies)
                .count(),
            varying
        );
    }
}

#[test]
fn a_point_without_data_is_an_error() {
    let sampler = sampler(1.0, -0.03, &[], |_| ());
    for x in [18.0, 1e200, f64::INFINITY, f64::NAN, -f64::NAN] {
        let error = sample(
            &sampler,
            Points::Scattered([&[1.0, x], &[0.0, 7e-3], &[0.0; 2]]),
        )
        .unwrap_err();
        assert_eq!(error.point[1], 7e-3);
    }
    assert!(sample(&sampler, Points::Scattered([&[1.0], &[], &[0.0]])).is_err());
}
