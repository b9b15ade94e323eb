//! The fields at a run of points, one quantity after another, so that each loop runs on vectors.

use std::f64::consts::PI;

use isobh_fields::{Field, Tensor};

use super::Solution;
use crate::correction::Workspace;
use crate::options::{Lapse, Smoothing};
use crate::puncture::{PAIRS, Puncture, bowen_york};
use crate::vector::{difference, dot, norm, scaled};

/// Offsets are cut to this, so that their squares fit a double. Space is flat long before.
pub(super) const FARTHEST: f64 = 1e150;

/// A value at each point.
type Column = Vec<f64>;

/// The points as one hole sees them.
struct View {
    /// The offsets from the puncture, and then the direction n, which is 0 below the floor.
    direction: [Column; 3],
    /// ρ, and then 1/ρ as the smoothing and the floor leave it.
    inverse: Column,
    /// Φ⁶ times ε, p_r and p_⊥ of the hole's other matter.
    matter: [Column; 3],
}

pub(super) struct Batch<'a> {
    solution: &'a Solution,
    pub points: [Column; 3],
    views: [View; 2],
    places: [Column; 4],
    workspace: Workspace,
    /// ψ − u.
    singular: Column,
    psi: Column,
    /// ψ⁻².
    shrink: Column,
    lapse: Column,
    /// Aᵢⱼ.
    curvature: [Column; 6],
    /// Ẽⁱ.
    electric: [Column; 3],
}

/// The first `len` values of each column, so that a loop over them needs no bounds checks.
macro_rules! cut {
    ($len:expr; $($name:ident = $column:expr),+) => { $(let $name = &$column[..$len];)+ };
}
macro_rules! cut_mut {
    ($len:expr; $($name:ident),+) => { $(let $name = &mut $name[..$len];)+ };
}

/// Sets each value from its index. A closure might not be inlined, and so miss the vectors.
macro_rules! fill {
    ($out:expr, |$i:ident| $value:expr) => {
        for ($i, out) in $out.iter_mut().enumerate() {
            *out = $value;
        }
    };
}

impl<'a> Batch<'a> {
    /// Room for `capacity` points, and for what the `tensors` need.
    pub(super) fn new(solution: &'a Solution, capacity: usize, tensors: &[Tensor]) -> Self {
        let needs = |wanted: &[Tensor]| tensors.iter().any(|tensor| wanted.contains(tensor));
        fn columns<const N: usize>(is_needed: bool, capacity: usize) -> [Column; N] {
            std::array::from_fn(|_| vec![0.0; if is_needed { capacity } else { 0 }])
        }
        let matter = needs(&[
            Tensor::StressScalar,
            Tensor::StressTensor,
            Tensor::EnergyDensity,
        ]);
        let is_dressed = |hole: usize| {
            solution
                .punctures
                .get(hole)
                .is_some_and(|p| p.isolated.is_dressed())
        };
        let [singular, psi, shrink] = columns(true, capacity);
        let [lapse] = columns(needs(&[Tensor::Lapse, Tensor::StressScalar]), capacity);
        Self {
            solution,
            points: columns(true, capacity),
            views: [0, 1].map(|hole| View {
                direction: columns(true, capacity),
                inverse: vec![0.0; capacity],
                matter: columns(matter && is_dressed(hole), capacity),
            }),
            places: columns(true, capacity),
            workspace: solution.correction.workspace(),
            singular,
            psi,
            shrink,
            lapse,
            curvature: columns(needs(&[Tensor::Curvature]), capacity),
            electric: columns(matter || needs(&[Tensor::ElectricField]), capacity),
        }
    }

