//! The report of `inspect`, for people.

use isobh_fields::display::rounded;

use crate::command::table::Table;
use crate::inspect::{Condition, Interval, Root, Spherical, Term};

pub fn describe(report: &Spherical, list_patches: bool) -> String {
    let mut lines = Table::default();
    spacetime(report, &mut lines);
    lines.line("", "");
    matter(report, &mut lines);
    lines.line("", "");
    slice(report, &mut lines);
    if !list_patches {
        return lines.to_string();
    }
    let mut patches = Table::default();
    patches.row(["base ρ", "from", "to", "order", "radius of convergence"]);
    for patch in &report.patches {
        let [base, lower, upper] =
            [patch.base, patch.lower, patch.upper].map(|rho| format!("{rho:.6e}"));
        patches.row([
            base,
            lower,
            upper,
            patch.order.to_string(),
            format!("{:.2e}", patch.radius_of_convergence),
        ]);
    }
    format!("{lines}\n{patches}")
}

fn spacetime(report: &Spherical, lines: &mut Table) {
    let root = |root: &Root| match root.multiplicity {
        1 => format!("{:?}", root.r),
        times => format!("{:?} (multiplicity {times})", root.r),
    };
    let mut roots = format!("r = {}", listed(report.roots.iter().map(root)));
    if let Some(bound) = report.root_count_bound {
        roots += &format!(" (at most {bound} possible)");
    }
    if let Some([lower, upper]) = report.search_range {
        roots += &format!(" (sought from {lower:.0e} to {upper:.0e})");
    }
    lines.line("roots", roots);
    lines.line(
        "static region",
        interval(&[
            report.r_plus,
            report
                .r_up
                .or(report.largest_radius)
                .unwrap_or(f64::INFINITY),
        ]),
    );
    let gamma =
        |gamma: Option<f64>| gamma.map_or("extremal".into(), |gamma| format!("γ_h = {gamma:?}"));
    lines.line(
        "horizon",
        format_args!("r₊ = {:?}, {}", report.r_plus, gamma(report.gamma_plus)),
    );
    let r_up = report
        .r_up
        .map(|r_up| format!(", r↑ = {r_up:?}, {}", gamma(report.gamma_up)));
    lines.line(
        "asymptotics",
        report.far_end_description.clone() + &r_up.unwrap_or_default(),
    );
    let reason = report.no_adm_mass_reason.as_deref().unwrap_or_default();
    lines.line(
        "ADM mass",
        report
            .adm_mass
            .map_or(format!("none: {reason}"), |mass| format!("{mass:?}")),
    );
    lines.line(
        "surface gravity",
        format_args!("{:?}", report.surface_gravity),
    );
    lines.line("temperature", format_args!("{:?}", report.temperature));
    lines.line("horizon area", format_args!("{:?}", report.horizon_area));
    lines.line(
        "photon sphere",
        listed(report.photon_spheres.iter().map(|r| format!("r = {r:?}"))),
    );
    let light = [
        ("  frequency", report.orbital_frequency),
        ("  Lyapunov exponent", report.lyapunov_exponent),
        ("shadow radius", report.shadow_radius),
    ];
    for (name, value) in light {
        if let Some(value) = value {
            lines.line(name, format_args!("{value:?}"));
        }
    }
    let isco = report.isco.map(|r| format!("r = {r:?}"));
    lines.line(
        "ISCO",
        isco.as_deref()
            .unwrap_or("none: no circular orbit in the radii examined is stable"),
    );
}

