//! The fields at a run of points, one quantity after another, so that each loop runs on vectors.

use std::f64::consts::PI;

use isobh_fields::{Field, Tensor};

use super::Solution;
use super::columns::{Column, columns, cut, cut_mut, fill};
use super::view::View;
use crate::correction::Workspace;
use crate::options::Lapse;
use crate::puncture::PAIRS;
use crate::vector::{difference, norm};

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

impl<'a> Batch<'a> {
    /// Room for `capacity` points, and for what the `tensors` need.
    pub(super) fn new(solution: &'a Solution, capacity: usize, tensors: &[Tensor]) -> Self {
        let needs = |wanted: &[Tensor]| tensors.iter().any(|tensor| wanted.contains(tensor));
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
            views: [0, 1].map(|hole| View::new(capacity, is_dressed(hole), matter)),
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
