//! `isobh generate`.

mod progress;
mod summary;
mod warnings;
mod writer;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::ValueHint;
use isobh_core::IsotropicRadius;
use isobh_grid::{Job, Provenance, WriteError, available_space};

use crate::console;
use crate::mpi::Team;
use crate::parfile::ParfileArgs;
use crate::threads::Threads;
use progress::Progress;
use summary::Summary;
use writer::Writer;

const EXAMPLES: &str = "\
Examples:
  isobh generate hole.toml
  isobh generate hole.toml --dry-run
  isobh generate hole.toml --set grid.spacing=0.125 --output fine --force";

/// Write the initial data of a parameter file
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    parfile: ParfileArgs,

    /// The folder to write to [default: output.directory, or else the parameter file's stem]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,

    /// Replace the output of an earlier run; nothing else is ever removed
    #[arg(short, long)]
    force: bool,

    #[command(flatten)]
    threads: Threads,

    /// Check the parameters and print the grid, its size and the free space; write nothing
    #[arg(long)]
    dry_run: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let start = Instant::now();
    let team = Team::join()?;
    if !team.is_leader() {
        // Every rank would repeat each warning.
        log::set_max_level(log::LevelFilter::Error);
    }
    let parameters = args.parfile.load()?;
    let output = parameters.output();
    let directory = args.output.unwrap_or(output.directory);
    let layout = parameters.layout()?;
    let grid = layout.grid();
    let sampler = parameters.sampler_for(&layout)?;
    let profile = sampler.profile();
    warnings::log(
        profile,
        IsotropicRadius(grid.largest_distance(parameters.center())),
    );

    let provenance = Provenance::new(profile.slice(), parameters.center(), parameters.resolved());
    let mut job = Job::new(&sampler, &provenance);
    job.compression = output.compression;
    job.extra = &output.extra;
    let name = args.parfile.parfile.file_stem().unwrap_or_default();
    let writer = Writer::new(&layout, &job, &team, &directory, &name.to_string_lossy())?;
    let bytes = writer.bytes();
    let summary = Summary::new(profile, grid);
    if args.dry_run {
        if team.is_leader() {
            let available = available_space(&directory)?;
            console::print(summary.planned(&directory, bytes, available))?;
            if bytes > available {
                log::warn!("the output does not fit on this disk, so the run would be refused");
            }
        }
        return Ok(ExitCode::SUCCESS);
    }

    args.threads.start()?;
    let progress = Progress::start(grid.share(team.share()).points())?;
    let advance = |points| progress.advance(points);
    job.progress = &advance;
    let published = team.publish(&directory, args.force, bytes, &provenance, |staging| {
        let counts = writer.write(&job, staging)?;
        // A signal during the last slab must not be taken for a success.
        anyhow::ensure!(advance(0).is_continue(), WriteError::Cancelled);
        Ok(counts)
    })?;
    drop(progress);
    if let Some((published, counts)) = published {
        console::print(summary.written(&directory, &published, counts, start.elapsed()))?;
    }
    Ok(ExitCode::SUCCESS)
}
