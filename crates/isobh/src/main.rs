//! The `isobh` command. It parses its arguments, calls the library and prints.
//!
//! The exit status is 0 for success, 1 (`ExitCode::FAILURE`) when a check failed, and 2 for bad
//! input or a failed run. Every `Err` gives 2.

// `println!` and `eprintln!` panic when their pipe is closed.
#![deny(clippy::print_stdout, clippy::print_stderr)]

mod command;

use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, Parser};

use command::{Command, console};

/// The exit status for bad input or a failed run. Clap uses it too.
const ERROR_STATUS: u8 = 2;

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

fn main() -> ExitCode {
    let cli = Cli::parse_from(command::repeat_at(std::env::args_os()));
    console::start_logging(cli.verbose, cli.quiet);
    command::run(cli.command, Cli::command).unwrap_or_else(|error| {
        console::report(&error);
        ExitCode::from(ERROR_STATUS)
    })
}
