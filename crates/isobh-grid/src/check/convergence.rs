//! The residual against the spacing, at the same points for every spacing.

use isobh_core::{InversionOptions, IsotropicRadius, Profile, Slice};
use rayon::prelude::*;
use serde::Serialize;

use super::judge::Judge;
use super::operator::{Footprint, Run};
use super::stencil::WIDEST;
use super::tally::Tally;
use super::window::Window;
use super::{CheckError, Constraint, Options, Order, Status, Verdict, distance, reference};
use crate::input::{Lattice, Region};
use crate::output::groups::{MATTER, SPACETIME};
use crate::{Block, Content, Field, Sampler, Source};

/// The most times that the spacing can be halved. Rounding has taken over long before.
const MOST_HALVINGS: usize = 12;
/// The shell starts this many of the widest spacings out, where every order is asymptotic.
const SPACINGS_TO_SHELL: f64 = 12.0;
/// The shell's points are thinned to about this many along its outer radius.
const POINTS_ALONG_RADIUS: f64 = 10.0;

/// The result of [`convergence`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Convergence {
    /// [`Verdict::Fail`] if a residual exceeds its estimated error at any spacing, and else
    /// [`Verdict::Inconclusive`] if no halving lowers H at half the order of its differences.
    pub verdict: Verdict,
    /// The inner isotropic radius of the shell of points.
    pub inner_radius: f64,
    /// The outer one.
    pub outer_radius: f64,
    /// The number of points.
    pub points: u64,
    /// For each order, a row for each spacing from the widest down.
    pub rows: Vec<ConvergenceRow>,
}

/// The residuals of one order at one spacing.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ConvergenceRow {
    /// The order of the differences.
    pub order: usize,
    /// The spacing.
    pub spacing: f64,
    /// H. Its `measured_order` is log₂ of the last row's L2 norm over this one's.
    pub hamiltonian: Constraint,
    /// |M|, likewise.
    pub momentum: Constraint,
}

/// Differences the sampler's fields at `spacing` and at `halvings` finer spacings, for every order.
///
/// The points lie in a shell about the hole, which the radii in `options` can set. By default
/// it starts at the horizon, or 12 spacings out if that is farther, and is as thick as its inner
/// radius. Without a `spacing`, or with one too wide for the slice, it takes one that fits.
///
/// # Errors
///
/// If the shell holds no point that can be judged, or reaches past the end of the slice.
///
/// # Examples
///
/// ```
/// use isobh_core::*;
/// use isobh_grid::check::{Options, convergence};
///
/// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.5, 0.0, &[])?, None)?;
/// let slice = Slice::new(hole, &SliceOptions::default())?;
/// let table = convergence(&slice, &InversionOptions::default(), None, 1, &Options::default())?;
/// assert!((table.rows[1].hamiltonian.measured_order.unwrap() - 2.0).abs() < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn convergence(
    slice: &Slice,
    inversion: &InversionOptions,
    spacing: Option<f64>,
    halvings: usize,
    options: &Options,
) -> Result<Convergence, CheckError> {
    options.validate()?;
    if !(1..=MOST_HALVINGS).contains(&halvings) {
        let expected = format!("between 1 and {MOST_HALVINGS}");
        return Err(CheckError::bad_option(
            "number of halvings",
            halvings,
            expected,
        ));
    }
    let (spacing, [inner_radius, outer_radius]) = shell(slice, spacing, options)?;
    let reach = IsotropicRadius(outer_radius + 2.0 * WIDEST as f64 * spacing);
    let sampler = Sampler::new(Profile::new(slice.clone(), inversion, reach)?, [0.0; 3])?;

    let thinning = (outer_radius / spacing / POINTS_ALONG_RADIUS)
        .floor()
        .max(1.0);
    let half_width = (outer_radius / spacing / thinning) as usize;
    let points: Vec<[i64; 3]> = (Region::new([0; 3], [1; 3]).grown(half_width).indices())
        .map(|index| index.map(|index| index * thinning as i64))
        .filter(|index| {
            let rho = distance([0.0; 3], index.map(|index| index as f64 * spacing));
            (inner_radius..=outer_radius).contains(&rho)
        })
        .collect();

    let mut table = Convergence {
        verdict: Verdict::Pass,
        inner_radius,
        outer_radius,
        points: u64::MAX,
        rows: Vec::new(),
    };
    for halved in 0..=halvings {
        let lattice = Lattice {
            origin: [0.0; 3],
            spacing: [spacing / f64::from(1 << halved); 3],
        };
        let judge = Judge::new(
            lattice,
            reach.0,
            0.0,
            reference::accuracy(sampler.profile()),
        );
        let indices: Vec<_> = points
            .iter()
            .map(|index| index.map(|at| at << halved))
            .collect();
        table.add_rows(&judge, &tally_orders(&sampler, &judge, &indices)?)?;
    }
    table.rows.sort_by_key(|row| row.order);
    table.require_convergence();
    Ok(table)
}

