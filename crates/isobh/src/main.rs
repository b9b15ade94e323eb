//! The `isobh` command.
//!
//! Each subcommand is a module with an `Args` for clap and a
//! `run(Args) -> anyhow::Result<ExitCode>`, and has one variant in [`Command`] and one arm in
//! [`run`]. Results go to standard output through [`console::print`], and everything else to
//! standard error through `log`.
//!
//! The exit status is 0 for success, 1 (`ExitCode::FAILURE`) when a check failed, and 2 for bad
//! input or a failed run. Every `Err` gives 2.

// `println!` and `eprintln!` panic when their pipe is closed.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod check;
mod completions;
mod console;
mod generate;
mod init;
mod inspect;
mod mpi;
mod parfile;
mod plot;
mod profile;
mod series;
mod table;
mod threads;

use std::process::ExitCode;

use clap::{ArgAction, Parser, Subcommand};

/// The exit status for bad input or a failed run. Clap uses it too.
const ERROR_STATUS: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  isobh init > hole.toml       Start from a commented parameter file
  isobh inspect hole.toml      See its horizons and masses
  isobh generate hole.toml     Write the initial data to hole/
  isobh check hole             Measure the constraints of those files

Exit status: 0 success, 1 a check failed, 2 bad input or a failed run.";

/// Numerical-relativity initial data for static spherical black holes and their surroundings.
#[derive(Debug, Parser)]
#[command(name = "isobh", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Log more on standard error; twice for everything
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 100)]
    verbose: u8,

    /// Log errors only, and draw no progress bar
    #[arg(
        short,
        long,
        global = true,
        conflicts_with = "verbose",
        display_order = 100
    )]
    quiet: bool,
}

#[derive(Debug, Subcommand)]
enum Command {
    Init(init::Args),
    Generate(generate::Args),
    Check(check::Args),
    Inspect(inspect::Args),
    Profile(profile::Args),
    Series(series::Args),
    Completions(completions::Args),
}

fn run(command: Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Init(args) => init::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Check(args) => check::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Profile(args) => profile::run(args),
        Command::Series(args) => series::run(args),
        Command::Completions(args) => completions::run(args),
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    console::start_logging(cli.verbose, cli.quiet);
    run(cli.command).unwrap_or_else(|error| {
        console::report(&error);
        ExitCode::from(ERROR_STATUS)
    })
}
