//! The HDF5 files at a path, and the code that each one is for.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::error::abridged;
use super::{Format, ReadError, Selection};
use crate::h5;
use crate::record::Record;

/// From a SimFactory simulation down to its files: `output-0000/run/3d`.
const DEEPEST: usize = 3;
/// Where GRChombo puts its files, unless `hdf5_subpath` says otherwise.
const GRCHOMBO_SUBFOLDER: &str = "hdf5";
/// The endings of CarpetX's other kinds of output.
const NOT_HDF5: [&str; 4] = [".bp", ".bp4", ".bp5", ".silo"];

/// What is at the path that the user gave.
pub(super) struct Folder {
    pub path: PathBuf,
    /// In the order of their paths.
    pub entries: Vec<Entry>,
    /// A running simulation always has such files, so they matter only if the data need them.
    pub unreadable: Vec<(PathBuf, ReadError)>,
    not_hdf5: Vec<String>,
}

/// A file that opens.
pub(super) struct Entry {
    pub path: PathBuf,
    /// Carpet's files have no sure mark, so this is Carpet for a file of any unknown kind.
    pub format: Format,
    pub record: Option<Record>,
}

impl Folder {
    pub fn list(path: &Path) -> Result<Self, ReadError> {
        let mut folder = Self {
            path: path.into(),
            entries: Vec::new(),
            unreadable: Vec::new(),
            not_hdf5: Vec::new(),
        };
        for candidate in candidates(path)? {
            if is_not_hdf5(&candidate) {
                folder.not_hdf5.push(folder.name(&candidate));
                continue;
            }
            // A file that is being written may open, and not yet list its contents.
            let listed = open(&candidate).and_then(|file| match file.member_names() {
                Ok(_) => Ok(file),
                Err(error) => Err(ReadError::unreadable(&candidate, error)),
            });
            match listed {
                Ok(file) => folder.entries.push(Entry::new(candidate, &file)?),
                Err(error) => folder.unreadable.push((candidate, error)),
            }
        }
        Ok(folder)
    }

    pub fn of(&self, format: Format) -> impl Iterator<Item = &Entry> {
        (self.entries.iter()).filter(move |entry| entry.format == format)
    }

    /// The name of a file for a message.
    pub fn name(&self, file: &Path) -> String {
        match file.strip_prefix(&self.path) {
            Ok(below) if below != Path::new("") => below.display().to_string(),
            _ => file_name(file),
        }
    }

    /// A note on `files`, if there are any.
    pub fn not_read<'a>(&self, why: &str, files: impl Iterator<Item = &'a PathBuf>) -> Vec<String> {
        let names: Vec<String> = files.map(|file| self.name(file)).collect();
        let note = format!("Not read, since {why}: {}.", abridged(&names));
        Vec::from_iter((!names.is_empty()).then_some(note))
    }

    /// Why there are no data. `otherwise` is the reason if no file that was passed over tells it.
    pub fn no_data(&self, otherwise: String) -> ReadError {
        let reason = match (self.unreadable.first(), self.not_hdf5.as_slice()) {
            (Some((_, error)), []) if self.entries.is_empty() => return error.clone(),
            // The files that do open may yet be the data of another format.
            (Some((_, error)), []) => format!("{error}; apart from that, {otherwise}"),
            (None, []) => otherwise,
            (_, names) => format!(
                "only HDF5 can be read, and not {}; set CarpetX::openpmd_format = \"HDF5\" and \
                 list the groups in CarpetX::out_openpmd_vars, or convert with openpmd-pipe",
                abridged(names)
            ),
        };
        let path = self.path.clone();
        ReadError::NoData { path, reason }
    }

    /// The iteration to read, of those that are `available`.
    pub fn choose(
        &self,
        available: BTreeSet<u64>,
        selection: &Selection,
    ) -> Result<u64, ReadError> {
        let earliest = available.first().copied();
        let iteration = selection.iteration.or(earliest).unwrap_or(0);
        if available.contains(&iteration) {
            return Ok(iteration);
        }
        Err(ReadError::MissingIteration {
            path: self.path.clone(),
            iteration,
            available: available.into_iter().collect(),
        })
    }
}

