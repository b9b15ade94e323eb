//! H, |M| and the status of each point, as a file in Carpet's layout.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use isobh_fields::GridBox;
use isobh_io::h5;
use isobh_io::input::{GLOBAL_GROUP, GridData, Level};
use ndarray::Array3;
use tempfile::TempPath;

use crate::CheckError;
use crate::judge::Point;

const VARIABLES: [&str; 3] = ["ISOBH::H", "ISOBH::M", "ISOBH::status"];

/// It has a temporary name until it is finished, and is removed if it is dropped before.
pub(super) struct ResidualFile {
    file: hdf5::File,
    temporary: TempPath,
    path: PathBuf,
    iteration: u64,
}

impl ResidualFile {
    pub fn create(path: &Path, data: &GridData) -> Result<Self, CheckError> {
        if path.symlink_metadata().is_ok() {
            return Err(failure(path, "it exists; remove it or give another name"));
        }
        let folder = path.parent().filter(|folder| folder != &Path::new(""));
        let temporary = tempfile::Builder::new()
            .prefix(".isobh-")
            .make_in(folder.unwrap_or(Path::new(".")), |name| {
                std::fs::File::create_new(name)
            })
            .map_err(|error| failure(path, error.kind()))?
            .into_temp_path();
        let created = Self {
            file: h5::files()
                .create(&temporary)
                .map_err(|error| failure(path, error))?,
            temporary,
            path: path.into(),
            iteration: data.iteration,
        };
        created
            .describe(data)
            .map_err(|error| failure(path, error))?;
        Ok(created)
    }

    fn name(&self, variable: &str, level: &Level, component: usize) -> String {
        format!(
            "{variable} it={} tl=0 rl={} c={component}",
            self.iteration, level.number
        )
    }

    /// The boxes are disjoint and have no ghost zones, so that each point has one value.
    fn describe(&self, data: &GridData) -> hdf5::Result<()> {
        let global = h5::group(&self.file, GLOBAL_GROUP)?;
        h5::scalar(&global, "nioprocs", 1)?;
        h5::text(
            &global,
            "All Parameters",
            "Cactus::cctk_run_title = isobh check\n",
        )?;
        for level in &data.levels {
            for (component, part) in level.owned().enumerate() {
                let [columns, rows, planes] = part.shape;
                for variable in VARIABLES {
                    let name = self.name(variable, level, component);
                    let dataset = h5::zeros(&self.file, &name, &[planes, rows, columns])?;
                    h5::string(&dataset, "name", variable)?;
                    h5::scalar(&dataset, "level", level.number as i32)?;
                    h5::scalar(&dataset, "timestep", self.iteration as i32)?;
                    h5::scalar(&dataset, "time", level.time)?;
                    h5::array(&dataset, "origin", &level.lattice.point(part.first))?;
                    h5::array(&dataset, "delta", &level.lattice.spacing)?;
                    h5::array(&dataset, "cctk_nghostzones", &[0; 3])?;
                }
            }
        }
        Ok(())
    }

    /// Writes the points of `part`, which lies in one of the level's disjoint boxes.
    pub fn write(&self, level: &Level, part: GridBox, points: &[Point]) -> Result<(), CheckError> {
        let [columns, rows, planes] = part.shape;
        let owners = level.owned().enumerate();
        for (component, whole) in owners.filter(|(_, whole)| whole.contains(part.first)) {
            let [x, y, z] = part.within(whole);
            for (number, variable) in VARIABLES.into_iter().enumerate() {
                let values = Array3::from_shape_fn((planes, rows, columns), |(z, y, x)| {
                    let point = &points[(z * rows + y) * columns + x];
                    let value = [
                        point.reported[0],
                        point.reported[1],
                        f64::from(point.status as u8),
                    ][number];
                    if value.is_finite() { value } else { 0.0 }
                });
                self.file
                    .dataset(&self.name(variable, level, component))
                    .and_then(|dataset| {
                        dataset.write_slice(&values, (z.clone(), y.clone(), x.clone()))
                    })
                    .map_err(|error| failure(&self.path, error))?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), CheckError> {
        let path = &self.path;
        let closed = self.file.flush().and_then(|()| self.file.close());
        closed.map_err(|error| failure(path, error))?;
        self.temporary
            .persist_noclobber(path)
            .map_err(|error| failure(path, error.error))
    }
}

fn failure(path: &Path, reason: impl Display) -> CheckError {
    CheckError::Write {
        path: path.into(),
        reason: reason.to_string(),
    }
}
