//! `isobh completions`.

use clap_complete::Shell;

use crate::command::{Exit, console};

const EXAMPLES: &str = "\
Examples:
  source <(isobh completions bash)
  isobh completions zsh > ~/.zfunc/_isobh
  isobh completions fish > ~/.config/fish/completions/isobh.fish";

/// Print a script that completes isobh's commands and options in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(args: Args, mut interface: clap::Command) -> anyhow::Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut interface, "isobh", &mut script);
    console::print(String::from_utf8_lossy(&script))?;
    Ok(Exit::Success)
}
