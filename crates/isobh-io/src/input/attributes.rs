//! Attributes, with errors that name them.

use hdf5::{H5Type, Location, Result};

use crate::h5::read_string;

/// The attributes of a file, group or dataset.
pub(super) struct Attributes<'a> {
    location: &'a Location,
    names: Vec<String>,
}

impl<'a> Attributes<'a> {
    pub fn of(location: &'a Location) -> Result<Self> {
        let names = location.attr_names()?;
        Ok(Self { location, names })
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|held| held == name)
    }

    pub fn optional<T: H5Type, const N: usize>(&self, name: &str) -> Result<Option<[T; N]>> {
        self.has(name).then(|| self.required(name)).transpose()
    }

    pub fn required<T: H5Type, const N: usize>(&self, name: &str) -> Result<[T; N]> {
        let values = self.get(name)?.read_raw().ok();
        values
            .and_then(|values| values.try_into().ok())
            .ok_or_else(|| format!("the attribute {name} must hold {N} numbers").into())
    }

    pub fn string(&self, name: &str) -> Result<String> {
        read_string(&*self.get(name)?)
    }

    pub fn get(&self, name: &str) -> Result<hdf5::Attribute> {
        if !self.has(name) {
            return Err(format!("the attribute {name} is missing").into());
        }
        self.location.attr(name)
    }
}
