//! The list of a run's files, by which a later run tells them from the user's.

use std::collections::HashMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::WriteError;
use crate::record::{self, digest};

pub(super) const MANIFEST: &str = "isobh.manifest";
const HEADER: &str = "# The files that isobh wrote here. --force replaces these and no others.\n";
/// Stands for the digest of a data file, which is too large to read twice.
const NO_DIGEST: &str = "-";

pub(super) fn is_data(name: &str) -> bool {
    name.ends_with(".h5") || name.ends_with(".hdf5")
}

/// Whether `name` stays inside its folder and on its line of the manifest.
pub(super) fn is_plain_name(name: &str) -> bool {
    !["", ".", "..", MANIFEST].contains(&name) && !name.contains(['/', '\n', '\r'])
}

/// The manifest of the files `names`, which lie at `path(name)`: a digest and a name on each line.
pub(super) fn compose(names: &[String], path: impl Fn(&str) -> PathBuf) -> io::Result<String> {
    let mut text = HEADER.to_owned();
    for name in names {
        let digest = if is_data(name) {
            NO_DIGEST.to_owned()
        } else {
            digest(&fs::read(path(name))?)
        };
        text += &format!("{digest} {name}\n");
    }
    Ok(text)
}

/// The digests and names in a manifest.
pub(super) fn entries(text: &str) -> impl DoubleEndedIterator<Item = (&str, &str)> {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let entries = lines.filter_map(|line| line.split_once(' '));
    entries.filter(|(_, name)| is_plain_name(name))
}

/// What an output folder holds.
#[derive(Debug)]
pub(super) struct Survey {
    /// The files of the earlier run, in the order in which they arrived.
    pub ours: Vec<String>,
    /// Everything else, by [`reader_name`].
    foreign: HashMap<String, PathBuf>,
}

impl Survey {
    pub fn of(directory: &Path) -> Result<Self, WriteError> {
        let path = directory.join(MANIFEST);
        let text = match fs::read(&path) {
            Ok(bytes) if bytes.starts_with(b"# The files that isobh wrote") => {
                String::from_utf8_lossy(&bytes).into_owned()
            }
            Ok(_) => return Err(WriteError::Foreign { path }),
            Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
            Err(error) => return Err(WriteError::file(&path, error)),
        };
        let mut others = HashMap::new();
        let fail = |error| WriteError::file(directory, error);
        for entry in fs::read_dir(directory).map_err(fail)? {
            let entry = entry.map_err(fail)?;
            others.insert(
                entry.file_name().to_string_lossy().into_owned(),
                entry.path(),
            );
        }
        let mut ours = Vec::new();
        for (digest, name) in entries(&text) {
            if others
                .get(name)
                .is_some_and(|path| is_as_written(path, digest))
            {
                others.remove(name);
                ours.push(name.to_owned());
            }
        }
        let foreign = others
            .into_iter()
            .map(|(name, path)| (reader_name(&name), path));
        let foreign = foreign.collect();
        Ok(Self { ours, foreign })
    }

    /// Fails if a file of the user's would be overwritten by `name`, or be read in its place.
    pub fn make_way_for(&self, name: &str) -> Result<(), WriteError> {
        match self.foreign.get(&reader_name(name)) {
            Some(path) => Err(WriteError::Foreign { path: path.clone() }),
            None => Ok(()),
        }
    }
}

/// Whether a file that the manifest lists is still the one that isobh wrote.
fn is_as_written(path: &Path, expected: &str) -> bool {
    if !path.symlink_metadata().is_ok_and(|each| each.is_file()) {
        false
    } else if expected == NO_DIGEST {
        // A damaged file counts as ours, since replacing it is what a user reruns for.
        crate::h5::files()
            .open(path)
            .map_or(true, |file| file.link_exists(record::GROUP))
    } else {
        fs::read(path).is_ok_and(|bytes| digest(&bytes) == expected)
    }
}

/// `name` without the parts that Carpet and kuibit ignore. To them `a.file_0.h5` and `a.xyz.h5`
/// hold the same variables as `a.h5`, and Carpet prefers the first.
fn reader_name(name: &str) -> String {
    if !is_data(name) {
        return name.to_owned();
    }
    let is_ignored = |part: &str| part.starts_with("file_") || ["xyz", "idx"].contains(&part);
    let parts = name.split('.').enumerate();
    let kept = parts.filter(|&(index, part)| index == 0 || !is_ignored(part));
    kept.map(|(_, part)| part).collect::<Vec<_>>().join(".")
}
