//! Why a call failed.

use std::path::PathBuf;

use isobh_check::CheckError;
use isobh_fields::{Field, SampleError, Stopped};
use isobh_io::{ReadError, WriteError};

use crate::team::TeamError;

/// The result of a call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. Each message says what would work.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The parameters cannot be read, or describe no data.
    #[error(transparent)]
    Parameters(#[from] isobh_parfile::Error),
    /// A radius has no data.
    #[error(transparent)]
    Spacetime(#[from] isobh_core::Error),
    /// A point has no data.
    #[error(transparent)]
    Sample(#[from] SampleError),
    /// The output cannot be written. Its folder is as it was.
    #[error(transparent)]
    Write(#[from] WriteError),
    /// The files to check cannot be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A check cannot be made. Wrong data are no error.
    #[error(transparent)]
    Check(#[from] CheckError),
    /// The processes of a parallel run cannot work together.
    #[error(transparent)]
    Team(#[from] TeamError),
    /// The call's [`Progress`](crate::Progress) was stopped.
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// A name that no field has.
    #[error("there is no field {0:?}; the fields are {names}", names = field_names())]
    UnknownField(String),
    /// The files to check record parameters that cannot be used.
    #[error("cannot use the parameters that {} records: {source}", path.display())]
    Record {
        /// The files.
        path: PathBuf,
        /// What is wrong with their parameters.
        source: isobh_parfile::Error,
    },
    /// A parameter file was given in place of the files to check.
    #[error(
        "{} is a parameter file; give the folder that `isobh generate` wrote, or add --convergence",
        .0.display()
    )]
    NotOutput(PathBuf),
    /// `isobh-parfile` knows an output format that this crate does not.
    #[error("this version of isobh has no writer for that output.format")]
    UnknownFormat,
}

fn field_names() -> String {
    let names: Vec<&str> = Field::ALL.iter().map(|field| field.name()).collect();
    names.join(", ")
}
