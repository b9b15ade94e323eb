mod manual;
mod mistakes;
mod random;
mod reading;

use crate::error::Location;
use crate::{Error, Parameters};

/// Reads `text` as the file `run.toml`.
fn read(text: &str, overrides: &[&str]) -> Result<Parameters, Error> {
    let file = Location {
        file: Some("run.toml".into()),
        ..Location::default()
    };
    let overrides: Vec<String> = overrides.iter().map(|&text| text.into()).collect();
    Parameters::read(text, file, &overrides)
}
