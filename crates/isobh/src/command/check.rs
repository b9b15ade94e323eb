//! `isobh check`.

mod figures;
mod summary;
mod table;

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueHint;

use crate::command::plot::PlotFile;
use crate::command::threads::Threads;
use crate::command::{Bar, Exit, console};
use crate::{CheckOptions as Options, Data, Order, Selection, Verdict};

const EXAMPLES: &str = "\
Examples:
  isobh check hole
  isobh check hole --order 8 --inner-radius 1 --plot residual.png
  isobh check simulations/run --iteration 0 --json
  isobh check hole.toml --convergence

Exit status: 0 if the data pass, 1 if they fail or too little is resolved to judge them, and 2 if
they cannot be read.";

/// Measure the constraints of Carpet, CarpetX or GRChombo files, and tell truncation error from wrong data
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A folder of HDF5 files, a SimFactory simulation or one file; with --convergence, a parameter file
    #[arg(value_hint = ValueHint::AnyPath)]
    path: PathBuf,

    /// The order of the differences in the norms: 2, 4, 6 or 8 [default: 4; with --convergence, all]
    #[arg(long, value_name = "N")]
    order: Option<Order>,

    /// Leave out points nearer to the centre [default: the horizon for isobh's files, else 0]
    #[arg(long, value_name = "RHO", allow_negative_numbers = true)]
    inner_radius: Option<f64>,

    /// Leave out points farther from the centre
    #[arg(long, value_name = "RHO", allow_negative_numbers = true)]
    outer_radius: Option<f64>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// Draw the residual to an SVG or PNG file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    plot: Option<PlotFile>,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    files: FileArgs,

    #[command(flatten)]
    study: ConvergenceArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Files")]
#[group(conflicts_with = "convergence")]
struct FileArgs {
    /// The iteration [default: the earliest]
    #[arg(long, value_name = "N")]
    iteration: Option<u64>,

    /// Check only these refinement levels [default: all, and none may be missing]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    levels: Vec<usize>,

    /// The centre [default: the recorded one, or else the one that the metric points to]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    center: Option<[f64; 3]>,

    /// The residual, relative to the terms, to allow on top of the estimated error
    /// [default: 0 for isobh's files, else 1e-6]
    #[arg(long, value_name = "FRACTION", allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// Write H, |M| and each point's status to a new HDF5 file, in Carpet's layout
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    write: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Convergence")]
struct ConvergenceArgs {
    /// Print the residual against the spacing for a parameter file, writing no data
    #[arg(long)]
    convergence: bool,

    /// The widest spacing [default: the finest of the parameter file's grid]
    #[arg(
        long,
        value_name = "H",
        requires = "convergence",
        allow_negative_numbers = true
    )]
    spacing: Option<f64>,

    /// How many times to halve it
    #[arg(long, value_name = "N", default_value_t = 2, requires = "convergence")]
    halvings: usize,

    /// Override a key of the parameter file; repeatable
    #[arg(long, value_name = "SECTION.KEY=VALUE", requires = "convergence")]
    set: Vec<String>,
}

fn point(text: &str) -> Result<[f64; 3], &'static str> {
    let numbers: Option<Vec<f64>> = text
        .split(',')
        .map(|word| word.trim().parse().ok())
        .collect();
    let point = numbers.and_then(|numbers| numbers.try_into().ok());
    point.ok_or("give three numbers with commas between them, such as 0.5,0,-1")
}

pub fn run(args: Args) -> Result<Exit> {
    args.threads.start()?;
    let mut options = Options::default();
    options.order = args.order.unwrap_or_default();
    options.inner_radius = args.inner_radius;
    options.outer_radius = args.outer_radius;
    let verdict = if args.study.convergence {
        study_convergence(&args, &options)?
    } else {
        check_files(&args, options)?
    };
    Ok(match verdict {
        Verdict::Pass => Exit::Success,
        _ => Exit::CheckFailed,
    })
}

fn check_files(args: &Args, mut options: Options) -> Result<Verdict> {
    let (path, files) = (&args.path, &args.files);
    let mut selection = Selection::default();
    selection.iteration = files.iteration;
    selection.levels.clone_from(&files.levels);
    options.center = files.center;
    options.tolerance = files.tolerance;
    options.figures = args.plot.is_some();
    options.residual_file.clone_from(&files.write);

    let check = || crate::check_selection(path, &selection, &options);
    let report = Bar::during(&options.progress, check)?;
    if args.json {
        console::print_json(&report)?;
    } else {
        console::print(summary::Summary(&report))?;
    }
    if let Some(file) = &args.plot {
        figures::residuals(&report).save(file)?;
    }
    Ok(report.verdict)
}

fn study_convergence(args: &Args, options: &Options) -> Result<Verdict> {
    let study = &args.study;
    let data = Data::load(&args.path, &study.set)?;
    let mut table = data.convergence(study.spacing, study.halvings, options)?;
    if let Some(order) = args.order {
        table.keep_order(order);
    }
    if args.json {
        console::print_json(&table)?;
    } else {
        console::print(table::Table(&table))?;
    }
    if let Some(file) = &args.plot {
        figures::convergence(&table).save(file)?;
    }
    Ok(table.verdict)
}
