//! A formula with named parts gives an error at one of its columns, or can be evaluated.

#![no_main]

use std::collections::BTreeMap;

use isobh_core::{Formula, Taylor};

// The first line is the formula, and the next ones are its parts a, b and α.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.lines();
    let text = lines.next().unwrap_or_default();
    let named = ["a", "b", "α"].into_iter().zip(lines).chain([("M", "1")]);
    let parts: BTreeMap<String, String> = named.map(|(name, text)| (name.into(), text.into())).collect();
    match Formula::with_parts(text, &parts) {
        Ok(formula) => {
            for r in [1e-9, 2.0, 1e30] {
                formula.evaluate(&Taylor::linear(r.into(), 1.0.into(), 2));
            }
        }
        Err(error) => {
            let text = error.part.map_or(text, |name| &parts[&name]);
            assert!((1..=text.chars().count() + 1).contains(&error.column));
        }
    }
});
