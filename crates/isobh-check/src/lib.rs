//! The constraint checker. Its operator works from the files alone, and knows no spacetime.
//!
//! For any 3-metric γᵢⱼ and extrinsic curvature Kᵢⱼ it evaluates
//!
//! ```text
//! H  = R + K² − KᵢⱼKⁱʲ − 16π ε
//! Mᵢ = Dⱼ Kʲᵢ − Dᵢ K − 8π Sᵢ
//! ```
//!
//! and Dᵢ Eⁱ where there is an electric field, with centred differences, and holds the residual at
//! each point against an estimate of the truncation and rounding error at that point.

mod advice;
mod convergence;
mod figures;
mod geometry;
mod hole;
mod judge;
mod kernel;
mod lanes;
mod operator;
mod options;
mod others;
mod overlap;
mod peaks;
mod probe;
mod reference;
mod report;
mod residual_file;
mod residuals;
mod screen;
mod shell;
mod source_reference;
mod spheres;
mod status;
mod stencil;
mod sweep;
mod tail;
mod tally;
#[cfg(test)]
mod tests;
mod tile;
mod verdict;
mod window;

use std::sync::{Mutex, PoisonError};

use isobh_fields::{GridBox, Source};
use isobh_io::input::{Format, GridData, Level};

pub use convergence::{Convergence, ConvergenceRow, Study};
pub use figures::{Figures, Plane, Shell};
pub use hole::Singularity;
pub use options::{CheckError, Options, Order};
pub use reference::{Comparison, Expected, Reference};
pub use report::{Constraint, LevelReport, Norms, NotFinite, Report, WorstPoint};
pub use shell::Surroundings;
pub use source_reference::SourceReference;
pub use spheres::{Horizon, Mass};
pub use status::{Status, Verdict};

use figures::Canvas;
use hole::Hole;
use judge::{Judge, Point};
use residual_file::ResidualFile;
use tally::Tally;
use verdict::Findings;

/// Measures the constraints of `data` on all threads of rayon's pool, in bounded memory.
///
/// With the `reference` that made the files, it also compares sampled points with it. The
/// report does not depend on the number of threads or on the instruction set.
///
/// # Errors
///
/// If an option makes no sense, or a file cannot be read or written. Wrong data are no error:
/// they give [`Verdict::Fail`].
///
/// # Examples
///
/// ```no_run
/// use isobh_check::{Options, Verdict, check};
/// use isobh_io::{GridData, Selection};
///
/// let data = GridData::open("hole".as_ref(), &Selection::default())?;
/// let report = check(&data, None, &Options::default())?;
/// assert_eq!(report.verdict, Verdict::Pass, "{:?}", report.reasons);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check(
    data: &GridData,
    reference: Option<&dyn Reference>,
    options: &Options,
) -> Result<Report, CheckError> {
    options.validate()?;
    let hole = Hole::locate(data, options)?;
    let source = reference.map(Reference::source);
    let path = options.residual_file.as_deref();
    let residual_file = path
        .map(|path| ResidualFile::create(path, data))
        .transpose()?;

    let mut findings = Findings {
        faults: Vec::new(),
        doubts: data.doubts.clone(),
        notes: data.notes.clone(),
    };
    let mut matter = source
        .filter(|source| data.provenance().is_some() && source.has_matter() && !data.has_matter());
    // Only GRChombo's files have no place for it.
    if matter
        .take_if(|_| data.format != Format::GrChombo)
        .is_some()
    {
        (findings.faults)
            .push("The files record a spacetime with matter, but hold no T_μν.".into());
    }
    others::examine(data, &mut findings)?;

    for component in data.levels.iter().flat_map(|level| &level.components) {
        options.progress.expect(component.extent.points());
    }
    let (mut levels, mut zero_lapse) = (Vec::new(), Vec::new());
    for (level, cores) in data.levels.iter().zip(&hole.cores) {
        let judge = Judge::for_level(data, level, &hole, cores.clone(), options, source);
        let file = residual_file.as_ref();
        let (report, tally) = check_level(data, level, &judge, matter, options, file)?;
        levels.push(report);
        zero_lapse.push(tally.zero_lapse);
    }
    let (horizon, mass) = spheres::measure(data, &hole)?;
    let comparison = match reference.zip(data.provenance()) {
        Some((reference, provenance)) => {
            reference::compare(data, provenance, reference, zero_lapse)?
        }
        None => None,
    };
    // Levels that agree with the recorded spacetime agree with each other.
    if comparison.is_none() {
        let contradictions = overlap::contradictions(data, &hole, options.tolerance_for(data))?;
        (findings.faults).extend(contradictions.iter().map(verdict::contradiction));
        findings.notes.extend(overlap::note_on_times(data));
    }
    residual_file.map(ResidualFile::finish).transpose()?;

    let (verdict, reasons) = verdict::decide(&levels, comparison.as_ref(), &findings);
    findings.notes.extend(verdict::notes(&levels));
    Ok(Report {
        verdict,
        reasons,
        advice: advice::advice(
            verdict,
            data,
            &levels,
            comparison.as_ref(),
            matter.is_some(),
        ),
        notes: findings.notes,
        judged_share: verdict::judged_share(&levels),
        format: data.format.name(),
        files: data.files,
        iteration: data.iteration,
        has_matter: data.has_matter() || matter.is_some(),
        order: options.order.get(),
        tolerance: options.tolerance_for(data),
        center: hole.center,
        inner_radius: options.inner_radius_for(data),
        outer_radius: options.outer_radius,
        singularities: hole.singularities,
        levels,
        horizon,
        mass,
        comparison,
        provenance: data.provenance().cloned(),
    })
}

fn check_level(
    data: &GridData,
    level: &Level,
    judge: &Judge,
    matter: Option<&dyn Source>,
    options: &Options,
    residual_file: Option<&ResidualFile>,
) -> Result<(LevelReport, Tally), CheckError> {
    let canvas = options
        .figures
        .then(|| Mutex::new(Canvas::new(level, judge.center)));
    let observe = |part: GridBox, points: &[Point]| {
        if let Some(canvas) = &canvas {
            let mut canvas = canvas.lock().unwrap_or_else(PoisonError::into_inner);
            canvas.add(part, points);
        }
        residual_file.map_or(Ok(()), |file| file.write(level, part, points))
    };
    let is_observed = canvas.is_some() || residual_file.is_some();
    let observer = is_observed.then_some(&observe as _);
    let tally = sweep::sweep(data, level, judge, matter, observer, &options.progress)?;
    let mut report = LevelReport::new(level, judge, &tally);
    report.figures = canvas.map(|canvas| {
        let canvas = canvas.into_inner().unwrap_or_else(PoisonError::into_inner);
        canvas.finish()
    });
    Ok((report, tally))
}
