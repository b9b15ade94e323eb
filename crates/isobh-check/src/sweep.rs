//! Judging every point of a level, tile by tile on all threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use isobh_fields::{GridBox, Progress, Source};
use isobh_io::input::{GridData, Level};
use rayon::prelude::*;

use crate::CheckError;
use crate::Status;
use crate::judge::{Judge, Point};
use crate::residuals::{RUN, Run};
use crate::stencil::{Footprint, WIDEST};
use crate::tally::Tally;
use crate::tile::Tile;
use crate::window::{TILE, Window};

/// The bytes that the windows of all threads may take together.
const WINDOW_BUDGET: usize = 256 << 20;
/// The tiles whose tallies are held at once, to be summed in a fixed order.
const BATCH: usize = 1024;

/// Takes the points of a region, in storage order.
pub(super) type Observer<'a> = &'a (dyn Fn(GridBox, &[Point]) -> Result<(), CheckError> + Sync);

/// T_μν comes from `matter`, if the files have no place for it.
pub(super) fn sweep(
    data: &GridData,
    level: &Level,
    judge: &Judge,
    matter: Option<&dyn Source>,
    observer: Option<Observer>,
    progress: &Progress,
) -> Result<Tally, CheckError> {
    // The order is measured with a second stride, which doubles the reach.
    let halo = WIDEST.max(2 * judge.order.radius());
    let mut tiles = level.components.iter().flat_map(|component| {
        component.extent.tiles(TILE).map(move |region| Tile {
            level,
            component,
            region,
            halo,
            matter,
        })
    });
    let mut workers: Vec<Worker> = (0..worker_count(level, halo))
        .map(|_| Worker::new(judge, observer))
        .collect();
    let mut total = Tally::default();
    loop {
        let batch: Vec<Tile> = tiles.by_ref().take(BATCH).collect();
        if batch.is_empty() {
            return Ok(total);
        }
        // Taking tiles in turn keeps the threads on the same chunks and pages.
        let next = AtomicUsize::new(0);
        let work = |worker: &mut Worker| {
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let taken = numbers.take_while(|&number| number < batch.len());
            taken
                .map(|number| {
                    progress.advance(batch[number].region.points())?;
                    Ok((number, worker.check(data, &batch[number])?))
                })
                .collect::<Result<Vec<_>, CheckError>>()
        };
        let shares: Result<Vec<_>, _> = workers.par_iter_mut().map(work).collect();
        let mut tallies: Vec<_> = shares?.into_iter().flatten().collect();
        tallies.sort_by_key(|&(number, _)| number);
        tallies.iter().for_each(|(_, tally)| total.merge(tally));
    }
}

fn worker_count(level: &Level, halo: usize) -> usize {
    let shape = level.hull().shape;
    let points: usize = (0..3)
        .map(|axis| shape[axis].min(TILE[axis]) + 2 * halo)
        .product();
    let fields = level.components[0].fields.values();
    let fields = fields.filter(|values| !values.is_zero()).count().max(1);
    (WINDOW_BUDGET / (fields * points * size_of::<f64>())).clamp(1, rayon::current_num_threads())
}

/// The buffers of one thread.
struct Worker<'a> {
    judge: &'a Judge,
    observer: Option<Observer<'a>>,
    window: Window,
    /// At the verdict's order, the one below it, the reported one, and that at twice the stride.
    runs: Box<[Run; 4]>,
    points: Vec<Point>,
}

impl<'a> Worker<'a> {
    fn new(judge: &'a Judge, observer: Option<Observer<'a>>) -> Self {
        Self {
            judge,
            observer,
            window: Window::new(),
            runs: Box::new([const { Run::new() }; 4]),
            points: Vec::new(),
        }
    }

    fn check(&mut self, data: &GridData, tile: &Tile) -> Result<Tally, CheckError> {
        let mut tally = Tally::default();
        tile.load(data, &mut self.window, &mut tally)?;
        for part in tile
            .component
            .owned
            .iter()
            .filter_map(|owned| owned.meet(&tile.region))
        {
            self.points.clear();
            let reaches = tile.reaches(part);
            for (mut start, row) in part.rows().zip(reaches.chunks(part.shape[0])) {
                for run in row.chunk_by(u8::eq).flat_map(|alike| alike.chunks(RUN)) {
                    self.check_run(start, run.len(), run[0].into(), &mut tally);
                    start[0] += run.len() as i64;
                }
            }
            if let Some(observe) = self.observer {
                observe(part, &self.points)?;
            }
        }
        Ok(tally)
    }

    /// Checks `count` points along x, from which stencils can reach `reach` points far.
    fn check_run(&mut self, start: [i64; 3], count: usize, reach: usize, tally: &mut Tally) {
        let (judge, radius) = (self.judge, self.judge.order.radius());
        let indices = (0..count).map(|at| (at, [start[0] + at as i64, start[1], start[2]]));
        // Order 2 has no lower order from which to estimate its error.
        if reach < radius.max(2) {
            indices.for_each(|(_, index)| tally.count(Status::Edge, index));
            if self.observer.is_some() {
                self.points.extend(std::iter::repeat_n(EDGE, count));
            }
            return;
        }
        let evaluate = |radius, stride, run: &mut Run| {
            let footprint = Footprint { radius, stride };
            judge
                .operator
                .evaluate(&self.window, start, count, footprint, run);
        };
        let [decisive, below, lower, coarse] = &mut *self.runs;
        evaluate(reach.min(WIDEST), 1, decisive);
        let reported = if radius < reach.min(WIDEST) {
            evaluate(radius, 1, lower);
            &*lower
        } else {
            &*decisive
        };
        // A quarter of the rows are plenty for a median.
        let measures_order = reach >= 2 * radius && start[1] % 2 == 0 && start[2] % 2 == 0;
        if measures_order {
            evaluate(radius, 2, coarse);
        }
        let mut has_below = false;
        for (at, index) in indices {
            let ruling = judge.rule(index, decisive, at);
            let mut status = judge.excluded(index).unwrap_or(ruling.status);
            if status == Status::Violated && judge.is_in_core(index) {
                if !std::mem::replace(&mut has_below, true) {
                    evaluate(reach.min(WIDEST) - 1, 1, below);
                }
                if !Judge::confirms(&ruling, [decisive, below], at) {
                    status = Status::Unresolved;
                }
            }
            tally.count(status, index);
            if status.is_judged() {
                tally.add(index, &ruling, [decisive, reported], at);
                if measures_order {
                    tally.add_ratios(reported, coarse, at);
                }
            } else if matches!(
                status,
                Status::Unresolved | Status::Rounding | Status::ZeroLapse
            ) {
                tally.obscure += u64::from(reach >= WIDEST && !judge.is_in_core(index));
            }
            if self.observer.is_some() {
                let values = [reported.hamiltonian.value[at], reported.momentum.value[at]];
                self.points.push(Point {
                    status,
                    reported: values.map(|value| judge.physical(value)),
                    decisive: decisive.magnitudes(at).map(|value| judge.physical(value)),
                    allowed: ruling.allowed.map(|value| judge.physical(value)),
                });
            }
        }
    }
}

const EDGE: Point = Point {
    status: Status::Edge,
    reported: [0.0; 2],
    decisive: [0.0; 3],
    allowed: [0.0; 3],
};
