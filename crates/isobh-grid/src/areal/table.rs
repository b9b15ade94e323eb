//! ε, p_⊥, W = (ε + p_r)/h and h as piecewise polynomials in the areal radius.
//!
//! h is the integral of ε, so it also shows a thin shell that lies between two samples.

use std::array::from_fn;
use std::f64::consts::PI;
use std::fmt;

use isobh_core::{ArealRadius, Spacetime};

/// The coefficients of each polynomial.
const TERMS: usize = 10;
/// The relative size of the last two Chebyshev terms. The error of smooth matter is far less.
const TOLERANCE: f64 = 1e-9;
/// Matter with r² |T| below this is nothing beside the curvature of the spheres.
const NEGLIGIBLE: f64 = 1e-13;
/// The table starts from this many cells to a factor of 2, which is enough for a power law.
const STEPS: i32 = 8;
/// Its range, as powers of 2 times r₊. A moving puncture stays outside about 0.6 r₊, and smaller
/// radii are errors next to the puncture, which must not make the matter large.
const OCTAVES: [i32; 2] = [-2, 24];
/// Inside the horizon, matter with r₊² |T| above this is a singularity, and the table starts past it.
const STRONGEST: f64 = 1e3;
/// Halvings that close in on an edge of the matter, to 5e-9 of its radius.
const DEEPEST: u32 = 24;
/// The cells into which one step may split.
const MOST_CELLS: usize = 512;
/// Beyond this many r₊, matter that cannot be resolved only ends the table.
const FAR: f64 = 1024.0;

/// Four polynomials in t, which runs from −1 at `lower` to 1 at `upper`.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    lower: f64,
    upper: f64,
    /// dt/dr.
    scale: f64,
    terms: [[f64; 4]; TERMS],
}

impl Cell {
    /// ε, p_⊥, W and h.
    #[inline(always)]
    pub fn at(&self, r: f64) -> [f64; 4] {
        let (t, terms) = ((r - self.lower) * self.scale - 1.0, &self.terms);
        // Estrin's scheme, whose chain of dependent operations is half as long as Horner's.
        let (t2, t4) = (t * t, (t * t) * (t * t));
        let sum = |a: [f64; 4], factor: f64, b: [f64; 4]| from_fn(|n| a[n] + factor * b[n]);
        let two = |k: usize| sum(terms[k], t, terms[k + 1]);
        sum(
            sum(two(0), t2, two(2)),
            t4,
            sum(sum(two(4), t2, two(6)), t4, two(8)),
        )
    }
}

/// Cells that adjoin, in rising order. There is at least one.
#[derive(Clone, Debug)]
pub(super) struct Table {
    cells: Vec<Cell>,
    range: [f64; 2],
}

/// Why a table ends.
enum End {
    Undefined,
    Unresolved,
}

impl Table {
    /// Fails with the radius of matter near the hole that cannot be resolved.
    pub fn new(spacetime: &Spacetime) -> Result<Self, f64> {
        let r_plus = spacetime.r_plus().0;
        let needed = spacetime.r_up().map_or(f64::INFINITY, |r_up| r_up.0);
        // No sample may lie on the horizon, where W is 0/0.
        let edge = |step: i32| r_plus * (1.0 + 1e-5) * (f64::from(step) / f64::from(STEPS)).exp2();
        let mut cells = Vec::new();
        for step in STEPS * OCTAVES[0]..STEPS * OCTAVES[1] {
            let start = cells.len();
            let range = [edge(step), edge(step + 1)];
            match cover(spacetime, range, DEEPEST, start + MOST_CELLS, &mut cells) {
                Ok(()) => {}
                Err(_) if step < 0 => cells.clear(),
                Err(End::Unresolved) if range[1] < needed.min(FAR * r_plus) => return Err(range[0]),
                Err(_) => break,
            }
        }
        let (first, last) = cells.first().zip(cells.last()).ok_or(r_plus)?;
        let range = [first.lower, last.upper];
        Ok(Self { cells, range })
    }

    /// Whether W is anywhere not zero.
    pub fn has_flux(&self) -> bool {
        (self.cells.iter().flat_map(|cell| cell.terms)).any(|[_, _, weight, _]| weight != 0.0)
    }

    /// The nearest radius that it holds, even to a NaN.
    #[inline(always)]
    pub fn clamp(&self, r: f64) -> f64 {
        r.max(self.range[0]).min(self.range[1])
    }