    /// Computes all that it has room for at the first `len` points. Returns how many were floored.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, len: usize) -> u64 {
        let solution = self.solution;
        for (view, center) in self.views.iter_mut().zip(solution.correction.chart.foci) {
            view.measure(&self.points, center, len);
        }
        self.correct(len);
        self.singular[..len].fill(1.0);
        let mut floored = 0;
        for (view, puncture) in self.views.iter_mut().zip(&solution.punctures) {
            if !puncture.kinks.terms.is_empty() {
                let distances = &view.inverse[..len];
                (self.psi.iter_mut().zip(distances))
                    .for_each(|(u, &rho)| *u += puncture.kinks.value(rho));
            }
            floored += view.soften(solution.options.smoothing, solution.floor, len);
            view.add_factor(
                puncture,
                solution.options.smoothing.extend_radius,
                &mut self.singular[..len],
            );
        }
        let Self { psi, shrink, .. } = self;
        cut_mut!(len; psi, shrink);
        cut!(len; singular = self.singular);
        for i in 0..len {
            psi[i] += singular[i];
            shrink[i] = (psi[i] * psi[i]).recip();
        }
        if let Some(lapse) = self.lapse.get_mut(..len) {
            fill_lapse(solution.options.lapse, singular, shrink, lapse);
        }
        for column in self.curvature.iter_mut().chain(&mut self.electric) {
            column.fill(0.0);
        }
        for (view, puncture) in self.views.iter().zip(&solution.punctures) {
            if !self.curvature[0].is_empty() {
                view.add_curvature(puncture, &mut self.curvature, len);
            }
            for (field, n) in self.electric.iter_mut().zip(&view.direction) {
                for (field, (n, inverse)) in
                    field.iter_mut().zip(n.iter().zip(&view.inverse[..len]))
                {
                    *field += puncture.isolated.charge * inverse * inverse * n;
                }
            }
        }
        floored
    }

    /// Puts u into `psi`.
    #[inline(always)]
    fn correct(&mut self, len: usize) {
        let correction = &self.solution.correction;
        let (chart, [first, second]) = (correction.chart, &self.views);
        cut!(len; ax = first.direction[0], ay = first.direction[1], az = first.direction[2], a = first.inverse);
        cut!(len; bx = second.direction[0], by = second.direction[1], bz = second.direction[2], b = second.inverse);
        let [radial, polar, cos, sin] = &mut self.places;
        cut_mut!(len; radial, polar, cos, sin);
        for i in 0..len {
            let place = chart.place([[ax[i], ay[i], az[i]], [bx[i], by[i], bz[i]]], [a[i], b[i]]);
            (radial[i], polar[i], cos[i], sin[i]) =
                (place.radial, place.polar, place.cos, place.sin);
        }
        correction.evaluate(
            [radial, polar, cos, sin],
            &mut self.workspace,
            &mut self.psi[..len],
        );
    }

    /// Writes `field` at each point.
    #[inline(always)]
    pub(super) fn write(&self, field: Field, out: &mut [f64]) {
        let len = out.len();
        let [a, b] = [0, 1].map(|place| field.indices().get(place).copied().unwrap_or(0));
        cut!(len; psi = self.psi, shrink = self.shrink);
        match field.tensor() {
            Tensor::Metric if a == b => fill!(out, |i| (psi[i] * psi[i]) * (psi[i] * psi[i])),
            Tensor::Metric | Tensor::Shift | Tensor::StressVector => out.fill(0.0),
            Tensor::ConformalFactor => out.copy_from_slice(psi),
            Tensor::Lapse => out.copy_from_slice(&self.lapse[..len]),
            Tensor::Curvature => {
                let pair = PAIRS.iter().position(|&pair| pair == (a, b)).unwrap_or(0);
                cut!(len; curvature = self.curvature[pair]);
                fill!(out, |i| curvature[i] * shrink[i]);
            }
            Tensor::ElectricField => {
                cut!(len; field = self.electric[a]);
                fill!(out, |i| field[i] * shrink[i] * shrink[i] * shrink[i]);
            }
            Tensor::ArealRadius => fill!(out, |i| {
                let point = [0, 1, 2].map(|axis| self.points[axis][i]);
                let distances = self
                    .solution
                    .punctures
                    .iter()
                    .map(|p| norm(difference(point, p.center)));
                psi[i] * psi[i] * distances.fold(f64::MAX, f64::min).max(self.solution.floor)
            }),
            Tensor::EnergyDensity => self.energy(out),
            Tensor::StressScalar => {
                self.energy(out);
                (out.iter_mut().zip(&self.lapse)).for_each(|(out, lapse)| *out *= lapse * lapse);
            }
            Tensor::StressTensor => self.stress(a, b, out),
        }
    }

    /// ε = Ẽ²/8πψ⁸ + Σ ε′ₐ (Φₐ/ψ)⁶.
    #[inline(always)]
    fn energy(&self, out: &mut [f64]) {
        let len = out.len();
        cut!(len; x = self.electric[0], y = self.electric[1], z = self.electric[2], shrink = self.shrink);
        fill!(out, |i| {
            (x[i] * x[i] + y[i] * y[i] + z[i] * z[i]) * shrink[i] * (0.125 / PI)
        });
        for view in &self.views {
            (out.iter_mut().zip(&view.matter[0])).for_each(|(out, energy)| *out += energy);
        }
        (out.iter_mut().zip(shrink)).for_each(|(out, shrink)| *out *= shrink * shrink * shrink);
    }

    /// Tᵢⱼ = (Ẽ² δᵢⱼ − 2 ẼᵢẼⱼ)/8πψ⁴ + ψ⁻² Σ Φₐ⁶ [p_⊥ δᵢⱼ + (p_r − p_⊥) nᵢnⱼ].
    #[inline(always)]
    fn stress(&self, a: usize, b: usize, out: &mut [f64]) {
        let (len, delta) = (out.len(), f64::from(u8::from(a == b)));
        cut!(len; x = self.electric[0], y = self.electric[1], z = self.electric[2], shrink = self.shrink);
        cut!(len; first = self.electric[a], second = self.electric[b]);
        fill!(out, |i| {
            let square = x[i] * x[i] + y[i] * y[i] + z[i] * z[i];
            (square * delta - 2.0 * first[i] * second[i]) * shrink[i] * (0.125 / PI)
        });
        for view in self.views.iter().filter(|view| !view.matter[0].is_empty()) {
            cut!(len; radial = view.matter[1], tangential = view.matter[2]);
            cut!(len; first = view.direction[a], second = view.direction[b]);
            for i in 0..len {
                out[i] +=
                    tangential[i] * delta + (radial[i] - tangential[i]) * (first[i] * second[i]);
            }
        }
        (out.iter_mut().zip(shrink)).for_each(|(out, shrink)| *out *= shrink);
    }
}

