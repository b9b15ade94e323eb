//! `isobh init`.

use crate::command::{Exit, console};

const EXAMPLES: &str = "\
Examples:
  isobh init > hole.toml
  isobh generate hole.toml";

/// Print a commented parameter file that runs as it stands
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<Exit> {
    console::print(include_str!("init.toml"))?;
    Ok(Exit::Success)
}
