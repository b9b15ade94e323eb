//! From the rulings on points to a verdict on the data, with its reasons.

use isobh_fields::display;

use crate::overlap::Contradiction;
use crate::{Comparison, LevelReport, Status, Verdict};

/// A pass needs this many judged points,
const FEWEST_POINTS: u64 = 100;
/// and this percentage of those that resolution and precision could have let it judge.
const LEAST_PERCENTAGE: u64 = 25;
/// One level must reach this percentage by itself, against its obscure points.
const LEAST_PERCENTAGE_OF_A_LEVEL: u64 = 10;
/// Matter is said to be untested if no point would show an error of this size in it.
const COARSEST_MATTER: f64 = 0.05;

/// What was found apart from the rulings on points, in sentences.
pub(super) struct Findings {
    /// Each of these fails the data.
    pub faults: Vec<String>,
    /// Each of these keeps them from passing.
    pub doubts: Vec<String>,
    pub notes: Vec<String>,
}

/// The part of the stored points that were judged.
pub(super) fn judged_share(levels: &[LevelReport]) -> f64 {
    levels.iter().map(LevelReport::judged).sum::<u64>() as f64 / stored(levels) as f64
}

fn stored(levels: &[LevelReport]) -> u64 {
    (levels
        .iter()
        .map(|level| level.points + level.inactive_points))
    .sum()
}

pub(super) fn decide(
    levels: &[LevelReport],
    comparison: Option<&Comparison>,
    findings: &Findings,
) -> (Verdict, Vec<String>) {
    let (verdict, mut reasons) = weigh(levels, comparison, &findings.faults);
    if verdict == Verdict::Pass && !findings.doubts.is_empty() {
        return (Verdict::Inconclusive, findings.doubts.clone());
    }
    reasons.extend_from_slice(&findings.doubts);
    (verdict, reasons)
}

fn weigh(
    levels: &[LevelReport],
    comparison: Option<&Comparison>,
    other_faults: &[String],
) -> (Verdict, Vec<String>) {
    let mut faults: Vec<String> = levels.iter().flat_map(faults).collect();
    faults.extend(comparison.filter(|found| found.mismatches > 0).map(|found| {
        format!(
            "{} of {} sampled points differ from the spacetime that the files record; {} at {} \
             on level {} is off by {:.1e} of its size.",
            found.mismatches,
            found.points,
            found.variable,
            place(found.at),
            found.level,
            found.difference
        )
    }));
    faults.extend_from_slice(other_faults);
    if !faults.is_empty() {
        return (Verdict::Fail, faults);
    }
    let total = |status| {
        levels
            .iter()
            .map(|level| level.counts[&status])
            .sum::<u64>()
    };
    let judged = total(Status::Passed);
    let obstacles = [
        (Status::Unresolved, "refine the grid"),
        (Status::Puncture, "refine the grid"),
        (Status::Rounding, "use double precision or a wider spacing"),
        (Status::ZeroLapse, "write a lapse that does not vanish"),
    ];
    let eligible = judged
        + obstacles
            .iter()
            .map(|&(status, _)| total(status))
            .sum::<u64>();
    if judged >= FEWEST_POINTS && 100 * judged >= LEAST_PERCENTAGE * eligible {
        // The comparison vouches for levels that are merely too coarse.
        let first = comparison.map_or(0, |_| levels.len() - 1);
        let doubts: Vec<String> = levels[first..].iter().filter_map(doubt).collect();
        if !doubts.is_empty() {
            return (Verdict::Inconclusive, doubts);
        }
        let reason = format!(
            "Truncation and rounding explain the residuals at all {judged} points that were \
             judged, which are {}% of the {} stored points.",
            (1000.0 * judged_share(levels)).floor() / 10.0,
            stored(levels)
        );
        return (Verdict::Pass, vec![reason]);
    }
    let chief = obstacles
        .into_iter()
        .max_by_key(|&(status, _)| total(status));
    let advice = match chief.filter(|_| eligible >= FEWEST_POINTS) {
        Some((status, advice)) => {
            format!("{} lie {}: {advice}", total(status), status.description())
        }
        None => "Give a larger grid or region, or a lower order".into(),
    };
    let reason = format!(
        "Too little is resolved to judge: {judged} of {eligible} points, where a pass needs \
         {FEWEST_POINTS} points and {LEAST_PERCENTAGE}%. {advice}."
    );
    (Verdict::Inconclusive, vec![reason])
}

