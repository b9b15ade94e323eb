use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use isobh_fields::{Block, Centering, Content, GridSpec, SampleError, Source};

use super::*;
use crate::Provenance;
use crate::h5;
use crate::record::RecordError;

/// Fields that tell the axes and each other apart, with no data beyond x = 100 000.
struct Planes;

fn plane(field: Field, [x, y, z]: [f64; 3]) -> f64 {
    match Planes.content(field) {
        Content::Zero => 0.0,
        Content::SameAs(other) => plane(other, [x, y, z]),
        Content::Varies => f64::from(field as u8) + x + 1e3 * y + 1e6 * z,
    }
}

impl Source for Planes {
    fn content(&self, field: Field) -> Content {
        match field {
            Field::Gyy | Field::Gzz => Content::SameAs(Field::Gxx),
            Field::Gxx | Field::Lapse | Field::Ttt | Field::Txy | Field::ArealRadius => {
                Content::Varies
            }
            _ => Content::Zero,
        }
    }

    fn sample(&self, block: Block, out: &mut [(Field, &mut [f64])]) -> Result<Counts, SampleError> {
        let (columns, rows) = (block.x.len(), block.y.len());
        for (field, values) in out {
            for (index, value) in values.iter_mut().enumerate() {
                let (row, x) = (index / columns, block.x[index % columns]);
                let point = [x, block.y[row % rows], block.z[row / rows]];
                if x > 1e5 {
                    let reason = "too far".to_owned();
                    return Err(SampleError { point, reason });
                }
                *value = plane(*field, point);
            }
        }
        let mut counts = Counts::default();
        counts.refined = block.points() as u64;
        Ok(counts)
    }
}

fn provenance() -> Provenance {
    Provenance {
        program_version: "1.2.3".to_owned(),
        // Longer than an attribute can be.
        parameters: "# Köttler\n".repeat(7000),
        center: [0.5, -0.25, 1.0],
        r_plus: 2.0,
        rho_plus: 0.5,
        adm_mass: Some(1.0),
        puncture_floor: 2e-6,
        ..Provenance::default()
    }
}

fn three_levels(centering: Centering) -> Grid {
    let mut spec = GridSpec::new([-6.0, -4.0, -5.0], [8.0, 6.0, 4.0], [1.0, 0.5, 0.25]);
    (spec.centering, spec.center, spec.ghost_zones) = (centering, [0.5, -0.25, 1.0], 2);
    spec.refinement_radii = vec![2.0, 1.0];
    spec.grid().unwrap()
}

fn one_box(shape: [usize; 3]) -> Grid {
    let levels = vec![vec![GridBox {
        first: [0; 3],
        shape,
    }]];
    Grid {
        levels,
        ghost_zones: [0; 3],
        ..three_levels(Centering::Vertex)
    }
}

fn publish(job: &Job, grid: &Grid, parts: usize, directory: &Path) -> Result<u64, WriteError> {
    let staging = Staging::begin(directory, false, 0)?;
    let mut points = write_carpet(job, grid, Share { part: 0, parts }, &staging)?.refined;
    for share in shares(parts).skip(1) {
        points +=
            write_carpet(job, grid, share, &Staging::join(directory, staging.token()))?.refined;
    }
    assert!(staging.commit()?.bytes <= carpet_bytes(job, grid, parts));
    Ok(points)
}

fn triple<T: hdf5::H5Type + std::fmt::Debug>(dataset: &hdf5::Dataset, name: &str) -> [T; 3] {
    dataset
        .attr(name)
        .unwrap()
        .read_raw()
        .unwrap()
        .try_into()
        .unwrap()
}

/// Checks every value against the point that the attributes give it, by coordinates as kuibit
/// reads them and by indices as Carpet does. Returns the number of datasets.
fn verify(directory: &Path, grid: &Grid) -> usize {
    let paths = fs::read_dir(directory)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = paths.filter(|path| path.extension().unwrap() == "h5");
    let datasets = files.flat_map(|path| hdf5::File::open(path).unwrap().datasets().unwrap());
    let mut count = 0;
    for dataset in datasets {
        let name = h5::read_string(&dataset.attr("name").unwrap()).unwrap();
        let field = Field::from_name(name.split_once("::").unwrap().1).unwrap();
        let level: i32 = dataset.attr("level").unwrap().read_scalar().unwrap();
        assert!(
            dataset
                .name()
                .starts_with(&format!("/{name} it=0 tl=0 rl={level}"))
        );

        let [origin, delta, index, offset, denominator] =
            ["origin", "delta", "iorigin", "ioffset", "ioffsetdenom"]
                .map(|name| triple::<f64>(&dataset, name));
        for axis in 0..3 {
            assert_eq!(delta[axis] * 2_f64.powi(level), grid.spacing[axis]);
            let steps = index[axis] + offset[axis] / denominator[axis];
            assert_eq!(origin[axis], grid.origin[axis] + steps * delta[axis]);
        }
        let values = dataset.read::<f64, ndarray::Ix3>().unwrap();
        for ((k, j, i), &value) in values.indexed_iter() {
            let point =
                std::array::from_fn(|axis| origin[axis] + [i, j, k][axis] as f64 * delta[axis]);
            assert_eq!(
                value,
                plane(field, point),
                "{} at {point:?}",
                dataset.name()
            );
        }
        assert_eq!(
            dataset.storage_size() == 0,
            Planes.content(field) == Content::Zero
        );
        count += 1;
    }
    count
}

