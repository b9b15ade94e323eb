//! The lock that keeps two runs out of one folder. The system releases it when a run is killed.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::STAGING;
use crate::WriteError;

pub(super) const LOCK: &str = "lock";

/// Holds an output folder. Dropping it removes the folders that it made, if they are empty.
#[derive(Debug)]
pub(super) struct Lock {
    staging: PathBuf,
    /// The folders that did not exist, deepest first.
    created: Vec<PathBuf>,
    file: Option<File>,
}

impl Lock {
    pub fn acquire(directory: &Path) -> Result<Self, WriteError> {
        let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
        let missing = directory.ancestors().take_while(is_missing);
        let mut lock = Self {
            staging: directory.join(STAGING),
            created: missing.map(Path::to_owned).collect(),
            file: None,
        };
        let busy = || WriteError::Busy {
            directory: directory.to_owned(),
        };
        let path = lock.staging.join(LOCK);
        let (file, is_new) = match fs::create_dir_all(&lock.staging).and_then(|()| open(&path)) {
            Ok(opened) => opened,
            Err(error) => return Err(WriteError::file(directory, error)),
        };
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(busy()),
            // Some cluster file systems have no locks. There, having made the file is the lock.
            Err(TryLockError::Error(_)) if is_new => {}
            Err(TryLockError::Error(_)) => {
                let staging = lock.staging.clone();
                return Err(WriteError::MaybeBusy { staging });
            }
        }
        // A run that ended just now may have unlinked the file, and a third made another.
        let inode = |metadata: io::Result<fs::Metadata>| metadata.ok().map(|each| each.ino());
        if inode(file.metadata()) != inode(fs::metadata(&path)) {
            return Err(busy());
        }
        lock.file = Some(file);
        Ok(lock)
    }
}

/// Opens the lock file, and says whether this call made it.
fn open(path: &Path) -> io::Result<(File, bool)> {
    match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            Ok((File::options().write(true).open(path)?, false))
        }
        created => Ok((created?, true)),
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Failures are left alone: a folder that is not empty is meant to stay.
        if let Some(_held_until_unlinked) = self.file.take() {
            let _ = fs::remove_file(self.staging.join(LOCK));
        }
        let _ = fs::remove_dir(&self.staging);
        for folder in &self.created {
            let _ = fs::remove_dir(folder);
        }
    }
}
