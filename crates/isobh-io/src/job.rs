//! What every writer is given besides its grid.

use std::ops::ControlFlow;

use isobh_fields::{Field, Group, Source};

use crate::{Provenance, WriteError};

/// The data to write, and how to write them.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Job<'a> {
    /// The fields.
    pub source: &'a dyn Source,
    /// What the files record of the run.
    pub provenance: &'a Provenance,
    /// The gzip level, from 1 to 9, or 0 for none. Larger values count as 9.
    pub compression: u8,
    /// Which fields of [`Group::EXTRA`] to write as well.
    pub extra: &'a [Field],
    /// Called from any thread with the number of points just written. `Break` ends the run
    /// with [`WriteError::Cancelled`].
    pub progress: &'a (dyn Fn(u64) -> ControlFlow<()> + Sync),
}

impl<'a> Job<'a> {
    /// A job with no compression, no extra fields and no progress reports.
    pub fn new(source: &'a dyn Source, provenance: &'a Provenance) -> Self {
        Self {
            source,
            provenance,
            compression: 0,
            extra: &[],
            progress: &|_| ControlFlow::Continue(()),
        }
    }

    /// The extra fields that were asked for, each once.
    pub(crate) fn extra_fields(&self) -> Vec<Field> {
        let is_wanted = |field: &Field| self.extra.contains(field);
        Group::EXTRA.fields().filter(is_wanted).collect()
    }

    /// The groups to write, each with its fields.
    pub(crate) fn groups(&self) -> Vec<(Group, Vec<Field>)> {
        let matter = Group::MATTER
            .into_iter()
            .filter(|_| self.source.has_matter());
        let whole = Group::SPACETIME.into_iter().chain(matter);
        let mut groups: Vec<_> = whole
            .map(|group| (group, group.fields().collect()))
            .collect();
        groups.push((Group::EXTRA, self.extra_fields()));
        groups.retain(|(_, fields)| !fields.is_empty());
        groups
    }

    /// Reports `points` more points as written, and fails if the run is cancelled.
    pub(crate) fn advance(&self, points: u64) -> Result<(), WriteError> {
        match (self.progress)(points) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(WriteError::Cancelled),
        }
    }
}
