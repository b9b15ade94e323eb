//! A parameter file, read and checked.

use std::fmt::Display;
use std::path::{self, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use isobh_fields::{Field, Group, Tensor};

use crate::error::{Error, Location};
use crate::holes::{Punctures, two_punctures};
use crate::settings::Settings;
use crate::text::read_text;
use crate::value::Value;
use crate::{document, rules};

/// The settings of a run.
///
/// Reading them checks each key and the type of its value. What the values mean together is
/// checked by the method that builds on them, such as [`Parameters::slice`].
#[derive(Clone, Debug)]
pub struct Parameters {
    pub(crate) settings: Settings,
    pub(crate) punctures: OnceLock<Arc<Punctures>>,
}

/// Where and how the fields are written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// `output.directory`; failing that, the stem of the file's name, or `out` if that has no extension.
    pub directory: PathBuf,
    /// The gzip level, or 0 for none.
    pub compression: u8,
    /// The fields to write besides those that the format needs, each once.
    pub extra: Vec<Field>,
}

impl Parameters {
    /// Reads the file at `path`, and then applies each `section.key=value` of `overrides`.
    ///
    /// A Cactus file whose name ends in `.par` gives its TwoPunctures holes and its grid.
    ///
    /// Fails if the file is not TOML, on an unknown key, on a value of the wrong type, and on
    /// keys that contradict one another.
    pub fn load(path: &Path, overrides: &[String]) -> Result<Self, Error> {
        let file = Location {
            file: Some(path.into()),
            ..Location::default()
        };
        let text = read_text(path)?;
        if two_punctures::is_cactus_file(path, &text) {
            return Self::complete(two_punctures::read(&text, path)?, overrides);
        }
        Self::read(&text, file, overrides)
    }

    /// Reads the text of a parameter file, such as the one that output files record. A Cactus
    /// file that it names is opened only by [`Parameters::layout`].
    ///
    /// Fails as [`Parameters::load`] does.
    ///
    /// ```
    /// let error = isobh_parfile::Parameters::parse("[spacetime]\nmas = 1").unwrap_err();
    /// assert_eq!(
    ///     error.to_string(),
    ///     "the parameters, line 2: spacetime.mas = 1: unknown key; did you mean mass?"
    /// );
    /// ```
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::read(text, Location::default(), &[])
    }

    /// As [`Parameters::load`], from `text` that a program made. Errors name no line, and `path`
    /// is not opened: it only names the parameters and their output.
    pub fn generated(text: &str, path: Option<&Path>, overrides: &[String]) -> Result<Self, Error> {
        let file = Location {
            file: path.map(Path::to_owned),
            is_generated: true,
            ..Location::default()
        };
        Self::read(text, file, overrides)
    }

    /// The file that they came from.
    pub fn path(&self) -> Option<&Path> {
        self.settings.file.file.as_deref()
    }

    pub(crate) fn read(text: &str, file: Location, overrides: &[String]) -> Result<Self, Error> {
        Self::complete(document::read(text, file, &[])?, overrides)
    }

    fn complete(mut settings: Settings, overrides: &[String]) -> Result<Self, Error> {
        for assignment in overrides {
            document::apply_override(&mut settings, assignment)?;
        }
        rules::complete(&mut settings)?;
        Ok(Self::new(settings))
    }

    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            settings,
            punctures: OnceLock::new(),
        }
    }

    /// Where the spherical hole is.
    pub fn center(&self) -> [f64; 3] {
        self.settings.vector("spacetime.center").unwrap_or_default()
    }

    /// The settings of `[output]` that all formats share.
    pub fn output(&self) -> Output {
        let settings = &self.settings;
        // Without an extension, the stem would be the parameter file itself.
        let file = self.path().filter(|file| file.extension().is_some());
        let stem = file.and_then(Path::file_stem);
        let directory = settings.text("output.directory").map(Path::new);
        let asked = settings.texts("output.extra");
        let word = |field: &Field| match field.tensor() == Tensor::ElectricField {
            true => "electric_field",
            false => field.name(),
        };
        Output {
            directory: directory
                .or(stem.map(Path::new))
                .unwrap_or(Path::new("out"))
                .into(),
            compression: settings.count("output.compression").unwrap_or_default() as u8,
            extra: (Group::EXTRA.fields())
                .filter(|field| asked.contains(&word(field)))
                .collect(),
        }
    }

    /// A parameter file that repeats this run from any folder, with the overrides applied and
    /// the defaults spelled out. Only defaults that follow from the spacetime are left out.
    pub fn resolved(&self) -> String {
        let mut settings = self.settings.clone();
        let setting = settings.values.get_mut("grid.cactus_parfile");
        if let Some((setting, path)) = setting.zip(self.cactus_path()) {
            let path = path::absolute(&path).unwrap_or(path);
            setting.value = Value::Text(path.to_string_lossy().into());
        }
        settings.to_string()
    }

    /// An error that blames `key`, such as `grid.upper`, with its line and its value.
    pub(crate) fn blame(&self, key: &str, reason: impl Display) -> Error {
        self.settings.blame(key, reason)
    }

    /// A path in the file is relative to the file, and one in an override to the current folder.
    pub(crate) fn cactus_path(&self) -> Option<PathBuf> {
        let path = self.settings.text("grid.cactus_parfile")?;
        let location = self.settings.location("grid.cactus_parfile");
        let file = location.file.filter(|_| !location.is_override);
        let folder = file.as_deref().and_then(Path::parent);
        Some(folder.unwrap_or(Path::new("")).join(path))
    }
}
