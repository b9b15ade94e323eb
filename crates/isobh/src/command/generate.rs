//! `isobh generate`.

mod summary;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::ValueHint;
use isobh_io::available_space;
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

use crate::command::parfile::ParfileArgs;
use crate::command::threads::Threads;
use crate::command::{Bar, Exit, console};
use crate::{Progress, Team};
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

pub fn run(args: Args) -> Result<Exit> {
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
    let bytes = plan.bytes();
    let summary = Summary::new(&plan);
    if args.dry_run {
        if team.is_leader() {
            let available = available_space(&directory)?;
            console::print(summary.planned(&directory, bytes, available))?;
            if bytes > available {
                log::warn!("the output does not fit on this disk, so the run would be refused");
            }
        }
        return Ok(Exit::Success);
    }

    let progress = stopped_by_signals()?;
    let generated = Bar::during(&progress, || plan.write(args.force, &progress))?;
    if team.is_leader() {
        console::print(summary.written(&directory, &generated, start.elapsed()))?;
    }
    Ok(Exit::Success)
}

/// From here on, Ctrl-C and SIGTERM let the run clear up before it ends.
fn stopped_by_signals() -> Result<Progress> {
    let progress = Progress::default();
    // SIGHUP is left alone, since a handler would undo `nohup`.
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, progress.stop_flag())?;
    }
    // With a handler, a write past `ulimit -f` fails and does not kill the process.
    signal_hook::flag::register(SIGXFSZ, Progress::default().stop_flag())?;
    Ok(progress)
}
