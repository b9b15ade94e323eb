//! `isobh inspect`.

mod text;

use std::process::ExitCode;

use anyhow::Result;

use crate::command::console;
use crate::command::parfile::ParfileArgs;

const EXAMPLES: &str = "\
Examples:
  isobh inspect hole.toml
  isobh inspect hole.toml --set spacetime.charge=0.9 --patches
  isobh inspect hole.toml --json";

/// Describe the spacetime: horizons, masses, energy conditions and patches
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    parfile: ParfileArgs,

    /// Print JSON, with every patch and with null for what does not exist
    #[arg(long)]
    json: bool,

    /// List every patch
    #[arg(long)]
    patches: bool,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let report = args.parfile.load()?.inspect()?;
    if args.json {
        console::print_json(&report)?;
    } else if let isobh::inspect::Report::Spherical(report) = &report {
        console::print(text::describe(report, args.patches))?;
    }
    Ok(ExitCode::SUCCESS)
}
