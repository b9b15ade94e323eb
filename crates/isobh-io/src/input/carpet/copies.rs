//! One copy of each variable, where a checkpoint or a restart holds it again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use isobh_fields::Field;

use super::survey::{DataFile, Survey};
use crate::input::ReadError;
use crate::input::folder::{file_name, set_stem};

/// What the files of one set have in common.
fn set_of(file: &Path) -> PathBuf {
    set_stem(&file_name(file)).map_or(file.into(), |stem| file.with_file_name(stem))
}

/// Takes each variable from the fullest set of files that has it, so that a checkpoint is read
/// whole. Returns a note on the other copies.
pub(super) fn keep_one(survey: &mut Survey) -> Result<Vec<String>, ReadError> {
    require_one_run(&survey.files)?;
    let mut passed_over = BTreeSet::new();
    // A run that has written the metric is checked without the files from which it started.
    let has_metric = |file: &DataFile| file.names.iter().any(|name| name.field == Field::Gxx);
    let writers: BTreeSet<bool> = (survey.files.iter().filter(|file| has_metric(file)))
        .map(|file| file.record.is_some())
        .collect();
    if writers.len() > 1 {
        let ours = survey.files.extract_if(.., |file| file.record.is_some());
        passed_over.extend(ours.map(|file| file.path.to_owned()));
    }

    let mut contents: BTreeMap<PathBuf, BTreeSet<(Field, usize)>> = BTreeMap::new();
    for file in &survey.files {
        let held = file.names.iter().map(|name| (name.field, name.level));
        contents.entry(set_of(file.path)).or_default().extend(held);
    }
    let mut sets: Vec<_> = contents.iter().collect();
    sets.sort_by_key(|(_, held)| std::cmp::Reverse(held.len()));
    let mut chosen = BTreeMap::new();
    for (set, held) in sets {
        for &(field, _) in held {
            chosen.entry(field).or_insert(set);
        }
    }
    for file in &mut survey.files {
        let (set, before) = (set_of(file.path), file.names.len());
        file.names.retain(|name| *chosen[&name.field] == set);
        passed_over.extend((file.names.len() < before).then(|| file.path.to_owned()));
    }
    survey.files.retain(|file| !file.names.is_empty());
    let why = "they hold second copies of variables";
    Ok(survey.folder.not_read(why, passed_over.iter()))
}

fn require_one_run(files: &[DataFile]) -> Result<(), ReadError> {
    let ours = || (files.iter()).filter_map(|file| Some((file.path, &file.record?.run_id)));
    let Some((first, run)) = ours().next() else {
        return Ok(());
    };
    match ours().find(|&(_, other)| other != run) {
        Some((second, _)) => Err(ReadError::TwoRuns {
            first: first.into(),
            second: second.into(),
        }),
        None => Ok(()),
    }
}
