//! The `isobh` command. It parses its arguments, calls the library and prints.
//!
//! Each subcommand is a module with an `Args` for clap and a `run(Args) -> anyhow::Result<Exit>`.
//! Results go to standard output through `console::print`, and everything else to standard error
//! through `log`.

mod bar;
mod check;
mod completions;
mod console;
mod generate;
mod init;
mod inspect;
mod parfile;
mod plot;
mod profile;
mod sample;
mod series;
mod table;
mod threads;

use std::ffi::OsString;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};

pub use bar::Bar;

/// The exit status.
#[derive(Clone, Copy, Debug)]
enum Exit {
    Success = 0,
    CheckFailed = 1,
    /// Bad input, or a failed run. Clap gives the same.
    Error = 2,
}

const EXAMPLES: &str = "\
Examples:
  isobh init > hole.toml       Start from a commented parameter file
  isobh inspect hole.toml      See its horizons and masses
  isobh generate hole.toml     Write the initial data to hole/
  isobh check hole             Measure the constraints of those files

Exit status: 0 success, 1 a check failed, 2 bad input or a failed run.";

/// Numerical-relativity initial data for black holes and their surroundings.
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
    Sample(sample::Args),
    Series(series::Args),
    Completions(completions::Args),
}

/// Runs the command line `arguments`, the program's name first, and returns the exit status.
///
/// It takes over the process: its logger, its thread pool and its signals.
pub fn main(arguments: impl Iterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(sample::repeat_at(arguments));
    console::start_logging(cli.verbose, cli.quiet);
    let result = match cli.command {
        Command::Init(args) => init::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Check(args) => check::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Profile(args) => profile::run(args),
        Command::Sample(args) => sample::run(args),
        Command::Series(args) => series::run(args),
        Command::Completions(args) => completions::run(args, Cli::command()),
    };
    let exit = result.inspect_err(console::report).unwrap_or(Exit::Error);
    exit as u8
}
