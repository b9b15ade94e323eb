//! A Cactus file gives an error, or a grid with finite coordinates and lines that load it.

#![no_main]

use std::path::Path;

use isobh_cactus::{CactusRun, Loader};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match CactusRun::parse(text) {
        Ok(run) => {
            assert!(run.grid().points() > 0);
            assert!(run.grid().largest_distance([0.0; 3]).is_finite());
            run.warnings([0.0; 3]);
            assert!(!run.loading(&Loader::new(Path::new("out"), true)).text.is_empty());
        }
        Err(error) => assert!(error.line().is_none_or(|line| line <= text.split('\n').count())),
    }
});
