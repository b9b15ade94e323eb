//! From settings to the boxes of an output format.

use std::path::PathBuf;

use isobh_cactus::CactusRun;
use isobh_fields::display::shortest;
use isobh_fields::{CarpetXLayout, Centering, Domain, GrChomboLayout, Grid, GridSpec};
use isobh_punctures::SolvedHole;

use crate::Parameters;
use crate::error::Error;
use crate::holes::two_punctures;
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
    /// file that it names cannot be read or modelled. Punctures are solved for, and a mirror
    /// boundary that they do not have is refused.
    pub fn layout(&self) -> Result<Layout, Error> {
        match self.cactus_path() {
            Some(path) => self.cactus_run(path).map(Layout::Cactus),
            None => self.lay_out(self.grid_spec()?),
        }
    }

    fn cactus_run(&self, path: PathBuf) -> Result<CactusRun, Error> {
        let text = read_text(&path).map_err(|error| self.blame("grid.cactus_parfile", error))?;
        let locate = |error| two_punctures::locate(error, &path);
        let run = CactusRun::parse(&text).map_err(locate)?;
        if let Some(punctures) = self.punctures()? {
            run.require_symmetries(&punctures.solution)
                .map_err(locate)?;
        }
        Ok(run)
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
        let layout = layout.map_err(|error| self.blame(keys::path_of(error.key()), error))?;
        match &layout {
            Layout::CarpetX(boxes) => self.require_mirrors(boxes.domain())?,
            Layout::GrChombo(boxes) => self.require_mirrors(boxes.domain())?,
            Layout::Carpet(..) | Layout::Cactus(_) => {}
        }
        Ok(layout)
    }

    /// Refuses a face through punctures that is no mirror of theirs.
    fn require_mirrors(&self, domain: &Domain) -> Result<(), Error> {
        let faults = self
            .punctures()?
            .map(|punctures| domain.false_mirrors(&punctures.solution));
        match faults.into_iter().flatten().next() {
            Some((side, reason)) => Err(self.blame(["grid.lower", "grid.upper"][side], reason)),
            None => Ok(()),
        }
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
        if let Some(punctures) = self.punctures()? {
            let holes = punctures.solution.holes();
            spec.holes = holes.iter().map(|hole| hole.center).collect();
            spec.center = center_of_mass(holes);
        }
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

/// To fewer digits than any tolerance leaves, so that a centre at 0 or on a face is exactly there.
fn center_of_mass(holes: &[SolvedHole]) -> [f64; 3] {
    let [first, second] = holes else {
        return holes.first().map_or([0.0; 3], |hole| hole.center);
    };
    let share = second.puncture_mass / (first.puncture_mass + second.puncture_mass);
    std::array::from_fn(|axis| {
        let (start, step) = (first.center[axis], second.center[axis] - first.center[axis]);
        shortest(start + share * step, 1e-6 * step.abs())
    })
}
