//! The plots of a check.

use isobh_check::{Convergence, Figures, Report, Shell};
use isobh_fields::display::number;

use super::summary::label;
use crate::command::plot::{Axis, Figure, HeatMap, Panel};

/// For each level, the residuals that were judged, on a plane and against ρ.
pub fn residuals(report: &Report) -> Figure {
    let levels = report.levels.iter();
    let panels = levels
        .filter_map(|level| Some(level_panels(report, level.level, level.figures.as_ref()?)))
        .flatten();
    let title = format!(
        "The constraints against their limits: {}",
        label(report.verdict)
    );
    Figure::new(title, 2, panels.collect())
}

fn level_panels(report: &Report, level: usize, figures: &Figures) -> [Panel; 2] {
    let (plane, shells) = (&figures.plane, &figures.shells);
    let pairs = |pair: fn(&Shell) -> [f64; 2]| shells.iter().map(pair).collect::<Vec<_>>();
    let mut constraints = vec![
        ("|H|", pairs(|shell| [shell.decisive, shell.allowed])),
        ("|M|", pairs(|shell| shell.momentum)),
        ("|div E|", pairs(|shell| shell.gauss)),
    ];
    // A logarithmic axis cannot show a residual that vanishes everywhere.
    constraints.retain(|(_, pairs)| pairs.iter().any(|&[found, _]| found > 0.0));
    let axis = |label: &str| {
        if constraints.is_empty() {
            Axis::linear(label)
        } else {
            Axis::log(label)
        }
    };

    let title = format!(
        "Level {level}, z = {}; grey is left out",
        number(plane.z, 4)
    );
    let map = Panel::new(title, Axis::linear("x"), Axis::linear("y"))
        .colour(axis("residual / allowed; above 1 fails"))
        .heat_map(HeatMap {
            x: plane.x,
            y: plane.y,
            columns: plane.columns,
            values: plane.excess.clone(),
        });

    let title = format!("Level {level}, worst point of each shell");
    let radii = || shells.iter().map(|shell| shell.rho);
    let mut radial = Panel::new(title, Axis::log("ρ"), axis("residual / allowed"))
        .line("the limit", radii().map(|rho| (rho, 1.0)));
    for (name, pairs) in &constraints {
        let ratios = pairs.iter().map(|[found, allowed]| found / allowed);
        radial = radial.dots(*name, radii().zip(ratios));
    }
    if let Some(horizon) = &report.horizon {
        radial = radial.mark("horizon", horizon.rho);
    }
    [map, radial]
}

/// The L2 norm of H against the spacing, with a curve for each order.
pub fn convergence(table: &Convergence) -> Figure {
    let [inner, outer] = [table.inner_radius, table.outer_radius].map(|rho| number(rho, 4));
    let title = format!("{inner} ≤ ρ ≤ {outer}");
    let mut panel = Panel::new(title, Axis::log("spacing"), Axis::log("L2 norm of H"));
    for rows in table
        .rows
        .chunk_by(|first, second| first.order == second.order)
    {
        let points = rows
            .iter()
            .map(|row| (row.spacing, row.hamiltonian.absolute.l2));
        panel = panel.line(format!("order {}", rows[0].order), points);
    }
    Figure::new("Convergence of the Hamiltonian constraint", 1, vec![panel])
}
