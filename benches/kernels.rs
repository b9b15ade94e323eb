//! Times the parts of the benchmark job that write no file, and prints them as JSON for `run.py`.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use isobh::Data;
use isobh_core::IsotropicRadius;
use isobh_grid::{Block, Field, Sampler, Source};
use isobh_parfile::Parameters;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const JOB: &str = include_str!("benchmark.toml");
/// Two more fluids and Λ, which make six terms with the job's three.
const MORE_TERMS: &str =
    "[[spacetime.fluid]]\nw = 0.1\nK = -0.15\n[[spacetime.fluid]]\nw = 0.27\nK = -0.05";
/// The job's spacetime as a formula.
const FORMULA: &str =
    "[spacetime]\nf = '1 - 2/r + 0.25/r^2 - 0.001*r^0.7'\ncenter = [0.137, -0.211, 0.059]";
const REACH: IsotropicRadius = IsotropicRadius(14.2);
const POINTS: usize = 257;
const REPEATS: usize = 60;

/// The seconds that `run` takes.
fn time(run: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    run()?;
    Ok(start.elapsed().as_secs_f64())
}

/// The nanoseconds that `fields` take for each point of the job's grid.
fn sampling(sampler: &Sampler, fields: &[Field], pool: &ThreadPool) -> Result<f64> {
    const ROWS: usize = 8;
    let axis: Vec<f64> = (0..POINTS).map(|i| 0.0625 * i as f64 - 8.0).collect();
    let new_buffers = || vec![[0.0; ROWS * POINTS]; fields.len()];
    let plane = |buffers: &mut Vec<[f64; ROWS * POINTS]>, z: &[f64]| -> Result<()> {
        for y in axis.chunks(ROWS) {
            let values = buffers
                .iter_mut()
                .map(|buffer| &mut buffer[..y.len() * POINTS]);
            let mut out: Vec<_> = fields.iter().copied().zip(values).collect();
            sampler.sample(Block { x: &axis, y, z }, black_box(&mut out))?;
        }
        Ok(())
    };

    let seconds = time(|| {
        pool.install(|| {
            axis.chunks(1)
                .par_bridge()
                .try_for_each_init(new_buffers, plane)
        })
    })?;
    Ok(1e9 * seconds / POINTS.pow(3) as f64)
}

/// The nanoseconds that Newton's method takes for a point.
fn newton(sampler: &Sampler) -> Result<f64> {
    const RADII: u32 = 1000;
    let solve = |k: u32| {
        sampler
            .profile()
            .slice()
            .newton(IsotropicRadius(REACH.0 * f64::from(k) / f64::from(RADII)))
    };
    let seconds = time(|| Ok((1..=RADII).try_for_each(|k| black_box(solve(k)).map(drop))?))?;
    Ok(1e9 * seconds / f64::from(RADII))
}

/// The milliseconds that the library takes for `fields` at the million points of `sample.py`.
fn library(data: &Data, fields: &[Field]) -> Result<f64> {
    let [x, y, z] = [2.0, 3.0, 5.0].map(|prime: f64| {
        let coordinate = |i: u32| 16.0 * (f64::from(i) * prime.sqrt()).fract() - 8.0;
        (0..1_000_000).map(coordinate).collect::<Vec<_>>()
    });
    Ok(1e3 * time(|| Ok(black_box(data.sample(&x, &y, &z, fields)).map(drop)?))?)
}

fn main() -> Result<()> {
    let sampler = Parameters::parse(JOB)?.sampler(REACH)?;
    let formula = Parameters::parse(FORMULA)?.sampler(REACH)?;
    let data = Data::parse(JOB)?;
    let six_terms =
        JOB.replace("charge = 0.5", "charge = 0.5\ncosmological_constant = 1e-6") + MORE_TERMS;
    let set_up = || Ok(black_box(Parameters::parse(&six_terms)?.sampler(REACH)).map(drop)?);
    let geometry = [Field::Gxx, Field::Lapse];
    let all = [&geometry[..], &[Field::Ttt], &Field::STRESS_TENSOR].concat();
    let pool = |threads: usize| ThreadPoolBuilder::new().num_threads(threads).build();
    let (one, two) = (pool(1)?, pool(2)?);
    // The measurements take turns, so that a change in the machine's load touches all alike.
    let mut best = BTreeMap::new();
    for _ in 0..REPEATS {
        let figures = [
            ("geometry_ns", sampling(&sampler, &geometry, &one)?),
            ("one_thread_ns", sampling(&sampler, &all, &one)?),
            ("two_threads_ns", sampling(&sampler, &all, &two)?),
            ("formula_ns", sampling(&formula, &all, &one)?),
            ("newton_ns", newton(&sampler)?),
            ("set_up_s", time(set_up)?),
            ("one_field_ms", library(&data, &[Field::Gxx])?),
            ("all_fields_ms", library(&data, Field::ALL)?),
        ];
        for (name, figure) in figures {
            let least = best.entry(name).or_insert(figure);
            *least = figure.min(*least);
        }
    }
    println!("{}", serde_json::to_string(&best)?);
    Ok(())
}
