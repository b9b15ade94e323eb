//! A formula gives an error at one of its columns, or can be evaluated.

#![no_main]

use isobh_core::{Formula, Taylor};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Formula::parse(text, &[("M".into(), 1.0)].into()) {
        Ok(formula) => {
            for r in [1e-9, 2.0, 1e30] {
                formula.evaluate(&Taylor::linear(r.into(), 1.0.into(), 2));
            }
        }
        Err(error) => assert!((1..=text.chars().count() + 1).contains(&error.column)),
    }
});
