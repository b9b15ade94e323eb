use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use isobh_fields::{Block, Centering, Content, Field, GridSpec, SampleError, Source, Symmetry};

use super::metadata::CellBox;
use super::*;
use crate::Provenance;

/// Data whose CCZ4 variables are known by construction. Unlike a hole's, they have K ≠ 0.
struct Tilted {
    is_conformally_flat: bool,
}

const TILTED: Tilted = Tilted {
    is_conformally_flat: true,
};

fn ccz4(name: &str, [x, y, z]: [f64; 3]) -> f64 {
    match name {
        "chi" => 2.0 + 0.01 * x + 0.02 * y + 0.03 * z,
        "h11" | "h22" | "h33" => 1.0,
        "K" => x - z,
        "A11" => y,
        "A22" => z,
        "A33" => -y - z,
        "A13" => x * y,
        "lapse" => x + 100.0 * y + 1e4 * z,
        "shift2" => -x,
        "energy_density" => y * z,
        _ => 0.0,
    }
}

impl Source for Tilted {
    /// Untrue, but only the loading lines ask.
    fn has_symmetry(&self, symmetry: Symmetry, _: f64) -> bool {
        symmetry.fixes([0.0; 3], 0.0) && symmetry.vector([0.0, 0.0, 1.0])[2] < 0.0
    }

    fn content(&self, field: Field) -> Content {
        use Field::*;
        match field {
            Gyy | Gzz if self.is_conformally_flat => Content::SameAs(Gxx),
            Gxx | Gyy | Gzz | Kxx | Kyy | Kzz | Kxz | Lapse | ShiftY | EnergyDensity => {
                Content::Varies
            }
            _ => Content::Zero,
        }
    }

    fn sample(&self, block: Block, out: &mut [(Field, &mut [f64])]) -> Result<Counts, SampleError> {
        for (field, values) in out {
            let rows = (block.z.iter()).flat_map(|&z| block.y.iter().map(move |&y| (y, z)));
            let points = rows.flat_map(|(y, z)| block.x.iter().map(move |&x| [x, y, z]));
            for (value, point) in values.iter_mut().zip(points) {
                let at = |name| ccz4(name, point);
                *value = match field {
                    Field::Kxx => (at("A11") + at("K") / 3.0) / at("chi"),
                    Field::Kyy => (at("A22") + at("K") / 3.0) / at("chi"),
                    Field::Kzz => (at("A33") + at("K") / 3.0) / at("chi"),
                    Field::Kxz => at("A13") / at("chi"),
                    Field::Lapse => at("lapse"),
                    Field::ShiftY => at("shift2"),
                    Field::EnergyDensity => at("energy_density"),
                    _ => 1.0 / at("chi"),
                };
            }
        }
        let mut counts = Counts::default();
        counts.refined = block.points() as u64;
        Ok(counts)
    }
}

fn layout(trailing: &[&str]) -> GrChomboLayout {
    let mut spec = GridSpec::new([-9.0, -1.0, 0.0], [11.0, 3.0, 8.0], [0.5; 3]);
    (spec.centering, spec.center) = (Centering::Cell, [0.3, 1.0, 0.0]);
    (spec.ghost_zones, spec.refinement_radii) = (4, vec![1.0]);
    let trailing: Vec<String> = trailing.iter().map(|&name| name.to_owned()).collect();
    GrChomboLayout::new(&spec, 8, &trailing).unwrap()
}