fn matter(report: &Spherical, lines: &mut Table) {
    if !report.has_matter {
        return lines.line("matter", "none, so every energy condition holds");
    }
    // The mass is the one term that is not matter.
    for Term { k, s, w, obeys, .. } in report.terms.iter().flatten().filter(|term| term.s != 1.0) {
        let obeys = listed(obeys.iter().map(ToString::to_string));
        lines.line(
            "matter",
            format_args!(
                "w = {}, K = {k:?}; energy conditions by itself: {obeys}",
                fraction(*s, *w)
            ),
        );
    }
    if !report.halo_edges.is_empty() {
        lines.line(
            "halo edges",
            listed(report.halo_edges.iter().map(|r| format!("r = {r:?}"))),
        );
    }
    let is_scanned = report.terms.is_none();
    let examined = report.energy_conditions.first().map(|first| first.examined);
    if examined.is_some_and(|[lower, upper]| lower == upper) {
        return lines.line(
            "matter",
            "none that differs from rounding outside the horizon, so no energy condition is judged",
        );
    }
    for condition in &report.energy_conditions {
        lines.line(
            &format!("{} condition", condition.name),
            validity(condition, is_scanned),
        );
    }
    if let Some(examined) = examined.filter(|_| is_scanned) {
        lines.line("", format_args!("(from a scan of {})", interval(&examined)));
        lines.line(
            "",
            "Matter that is lost in rounding, or below 1e-60 of 1/(8πr²), is written as 0.",
        );
    }
}

fn validity(condition: &Condition, is_scanned: bool) -> String {
    let verdict = if condition.holds_in_static_region {
        "in all of the static region"
    } else {
        "not in all of the static region"
    };
    let everywhere = if is_scanned {
        "at every radius examined"
    } else {
        "everywhere"
    };
    match &condition.intervals[..] {
        [] if is_scanned => "holds nowhere in the radii examined".into(),
        [] => "holds nowhere".into(),
        [only] if *only == condition.examined => format!("holds {everywhere}"),
        intervals => format!(
            "holds for {}, {verdict}",
            listed(intervals.iter().map(interval))
        ),
    }
}

fn slice(report: &Spherical, lines: &mut Table) {
    let mut slice = report.slice.to_owned();
    if report.curvature_constant != 0.0 {
        slice += &format!(
            ", r₀ = {:?}, C = {:?}",
            report.throat, report.curvature_constant
        );
    }
    lines.line("slice", slice);
    let rho_up = report
        .rho_up
        .map(|rho_up| format!(", ρ↑ = {rho_up:?}"))
        .unwrap_or_default();
    lines.line(
        "isotropic radii",
        format_args!("ρ₊ = {:?}{rho_up}", report.rho_plus),
    );
    if let Some(limit) = report.rho_limit {
        lines.line("data end at", format_args!("ρ = {limit:?}"));
    }
    if let Some(radius) = report.fill_radius {
        lines.line("filled inside", format_args!("ρ = {radius:?}"));
    }
    lines.line(
        "puncture floor",
        format_args!("ρ = {:.3e}", report.puncture_floor),
    );
    let mut patches = report.patches.len().to_string();
    if let Some((first, last)) = report.patches.first().zip(report.patches.last()) {
        patches += &format!(
            " of order {} from ρ = {:.3e} to {:.3e}, worst overlap mismatch {:.1e}",
            first.order, first.lower, last.upper, report.worst_mismatch
        );
    }
    lines.line("patches", patches);
    let from_series = report
        .patches
        .iter()
        .filter(|patch| patch.from_series)
        .count();
    if from_series > 0 {
        lines.line(
            "",
            format_args!("{from_series} of them take their base point from the forward series"),
        );
    }
}

/// w as users write it: in thirds if s = 3w + 1 is whole, and otherwise without the rounding of s.
fn fraction(s: f64, w: f64) -> String {
    if s.fract() == 0.0 && w.fract() != 0.0 {
        format!("{}/3", s - 1.0)
    } else {
        rounded(w, 14).to_string()
    }
}

fn interval(&[lower, upper]: &Interval) -> String {
    match (lower == 0.0, upper.is_infinite()) {
        (_, true) => format!("r > {lower:?}"),
        (true, _) => format!("r < {upper:?}"),
        _ => format!("{lower:?} < r < {upper:?}"),
    }
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items
        .reduce(|list, item| format!("{list}, {item}"))
        .unwrap_or_else(|| "none".into())
}
