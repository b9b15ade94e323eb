//! Data that are not spherical, against the source that wrote them.

use isobh_check::{Options, SourceReference, Study, Surroundings, Verdict, check};
use isobh_fields::{Block, Content, Counts, Field, GridBox, GridSpec, SampleError, Share, Source};
use isobh_io::{GridData, Job, Provenance, Selection, Staging, write_carpet};
use tempfile::TempDir;

const SPINNING: [f64; 3] = [0.3, 0.3, 0.1];
const OTHER: [f64; 3] = [-1.3, 0.1, 0.2];

/// Two Brill–Lindquist holes, and Bowen and York's Kᵢⱼ for a spin of the first along z.
///
/// That solves the momentum constraint, and the Hamiltonian one up to the square of the spin.
struct Binary {
    spin: f64,
}

impl Binary {
    fn value(&self, field: Field, at: [f64; 3]) -> f64 {
        let [first, second] = [SPINNING, OTHER].map(|hole| [0, 1, 2].map(|i| at[i] - hole[i]));
        let [rho, other] = [first, second].map(|[x, y, z]| x.hypot(y).hypot(z).max(1e-6));
        let psi = 1.0 + 0.25 / rho + 0.25 / other;
        let around = [-first[1], first[0], 0.0];
        match *field.indices() {
            [i, j] if Field::METRIC.contains(&field) => f64::from(i == j) * psi.powi(4),
            [i, j] if Field::CURVATURE.contains(&field) => {
                let tensor = around[i] * first[j] + around[j] * first[i];
                3.0 * self.spin * tensor / rho.powi(5) / psi.powi(2)
            }
            _ => f64::from(field == Field::Lapse),
        }
    }
}

impl Source for Binary {
    fn content(&self, field: Field) -> Content {
        if self.value(field, [1.0, 2.0, 3.0]) == 0.0 {
            Content::Zero
        } else {
            Content::Varies
        }
    }

    fn sample(&self, block: Block, out: &mut [(Field, &mut [f64])]) -> Result<Counts, SampleError> {
        let axes = [block.x, block.y, block.z];
        for (field, values) in out {
            let indices = GridBox::new([0; 3], axes.map(<[f64]>::len)).indices();
            for (value, index) in values.iter_mut().zip(indices) {
                *value = self.value(*field, [0, 1, 2].map(|i| axes[i][index[i] as usize]));
            }
        }
        Ok(Counts::default())
    }

    fn centers(&self) -> Vec<[f64; 3]> {
        vec![SPINNING, OTHER]
    }

    fn accuracy(&self) -> f64 {
        1e-10
    }
}

#[test]
fn files_pass_against_their_source_and_fail_against_another() {
    let (source, folder) = (Binary { spin: 1e-7 }, TempDir::new().unwrap());
    let mut provenance = Provenance::of(&source, String::new());
    provenance.puncture_floor = 1e-6;
    // The axis of the spin lies on the grid but for rounding, and Kᵢⱼ vanishes there.
    let grid = GridSpec::new([-1.7, -0.9, -1.2], [1.6, 1.5, 1.2], [0.1; 3]).grid();
    let staging = Staging::begin(folder.path(), false, 0).unwrap();
    write_carpet(
        &Job::new(&source, &provenance),
        &grid.unwrap(),
        Share::WHOLE,
        &staging,
    )
    .unwrap();
    staging.commit().unwrap();

    let data = GridData::open(folder.path(), &Selection::default()).unwrap();
    for (spin, verdict) in [(1e-7, Verdict::Pass), (1.000_001e-7, Verdict::Fail)] {
        let source = Binary { spin };
        let report = check(
            &data,
            Some(&SourceReference::new(&source)),
            &Options::default(),
        );
        let report = report.unwrap();
        assert_eq!(report.verdict, verdict, "{:?}", report.reasons);
    }
}

#[test]
fn a_study_about_one_hole_keeps_clear_of_the_other_and_finds_a_missing_solve() {
    let surroundings = Surroundings {
        center: SPINNING,
        scale: 0.25,
        horizon: 1.0,
        blind: 1e-6,
        farthest: f64::INFINITY,
    };
    let study = Study::new(&surroundings, Some(0.0625), 1, &Options::default()).unwrap();
    let table = study.run(&Binary { spin: 1e-7 }).unwrap();
    let rate = table.rows[3].hamiltonian.measured_order.unwrap();
    assert!(
        table.verdict == Verdict::Pass && (rate - 4.0).abs() < 0.3,
        "{table:#?}"
    );
    assert_eq!(
        study.run(&Binary { spin: 0.05 }).unwrap().verdict,
        Verdict::Fail
    );
}
