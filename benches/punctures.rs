//! Times the puncture solver and its sampling on one thread, and prints them as JSON for `run.py`.

#[path = "../crates/isobh-punctures/tests/solver/holes.rs"]
#[allow(dead_code, reason = "the tests use more of them")]
mod holes;

use std::collections::BTreeMap;
use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use isobh_fields::{Block, Content, Field, Source};
use isobh_punctures::{ConformalData, Hole, Mass, Options, Solution, solve};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The points along each side of the grid, which reaches 12 M from the origin.
const POINTS: usize = 257;
/// One in this many of its planes is sampled.
const STRIDE: usize = 16;
const SCATTERED: usize = 200_000;
const REPEATS: usize = 5;

/// The seconds that `run` takes.
fn time(run: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    run()?;
    Ok(start.elapsed().as_secs_f64())
}

/// The seconds from `holes` to the first value.
fn solving(holes: &[Hole]) -> Result<f64> {
    time(|| {
        black_box(solve(holes, &Options::default())?.local([1.0; 3]));
        Ok(())
    })
}

/// The seconds that the searches for the horizons take.
fn horizons(solution: &Solution) -> Result<f64> {
    time(|| Ok(black_box(solution.horizons()).map(drop)?))
}

/// The nanoseconds that `fields` take for each point of the grid.
fn on_grid(solution: &Solution, fields: &[Field]) -> Result<f64> {
    const ROWS: usize = 16;
    let axis: Vec<f64> = (0..POINTS).map(|i| 0.09375 * i as f64 - 12.0).collect();
    let mut buffers = vec![[0.0; ROWS * POINTS]; fields.len()];
    let seconds = time(|| {
        for z in axis.chunks(1).step_by(STRIDE) {
            for y in axis.chunks(ROWS) {
                let values = buffers.iter_mut().map(|all| &mut all[..y.len() * POINTS]);
                let mut out: Vec<_> = fields.iter().copied().zip(values).collect();
                solution.sample(Block { x: &axis, y, z }, black_box(&mut out))?;
            }
        }
        Ok(())
    })?;
    Ok(1e9 * seconds / (POINTS * POINTS * POINTS.div_ceil(STRIDE)) as f64)
}

/// Points all over the same cube, of which no two in a row are close.
fn scattered_points() -> [Vec<f64>; 3] {
    [2.0, 3.0, 5.0].map(|prime: f64| {
        let coordinate = |i: usize| 24.0 * (i as f64 * prime.sqrt()).fract() - 12.0;
        (0..SCATTERED).map(coordinate).collect()
    })
}

/// The nanoseconds that ψ takes for each of those points.
fn scattered(solution: &Solution) -> Result<f64> {
    let ([x, y, z], mut psi) = (scattered_points(), vec![1.0; SCATTERED]);
    let out = &mut [(Field::ConformalFactor, &mut psi[..])];
    let seconds = time(|| Ok(solution.sample_points(&x, &y, &z, out).map(drop)?))?;
    Ok(1e9 * seconds / SCATTERED as f64)
}

/// The fields that a run writes and that are neither zero nor copies.
fn distinct(solution: &Solution) -> Vec<Field> {
    let written = Field::ALL
        .iter()
        .take_while(|&&field| field != Field::ConformalFactor);
    (written
        .copied()
        .filter(|&field| solution.content(field) == Content::Varies))
    .collect()
}

fn main() -> Result<()> {
    let gw150914 = holes::gw150914([36.0 / 65.0, 29.0 / 65.0].map(Mass::Puncture));
    let kiselev = holes::kiselev_binary([0.6, 0.4].map(Mass::Bare));
    let kiselev_masses = holes::kiselev_binary([0.66, 0.44].map(Mass::Puncture));
    let [halo, edged] = [holes::hernquist(), holes::spike()].map(holes::halo_binary);
    let vacuum = solve(&gw150914, &Options::default())?;
    let dressed = solve(&kiselev, &Options::default())?;
    let psi = [Field::ConformalFactor];
    // The measurements take turns, so that a change in the machine's load touches all alike.
    let mut best = BTreeMap::new();
    for _ in 0..REPEATS {
        let fresh = solve(&gw150914, &Options::default())?;
        let figures = [
            ("gw150914_s", solving(&gw150914)?),
            ("kiselev_binary_s", solving(&kiselev)?),
            ("kiselev_puncture_masses_s", solving(&kiselev_masses)?),
            ("halo_binary_s", solving(&halo)?),
            ("halo_with_edges_s", solving(&edged)?),
            ("horizons_s", horizons(&vacuum)?),
            ("psi_first_ns", on_grid(&fresh, &psi)?),
            ("psi_ns", on_grid(&vacuum, &psi)?),
            ("psi_scattered_ns", scattered(&vacuum)?),
            ("fields_ns", on_grid(&vacuum, &distinct(&vacuum))?),
            ("dressed_psi_ns", on_grid(&dressed, &psi)?),
            ("dressed_fields_ns", on_grid(&dressed, &distinct(&dressed))?),
        ];
        for (name, figure) in figures {
            let least = best.entry(name).or_insert(figure);
            *least = figure.min(*least);
        }
    }
    // Names and numbers print as JSON does.
    println!("{best:?}");
    Ok(())
}