impl Convergence {
    /// Drops the rows of other orders, and any pass that rested on them.
    pub fn keep_order(&mut self, order: Order) {
        self.rows.retain(|row| row.order == order.get());
        self.require_convergence();
    }

    /// Rounding noise stays within its estimate too, but it grows as the spacing shrinks.
    fn require_convergence(&mut self) {
        let converges = |row: &ConvergenceRow| {
            (row.hamiltonian.measured_order).is_some_and(|rate| rate >= 0.5 * row.order as f64)
        };
        if self.verdict == Verdict::Pass && !self.rows.iter().any(converges) {
            self.verdict = Verdict::Inconclusive;
        }
    }

    fn add_rows(&mut self, judge: &Judge, tallies: &[Tally; 4]) -> Result<(), CheckError> {
        for (order, tally) in Order::ALL.into_iter().zip(tallies) {
            let constraints = (tally.constraints.each_ref())
                .map(|constraint| Constraint::new(judge, constraint, tally.judged()));
            let [Some(mut hamiltonian), Some(mut momentum)] = constraints else {
                let shell = format!("{} < rho < {}", self.inner_radius, self.outer_radius);
                return Err(CheckError::bad_option(
                    "shell",
                    shell,
                    "thick enough to hold points",
                ));
            };
            if let Some(last) = self.rows.iter().rfind(|row| row.order == order.get()) {
                let pairs = [
                    (&mut hamiltonian, &last.hamiltonian),
                    (&mut momentum, &last.momentum),
                ];
                for (fine, coarse) in pairs {
                    let slope = (coarse.absolute.l2 / fine.absolute.l2).log2();
                    fine.measured_order = slope.is_finite().then_some(slope);
                }
            }
            if tally.counts[Status::Violated as usize] > 0 {
                self.verdict = Verdict::Fail;
            }
            self.points = self.points.min(tally.judged());
            self.rows.push(ConvergenceRow {
                order: order.get(),
                spacing: judge.lattice.spacing[0],
                hamiltonian,
                momentum,
            });
        }
        Ok(())
    }
}

/// The widest spacing, and the radii of the shell.
fn shell(
    slice: &Slice,
    spacing: Option<f64>,
    options: &Options,
) -> Result<(f64, [f64; 2]), CheckError> {
    let horizon = slice.rho_plus().0.max(slice.puncture_floor());
    let scale = if slice.rho_plus().0 > 0.0 {
        horizon
    } else {
        slice.spacetime().r_plus().0
    };
    let mut spacing = spacing.unwrap_or((scale / SPACINGS_TO_SHELL).log2().floor().exp2());
    if !(spacing.is_normal() && spacing > 0.0) {
        return Err(CheckError::bad_option(
            "spacing",
            spacing,
            "positive and finite",
        ));
    }
    // The fields have a pole where the slice ends, so the shell keeps well away from it.
    let farthest = slice
        .rho_limit()
        .map_or(f64::INFINITY, |limit| 0.5 * (horizon + limit.0));
    let farthest = options.outer_radius.unwrap_or(farthest);
    let blind = slice
        .fill_radius()
        .unwrap_or(0.0)
        .max(slice.puncture_floor());
    let nearest = |spacing: f64| {
        let clear = (SPACINGS_TO_SHELL * spacing).max(blind + (WIDEST + 1) as f64 * spacing);
        options.inner_radius.unwrap_or(horizon.max(clear))
    };
    while spacing > 1e-6 * scale && nearest(spacing) + SPACINGS_TO_SHELL * spacing > farthest {
        spacing /= 2.0;
    }
    let inner = nearest(spacing);
    let outer = options.outer_radius.unwrap_or(farthest.min(2.0 * inner));
    if inner <= blind + WIDEST as f64 * spacing {
        let expected = format!("more than {WIDEST} spacings of {spacing} beyond rho = {blind:e}");
        return Err(CheckError::bad_option("inner radius", inner, expected));
    }
    if !(inner..1e9 * spacing).contains(&outer) {
        let expected = format!("between the inner radius, {inner}, and 1e9 spacings");
        return Err(CheckError::bad_option("outer radius", outer, expected));
    }
    Ok((spacing, [inner, outer]))
}