impl View {
    #[inline(always)]
    fn measure(&mut self, points: &[Column; 3], center: [f64; 3], len: usize) {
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
    fn soften(&mut self, smoothing: Smoothing, floor: f64, len: usize) -> u64 {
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
    fn add_factor(&mut self, puncture: &Puncture, extend_radius: f64, singular: &mut [f64]) {
        let (isolated, len) = (&puncture.isolated, singular.len());
        cut!(len; inverses = self.inverse);
        if !isolated.is_dressed() && extend_radius == 0.0 {
            for i in 0..len {
                singular[i] += isolated.plain_factor(inverses[i]) - 1.0;
            }
            return;
        }
        for i in 0..len {
            let mut rho = inverses[i].recip();
            if rho < extend_radius {
                let square = (rho / extend_radius).powi(2);
                rho = extend_radius / (1.875 + square * (0.375 * square - 1.25));
            }
            let radial = isolated.at(rho);
            singular[i] += radial.factor - 1.0;
            if !self.matter[0].is_empty() {
                let [energy, mut along, mut across] = radial.matter;
                if self.direction.iter().all(|n| n[i] == 0.0) {
                    // Averaged over directions, only the mean pressure remains.
                    across += (along - across) / 3.0;
                    along = across;
                }
                let cube = radial.factor * radial.factor * radial.factor;
                for (column, value) in self.matter.iter_mut().zip([energy, along, across]) {
                    column[i] = value * cube * cube;
                }
            }
        }
    }

    #[inline(always)]
    fn add_curvature(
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

#[inline(always)]
fn fill_lapse(lapse: Lapse, singular: &[f64], shrink: &[f64], out: &mut [f64]) {
    let power = |i: usize, n: f64| match n {
        // The usual powers need no logarithm.
        -2.0 => (singular[i] * singular[i]).recip(),
        _ if n.fract() == 0.0 => singular[i].powi(n as i32),
        _ => singular[i].powf(n),
    };
    match lapse {
        Lapse::Precollapsed => out.copy_from_slice(shrink),
        Lapse::One => out.fill(1.0),
        Lapse::Power(n) => fill!(out, |i| power(i, n)),
        Lapse::Antisymmetric => fill!(out, |i| (2.0 - singular[i]) / singular[i]),
        Lapse::Averaged => fill!(out, |i| singular[i].recip()),
        Lapse::Brownsville(n) => fill!(out, |i| 2.0 / (1.0 + power(i, n))),
    }
}
