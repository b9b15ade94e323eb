//! The checker on the library's own files. tests/python/test_check.py has other programs' files.

mod holes;
mod sources;

use isobh_core::{
    Fluid, InversionOptions, IsotropicRadius, Kiselev, Profile, Slice, SliceOptions, Spacetime,
};
use isobh_fields::{Block, Content, Counts, Field, Grid, SampleError, Share, Source};
use isobh_io::Provenance;
use tempfile::TempDir;

use isobh_grid::check::{Options, Report, check};
use isobh_grid::{CarpetData, Job, Sampler, Selection, Staging, write_carpet};

/// A hole on a grid.
struct Case {
    sampler: Sampler,
    provenance: Provenance,
    grid: Grid,
    parts: usize,
    compression: u8,
    extra: &'static [Field],
}

/// The spacetime of a mass, a charge and fluids given as (w, K).
fn kiselev(mass: f64, charge: f64, fluids: &[(f64, f64)]) -> Spacetime {
    let fluids: Vec<Fluid> = fluids.iter().map(|&(w, k)| Fluid { w, k }).collect();
    Spacetime::kiselev(Kiselev::new(mass, charge, 0.0, &fluids).unwrap(), None).unwrap()
}

fn wormhole(spacetime: Spacetime) -> Slice {
    Slice::new(spacetime, &SliceOptions::default()).unwrap()
}

impl Case {
    fn new(slice: Slice, inversion: &InversionOptions, center: [f64; 3], grid: Grid) -> Self {
        let provenance = Provenance::new(&slice, center, String::new());
        let reach = IsotropicRadius(grid.largest_distance(center));
        let profile = Profile::new(slice, inversion, reach).unwrap();
        Self {
            sampler: Sampler::new(profile, center).unwrap(),
            provenance,
            grid,
            parts: 1,
            compression: 0,
            extra: &[],
        }
    }

    fn write(&self, source: &dyn Source) -> (TempDir, CarpetData) {
        let folder = TempDir::new().unwrap();
        let mut job = Job::new(source, &self.provenance);
        job.compression = self.compression;
        job.extra = self.extra;
        let staging = Staging::begin(folder.path(), false, 0).unwrap();
        for part in 0..self.parts {
            let share = Share {
                part,
                parts: self.parts,
            };
            let joined = Staging::join(folder.path(), staging.token());
            write_carpet(
                &job,
                &self.grid,
                share,
                if part == 0 { &staging } else { &joined },
            )
            .unwrap();
        }
        staging.commit().unwrap();
        let data = CarpetData::open(folder.path(), &Selection::default()).unwrap();
        (folder, data)
    }

    fn check(&self, options: &Options) -> Report {
        let (_folder, data) = self.write(&self.sampler);
        check(&data, Some(self.sampler.profile()), options).unwrap()
    }

    /// Checks altered fields, by differences alone unless `compare` is set.
    fn check_altered(
        &self,
        compare: bool,
        alter: impl Fn(Field, [f64; 3], f64) -> f64 + Sync,
    ) -> Report {
        let (_folder, data) = self.write(&Altered(&self.sampler, alter));
        let profile = compare.then(|| self.sampler.profile());
        check(&data, profile, &Options::default()).unwrap()
    }
}

struct Altered<'a, F>(&'a Sampler, F);

impl<F: Fn(Field, [f64; 3], f64) -> f64 + Sync> Source for Altered<'_, F> {
    fn content(&self, field: Field) -> Content {
        match self.0.content(field) {
            Content::Zero => Content::Zero,
            _ => Content::Varies,
        }
    }

    fn sample(&self, block: Block, out: &mut [(Field, &mut [f64])]) -> Result<Counts, SampleError> {
        let counts = self.0.sample(block, out)?;
        let (columns, rows) = (block.x.len(), block.y.len());
        for (field, values) in out {
            for (at, value) in values.iter_mut().enumerate() {
                let row = at / columns;
                let point = [
                    block.x[at % columns],
                    block.y[row % rows],
                    block.z[row / rows],
                ];
                *value = self.1(*field, point, *value);
            }
        }
        Ok(counts)
    }
}
