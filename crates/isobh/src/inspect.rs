//! `isobh inspect`.

mod report;
mod text;

use std::process::ExitCode;

use anyhow::Result;
use isobh_core::{IsotropicRadius, Profile};

use crate::console;
use crate::parfile::ParfileArgs;
use report::Report;

const EXAMPLES: &str = "\
Examples:
  isobh inspect hole.toml
  isobh inspect hole.toml --set spacetime.charge=0.9 --patches
  isobh inspect hole.toml --json";

/// Without a grid, patches are laid out to this multiple of the horizon's radius.
const DEFAULT_REACH: f64 = 100.0;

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
    let parameters = args.parfile.load()?;
    let slice = parameters.slice()?;
    // A grid that is missing or wrong must not hide the spacetime, which the user needs to choose one.
    let reach = match parameters.layout() {
        Ok(layout) => layout.grid().largest_distance(parameters.center()),
        Err(error) => {
            log::debug!("no grid sets the reach of the patches: {error}");
            DEFAULT_REACH * slice.rho_plus().0.max(slice.spacetime().r_plus().0)
        }
    };
    let profile = Profile::new(slice, &parameters.inversion(), IsotropicRadius(reach));
    let report = Report::new(&profile.map_err(|error| parameters.explain(error))?);
    if args.json {
        console::print(serde_json::to_string_pretty(&report)? + "\n")?;
    } else {
        console::print(text::describe(&report, args.patches))?;
    }
    Ok(ExitCode::SUCCESS)
}
