//! Running `generate` as several processes, which succeed or fail together.

mod launch;
#[cfg_attr(feature = "mpi", path = "mpi/world.rs")]
#[cfg_attr(not(feature = "mpi"), path = "mpi/no_world.rs")]
mod world;

use std::cell::Cell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use anyhow::{Result, bail, ensure};
use isobh_grid::{Counts, Provenance, Published, Share, Staging};

use launch::Launch;
use world::World;

/// The processes of this run: all MPI ranks, or this process alone.
pub struct Team {
    world: Option<World>,
    /// Whether every rank already knows that the run has failed.
    has_failed: Cell<bool>,
}

impl Team {
    /// Joins the other processes that a launcher started. It fails if there are some and this
    /// build cannot reach them, since each would then write the whole output.
    pub fn join() -> Result<Self> {
        let world = match Launch::detect() {
            Some(launch) => World::join(&launch)?,
            None => None,
        };
        let has_failed = Cell::new(false);
        Ok(Self { world, has_failed })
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
    pub fn require_alone(&self, format: &str) -> Result<()> {
        let ranks = self.share().parts;
        ensure!(
            ranks == 1,
            "output.format = \"{format}\" is one file, which {ranks} MPI ranks cannot share; \
             run one process, which uses all cores of its node"
        );
        Ok(())
    }

    /// Has every process `write` its part, then publishes all parts or none. The leader gets the
    /// files and the total counts.
    pub fn publish(
        &self,
        directory: &Path,
        force: bool,
        bytes: u64,
        provenance: &Provenance,
        write: impl FnOnce(&Staging) -> Result<Counts>,
    ) -> Result<Option<(Published, Counts)>> {
        let begin = || Ok(Staging::begin(directory, force, bytes)?);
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
        let commit = || Ok((staging.commit()?, counts));
        self.together(self.is_leader().then(commit).transpose())
    }

    /// A file that was edited during the launch, or differs between nodes, would give a set of
    /// files that no reader could tell from a right one.
    fn require_same_input(&self, provenance: &Provenance) -> Result<()> {
        let mut hasher = DefaultHasher::new();
        (&provenance.program_version, &provenance.parameters).hash(&mut hasher);
        let own = hasher.finish();
        let leaders = self.sum(if self.is_leader() { own } else { 0 });
        ensure!(
            own == leaders,
            "MPI rank {} read other parameters than rank 0, or is another version of isobh; \
             give every node the same program and files",
            self.share().part
        );
        Ok(())
    }

    /// Waits for all processes, and fails on each if `result` is an error on any.
    fn together<T>(&self, result: Result<T>) -> Result<T> {
        let failures = self.sum(result.is_err().into());
        self.has_failed.set(failures > 0);
        if result.is_ok() && failures > 0 {
            bail!(
                "stopped, because {failures} of {} MPI ranks failed; nothing was written",
                self.share().parts
            );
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
