//! The plot of radial profiles.

use isobh_core::{Sample, Slice, SliceKind};

use crate::command::plot::{Axis, Figure, Panel};

/// Fewer samples than this are drawn as dots, since a line would suggest values between them.
const FEWEST_JOINED: usize = 20;
/// Positive values that span more than this factor get a logarithmic axis.
const WIDE_SPAN: f64 = 10.0;

/// The samples of one slice.
pub struct Curve {
    pub label: String,
    pub slice: Slice,
    pub samples: Vec<Sample>,
}

/// r, Φ, α and ε against ρ, with the horizons marked. If all curves are vacuum, K^θ_θ may take the place of ε.
pub fn figure(title: &str, mut curves: Vec<Curve>, logarithmic: bool) -> Figure {
    for curve in &mut curves {
        curve.samples.sort_by(|a, b| a.rho.0.total_cmp(&b.rho.0));
    }
    if let [first, second] = &mut curves[..]
        && first.slice.kind() != second.slice.kind()
    {
        for curve in [first, second] {
            curve.label = if curve.slice.kind() == SliceKind::Trumpet {
                "trumpet"
            } else {
                "wormhole"
            }
            .into();
        }
    }
    let x = if logarithmic {
        Axis::log("ρ")
    } else {
        Axis::linear("ρ")
    };
    let panel = |title, symbol, field| {
        panel(
            &curves,
            Panel::new(title, x.clone(), axis(&curves, symbol, field)),
            field,
        )
    };
    let is_vacuum = curves
        .iter()
        .all(|curve| !curve.slice.spacetime().has_matter());
    let last = if is_vacuum
        && curves
            .iter()
            .any(|curve| curve.slice.curvature_constant() != 0.0)
    {
        panel("Tangential extrinsic curvature", "C/r³", |sample| {
            sample.tangential_curvature
        })
    } else {
        panel("Energy density", "ε", |sample| sample.energy_density)
    };
    let panels = vec![
        panel("Areal radius", "r", |sample| sample.r.0),
        panel("Conformal factor", "Φ", |sample| sample.conformal_factor),
        panel("Lapse", "α", |sample| sample.lapse),
        last,
    ];
    Figure::new(title, 2, panels)
}

fn axis(curves: &[Curve], symbol: &str, field: fn(&Sample) -> f64) -> Axis {
    let values = || curves.iter().flat_map(|curve| &curve.samples).map(field);
    let (least, most) = (
        values().fold(f64::INFINITY, f64::min),
        values().fold(0.0, f64::max),
    );
    if least > 0.0 && most > WIDE_SPAN * least {
        Axis::log(symbol)
    } else {
        Axis::linear(symbol)
    }
}

fn panel(curves: &[Curve], mut panel: Panel, field: fn(&Sample) -> f64) -> Panel {
    for Curve {
        label,
        slice,
        samples,
    } in curves
    {
        let label = if curves.len() > 1 { label } else { "" };
        let points = samples.iter().map(|sample| (sample.rho.0, field(sample)));
        panel = if samples.len() < FEWEST_JOINED {
            panel.dots(label, points)
        } else {
            panel.line(label, points)
        };
        let radii = [
            ("ρ₊", Some(slice.rho_plus().0)),
            ("ρ↑", slice.rho_up().map(|rho| rho.0)),
            ("fill", slice.fill_radius()),
        ];
        for (name, rho) in radii {
            if let Some(rho) = rho {
                panel = panel.mark(format!("{name} {label}").trim_end(), rho);
            }
        }
    }
    panel
}
