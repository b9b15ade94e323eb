//! The plot of radial profiles.

use isobh_core::{Sample, Slice, SliceKind};

use crate::command::plot::{Axis, Figure, Panel};

/// Fewer samples than this are drawn as dots, since a line would suggest values between them.
const FEWEST_JOINED: usize = 20;
/// Values of one sign that span more than this factor get a logarithmic axis.
const WIDE_SPAN: f64 = 10.0;

/// The samples of one slice.
pub struct Curve {
    pub label: String,
    pub slice: Slice,
    pub samples: Vec<Sample>,
}

/// A panel's title, its symbol and its value.
type Quantity = (&'static str, &'static str, fn(&Slice, &Sample) -> f64);

const GEOMETRY: [Quantity; 3] = [
    ("Areal radius", "r", |_, at| at.r.0),
    ("Conformal factor", "Φ", |_, at| at.conformal_factor),
    ("Lapse", "α", |_, at| at.lapse),
];
const MASS: Quantity = ("Enclosed mass", "m(r)", |slice, at| match at.filled {
    true => f64::NAN,
    false => slice.spacetime().enclosed_mass(at.r),
});
const DENSITY: Quantity = ("Energy density", "ε", |_, at| at.energy_density);
const PRESSURES: [Quantity; 2] = [
    ("Radial pressure", "pᵣ", |_, at| at.radial_pressure),
    ("Tangential pressure", "p⊥", |_, at| {
        at.tangential_pressure
    }),
];
const CURVATURE: Quantity = ("Tangential extrinsic curvature", "C/r³", |_, at| {
    at.tangential_curvature
});

/// r, Φ and α against ρ, with the horizons marked; m(r), ε and the pressures if there is matter;
/// and K^θ_θ of a trumpet.
pub fn figure(title: &str, mut curves: Vec<Curve>, logarithmic: bool) -> Figure {
    for curve in &mut curves {
        curve.samples.sort_by(|a, b| a.rho.0.total_cmp(&b.rho.0));
    }
    if let [first, second] = &mut curves[..]
        && first.slice.kind() != second.slice.kind()
    {
        for curve in [first, second] {
            let is_trumpet = curve.slice.kind() == SliceKind::Trumpet;
            curve.label = if is_trumpet { "trumpet" } else { "wormhole" }.into();
        }
    }
    let slices = || curves.iter().map(|curve| &curve.slice);
    let has_matter = slices().any(|slice| slice.spacetime().has_matter());
    let has_curvature = slices().any(|slice| slice.curvature_constant() != 0.0);
    let mut quantities = GEOMETRY.to_vec();
    if has_matter {
        quantities.extend([MASS, DENSITY].into_iter().chain(PRESSURES));
    } else if !has_curvature {
        quantities.push(DENSITY);
    }
    quantities.extend(has_curvature.then_some(CURVATURE));

    let x = if logarithmic {
        Axis::log("ρ")
    } else {
        Axis::linear("ρ")
    };
    let panels = quantities
        .iter()
        .map(|&quantity| panel(&curves, x.clone(), quantity));
    let figure = Figure::new(title, quantities.len().div_ceil(2), panels.collect());
    match curves.len() {
        1 => figure,
        _ => figure.legend(curves.into_iter().map(|curve| curve.label)),
    }
}

fn panel(curves: &[Curve], x: Axis, (title, symbol, field): Quantity) -> Panel {
    let points = |curve: &Curve| -> Vec<(f64, f64)> {
        let point = |sample: &Sample| (sample.rho.0, field(&curve.slice, sample));
        curve.samples.iter().map(point).collect()
    };
    let points: Vec<_> = curves.iter().map(points).collect();
    // A logarithmic axis leaves out the vacuum around a halo, but must not hide a whole curve.
    let values = || {
        points
            .iter()
            .flatten()
            .map(|point| point.1)
            .filter(|value| value.abs() > 0.0)
    };
    let is_hidden = |curve: &Vec<(f64, f64)>| curve.iter().all(|point| point.1 == 0.0);
    let sign = values().next().map_or(1.0, f64::signum);
    let least = values()
        .map(|value| sign * value)
        .fold(f64::INFINITY, f64::min);
    let is_wide = least > 0.0 && values().any(|value| sign * value > WIDE_SPAN * least);
    let (y, sign) = match (is_wide && !points.iter().any(is_hidden), sign < 0.0) {
        (true, true) => (Axis::log(format!("−{symbol}")), sign),
        (true, false) => (Axis::log(symbol), sign),
        (false, _) => (Axis::linear(symbol), 1.0),
    };

    let mut panel = Panel::new(title, x, y);
    for (Curve { slice, .. }, points) in curves.iter().zip(points) {
        let is_sparse = points.len() < FEWEST_JOINED;
        let points = points.into_iter().map(|(rho, value)| (rho, sign * value));
        panel = if is_sparse {
            panel.dots("", points)
        } else {
            panel.line("", points)
        };
        let radii = [
            ("ρ₊", Some(slice.rho_plus().0)),
            ("ρ↑", slice.rho_up().map(|rho| rho.0)),
            ("fill", slice.fill_radius()),
        ];
        for (name, rho) in radii {
            panel = match rho {
                Some(rho) if curves.len() > 1 => panel.mark_of_last(name, rho),
                Some(rho) => panel.mark(name, rho),
                None => panel,
            };
        }
    }
    panel
}