/// A tally for each order. It keeps unresolved points, so that all spacings have the same ones.
fn tally_orders(
    source: &Sampler,
    judge: &Judge,
    indices: &[[i64; 3]],
) -> Result<[Tally; 4], CheckError> {
    let tally_some = |indices: &[[i64; 3]]| {
        let mut tallies: [Tally; 4] = Default::default();
        let (mut window, mut runs) = (Window::new(), Box::new([const { Run::new() }; 4]));
        for &index in indices {
            sample_around(source, &judge.lattice, index, &mut window)?;
            for (order, run) in Order::ALL.into_iter().zip(runs.iter_mut()) {
                let footprint = Footprint {
                    radius: order.radius(),
                    stride: 1,
                };
                judge.operator.evaluate(&window, index, 1, footprint, run);
            }
            let ruling = judge.rule(index, &runs[3], 0);
            let status = match ruling.status {
                Status::Unresolved | Status::Rounding => Status::Passed,
                status => status,
            };
            for (tally, run) in tallies
                .iter_mut()
                .zip(runs.iter())
                .filter(|_| status.is_judged())
            {
                tally.count(status, index);
                tally.add(index, &ruling, [&runs[3], run], 0);
            }
        }
        Ok(tallies)
    };
    let parts: Result<Vec<_>, CheckError> = indices.par_chunks(256).map(tally_some).collect();
    let mut totals: [Tally; 4] = Default::default();
    for part in parts? {
        totals
            .iter_mut()
            .zip(&part)
            .for_each(|(total, more)| total.merge(more));
    }
    Ok(totals)
}

/// Samples the three lines through `index`, which is all that a diagonal metric's stencils read.
fn sample_around(
    source: &Sampler,
    lattice: &Lattice,
    index: [i64; 3],
    window: &mut Window,
) -> Result<(), CheckError> {
    const WIDTH: usize = 2 * WIDEST + 1;
    let point = Region::new(index, [1; 3]);
    let region = point.grown(WIDEST);
    window.reset(region);
    let variables = SPACETIME
        .iter()
        .chain(&MATTER)
        .flat_map(|group| group.variables);
    let mut lines: Vec<(Field, [f64; WIDTH])> = variables
        .filter(|&&(_, field)| source.content(field) != Content::Zero)
        .map(|&(_, field)| (field, [0.0; WIDTH]))
        .collect();
    for along in 0..3 {
        let mut line = point;
        (line.lower[along], line.upper[along]) = (region.lower[along], region.upper[along]);
        let [x, y, z]: [Vec<f64>; 3] = [0, 1, 2].map(|axis| {
            line.range(axis)
                .map(|at| lattice.coordinate(axis, at))
                .collect()
        });
        let mut out: Vec<_> = lines
            .iter_mut()
            .map(|(field, values)| (*field, &mut values[..]))
            .collect();
        source.sample(
            Block {
                x: &x,
                y: &y,
                z: &z,
            },
            &mut out,
        )?;
        for (field, values) in &lines {
            let target = window.fill(*field);
            for (at, &value) in line.indices().zip(values) {
                target[region.position(at)] = value;
            }
        }
    }
    Ok(())
}
