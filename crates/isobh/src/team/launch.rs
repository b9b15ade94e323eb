//! Telling from the environment whether mpirun, srun or the like started this process.

use std::fmt;
use std::io::IsTerminal;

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
    /// Whether the launcher gives the number of tasks. PALS and plain PMIx do not.
    is_counted: bool,
}

impl Launch {
    /// The sign of the most tasks, or none if this process is surely alone or is to act so.
    pub fn detect() -> Option<Self> {
        let number = |variable| std::env::var(variable).ok()?.trim().parse::<u64>().ok();
        // `srun --pty` gives its first task a terminal. A launch from that shell inherits the
        // variable, but not the terminal.
        let is_shell = number("SLURM_PTY_PORT").is_some() && number("SLURM_PROCID") == Some(0);
        if number("ISOBH_ALONE") == Some(1) || is_shell && std::io::stdin().is_terminal() {
            return None;
        }
        let is_counted = SIZES.into_iter().any(|variable| number(variable).is_some());
        let read = |variable, uncounted| {
            let value = number(variable)?;
            Some(Self {
                variable,
                value,
                tasks: value.saturating_add(uncounted),
                is_counted,
            })
        };
        let sizes = SIZES.into_iter().filter_map(|variable| read(variable, 0));
        let ranks = RANKS.into_iter().filter_map(|variable| read(variable, 1));
        let signs = ranks.chain(sizes).filter(|sign| match sign.variable {
            // A batch script has this one as well.
            "SLURM_PROCID" => sign.value > 0,
            // So it is for a script in that shell. With MPI, other ranks might wait for this one.
            "SLURM_STEP_NUM_TASKS" => !is_shell || cfg!(feature = "mpi"),
            _ => true,
        });
        signs.max_by_key(|sign| sign.tasks)
    }

    /// Whether other tasks surely run beside this one.
    pub fn has_several_tasks(&self) -> bool {
        self.tasks > 1
    }

    /// Whether they may. Only MPI can tell the first of several uncounted tasks from a single one.
    #[cfg_attr(feature = "mpi", allow(dead_code, reason = "MPI tells"))]
    pub fn may_have_several_tasks(&self) -> bool {
        self.has_several_tasks() || !self.is_counted
    }
}

impl fmt::Display for Launch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}={}", self.variable, self.value)
    }
}
