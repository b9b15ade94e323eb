//! What `generate` prints.

use std::fmt::Display;
use std::path::Path;
use std::time::Duration;

use isobh_core::{Forward, Profile};
use isobh_fields::GridBox;
use isobh_fields::display::{number, point, size};
use isobh_punctures::Solution;

use crate::{Generated, Plan, Subject};

/// Lines of a label and a text.
pub struct Summary(String);

impl Summary {
    /// The lines that a dry run and a real one share.
    pub fn new(plan: &Plan) -> Self {
        let (mut summary, grid) = (Self(String::new()), plan.grid());
        match plan.subject() {
            Subject::Spherical(profile) => summary.spherical(profile),
            Subject::Punctures(solution) => summary.punctures(solution),
        }
        let levels = counted(grid.levels.len(), "level", "levels");
        summary.line("grid", format_args!("{} points on {levels}", grid.points()));
        for (level, boxes) in grid.levels.iter().enumerate() {
            let text = describe_level(boxes, grid.level_spacing(level));
            summary.line(&format!("  level {level}"), text);
        }
        if let Some(run) = plan.whole_run() {
            summary.line("run", run.summary());
        }
        summary
    }

    fn spherical(&mut self, profile: &Profile) {
        let slice = profile.slice();
        let spacetime = slice.spacetime();
        let (r_plus, rho_plus) = (spacetime.r_plus().0, slice.rho_plus().0);
        self.line(
            "horizon",
            format_args!("r₊ = {r_plus:?}, ρ₊ = {rho_plus:?}"),
        );
        let mut far_end = spacetime.far_end().to_string();
        if let Some(r_up) = spacetime.r_up() {
            far_end += &format!(", r↑ = {:?}", r_up.0);
        }
        if let Some(rho_up) = slice.rho_up() {
            far_end += &format!(", ρ↑ = {:?}", rho_up.0);
        }
        self.line("asymptotics", far_end);
        match spacetime.adm_mass() {
            Ok(mass) => self.line("ADM mass", format_args!("{mass:?}")),
            Err(reason) => self.line("ADM mass", format_args!("none: {reason}")),
        }
        self.line("patches", describe_patches(profile));
    }

    fn punctures(&mut self, solution: &Solution) {
        for (count, hole) in (1..).zip(solution.holes()) {
            let [mass, bare] = [hole.puncture_mass, hole.bare_mass].map(|mass| number(mass, 10));
            let text = format!(
                "mass {mass}, bare mass {bare}, at {}",
                point(hole.center, 0.0)
            );
            self.line(&format!("hole {count}"), text);
        }
        self.line("ADM mass", number(solution.adm_mass(), 10));
        self.line(
            "solver",
            format_args!(
                "relative error at most {:.1e}, by its estimate",
                solution.error_estimate()
            ),
        );
    }

    pub fn planned(mut self, directory: &Path, needed: u64, available: u64) -> String {
        self.line("size", size(needed));
        self.line("free space", size(available));
        self.line(
            "dry run",
            format_args!("nothing was written to {}", directory.display()),
        );
        self.0
    }

    pub fn written(mut self, directory: &Path, generated: &Generated, time: Duration) -> String {
        let counts = generated.counts;
        let mut points = format!(
            "{} floored at the puncture, {} refined by Newton's method",
            counts.floored, counts.refined
        );
        if counts.filled > 0 {
            points += &format!(", {} in the filled interior", counts.filled);
        }
        self.line("points", points);
        let files = counted(generated.files.len(), "file", "files");
        let (size, seconds) = (size(generated.bytes), time.as_secs_f64());
        let directory = directory.display();
        self.line(
            "wrote",
            format_args!("{size} in {files} to {directory} in {seconds:.2} s"),
        );
        self.0
    }

    fn line(&mut self, label: &str, text: impl Display) {
        self.0 += &format!("{label:<12}{text}\n");
    }
}

fn describe_patches(profile: &Profile) -> String {
    let (patches, mismatch) = (profile.patches(), profile.worst_mismatch());
    let mut text = format!("{}, worst overlap mismatch {mismatch:.1e}", patches.len());
    if profile.options().forward != Forward::Quadrature {
        let from_series = patches.iter().filter(|patch| patch.from_series).count();
        text += &format!(", {from_series} based on the forward series");
    }
    text
}

fn describe_level(boxes: &[GridBox], spacing: [f64; 3]) -> String {
    let points = match boxes {
        [
            GridBox {
                shape: [x, y, z], ..
            },
        ] => format!("{x} × {y} × {z}"),
        _ => {
            let points: u64 = boxes.iter().map(GridBox::points).sum();
            format!("{points} points in {} boxes", boxes.len())
        }
    };
    match spacing {
        [x, y, z] if x == y && y == z => format!("{points}, spacing {x:?}"),
        _ => format!("{points}, spacing {spacing:?}"),
    }
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
