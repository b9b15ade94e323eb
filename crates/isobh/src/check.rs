//! Measuring the constraints: of files, and of a parameter file as the spacing shrinks.

use std::path::Path;

use isobh_check::{CheckError, Convergence, Options, Report};
use isobh_core::{IsotropicRadius, Profile};
use isobh_io::{CarpetData, Selection};
use isobh_parfile::Parameters;

use crate::data::Data;
use crate::error::{Error, Result};

/// Measures the constraints of the Carpet files at `path`, which is a folder or one file.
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
            .is_some_and(|extension| extension == "toml")
    {
        return Err(Error::NotOutput(path.into()));
    }
    let data = CarpetData::open(path, selection)?;
    let profile = recorded_profile(path, &data)?;
    Ok(isobh_grid::check::check(&data, profile.as_ref(), options)?)
}

/// The profile that isobh's own files record.
fn recorded_profile(path: &Path, data: &CarpetData) -> Result<Option<Profile>> {
    let Some(provenance) = data.provenance() else {
        return Ok(None);
    };
    if provenance.parameters.is_empty() {
        log::warn!("the files record no parameters, so no point is compared with Newton's method");
        return Ok(None);
    }
    let reach = IsotropicRadius(data.largest_distance(provenance.center));
    Parameters::parse(&provenance.parameters)
        .and_then(|parameters| parameters.profile(reach))
        .map(Some)
        .map_err(|source| Error::Record {
            path: path.into(),
            source,
        })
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

fn finest_spacing(parameters: &Parameters) -> Option<f64> {
    let layout = parameters.layout().inspect_err(|error| {
        log::info!("the spacing follows from the horizon, since the file has no usable grid");
        log::debug!("{error}");
    });
    let layout = layout.ok()?;
    let finest = layout.grid().level_spacing(layout.grid().levels.len() - 1);
    finest.into_iter().reduce(f64::max)
}
