//! The report of `series`, for people.

use super::forward::{Budget, Forward, Richardson};
use super::inverse::{Comparison, Convergence, Digits, Inverse, Sum};
use super::{Method, Report, Section};
use crate::command::table::Table;

pub fn describe(report: &Report) -> String {
    let inverse = &report.inverse;
    let mut lines = Table::default();
    checks(inverse, &mut lines);
    lines.line("", "");
    match &inverse.convergence {
        Some(found) => convergence(found, &mut lines),
        None => lines.line(
            "convergence",
            "no estimate: fewer than 8 coefficients stand clear of rounding",
        ),
    }
    lines.line("", "");
    section("forward series", &report.forward, &mut lines, forward);
    if let Some(found) = &report.sum {
        lines.line("", "");
        sum(found, &mut lines);
    }
    if let Some(found) = &report.budget {
        section("both truncated", found, &mut lines, budget);
    }
    if let Some(found) = &report.richardson {
        section("Richardson", found, &mut lines, richardson);
    }
    let Inverse { rho, r, length, .. } = inverse;
    format!(
        "r(ρ) = Σ cₙ (ρ − ρ*)ⁿ about ρ* = {rho:?}, r* = {r:?}, with L = {length:?}\n\n{}\n{lines}",
        coefficients(inverse)
    )
}

/// Adds the lines of a section, of which `describe` writes the first under `label`.
fn section<T>(
    label: &str,
    section: &Section<T>,
    lines: &mut Table,
    describe: impl Fn(&str, &T, &mut Table),
) {
    match section {
        Section::Found(found) => describe(label, found, lines),
        Section::Unavailable { unavailable } => {
            lines.line(label, format_args!("none: {unavailable}"))
        }
    }
}

fn coefficients(inverse: &Inverse) -> Table {
    let mut table = Table::default();
    table.row(["  n", " cₙ", " cₙLⁿ", "rounding in cₙLⁿ"]);
    let signed = |value: f64| format!("{}{value:.16e}", if value < 0.0 { "" } else { " " });
    for row in &inverse.coefficients {
        let note = if row.rounding >= 0.1 * row.scaled.abs() {
            " (no digit left)"
        } else {
            ""
        };
        let value = row.value.map_or(" beyond a double".into(), signed);
        table.row([
            format!("{:3}", row.n),
            value,
            signed(row.scaled),
            format!("{:.0e}{note}", row.rounding),
        ]);
    }
    table
}

fn checks(inverse: &Inverse, lines: &mut Table) {
    let [own, other] = match inverse.method {
        Method::Equation => ["by the equation", "by reversion"],
        Method::Reversion => ["by reversion", "by the equation"],
    };
    let digits = |&Digits {
                      fifteen,
                      eight,
                      one,
                  }: &Digits| {
        if fifteen == inverse.order {
            "15 digits at every order".to_owned()
        } else if eight == inverse.order {
            format!("15 digits up to order {fifteen}, and 8 or more beyond")
        } else if one == inverse.order {
            format!("15 digits up to order {fifteen}, and 8 up to {eight}")
        } else {
            format!(
                "15 digits up to order {fifteen}, and 8 up to {eight}; rounding takes over after {one}"
            )
        }
    };
    lines.line(own, digits(&inverse.digits));
    section(
        other,
        &inverse.other_method,
        lines,
        |label, found: &Comparison, lines| {
            lines.line(label, digits(&found.digits));
            lines.line(
                "difference",
                format_args!(
                    "{:.1e} at most, up to order {}",
                    found.difference, found.up_to_order
                ),
            );
        },
    );
    section(
        "closed c₁, c₂, c₃",
        &inverse.closed_coefficients,
        lines,
        |label, [first, second, third], lines| {
            lines.line(label, format_args!("{first:?}, {second:?}, {third:?}"));
        },
    );
}

