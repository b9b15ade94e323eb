//! A parameter file gives an error, or a resolved text that reads back as itself.

#![no_main]

use isobh_parfile::Parameters;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(parameters) = Parameters::parse(text) {
        let resolved = parameters.resolved();
        assert_eq!(Parameters::parse(&resolved).unwrap().resolved(), resolved);
        // A Cactus grid would open whatever file the text names, and punctures would be solved for.
        if !resolved.contains("cactus_parfile") && !parameters.has_punctures() {
            assert!(parameters.layout().map_or(true, |layout| layout.grid().points() > 0));
        }
    }
});
