//! What each hole adds to the fields at a run of points.

use super::columns::{Column, columns, cut, cut_mut, fill};
use crate::options::Smoothing;
use crate::puncture::{Puncture, bowen_york};
use crate::vector::{dot, scaled};

/// Offsets are cut to this, so that their squares fit a double. Space is flat long before.
pub(super) const FARTHEST: f64 = 1e150;

/// The points as one hole sees them.
pub(super) struct View {
    /// The offsets from the puncture, and then the direction n, which is 0 below the floor.
    pub direction: [Column; 3],
    /// ρ, and then 1/ρ as the smoothing and the floor leave it.
    pub inverse: Column,
    /// Φ⁶ times ε, p_r and p_⊥ of the hole's other matter.
    pub matter: [Column; 3],
    /// 1/ρ as the extension leaves it, and the profile there.
    extended: Column,
    profile: Vec<[f64; 4]>,
}

impl View {
    pub(super) fn new(capacity: usize, is_dressed: bool, needs_matter: bool) -> Self {
        let [inverse, extended] = columns(true, capacity);
        Self {
            direction: columns(true, capacity),
            inverse,
            matter: columns(is_dressed && needs_matter, capacity),
            extended,
            profile: vec![[0.0; 4]; if is_dressed { capacity } else { 0 }],
        }
    }

    #[inline(always)]
    pub(super) fn measure(&mut self, points: &[Column; 3], center: [f64; 3], len: usize) {
        for axis in 0..3 {
            cut!(len; points = points[axis]);
            fill!(self.direction[axis][..len], |i| {
                (points[i] - center[axis]).clamp(-FARTHEST, FARTHEST)
            });
        }
        cut!(len; x = self.direction[0], y = self.direction[1], z = self.direction[2]);
        fill!(self.inverse[..len], |i| {
            dot([x[i], y[i], z[i]], [x[i], y[i], z[i]]).sqrt()
        });
    }

    /// Turns offsets and distances into directions and inverses. Returns how many were floored.
    #[inline(always)]
    pub(super) fn soften(&mut self, smoothing: Smoothing, floor: f64, len: usize) -> u64 {
        let Self {
            direction: [x, y, z],
            inverse,
            ..
        } = self;
        cut_mut!(len; x, y, z, inverse);
        if smoothing.epsilon > 0.0 {
            for rho in inverse.iter_mut() {
                let (small, large) = (rho.min(smoothing.epsilon), rho.max(smoothing.epsilon));
                *rho = large * (1.0 + (small / large).powi(4)).sqrt().sqrt();
            }
        }
        let mut floored = 0;
        for i in 0..len {
            let rho = if inverse[i] < smoothing.tiny {
                smoothing.tiny
            } else {
                inverse[i]
            };
            let is_floored = rho < floor;
            inverse[i] = if is_floored { floor } else { rho }.recip();
            [x[i], y[i], z[i]] = scaled(
                [x[i], y[i], z[i]],
                if is_floored { 0.0 } else { inverse[i] },
            );
            floored += u64::from(is_floored);
        }
        floored
    }

    /// Adds Φ − 1 to `singular`, and keeps the matter if there is room for it.
    #[inline(always)]
    pub(super) fn add_factor(
        &mut self,
        puncture: &Puncture,
        extend_radius: f64,
        singular: &mut [f64],
    ) {
        let (isolated, len) = (&puncture.isolated, singular.len());
        cut!(len; inverse = self.inverse);
        let inverse = if extend_radius > 0.0 {
            fill!(self.extended[..len], |i| {
                let square = (inverse[i] * extend_radius).powi(-2);
                let inside = (1.875 + square * (0.375 * square - 1.25)) / extend_radius;
                if square < 1.0 { inside } else { inverse[i] }
            });
            &self.extended[..len]
        } else {
            inverse
        };
        if !isolated.is_dressed() {
            for i in 0..len {
                singular[i] += isolated.plain_factor(inverse[i]) - 1.0;
            }
            return;
        }
        let profile = &mut self.profile[..len];
        isolated.profile(inverse, profile);
        for i in 0..len {
            singular[i] += profile[i][0] - 1.0;
        }
        let [energy, radial, tangential] = &mut self.matter;
        if energy.is_empty() {
            return;
        }
        cut_mut!(len; energy, radial, tangential);
        cut!(len; x = self.direction[0], y = self.direction[1], z = self.direction[2]);
        for i in 0..len {
            let [factor, density, along, across] = profile[i];
            // Averaged over directions, only the mean pressure remains.
            let is_averaged = x[i].abs() + y[i].abs() + z[i].abs() == 0.0;
            let across = if is_averaged {
                (along + 2.0 * across) * (1.0 / 3.0)
            } else {
                across
            };
            let weight = factor.powi(6);
            (energy[i], radial[i], tangential[i]) =
                (density * weight, along * weight, across * weight);
        }
    }

    #[inline(always)]
    pub(super) fn add_curvature(
        &self,
        puncture: &Puncture,
        [xx, xy, xz, yy, yz, zz]: &mut [Column; 6],
        len: usize,
    ) {
        let (momentum, spin) = (puncture.momentum, puncture.spin);
        cut!(len; x = self.direction[0], y = self.direction[1], z = self.direction[2], inverse = self.inverse);
        cut_mut!(len; xx, xy, xz, yy, yz, zz);
        for i in 0..len {
            let own = bowen_york(momentum, spin, [x[i], y[i], z[i]], inverse[i]);
            xx[i] += own[0];
            xy[i] += own[1];
            xz[i] += own[2];
            yy[i] += own[3];
            yz[i] += own[4];
            zz[i] += own[5];
        }
    }
}
