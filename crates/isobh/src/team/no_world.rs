//! What stands for the MPI ranks in a build without the `mpi` feature.

use isobh_fields::Share;

use super::error::TeamError;
use super::launch::Launch;

/// There is never one.
pub enum World {}

impl World {
    /// Refuses a launch that may be of several tasks.
    pub fn join(launch: &Launch) -> Result<Option<Self>, TeamError> {
        if launch.may_have_several_tasks() {
            let launch = launch.to_string();
            return Err(TeamError::NoMpi { launch });
        }
        Ok(None)
    }

    pub fn share(&self) -> Share {
        match *self {}
    }

    pub fn sum(&self, _: u64) -> u64 {
        match *self {}
    }
}
