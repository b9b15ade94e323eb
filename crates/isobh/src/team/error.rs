//! Why the processes of a parallel run cannot work together.

/// Why the processes of a parallel run cannot work together.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum TeamError {
    #[error(
        "started by a launcher of several tasks ({launch}), but this isobh was built without MPI, \
         so each task would write the same files; run one process, which uses all cores of \
         its node, or build with `--features mpi`; if this task is the only one or has an output \
         of its own, set ISOBH_ALONE=1"
    )]
    NoMpi { launch: String },
    #[error(
        "started as one of several tasks ({launch}), but MPI sees only this one; use the \
         launcher of the MPI library that isobh was built with; if this task has an output of \
         its own, set ISOBH_ALONE=1"
    )]
    OtherLauncher { launch: String },
    #[error("MPI was already started")]
    AlreadyStarted,
    #[error(
        "output.format = \"{format}\" is one file, which {ranks} MPI ranks cannot share; \
         run one process, which uses all cores of its node"
    )]
    OneFile { format: &'static str, ranks: usize },
    #[error(
        "MPI rank {rank} read other parameters than rank 0, or is another version of isobh; \
         give every node the same program and files"
    )]
    OtherInput { rank: usize },
    #[error("stopped, because {failures} of {ranks} MPI ranks failed; nothing was written")]
    OthersFailed { failures: u64, ranks: usize },
}
