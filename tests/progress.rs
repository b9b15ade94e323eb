//! Following and stopping the library's long calls.

use std::fs;

use isobh::{CheckOptions, Data, Field, Method, Progress, Result, Team};

use crate::carpet::NESTED;
use crate::support::Scratch;

/// Each long call on a small hole, with what it writes in `scratch`.
fn calls(scratch: &Scratch, files: &Scratch, progress: &[Progress; 4]) -> [Result<()>; 4] {
    let (data, team) = (Data::parse(NESTED).unwrap(), Team::alone());
    data.generate(files.path("out"), true).unwrap();
    let mut options = CheckOptions::default();
    options.residual_file = Some(scratch.path("residuals.h5"));
    options.progress = progress[3].clone();
    let (radii, mut values) = ([2.0; 5000], [0.0; 5000]);
    let plan = data.plan(scratch.path("out"), &team).unwrap();
    [
        data.sample_into([&radii; 3], &mut [(Field::Gxx, &mut values)], &progress[0]),
        (data.profile_at(&radii, Method::Patches, false, &progress[1])).map(drop),
        plan.write(false, &progress[2]).map(drop),
        isobh::check(files.path("out"), &options).map(drop),
    ]
}

#[test]
fn a_call_that_ends_has_done_all_its_points() {
    let progress = Default::default();
    let results = calls(&Scratch::new(), &Scratch::new(), &progress);
    for (result, progress) in results.into_iter().zip(progress) {
        result.unwrap();
        assert!(progress.total() >= 5000 && progress.done() == progress.total());
    }
}

#[test]
fn a_stopped_call_fails_and_leaves_nothing() {
    let (scratch, progress) = (Scratch::new(), <[Progress; 4]>::default());
    progress.iter().for_each(Progress::stop);
    for result in calls(&scratch, &Scratch::new(), &progress) {
        assert!(result.unwrap_err().to_string().starts_with("interrupted"));
    }
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 0);
}
