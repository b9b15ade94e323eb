//! A source that is no spherical hole, through every writer and the checker.

use std::path::Path;

use isobh::{CheckOptions, Verdict};
use isobh_cactus::CactusRun;
use isobh_fields::*;
use isobh_io::*;

use crate::support::Scratch;

/// Brill–Lindquist holes, ψ = 1 + Σ m/2ρ, each with its mass and its place on the x axis.
struct BrillLindquist {
    holes: [(f64, f64); 2],
    /// A multiple of the product of the holes' terms to add to ψ, which is then no solution.
    fault: f64,
}

const UNEQUAL: BrillLindquist = BrillLindquist {
    holes: [(0.6, 1.0), (0.4, -1.5)],
    fault: 0.0,
};
const FLOOR: f64 = 1e-6;

impl BrillLindquist {
    fn psi(&self, [x, y, z]: [f64; 3]) -> f64 {
        let [a, b] =
            (self.holes).map(|(mass, at)| 0.5 * mass / (x - at).hypot(y).hypot(z).max(FLOOR));
        1.0 + a + b + self.fault * a * b
    }

    fn provenance(&self) -> Provenance {
        let mut provenance = Provenance::of(self, String::new());
        provenance.adm_mass = Some(self.holes[0].0 + self.holes[1].0);
        provenance.puncture_floor = FLOOR;
        provenance
    }
}

impl Source for BrillLindquist {
    fn content(&self, field: Field) -> Content {
        match field {
            Field::Gxx | Field::Lapse => Content::Varies,
            Field::Gyy | Field::Gzz => Content::SameAs(Field::Gxx),
            _ => Content::Zero,
        }
    }

    fn sample(&self, block: Block, out: &mut [(Field, &mut [f64])]) -> Result<Counts, SampleError> {
        let indices = GridBox::new([0; 3], [block.x, block.y, block.z].map(<[f64]>::len)).indices();
        for (place, [i, j, k]) in indices.enumerate() {
            let psi = self.psi([
                block.x[i as usize],
                block.y[j as usize],
                block.z[k as usize],
            ]);
            for (field, values) in out.iter_mut() {
                values[place] = match self.content(*field) {
                    Content::Zero => 0.0,
                    _ if *field == Field::Lapse => psi.powi(-2),
                    _ => psi.powi(4),
                };
            }
        }
        Ok(Counts::default())
    }

    fn centers(&self) -> Vec<[f64; 3]> {
        self.holes.map(|(_, x)| [x, 0.0, 0.0]).into()
    }

    fn accuracy(&self) -> f64 {
        1e-15
    }

    fn has_symmetry(&self, symmetry: Symmetry, _: f64) -> bool {
        let holes = self.holes.map(|(mass, x)| (mass, [x, 0.0, 0.0]));
        (holes.iter()).all(|&(mass, at)| holes.contains(&(mass, symmetry.point(at))))
    }
}

fn staged(folder: &Path, write: impl FnOnce(&Staging) -> Result<Counts, WriteError>) {
    let staging = Staging::begin(folder, false, 0).unwrap();
    write(&staging).unwrap();
    staging.commit().unwrap();
}

#[test]
fn its_carpet_files_pass_the_check_unless_they_are_wrong() {
    let mut spec = GridSpec::new([-12.0; 3], [12.0; 3], [0.5; 3]);
    spec.refinement_radii = vec![5.0, 3.0];
    let grid = spec.grid().unwrap();
    for (fault, status) in [(0.0, 0), (0.01, 1)] {
        let (scratch, source) = (Scratch::new(), BrillLindquist { fault, ..UNEQUAL });
        let (folder, provenance) = (scratch.path("binary"), source.provenance());
        let job = Job::new(&source, &provenance);
        staged(&folder, |staging| {
            write_carpet(&job, &grid, Share::WHOLE, staging)
        });
        scratch.run(["check", "binary"]).exits(status);

        let report = isobh::check(&folder, &CheckOptions::default()).unwrap();
        assert_eq!(report.verdict == Verdict::Pass, fault == 0.0);
        assert_eq!(report.provenance, Some(provenance));
        let singular: Vec<_> = report.singularities.iter().map(|each| each.lower).collect();
        assert_eq!(singular, source.centers());
        assert!(
            report
                .levels
                .iter()
                .all(|level| 2 * level.judged() > level.points)
        );
        let mass = report.mass.unwrap();
        assert!((mass.adm.unwrap() - 1.0).abs() < 0.01, "{mass:?}");
    }
}