/// Why a level cannot pass on the strength of the others, if it cannot.
fn doubt(level: &LevelReport) -> Option<String> {
    let (judged, obscure) = (level.judged(), level.obscure_points);
    let is_obscure =
        obscure >= FEWEST_POINTS && 100 * judged < LEAST_PERCENTAGE_OF_A_LEVEL * (judged + obscure);
    let causes = [Status::Unresolved, Status::Rounding, Status::ZeroLapse];
    let chief = causes.into_iter().max_by_key(|cause| level.counts[cause])?;
    is_obscure.then(|| {
        format!(
            "Level {}: only {judged} points were judged, and {obscure} away from any singularity \
             were not, chiefly {}. Look at that level's data, or leave it out with --levels.",
            level.level,
            chief.description()
        )
    })
}

pub(super) fn contradiction(found: &Contradiction) -> String {
    let ([coarse, fine], [on_coarse, on_fine]) = (found.levels, found.worst.values);
    format!(
        "Levels {coarse} and {fine} contradict each other at {} of {} sampled points; {} at {} is \
         {on_coarse:.6e} on level {coarse} and {on_fine:.6e} on level {fine}.",
        found.mismatches,
        found.points,
        found.worst.field.full_name(),
        place(found.worst.at)
    )
}

fn faults(level: &LevelReport) -> Vec<String> {
    let (number, mut faults) = (level.level, Vec::new());
    if let Some(found) = &level.not_finite {
        let (variable, at) = (&found.variable, place(found.at));
        faults.push(match found.values - 1 {
            0 => format!("Level {number}: {variable} is NaN or infinite at {at}."),
            more => format!(
                "Level {number}: {variable} is NaN or infinite at {at}, as are {more} more values."
            ),
        });
    } else if let Some(&at) = level.examples.get(&Status::NotFinite) {
        faults.push(format!(
            "Level {number}: the constraints overflow at {}.",
            place(at)
        ));
    }
    if let Some(&at) = level.examples.get(&Status::Indefinite) {
        faults.push(format!(
            "Level {number}: the metric is not positive definite at {} points, such as {}.",
            level.counts[&Status::Indefinite],
            place(at)
        ));
    }
    for (name, constraint) in [
        ("H", &level.hamiltonian),
        ("M", &level.momentum),
        ("div E", &level.gauss),
    ] {
        if let Some(constraint) = constraint.as_ref().filter(|found| found.violations > 0)
            && let Some(worst) = &constraint.worst
        {
            let law = if name == "div E" {
                "Gauss's law is broken: "
            } else {
                ""
            };
            faults.push(format!(
                "Level {number}: {law}|{name}| exceeds the estimated error at {} of {} points; at {} \
                 it is {:.1e}, where truncation and rounding explain {:.1e}.",
                constraint.violations,
                level.judged(),
                place(worst.at),
                worst.residual,
                worst.allowed
            ));
        }
    }
    faults
}

/// What a pass does not cover.
pub(super) fn notes(levels: &[LevelReport]) -> Vec<String> {
    let mut notes = Vec::new();
    for level in levels {
        if level.judged() == 0 {
            notes.push(format!("No point of level {} was judged.", level.level));
        }
        if level.not_finite_inactive > 0 {
            notes.push(format!(
                "Level {} has {} values that are NaN or infinite in ghost zones or outside its \
                 active region.",
                level.level, level.not_finite_inactive
            ));
        }
    }
    let sensitivities = levels.iter().filter_map(|level| level.matter_sensitivity);
    if let Some(best) = sensitivities
        .reduce(f64::min)
        .filter(|&best| best > COARSEST_MATTER)
    {
        notes.push(format!(
            "The matter is too weak for differences on this grid to test it: they would miss a \
             relative error of {best:.1e} in the density."
        ));
    }
    notes
}

/// A point, to six digits of its largest coordinate.
fn place(point: [f64; 3]) -> String {
    let largest = point
        .iter()
        .fold(0.0_f64, |largest, x| largest.max(x.abs()));
    display::point(point, 1e-12 * largest)
}
