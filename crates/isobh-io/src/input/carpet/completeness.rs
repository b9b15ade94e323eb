//! Whether every file, variable, level and box is there.

use std::collections::BTreeSet;
use std::path::Path;

use isobh_fields::{Field, GridBox, Group};

use super::datasets::Description;
use super::names::suggests;
use super::survey::Survey;
use crate::input::error::abridged;
use crate::input::folder::{file_name, set_stem};
use crate::input::needs::{self, first_missing, is_matter};
use crate::input::{Level, ReadError, Selection};

pub(super) fn require_whole_sets(survey: &Survey) -> Result<(), ReadError> {
    let paths: BTreeSet<&Path> = survey.files.iter().map(|file| file.path).collect();
    let mut seen = BTreeSet::new();
    for file in &survey.files {
        let name = file_name(file.path);
        let is_new = |stem: &&str| seen.insert(file.path.with_file_name(stem));
        let Some(stem) = set_stem(&name).filter(is_new) else {
            continue;
        };
        let missing = (0..file.set_size)
            .map(|number| file.path.with_file_name(format!("{stem}.file_{number}.h5")))
            .find(|member| !paths.contains(member.as_path()));
        let Some(path) = missing else {
            continue;
        };
        let (iteration, files) = (survey.iteration, file.set_size);
        return Err(match survey.unreadable().find(|(each, _)| *each == path) {
            Some((_, error)) => error.clone(),
            None if path.exists() => ReadError::unreadable(
                &path,
                format!("unlike the rest of its set, it has no dataset of iteration {iteration}"),
            ),
            None => ReadError::MissingFile { path, files },
        });
    }
    Ok(())
}

pub(super) fn require_variables(survey: &Survey) -> Result<(), ReadError> {
    let present = survey.fields();
    let unreadable =
        |field: Field| (survey.unreadable()).find(|(path, _)| suggests(&file_name(path), field));
    // Without the matter in a file that cannot be read, the rest would be taken for a vacuum.
    let absent = Field::ALL
        .iter()
        .copied()
        .filter(|field| !present.contains(field));
    if let Some((_, error)) = absent
        .filter(|&field| is_matter(field))
        .find_map(unreadable)
    {
        return Err(error.clone());
    }
    let mut expected = Vec::new();
    let recorded = survey.record().map_or(&[][..], |record| &record.groups);
    for group in Group::all().filter(|group| recorded.iter().any(|stem| stem == group.file)) {
        // The extra fields come in any selection.
        if group != Group::EXTRA || !group.fields().any(|field| present.contains(&field)) {
            expected.extend(group.fields());
        }
    }
    let Some(field) = first_missing(&present, expected) else {
        return Ok(());
    };
    Err(match unreadable(field) {
        Some((_, error)) => error.clone(),
        None => ReadError::MissingVariable {
            path: survey.folder.path.clone(),
            variable: field.full_name(),
            iteration: survey.iteration,
            advice: advice(survey, field),
        },
    })
}

fn advice(survey: &Survey, field: Field) -> String {
    let file = field.group().file;
    let switch = format!("add {} to IOHDF5::out_vars", file.replacen('-', "::", 1));
    let mut advice = format!("it belongs in {file}.h5");
    if !survey.folder.path.is_dir() {
        advice += "; give the folder, so that all its files are read";
    } else if survey.sliced.contains(&field) {
        advice = format!("it is there only in 2D or 1D; for 3D output, {switch}");
    } else if survey.record().is_none() {
        advice += &format!("; {switch}");
    } else if !survey.foreign.is_empty() {
        advice += &format!("; Carpet did not write {}", survey.foreign_names());
    }
    if let Some(other) = survey
        .first_whole
        .filter(|&other| other != survey.iteration)
    {
        advice += &format!("; --iteration {other} has both the metric and the curvature");
    }
    advice
}

pub(super) fn notes(survey: &Survey) -> Vec<String> {
    let present = survey.fields();
    let foreign = survey.foreign.iter().copied();
    let mut notes = survey.folder.not_read("Carpet did not write them", foreign);
    let broken = survey.broken.iter().map(|(path, _)| path);
    let why = "they are damaged or still being written";
    notes.extend(survey.folder.not_read(why, broken));
    let absent: Vec<String> = (std::iter::once(Field::Lapse).chain(Field::SHIFT))
        .filter(|field| !present.contains(field))
        .map(Field::full_name)
        .collect();
    if !absent.is_empty() {
        notes.push(format!(
            "The files lack {}; in vacuum the constraints need no lapse or shift.",
            abridged(&absent)
        ));
    }
    notes
}

/// Returns a note if levels are absent for a good reason.
pub(super) fn require_levels(
    survey: &Survey,
    selection: &Selection,
) -> Result<Vec<String>, ReadError> {
    let available: BTreeSet<usize> = survey.names().map(|name| name.level).collect();
    let coarsest = available.first().copied().unwrap_or(0);
    // Carpet writes a level only at the iterations at which it takes a step.
    let first = if survey.iteration == 0 { 0 } else { coarsest };
    let declared = survey.files.iter().filter_map(|file| file.levels);
    let end = declared
        .filter_map(|(levels, made_at)| (made_at == survey.iteration).then_some(levels))
        .chain(survey.record().map(|record| record.levels.len()))
        .max();
    let declared = first..end.unwrap_or(0);
    needs::require_levels(&survey.folder.path, available, declared, selection)
}

/// Our files record their boxes. Carpet numbers the components of a level without gaps.
pub(super) fn require_boxes(
    survey: &Survey,
    datasets: &[Description],
    levels: &[Level],
) -> Result<(), ReadError> {
    let path = &survey.folder.path;
    for &Level { number: level, .. } in levels {
        let is_metric =
            |each: &&Description| (each.name.field, each.name.level) == (Field::Gxx, level);
        let boxes = datasets.iter().filter(is_metric);
        if let Some(record) = survey.record() {
            let written: Vec<GridBox> = boxes
                .map(|each| each.extent.shifted(each.corner()))
                .collect();
            let recorded = record.levels.get(level).into_iter().flatten().copied();
            needs::require_boxes(path, level, recorded, &written)?;
            continue;
        }
        let numbers: BTreeSet<usize> = boxes.map(|each| each.name.component).collect();
        if let Some(number) = (0..numbers.len()).find(|number| !numbers.contains(number)) {
            let (path, part) = (path.clone(), format!("component c={number}"));
            return Err(ReadError::MissingBox { path, level, part });
        }
    }
    Ok(())
}
