use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

use isobh_fields::{Content, GridSpec, SampleError, Source};
use ndarray::{Array3, s};

use super::*;
use crate::Provenance;

/// A metric and a lapse that tell the axes apart.
struct Ramp;

fn ramp(field: Field, [x, y, z]: [f64; 3]) -> f64 {
    let sign = if field == Field::Lapse { -1.0 } else { 1.0 };
    sign * (x + 64.0 * y + 4096.0 * z)
}

impl Source for Ramp {
    fn content(&self, field: Field) -> Content {
        match field {
            Field::Gxx | Field::Lapse => Content::Varies,
            Field::Gyy | Field::Gzz => Content::SameAs(Field::Gxx),
            _ => Content::Zero,
        }
    }

    fn sample(&self, block: Block, out: &mut [(Field, &mut [f64])]) -> Result<Counts, SampleError> {
        let shape = (block.z.len(), block.y.len(), block.x.len());
        for (field, values) in out {
            let at = |(k, j, i): (usize, usize, usize)| [block.x[i], block.y[j], block.z[k]];
            let array = Array3::from_shape_fn(shape, |index| ramp(*field, at(index)));
            values.copy_from_slice(array.as_slice().unwrap());
        }
        Ok(Counts::default())
    }
}

/// Writes `spec`, and compares each level's box and the shell of points around it.
fn write_and_compare(spec: &GridSpec, compression: u8) {
    let layout = CarpetXLayout::new(spec, 4).unwrap();
    let scratch = tempfile::tempdir().unwrap();
    let (provenance, done) = (Provenance::default(), AtomicU64::new(0));
    let progress = |points| {
        done.fetch_add(points, Ordering::Relaxed);
        ControlFlow::Continue(())
    };
    let job = Job {
        compression,
        progress: &progress,
        ..Job::new(&Ramp, &provenance)
    };
    let staging = Staging::begin(scratch.path(), false, 0).unwrap();
    write_carpetx(&job, &layout, "50%T", &staging).unwrap();
    assert!(staging.commit().unwrap().bytes <= carpetx_bytes(&job, &layout));
    assert_eq!(done.into_inner(), layout.grid().points());

    let file = hdf5::File::open(scratch.path().join("50_T.it00000000.h5")).unwrap();
    for (level, filled) in layout.grid().boxes() {
        for (group, name, field) in [
            ("metric", "gzz", Field::Gzz),
            ("lapse", "alp", Field::Lapse),
        ] {
            let mesh = format!("data/0/meshes/admbasex_{group}_patch00_lev{level:02}");
            let dataset = file.dataset(&format!("{mesh}/admbasex_{name}")).unwrap();
            let [x, y, z] = std::array::from_fn(|axis| {
                let end = dataset.shape()[2 - axis].min(filled.last(axis) as usize + 2);
                (filled.first[axis] as usize).saturating_sub(1)..end
            });
            let slab = s![z.clone(), y.clone(), x.clone()];
            let values: Array3<f64> = dataset.read_slice(slab).unwrap();
            for ((k, j, i), &value) in values.indexed_iter() {
                let index = [x.start + i, y.start + j, z.start + k].map(|index| index as i64);
                let is_in =
                    |axis: usize| (filled.first[axis]..=filled.last(axis)).contains(&index[axis]);
                let point = std::array::from_fn(|axis| {
                    let steps = index[axis] as f64 / f64::from(1 << level);
                    spec.lower[axis] + steps * spec.spacing[axis]
                });
                if (0..3).all(is_in) {
                    assert_eq!(value, ramp(field, point), "{index:?} of level {level}");
                } else {
                    assert!(value.is_nan(), "{index:?} of level {level}");
                }
            }
        }
    }
}

#[test]
fn each_box_holds_its_values_and_is_surrounded_by_nan() {
    let mut spec = GridSpec::new([-9.0, -1.0, -4.0], [11.0, 1.0, 8.0], [0.5, 0.5, 0.25]);
    (spec.center, spec.refinement_radii) = ([0.3, 1.0, 2.2], vec![2.0, 1.0]);
    write_and_compare(&spec, 0);
    write_and_compare(&spec, 1);
}

#[test]
fn the_deepest_hierarchy_that_is_accepted_reads_back() {
    // Level 17 spans 0.75 × 2⁶³ points.
    let mut spec = GridSpec::new([-8.0, -8.0, -6.0], [8.0, 8.0, 6.0], [1.0; 3]);
    spec.center = [7.0, 7.0, 5.0];
    spec.refinement_radii = (0..17).map(|level| 2.0 / f64::from(1 << level)).collect();
    write_and_compare(&spec, 0);
}

#[test]
fn two_holes_fill_two_boxes_of_one_array() {
    let mut spec = GridSpec::new([-16.0, -2.0, -2.0], [16.0, 2.0, 2.0], [0.5; 3]);
    spec.refinement_radii = vec![1.5];
    spec.holes = vec![[9.1, 0.0, 0.3], [-8.0, 0.5, 0.0]];
    assert_eq!(
        CarpetXLayout::new(&spec, 4).unwrap().grid().levels[1].len(),
        2
    );
    write_and_compare(&spec, 0);
}
