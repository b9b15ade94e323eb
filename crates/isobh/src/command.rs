//! The subcommands: their arguments, and their results as text and plots.
//!
//! Each is a module with an `Args` for clap and a `run(Args) -> anyhow::Result<ExitCode>`, and has
//! one variant in [`Command`]. Results go to standard output through [`console::print`], and
//! everything else to standard error through `log`.

mod check;
mod completions;
pub mod console;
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

use std::process::ExitCode;

use clap::Subcommand;

pub use sample::repeat_at;

#[derive(Debug, Subcommand)]
pub enum Command {
    Init(init::Args),
    Generate(generate::Args),
    Check(check::Args),
    Inspect(inspect::Args),
    Profile(profile::Args),
    Sample(sample::Args),
    Series(series::Args),
    Completions(completions::Args),
}

/// `interface` is the whole command line, which `completions` describes.
pub fn run(command: Command, interface: fn() -> clap::Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Init(args) => init::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Check(args) => check::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Profile(args) => profile::run(args),
        Command::Sample(args) => sample::run(args),
        Command::Series(args) => series::run(args),
        Command::Completions(args) => completions::run(args, interface()),
    }
}
