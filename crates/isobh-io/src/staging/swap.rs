//! Exchanging one set of files for another, so that it can be undone from any point.
//!
//! All old files leave before any new one arrives, so the folder never holds files of two runs.
//! Nothing is deleted until the last rename, which turns the journal into the manifest.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::STAGING;
use super::manifest::{self, MANIFEST};

/// The new manifest, while the exchange is under way.
const JOURNAL: &str = "journal";

#[derive(Debug)]
pub(super) struct Swap {
    pub directory: PathBuf,
    /// The run's own folder, on the same disk.
    pub staging: PathBuf,
}

impl Swap {
    pub fn new(directory: &Path, run: &OsStr) -> Self {
        Self {
            directory: directory.to_owned(),
            staging: directory.join(STAGING).join(run),
        }
    }

    /// Where the file `name` is written. kuibit searches subfolders, but only for `.h5` and `.par`.
    pub fn new_file(&self, name: &str) -> PathBuf {
        self.staging.join(format!("{name}.new"))
    }

    /// Writes the new manifest, and returns the renames that replace the files `old` by the
    /// staged files `new`, which arrive in that order. Their paths are relative to the folder.
    pub fn prepare(&self, old: &[String], new: &[String]) -> io::Result<Vec<[PathBuf; 2]>> {
        let (draft, journal) = (self.new_file(MANIFEST), self.staging.join(JOURNAL));
        let mut file = File::create(&draft)?;
        file.write_all(manifest::compose(new, |name| self.new_file(name))?.as_bytes())?;
        file.sync_all()?;

        let leave = |name: &str| [self.directory.join(name), self.old_file(name)];
        let arrive = |name: &str| [self.new_file(name), self.directory.join(name)];
        let mut renames = vec![[draft, journal.clone()]];
        if self.directory.join(MANIFEST).try_exists()? {
            renames.push(leave(MANIFEST));
        }
        renames.extend(old.iter().rev().map(|name| leave(name)));
        renames.extend(new.iter().map(|name| arrive(name)));
        renames.push([journal, self.directory.join(MANIFEST)]);
        let relative = |path: PathBuf| path.strip_prefix(&self.directory).unwrap_or(&path).into();
        Ok(renames.into_iter().map(|pair| pair.map(relative)).collect())
    }

    /// Undoes an unfinished exchange and deletes the run's folder. If this is cut short in turn,
    /// another call finishes it.
    pub fn abandon(&self) -> io::Result<()> {
        let journal = self.staging.join(JOURNAL);
        if let Some(new) = read_if_present(&journal)? {
            for (_, name) in manifest::entries(&new).rev() {
                if !self.new_file(name).try_exists()? {
                    rename_if_present(&self.directory.join(name), &self.new_file(name))?;
                }
            }
            let old = read_if_present(&self.old_file(MANIFEST))?.unwrap_or_default();
            for name in manifest::entries(&old)
                .map(|(_, name)| name)
                .chain([MANIFEST])
            {
                rename_if_present(&self.old_file(name), &self.directory.join(name))?;
            }
            fs::remove_file(&journal)?;
        }
        fs::remove_dir_all(&self.staging)
    }

    fn old_file(&self, name: &str) -> PathBuf {
        self.staging.join(format!("{name}.old"))
    }
}

/// Abandons every run that is staged in `directory`.
pub(super) fn abandon_all(directory: &Path) -> io::Result<()> {
    for entry in fs::read_dir(directory.join(STAGING))? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            Swap::new(directory, &entry.file_name()).abandon()?;
        }
    }
    Ok(())
}

fn rename_if_present(from: &Path, to: &Path) -> io::Result<()> {
    if_present(fs::rename(from, to)).map(drop)
}

fn read_if_present(path: &Path) -> io::Result<Option<String>> {
    if_present(fs::read_to_string(path))
}

fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}