/// x ≥ 0, y ≥ 0 and z ≥ 0. The holes are symmetric about the last two faces only.
fn octant(centering: Centering) -> GridSpec {
    let mut spec = GridSpec::new([0.0; 3], [4.0; 3], [0.5; 3]);
    spec.centering = centering;
    spec
}

#[test]
fn carpetx_gets_its_values_and_only_its_mirrors() {
    let (scratch, provenance) = (Scratch::new(), UNEQUAL.provenance());
    let job = Job::new(&UNEQUAL, &provenance);
    let layout = CarpetXLayout::new(&octant(Centering::Vertex), 8).unwrap();
    let folder = scratch.path("out");
    staged(&folder, |staging| {
        write_carpetx(&job, &layout, "binary", staging)
    });
    let file = hdf5::File::open(folder.join("binary.it00000000.h5")).unwrap();
    let gzz = file.dataset("data/0/meshes/admbasex_metric_patch00_lev00/admbasex_gzz");
    let points = GridBox::new([0; 3], [9; 3]).indices();
    let exact = points.map(|index| UNEQUAL.psi(index.map(|i| 0.5 * i as f64)).powi(4));
    assert!(
        gzz.unwrap()
            .read_raw::<f64>()
            .unwrap()
            .into_iter()
            .eq(exact)
    );

    let loading = carpetx_loading(&job, &layout, &folder, "binary");
    let mirrors = ["x", "y", "z"].map(|axis| loading.text.contains(&format!("reflection_{axis}")));
    assert_eq!(mirrors, [false, true, true]);
    assert!(matches!(&loading.warnings[..], [only] if only.contains("x = 0.0")));
}

#[test]
fn grchombo_gets_its_values_and_only_its_mirrors() {
    let (scratch, provenance) = (Scratch::new(), UNEQUAL.provenance());
    let job = Job::new(&UNEQUAL, &provenance);
    let layout = GrChomboLayout::new(&octant(Centering::Cell), 8, &[]).unwrap();
    let folder = scratch.path("out");
    staged(&folder, |staging| {
        write_grchombo(&job, &layout, "binary", staging)
    });
    let file = hdf5::File::open(folder.join("binary.3d.hdf5")).unwrap();
    let values: Vec<f64> = file
        .dataset("level_0/data:datatype=0")
        .unwrap()
        .read_raw()
        .unwrap();
    let cells = GridBox::new([-3; 3], [14; 3]);
    let centers = cells
        .indices()
        .map(|index| index.map(|i| 0.5 * i as f64 + 0.25));
    let chi = centers.map(|at| 1.0 / UNEQUAL.psi(at).powi(4));
    assert!(values[..cells.len()].iter().copied().eq(chi));

    let loading = grchombo_loading(&job, &layout, &folder, "binary");
    assert!(
        loading
            .text
            .contains("lo_boundary = 1 2 2\nhi_boundary = 1 1 1\n")
    );
}

#[test]
fn a_half_turn_suits_equal_holes_only() {
    let run = CactusRun::parse(
        "ActiveThorns = \"RotatingSymmetry180\"\nCoordBase::xmin = 0\nCoordBase::ymin = -1\n\
         Carpet::domain_from_coordbase = yes\nCartGrid3D::type = \"coordbase\"\n\
         CoordBase::dx = 0.25\nCoordBase::dy = 0.25\nCoordBase::dz = 0.25",
    )
    .unwrap();
    let holes = [(0.5, 1.0), (0.5, -1.0)];
    assert!(
        run.warnings_for(&BrillLindquist { holes, ..UNEQUAL })
            .is_empty()
    );
    assert!(run.warnings_for(&UNEQUAL)[0].contains("RotatingSymmetry180 assumes a symmetry"));
}
