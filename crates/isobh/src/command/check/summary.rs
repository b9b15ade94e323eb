//! The report of a check, for people.

use std::fmt::{Display, Formatter, Result};

use isobh_check::{
    Comparison, Constraint, Horizon, LevelReport, Mass, Report, Singularity, Status, Verdict,
};
use isobh_fields::display::{self, number};
use isobh_io::Provenance;

pub struct Summary<'a>(pub &'a Report);

impl Display for Summary<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let (report, provenance) = (self.0, self.0.provenance.as_ref());
        let mut verdict = label(report.verdict);
        for reason in &report.reasons {
            line(out, std::mem::take(&mut verdict), reason)?;
        }
        let mut heading = "to do";
        for advice in &report.advice {
            line(out, std::mem::take(&mut heading), advice)?;
        }
        writeln!(out)?;

        let writer = provenance.map_or("another program".into(), |recorded| {
            format!("isobh {}", recorded.program_version)
        });
        let content = if report.has_matter {
            "with matter"
        } else {
            "vacuum"
        };
        let (files, format, iteration) = (report.files, report.format, report.iteration);
        line(
            out,
            "files",
            format!("{files} in {format}'s format from {writer}, iteration {iteration}, {content}"),
        )?;
        let is_horizon = provenance.is_some_and(|recorded| {
            recorded.is_spherical() && recorded.rho_plus == report.inner_radius
        });
        line(out, "region", region(report, is_horizon))?;
        for singularity in report.singularities.iter().filter(|_| provenance.is_none()) {
            write_singularity(out, singularity, report.levels[0].spacing[0])?;
        }
        for level in &report.levels {
            writeln!(out)?;
            write_level(out, level, report.order, is_horizon)?;
        }
        writeln!(out)?;
        write_horizon(out, report.horizon.as_ref(), provenance)?;
        write_mass(out, report.mass.as_ref(), provenance)?;
        if let Some(comparison) = &report.comparison {
            write_comparison(
                out,
                comparison,
                provenance.is_some_and(Provenance::is_spherical),
            )?;
        }
        (report.notes.iter()).try_for_each(|note| line(out, "note", note))
    }
}

pub fn label(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Pass => "PASS",
        Verdict::Fail => "FAIL",
        _ => "INCONCLUSIVE",
    }
}

fn line(out: &mut Formatter, label: &str, text: impl Display) -> Result {
    writeln!(out, "{label:<12} {text}")
}

/// A point, without the rounding errors of coordinates that are really 0.
fn point(at: [f64; 3], scale: f64) -> String {
    display::point(at, 1e-9 * scale)
}

fn region(report: &Report, is_horizon: bool) -> String {
    let inner = number(report.inner_radius, 6);
    let mut text = match report.outer_radius {
        Some(outer) => format!("{inner} ≤ ρ ≤ {}", number(outer, 6)),
        None => format!("ρ ≥ {inner}"),
    };
    if is_horizon {
        text += ", outside the horizon,";
    }
    text += &format!(
        " about {}",
        point(report.center, report.levels[0].spacing[0])
    );
    if report.tolerance > 0.0 {
        text += &format!(
            "; tolerance {:e}, relative to the constraints' terms",
            report.tolerance
        );
    }
    text
}

fn write_singularity(out: &mut Formatter, singularity: &Singularity, scale: f64) -> Result {
    let [lower, upper] = [singularity.lower, singularity.upper].map(|at| point(at, scale));
    let place = if lower == upper {
        format!("at {lower}")
    } else {
        format!("between {lower} and {upper}")
    };
    let text = format!("the metric looks singular {place}; unresolved points near it are left out");
    line(out, "singularity", text)
}

fn write_level(out: &mut Formatter, level: &LevelReport, order: usize, is_horizon: bool) -> Result {
    let spacing = match level.spacing {
        [x, y, z] if x == y && y == z => number(x, 6),
        steps => point(steps, 0.0),
    };
    let boxes = match level.boxes {
        1 => "1 box".into(),
        count => format!("{count} boxes"),
    };
    let (points, judged) = (level.points, level.judged());
    let text = format!("spacing {spacing}, {boxes}, {judged} of {points} points judged");
    line(out, &format!("level {}", level.level), text)?;
    if let (Some(hamiltonian), Some(momentum)) = (&level.hamiltonian, &level.momentum) {
        let heading = "L2        L∞        rel. L2   rel. L∞   order  L∞ at";
        line(out, &format!("  order {order}"), heading)?;
        line(out, "  H", norms(hamiltonian, level))?;
        line(out, "  |M|", norms(momentum, level))?;
    }
    if let Some(gauss) = &level.gauss {
        line(out, "  div E", norms(gauss, level))?;
    }
    let mut label = "  left out";
    for (&status, &count) in &level.counts {
        if count > 0 && !status.is_judged() {
            let reason = match status {
                Status::Inside if is_horizon => "inside the horizon",
                _ => status.description(),
            };
            line(out, std::mem::take(&mut label), format!("{count} {reason}"))?;
        }
    }
    if level.inactive_points > 0 {
        let count = level.inactive_points;
        line(
            out,
            label,
            format!("{count} more that are ghost points, repeats or not active"),
        )?;
    }
    Ok(())
}