    /// The cell that holds `r`. `last` is that of the previous call.
    #[inline(always)]
    pub fn find(&self, r: f64, last: &mut usize) -> &Cell {
        let holds = |number: usize| {
            (self.cells.get(number)).is_some_and(|cell| cell.lower < r && r <= cell.upper)
        };
        if !holds(*last) {
            let beside = [*last + 1, last.wrapping_sub(1)]
                .into_iter()
                .find(|&n| holds(n));
            *last = beside.unwrap_or_else(|| self.cells.partition_point(|cell| cell.upper < r));
        }
        &self.cells[*last]
    }
}

impl fmt::Display for Table {
    /// A line for each cell: its ends, and the coefficients of ε, p_⊥, W and h from t⁰ up.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "cells {} terms {TERMS}", self.cells.len())?;
        for cell in &self.cells {
            write!(out, "{:e} {:e}", cell.lower, cell.upper)?;
            for function in 0..4 {
                for term in cell.terms {
                    write!(out, " {:e}", term[function])?;
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// Appends cells for `[lower, upper]`, as far as it can without having more than `limit`.
fn cover(
    spacetime: &Spacetime,
    [lower, upper]: [f64; 2],
    halvings: u32,
    limit: usize,
    cells: &mut Vec<Cell>,
) -> Result<(), End> {
    match fit(spacetime, lower, upper) {
        _ if cells.len() == limit => return Err(End::Unresolved),
        Some((cell, resolved)) if resolved || halvings == 0 => cells.push(cell),
        None if halvings == 0 => return Err(End::Undefined),
        _ => {
            let middle = 0.5 * (lower + upper);
            for half in [[lower, middle], [middle, upper]] {
                cover(spacetime, half, halvings - 1, limit, cells)?;
            }
        }
    }
    Ok(())
}

/// The cell that interpolates at the Chebyshev extrema, and whether it meets the tolerance.
fn fit(spacetime: &Spacetime, lower: f64, upper: f64) -> Option<(Cell, bool)> {
    const LAST: usize = TERMS - 1;
    let cosines: [f64; 2 * LAST] = from_fn(|k| (PI * k as f64 / LAST as f64).cos());
    let mut samples = [[0.0; 4]; TERMS];
    for (sample, cosine) in samples.iter_mut().zip(cosines) {
        *sample = functions(spacetime, lower + 0.5 * (1.0 + cosine) * (upper - lower))?;
    }
    let weight = |k: usize| if k == 0 || k == LAST { 0.5 } else { 1.0 };
    let series: [[f64; TERMS]; 4] = from_fn(|function| {
        from_fn(|k| {
            let term = |j: usize| weight(j) * samples[j][function] * cosines[j * k % (2 * LAST)];
            weight(k) * 2.0 / LAST as f64 * (0..TERMS).map(term).sum::<f64>()
        })
    });

    let [energy, pressure, flux, h] = from_fn(|function| {
        (samples.iter()).fold(0.0, |most, sample| sample[function].abs().max(most))
    });
    let tails = series.map(|terms| terms[LAST].abs() + terms[LAST - 1].abs());
    let matter = energy + pressure + flux * h + NEGLIGIBLE / (lower * lower);
    let resolved = tails[0] + tails[1] + tails[2] * h <= TOLERANCE * matter
        && tails[3] <= TOLERANCE * (1.0 + h);
    let powers = series.map(powers);
    let cell = Cell {
        lower,
        upper,
        scale: 2.0 / (upper - lower),
        terms: from_fn(|k| powers.map(|function| function[k])),
    };
    Some((cell, resolved))
}

/// A Chebyshev series in powers of t, by Clenshaw's recurrence on polynomials.
fn powers(series: [f64; TERMS]) -> [f64; TERMS] {
    let (mut last, mut before) = ([0.0; TERMS], [0.0; TERMS]);
    for (k, term) in series.into_iter().enumerate().rev() {
        let factor = if k == 0 { 1.0 } else { 2.0 };
        let next = from_fn(|n| if n == 0 { term } else { factor * last[n - 1] } - before[n]);
        (last, before) = (next, last);
    }
    last
}

/// ε, p_⊥, W and h, where they are defined.
fn functions(spacetime: &Spacetime, r: f64) -> Option<[f64; 4]> {
    let (matter, h) = (
        spacetime.matter(ArealRadius(r)).ok()?,
        spacetime.h(ArealRadius(r)),
    );
    let (energy, pressure) = (matter.energy_density, matter.tangential_pressure);
    let sum = energy + matter.radial_pressure;
    let is_rounding = sum.abs() <= 4.0 * f64::EPSILON * energy.abs();
    let values = [energy, pressure, if is_rounding { 0.0 } else { sum / h }, h];
    let r_plus = spacetime.r_plus().0;
    let is_singular = r < r_plus && (energy.abs() + pressure.abs()) * r_plus * r_plus > STRONGEST;
    (!is_singular && values.iter().all(|value| value.is_finite())).then_some(values)
}
