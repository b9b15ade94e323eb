//! The solution as a [`Source`].

use isobh_fields::{
    Block, Content, Counts, Field, SampleError, Source, Symmetry, Tensor, require_lengths,
};

use super::Solution;
use super::batch::Batch;
use crate::puncture::Puncture;
use crate::simd::vectorized;
use crate::vector::{Vector, cross, difference, dot, norm, scaled};

/// The most points in a batch: enough to fill the groups of a cell, and few enough for the cache.
const CAPACITY: usize = 3400;
/// The relative error of a field over that of ψ. The energy density has the highest power, ψ⁻⁸.
const ERROR_GAIN: f64 = 8.0;

type Outputs<'a, 'b> = &'a mut [(Field, &'b mut [f64])];

impl Source for Solution {
    fn content(&self, field: Field) -> Content {
        let any = |has: fn(&Puncture) -> bool| self.punctures.iter().any(has);
        let is_charged = any(|p| p.isolated.charge != 0.0);
        let varies = match field.tensor() {
            Tensor::Metric if matches!(field, Field::Gyy | Field::Gzz) => {
                return Content::SameAs(Field::Gxx);
            }
            Tensor::Metric => field == Field::Gxx,
            Tensor::Curvature => any(|p| [p.momentum, p.spin] != [[0.0; 3]; 2]),
            Tensor::Lapse | Tensor::ConformalFactor | Tensor::ArealRadius => true,
            Tensor::Shift | Tensor::StressVector => false,
            Tensor::StressScalar | Tensor::StressTensor | Tensor::EnergyDensity => {
                is_charged || self.has_other_matter()
            }
            Tensor::ElectricField => is_charged,
        };
        if varies {
            Content::Varies
        } else {
            Content::Zero
        }
    }

    fn sample(&self, block: Block<'_>, out: Outputs) -> Result<Counts, SampleError> {
        require_lengths(block.points(), &[], out)?;
        self.run(block.points(), out, &|start, [x, y, z]| {
            let mut done = 0;
            while done < x.len() {
                let (row, column) = (
                    (start + done) / block.x.len(),
                    (start + done) % block.x.len(),
                );
                let run = done..x.len().min(done + block.x.len() - column);
                x[run.clone()].copy_from_slice(&block.x[column..column + run.len()]);
                y[run.clone()].fill(block.y[row % block.y.len()]);
                z[run.clone()].fill(block.z[row / block.y.len()]);
                done = run.end;
            }
        })
    }

    fn sample_points(
        &self,
        x: &[f64],
        y: &[f64],
        z: &[f64],
        out: Outputs,
    ) -> Result<Counts, SampleError> {
        require_lengths(x.len(), &[y, z], out)?;
        self.run(x.len(), out, &|start, columns| {
            for (column, axis) in columns.into_iter().zip([x, y, z]) {
                column.copy_from_slice(&axis[start..start + column.len()]);
            }
        })
    }

    fn centers(&self) -> Vec<[f64; 3]> {
        self.holes.iter().map(|hole| hole.center).collect()
    }

    fn edges(&self) -> Vec<([f64; 3], f64)> {
        let spheres = self.punctures.iter().flat_map(|puncture| {
            let radii = puncture.isolated.edges().into_iter();
            radii.map(|rho| (puncture.center, rho))
        });
        spheres.collect()
    }

    fn accuracy(&self) -> f64 {
        ERROR_GAIN * self.error
    }

    fn has_symmetry(&self, symmetry: Symmetry, slack: f64) -> bool {
        let [x, y, z] =
            [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|v| symmetry.vector(v));
        // Spin is a pseudovector.
        let handedness = dot(cross(x, y), z);
        // Twin holes come out of the solver equal but for magnified rounding.
        let error = self.error.clamp(1e-13, 1e-10);
        let is_image = |of: &Puncture, image: &Puncture| {
            let mass = of.isolated.r_plus;
            let agree = |a: Vector, b: Vector, unit: f64| {
                norm(difference(a, b)) <= error * (unit + norm(a))
            };
            let moved = difference(symmetry.point(of.center), image.center);
            // A hole that is off a mirror by the slack is twice as far from its image.
            moved.iter().all(|offset| offset.abs() <= 2.0 * slack)
                && agree(symmetry.vector(of.momentum), image.momentum, mass)
                && agree(
                    scaled(symmetry.vector(of.spin), handedness),
                    image.spin,
                    mass * mass,
                )
                && (std::ptr::eq(of, image) || of.isolated.is_like(&image.isolated, error))
        };
        (self.punctures.iter()).all(|of| self.punctures.iter().any(|image| is_image(of, image)))
    }
}

/// Puts the coordinates of the points from an index on into three columns.
type Load<'a> = &'a dyn Fn(usize, [&mut [f64]; 3]);

impl Solution {
    fn run(&self, points: usize, out: Outputs, load: Load) -> Result<Counts, SampleError> {
        let tensors: Vec<Tensor> = out.iter().map(|(field, _)| field.tensor()).collect();
        let capacity = points.div_ceil(points.div_ceil(CAPACITY).max(1)).max(1);
        let (mut batch, mut counts) = (Batch::new(self, capacity, &tensors), Counts::default());
        for start in (0..points).step_by(capacity) {
            let len = capacity.min(points - start);
            load(
                start,
                batch.points.each_mut().map(|column| &mut column[..len]),
            );
            let failure = |batch: &Batch, point: usize, reason: String| SampleError {
                point: batch.points.each_ref().map(|column| column[point]),
                reason,
            };
            for column in &batch.points {
                if let Some(point) = first_not_finite(&column[..len]) {
                    return Err(failure(
                        &batch,
                        point,
                        "its coordinates are not finite".into(),
                    ));
                }
            }
            counts.floored += vectorized(
                #[inline(always)]
                || batch.evaluate(len),
            );
            for (field, values) in out.iter_mut() {
                let values = &mut values[start..start + len];
                vectorized(
                    #[inline(always)]
                    || batch.write(*field, values),
                );
                if let Some(point) = first_not_finite(values) {
                    let reason = format!(
                        "{} does not fit a double; near a hole, a larger puncture_floor avoids that",
                        field.name()
                    );
                    return Err(failure(&batch, point, reason));
                }
            }
        }
        Ok(counts)
    }
}

fn first_not_finite(values: &[f64]) -> Option<usize> {
    // Without an early exit, this is a vector loop.
    let any = vectorized(
        #[inline(always)]
        || {
            let mut any = 0;
            for value in values {
                any |= u64::from(!value.is_finite());
            }
            any
        },
    );
    (any != 0).then(|| values.iter().position(|value| !value.is_finite()))?
}
