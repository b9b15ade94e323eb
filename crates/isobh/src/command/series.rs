//! `isobh series`.

mod figure;
mod forward;
mod inverse;
mod text;

use anyhow::Result;
use clap::builder::RangedU64ValueParser;
use isobh_core::paper::{Anchor, InverseSeries, MAX_SERIES_ORDER};
use isobh_core::{ArealRadius, Forward, IsotropicRadius, Slice};
use serde::Serialize;

use crate::command::parfile::ParfileArgs;
use crate::command::plot::PlotFile;
use crate::command::{Exit, console};

const EXAMPLES: &str = "\
Examples:
  isobh series hole.toml --rho 1 --order 60 --plot domb_sykes.svg
  isobh series hole.toml --rho 1 --order 100 --method reversion
  isobh series hole.toml --r 6 --k-max 20 --order 32 --at 7 --json";

/// The paper's lower choice, for a parameter file that makes none.
const DEFAULT_K_MAX: usize = 20;

/// Show the paper's series about a base point, with their convergence and their errors
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    parfile: ParfileArgs,

    /// The isotropic radius of the base point [default: twice that of the horizon]
    #[arg(long, allow_negative_numbers = true)]
    rho: Option<f64>,

    /// The areal radius of the base point, in place of --rho
    #[arg(long, allow_negative_numbers = true, conflicts_with = "rho")]
    r: Option<f64>,

    /// The order of the inverse series
    #[arg(long, value_name = "N", default_value_t = 40)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_SERIES_ORDER as u64))]
    order: usize,

    /// How to find the coefficients; the other way checks them
    #[arg(long, value_enum, ignore_case = true, default_value_t = Method::Equation)]
    method: Method,

    /// The highest power of 1 − f in the forward series [default: inversion.k_max, or else 20]
    #[arg(long, value_name = "K")]
    k_max: Option<usize>,

    /// Where the forward series starts: accurate (the default), horizon (the paper's), inf, or an areal radius
    #[arg(long, value_parser = parse_anchor, allow_negative_numbers = true)]
    anchor: Option<Anchor>,

    /// Sum the series at this isotropic radius, with the error budget and the Richardson check
    #[arg(long, value_name = "RHO", allow_negative_numbers = true)]
    at: Option<f64>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    /// Draw the coefficients and the Domb–Sykes plot to an .svg or .png file
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    plot: Option<PlotFile>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Method {
    /// The second-order equation for r(ln ρ), which keeps its digits and holds on a horizon
    Equation,
    /// The paper's Algorithm 2, which reverts the series of ρ(r)
    Reversion,
}

fn parse_anchor(text: &str) -> Result<Anchor, &'static str> {
    match text.to_lowercase().as_str() {
        "accurate" => Ok(Anchor::Accurate),
        "horizon" => Ok(Anchor::Horizon),
        number => number
            .parse()
            .map(|r| Anchor::Radius(ArealRadius(r)))
            .or(Err("write accurate, horizon, inf or a radius")),
    }
}

/// A part of the report, or why the method behind it does not apply. JSON shows that as `{"unavailable": reason}`.
#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Section<T> {
    Found(T),
    Unavailable { unavailable: String },
}

impl<T, E: ToString> From<Result<T, E>> for Section<T> {
    fn from(result: Result<T, E>) -> Self {
        result.map_or_else(
            |error| Self::Unavailable {
                unavailable: error.to_string(),
            },
            Self::Found,
        )
    }
}

/// The names of the fields, here and in the parts, are the keys of the JSON.
#[derive(Debug, Serialize)]
struct Report {
    #[serde(flatten)]
    inverse: inverse::Inverse,
    forward: Section<forward::Forward>,
    sum: Option<inverse::Sum>,
    budget: Option<Section<forward::Budget>>,
    richardson: Option<Section<forward::Richardson>>,
}

/// r_g/2 for Schwarzschild, as in the paper, and the like for any other hole.
fn default_base(slice: &Slice) -> IsotropicRadius {
    let inner = Some(slice.rho_plus().0)
        .filter(|rho| *rho > 0.0)
        .unwrap_or(0.5 * slice.spacetime().r_plus().0);
    let room = slice
        .rho_up()
        .map_or(f64::INFINITY, |rho_up| rho_up.0 / inner);
    IsotropicRadius(
        inner
            * if room > 1.0 {
                room.sqrt().min(2.0)
            } else {
                0.5 * room
            },
    )
}

pub fn run(args: Args) -> Result<Exit> {
    let data = args.parfile.load()?;
    let parameters = data.parameters();
    let slice = parameters.slice()?;
    let base = match args.r {
        Some(r) => slice.isotropic_radius(ArealRadius(r))?,
        None => args
            .rho
            .map_or_else(|| default_base(&slice), IsotropicRadius),
    };
    if slice.fill_radius().is_some_and(|radius| base.0 < radius) {
        log::warn!(
            "the base point lies in the filled interior; the series is that of the slice without the fill"
        );
    }
    let series = match args.method {
        Method::Equation => InverseSeries::by_equation(&slice, base, args.order)?,
        Method::Reversion => InverseSeries::by_reversion(&slice, base, args.order)?,
    };

    let k_max = args.k_max.unwrap_or(match parameters.inversion().forward {
        Forward::Series { k_max } => k_max,
        _ => DEFAULT_K_MAX,
    });
    let base_r = args.r.map_or(series.base_r(), ArealRadius);
    let recipe = forward::Recipe {
        slice: &slice,
        base,
        base_r,
        k_max,
        anchor: args.anchor.unwrap_or(Anchor::Accurate),
    };
    let forward = match recipe.forward() {
        // What the user asked for by name must not be passed over.
        Err(error) if args.k_max.is_some() || args.anchor.is_some() => return Err(error),
        forward => Section::from(forward),
    };
    let at = args.at.map(IsotropicRadius);
    let recipe_at = at.filter(|_| matches!(forward, Section::Found(_)));
    let report = Report {
        inverse: inverse::Inverse::new(&slice, &series, args.method),
        forward,
        sum: at
            .map(|rho| inverse::Sum::new(&slice, &series, rho))
            .transpose()?,
        budget: recipe_at.map(|rho| recipe.budget(args.order, rho).into()),
        richardson: recipe_at.map(|rho| recipe.richardson(rho).into()),
    };

    if let Some(file) = &args.plot {
        figure::figure(&series).save(file)?;
    }
    if args.json {
        console::print(serde_json::to_string_pretty(&report)? + "\n")?;
    } else {
        console::print(text::describe(&report))?;
    }
    Ok(Exit::Success)
}
