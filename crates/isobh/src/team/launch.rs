//! Telling from the environment whether mpirun, srun or the like started this process.

use std::fmt;

/// Variables that hold the number of tasks. `SLURM_NTASKS` is not among them: a batch script
/// has it too, and runs only once.
const SIZES: [&str; 4] = [
    "OMPI_COMM_WORLD_SIZE",
    "PMI_SIZE",
    "MV2_COMM_WORLD_SIZE",
    "SLURM_STEP_NUM_TASKS",
];
/// Variables that hold this task's number, for launchers that give no size.
const RANKS: [&str; 5] = [
    "PMIX_RANK",
    "PMI_RANK",
    "PALS_RANKID",
    "ALPS_APP_PE",
    "SLURM_PROCID",
];

/// The sign of a launcher.
pub struct Launch {
    variable: &'static str,
    value: u64,
    /// The fewest tasks that this sign allows.
    tasks: u64,
}

impl Launch {
    /// The sign of the most tasks, or none if this process is surely alone.
    pub fn detect() -> Option<Self> {
        let read = |variable, uncounted| {
            let value: u64 = std::env::var(variable).ok()?.trim().parse().ok()?;
            let tasks = value.saturating_add(uncounted);
            Some(Self {
                variable,
                value,
                tasks,
            })
        };
        let sizes = SIZES.into_iter().filter_map(|variable| read(variable, 0));
        let ranks = RANKS.into_iter().filter_map(|variable| read(variable, 1));
        let signs = ranks.chain(sizes).filter(|sign| {
            // A batch script has this one as well.
            (sign.variable, sign.value) != ("SLURM_PROCID", 0)
        });
        signs.max_by_key(|sign| sign.tasks)
    }

    /// Whether other tasks surely run beside this one.
    pub fn has_several_tasks(&self) -> bool {
        self.tasks > 1
    }
}

impl fmt::Display for Launch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}={}", self.variable, self.value)
    }
}
