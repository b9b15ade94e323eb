//! Whether every variable, level and box is there.

use std::collections::BTreeSet;

use isobh_fields::{Field, GridBox, Group};

use super::datasets::Description;
use super::error::abridged;
use super::files::Survey;
use super::{Level, ReadError, Selection};

fn present(survey: &Survey) -> BTreeSet<Field> {
    let names = survey.files.iter().flat_map(|file| &file.names);
    names.map(|name| name.field).collect()
}

pub(super) fn require_variables(survey: &Survey) -> Result<(), ReadError> {
    let present = present(survey);
    let is_begun = |group: &Group| group.fields().any(|field| present.contains(&field));
    let has_matter = Group::MATTER.iter().any(is_begun);
    let recorded = survey
        .record
        .as_ref()
        .map_or(&[][..], |record| &record.groups);
    for group in Group::all() {
        let is_recorded = recorded.iter().any(|stem| stem == group.file);
        let is_needed = if group == Group::EXTRA {
            // The extra fields come in any selection.
            is_recorded && !is_begun(&group)
        } else {
            let is_geometry = [Field::Gxx.group(), Field::Kxx.group()].contains(&group);
            is_geometry || is_recorded || has_matter || is_begun(&group)
        };
        if let Some(field) = group
            .fields()
            .find(|field| is_needed && !present.contains(field))
        {
            return Err(ReadError::MissingVariable {
                path: survey.path.clone(),
                variable: field.full_name(),
                iteration: survey.iteration,
                advice: advice(survey, &group),
            });
        }
    }
    Ok(())
}

fn advice(survey: &Survey, group: &Group) -> String {
    let mut advice = format!("it belongs in {}.h5", group.file);
    if !survey.path.is_dir() {
        advice += "; give the folder, so that all its files are read";
    } else if !survey.foreign.is_empty() {
        advice += &format!("; Carpet did not write {}", abridged(&survey.foreign));
    }
    advice
}

pub(super) fn notes(survey: &Survey) -> Vec<String> {
    let present = present(survey);
    let mut notes = Vec::new();
    if !survey.foreign.is_empty() {
        let names = abridged(&survey.foreign);
        notes.push(format!(
            "Not read, since Carpet did not write them: {names}."
        ));
    }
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
) -> Result<Option<String>, ReadError> {
    let names = survey.files.iter().flat_map(|file| &file.names);
    let available: BTreeSet<usize> = names.map(|name| name.level).collect();
    let coarsest = available.first().copied().unwrap_or(0);
    // Carpet writes a level only at the iterations at which it takes a step.
    let first = if survey.iteration == 0 { 0 } else { coarsest };
    let declared = survey.files.iter().filter_map(|file| file.levels);
    let end = declared
        .filter_map(|(levels, made_at)| (made_at == survey.iteration).then_some(levels))
        .chain(survey.record.iter().map(|record| record.levels.len()))
        .chain(available.last().map(|finest| finest + 1))
        .max()
        .unwrap_or(0);
    let is_absent = |level: &usize| !available.contains(level);
    let missing = if selection.levels.is_empty() {
        (first..end).find(is_absent)
    } else {
        selection.levels.iter().copied().find(is_absent)
    };
    match missing {
        Some(level) => Err(ReadError::MissingLevel {
            path: survey.path.clone(),
            level,
            available: available.into_iter().collect(),
        }),
        None if !selection.levels.is_empty() => Ok(Some(format!(
            "Only level {} was read.",
            abridged(&selection.levels)
        ))),
        None => Ok((first > 0)
            .then(|| format!("The levels below {first} were not written at this iteration."))),
    }
}

/// Our files record their boxes. Carpet numbers the components of a level without gaps.
pub(super) fn require_boxes(
    survey: &Survey,
    datasets: &[Description],
    levels: &[Level],
) -> Result<(), ReadError> {
    for level in levels {
        let on_level = || {
            datasets
                .iter()
                .filter(|dataset| dataset.name.level == level.number)
        };
        let missing = if let Some(record) = &survey.record {
            let written: Vec<GridBox> = on_level()
                .filter(|dataset| dataset.name.field == Field::Gxx)
                .filter_map(|dataset| {
                    let first = dataset
                        .carpet_index?
                        .map(|index| index.floor() as i32 as i64);
                    Some(dataset.extent.shifted(first))
                })
                .collect();
            let recorded = record.levels.get(level.number).into_iter().flatten();
            let mut gaps = recorded.flat_map(|whole| whole.without(&written));
            gaps.next().map(|gap| {
                format!(
                    "the box of {:?} points at iorigin = {:?}",
                    gap.shape, gap.first
                )
            })
        } else {
            let numbers: BTreeSet<usize> =
                on_level().map(|dataset| dataset.name.component).collect();
            let gap = (0..numbers.len()).find(|number| !numbers.contains(number));
            gap.map(|number| format!("component c={number}"))
        };
        if let Some(part) = missing {
            return Err(ReadError::MissingBox {
                path: survey.path.clone(),
                level: level.number,
                part,
            });
        }
    }
    Ok(())
}
