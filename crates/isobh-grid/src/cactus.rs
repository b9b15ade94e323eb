//! Einstein Toolkit parameter files: the grid that one describes, and the lines that load data.
//!
//! Carpet's file reader goes by index and never looks at coordinates, and it needs every ghost
//! and buffer point. So the boxes here are the ones that Carpet builds, point for point, and a
//! setting whose effect on them is not modelled is refused.

mod domain;
mod error;
mod loading;
mod matching;
mod misreading;
mod refinement;
mod region;
mod regrid;
mod settings;
mod supported;
mod symmetry;
mod syntax;
mod value;

#[cfg(test)]
mod tests;

pub use error::CactusError;
#[cfg(feature = "hdf5")]
pub(crate) use loading::quoted;
pub use loading::{Loader, Loading};
pub use matching::parameter_file;

use crate::Grid;
use domain::Domain;
use refinement::Refinement;
use settings::Settings;
use symmetry::Mirror;

/// The name under which the lines that load an output are stored beside it.
pub const PARAMETER_FILE: &str = "isobh.par";

/// A run of Cactus with the Carpet driver, as its parameter file describes it.
///
/// ```
/// use isobh_grid::cactus::CactusRun;
///
/// let run = CactusRun::parse(
///     r#"
///     Carpet::domain_from_coordbase = yes
///     CartGrid3D::type = "coordbase"
///     $h = 1.0 / 8
///     CoordBase::dx = $h
///     CoordBase::dy = $h
///     CoordBase::dz = 2 * $h
///     "#,
/// )?;
/// assert_eq!(run.grid().levels[0][0].shape, [9, 9, 5]);
/// # Ok::<(), isobh_grid::cactus::CactusError>(())
/// ```
#[derive(Clone, Debug)]
pub struct CactusRun {
    settings: Settings,
    grid: Grid,
    mirrors: Vec<Mirror>,
    misreading: Option<String>,
}

impl CactusRun {
    /// Reads the text of a parameter file, and builds the grid of the run's first iteration.
    ///
    /// Fails on a syntax error, on a grid that Carpet would refuse, and on a setting that changes
    /// the grid in a way that is not modelled. Values that the grid does not need may be unknown.
    pub fn parse(text: &str) -> Result<Self, CactusError> {
        let settings = syntax::parse(text)?;
        supported::check(&settings)?;
        let domain = Domain::read(&settings)?;
        let refinement = Refinement::read(&settings, &domain)?;
        let grid = regrid::build(&domain, &refinement)?;
        let mirrors = symmetry::mirrors(&settings, &domain)?;
        Ok(Self {
            misreading: misreading::find(text, &settings),
            settings,
            grid,
            mirrors,
        })
    }

    /// The boxes that Carpet builds on one process, ghost, buffer and boundary points included.
    /// On more processes it splits the same points.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// What is doubtful about this run, with the hole at `center`.
    pub fn warnings(&self, center: [f64; 3]) -> Vec<String> {
        let mut warnings: Vec<_> = self
            .mirrors
            .iter()
            .filter_map(|mirror| mirror.warning(center))
            .collect();
        warnings.extend(self.misreading.clone());
        let grid = &self.grid;
        let finest = grid.levels.len() - 1;
        let holds_hole = grid.levels[finest].iter().any(|grid_box| {
            (0..3).all(|axis| {
                let first = grid_box.first[axis];
                let last = first + grid_box.shape[axis] as i64 - 1;
                let [lower, upper] = [first, last].map(|i| grid.coordinate(finest, axis, i));
                (lower..=upper).contains(&center[axis])
            })
        });
        if finest > 0 && !holds_hole {
            warnings.push(format!(
                "the hole at {center:?} lies outside the finest level of the Cactus grid: \
                 set spacetime.center to the position of a CarpetRegrid2 centre"
            ));
        }
        warnings
    }

    /// The lines to append to this run's parameter file so that it loads an output.
    ///
    /// They repeat nothing that the file has. Where the file contradicts one, a warning says
    /// which line to remove, and Cactus stops until that is done.
    pub fn loading(&self, loader: &Loader<'_>) -> Loading {
        loading::lines(self, loader)
    }
}
