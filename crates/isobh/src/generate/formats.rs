//! Which writer serves which layout.

use std::path::Path;

use anyhow::{Result, bail};
use isobh_grid::{Counts, Job, Staging, carpet_bytes, write_carpet};
use isobh_parfile::Layout;

use crate::mpi::Team;

const NO_WRITER: &str = "this version of isobh has no writer for the format";

/// Logs the format's own warnings, and returns the size of its files.
pub fn prepare(layout: &Layout, job: &Job<'_>, team: &Team) -> Result<u64> {
    match layout {
        Layout::Carpet(_, grid) => Ok(carpet_bytes(job, grid, team.share().parts)),
        _ => bail!(NO_WRITER),
    }
}

/// Stages this process's files, which will be published in `directory`.
pub fn write(
    layout: &Layout,
    job: &Job<'_>,
    team: &Team,
    staging: &Staging,
    _directory: &Path,
) -> Result<Counts> {
    Ok(write_carpet(job, layout.grid(), team.share(), staging)?)
}
