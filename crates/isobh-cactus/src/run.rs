//! A run as its parameter file describes it.

use isobh_fields::{Grid, Source, Symmetry};

use crate::boundaries::Boundary;
use crate::domain::Domain;
use crate::error::CactusError;
use crate::lines::{Lines, Loading};
use crate::loading::{self, Loader};
use crate::refinement::Refinement;
use crate::settings::Settings;
use crate::whole_run::WholeRun;
use crate::{boundaries, misreading, regrid, supported, syntax};

/// A run of Cactus with the Carpet driver, as its parameter file describes it.
///
/// ```
/// use isobh_cactus::CactusRun;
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
/// # Ok::<(), isobh_cactus::CactusError>(())
/// ```
#[derive(Clone, Debug)]
pub struct CactusRun {
    text: String,
    pub(crate) settings: Settings,
    grid: Grid,
    boundaries: Vec<Boundary>,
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
        let boundaries = boundaries::read(&settings, &domain)?;
        Ok(Self {
            misreading: misreading::find(text, &settings),
            text: text.to_owned(),
            settings,
            grid,
            boundaries,
        })
    }

    /// The boxes that Carpet builds on one process, ghost, buffer and boundary points included.
    /// On more processes it splits the same points.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// What is doubtful about this run, with a spherical hole at `center`.
    pub fn warnings(&self, center: [f64; 3]) -> Vec<String> {
        self.doubts(&[center], |symmetry, slack| symmetry.fixes(center, slack))
    }

    /// What is doubtful about this run, with the data of `source`.
    pub fn warnings_for(&self, source: &dyn Source) -> Vec<String> {
        self.doubts(&source.centers(), |symmetry, slack| {
            source.has_symmetry(symmetry, slack)
        })
    }

    /// Fails on the first symmetry boundary whose symmetry `source` does not have.
    pub fn require_symmetries(&self, source: &dyn Source) -> Result<(), CactusError> {
        let is_broken = |each: &&Boundary| !source.has_symmetry(each.symmetry, each.slack);
        (self.boundaries.iter().find(is_broken)).map_or(Ok(()), |each| Err(each.refusal()))
    }

    fn doubts(
        &self,
        centers: &[[f64; 3]],
        has_symmetry: impl Fn(Symmetry, f64) -> bool,
    ) -> Vec<String> {
        let broken =
            (self.boundaries.iter()).filter(|each| !has_symmetry(each.symmetry, each.slack));
        let mut warnings: Vec<_> = broken.flat_map(|each| each.warnings(centers)).collect();
        warnings.extend(self.misreading.clone());
        let key = if centers.len() == 1 {
            "spacetime.center"
        } else {
            "its center"
        };
        let is_refined = |center: [f64; 3]| {
            // A hole beyond a symmetry boundary is in the run as its image.
            let mut images = vec![center];
            for Boundary {
                symmetry, slack, ..
            } in &self.boundaries
            {
                if has_symmetry(*symmetry, *slack) {
                    images.extend(Vec::from_iter(images.iter().map(|&at| symmetry.point(at))));
                }
            }
            images.into_iter().any(|image| self.refines(image))
        };
        for center in centers.iter().filter(|&&center| !is_refined(center)) {
            warnings.push(format!(
                "the hole at {center:?} lies outside the finest level of the Cactus grid: \
                 set {key} to the position of a CarpetRegrid2 centre"
            ));
        }
        warnings
    }

    /// Whether the finest level holds `point`, or is the only one.
    fn refines(&self, point: [f64; 3]) -> bool {
        let (grid, finest) = (&self.grid, self.grid.levels.len() - 1);
        finest == 0
            || grid.levels[finest].iter().any(|each| {
                (0..3).all(|axis| {
                    let [lower, upper] = each
                        .corners()
                        .map(|at| grid.coordinate(finest, axis, at[axis]));
                    (lower..=upper).contains(&point[axis])
                })
            })
    }

    /// The lines to append to this run's parameter file so that it loads an output.
    ///
    /// They repeat nothing that the file has. Where the file contradicts them, or takes its
    /// initial data from another thorn, a warning says which lines to remove.
    pub fn loading(&self, loader: &Loader<'_>) -> Loading {
        self.lines(loader).finish()
    }

    /// This run's parameter file, changed so that it starts from an output.
    pub fn whole_run(&self, loader: &Loader<'_>) -> WholeRun {
        WholeRun::new(&self.text, &self.lines(loader))
    }

    fn lines(&self, loader: &Loader<'_>) -> Lines<'_> {
        loading::lines(&self.text, &self.settings, &self.grid, loader)
    }
}
