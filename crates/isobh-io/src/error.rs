//! Why output could not be written.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use isobh_fields::SampleError;
use isobh_fields::display::size;

/// Why output could not be written. After any of these, the folder is as it was before the run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum WriteError {
    #[error("cannot write {}: {reason}", path.display())]
    File { path: PathBuf, reason: String },
    #[error(
        "{} already holds the output of a run; replace it with --force, or choose another folder",
        directory.display()
    )]
    Exists { directory: PathBuf },
    #[error(
        "{} is in the way. isobh did not write it, or it was edited since, so not even --force \
         removes it; move it, or choose another folder",
        path.display()
    )]
    Foreign { path: PathBuf },
    #[error(
        "another run is writing to {}; wait for it, or choose another folder",
        directory.display()
    )]
    Busy { directory: PathBuf },
    #[error(
        "{} belongs to another run, and this file system has no locks to tell whether that run \
         is alive; if it is not, delete that folder",
        staging.display()
    )]
    MaybeBusy { staging: PathBuf },
    #[error(
        "the output needs {} and the disk of {} has {} free; use a smaller grid or another disk",
        size(*needed), directory.display(), size(*available)
    )]
    NoSpace {
        directory: PathBuf,
        needed: u64,
        available: u64,
    },
    #[error("level {level} has no box, or one that is empty or beyond Carpet's 32-bit indices")]
    BadLevel { level: usize },
    #[error("the grid is too small to give each of {parts} processes a piece; use fewer")]
    TooManyParts { parts: usize },
    #[error(transparent)]
    Sample(#[from] SampleError),
    #[error("interrupted; nothing was written")]
    Cancelled,
}

impl WriteError {
    pub(crate) fn file(path: &Path, reason: impl Display) -> Self {
        let reason = reason.to_string();
        // HDF5 buries the system's message in a page of buffer addresses.
        let system = reason.split("error message = '").nth(1);
        let reason = system
            .and_then(|rest| rest.split('\'').next())
            .unwrap_or(&reason);
        Self::File {
            path: path.to_owned(),
            reason: reason.to_owned(),
        }
    }
}
