//! `isobh profile`.

mod figure;
mod radii;

use anyhow::Result;
use isobh_core::{ArealRadius, IsotropicRadius, Sample};

use crate::Data;
use crate::command::parfile::ParfileArgs;
use crate::command::plot::PlotFile;
use crate::command::table::Csv;
use crate::command::{Exit, console};
use radii::Radii;

const EXAMPLES: &str = "\
Examples:
  isobh profile hole.toml --rho 0.5,1,2
  isobh profile hole.toml --rho 0.01:100:200:log --derivatives > profile.csv
  isobh profile hole.toml --r 3,6
  isobh profile hole.toml --plot slices.png --compare slice.kind=trumpet";

/// Print the fields along the radius as CSV, or plot them
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    parfile: ParfileArgs,

    /// Isotropic radii, with commas between: numbers, or ranges FIRST:LAST:COUNT[:log] [default: a range around the horizon]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    rho: Option<Radii>,

    /// Areal radii in place of --rho, in the same form; the forward map gives their ρ
    #[arg(
        long,
        value_name = "LIST",
        allow_hyphen_values = true,
        conflicts_with = "rho"
    )]
    r: Option<Radii>,

    /// How to find r(ρ)
    #[arg(long, value_enum, ignore_case = true, default_value_t = Method::Patches)]
    method: Method,

    /// Add the first and second derivatives with respect to ρ
    #[arg(long)]
    derivatives: bool,

    /// Draw r, Φ, α, m(r) and the matter to an .svg or .png file; without --rho or --r, print nothing
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    plot: Option<PlotFile>,

    /// Also draw the profile that has this key changed; repeat it for more curves
    #[arg(long, value_name = "SECTION.KEY=VALUE", requires = "plot")]
    compare: Vec<String>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Method {
    /// The series on overlapping patches, as in `generate`
    Patches,
    /// Newton's method on the forward map, which uses no patch
    Newton,
}

impl From<Method> for crate::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Patches => Self::Patches,
            Method::Newton => Self::Newton,
        }
    }
}

pub fn run(args: Args) -> Result<Exit> {
    let data = args.parfile.load()?;
    let changed = |change: &String| {
        let overrides = [&args.parfile.set[..], std::slice::from_ref(change)].concat();
        Data::load(&args.parfile.parfile, &overrides)
    };
    let others = args
        .compare
        .iter()
        .map(changed)
        .collect::<Result<Vec<_>, _>>()?;
    let radii = match (&args.rho, &args.r) {
        (Some(radii), _) => radii.clone(),
        (_, Some(radii)) => {
            let slice = data.parameters().slice()?;
            radii.map(|r| slice.isotropic_radius(ArealRadius(r)).map(|rho| rho.0))?
        }
        _ if args.plot.is_some() => {
            let slices = [&data]
                .into_iter()
                .chain(&others)
                .map(|data| data.parameters().slice());
            Radii::around_halos(&slices.collect::<Result<Vec<_>, _>>()?)
        }
        _ => Radii::around_horizon(&data.parameters().slice()?),
    };
    let reach = IsotropicRadius(radii.values.iter().copied().fold(0.0, f64::max));
    let profile = data.profile(args.method.into(), reach)?;
    let rhos = || radii.values.iter().copied().map(IsotropicRadius);

    let chosen = args.rho.is_some() || args.r.is_some();
    // The default range may reach beyond the end of a second sheet.
    let samples = rhos()
        .map(|rho| profile.at(rho))
        .filter(|sample| chosen || sample.is_ok());
    let mut samples = samples.collect::<Result<Vec<_>, _>>()?;
    if let Some(areal) = &args.r {
        keep_areal_radii(&mut samples, &areal.values);
    }
    let columns = (chosen || args.plot.is_none())
        .then(|| profile.columns(&samples, args.derivatives))
        .transpose()?;

    if let Some(file) = &args.plot {
        let path = &args.parfile.parfile;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut curves = vec![figure::Curve {
            label: name.to_string(),
            slice: profile.slice().clone(),
            samples,
        }];
        for (change, other) in args.compare.iter().zip(&others) {
            let other = other.profile(args.method.into(), reach)?;
            let samples = rhos().filter_map(|rho| other.at(rho).ok()).collect();
            curves.push(figure::Curve {
                label: change.clone(),
                slice: other.slice().clone(),
                samples,
            });
        }
        figure::figure(&name, curves, radii.logarithmic).save(file)?;
    }
    if let Some(columns) = columns {
        let columns = columns
            .iter()
            .map(|each| (&each.name[..], &each.values[..], each.is_flag));
        console::print(Csv(columns.collect()))?;
    }
    Ok(Exit::Success)
}

/// Shows each r as it was given, and not as it comes back from the rounded ρ.
fn keep_areal_radii(samples: &mut [Sample], radii: &[f64]) {
    let misses = samples
        .iter()
        .zip(radii)
        .map(|(sample, &r)| ((sample.r.0 / r - 1.0).abs(), r));
    if let Some((miss, r)) = misses
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|(miss, _)| *miss > 1e-12)
    {
        log::warn!(
            "the fields for r = {r:?} are those at its rounded ρ, where r differs by a fraction {miss:.1e}"
        );
    }
    for (sample, &r) in samples.iter_mut().zip(radii) {
        sample.r = ArealRadius(r);
    }
}
