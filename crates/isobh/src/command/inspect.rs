//! `isobh inspect`.

mod picture;
mod punctures;
mod text;

use anyhow::{Result, bail};

use crate::command::parfile::ParfileArgs;
use crate::command::plot::PlotFile;
use crate::command::{Exit, console};
use crate::inspect::Report;

const EXAMPLES: &str = "\
Examples:
  isobh inspect hole.toml
  isobh inspect hole.toml --set spacetime.charge=0.9 --patches
  isobh inspect hole.toml --json
  isobh inspect binary.toml --plot binary.png";

/// Describe the data: horizons and masses, and for a spherical hole its energy conditions and patches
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

    /// Draw punctures to an .svg or .png file: ψ in the orbital plane, the horizons, momenta and spins
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    plot: Option<PlotFile>,
}

pub fn run(args: Args) -> Result<Exit> {
    let data = args.parfile.load()?;
    let report = data.inspect()?;
    match (&report, &args.plot) {
        (Report::Punctures(report), Some(file)) => picture::figure(&data, report)?.save(file)?,
        (Report::Spherical(_), Some(_)) => {
            bail!(
                "--plot draws the punctures of [[hole]]; for a spherical hole, use `isobh profile --plot`"
            )
        }
        (_, None) => {}
    }
    if let Report::Punctures(report) = &report {
        for warning in &report.warnings {
            log::warn!("{warning}");
        }
    }
    match &report {
        _ if args.json => console::print_json(&report)?,
        Report::Spherical(report) => console::print(text::describe(report, args.patches))?,
        Report::Punctures(report) => console::print(punctures::describe(report))?,
    }
    Ok(Exit::Success)
}
