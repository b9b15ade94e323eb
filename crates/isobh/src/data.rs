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
        Ok(Parameters::load(path.as_ref(), overrides)?.into())
    }

    /// As [`load`], from the text of a parameter file.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Parameters::parse(text)?.into())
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

impl From<Parameters> for Data {
    fn from(parameters: Parameters) -> Self {
        let source = OnceLock::new();
        Self { parameters, source }
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Data")
            .field(&self.parameters.resolved())
            .finish()
    }
}