impl Entry {
    fn new(path: PathBuf, file: &hdf5::File) -> Result<Self, ReadError> {
        let record = Record::read(file).map_err(|error| ReadError::unreadable(&path, error))?;
        let format = match &record {
            Some(Record { format, .. }) => match Format::named(format) {
                Some(format) => format,
                None => {
                    let format = format.clone();
                    return Err(ReadError::OtherFormat { path, format });
                }
            },
            None if file.link_exists("Chombo_global") => Format::GrChombo,
            None if file.attr("openPMD").is_ok() => Format::CarpetX,
            None => Format::Carpet,
        };
        Ok(Self {
            path,
            format,
            record,
        })
    }
}

pub(super) fn open(path: &Path) -> Result<hdf5::File, ReadError> {
    let opened = h5::files().open(path);
    opened.map_err(|error| match fs::File::open(path) {
        Err(error) => ReadError::unreadable(path, error),
        Ok(_) => {
            let reason = format!("it is truncated, still being written or not HDF5 ({error})");
            ReadError::unreadable(path, reason)
        }
    })
}

pub(super) fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// What the files of a set share, `a.b` for `a.b.file_3.h5`. Nothing for a file by itself.
pub(super) fn set_stem(file_name: &str) -> Option<&str> {
    let (stem, number) = file_name.strip_suffix(".h5")?.rsplit_once(".file_")?;
    number.parse::<usize>().is_ok().then_some(stem)
}

fn is_not_hdf5(path: &Path) -> bool {
    let name = file_name(path);
    NOT_HDF5.iter().any(|ending| name.ends_with(ending))
}

/// Whether it is named as SimFactory names the restarts of a simulation.
fn is_restart(path: &Path) -> bool {
    let name = file_name(path);
    let number = name.strip_prefix("output-").unwrap_or_default();
    number.len() == 4 && number.bytes().all(|byte| byte.is_ascii_digit())
}

/// The data files of a folder or a SimFactory simulation, or a file and the others of its set.
fn candidates(path: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let metadata = fs::metadata(path).map_err(|error| ReadError::unreadable(path, error))?;
    if metadata.is_dir() && !is_not_hdf5(path) {
        let is_simulation = children(path)?.iter().any(|child| is_restart(child))
            || path.canonicalize().is_ok_and(|real| is_restart(&real));
        return below(path, if is_simulation { DEEPEST } else { 0 });
    }
    if !metadata.is_file() && !is_not_hdf5(path) {
        return Err(ReadError::unreadable(path, "it is no file or folder"));
    }
    let name = file_name(path);
    let Some(stem) = set_stem(&name) else {
        return Ok(vec![path.into()]);
    };
    let folder = path.parent().filter(|folder| folder != &Path::new(""));
    let mut set = below(folder.unwrap_or(Path::new(".")), 0)?;
    set.retain(|member| set_stem(&file_name(member)) == Some(stem));
    Ok(set)
}

/// The data files in `folder`, and in `depth` levels of folders below it.
fn below(folder: &Path, depth: usize) -> Result<Vec<PathBuf>, ReadError> {
    let mut files = Vec::new();
    for child in children(folder)? {
        let name = file_name(&child);
        // Index files repeat the names of the datasets, without their values.
        let is_hdf5 =
            name.ends_with(".h5") && !name.ends_with(".idx.h5") || name.ends_with(".hdf5");
        // SimFactory's link to the running restart would bring its files twice.
        let is_searched = depth > 0 && !name.ends_with("-active");
        // A dangling link stays in the list, so that it is reported.
        if is_not_hdf5(&child) || is_hdf5 && (child.is_file() || !child.exists()) {
            files.push(child);
        } else if child.is_dir() && is_searched {
            files.extend(below(&child, depth - 1)?);
        } else if name == GRCHOMBO_SUBFOLDER && child.is_dir() && !child.is_symlink() {
            files.extend(below(&child, 0)?);
        }
    }
    Ok(files)
}

/// All that is not hidden, in order.
fn children(folder: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let paths: Result<Vec<PathBuf>, _> =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths = paths.map_err(|error| ReadError::unreadable(folder, error))?;
    paths.retain(|path| !file_name(path).starts_with('.'));
    paths.sort();
    Ok(paths)
}
