//! The residual against the spacing, at the same points for every spacing.

use isobh_fields::{Content, Field, GridBox, Group, Source};
use isobh_io::input::Lattice;
use rayon::prelude::*;
use serde::Serialize;

use crate::geometry::distance;
use crate::judge::Judge;
use crate::residuals::Run;
use crate::shell::{self, SPACINGS_TO_SHELL, Surroundings};
use crate::stencil::{Footprint, WIDEST};
use crate::tally::Tally;
use crate::window::Window;
use crate::{CheckError, Constraint, Options, Order, Status, Verdict};

/// The most times that the spacing can be halved. Rounding has taken over long before.
const MOST_HALVINGS: usize = 12;
/// The shell's points are thinned to about this many along its outer radius.
const POINTS_ALONG_RADIUS: f64 = 10.0;

/// The result of a [`Study`].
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

/// A shell of points about a hole, and the spacings at which to difference the data there.
#[derive(Clone, Copy, Debug)]
pub struct Study {
    center: [f64; 3],
    spacing: f64,
    halvings: usize,
    radii: [f64; 2],
}

impl Study {
    /// A study at `spacing` and at `halvings` finer spacings.
    ///
    /// The radii in `options` can set the shell. By default it starts at the horizon, or 12
    /// spacings out if that is farther, and is as thick as its inner radius. Without a `spacing`,
    /// or with one too wide for the room, it takes one that fits.
    pub fn new(
        surroundings: &Surroundings,
        spacing: Option<f64>,
        halvings: usize,
        options: &Options,
    ) -> Result<Self, CheckError> {
        options.validate()?;
        if !(1..=MOST_HALVINGS).contains(&halvings) {
            let expected = format!("between 1 and {MOST_HALVINGS}");
            return Err(CheckError::bad_option(
                "number of halvings",
                halvings,
                expected,
            ));
        }
        let (spacing, radii) = shell::choose(surroundings, spacing, options)?;
        Ok(Self {
            center: surroundings.center,
            spacing,
            halvings,
            radii,
        })
    }

    /// How far from the hole the stencils reach.
    pub fn reach(&self) -> f64 {
        self.radii[1] + 2.0 * WIDEST as f64 * self.spacing
    }

    /// Differences the fields of `source` at every order. Points near its other holes, or near
    /// an edge of its matter, are left out.
    ///
    /// Fails if the shell holds no point that can be judged, or one without data.
    pub fn run(&self, source: &dyn Source) -> Result<Convergence, CheckError> {
        let Self {
            center,
            spacing,
            halvings,
            radii: [inner_radius, outer_radius],
        } = *self;
        let extent = self.reach() + distance([0.0; 3], center);
        let thinning = (outer_radius / spacing / POINTS_ALONG_RADIUS)
            .floor()
            .max(1.0);
        let half_width = (outer_radius / spacing / thinning) as usize;
        let mut others = source.centers();
        others.retain(|&hole| hole != center);
        let edges = source.edges();
        let points: Vec<[i64; 3]> = (GridBox::new([0; 3], [1; 3]).with_halo(half_width).indices())
            .map(|index| index.map(|index| index * thinning as i64))
            .filter(|index| {
                let rho = distance([0.0; 3], index.map(|index| index as f64 * spacing));
                let at = std::array::from_fn(|axis| center[axis] + index[axis] as f64 * spacing);
                let is_clear = |&hole: &[f64; 3]| distance(hole, at) >= SPACINGS_TO_SHELL * spacing;
                let is_smooth = |&(hole, radius): &([f64; 3], f64)| {
                    (distance(hole, at) - radius).abs() > (WIDEST as f64 + 0.01) * spacing
                };
                (inner_radius..=outer_radius).contains(&rho)
                    && others.iter().all(is_clear)
                    && edges.iter().all(is_smooth)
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
                origin: center,
                spacing: [spacing / f64::from(1 << halved); 3],
            };
            let judge = Judge::new(lattice, extent, 0.0, source.accuracy());
            let indices: Vec<_> = points
                .iter()
                .map(|index| index.map(|at| at << halved))
                .collect();
            table.add_rows(&judge, &tally_orders(source, &judge, &indices)?)?;
        }
        table.rows.sort_by_key(|row| row.order);
        table.require_convergence();
        Ok(table)
    }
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
            let [Some(mut hamiltonian), Some(mut momentum), _] = constraints else {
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

/// A tally for each order. It keeps unresolved points, so that all spacings have the same ones.
fn tally_orders(
    source: &dyn Source,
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

/// Samples what the stencils about `index` read: for a diagonal metric, only three lines.
fn sample_around(
    source: &dyn Source,
    lattice: &Lattice,
    index: [i64; 3],
    window: &mut Window,
) -> Result<(), CheckError> {
    let point = GridBox::new(index, [1; 3]);
    let region = point.with_halo(WIDEST);
    window.reset(region);
    let mut fields = Field::ALL.to_vec();
    fields.retain(|&field| field.group() != Group::EXTRA && source.content(field) != Content::Zero);
    if [Field::Gxy, Field::Gxz, Field::Gyz]
        .iter()
        .any(|field| fields.contains(field))
    {
        return window.sample(source, lattice, region, &fields);
    }
    (0..3).try_for_each(|along| {
        window.sample(
            source,
            lattice,
            point.with_range(along, region.range(along)),
            &fields,
        )
    })
}
