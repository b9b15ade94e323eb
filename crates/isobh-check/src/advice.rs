//! What to do about a verdict.

use isobh_io::input::{Format, GridData};

use crate::{Comparison, LevelReport, Status, Verdict};

/// `is_supplied` says that the matter came from the record, and not from the files.
pub(super) fn advice(
    verdict: Verdict,
    data: &GridData,
    levels: &[LevelReport],
    comparison: Option<&Comparison>,
    is_supplied: bool,
) -> Vec<String> {
    let has_violations = levels
        .iter()
        .any(|level| level.counts[&Status::Violated] > 0);
    let is_ours = data.provenance().is_some();
    let is_as_written = comparison.is_some_and(|found| found.mismatches == 0);
    let mut advice = vec![match verdict {
        Verdict::Pass if is_supplied => {
            "Use the data only in an executable that supplies their matter. The file has no place \
             for T_μν, so the check took it from the recorded parameters."
        }
        Verdict::Pass if data.format == Format::CarpetX && is_ours && data.has_matter() => {
            "Use the data only in a run with a thorn that adds their matter: CarpetX sets T_μν to \
             zero after it reads the file."
        }
        Verdict::Pass => "The data can be used.",
        Verdict::Inconclusive => "This is no pass: change what is named above, and check again.",
        Verdict::Fail if !is_ours => {
            "Do not rely on these data until that is explained; --plot shows where the fault is."
        }
        Verdict::Fail if is_as_written && has_violations => {
            "Do not use these data. The sampled points are as isobh wrote them, so look with \
             --plot for damage between them, or for a feature that is thinner than the spacing."
        }
        Verdict::Fail => {
            "Do not use these files: generate them again with --force, and check those."
        }
    }];
    if verdict == Verdict::Fail && has_violations && !is_ours {
        advice.push(
            "Evolved or numerically solved data carry their own code's error; --tolerance allows \
             for it.",
        );
        if !data.has_matter() && data.doubts.is_empty() && data.format != Format::GrChombo {
            advice.push("If the run has matter, write its T_μν, lapse and shift too.");
        }
    }
    advice.into_iter().map(String::from).collect()
}
