//! Checked values by key, each with the place that it came from.

use std::collections::BTreeMap;
use std::fmt;

use toml::de::DeValue;

use crate::error::{Error, Location};
use crate::keys::{self, CONSTANTS, FLUID, HOLE, KEYS, SECTIONS};
use crate::value::{Value, quoted};

#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub value: Value,
    pub location: Location,
}

/// Keys are in lower case but for the names of constants, as in `spacetime.fluid[1].k` and
/// `spacetime.parameters.M`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// The file alone.
    pub file: Location,
    pub values: BTreeMap<String, Setting>,
    /// Where each section, and each fluid, was opened.
    pub sections: BTreeMap<String, Location>,
    pub fluids: usize,
    /// Each `[[hole]]`, with the keys that it shares with `[spacetime]` under that name.
    pub holes: Vec<Settings>,
}

impl Settings {
    /// The empty settings of the hole that would follow the last one.
    pub(crate) fn next_hole(&self) -> Self {
        let mut hole = Self::default();
        hole.file.clone_from(&self.file);
        hole.file.hole = Some(self.holes.len() + 1);
        hole
    }

    /// `path`, or in a hole the key of `[[hole]]` that has its name, if there is one.
    pub(crate) fn own_key<'a>(&self, path: &'a str) -> &'a str {
        let name = path
            .strip_prefix("spacetime.")
            .filter(|_| self.file.hole.is_some());
        let own = name.and_then(|name| keys::find(&format!("{HOLE}.{name}")));
        own.map_or(path, |key| key.path)
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.values.contains_key(key) || self.sections.contains_key(key)
    }

    /// Where `key` was set; failing that, the key without a line.
    pub(crate) fn location(&self, key: &str) -> Location {
        let set = self.values.get(key).map(|setting| &setting.location);
        let known = set.or_else(|| self.sections.get(key)).cloned();
        known.unwrap_or_else(|| self.file.with_key(key))
    }

    pub(crate) fn blame(&self, key: &str, reason: impl fmt::Display) -> Error {
        self.location(key).error(reason)
    }

    /// Names all of `keys` that are set, so that one edit can mend the file.
    pub(crate) fn refuse_any(&self, keys: &[impl AsRef<str>], reason: &str) -> Result<(), Error> {
        let mut found = keys.iter().map(AsRef::as_ref).filter(|key| self.has(key));
        let Some(first) = found.next() else {
            return Ok(());
        };
        let others: Vec<String> = found.map(|key| self.location(key).brief()).collect();
        Err(match others.is_empty() {
            true => self.blame(first, reason),
            false => self.blame(
                first,
                format!("{reason}. The same goes for {}", others.join(", ")),
            ),
        })
    }

    /// The error for a key that has to be there. It points at the key's section.
    pub(crate) fn missing(&self, key: &str, advice: &str) -> Error {
        let location = self.location(keys::split(key).0).with_key(key);
        location.error(format!("this key is missing; {advice}"))
    }

    /// Says what was probably meant by `path`, which is neither a key nor a section.
    pub(crate) fn suggest(&self, path: &str) -> String {
        let advice = keys::suggest(path, self.file.hole.is_some());
        match self.holes.is_empty() {
            true => advice,
            false => advice.replace("spacetime.", "hole."),
        }
    }

    /// Sets `key`, unless the user has.
    pub(crate) fn or_default(&mut self, key: &str, value: Value) {
        let mut location = self.file.with_key(key);
        location.value = Some(format!("{value} (the default)"));
        self.values
            .entry(key.into())
            .or_insert(Setting { value, location });
    }

    /// Gives its default from the table to each unset key that `applies`.
    pub(crate) fn fill_defaults(&mut self, applies: impl Fn(&str) -> bool) {
        for key in KEYS.iter().filter(|key| applies(key.path)) {
            let default = key.default.and_then(|text| DeValue::parse(text).ok());
            if let Some(value) = default.and_then(|value| key.kind.read(value.get_ref()).ok()) {
                self.or_default(key.path, value);
            }
        }
    }

    fn value(&self, key: &str) -> Option<&Value> {
        debug_assert!(keys::kind_of(key).is_some(), "{key} is not in the table");
        self.values.get(key).map(|setting| &setting.value)
    }

    pub(crate) fn number(&self, key: &str) -> Option<f64> {
        self.value(key)?.number()
    }

    pub(crate) fn count(&self, key: &str) -> Option<usize> {
        self.value(key)?.count()
    }

    pub(crate) fn text(&self, key: &str) -> Option<&str> {
        self.value(key)?.text()
    }

    pub(crate) fn numbers(&self, key: &str) -> Vec<f64> {
        let items = self.value(key).map_or(&[][..], Value::items);
        items.iter().filter_map(Value::number).collect()
    }

    pub(crate) fn texts(&self, key: &str) -> Vec<&str> {
        let items = self.value(key).map_or(&[][..], Value::items);
        items.iter().filter_map(Value::text).collect()
    }

    pub(crate) fn vector(&self, key: &str) -> Option<[f64; 3]> {
        self.numbers(key).try_into().ok()
    }

    /// The named parts of the formulas.
    pub(crate) fn constants<'a>(&'a self) -> BTreeMap<&'a str, &'a Value> {
        let constant = |(key, setting): (&'a String, &'a Setting)| {
            Some((
                key.strip_prefix(CONSTANTS)?.strip_prefix('.')?,
                &setting.value,
            ))
        };
        self.values.iter().filter_map(constant).collect()
    }

    /// The lines of the table at `path`.
    fn lines(&self, path: &str) -> Vec<String> {
        if path == CONSTANTS {
            let line = |(name, value): (&str, &Value)| format!("{} = {value}\n", quoted(name));
            return self.constants().into_iter().map(line).collect();
        }
        let keys = KEYS
            .iter()
            .filter(|key| key.section() == keys::generic(path));
        keys.filter_map(|key| {
            let value = self.value(&format!("{path}.{}", keys::split(key.path).1))?;
            Some(format!("{} = {value}\n", key.name()))
        })
        .collect()
    }
}

/// A parameter file that holds these settings.
impl fmt::Display for Settings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tables = Vec::new();
        for section in SECTIONS {
            let paths = match section {
                FLUID => (1..=self.fluids).map(keys::fluid).collect(),
                HOLE => {
                    tables.extend(self.holes.iter().map(ToString::to_string));
                    continue;
                }
                _ => vec![section.to_owned()],
            };
            for mut lines in paths.iter().map(|path| self.lines(path)) {
                let header = match (self.file.hole, section) {
                    (None, _) => keys::header(section),
                    (_, "spacetime") => {
                        lines.extend(self.lines(HOLE));
                        keys::header(HOLE)
                    }
                    _ => keys::header(section).replace("spacetime", HOLE),
                };
                if !lines.is_empty() {
                    tables.push(format!("{header}\n{}", lines.concat()));
                }
            }
        }
        write!(out, "{}", tables.join("\n"))
    }
}
