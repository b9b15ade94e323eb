//! Output that appears whole or not at all.
//!
//! A run writes into `.isobh-staging/<token>/` inside the output folder, under names that no
//! reader looks for, and renames its files into place only when all of them are on the disk.

mod file;
mod lock;
mod manifest;
mod stand_in;
mod swap;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

pub(crate) use file::{RawFile, Staged};
use lock::Lock;
use manifest::Survey;
use stand_in::StandIn;
use swap::Swap;

use crate::WriteError;

const STAGING: &str = ".isobh-staging";

/// The files of a run that is not finished. Dropping it removes them.
///
/// ```
/// # let scratch = tempfile::tempdir()?;
/// # let directory = scratch.path().join("out");
/// let staging = isobh_io::Staging::begin(&directory, false, 0)?;
/// staging.write_text("notes.txt", "M = 1")?;
/// assert!(!directory.join("notes.txt").exists());
/// staging.commit()?;
/// assert!(directory.join("notes.txt").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Staging {
    swap: Swap,
    token: u64,
    names: Mutex<Vec<String>>,
    /// None in a process that only joined the run.
    owner: Option<Owner>,
}

#[derive(Debug)]
struct Owner {
    found: Survey,
    _lock: Lock,
}

/// The files of a finished run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Published {
    /// Their paths, in alphabetical order.
    pub files: Vec<PathBuf>,
    /// Their total size.
    pub bytes: u64,
}

impl Staging {
    /// Creates and locks `directory` for a run that will write `bytes`, and clears up after any
    /// run that was killed there.
    ///
    /// It fails if another run holds the folder, if the disk is too small, and if the folder
    /// holds earlier output and `force` is not set. Earlier output stays until the commit.
    pub fn begin(directory: &Path, force: bool, bytes: u64) -> Result<Self, WriteError> {
        let lock = Lock::acquire(directory)?;
        let fail = |error| WriteError::file(directory, error);
        swap::abandon_all(directory).map_err(fail)?;
        StandIn::of(directory).map_err(fail)?.clear();
        let found = Survey::of(directory)?;
        if !force && !found.ours.is_empty() {
            let directory = directory.to_owned();
            return Err(WriteError::Exists { directory });
        }
        let available = available_space(directory)?;
        if bytes > available {
            return Err(WriteError::NoSpace {
                directory: directory.to_owned(),
                needed: bytes,
                available,
            });
        }
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let mut staging = Self::join(directory, now.as_nanos() as u64);
        staging.owner = Some(Owner { found, _lock: lock });
        fs::create_dir(&staging.swap.staging).map_err(fail)?;
        Ok(staging)
    }

    /// Takes part in the run that another process began, and whose [`Staging::token`] is `token`.
    /// That process writes the text files, publishes, and clears up.
    pub fn join(directory: &Path, token: u64) -> Self {
        Self {
            swap: Swap::new(directory, format!("{token:016x}").as_ref()),
            token,
            names: Mutex::default(),
            owner: None,
        }
    }

    /// What other processes need to [`Staging::join`] this run.
    pub fn token(&self) -> u64 {
        self.token
    }

    /// Stages a text file. It fails if a file that isobh did not write has that name.
    pub fn write_text(&self, name: &str, text: &str) -> Result<(), WriteError> {
        if self.owner.is_none() {
            return Ok(());
        }
        let staged = self.reserve(name)?;
        fs::write(&staged.path, text).map_err(|error| staged.fail(error))
    }

    /// Adds `name` to the run's files. The owner reserves those of the other processes too.
    pub(crate) fn reserve(&self, name: &str) -> Result<Staged, WriteError> {
        let staged = Staged::new(self.swap.new_file(name), self.swap.directory.join(name));
        if !manifest::is_plain_name(name) || self.names().iter().any(|each| each == name) {
            return Err(staged.fail("each file of a run needs a plain name of its own"));
        }
        if let Some(owner) = &self.owner {
            owner.found.make_way_for(name)?;
        } else if !self.swap.staging.is_dir() {
            let reason = "the first process is not writing to this folder; all need the same \
                          one, on a file system that they share";
            return Err(staged.fail(reason));
        }
        self.names().push(name.to_owned());
        Ok(staged)
    }

    /// Waits until this process's files are on the disk. Network file systems report a full
    /// disk only then. Processes that joined call it before the owner commits.
    pub fn flush(&self) -> Result<(), WriteError> {
        self.names().iter().try_for_each(|name| {
            fs::File::open(self.swap.new_file(name))
                .and_then(|file| file.sync_all())
                .map_err(|error| WriteError::file(&self.swap.directory.join(name), error))
        })
    }

    /// Puts the staged files in the place of the earlier run's. If it fails, those remain.
    pub fn commit(self) -> Result<Published, WriteError> {
        let directory = &self.swap.directory;
        if self.owner.is_none() {
            return Err(WriteError::file(
                directory,
                "only the process that began a run commits it",
            ));
        }
        self.flush()?;
        // The first data file is the one without which no reader starts. It arrives last of them.
        let (mut names, texts): (Vec<_>, Vec<_>) = self
            .names()
            .drain(..)
            .partition(|name| manifest::is_data(name));
        names.reverse();
        names.extend(texts);

        // The folder may have changed during a long run.
        let found = Survey::of(directory)?;
        names.iter().try_for_each(|name| found.make_way_for(name))?;
        let fail = |error| WriteError::file(directory, error);
        let mut bytes = 0;
        for name in &names {
            bytes += fs::metadata(self.swap.new_file(name)).map_err(fail)?.len();
        }
        let renames = self.swap.prepare(&found.ours, &names).map_err(fail)?;
        let rename_all = |folder: &Path| {
            let rename = |[from, to]: &[PathBuf; 2]| fs::rename(folder.join(from), folder.join(to));
            renames.iter().try_for_each(rename)
        };
        StandIn::of(directory)
            .and_then(|stand_in| stand_in.hide(rename_all))
            .map_err(fail)?;
        names.sort();
        let files = names.iter().map(|name| directory.join(name)).collect();
        Ok(Published { files, bytes })
    }

    fn names(&self) -> MutexGuard<'_, Vec<String>> {
        self.names.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        if self.owner.is_some()
            && self.swap.staging.exists()
            && let Err(error) = self.swap.abandon()
        {
            let staging = self.swap.staging.display();
            log::warn!("cannot clear {staging}: {error}; the next run there will");
        }
    }
}

/// The bytes free on the disk that holds `directory`, or that will once it is created.
pub fn available_space(directory: &Path) -> Result<u64, WriteError> {
    let existing = directory.ancestors().find(|path| path.exists());
    fs4::available_space(existing.unwrap_or(Path::new(".")))
        .map_err(|error| WriteError::file(directory, error))
}
