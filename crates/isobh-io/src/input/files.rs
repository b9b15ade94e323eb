//! Which files hold the data, and which iteration to take.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use isobh_fields::Field;

use super::error::abridged;
use super::names::{DatasetName, set_stem};
use super::{ReadError, Selection};
use crate::record::Record;

pub const GLOBAL_GROUP: &str = "Parameters and Global Attributes";

/// The files at a path, and the names in them.
pub(super) struct Survey {
    pub path: PathBuf,
    pub iteration: u64,
    /// The files that hold a known variable at that iteration.
    pub files: Vec<DataFile>,
    /// The names of the HDF5 files that Carpet did not write.
    pub foreign: Vec<String>,
    pub record: Option<Record>,
}

pub(super) struct DataFile {
    pub path: PathBuf,
    pub names: Vec<DatasetName>,
    /// How many levels Carpet had when it made the file, and at which iteration that was.
    pub levels: Option<(usize, u64)>,
    /// How many files its set has.
    set_size: usize,
}

pub(super) fn survey(path: &Path, selection: &Selection) -> Result<Survey, ReadError> {
    let (mut files, mut foreign) = (Vec::new(), Vec::new());
    let mut record: Option<(PathBuf, Record)> = None;
    for candidate in candidates(path)? {
        let file = open(&candidate)?;
        let names =
            volume_names(&file).map_err(|error| ReadError::unreadable(&candidate, error))?;
        match (read_record(&candidate, &file)?, &record) {
            (Some(new), None) => record = Some((candidate.clone(), new)),
            (Some(new), Some((first, old))) if new.run_id != old.run_id => {
                return Err(ReadError::TwoRuns {
                    first: first.clone(),
                    second: candidate,
                });
            }
            _ => {}
        }
        if !names.is_empty() {
            let levels = global_count(&file, "carpet_reflevels");
            let made_at = global_count(&file, "GH$iteration").unwrap_or(0);
            files.push(DataFile {
                path: candidate,
                names,
                levels: levels.map(|levels| (levels, made_at as u64)),
                set_size: global_count(&file, "nioprocs").unwrap_or(0),
            });
        } else if !file.link_exists(GLOBAL_GROUP) {
            foreign.push(file_name(&candidate));
        }
    }
    let iteration = choose_iteration(path, &files, &foreign, selection)?;
    for file in &mut files {
        file.names.retain(|name| name.iteration == iteration);
    }
    files.retain(|file| !file.names.is_empty());
    require_whole_sets(&files, iteration)?;
    Ok(Survey {
        path: path.into(),
        iteration,
        files,
        foreign,
        record: record.map(|(_, record)| record),
    })
}

pub(super) fn open(path: &Path) -> Result<hdf5::File, ReadError> {
    hdf5::File::open(path).map_err(|error| match fs::File::open(path) {
        Err(error) => ReadError::unreadable(path, error),
        Ok(_) => {
            let reason = format!("it is truncated, still being written or not HDF5 ({error})");
            ReadError::unreadable(path, reason)
        }
    })
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// The `.h5` files of a folder, or a file and the others of its set.
fn candidates(path: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let metadata = fs::metadata(path).map_err(|error| ReadError::unreadable(path, error))?;
    if metadata.is_dir() {
        // Index files repeat the names of the datasets, without their values.
        let is_data = |name: &str| name.ends_with(".h5") && !name.ends_with(".idx.h5");
        return list(path, |name| {
            (is_data(name) || name.ends_with(".hdf5")) && !name.starts_with('.')
        });
    }
    if !metadata.is_file() {
        return Err(ReadError::unreadable(path, "it is no file or folder"));
    }
    let name = file_name(path);
    let Some(stem) = set_stem(&name) else {
        return Ok(vec![path.into()]);
    };
    let folder = path.parent().filter(|folder| folder != &Path::new(""));
    list(folder.unwrap_or(Path::new(".")), |name| {
        set_stem(name) == Some(stem)
    })
}

fn list(folder: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>, ReadError> {
    let paths: Result<Vec<PathBuf>, _> =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths = paths.map_err(|error| ReadError::unreadable(folder, error))?;
    // A dangling link stays in the list, so that it is reported.
    paths.retain(|path| wanted(&file_name(path)) && (path.is_file() || !path.exists()));
    paths.sort();
    Ok(paths)
}

/// The known variables of a file; none if it holds slices, which bear the same names.
fn volume_names(file: &hdf5::File) -> hdf5::Result<Vec<DatasetName>> {
    let members = file.member_names()?;
    let names: Vec<_> = members
        .iter()
        .filter_map(|name| DatasetName::parse(name))
        .collect();
    match names.first() {
        Some(name) if file.dataset(&name.text)?.ndim() < 3 => Ok(Vec::new()),
        _ => Ok(names),
    }
}

fn global_count(file: &hdf5::File, name: &str) -> Option<usize> {
    let attribute = file.group(GLOBAL_GROUP).ok()?.attr(name).ok()?;
    usize::try_from(*attribute.read_raw::<i64>().ok()?.first()?).ok()
}

fn read_record(path: &Path, file: &hdf5::File) -> Result<Option<Record>, ReadError> {
    match Record::read(file).map_err(|error| ReadError::unreadable(path, error))? {
        Some(record) if record.format != "carpet" => Err(ReadError::OtherFormat {
            path: path.into(),
            format: record.format,
        }),
        record => Ok(record),
    }
}

fn choose_iteration(
    path: &Path,
    files: &[DataFile],
    foreign: &[String],
    selection: &Selection,
) -> Result<u64, ReadError> {
    let names = || files.iter().flat_map(|file| &file.names);
    let available: BTreeSet<u64> = names().map(|name| name.iteration).collect();
    let Some(&earliest) = available.first() else {
        let reason = if !foreign.is_empty() {
            format!("Carpet did not write {}", abridged(foreign))
        } else if path.is_dir() {
            "give the folder that has files such as admbase-metric.h5 directly in it".into()
        } else {
            "it has no dataset such as \"ADMBASE::gxx it=0 tl=0 rl=0\"".into()
        };
        let path = path.into();
        return Err(ReadError::NoData { path, reason });
    };
    match selection.iteration {
        None => {
            let with_metric = names().filter(|name| name.field == Field::Gxx);
            Ok(with_metric
                .map(|name| name.iteration)
                .min()
                .unwrap_or(earliest))
        }
        Some(iteration) if available.contains(&iteration) => Ok(iteration),
        Some(iteration) => Err(ReadError::MissingIteration {
            path: path.into(),
            iteration,
            available: available.into_iter().collect(),
        }),
    }
}

fn require_whole_sets(files: &[DataFile], iteration: u64) -> Result<(), ReadError> {
    let paths: BTreeSet<&Path> = files.iter().map(|file| file.path.as_path()).collect();
    let mut seen = BTreeSet::new();
    for file in files {
        let name = file_name(&file.path);
        let Some(stem) = set_stem(&name).filter(|stem| seen.insert(stem.to_string())) else {
            continue;
        };
        let missing = (0..file.set_size)
            .map(|number| file.path.with_file_name(format!("{stem}.file_{number}.h5")))
            .find(|member| !paths.contains(member.as_path()));
        match missing {
            Some(path) if path.exists() => {
                let reason = format!(
                    "unlike the rest of its set, it has no dataset of iteration {iteration}"
                );
                return Err(ReadError::unreadable(&path, reason));
            }
            Some(path) => {
                let files = file.set_size;
                return Err(ReadError::MissingFile { path, files });
            }
            None => {}
        }
    }
    Ok(())
}
