//! The MPI ranks, in a build with the `mpi` feature.

use ::mpi::Threading;
use ::mpi::collective::SystemOperation;
use ::mpi::environment::Universe;
use ::mpi::traits::{Communicator, CommunicatorCollectives};
use isobh_fields::Share;

use super::error::TeamError;
use super::launch::Launch;

/// Dropping it finalises MPI.
pub struct World(Universe);

impl World {
    /// Starts MPI. It fails if MPI does not see the tasks that the launcher started.
    pub fn join(launch: &Launch) -> Result<Option<Self>, TeamError> {
        // Only the main thread calls MPI.
        let (universe, _) = ::mpi::initialize_with_threading(Threading::Funneled)
            .ok_or(TeamError::AlreadyStarted)?;
        let world = Self(universe);
        if world.share().parts == 1 && launch.has_several_tasks() {
            let launch = launch.to_string();
            return Err(TeamError::OtherLauncher { launch });
        }
        Ok(Some(world))
    }

    pub fn share(&self) -> Share {
        let world = self.0.world();
        Share {
            part: world.rank() as usize,
            parts: world.size() as usize,
        }
    }

    /// The sum of `value` over all ranks, each of which must call this.
    pub fn sum(&self, value: u64) -> u64 {
        let mut total = 0;
        self.0
            .world()
            .all_reduce_into(&value, &mut total, SystemOperation::sum());
        total
    }
}
