//! What the files of a run hold, and what is doubtful about it.

use isobh_core::{IsotropicRadius, Profile};
use isobh_fields::{Field, Grid, Source};
use isobh_grid::Sampler;
use isobh_io::{Job, Provenance};
use isobh_parfile::holes::Punctures;
use isobh_parfile::{Layout, Output, Parameters};
use isobh_punctures::{Lapse, Solution};

use super::warnings;
use crate::error::Result;
use crate::horizons;

/// The physics of a run.
#[derive(Clone, Copy, Debug)]
pub enum Subject<'a> {
    /// The spherical hole of `[spacetime]`.
    Spherical(&'a Profile),
    /// The holes of `[[hole]]`.
    Punctures(&'a Solution),
}

enum Physics<'a> {
    Spherical(Box<Sampler>),
    Punctures(&'a Punctures),
}

pub(super) struct Content<'a> {
    physics: Physics<'a>,
    provenance: Provenance,
    output: Output,
}

impl<'a> Content<'a> {
    /// The data of `parameters` for the points of `layout`, and what to know of them.
    pub fn new(parameters: &'a Parameters, layout: &Layout) -> Result<(Self, Vec<String>)> {
        let (output, resolved) = (parameters.output(), parameters.resolved());
        let (physics, provenance, warnings) = if let Some(punctures) = parameters.punctures()? {
            let solution = &punctures.solution;
            let smoothing = parameters.solver().smoothing;
            let mut provenance = Provenance::of(solution, resolved);
            provenance.adm_mass = Some(solution.adm_mass());
            provenance.puncture_floor = solution.puncture_floor();
            provenance.fill_radius =
                Some(smoothing.extend_radius.max(smoothing.tiny)).filter(|&radius| radius > 0.0);
            let warnings = doubts(parameters, punctures, layout.grid());
            (Physics::Punctures(punctures), provenance, warnings)
        } else {
            let sampler = parameters.sampler_for(layout)?;
            let (profile, center) = (sampler.profile(), sampler.center());
            let reach = IsotropicRadius(layout.grid().largest_distance(center));
            let mut warnings = warnings::doubts(profile, reach);
            warnings.extend(warnings::unresolved_horizon(profile, layout.grid(), center));
            let provenance = Provenance::new(profile.slice(), center, resolved);
            (Physics::Spherical(sampler.into()), provenance, warnings)
        };
        Ok((
            Self {
                physics,
                provenance,
                output,
            },
            warnings,
        ))
    }

    pub fn subject(&self) -> Subject<'_> {
        match &self.physics {
            Physics::Spherical(sampler) => Subject::Spherical(sampler.profile()),
            Physics::Punctures(punctures) => Subject::Punctures(&punctures.solution),
        }
    }

    pub fn job(&self) -> Job<'_> {
        let source: &dyn Source = match &self.physics {
            Physics::Spherical(sampler) => sampler.as_ref(),
            Physics::Punctures(punctures) => &punctures.solution,
        };
        let mut job = Job::new(source, &self.provenance);
        job.compression = self.output.compression;
        job.extra = &self.output.extra;
        job
    }
}

/// What is doubtful about `punctures` on `grid`.
fn doubts(parameters: &Parameters, punctures: &Punctures, grid: &Grid) -> Vec<String> {
    let (solution, options) = (&punctures.solution, parameters.solver());
    let mut warnings = punctures.warnings.clone();
    let mut warn_if =
        |is_doubtful: bool, warning: &str| warnings.extend(is_doubtful.then(|| warning.into()));
    warn_if(
        solution.has_other_matter(),
        "the matter of these holes is right on the first slice only: no code evolves it, and the \
         thorn's source is for one spherical hole",
    );
    let is_charged = solution.holes().iter().any(|hole| hole.charge != 0.0);
    warn_if(
        is_charged && !parameters.output().extra.contains(&Field::Ex),
        "charged punctures evolve only in an Einstein–Maxwell code, which needs \
         output.extra = [\"electric_field\"]",
    );
    warn_if(
        options.lapse == Lapse::Antisymmetric,
        "this lapse is negative near the punctures, which is unfit for a moving-puncture evolution; \
         for one, take the precollapsed or the averaged lapse",
    );
    match solution.horizons() {
        Ok(found) => {
            let smoothing = options.smoothing;
            let least = found
                .own
                .iter()
                .flatten()
                .map(|horizon| horizon.least_radius)
                .fold(f64::INFINITY, f64::min);
            // ε changes ρ by a fraction (ε/ρ)⁴/4.
            let reach = smoothing.epsilon / (4.0 * options.tolerance).powf(0.25);
            warn_if(
                reach.max(smoothing.tiny).max(smoothing.extend_radius) > least,
                "the smoothing at the punctures changes the data outside a horizon by more than \
                 solver.tolerance, and breaks the constraints there; make it smaller",
            );
            warnings.extend(horizons::doubts(solution, &found, grid));
        }
        Err(error) => warnings.push(format!(
            "the grid was not compared with the horizons: {error}"
        )),
    }
    warnings
}
