//! Why there is no solution.

/// Holes or options for which there are no data, with the reason and what would work.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{reason}")]
pub struct Error {
    hole: Option<usize>,
    key: &'static str,
    reason: String,
}

impl Error {
    /// The index of the hole that is most to blame, if one is, and the key of a parameter file.
    pub fn blame(&self) -> (Option<usize>, &'static str) {
        (self.hole, self.key)
    }

    pub(crate) fn new(key: &'static str, reason: impl ToString) -> Self {
        Self {
            hole: None,
            key,
            reason: reason.to_string(),
        }
    }

    pub(crate) fn of_hole(self, index: usize) -> Self {
        Self {
            hole: Some(index),
            ..self
        }
    }
}

/// Refuses the `value` of `key` unless it is `valid`.
pub(crate) fn require(
    valid: bool,
    key: &'static str,
    value: impl std::fmt::Debug,
    expected: impl std::fmt::Display,
) -> Result<(), Error> {
    let refusal = || Error::new(key, format!("{key} is {value:?}, but must be {expected}"));
    valid.then_some(()).ok_or_else(refusal)
}