#[test]
fn attributes_alone_place_every_value() {
    let provenance = provenance();
    for (centering, compression, parts) in [
        (Centering::Vertex, 0, 1),
        (Centering::Cell, 0, 3),
        (Centering::Cell, 4, 1),
        (Centering::Vertex, 1, 2),
    ] {
        let (grid, directory) = (three_levels(centering), tempfile::tempdir().unwrap());
        let reported = AtomicU64::new(0);
        let progress = |points| {
            reported.fetch_add(points, Ordering::Relaxed);
            ControlFlow::Continue(())
        };
        let job = Job {
            compression,
            extra: &[Field::ArealRadius],
            progress: &progress,
            ..Job::new(&Planes, &provenance)
        };
        let sampled = publish(&job, &grid, parts, directory.path()).unwrap();
        assert_eq!(
            sampled,
            shares(parts)
                .map(|share| grid.share(share).points())
                .sum::<u64>()
        );
        assert_eq!(sampled, reported.into_inner());
        assert_eq!(verify(directory.path(), &grid), (16 + 10 + 1) * 3 * parts);
    }
}

#[test]
fn long_flat_and_tiny_boxes_are_tiled_whole() {
    let provenance = Provenance::default();
    for shape in [[33_001, 2, 1], [130, 131, 2], [1, 1, 40_001], [1, 1, 1]] {
        for compression in [0, 1] {
            let (grid, directory) = (one_box(shape), tempfile::tempdir().unwrap());
            let job = Job {
                compression,
                ..Job::new(&Planes, &provenance)
            };
            assert_eq!(
                publish(&job, &grid, 1, directory.path()).unwrap(),
                grid.points()
            );
            assert_eq!(verify(directory.path(), &grid), 26);
        }
    }
}

#[test]
fn boxes_of_one_level_are_numbered_and_know_their_outer_faces() {
    for centering in [Centering::Vertex, Centering::Cell] {
        let mut spec = GridSpec::new([0.0, -16.0, -16.0], [16.0, 16.0, 2.0], [1.0; 3]);
        (spec.centering, spec.refinement_radii) = (centering, vec![2.0]);
        let mut grid = spec.grid().unwrap();
        grid.levels[1].push(GridBox {
            first: [24; 3],
            shape: [9; 3],
        });
        let directory = tempfile::tempdir().unwrap();
        publish(
            &Job::new(&Planes, &Provenance::default()),
            &grid,
            1,
            directory.path(),
        )
        .unwrap();

        let file = hdf5::File::open(directory.path().join("admbase-lapse.h5")).unwrap();
        for (suffix, faces) in [
            ("0", [1; 6]),
            ("1 c=0", [1, 0, 0, 0, 0, 1]),
            ("1 c=1", [0; 6]),
        ] {
            let dataset = file
                .dataset(&format!("ADMBASE::alp it=0 tl=0 rl={suffix}"))
                .unwrap();
            assert_eq!(
                dataset
                    .attr("cctk_bbox")
                    .unwrap()
                    .read_raw::<i32>()
                    .unwrap(),
                faces
            );
        }
    }
}

#[test]
fn the_record_reads_back_and_a_newer_one_is_refused() {
    let (grid, provenance) = (three_levels(Centering::Cell), provenance());
    let directory = tempfile::tempdir().unwrap();
    publish(&Job::new(&Planes, &provenance), &grid, 2, directory.path()).unwrap();
    let open = |name| hdf5::File::open_rw(directory.path().join(name)).unwrap();
    let file = open("admbase-curv.file_1.h5");
    let record = Record::read(&file).unwrap().unwrap();
    assert_eq!(
        (&record.provenance, &record.levels),
        (&provenance, &grid.levels)
    );
    assert_eq!((record.parts, record.groups.len()), (2, 7));
    assert_eq!(
        Record::read(&open("admbase-lapse.file_0.h5"))
            .unwrap()
            .unwrap(),
        record
    );

    let other = Provenance {
        r_plus: 3.0,
        ..provenance
    };
    assert_ne!(
        Record::new(&other, "carpet", record.groups, 2, record.levels).run_id,
        record.run_id
    );

    let version = file.group("isobh").unwrap().attr("format_version").unwrap();
    version.write_scalar(&3).unwrap();
    assert!(matches!(
        Record::read(&file),
        Err(RecordError::Newer { version: 3 })
    ));
}

#[test]
fn a_failed_run_leaves_nothing() {
    let scratch = tempfile::tempdir().unwrap();
    let (directory, provenance) = (scratch.path().join("a/b"), Provenance::default());
    let job = Job::new(&Planes, &provenance);
    let fail = |job, shape, parts| {
        let error = publish(job, &one_box(shape), parts, &directory).unwrap_err();
        assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 0);
        error
    };
    let cancelled = Job {
        progress: &|_| ControlFlow::Break(()),
        ..job
    };
    assert!(matches!(
        fail(&cancelled, [50; 3], 1),
        WriteError::Cancelled
    ));
    assert!(matches!(
        fail(&job, [101_000, 1, 1], 1),
        WriteError::Sample(_)
    ));
    assert!(matches!(
        fail(&job, [3, 0, 3], 1),
        WriteError::BadLevel { level: 0 }
    ));
    assert!(matches!(
        fail(&job, [1 << 31, 1, 1], 1),
        WriteError::BadLevel { level: 0 }
    ));
    assert!(matches!(
        fail(&job, [3; 3], 2),
        WriteError::TooManyParts { parts: 2 }
    ));
}
