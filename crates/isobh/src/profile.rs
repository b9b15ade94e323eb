//! `isobh profile`.

mod figure;
mod radii;

use std::fmt::Write;
use std::process::ExitCode;

use anyhow::Result;
use isobh_core::{ArealRadius, Derivatives, Error, IsotropicRadius, Profile, Sample, Slice};
use isobh_parfile::Parameters;

use crate::console;
use crate::parfile::ParfileArgs;
use crate::plot::PlotFile;
use radii::Radii;

const EXAMPLES: &str = "\
Examples:
  isobh profile hole.toml --rho 0.5,1,2
  isobh profile hole.toml --rho 0.01:100:200:log --derivatives > profile.csv
  isobh profile hole.toml --r 3,6
  isobh profile hole.toml --plot slices.png --compare slice.kind=trumpet";

/// Patches end at this multiple of the horizon's radius. Newton's method serves the few points beyond.
const FARTHEST_PATCH: f64 = 1e12;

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

    /// Draw r, Φ, α and ε to an .svg or .png file; without --rho or --r, print nothing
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

/// One way to the fields.
enum Inverse {
    Patches(Profile),
    Newton(Slice),
}

impl Inverse {
    fn new(parameters: &Parameters, slice: Slice, method: Method, reach: f64) -> Result<Self> {
        let Method::Patches = method else {
            return Ok(Self::Newton(slice));
        };
        let horizon = slice.rho_plus().0.max(slice.spacetime().r_plus().0);
        let reach = IsotropicRadius(reach.min(FARTHEST_PATCH * horizon));
        let profile = Profile::new(slice, &parameters.inversion(), reach);
        Ok(Self::Patches(
            profile.map_err(|error| parameters.explain(error))?,
        ))
    }

    fn slice(&self) -> &Slice {
        match self {
            Self::Patches(profile) => profile.slice(),
            Self::Newton(slice) => slice,
        }
    }

    fn at(&self, rho: IsotropicRadius) -> Result<Sample, Error> {
        match self {
            Self::Patches(profile) => profile.at(rho),
            Self::Newton(slice) => slice.newton(rho),
        }
    }

    fn derivatives(&self, rho: IsotropicRadius) -> Result<Derivatives, Error> {
        match self {
            Self::Patches(profile) => profile.derivatives(rho),
            Self::Newton(slice) => slice.newton_derivatives(rho),
        }
    }
}

pub fn run(args: Args) -> Result<ExitCode> {
    let parameters = args.parfile.load()?;
    let slice = parameters.slice()?;
    let radii = match (&args.rho, &args.r) {
        (Some(radii), _) => radii.clone(),
        (_, Some(radii)) => {
            radii.map(|r| slice.isotropic_radius(ArealRadius(r)).map(|rho| rho.0))?
        }
        _ => Radii::around_horizon(&slice),
    };
    let reach = radii.values.iter().copied().fold(0.0, f64::max);
    let inverse = Inverse::new(&parameters, slice, args.method, reach)?;
    let rhos = || radii.values.iter().copied().map(IsotropicRadius);

    let chosen = args.rho.is_some() || args.r.is_some();
    // The default range may reach beyond the end of a mirror sheet.
    let samples = rhos()
        .map(|rho| inverse.at(rho))
        .filter(|sample| chosen || sample.is_ok());
    let mut samples = samples.collect::<Result<Vec<_>, _>>()?;
    if let Some(areal) = &args.r {
        keep_areal_radii(&mut samples, &areal.values);
    }
    let csv = (chosen || args.plot.is_none())
        .then(|| csv(&samples, args.derivatives.then_some(&inverse)))
        .transpose()?;

    if let Some(file) = &args.plot {
        let path = &args.parfile.parfile;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut curves = vec![figure::Curve {
            label: name.to_string(),
            slice: inverse.slice().clone(),
            samples,
        }];
        for change in &args.compare {
            let overrides = [&args.parfile.set[..], std::slice::from_ref(change)].concat();
            let parameters = Parameters::load(path, &overrides)?;
            let other = Inverse::new(&parameters, parameters.slice()?, args.method, reach)?;
            let samples = rhos().filter_map(|rho| other.at(rho).ok()).collect();
            curves.push(figure::Curve {
                label: change.clone(),
                slice: other.slice().clone(),
                samples,
            });
        }
        figure::figure(&name, curves, radii.logarithmic).save(file)?;
    }
    console::print(csv.unwrap_or_default())?;
    Ok(ExitCode::SUCCESS)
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

/// A header and a row for each sample, in the shortest form that reads back as the same double.
fn csv(samples: &[Sample], derivatives_from: Option<&Inverse>) -> Result<String> {
    const FIELDS: [&str; 7] = [
        "r",
        "conformal_factor",
        "lapse",
        "energy_density",
        "radial_pressure",
        "tangential_pressure",
        "tangential_curvature",
    ];
    let mut text = format!("rho,{},shift,refined,filled", FIELDS.join(","));
    if derivatives_from.is_some() {
        text.extend(FIELDS.map(|field| format!(",d_{field},d2_{field}")));
    }
    text.push('\n');
    for at in samples {
        write!(
            text,
            "{:?},{:?},{:?},{:?},",
            at.rho.0, at.r.0, at.conformal_factor, at.lapse
        )?;
        write!(
            text,
            "{:?},{:?},{:?},",
            at.energy_density, at.radial_pressure, at.tangential_pressure
        )?;
        write!(
            text,
            "{:?},{:?},{},{}",
            at.tangential_curvature,
            at.shift,
            u8::from(at.refined),
            u8::from(at.filled)
        )?;
        if let Some(inverse) = derivatives_from {
            let of = inverse.derivatives(at.rho)?;
            let matter = [
                of.energy_density,
                of.radial_pressure,
                of.tangential_pressure,
            ];
            for [first, second] in [of.r, of.conformal_factor, of.lapse]
                .into_iter()
                .chain(matter)
                .chain([of.tangential_curvature])
            {
                write!(text, ",{first:?},{second:?}")?;
            }
        }
        text.push('\n');
    }
    Ok(text)
}
