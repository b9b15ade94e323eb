//! `isobh sample`.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{ArgGroup, ValueHint};
use isobh_parfile::{parse_point, read_points};

use crate::command::parfile::ParfileArgs;
use crate::command::table::Csv;
use crate::command::threads::Threads;
use crate::command::{Exit, console};

const EXAMPLES: &str = "\
Examples:
  isobh sample hole.toml --at 1,0,0 -2,0.5,0
  isobh sample hole.toml --points points.csv --fields gxx,alp > values.csv";

/// Print the Cartesian fields at chosen points as CSV
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, group(ArgGroup::new("place").required(true)))]
pub struct Args {
    #[command(flatten)]
    parfile: ParfileArgs,

    /// A point; more may follow it
    #[arg(long, value_name = "X,Y,Z", group = "place", value_parser = parse_point, allow_hyphen_values = true)]
    at: Vec<[f64; 3]>,

    /// A table of points, with three columns or a header that names x, y and z; - for standard input
    #[arg(long, value_name = "FILE", group = "place", value_hint = ValueHint::FilePath)]
    points: Option<PathBuf>,

    /// The columns after x, y and z [default: every field]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    fields: Vec<String>,

    #[command(flatten)]
    threads: Threads,
}

/// Gives each point after `--at` an `--at` of its own. Clap can take several values that may
/// start with a minus sign only by taking the options after them too.
pub fn repeat_at(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut all: Vec<OsString> = Vec::new();
    for argument in arguments {
        let follows_a_point = matches!(&all[..], [.., flag, _] if flag == "--at");
        if follows_a_point
            && argument
                .to_str()
                .is_some_and(|text| text.contains(',') && !text.starts_with("--"))
        {
            all.push("--at".into());
        }
        all.push(argument);
    }
    all
}

pub fn run(args: Args) -> Result<Exit> {
    args.threads.start()?;
    let fields = crate::fields(&args.fields)?;
    let data = args.parfile.load()?;
    let [x, y, z] = match &args.points {
        None => [0, 1, 2].map(|axis| args.at.iter().map(|point| point[axis]).collect()),
        Some(path) if path == "-" => read_points(io::stdin().lock(), "standard input".as_ref())?,
        Some(path) => {
            let file = File::open(path).with_context(|| format!("cannot read {}", path.display()));
            read_points(file?, path)?
        }
    };
    let values = data.sample(&x, &y, &z, &fields)?;
    let names = ["x", "y", "z"]
        .into_iter()
        .chain(fields.iter().map(|field| field.name()));
    let columns = names.zip([&x, &y, &z].into_iter().chain(&values));
    console::print(Csv(columns
        .map(|(name, values)| (name, &values[..], false))
        .collect()))?;
    Ok(Exit::Success)
}
