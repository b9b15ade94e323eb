//! Running `generate` as several processes, which succeed or fail together.

mod error;
mod launch;
mod threads;
#[cfg_attr(feature = "mpi", path = "team/world.rs")]
#[cfg_attr(not(feature = "mpi"), path = "team/no_world.rs")]
mod world;

use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use isobh_fields::{Counts, Share};
use isobh_io::{Provenance, Published, Staging, WriteError};

pub use error::TeamError;
use launch::Launch;
use world::World;

/// The processes of this run: all MPI ranks, or this process alone.
pub struct Team {
    world: Option<World>,
    /// Whether every rank already knows that the run has failed.
    has_failed: Cell<bool>,
}

impl Team {
    /// This process, whatever started it.
    pub fn alone() -> Self {
        Self {
            world: None,
            has_failed: Cell::new(false),
        }
    }

    /// Joins the other processes that a launcher started. It fails if there are some and this
    /// build cannot reach them, since each would then write the whole output.
    ///
    /// With `ISOBH_ALONE=1` in the environment, as for a task farm, it joins none.
    pub fn join() -> Result<Self, TeamError> {
        let world = match Launch::detect() {
            Some(launch) => World::join(&launch)?,
            None => None,
        };
        let has_failed = Cell::new(false);
        Ok(Self { world, has_failed })
    }

    /// How many threads a process should start: `RAYON_NUM_THREADS`, `OMP_NUM_THREADS` or
    /// `SLURM_CPUS_PER_TASK`, whichever is set first, or else one for each core that it may use.
    ///
    /// The library runs on the current rayon pool, so give this to the pool's builder.
    pub fn default_threads() -> usize {
        threads::default_count(|variable| std::env::var(variable).ok())
    }

    /// This process's part of the grid.
    pub fn share(&self) -> Share {
        self.world.as_ref().map_or(Share::WHOLE, World::share)
    }

    /// Whether this is the process that speaks for the run.
    pub fn is_leader(&self) -> bool {
        self.share().part == 0
    }

    /// Fails if there are several processes, for a `format` that is a single file.
    pub(crate) fn require_alone(&self, format: &'static str) -> Result<(), TeamError> {
        match self.share().parts {
            1 => Ok(()),
            ranks => Err(TeamError::OneFile { format, ranks }),
        }
    }

    /// Has every process `write` its part, then publishes all parts or none. Each gets the total
    /// counts, and the leader the files.
    pub(crate) fn publish<E: From<TeamError> + From<WriteError>>(
        &self,
        directory: &Path,
        force: bool,
        bytes: u64,
        provenance: &Provenance,
        write: impl FnOnce(&Staging) -> Result<Counts, E>,
    ) -> Result<(Option<Published>, Counts), E> {
        let begin = || Staging::begin(directory, force, bytes).map_err(E::from);
        let begun = self.together(self.is_leader().then(begin).transpose())?;
        let token = self.sum(begun.as_ref().map_or(0, Staging::token));
        let staging = begun.unwrap_or_else(|| Staging::join(directory, token));

        self.together(self.require_same_input(provenance))?;
        let written = write(&staging).and_then(|counts| {
            // The leader's commit flushes its own files.
            if !self.is_leader() {
                staging.flush()?;
            }
            Ok(counts)
        });
        let mut counts = self.together(written)?;
        for count in [&mut counts.floored, &mut counts.refined, &mut counts.filled] {
            *count = self.sum(*count);
        }
        let commit = || staging.commit().map_err(E::from);
        Ok((
            self.together(self.is_leader().then(commit).transpose())?,
            counts,
        ))
    }

    /// A file that was edited during the launch, or differs between nodes, would give a set of
    /// files that no reader could tell from a right one.
    fn require_same_input(&self, provenance: &Provenance) -> Result<(), TeamError> {
        let mut hasher = DefaultHasher::new();
        (&provenance.program_version, &provenance.parameters).hash(&mut hasher);
        let own = hasher.finish();
        let leaders = self.sum(if self.is_leader() { own } else { 0 });
        if own != leaders {
            return Err(TeamError::OtherInput {
                rank: self.share().part,
            });
        }
        Ok(())
    }

    /// Waits for all processes, and fails on each if `result` is an error on any.
    fn together<T, E: From<TeamError>>(&self, result: Result<T, E>) -> Result<T, E> {
        let failures = self.sum(result.is_err().into());
        self.has_failed.set(failures > 0);
        if result.is_ok() && failures > 0 {
            let ranks = self.share().parts;
            return Err(TeamError::OthersFailed { failures, ranks }.into());
        }
        result
    }

    fn sum(&self, value: u64) -> u64 {
        self.world.as_ref().map_or(value, |world| world.sum(value))
    }
}

impl Drop for Team {
    /// A rank that leaves early reports a failure, so that the others do not wait for ever.
    fn drop(&mut self) {
        if !self.has_failed.get() {
            self.sum(1);
        }
    }
}
