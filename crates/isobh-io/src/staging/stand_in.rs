//! Making many renames in a folder look like one.
//!
//! While they go on, a copy made of hard links takes the folder's place, so that a kill leaves
//! the earlier result whole under its own name. The folder itself then returns, since it may
//! carry access lists or be someone's working directory.

use std::ffi::OsString;
use std::fs;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::lock::LOCK;
use super::manifest::{MANIFEST, Survey};
use super::{STAGING, swap};

/// An output folder, and the hidden name beside it.
pub(super) struct StandIn {
    directory: PathBuf,
    beside: PathBuf,
}

impl StandIn {
    pub fn of(directory: &Path) -> io::Result<Self> {
        let directory = directory.canonicalize()?;
        let mut name = OsString::from(".");
        name.push(directory.file_name().unwrap_or_default());
        name.push(".isobh-swap");
        let beside = directory.with_file_name(name);
        Ok(Self { directory, beside })
    }

    /// Calls `change` with the path of the folder, out of sight if the system allows that.
    pub fn hide(&self, change: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        if let Err(error) = self.link().and_then(|()| self.exchange()) {
            log::debug!("renaming the files in plain sight: {error}");
            self.clear();
            return change(&self.directory);
        }
        let changed = change(&self.beside);
        let returned = self.exchange();
        self.clear();
        changed.and(returned)
    }

    /// Removes what lies under the hidden name. After a kill that may be the folder itself, so
    /// only files that isobh wrote, or that the visible folder has too, are deleted.
    pub fn clear(&self) {
        if self
            .beside
            .symlink_metadata()
            .is_ok_and(|each| each.is_dir())
            && let Err(error) = self.remove()
        {
            log::warn!("cannot remove {}: {error}", self.beside.display());
        }
    }

    /// Fails if the folder has subfolders, is a mount point, or lies in a read-only folder.
    fn link(&self) -> io::Result<()> {
        fs::create_dir(&self.beside)?;
        fs::set_permissions(&self.beside, self.directory.metadata()?.permissions())?;
        fs::create_dir(self.beside.join(STAGING))?;
        let link = |name: &Path| fs::hard_link(self.directory.join(name), self.beside.join(name));
        link(&Path::new(STAGING).join(LOCK))?;
        for entry in fs::read_dir(&self.directory)? {
            let name = entry?.file_name();
            if name != STAGING {
                link(name.as_ref())?;
            }
        }
        Ok(())
    }

    #[cfg(target_os = "linux")]
    fn exchange(&self) -> io::Result<()> {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        Ok(renameat_with(
            CWD,
            &self.directory,
            CWD,
            &self.beside,
            RenameFlags::EXCHANGE,
        )?)
    }

    #[cfg(not(target_os = "linux"))]
    fn exchange(&self) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn remove(&self) -> io::Result<()> {
        if self.beside.join(STAGING).exists() {
            swap::abandon_all(&self.beside)?;
            fs::remove_dir_all(self.beside.join(STAGING))?;
        }
        for name in Survey::of(&self.beside).map_err(io::Error::other)?.ours {
            fs::remove_file(self.beside.join(name))?;
        }
        let inode = |path: &Path| path.symlink_metadata().ok().map(|each| each.ino());
        for entry in fs::read_dir(&self.beside)? {
            let (name, path) = entry.map(|entry| (entry.file_name(), entry.path()))?;
            if name == MANIFEST || inode(&path) == inode(&self.directory.join(name)) {
                fs::remove_file(path)?;
            }
        }
        fs::remove_dir(&self.beside)
    }
}
