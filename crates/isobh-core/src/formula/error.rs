//! Why a text is not a formula.

/// A mistake in a formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {message}")]
#[non_exhaustive]
pub struct FormulaError {
    /// Where it is, in characters counted from 1.
    pub column: usize,
    /// What it is, and what would work.
    pub message: String,
    /// The named part in whose text it lies, if it is not in the formula's own.
    pub part: Option<String>,
}
