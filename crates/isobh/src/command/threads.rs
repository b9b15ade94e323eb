//! The `--threads` option.

use anyhow::Context;

use crate::Team;

const MAX_THREADS: i64 = 1024;

#[derive(Debug, clap::Args)]
pub struct Threads {
    /// The number of threads [default: OMP_NUM_THREADS, SLURM_CPUS_PER_TASK or one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
}

impl Threads {
    /// Starts rayon's pool. Nothing may have used it before.
    pub fn start(&self) -> anyhow::Result<()> {
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or_else(Team::default_threads, usize::from))
            .build_global()
            .context("cannot start the threads; ask for fewer with --threads")
    }
}
