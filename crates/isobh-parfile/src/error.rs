//! What is wrong with a parameter file, and where.

use std::fmt;
use std::path::PathBuf;

use crate::ReadError;

/// Why parameters cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read as text.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A setting is malformed, missing or unphysical.
    #[error("{location}: {reason}")]
    #[non_exhaustive]
    Invalid {
        /// The setting to blame.
        location: Box<Location>,
        /// What is wrong, and what would work.
        reason: String,
    },
}

/// A setting and the place where it was made.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file; none for text that was given directly.
    pub file: Option<PathBuf>,
    /// The line, counted from 1; none for a default or an override.
    pub line: Option<usize>,
    /// Whether the setting came from an override and not from the file.
    pub is_override: bool,
    /// The full key, such as `spacetime.fluid[2].w`.
    pub key: Option<String>,
    /// The value as it was written.
    pub value: Option<String>,
    /// The `[[hole]]` that holds it, counted from 1.
    pub(crate) hole: Option<usize>,
    /// Whether a program made the text, so that its lines mean nothing to the user.
    pub(crate) is_generated: bool,
}

impl Location {
    pub(crate) fn error(self, reason: impl fmt::Display) -> Error {
        let mut reason = reason.to_string();
        // A hole is read as a `[spacetime]` of its own.
        if self.hole.is_some() {
            reason = (reason.replace("[spacetime]", "[[hole]]")).replace("spacetime.", "hole.");
        }
        Error::Invalid {
            location: Box::new(self),
            reason,
        }
    }

    /// The key and where it was set, without the file.
    pub(crate) fn brief(&self) -> String {
        let key = self.key.as_deref().unwrap_or_default();
        match self.line {
            Some(line) => format!("{key} (line {line})"),
            None if self.is_override => format!("{key} (--set)"),
            None => key.into(),
        }
    }

    pub(crate) fn with_key(&self, key: &str) -> Self {
        let within = key.strip_prefix("spacetime").or(key.strip_prefix("hole"));
        let key = match self.hole.zip(within) {
            Some((number, rest)) => format!("hole[{number}]{rest}"),
            None => key.into(),
        };
        Self {
            key: Some(excerpt(&key)),
            ..self.clone()
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(out, "{}", file.display())?,
            None => write!(out, "the parameters")?,
        }
        if let Some(line) = self.line {
            write!(out, ", line {line}")?;
        }
        if self.is_override {
            write!(out, ", --set")?;
        }
        match (&self.key, &self.value) {
            (Some(key), Some(value)) => write!(out, ": {key} = {value}"),
            (Some(text), None) | (None, Some(text)) => write!(out, ": {text}"),
            (None, None) => Ok(()),
        }
    }
}

/// The start of `text` on one line, so that a message stays readable whatever it quotes.
pub(crate) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 120;
    let words = text.split_ascii_whitespace();
    let mut characters = words
        .flat_map(|word| " ".chars().chain(word.chars()))
        .skip(1);
    let mut shown = String::new();
    for character in characters.by_ref().take(LENGTH) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    if characters.next().is_some() {
        shown.push('…');
    }
    shown
}
