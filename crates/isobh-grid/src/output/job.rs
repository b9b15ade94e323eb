//! What every writer is given besides its grid.

use std::ops::ControlFlow;

use super::groups::EXTRA;
use crate::{Content, Field, Provenance, Source, WriteError};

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
    /// Which of Φ, r and ε to write as well.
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

    pub(crate) fn has_matter(&self) -> bool {
        self.source.content(Field::Ttt) != Content::Zero
    }

    /// The names and fields of the extra variables that were asked for.
    pub(crate) fn extra_variables(&self) -> Vec<(&'static str, Field)> {
        let is_wanted = |(_, field): &(_, Field)| self.extra.contains(field);
        EXTRA.variables.iter().copied().filter(is_wanted).collect()
    }

    /// Reports `points` more points as written, and fails if the run is cancelled.
    pub(crate) fn advance(&self, points: u64) -> Result<(), WriteError> {
        match (self.progress)(points) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(WriteError::Cancelled),
        }
    }
}
