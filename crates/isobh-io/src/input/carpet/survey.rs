//! Which files hold the data, and which iteration to take.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use isobh_fields::Field;

use super::names::{DatasetName, is_fluid};
use super::run::{GLOBAL_GROUP, global_count};
use crate::input::error::abridged;
use crate::input::folder::{Entry, Folder, open};
use crate::input::{Format, ReadError, Selection};
use crate::record::Record;

/// The files at a path, and the names in them.
pub(super) struct Survey<'a> {
    pub folder: &'a Folder,
    pub iteration: u64,
    /// The files that hold a known variable at that iteration.
    pub files: Vec<DataFile<'a>>,
    /// The HDF5 files that Carpet did not write.
    pub foreign: Vec<&'a PathBuf>,
    /// The fields of which there is output in one or two dimensions.
    pub sliced: BTreeSet<Field>,
    /// Whether any file holds the density of a fluid.
    pub has_fluid: bool,
    /// The files that could no longer be read, although they opened when the folder was listed.
    pub broken: Vec<(PathBuf, ReadError)>,
    /// The earliest iteration that has both γᵢⱼ and Kᵢⱼ.
    pub first_whole: Option<u64>,
}

pub(super) struct DataFile<'a> {
    pub path: &'a Path,
    pub record: Option<&'a Record>,
    pub names: Vec<DatasetName>,
    /// How many levels Carpet had when it made the file, and at which iteration that was.
    pub levels: Option<(usize, u64)>,
    /// How many files its set has.
    pub set_size: usize,
}

pub(super) fn survey<'a>(
    folder: &'a Folder,
    selection: &Selection,
) -> Result<Survey<'a>, ReadError> {
    let mut survey = Survey {
        folder,
        iteration: 0,
        files: Vec::new(),
        foreign: Vec::new(),
        sliced: BTreeSet::new(),
        has_fluid: false,
        broken: Vec::new(),
        first_whole: None,
    };
    for entry in folder.of(Format::Carpet) {
        let added = open(&entry.path).and_then(|file| {
            (survey.add(entry, &file)).map_err(|error| ReadError::unreadable(&entry.path, error))
        });
        if let Err(error) = added {
            survey.broken.push((entry.path.clone(), error));
        }
    }
    let iterations = |wanted: fn(&&DatasetName) -> bool| -> BTreeSet<u64> {
        let names = survey.names().filter(wanted);
        names.map(|name| name.iteration).collect()
    };
    let (all, with_metric) = (iterations(|_| true), iterations(|n| n.field == Field::Gxx));
    if all.is_empty() {
        return Err(survey.no_data());
    }
    let with_curvature = iterations(|name| name.field == Field::Kxx);
    survey.first_whole = with_metric.intersection(&with_curvature).next().copied();
    let is_free = selection.iteration.is_none() && !with_metric.is_empty();
    let iteration = folder.choose(if is_free { with_metric } else { all }, selection)?;
    survey.iteration = iteration;
    survey.retain(|name| name.iteration == iteration);
    Ok(survey)
}

impl<'a> Survey<'a> {
    fn add(&mut self, entry: &'a Entry, file: &hdf5::File) -> hdf5::Result<()> {
        let members = file.member_names()?;
        self.has_fluid |= members.iter().any(|name| is_fluid(name));
        let names: Vec<_> = (members.iter().filter_map(|name| DatasetName::parse(name))).collect();
        match names.first() {
            None if file.link_exists(GLOBAL_GROUP) => {}
            None => self.foreign.push(&entry.path),
            // Slices bear the same names.
            Some(name) if file.dataset(&name.text)?.ndim() < 3 => {
                self.sliced.extend(names.iter().map(|name| name.field));
            }
            Some(_) => {
                let made_at = global_count(file, "GH$iteration").unwrap_or(0) as u64;
                self.files.push(DataFile {
                    path: &entry.path,
                    record: entry.record.as_ref(),
                    names,
                    levels: global_count(file, "carpet_reflevels").map(|count| (count, made_at)),
                    set_size: global_count(file, "nioprocs").unwrap_or(0),
                });
            }
        }
        Ok(())
    }

    pub fn names(&self) -> impl Iterator<Item = &DatasetName> {
        self.files.iter().flat_map(|file| &file.names)
    }

    /// Every file that cannot be read, with the reason.
    pub fn unreadable(&self) -> impl Iterator<Item = &(PathBuf, ReadError)> {
        self.folder.unreadable.iter().chain(&self.broken)
    }

    pub fn fields(&self) -> BTreeSet<Field> {
        self.names().map(|name| name.field).collect()
    }

    /// Keeps the datasets that are `wanted`, and the files that then hold any.
    pub fn retain(&mut self, wanted: impl Fn(&DatasetName) -> bool) {
        for file in &mut self.files {
            file.names.retain(&wanted);
        }
        self.files.retain(|file| !file.names.is_empty());
    }

    /// The record of the run, if isobh wrote the files.
    pub fn record(&self) -> Option<&'a Record> {
        self.files.iter().find_map(|file| file.record)
    }

    /// The names of the files that Carpet did not write, for a message.
    pub fn foreign_names(&self) -> String {
        let names = self.foreign.iter().map(|path| self.folder.name(path));
        abridged(&names.collect::<Vec<_>>())
    }

    fn no_data(&self) -> ReadError {
        const SWITCH: &str = "set IOHDF5::out_every and IOHDF5::out_vars = \"ADMBase::metric \
                              ADMBase::curv\", or give a checkpoint";
        let path = self.folder.path.clone();
        if self.sliced.contains(&Field::Gxx) {
            let reason = format!("the metric is there only in 2D or 1D; for 3D output, {SWITCH}");
            return ReadError::NoData { path, reason };
        }
        if let Some((_, error)) = self.broken.first() {
            let reason = error.to_string();
            return ReadError::NoData { path, reason };
        }
        self.folder.no_data(if !self.foreign.is_empty() {
            format!("Carpet did not write {}; {SWITCH}", self.foreign_names())
        } else if path.is_dir() {
            format!(
                "give the folder that has files such as admbase-metric.h5 directly in it, or that \
                 of a SimFactory simulation; if the run wrote none, {SWITCH}"
            )
        } else {
            "it has no dataset such as \"ADMBASE::gxx it=0 tl=0 rl=0\"".into()
        })
    }
}
