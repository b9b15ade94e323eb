//! Lines to follow a parameter file, and the statements of the file that must give way to them.

use std::collections::BTreeSet;

use crate::settings::{Setting, Settings, canonical};
use crate::syntax;
use crate::value::Value;
use crate::whole_run::RUN_FILE;

/// The one parameter here in which letter case matters.
pub(super) const DIRECTORY: &str = "IO::filereader_ID_dir";

/// Lines of a Cactus parameter file, and what the user must know to run them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loading {
    /// The lines.
    pub text: String,
    /// What has to be done by hand. The text repeats each as a comment.
    pub warnings: Vec<String>,
}

impl Loading {
    /// These lines and warnings.
    pub fn new(text: String, warnings: Vec<String>) -> Self {
        Self { text, warnings }
    }
}

/// Lines in the making. Cactus refuses a second value for a parameter.
pub(super) struct Lines<'a> {
    pub settings: &'a Settings,
    pub loading: Loading,
    /// The numbers of the file's statements that have to go.
    pub dropped: BTreeSet<usize>,
    /// The thorns that have to go, in lower case.
    pub rivals: BTreeSet<String>,
    /// The same for the user, in the order of their lines.
    conflicts: BTreeSet<(usize, String)>,
}

impl<'a> Lines<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        Self {
            settings,
            loading: Loading::default(),
            dropped: BTreeSet::new(),
            rivals: BTreeSet::new(),
            conflicts: BTreeSet::new(),
        }
    }

    /// The lines, under a warning about what has to be removed before they are appended.
    pub fn finish(mut self) -> Loading {
        if !self.conflicts.is_empty() {
            let conflicts: Vec<_> = (self.conflicts.iter())
                .map(|(_, what)| what.as_str())
                .collect();
            let text = std::mem::take(&mut self.loading.text);
            self.loading.text.push('\n');
            self.warn(format!(
                "before you append these lines to the Cactus file, remove {}; {RUN_FILE} is \
                 the result",
                conflicts.join("; ")
            ));
            self.loading.text += &text;
        }
        self.loading
    }

    /// The file's setting of `key`, unless it has to go.
    pub fn given(&self, key: &str) -> Option<&'a Setting> {
        let is_kept = (self.setters(key)).any(|number| !self.dropped.contains(&number));
        self.settings.given(key).filter(|_| is_kept)
    }

    fn setters(&self, key: &str) -> impl Iterator<Item = usize> + use<'a> {
        let (key, statements) = (canonical(key), self.settings.statements.iter().enumerate());
        statements.filter_map(move |(number, each)| each.keys.contains(&key).then_some(number))
    }

    /// Takes the file's setting of `key` out.
    pub fn remove(&mut self, key: &str) {
        if let Some(given) = self.given(key) {
            let line = given.line.unwrap_or_default();
            self.conflicts.insert((line, given.cited()));
            self.dropped.extend(self.setters(key));
        }
    }

    /// Takes out the statements `numbers`, which set the parameters of an active thorn, and the thorn.
    pub fn remove_thorn(&mut self, thorn: &str, line: usize, numbers: Vec<usize>) {
        let what = format!("line {line}, the thorn {thorn}, with its parameters");
        self.conflicts.insert((line, what));
        self.rivals.insert(thorn.to_ascii_lowercase());
        self.dropped.extend(numbers);
    }

    pub fn paragraph(&mut self, comment: &str) {
        self.loading.text.push('\n');
        for line in comment.lines() {
            self.loading.text += &format!("# {line}\n");
        }
    }

    /// A paragraph that is left out if the file already has all that `add` asks for.
    pub fn paragraph_of(&mut self, comment: &str, add: impl FnOnce(&mut Self)) {
        let start = self.loading.text.len();
        self.paragraph(comment);
        let end = self.loading.text.len();
        add(self);
        if self.loading.text.len() == end {
            self.loading.text.truncate(start);
        }
    }

    pub fn warn(&mut self, warning: String) {
        self.loading.text += &format!("# WARNING: {warning}\n");
        self.loading.warnings.push(warning);
    }

    /// Whether the file activates `thorn`, and it does not have to go.
    pub fn is_active(&self, thorn: &str) -> bool {
        self.settings.activation(thorn).is_some()
            && !self.rivals.contains(&thorn.to_ascii_lowercase())
    }

    pub fn activate(&mut self, thorns: &str) {
        let missing: Vec<_> = (thorns.split(' '))
            .filter(|thorn| self.settings.activation(thorn).is_none())
            .collect();
        if !missing.is_empty() {
            self.loading.text += &format!("ActiveThorns = \"{}\"\n", missing.join(" "));
        }
    }

    /// Sets a parameter, unless the file has its own value for it.
    pub fn suggest(&mut self, key: &str, value: &str) {
        if self.given(key).is_none() {
            self.require(key, value);
        }
    }

    /// Restores a default, if the file changes it.
    pub fn correct(&mut self, key: &str, value: &str) {
        if self.settings.given(key).is_some() {
            self.require(key, value);
        }
    }

    /// Sets a parameter that must have this value.
    pub fn require(&mut self, key: &str, value: &str) {
        let line = format!("{key} = {value}\n");
        if let Some(given) = self.given(key) {
            let agrees = |ours: &Value| match key {
                DIRECTORY => ours.text() == given.value.text(),
                _ => ours.same_setting(&given.value),
            };
            if syntax::parse(&line).is_ok_and(|ours| agrees(&ours.lookup(key).value)) {
                return;
            }
            self.remove(key);
        }
        self.loading.text += &line;
    }
}