fn convergence(found: &Convergence, lines: &mut Table) {
    lines.line(
        "ratio test",
        format_args!("R = {:.6e} at order {}", found.ratio_test, found.order),
    );
    lines.line("root test", format_args!("R = {:.6e}", found.root_test));
    let Some(fit) = &found.domb_sykes else {
        return lines.line(
            "Domb–Sykes",
            "no straight line: no one singularity or pair stands out; try a higher --order",
        );
    };
    lines.line(
        "Domb–Sykes",
        format_args!(
            "R = {:.6e}, λ = {:.4}, scatter {:.0e}",
            fit.radius, fit.exponent, fit.scatter
        ),
    );
    // The fit cannot place the singularity more finely than this.
    let decimals = (2.0 - fit.radius.log10().floor()).max(0.0) as usize;
    let [real, imaginary] = fit.singularity.map(|part| {
        if part.abs() < 5e-3 * fit.radius {
            0.0
        } else {
            part
        }
    });
    if fit.complex_pair {
        lines.line(
            "singularity",
            format_args!("a complex pair at ρ = {real:.decimals$} ± {imaginary:.decimals$}i"),
        );
    } else {
        lines.line(
            "singularity",
            format_args!("on the real axis at ρ = {real:.decimals$}"),
        );
    }
}

fn forward(label: &str, found: &Forward, lines: &mut Table) {
    let Forward {
        k_max,
        terms,
        anchor,
        rho,
        error,
        ..
    } = found;
    lines.line(
        label,
        format_args!("k_max = {k_max}, {terms} terms, anchored at r = {anchor:?}"),
    );
    match found.xi_max.zip(found.tail_bound) {
        Some((xi_max, bound)) => {
            lines.line("  ρ(r*)", format_args!("{rho:?}, with ξ_max = {xi_max:.4}"));
            lines.line(
                "  error of ln ρ",
                format_args!("{error:.1e}, tail bound {bound:.1e}"),
            );
        }
        None => lines.line(
            "  ρ(r*)",
            format_args!("{rho:?} by quadrature, since the series does not converge there"),
        ),
    }
    if let Some([g, first, second]) = found.g_derivatives.as_deref() {
        lines.line("  g, g′, g″", format_args!("{g:?}, {first:?}, {second:?}"));
    }
}

fn sum(found: &Sum, lines: &mut Table) {
    let Sum {
        rho,
        r,
        newton,
        error,
        ..
    } = found;
    lines.line(
        "Newton's method",
        format_args!("r = {newton:?} at ρ = {rho:?}"),
    );
    let bound = found
        .cauchy_bound
        .map_or("too far out for a Cauchy bound".into(), |bound| {
            format!("Cauchy bound {bound:.1e}")
        });
    lines.line(
        "inverse series",
        format_args!(
            "r = {r:?}, error {error:.1e}, {bound}, rounding {:.0e}",
            found.rounding
        ),
    );
}

fn budget(label: &str, found: &Budget, lines: &mut Table) {
    let Budget {
        r,
        error,
        forward,
        inverse,
        coupling,
        total,
        q,
        ..
    } = found;
    lines.line(label, format_args!("r = {r:?}, error {error:.1e}"));
    lines.line(
        "  budget",
        format_args!(
            "{total:.1e} = {forward:.1e} forward + {inverse:.1e} inverse + {coupling:.1e} coupling"
        ),
    );
    if let Some(order) = found.balanced_order {
        lines.line(
            "  balance",
            format_args!("at q = {q:.3}, order {order:.0} matches k_max"),
        );
    }
}

fn richardson(label: &str, found: &Richardson, lines: &mut Table) {
    let verdict = found
        .extrapolated
        .map_or("no convergence".into(), |r| format!("limit r = {r:?}"));
    lines.line(
        label,
        format_args!("ratio of differences {:.1e}, {verdict}", found.ratio),
    );
    for level in &found.levels {
        lines.line(
            &format!("  ({}, {})", level.k_max, level.order),
            format_args!("r = {:?}", level.r),
        );
    }
}
