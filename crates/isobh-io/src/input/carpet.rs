//! The reader of Carpet's files, whether isobh or the Einstein Toolkit wrote them.

mod assemble;
mod completeness;
mod copies;
mod datasets;
mod meaning;
mod merged;
mod names;
mod run;
mod survey;

pub use run::GLOBAL_GROUP;

use super::folder::Folder;
use super::{Format, GridData, ReadError, Selection};

pub(super) fn read(folder: &Folder, selection: &Selection) -> Result<GridData, ReadError> {
    let mut survey = survey::survey(folder, selection)?;
    let copies = copies::keep_one(&mut survey)?;
    let meaning = meaning::interpret(&mut survey, selection)?;
    completeness::require_whole_sets(&survey)?;
    completeness::require_variables(&survey)?;
    let mut notes = completeness::notes(&survey);
    notes.extend(completeness::require_levels(&survey, selection)?);
    notes.extend(copies.into_iter().chain(meaning.notes));

    let mut datasets = datasets::describe(&survey, selection)?;
    if survey.record().is_none() {
        notes.extend(merged::restore_active(&mut datasets, &meaning.run));
    }
    let levels = assemble::levels(&datasets, survey.record().is_some(), meaning.is_conformal)?;
    completeness::require_boxes(&survey, &datasets, &levels)?;
    let mut data = GridData::new(
        Format::Carpet,
        survey.iteration,
        survey.record(),
        levels,
        notes,
    );
    (data.files, data.doubts) = (survey.files.len(), meaning.doubts);
    Ok(data)
}
