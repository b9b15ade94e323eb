//! Measuring the constraints: of files, and of a parameter file as the spacing shrinks.

use std::path::Path;

use isobh_check::{
    CheckError, Convergence, Options, Report, SourceReference, Study, Surroundings, Verdict,
};
use isobh_core::IsotropicRadius;
use isobh_io::{GridData, Selection};
use isobh_parfile::Parameters;
use isobh_punctures::{Solution, SolvedHole};

use crate::data::Data;
use crate::error::{Error, Result};

/// Measures the constraints of the files at `path`, which is a folder or one file.
///
/// isobh's own files are also compared with the parameters that they record. Wrong data are no
/// error: the report's verdict says so.
pub fn check(path: impl AsRef<Path>, options: &Options) -> Result<Report> {
    check_selection(path, &Selection::default(), options)
}

/// As [`check`], on a chosen iteration or chosen levels.
pub fn check_selection(
    path: impl AsRef<Path>,
    selection: &Selection,
    options: &Options,
) -> Result<Report> {
    let path = path.as_ref();
    if path.is_file()
        && path
            .extension()
            .is_some_and(|extension| extension == "toml" || extension == "par")
    {
        return Err(Error::NotOutput(path.into()));
    }
    let data = GridData::open(path, selection)?;
    let Some((parameters, center)) = recorded(path, &data)? else {
        return Ok(isobh_check::check(&data, None, options)?);
    };
    let unusable = |source| Error::Record {
        path: path.into(),
        source,
    };
    Ok(match parameters.punctures().map_err(unusable)? {
        Some(punctures) => isobh_check::check(
            &data,
            Some(&SourceReference::new(&punctures.solution)),
            options,
        ),
        None => {
            let sampler = parameters.sampler(IsotropicRadius(data.largest_distance(center)));
            isobh_check::check(&data, Some(&sampler.map_err(unusable)?), options)
        }
    }?)
}

/// The parameters that isobh's own files record, and their centre.
fn recorded(path: &Path, data: &GridData) -> Result<Option<(Parameters, [f64; 3])>> {
    let Some(provenance) = data.provenance() else {
        return Ok(None);
    };
    if provenance.parameters.is_empty() {
        log::warn!("the files record no parameters, so no point is compared with Newton's method");
        return Ok(None);
    }
    let parameters = Parameters::parse(&provenance.parameters).map_err(|source| Error::Record {
        path: path.into(),
        source,
    })?;
    Ok(Some((parameters, provenance.center)))
}

impl Data {
    /// The residuals at `spacing` and at `halvings` finer spacings, with no file written.
    ///
    /// The default spacing is the finest of the grid.
    pub fn convergence(
        &self,
        spacing: Option<f64>,
        halvings: usize,
        options: &Options,
    ) -> Result<Convergence> {
        let parameters = &self.parameters;
        if let Some(punctures) = parameters.punctures()? {
            let spacing = spacing.or_else(|| finest_spacing(parameters));
            return about_each_hole(parameters, &punctures.solution, spacing, halvings, options);
        }
        let slice = parameters.slice()?;
        let spacing = spacing.or_else(|| finest_spacing(parameters));
        let table = isobh_grid::check::convergence(
            &slice,
            &parameters.inversion(),
            spacing,
            halvings,
            options,
        )
        .map_err(|error| match error {
            CheckError::Spacetime(error) => Error::from(parameters.explain(error)),
            error => error.into(),
        })?;
        if let (Some(asked), Some(first)) = (spacing, table.rows.first())
            && first.spacing < asked
        {
            log::info!("the spacing {asked} is too wide for the room between the shell's limits");
        }
        Ok(table)
    }
}

/// The study of the hole that fares worst.
fn about_each_hole(
    parameters: &Parameters,
    solution: &Solution,
    spacing: Option<f64>,
    halvings: usize,
    options: &Options,
) -> Result<Convergence> {
    let (holes, smoothing) = (solution.holes(), parameters.solver().smoothing);
    let separation = match holes {
        [first, second] => (0..3).fold(0.0_f64, |sum, axis| {
            sum.hypot(first.center[axis] - second.center[axis])
        }),
        _ => f64::INFINITY,
    };
    let study = |hole: &SolvedHole| {
        // An extremal horizon has no radius.
        let size = Some(hole.rho_plus).filter(|&rho| rho > 0.0);
        let scale = size.unwrap_or(0.5 * hole.bare_mass).min(0.25 * separation);
        let surroundings = Surroundings {
            center: hole.center,
            scale,
            horizon: hole.rho_plus.min(scale),
            blind: solution
                .puncture_floor()
                .max(smoothing.tiny)
                .max(smoothing.extend_radius),
            farthest: 0.5 * separation,
        };
        Study::new(&surroundings, spacing, halvings, options)?.run(solution)
    };
    let gravity = |table: &Convergence| {
        (
            table.verdict == Verdict::Fail,
            table.verdict != Verdict::Pass,
        )
    };
    let mut worst = (1, study(&holes[0])?);
    for (count, hole) in (2..).zip(&holes[1..]) {
        let table = study(hole)?;
        if gravity(&table) > gravity(&worst.1) {
            worst = (count, table);
        }
    }
    if holes.len() > 1 {
        log::info!(
            "each hole was studied, and none fares worse than hole {}, which is shown",
            worst.0
        );
    }
    Ok(worst.1)
}

fn finest_spacing(parameters: &Parameters) -> Option<f64> {
    let layout = parameters.layout().inspect_err(|error| {
        log::info!("the spacing follows from the horizon, since the file has no usable grid");
        log::debug!("{error}");
    });
    let layout = layout.ok()?;
    let finest = layout.grid().level_spacing(layout.grid().levels.len() - 1);
    finest.into_iter().reduce(f64::max)
}
