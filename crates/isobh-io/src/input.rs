//! One container for the files of Carpet, CarpetX and GRChombo, whether isobh or they wrote them.

mod attributes;
mod cache;
mod carpet;
mod carpetx;
mod error;
mod folder;
mod grchombo;
mod level;
mod needs;
mod storage;
mod values;

use std::path::Path;

pub use carpet::GLOBAL_GROUP;
pub use error::ReadError;
pub use level::{Component, Lattice, Level};
pub use storage::Storage;
pub use values::Values;

use isobh_fields::{Field, GridBox};

use crate::Provenance;
use crate::record::Record;
use cache::ChunkCache;
use folder::Folder;

/// Which part of the files to read. The default is all levels of the earliest iteration.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// The iteration.
    pub iteration: Option<u64>,
    /// The refinement levels. With none, every level must be there.
    pub levels: Vec<usize>,
}

impl Selection {
    fn has(&self, level: usize) -> bool {
        self.levels.is_empty() || self.levels.contains(&level)
    }
}

/// The code whose layout files have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Carpet,
    CarpetX,
    GrChombo,
}

impl Format {
    /// In this order a folder is searched.
    const ALL: [Self; 3] = [Self::Carpet, Self::CarpetX, Self::GrChombo];

    pub fn name(self) -> &'static str {
        match self {
            Self::Carpet => "Carpet",
            Self::CarpetX => "CarpetX",
            Self::GrChombo => "GRChombo",
        }
    }

    fn named(name: &str) -> Option<Self> {
        (Self::ALL.into_iter()).find(|format| format.name().eq_ignore_ascii_case(name))
    }

    fn read(self, folder: &Folder, selection: &Selection) -> Result<GridData, ReadError> {
        match self {
            Self::Carpet => carpet::read(folder, selection),
            Self::CarpetX => carpetx::read(folder, selection),
            Self::GrChombo => grchombo::read(folder, selection),
        }
    }
}

/// The earlier name of [`GridData`].
pub type CarpetData = GridData;

/// One iteration of the 3+1 fields in the files of Carpet, CarpetX or GRChombo, known to be complete.
///
/// It holds the layout only. Values are read when they are needed.
#[derive(Debug)]
pub struct GridData {
    #[doc(hidden)]
    pub format: Format,
    #[doc(hidden)]
    pub iteration: u64,
    #[doc(hidden)]
    pub files: usize,
    provenance: Option<Provenance>,
    /// Coarsest first; never empty.
    #[doc(hidden)]
    pub levels: Vec<Level>,
    /// What a user should know of how the files were understood.
    #[doc(hidden)]
    pub notes: Vec<String>,
    /// What could not be understood in full, and what would help. Such data cannot pass.
    #[doc(hidden)]
    pub doubts: Vec<String>,
    cache: ChunkCache,
}

impl GridData {
    /// Opens a folder of HDF5 files, a SimFactory simulation, or one file with the rest of its set.
    ///
    /// γᵢⱼ and Kᵢⱼ must be there. Without T_μν the data are vacuum; with it, the lapse and the
    /// shift must be there too.
    ///
    /// # Errors
    ///
    /// If a file that the data need cannot be read, or a variable, level, box or file of a set is
    /// missing. The error names it.
    pub fn open(path: &Path, selection: &Selection) -> Result<Self, ReadError> {
        let folder = Folder::list(path)?;
        // Files of unknown kinds count as Carpet's, so that its reader can always say what is amiss.
        let mut found = Format::Carpet.read(&folder, selection);
        for &format in &Format::ALL[1..] {
            if matches!(found, Err(ReadError::NoData { .. })) && folder.of(format).next().is_some()
            {
                found = format.read(&folder, selection);
            }
        }
        let mut data = found?;
        let others = folder
            .entries
            .iter()
            .filter(|entry| entry.format != data.format);
        let why = format!("they are not {}'s", data.format.name());
        data.notes
            .extend(folder.not_read(&why, others.map(|entry| &entry.path)));
        let unreadable = folder.unreadable.iter().map(|(path, _)| path);
        let why = "they are truncated, still being written or not HDF5";
        data.notes.extend(folder.not_read(why, unreadable));
        Ok(data)
    }

    /// The data of one file.
    fn new(
        format: Format,
        iteration: u64,
        record: Option<&Record>,
        levels: Vec<Level>,
        notes: Vec<String>,
    ) -> Self {
        Self {
            format,
            iteration,
            files: 1,
            provenance: record.map(|record| record.provenance.clone()),
            cache: ChunkCache::for_levels(&levels),
            levels,
            notes,
            doubts: Vec::new(),
        }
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
        let origins = self.levels.iter().map(|level| level.lattice.origin);
        corners
            .chain(origins)
            .flatten()
            .map(f64::abs)
            .fold(0.0, f64::max)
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
            .map(Values::epsilon)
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
        component.fields[&field].read(region, &self.cache, visit)
    }

    /// The same for one of the component's [`others`](Component::others).
    #[doc(hidden)]
    pub fn read_other(
        &self,
        storage: &Storage,
        region: GridBox,
        visit: &mut dyn FnMut([i64; 3], &[f64]),
    ) -> Result<(), ReadError> {
        storage.read(region, &self.cache, visit)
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
