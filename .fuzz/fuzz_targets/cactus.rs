//! A Cactus file gives an error, or a grid with finite coordinates and lines that load it.

#![no_main]

use std::path::Path;

use isobh_cactus::two_punctures::TwoPunctures;
use isobh_cactus::{CactusRun, Loader};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(run) = TwoPunctures::parse(text) {
        assert!(run.holes.len() <= 2);
    }
    match CactusRun::parse(text) {
        Ok(run) => {
            assert!(run.grid().points() > 0);
            assert!(run.grid().largest_distance([0.0; 3]).is_finite());
            run.warnings([0.0; 3]);
            let loader = Loader::new(Path::new("out"), true);
            assert!(!run.loading(&loader).text.is_empty());
            assert!(!run.whole_run(&loader).text.is_empty());
        }
        Err(error) => assert!(error.line().is_none_or(|line| line <= text.split('\n').count())),
    }
});
