//! A quoted number or fraction gives an error or a finite value.

#![no_main]

use isobh_parfile::Parameters;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let file = format!("[spacetime]\nmass = 1\ncenter = ['{text}', 0, 0]");
    if let Ok(parameters) = Parameters::parse(&file) {
        assert!(parameters.center()[0].is_finite());
    }
});