fn norms(constraint: &Constraint, level: &LevelReport) -> String {
    let (absolute, relative) = (&constraint.absolute, &constraint.relative);
    if absolute.linf == 0.0 {
        return "0 at every judged point".into();
    }
    let values = [absolute.l2, absolute.linf, relative.l2, relative.linf];
    format!(
        "{}{:<7}{}, ρ = {}",
        values.map(|value| format!("{value:<10.2e}")).concat(),
        measured_order(constraint),
        point(absolute.linf_at, level.spacing[0]),
        number(absolute.linf_rho, 4)
    )
}

pub fn measured_order(constraint: &Constraint) -> String {
    constraint
        .measured_order
        .map_or("-".into(), |order| format!("{order:.2}"))
}

fn beside(measured: f64, exact: Option<f64>) -> String {
    match exact {
        Some(exact) => format!("{} (exact {})", number(measured, 7), number(exact, 7)),
        None => number(measured, 7),
    }
}

fn part_of_sphere(coverage: f64) -> String {
    if coverage > 0.999 {
        return String::new();
    }
    format!(", from {:.0}% of the sphere", 100.0 * coverage)
}

fn write_horizon(
    out: &mut Formatter,
    horizon: Option<&Horizon>,
    provenance: Option<&Provenance>,
) -> Result {
    const NO_SPHERE: &str = "none found that is resolved and close to a sphere about the centre";
    let text = match (horizon, provenance) {
        (Some(horizon), _) => format!(
            "ρ = {}, r = {}, area {}{}",
            beside(horizon.rho, horizon.exact_rho),
            beside(horizon.r, horizon.exact_r),
            beside(horizon.area, horizon.exact_area),
            part_of_sphere(horizon.coverage)
        ),
        (None, Some(recorded)) if recorded.is_spherical() => format!(
            "not resolved on this grid (exact ρ = {}, r = {})",
            number(recorded.rho_plus, 7),
            number(recorded.r_plus, 7)
        ),
        (None, Some(_)) => format!("{NO_SPHERE}; `isobh inspect` finds those of the holes"),
        (None, None) => NO_SPHERE.into(),
    };
    line(out, "horizon", text)
}

fn write_mass(out: &mut Formatter, mass: Option<&Mass>, provenance: Option<&Provenance>) -> Result {
    let exact = provenance.and_then(|recorded| recorded.adm_mass);
    let mut text = match mass.map(|mass| mass.adm.zip(mass.adm_error)) {
        _ if provenance.is_some_and(Provenance::is_spherical) && exact.is_none() => {
            "none in this spacetime".into()
        }
        Some(Some((adm, error))) => format!("{} ± {error:.1e} by extrapolation", number(adm, 7)),
        Some(None) => "the grid is too small to tell".into(),
        None => "no resolved sphere about the centre fits in the grid".into(),
    };
    if let Some(exact) = exact {
        text += &format!(" (exact {})", number(exact, 7));
    }
    line(out, "ADM mass", text)?;
    mass.map_or(Ok(()), |mass| {
        let text = format!(
            "at ρ = {}: Hawking mass {}, ADM surface integral {}{}",
            number(mass.rho, 4),
            number(mass.hawking, 7),
            number(mass.adm_integral, 7),
            part_of_sphere(mass.coverage)
        );
        line(out, "", text)
    })
}

/// Only a spherical hole has a second method, and a series.
fn write_comparison(out: &mut Formatter, comparison: &Comparison, is_spherical: bool) -> Result {
    let (points, difference) = (comparison.points, comparison.difference);
    let (label, method) = match is_spherical {
        true => ("Newton", "the recorded spacetime by Newton's method"),
        false => ("recomputed", "a new solve of the recorded holes"),
    };
    let text = format!(
        "every variable at {points} points, against {method}: relative difference at most \
         {difference:.1e}"
    );
    line(out, label, text)?;
    if !is_spherical {
        return Ok(());
    }
    let text = format!(
        "|H| at those points, from the derivatives of the series: at most {:.1e} of its terms",
        comparison.radial_residual
    );
    line(out, "series", text)
}
