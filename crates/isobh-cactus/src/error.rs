//! Why a Cactus parameter file gives no grid.

/// A fault in a Cactus parameter file. The message leaves the file and the line to the caller.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CactusError {
    /// The text is not a parameter file.
    #[error("{problem}, in `{text}`")]
    Syntax {
        /// The line, from 1.
        line: usize,
        /// The start of that line.
        text: String,
        /// What is wrong.
        problem: String,
    },
    /// A setting is wrong, or changes the grid in a way that is not modelled.
    #[error("{key} = {value}{}: {problem}", if line.is_some() { "" } else { " (the default)" })]
    Setting {
        /// The line, from 1, unless the file leaves the parameter at its default.
        line: Option<usize>,
        /// The parameter, such as `CoordBase::dx`.
        key: String,
        /// Its value, as the file writes it.
        value: String,
        /// What is wrong, and what would work.
        problem: String,
    },
    /// The settings together give a level that cannot be built.
    #[error("refinement level {level} {problem}")]
    Level {
        /// The level, from 0.
        level: usize,
        /// What is wrong, and what would work.
        problem: String,
    },
}

impl CactusError {
    /// The line to blame, from 1, where there is one.
    pub fn line(&self) -> Option<usize> {
        match self {
            Self::Syntax { line, .. } => Some(*line),
            Self::Setting { line, .. } => *line,
            Self::Level { .. } => None,
        }
    }
}

/// The start of `text`, short enough to quote and with no control characters.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut characters = text.trim().chars();
    let mut start: String = characters
        .by_ref()
        .take(LONGEST)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if characters.next().is_some() {
        start.push('…');
    }
    start
}

/// What to say of a character that has no place where it stands.
pub(super) fn unexpected(character: char) -> String {
    match character {
        '“' | '”' | '„' | '‘' | '’' | '\'' => {
            format!("Cactus does not read the quote {character}: write a plain \"")
        }
        '−' | '–' | '—' => {
            format!("Cactus does not read the dash {character}: write a plain -")
        }
        ',' => "unexpected comma: write a decimal point, or put a list in [ ]".to_owned(),
        '^' => "unexpected `^`: write a power as **".to_owned(),
        '\u{a0}' => "unexpected no-break space: write a plain one".to_owned(),
        _ => format!("unexpected {character:?}"),
    }
}
