//! The library's errors as exceptions.

use std::io::{self, ErrorKind};

use isobh::Error;
use isobh_check::CheckError;
use isobh_io::{ReadError, WriteError};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// An `OSError` for trouble with a file, and else a `ValueError`, with the command's message.
pub fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    match file_trouble(&error) {
        // PyO3 picks the subclass.
        Some(kind) => io::Error::new(kind, error.to_string()).into(),
        None => PyValueError::new_err(error.to_string()),
    }
}

fn file_trouble(error: &Error) -> Option<ErrorKind> {
    use WriteError::{BadLevel, Exists, Foreign, Sample, TooManyParts};
    use isobh_parfile::{Error::Read, ReadError::Io};
    match error {
        Error::Parameters(Read(Io { source, .. })) => Some(source.kind()),
        Error::Write(Sample(_) | BadLevel { .. } | TooManyParts { .. }) => None,
        Error::Write(Exists { .. } | Foreign { .. }) => Some(ErrorKind::AlreadyExists),
        Error::Read(ReadError::Unreadable { path, .. }) if !path.exists() => {
            Some(ErrorKind::NotFound)
        }
        Error::Write(_)
        | Error::Read(_)
        | Error::Check(CheckError::Read(_) | CheckError::Write { .. }) => Some(ErrorKind::Other),
        _ => None,
    }
}

/// The text that `--json` prints for `report`, less its spaces.
pub fn to_json(report: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(report).map_err(|error| PyRuntimeError::new_err(error.to_string()))
}
