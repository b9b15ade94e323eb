//! From settings to the boxes of an output format.

use isobh_grid::{Centering, Grid, GridError, GridSpec};

use crate::Parameters;
use crate::error::Error;

/// The grid of a run, in the form that its output format needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Layout {
    /// Carpet files on the grid of `[grid]`.
    Carpet(GridSpec, Grid),
}

impl Layout {
    /// The points that are sampled.
    pub fn grid(&self) -> &Grid {
        match self {
            Self::Carpet(_, grid) => grid,
        }
    }
}

impl Parameters {
    /// The boxes that `[grid]` and `output.format` describe.
    ///
    /// Fails if there is no `[grid]`, if the format's target code cannot use it, and if a Cactus
    /// file that it names cannot be read or modelled.
    pub fn layout(&self) -> Result<Layout, Error> {
        self.lay_out(self.grid_spec()?)
    }

    pub(crate) fn lay_out(&self, spec: GridSpec) -> Result<Layout, Error> {
        let grid = spec.grid().map_err(|error| self.explain_grid(&error))?;
        Ok(Layout::Carpet(spec, grid))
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

    fn explain_grid(&self, error: &GridError) -> Error {
        self.blame(&format!("grid.{}", error.key()), error)
    }
}
