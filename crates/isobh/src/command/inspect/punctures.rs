//! The report of `inspect` on punctures, for people.

use isobh_fields::display::number;

use crate::command::table::Table;
use crate::inspect::{Punctures, Search};

/// What the default tolerance leaves.
const DIGITS: usize = 10;

pub fn describe(report: &Punctures) -> Table {
    let mut lines = Table::default();
    lines.line("ADM mass", number(report.adm_mass, DIGITS));
    lines.line("ADM momentum", vector(report.adm_momentum, 0.0));
    lines.line(
        "ADM angular momentum",
        vector(report.adm_angular_momentum, 0.0),
    );
    lines.line(
        "error estimate",
        format_args!("{:.1e}, relative", report.error_estimate),
    );
    for (count, hole) in (1..).zip(&report.holes) {
        lines.line("", "");
        lines.line(
            &format!("hole {count}"),
            format_args!("at {}", vector(hole.center, 0.0)),
        );
        lines.line("  puncture mass", number(hole.puncture_mass, DIGITS));
        lines.line("  bare mass", number(hole.bare_mass, DIGITS));
        lines.line("  momentum", vector(hole.momentum, 0.0));
        lines.line("  spin", vector(hole.spin, 0.0));
        if hole.charge != 0.0 {
            lines.line("  charge", number(hole.charge, DIGITS));
        }
        horizon("  horizon", &hole.horizon, &mut lines);
    }
    if report.holes.len() > 1 {
        lines.line("", "");
        horizon("common horizon", &report.common_horizon, &mut lines);
    }
    lines
}

fn horizon(label: &str, search: &Search, lines: &mut Table) {
    let horizon = match search {
        None => return lines.line(label, "unknown"),
        Some(None) => return lines.line(label, "none"),
        Some(Some(horizon)) => horizon,
    };
    let [least, greatest] =
        [horizon.least_radius, horizon.greatest_radius].map(|rho| number(rho, 4));
    lines.line(
        label,
        format_args!("coordinate radius {least} to {greatest}"),
    );
    let square = horizon.mass * horizon.mass;
    // Smaller parts of the integrals over the horizon are their error.
    let error = 0.1_f64.powi(DIGITS as i32 - 1);
    let chi = horizon.spin.into_iter().fold(0.0, f64::hypot) / square;
    lines.line("    area", number(horizon.area, DIGITS));
    lines.line(
        "    irreducible mass",
        number(horizon.irreducible_mass, DIGITS),
    );
    if chi > error {
        let spin = vector(horizon.spin, error * square);
        lines.line("    spin", format_args!("{spin}, χ = {}", number(chi, 6)));
    }
    if horizon.charge.abs() > error * horizon.mass {
        lines.line("    charge", number(horizon.charge, DIGITS));
    }
    lines.line("    Christodoulou mass", number(horizon.mass, DIGITS));
}

/// A component no larger than `error` shows as 0.
fn vector(components: [f64; 3], error: f64) -> String {
    let [x, y, z] = components.map(|x| number(if x.abs() > error { x } else { 0.0 }, DIGITS));
    format!("({x}, {y}, {z})")
}
