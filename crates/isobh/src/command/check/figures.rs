//! The plots of a check.

use isobh_check::{Convergence, Figures, Report, Shell};
use isobh_fields::display::number;

use super::summary::label;
use crate::command::plot::{Axis, Figure, HeatMap, Panel};

/// For each level, |H| on a plane and against ρ.
pub fn residuals(report: &Report) -> Figure {
    let levels = report.levels.iter();
    let panels = levels
        .filter_map(|level| Some(level_panels(report, level.level, level.figures.as_ref()?)))
        .flatten();
    let title = format!("The Hamiltonian constraint: {}", label(report.verdict));
    Figure::new(title, 2, panels.collect())
}

fn level_panels(report: &Report, level: usize, figures: &Figures) -> [Panel; 2] {
    let (plane, order) = (&figures.plane, report.order);
    let title = format!(
        "Level {level}, z = {}; grey is left out",
        number(plane.z, 4)
    );
    // A logarithmic axis cannot show an H that vanishes everywhere.
    let is_zero = figures.shells.iter().all(|shell| shell.reported == 0.0);
    let residual_axis = |label: String| {
        if is_zero {
            Axis::linear(label)
        } else {
            Axis::log(label)
        }
    };
    let map = Panel::new(title, Axis::linear("x"), Axis::linear("y"))
        .colour(residual_axis(format!("|H| at order {order}")))
        .heat_map(HeatMap {
            x: plane.x,
            y: plane.y,
            columns: plane.columns,
            values: plane.values.clone(),
        });
    let curve = |value: fn(&Shell) -> f64| {
        figures
            .shells
            .iter()
            .map(move |shell| (shell.rho, value(shell)))
    };
    let mut radial = Panel::new(
        format!("Level {level}, worst point of each shell"),
        Axis::log("ρ"),
        residual_axis("|H|".into()),
    )
    .line(format!("order {order}"), curve(|shell| shell.reported))
    .line(
        "allowed at the verdict's order",
        curve(|shell| shell.allowed),
    )
    .dots(
        "found at the verdict's order",
        curve(|shell| shell.decisive),
    );
    if let Some(horizon) = &report.horizon {
        // As a curve it is named in the legend, which could cover the label of a mark.
        let heights = (figures.shells.iter())
            .flat_map(|shell| [shell.reported, shell.decisive, shell.allowed])
            .filter(|&height| height > 0.0);
        let ends = [heights.clone().reduce(f64::min), heights.reduce(f64::max)];
        let points = ends.into_iter().flatten().map(|end| (horizon.rho, end));
        radial = radial.line("horizon", points);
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
