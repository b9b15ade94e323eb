//! `isobh generate`.

mod progress;
mod summary;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::ValueHint;
use isobh::Team;
use isobh_io::available_space;

use crate::command::console;
use crate::command::parfile::ParfileArgs;
use crate::command::threads::Threads;
use progress::Progress;
use summary::Summary;

const EXAMPLES: &str = "\
Examples:
  isobh generate hole.toml
  isobh generate hole.toml --dry-run
  isobh generate two_punctures.par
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
    args.threads.start()?;
    let data = args.parfile.load()?;
    let directory = args.output.unwrap_or(data.parameters().output().directory);
    let plan = data.plan(&directory, &team)?;
    for warning in plan.warnings() {
        log::warn!("{warning}");
    }
    let (grid, bytes) = (plan.grid(), plan.bytes());
    let summary = Summary::new(&plan);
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

    let progress = Progress::start(grid.share(team.share()).points())?;
    let generated = plan.write(args.force, &|points| progress.advance(points))?;
    drop(progress);
    if team.is_leader() {
        console::print(summary.written(&directory, &generated, start.elapsed()))?;
    }
    Ok(ExitCode::SUCCESS)
}
