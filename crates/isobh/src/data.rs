//! The way in: a parameter file, read and checked.

use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use isobh_fields::Source;
use isobh_parfile::Parameters;

use crate::error::Result;

/// The initial data that a parameter file describes.
pub struct Data {
    pub(crate) parameters: Parameters,
    /// The stem of the file, which the formats that are a single file take as their own.
    pub(crate) name: String,
    source: OnceLock<Box<dyn Source + Send>>,
}

/// Reads the parameter file at `path`.
///
/// This checks each key. What the values mean together is checked by the first call that needs them.
pub fn load(path: impl AsRef<Path>) -> Result<Data> {
    Data::load(path, &[])
}

impl Data {
    /// As [`load`], and then applies each `section.key=value` of `overrides`.
    pub fn load(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self> {
        let path = path.as_ref();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self::new(Parameters::load(path, overrides)?, name.into()))
    }

    /// As [`load`], from the text of a parameter file.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self::new(Parameters::parse(text)?, String::new()))
    }

    fn new(parameters: Parameters, name: String) -> Self {
        Self {
            parameters,
            name,
            source: OnceLock::new(),
        }
    }

    /// The settings, with their defaults.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The fields at any point. They are set up once, by the first call.
    pub fn source(&self) -> Result<&dyn Source> {
        if let Some(punctures) = self.parameters.punctures()? {
            return Ok(&punctures.solution);
        }
        let source = match self.source.get() {
            Some(source) => source,
            None => {
                let new = self.parameters.source()?;
                self.source.get_or_init(|| new)
            }
        };
        Ok(source.as_ref())
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Data")
            .field(&self.parameters.resolved())
            .finish()
    }
}