/// Compares every value with [`ccz4`], and returns the number of cells.
fn compare(path: &Path, names: &[&str]) -> u64 {
    let file = hdf5::File::open(path).unwrap();
    let mut cells = 0;
    for (level, spacing) in [0.5, 0.25].into_iter().enumerate() {
        let dataset = |name| file.dataset(&format!("level_{level}/{name}")).unwrap();
        let data: Vec<f64> = dataset("data:datatype=0").read_raw().unwrap();
        let mut data = data.into_iter();
        for each in dataset("boxes").read_raw::<CellBox>().unwrap() {
            let centers = |lower: f64, first: i32, last: i32| {
                (first - 4..=last + 4).map(move |cell| lower + (f64::from(cell) + 0.5) * spacing)
            };
            for name in names {
                for z in centers(0.0, each.lo_k, each.hi_k) {
                    for y in centers(-1.0, each.lo_j, each.hi_j) {
                        for x in centers(-9.0, each.lo_i, each.hi_i) {
                            let error = data.next().unwrap() - ccz4(name, [x, y, z]);
                            assert!(error.abs() < 2e-14, "{name} at {x} {y} {z}: {error}");
                            cells += u64::from(*name == "chi");
                        }
                    }
                }
            }
        }
        assert_eq!(data.next(), None);
    }
    cells
}

#[test]
fn every_cell_and_ghost_holds_its_ccz4_variables() {
    let layout = layout(&["energy_density", "phi"]);
    let names = [&isobh_fields::CCZ4_NAMES[..], &["energy_density", "phi"]].concat();
    for compression in [0, 1] {
        let scratch = tempfile::tempdir().unwrap();
        let (provenance, done) = (Provenance::default(), AtomicU64::new(0));
        let progress = |points| {
            done.fetch_add(points, Ordering::Relaxed);
            ControlFlow::Continue(())
        };
        let job = Job {
            compression,
            extra: &[Field::EnergyDensity],
            progress: &progress,
            ..Job::new(&TILTED, &provenance)
        };
        let staging = Staging::begin(scratch.path(), false, 0).unwrap();
        let counts = write_grchombo(&job, &layout, "a run", &staging).unwrap();
        assert!(staging.commit().unwrap().bytes <= grchombo_bytes(&job, &layout));

        let cells = compare(&scratch.path().join("a_run.3d.hdf5"), &names);
        assert_eq!(counts.refined, cells);
        assert_eq!(done.into_inner(), layout.grid().points());
    }
}

#[test]
fn data_that_are_not_conformally_flat_are_refused() {
    let scratch = tempfile::tempdir().unwrap();
    let source = Tilted {
        is_conformally_flat: false,
    };
    let staging = Staging::begin(scratch.path(), false, 0).unwrap();
    let provenance = Provenance::default();
    let written = write_grchombo(&Job::new(&source, &provenance), &layout(&[]), "x", &staging);
    let message = written.unwrap_err().to_string();
    assert!(message.contains("conformally flat"), "{message}");
}

#[test]
fn the_parameters_reflect_at_a_mirror_of_the_source() {
    let mut provenance = Provenance::default();
    let lines = |provenance: &Provenance| {
        let job = Job::new(&TILTED, provenance);
        grchombo_loading(&job, &layout(&["phi"]), Path::new("/a b"), "x").text
    };
    let text = lines(&provenance);
    for line in [
        "restart_file = \"/a b/x.3d.hdf5\"",
        "L = 20.0",
        "center = 9.3 2.0 0.0",
        "lo_boundary = 0 0 2",
        "hi_boundary = 0 0 0",
        "vars_parity = 0 0 4 6 0 5 0 0 0 4 6 0 5 0 0 1 2 3 0 1 2 3 1 2 3 0",
    ] {
        assert!(text.lines().any(|each| each == line), "{line} in {text}");
    }
    provenance.adm_mass = Some(1.0);
    assert!(lines(&provenance).contains("lo_boundary = 1 1 2\nhi_boundary = 1 1 1\n"));
}

#[test]
fn a_path_that_would_end_its_string_is_left_out() {
    let provenance = Provenance::default();
    let job = Job::new(&TILTED, &provenance);
    let loading = grchombo_loading(&job, &layout(&[]), Path::new("/a\" L = 1"), "x");
    assert!(loading.text.contains("restart_file = \"x.3d.hdf5\"\n"));
    assert!(loading.warnings[0].contains("cannot quote"));
}
