//! The reader of Carpet's HDF5 files, whether isobh or the Einstein Toolkit wrote them.

mod assemble;
mod cache;
mod completeness;
mod datasets;
mod error;
mod files;
mod names;
mod storage;

use std::collections::BTreeMap;
use std::path::Path;

pub use error::ReadError;
pub use files::GLOBAL_GROUP;
pub use storage::Storage;

use isobh_fields::{Field, GridBox};

use crate::Provenance;
use cache::ChunkCache;

/// Which part of the files to read. The default is all levels of the earliest iteration.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// The iteration.
    pub iteration: Option<u64>,
    /// The refinement levels. With none, every level must be there.
    pub levels: Vec<usize>,
}

/// One iteration of ADMBase and TmunuBase in Carpet's files, known to be complete.
///
/// It holds the layout only. Values are read when they are needed.
#[derive(Debug)]
pub struct CarpetData {
    #[doc(hidden)]
    pub iteration: u64,
    #[doc(hidden)]
    pub time: f64,
    #[doc(hidden)]
    pub files: usize,
    provenance: Option<Provenance>,
    /// Coarsest first; never empty.
    #[doc(hidden)]
    pub levels: Vec<Level>,
    /// What a user should know of how the files were understood.
    #[doc(hidden)]
    pub notes: Vec<String>,
    cache: ChunkCache,
}

/// Evenly spaced points.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    /// The coordinates of index 0.
    pub origin: [f64; 3],
    pub spacing: [f64; 3],
}

/// The boxes of one refinement level.
#[derive(Debug)]
pub struct Level {
    pub number: usize,
    pub lattice: Lattice,
    /// Never empty.
    pub components: Vec<Component>,
}

/// One box, with a dataset for each variable.
#[derive(Debug)]
pub struct Component {
    /// All the points of the datasets.
    pub extent: GridBox,
    /// The points that hold data: the `active` region, or all but the ghost zones.
    pub valid: Vec<GridBox>,
    /// The valid points that no earlier component of the level holds.
    pub owned: Vec<GridBox>,
    pub fields: BTreeMap<Field, Storage>,
}

impl CarpetData {
    /// Opens a folder of `.h5` files, or one file together with the rest of its set.
    ///
    /// γᵢⱼ and Kᵢⱼ must be there. Without T_μν the data are vacuum; with it, the lapse and the
    /// shift must be there too.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or a variable, level, box or file of a set is missing. The
    /// error names it.
    pub fn open(path: &Path, selection: &Selection) -> Result<Self, ReadError> {
        let survey = files::survey(path, selection)?;
        completeness::require_variables(&survey)?;
        let mut notes = completeness::notes(&survey);
        notes.extend(completeness::require_levels(&survey, selection)?);
        let datasets = datasets::describe(&survey, selection)?;
        let levels = assemble::levels(&datasets, survey.record.is_some())?;
        completeness::require_boxes(&survey, &datasets, &levels)?;
        Ok(Self {
            iteration: survey.iteration,
            time: datasets.first().map_or(0.0, |dataset| dataset.time),
            files: survey.files.len(),
            provenance: survey.record.map(|record| record.provenance),
            cache: ChunkCache::for_levels(&levels),
            levels,
            notes,
        })
    }

    /// The record of the run, if isobh wrote the files.
    pub fn provenance(&self) -> Option<&Provenance> {
        self.provenance.as_ref()
    }

    /// The distance from `point` to the farthest corner of a level.
    pub fn largest_distance(&self, point: [f64; 3]) -> f64 {
        let distances = self.levels.iter().map(|level| {
            let [lower, upper] = level.lattice.corners(level.hull());
            let offset = |axis: usize| (point[axis] - lower[axis]).max(upper[axis] - point[axis]);
            offset(0).hypot(offset(1)).hypot(offset(2))
        });
        distances.fold(0.0, f64::max)
    }

    /// It sets the rounding of every coordinate, since codes count from a corner of the grid.
    pub fn largest_coordinate(&self) -> f64 {
        let corners = self
            .levels
            .iter()
            .flat_map(|level| level.lattice.corners(level.hull()));
        corners.flatten().map(f64::abs).fold(0.0, f64::max)
    }

    /// The variables in the files. Every box holds them all.
    pub fn fields(&self) -> impl Iterator<Item = Field> {
        self.levels[0].components[0].fields.keys().copied()
    }

    pub fn has_matter(&self) -> bool {
        self.fields().any(|field| field == Field::Ttt)
    }

    /// The spacing of the numbers in which the values are stored, relative to 1.
    pub fn epsilon(&self) -> f64 {
        let components = self.levels.iter().flat_map(|level| &level.components);
        components
            .flat_map(|component| component.fields.values())
            .map(|storage| storage.epsilon)
            .fold(0.0, f64::max)
    }

    /// Passes the rows of `region`, which lies in the component, with their first indices.
    /// They come in any order, and possibly in parts.
    pub fn read_rows(
        &self,
        component: &Component,
        field: Field,
        region: GridBox,
        visit: &mut dyn FnMut([i64; 3], &[f64]),
    ) -> Result<(), ReadError> {
        component.fields[&field].read(component.extent, region, &self.cache, visit)
    }

    /// The values on `region`, x fastest, with NaN where the level has no valid point.
    pub fn read(
        &self,
        level: &Level,
        field: Field,
        region: GridBox,
    ) -> Result<Vec<f64>, ReadError> {
        let mut values = vec![f64::NAN; region.len()];
        for (component, part) in level.parts(region) {
            self.read_rows(component, field, part, &mut |start, row| {
                values[region.position(start)..][..row.len()].copy_from_slice(row);
            })?;
        }
        Ok(values)
    }
}

impl Lattice {
    pub fn coordinate(&self, axis: usize, index: i64) -> f64 {
        self.origin[axis] + index as f64 * self.spacing[axis]
    }

    pub fn point(&self, index: [i64; 3]) -> [f64; 3] {
        std::array::from_fn(|axis| self.coordinate(axis, index[axis]))
    }

    /// The first and the last point of `region`.
    pub fn corners(&self, region: GridBox) -> [[f64; 3]; 2] {
        region.corners().map(|index| self.point(index))
    }

    /// The indices of `point`, with their fractions.
    pub fn place(&self, point: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|axis| (point[axis] - self.origin[axis]) / self.spacing[axis])
    }

    pub fn widest_step(&self) -> f64 {
        self.spacing.into_iter().fold(0.0, f64::max)
    }
}

impl Level {
    /// The smallest region that holds every box.
    pub fn hull(&self) -> GridBox {
        let extents = self.components.iter().map(|component| component.extent);
        extents.fold(self.components[0].extent, GridBox::hull)
    }

    /// Disjoint boxes that hold every valid point.
    pub fn owned(&self) -> impl Iterator<Item = &GridBox> {
        self.components
            .iter()
            .flat_map(|component| &component.owned)
    }

    /// The valid points of `region` in disjoint parts, each with the component that owns it.
    pub fn parts(&self, region: GridBox) -> impl Iterator<Item = (&Component, GridBox)> {
        self.components.iter().flat_map(move |component| {
            let parts = component.owned.iter();
            parts.filter_map(move |owned| Some((component, owned.meet(&region)?)))
        })
    }

    /// Whether every point of `region` is valid.
    pub fn holds(&self, region: GridBox) -> bool {
        let held: usize = self.parts(region).map(|(_, part)| part.len()).sum();
        held == region.len()
    }
}
