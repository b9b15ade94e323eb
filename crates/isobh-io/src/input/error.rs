//! Why files cannot be read.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Files that are unreadable, incomplete or inconsistent.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields hold")]
pub enum ReadError {
    /// A file or folder that the system or the HDF5 library cannot read.
    #[error("cannot read {}: {reason}", path.display())]
    Unreadable { path: PathBuf, reason: String },
    /// A place without a three-dimensional metric.
    #[error("{} holds no 3D output of the metric: {reason}", path.display())]
    NoData { path: PathBuf, reason: String },
    /// Output of a later isobh, for a code that this one does not know.
    #[error("{} is {format} output, which this isobh cannot read; install a newer one", path.display())]
    OtherFormat { path: PathBuf, format: String },
    /// Files that two runs of isobh wrote.
    #[error(
        "{} and {} come from different runs; generate the data again",
        first.display(),
        second.display()
    )]
    TwoRuns { first: PathBuf, second: PathBuf },
    /// A gap in a file set.
    #[error("{} is missing from its set of {files} files", path.display())]
    MissingFile { path: PathBuf, files: usize },
    /// An iteration that was not written.
    #[error(
        "{} has no iteration {iteration}; it has {}",
        path.display(),
        abridged(available)
    )]
    MissingIteration {
        path: PathBuf,
        iteration: u64,
        available: Vec<u64>,
    },
    /// A variable that no file holds.
    #[error("{variable} is missing from {} at iteration {iteration}: {advice}", path.display())]
    MissingVariable {
        path: PathBuf,
        variable: String,
        iteration: u64,
        advice: String,
    },
    /// A level that no file holds.
    #[error(
        "level {level} (rl={level}) is missing from {}, which has only level {}; to \
         check just those, name them with --levels",
        path.display(),
        abridged(available)
    )]
    MissingLevel {
        path: PathBuf,
        level: usize,
        available: Vec<usize>,
    },
    /// A part of a level that no file holds.
    #[error("level {level} in {} is incomplete: {part} is missing", path.display())]
    MissingBox {
        path: PathBuf,
        level: usize,
        part: String,
    },
    /// A box that some variables have and another lacks.
    #[error(
        "{variable} is missing on level {level} (rl={level}), component {component}: {} has \
         \"{present}\", and no file has its match",
        path.display()
    )]
    MissingDataset {
        path: PathBuf,
        present: String,
        variable: String,
        level: usize,
        component: usize,
    },
    /// A dataset that breaks its format's layout, or contradicts another.
    #[error("{}, dataset \"{dataset}\": {reason}", path.display())]
    BadDataset {
        path: PathBuf,
        dataset: String,
        reason: String,
    },
}

impl ReadError {
    pub(super) fn unreadable(path: &Path, reason: impl Display) -> Self {
        Self::Unreadable {
            path: path.into(),
            reason: reason.to_string(),
        }
    }

    pub(super) fn bad_dataset(path: &Path, dataset: &str, reason: impl Display) -> Self {
        Self::BadDataset {
            path: path.into(),
            dataset: dataset.into(),
            reason: reason.to_string(),
        }
    }
}

/// A list for a message, with the middle of a long one left out.
pub(super) fn abridged(items: &[impl Display]) -> String {
    let mut words: Vec<String> = items.iter().map(ToString::to_string).collect();
    if words.len() > 8 {
        words.splice(6..words.len() - 1, ["...".to_owned()]);
    }
    words.join(", ")
}
