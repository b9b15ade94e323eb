//! What stands for the MPI ranks in a build without the `mpi` feature.

use anyhow::{Result, ensure};
use isobh_grid::Share;

use super::Launch;

/// There is never one.
pub enum World {}

impl World {
    /// Refuses a launch of several tasks.
    pub fn join(launch: &Launch) -> Result<Option<Self>> {
        ensure!(
            !launch.has_several_tasks(),
            "started as one of several tasks ({launch}), but this isobh was built without MPI, \
             so each task would write the same files; run one process, which uses all cores of \
             its node, or build with `--features mpi`"
        );
        Ok(None)
    }

    pub fn share(&self) -> Share {
        match *self {}
    }

    pub fn sum(&self, _: u64) -> u64 {
        match *self {}
    }
}
