//! From settings to the boxes of an output format.

use std::path::PathBuf;

use isobh_cactus::CactusRun;
use isobh_fields::{CarpetXLayout, Centering, GrChomboLayout, Grid, GridSpec};

use crate::Parameters;
use crate::error::{Error, Location};
use crate::keys;
use crate::text::read_text;

/// The grid of a run, in the form that its output format needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Layout {
    /// Carpet files on the grid of `[grid]`.
    Carpet(GridSpec, Grid),
    /// Carpet files on the grid of `grid.cactus_parfile`.
    Cactus(CactusRun),
    /// An openPMD file for CarpetX.
    CarpetX(CarpetXLayout),
    /// A restart file for GRChombo.
    GrChombo(GrChomboLayout),
}

impl Layout {
    /// The points that are sampled.
    pub fn grid(&self) -> &Grid {
        match self {
            Self::Carpet(_, grid) => grid,
            Self::Cactus(run) => run.grid(),
            Self::CarpetX(layout) => layout.grid(),
            Self::GrChombo(layout) => layout.grid(),
        }
    }
}

impl Parameters {
    /// The boxes that `[grid]` and `output.format` describe.
    ///
    /// Fails if there is no `[grid]`, if the format's target code cannot use it, and if a Cactus
    /// file that it names cannot be read or modelled.
    pub fn layout(&self) -> Result<Layout, Error> {
        match self.cactus_path() {
            Some(path) => self.cactus_run(path).map(Layout::Cactus),
            None => self.lay_out(self.grid_spec()?),
        }
    }

    fn cactus_run(&self, path: PathBuf) -> Result<CactusRun, Error> {
        let text = read_text(&path).map_err(|error| self.blame("grid.cactus_parfile", error))?;
        CactusRun::parse(&text).map_err(|error| {
            let location = Location {
                file: Some(path),
                line: error.line(),
                ..Location::default()
            };
            location.error(error)
        })
    }

    pub(crate) fn lay_out(&self, spec: GridSpec) -> Result<Layout, Error> {
        let settings = &self.settings;
        let blocking_factor = settings.count("output.blocking_factor").unwrap_or_default();
        let layout = match settings.text("output.format") {
            Some("carpetx") => CarpetXLayout::new(&spec, blocking_factor).map(Layout::CarpetX),
            Some("grchombo") => {
                let trailing = settings.texts("output.trailing_components");
                let trailing: Vec<String> = trailing.into_iter().map(String::from).collect();
                GrChomboLayout::new(&spec, blocking_factor, &trailing).map(Layout::GrChombo)
            }
            _ => {
                let grid = spec
                    .grid()
                    .map_err(|error| self.blame(keys::path_of(error.key()), error))?;
                Ok(Layout::Carpet(spec, grid))
            }
        };
        layout.map_err(|error| self.blame(keys::path_of(error.key()), error))
    }

    pub(crate) fn grid_spec(&self) -> Result<GridSpec, Error> {
        let settings = &self.settings;
        let [lower, upper, spacing] = ["grid.lower", "grid.upper", "grid.spacing"].map(|key| {
            let advice = "[grid] needs lower, upper and spacing, or else cactus_parfile";
            settings
                .vector(key)
                .ok_or_else(|| settings.missing(key, advice))
        });
        let mut spec = GridSpec::new(lower?, upper?, spacing?);
        spec.center = self.center();
        spec.ghost_zones = settings
            .count("grid.ghost_zones")
            .unwrap_or(spec.ghost_zones);
        spec.refinement_radii = settings.numbers("grid.refinement_radii");
        if settings.text("grid.centering") == Some("cell") {
            spec.centering = Centering::Cell;
        }
        Ok(spec)
    }
}
