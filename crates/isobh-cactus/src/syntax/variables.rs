//! The `$variables` of a file.

use std::collections::HashMap;

use crate::value::Value;

/// Names, and the places that hold their values.
///
/// Cactus passes places about where it means values. With `in_place`, so does this.
#[derive(Default)]
pub(super) struct Variables<'a> {
    in_place: bool,
    places: HashMap<&'a str, usize>,
    values: Vec<Value>,
    /// The place of the expression that was read last, if it is a variable's.
    pub place: Option<usize>,
}

impl<'a> Variables<'a> {
    pub fn new(in_place: bool) -> Self {
        Self {
            in_place,
            ..Self::default()
        }
    }

    /// Gives `name` to the expression that was read last, which has `value`.
    pub fn define(&mut self, name: &'a str, value: Value) {
        let place = self.place.unwrap_or_else(|| {
            self.values.push(value);
            self.values.len() - 1
        });
        self.places.insert(name, place);
    }

    pub fn read(&mut self, name: &str) -> Option<Value> {
        let place = self.places.get(name).copied();
        self.place = place.filter(|_| self.in_place);
        self.at(place)
    }

    pub fn at(&self, place: Option<usize>) -> Option<Value> {
        place.map(|place| self.values[place].clone())
    }

    /// Stores `value` in the place of the expression that was read last.
    pub fn overwrite(&mut self, value: &Value) {
        if let Some(place) = self.place {
            self.values[place] = value.clone();
        }
    }
}
