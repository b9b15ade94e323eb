//! Values: what each kind of key accepts, and how it is written back.

use std::fmt;

use toml::de::DeValue;

use crate::number;

/// The length of the longest list that any key takes.
pub(crate) const MAX_LIST_LENGTH: usize = 256;

/// What a key accepts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number,
    /// A whole number between two bounds, both included.
    Count(usize, usize),
    Keyword(&'static [&'static str]),
    Text,
    /// A number, or a formula in quotes.
    Part,
    /// x, y and z.
    Vector,
    /// x, y and z, or one number for all three.
    NumberOrVector,
    Numbers,
    Keywords(&'static [&'static str]),
    Texts,
}

/// A value that suits its key's [`Kind`]. Numbers are finite, and keywords in lower case.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Count(usize),
    Text(String),
    List(Vec<Value>),
}

impl Value {
    pub(crate) fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub(crate) fn count(&self) -> Option<usize> {
        match self {
            Self::Count(count) => Some(*count),
            _ => None,
        }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn items(&self) -> &[Self] {
        match self {
            Self::List(items) => items,
            _ => &[],
        }
    }
}

impl Kind {
    pub(crate) fn is_list(self) -> bool {
        !matches!(
            self,
            Self::Number | Self::Count(..) | Self::Keyword(_) | Self::Text | Self::Part
        )
    }

    /// Checks `value`. The error says what would work.
    pub(crate) fn read(self, value: &DeValue<'_>) -> Result<Value, String> {
        match (self, value) {
            (_, DeValue::String(text)) if text.trim().is_empty() => Err(self.missing()),
            // A fraction stays text, so that it is worked out in all the digits of a formula.
            (Self::Part, DeValue::String(text))
                if text.contains('/') || number::parse(text).is_err() =>
            {
                Ok(Value::Text(text.to_string()))
            }
            (Self::Number | Self::Part, _) => self.number(value).map(Value::Number),
            (Self::Count(least, most), _) => match self.number(value)? {
                count if count.fract() == 0.0 && (least as f64..=most as f64).contains(&count) => {
                    Ok(Value::Count(count as usize))
                }
                _ => Err(format!("expected {self}")),
            },
            (Self::Keyword(choices), DeValue::String(text)) => self.keyword(choices, text),
            (Self::Text, DeValue::String(text)) => Ok(Value::Text(text.to_string())),
            (Self::Vector | Self::NumberOrVector, DeValue::Array(items)) if items.len() != 3 => {
                Err(format!("expected {self}, but there are {}", items.len()))
            }
            (_, DeValue::Array(items)) if self.is_list() => {
                if items.len() > MAX_LIST_LENGTH {
                    return Err(format!("a list holds at most {MAX_LIST_LENGTH} values"));
                }
                let items = items.iter().map(|item| self.element().read(item.get_ref()));
                items.collect::<Result<_, _>>().map(Value::List)
            }
            (Self::NumberOrVector, _) => {
                Ok(Value::List(vec![Value::Number(self.number(value)?); 3]))
            }
            (Self::Numbers | Self::Keywords(_) | Self::Texts, _) => {
                Ok(Value::List(vec![self.element().read(value)?]))
            }
            _ => Err(self.mismatch(value)),
        }
    }

    /// What to say of an empty value.
    pub(crate) fn missing(self) -> String {
        format!("the value is empty; give {self}, or leave the key out")
    }

    fn element(self) -> Self {
        match self {
            Self::Keywords(choices) => Self::Keyword(choices),
            Self::Texts => Self::Text,
            _ => Self::Number,
        }
    }

    fn number(self, value: &DeValue<'_>) -> Result<f64, String> {
        match value {
            DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix())
                .map(|integer| integer as f64)
                .map_err(|_| match self {
                    Self::Count(..) => format!("the integer is too large; expected {self}"),
                    _ => "the integer is too large to hold; write it with an exponent, as in 1e20"
                        .into(),
                }),
            DeValue::Float(float) => number::parse(float.as_str()),
            DeValue::String(text) => number::parse(text),
            _ => Err(self.mismatch(value)),
        }
    }

    fn keyword(self, choices: &[&str], text: &str) -> Result<Value, String> {
        let keyword = text.trim().to_lowercase();
        if choices.contains(&keyword.as_str()) {
            return Ok(Value::Text(keyword));
        }
        Err(match nearest(&keyword, choices.iter().copied()) {
            Some(choice) => format!("did you mean \"{choice}\"? Expected {self}"),
            None => format!("expected {self}"),
        })
    }

    fn mismatch(self, value: &DeValue<'_>) -> String {
        let found = match value {
            DeValue::String(_) => "text",
            DeValue::Integer(_) | DeValue::Float(_) => "a number",
            DeValue::Boolean(_) => "a boolean",
            DeValue::Datetime(_) => "a date",
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
        };
        format!("expected {self}, not {found}")
    }
}

/// The candidate that `word` most likely misspells, if any is close.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let likeness = |candidate: &str| {
        let likeness = strsim::normalized_damerau_levenshtein(&word, candidate);
        let is_part = word.len() >= 4 && candidate.contains(&word);
        if is_part { likeness.max(0.7) } else { likeness }
    };
    candidates
        .map(|candidate| (likeness(candidate), candidate))
        .filter(|(likeness, _)| *likeness >= 0.6)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, candidate)| candidate)
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number => write!(out, "a number"),
            Self::Count(least, most) => write!(out, "a whole number from {least} to {most}"),
            Self::Keyword(choices) => write!(out, "one of \"{}\"", choices.join("\", \"")),
            Self::Text => write!(out, "text in quotes"),
            Self::Part => write!(out, "a number, or a formula in quotes"),
            Self::Vector => write!(out, "three numbers [x, y, z]"),
            Self::NumberOrVector => write!(out, "one number, or three as [x, y, z]"),
            Self::Numbers => write!(out, "a list of numbers such as [4.0, 2.0]"),
            Self::Keywords(choices) => write!(out, "a list from \"{}\"", choices.join("\", \"")),
            Self::Texts => write!(out, "a list of names in quotes"),
        }
    }
}

/// TOML that reads back as the same bits.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number:?}"),
            Self::Count(count) => write!(out, "{count}"),
            Self::Text(text) => write!(out, "{}", quoted(text)),
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_string).collect();
                write!(out, "[{}]", items.join(", "))
            }
        }
    }
}

/// A TOML string in ASCII alone, which is all that the attributes of the output files can hold.
pub(crate) fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => format!("\\U{:08X}", u32::from(character)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
