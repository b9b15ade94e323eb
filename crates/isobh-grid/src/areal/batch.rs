//! Evaluates points a batch at a time, so that only the look-up in the table is not vectorised.

use super::ArealSource;
use super::point::{Matter, Sphere, dot};

/// Few enough points for a batch to stay in the first cache.
const CAPACITY: usize = 64;

/// The state of an evolution at some points, with an array for each component. Symmetric tensors
/// are in the order xx, xy, xz, yy, yz, zz.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    /// The position less that of the hole.
    pub offset: [&'a [f64]; 3],
    /// γᵢⱼ.
    pub metric: [&'a [f64]; 6],
    /// Kᵢⱼ, which is read only if the source [needs it](ArealSource::needs_curvature).
    pub curvature: [&'a [f64]; 6],
    /// α and βⁱ.
    pub gauge: Option<[&'a [f64]; 4]>,
}

/// [`ArealSource::evaluate`].
#[inline(always)]
pub(super) fn evaluate(
    source: &ArealSource,
    points: &Points<'_>,
    mut values: [&mut [f64]; 10],
) -> Result<(), usize> {
    let (total, mut cell, mut failed) = (values[0].len(), 0, None);
    // The loops write only to these, so the compiler knows that they change no input.
    let [
        mut radius,
        mut energy,
        mut flux,
        mut pressure,
        mut anisotropy,
        mut weight,
        mut h,
    ] = [[0.0; CAPACITY]; 7];
    let mut functions = [[0.0; 4]; CAPACITY];
    let mut results = [[0.0; CAPACITY]; 11];
    for start in (0..total).step_by(CAPACITY) {
        let count = CAPACITY.min(total - start);
        let (offset, metric) = (
            part(points.offset, start, count),
            part(points.metric, start, count),
        );
        for (i, radius) in radius[..count].iter_mut().enumerate() {
            *radius = source
                .table
                .clamp(Sphere::new(at(&offset, i), at(&metric, i)).radius);
        }
        for (functions, &radius) in functions.iter_mut().zip(&radius[..count]) {
            *functions = source.table.find(radius, &mut cell).at(radius);
        }
        for i in 0..count {
            [energy[i], pressure[i], weight[i], h[i]] = functions[i];
            let field = source.left_out / (radius[i] * radius[i] * radius[i] * radius[i]);
            (energy[i], pressure[i]) = (energy[i] - field, pressure[i] - field);
            anisotropy[i] = -energy[i] - pressure[i];
        }
        if source.needs_curvature {
            let curvature = part(points.curvature, start, count);
            for i in 0..count {
                let sphere = Sphere::new(at(&offset, i), at(&metric, i));
                let rate = -radius[i] * sphere.tangential(at(&curvature, i));
                let slope_squared = (h[i] + rate * rate).max(0.0);
                energy[i] += weight[i] * rate * rate;
                flux[i] = -weight[i] * rate * slope_squared.sqrt();
                anisotropy[i] += weight[i] * slope_squared;
            }
        }

        let matter = [
            &energy[..count],
            &flux[..count],
            &pressure[..count],
            &anisotropy[..count],
        ];
        if let Some(gauge) = points.gauge {
            let gauge = part(gauge, start, count);
            for i in 0..count {
                let (sphere, matter) = (
                    Sphere::new(at(&offset, i), at(&metric, i)),
                    matter_at(&matter, i),
                );
                store(
                    source,
                    at(&offset, i),
                    matter.stress_energy(&sphere, at(&gauge, i)),
                    &mut results,
                    i,
                );
            }
        } else {
            for i in 0..count {
                let (sphere, matter) = (
                    Sphere::new(at(&offset, i), at(&metric, i)),
                    matter_at(&matter, i),
                );
                store(
                    source,
                    at(&offset, i),
                    matter.projections(&sphere),
                    &mut results,
                    i,
                );
            }
        }
        for (values, results) in values.iter_mut().zip(&results) {
            values[start..start + count].copy_from_slice(&results[..count]);
        }
        let faults = results[10][..count].iter().position(|&fault| fault != 0.0);
        failed = failed.or(faults.map(|i| start + i));
    }
    failed.map_or(Ok(()), Err)
}

/// Stores the ten `values` of the point `i`, or zeros, and after them 1 if they are not finite.
#[inline(always)]
fn store(
    source: &ArealSource,
    offset: [f64; 3],
    values: [f64; 10],
    results: &mut [[f64; CAPACITY]; 11],
    i: usize,
) {
    let is_puncture = dot(offset, offset) <= source.floor * source.floor;
    let mut sum = 0.0;
    for value in values {
        sum += value;
    }
    let is_finite = sum.abs() < f64::INFINITY;
    for (result, value) in results.iter_mut().zip(values) {
        result[i] = if is_finite & !is_puncture { value } else { 0.0 };
    }
    results[10][i] = if is_finite | is_puncture { 0.0 } else { 1.0 };
}

#[inline(always)]
fn matter_at(parts: &[&[f64]; 4], i: usize) -> Matter {
    let [energy, flux, pressure, anisotropy] = at(parts, i);
    Matter {
        energy,
        flux,
        pressure,
        anisotropy,
    }
}

#[inline(always)]
fn part<const N: usize>(mut arrays: [&[f64]; N], start: usize, count: usize) -> [&[f64]; N] {
    for array in &mut arrays {
        *array = &array[start..][..count];
    }
    arrays
}

#[inline(always)]
fn at<const N: usize>(arrays: &[&[f64]; N], i: usize) -> [f64; N] {
    let mut values = [0.0; N];
    for (value, array) in values.iter_mut().zip(arrays) {
        *value = array[i];
    }
    values
}
