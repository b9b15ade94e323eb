//! One staged file, as HDF5 sees it and as plain bytes.

use std::fmt::Display;
use std::fs::{File, OpenOptions};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use hdf5::file::LinkCreationOrder;

use crate::{WriteError, h5};

/// A file of an unfinished run. Errors call it by the name that it will have.
#[derive(Clone, Debug)]
pub(crate) struct Staged {
    /// Where it is until the commit.
    pub path: PathBuf,
    destination: PathBuf,
}

impl Staged {
    pub(super) fn new(path: PathBuf, destination: PathBuf) -> Self {
        Self { path, destination }
    }

    pub fn fail(&self, reason: impl Display) -> WriteError {
        WriteError::file(&self.destination, reason)
    }

    /// Creates it as an HDF5 file of the oldest format, which every reader knows.
    pub fn create(&self) -> Result<hdf5::File, WriteError> {
        self.create_with(LinkCreationOrder::Untracked)
    }

    /// Creates it so that its groups are listed in the order in which they were made.
    pub fn create_ordered(&self) -> Result<hdf5::File, WriteError> {
        self.create_with(LinkCreationOrder::Indexed)
    }

    fn create_with(&self, order: LinkCreationOrder) -> Result<hdf5::File, WriteError> {
        h5::files()
            // A sieve buffer is written when its dataset is dropped, where an error would be lost.
            .with_fapl(|access| access.libver_earliest().sieve_buf_size(0))
            .with_fcpl(|creation| creation.obj_track_times(false).link_creation_order(order))
            .create_excl(&self.path)
            .map_err(|error| self.fail(error))
    }

    /// Closes `file`, whose groups and datasets have all been dropped. Unlike dropping it, this
    /// reports errors.
    pub fn close(&self, file: hdf5::File) -> Result<(), WriteError> {
        file.flush()
            .and_then(|()| file.close())
            .map_err(|error| self.fail(error))
    }

    /// Opens the closed file to fill its contiguous datasets.
    pub fn open_raw(&self) -> Result<RawFile, WriteError> {
        let file = OpenOptions::new().write(true).open(&self.path);
        Ok(RawFile {
            file: file.map_err(|error| self.fail(error))?,
            staged: self.clone(),
        })
    }
}

/// A staged file to which any number of threads write.
#[derive(Debug)]
pub(crate) struct RawFile {
    file: File,
    staged: Staged,
}

impl RawFile {
    /// Writes `values` at the byte `offset`.
    pub fn write(&self, offset: u64, values: &[f64]) -> Result<(), WriteError> {
        self.file
            .write_all_at(bytemuck::cast_slice(values), offset)
            .map_err(|error| self.staged.fail(error))
    }
}
