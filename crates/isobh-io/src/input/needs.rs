//! What the files of every format have to hold.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use isobh_fields::{Field, GridBox, Group};

use super::error::abridged;
use super::{ReadError, Selection};

pub(super) fn is_matter(field: Field) -> bool {
    Group::MATTER.contains(&field.group())
}

/// The first field that is needed and not `present`.
///
/// γᵢⱼ, Kᵢⱼ and the `expected` fields are needed, every tensor has to be whole, and any matter
/// needs all of T_μν, the lapse and the shift.
pub(super) fn first_missing(
    present: &BTreeSet<Field>,
    expected: impl IntoIterator<Item = Field>,
) -> Option<Field> {
    let mut begun: Vec<Field> = expected.into_iter().collect();
    begun.extend(present.iter().chain(&[Field::Gxx, Field::Kxx]));
    let has_matter = begun.iter().any(|&field| is_matter(field));
    let is_needed = |field: Field| {
        has_matter && field.group() != Group::EXTRA
            || begun.iter().any(|other| other.tensor() == field.tensor())
    };
    (Field::ALL.iter().copied()).find(|&field| is_needed(field) && !present.contains(&field))
}

/// Requires the selected levels, or else the `declared` ones and all up to the finest. Returns a
/// note if levels are absent for a good reason.
pub(super) fn require_levels(
    path: &Path,
    available: BTreeSet<usize>,
    declared: Range<usize>,
    selection: &Selection,
) -> Result<Vec<String>, ReadError> {
    let first = declared.start;
    let end = available.last().map_or(1, |finest| finest + 1);
    let is_absent = |level: &usize| !available.contains(level);
    let missing = if selection.levels.is_empty() {
        (first..end.max(declared.end)).find(is_absent)
    } else {
        selection.levels.iter().copied().find(is_absent)
    };
    match missing {
        Some(level) => Err(ReadError::MissingLevel {
            path: path.into(),
            level,
            available: available.into_iter().collect(),
        }),
        None if !selection.levels.is_empty() => Ok(vec![format!(
            "Only level {} was read.",
            abridged(&selection.levels)
        )]),
        None if first > 0 => Ok(vec![format!(
            "The levels below {first} were not written at this iteration."
        )]),
        None => Ok(Vec::new()),
    }
}

/// Requires that the `written` boxes of a level cover those that our record lists.
pub(super) fn require_boxes(
    path: &Path,
    level: usize,
    recorded: impl Iterator<Item = GridBox>,
    written: &[GridBox],
) -> Result<(), ReadError> {
    let mut gaps = recorded.flat_map(|whole| whole.without(written));
    gaps.next().map_or(Ok(()), |gap| {
        Err(ReadError::MissingBox {
            path: path.into(),
            level,
            part: format!("the box of {:?} points at index {:?}", gap.shape, gap.first),
        })
    })
}
