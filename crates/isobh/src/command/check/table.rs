//! The table of residual against spacing.

use std::fmt::{Display, Formatter, Result};

use isobh_check::{Constraint, Convergence, Verdict};
use isobh_fields::display::number;

use super::summary::{label, measured_order};

pub struct Table<'a>(pub &'a Convergence);

impl Display for Table<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let table = self.0;
        let [inner, outer] = [table.inner_radius, table.outer_radius].map(|rho| number(rho, 6));
        writeln!(
            out,
            "The same {} points with {inner} ≤ ρ ≤ {outer} at every spacing.\n",
            table.points
        )?;
        let has_momentum = table
            .rows
            .iter()
            .any(|row| row.momentum.absolute.linf > 0.0);
        let shown = if has_momentum { 2 } else { 1 };
        let headings = ["H", "M"].map(|name| {
            [
                format!("L2({name})"),
                format!("L∞({name})"),
                "rel. L2".into(),
                "rate".into(),
            ]
        });
        write_row(out, "order", "spacing", &headings[..shown])?;
        for row in &table.rows {
            let cells = [&row.hamiltonian, &row.momentum].map(cells);
            write_row(
                out,
                &row.order.to_string(),
                &number(row.spacing, 8),
                &cells[..shown],
            )?;
        }
        let reason = match table.verdict {
            Verdict::Pass => "Truncation and rounding explain the residuals at every spacing.",
            Verdict::Fail => "Some residuals exceed the estimated error.",
            _ => {
                "No halving lowers H at even half the order: rounding or inversion.tolerance \
                 hides the truncation error. Give a wider --spacing or a lower --order."
            }
        };
        writeln!(out, "\n{}  {reason}", label(table.verdict))
    }
}

fn cells(constraint: &Constraint) -> [String; 4] {
    let norms = [
        constraint.absolute.l2,
        constraint.absolute.linf,
        constraint.relative.l2,
    ];
    let [l2, linf, relative] = norms.map(|norm| format!("{norm:.3e}"));
    [l2, linf, relative, measured_order(constraint)]
}

fn write_row(out: &mut Formatter, order: &str, spacing: &str, groups: &[[String; 4]]) -> Result {
    write!(out, "{order:>5} {spacing:>13}")?;
    for [l2, linf, relative, rate] in groups {
        write!(out, " {l2:>11} {linf:>10} {relative:>10} {rate:>6}")?;
    }
    writeln!(out)
}
