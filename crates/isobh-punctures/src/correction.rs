//! u, refitted for sampling.
//!
//! The solver's elements are cut into strips, whose crossings are cells. In a cell few terms
//! matter, and they are polynomials in the chart's own coordinates, so a point needs no logarithm
//! or arctangent. Points are grouped by cell, and a group is summed on vector instructions.

mod cell;
mod strip;

use std::sync::OnceLock;

use pulp::{Arch, Simd, WithSimd};

use crate::chart::{Chart, Place};
use crate::linear::{matrix, product};
use crate::mesh::{Circle, Mesh};
use crate::vector::Vector;
use cell::{Cell, DEGREES, Polynomials};
use strip::{Strip, Strips};

/// The points of a group: two of the widest vectors.
const LANES: usize = 16;
/// Closer to the axis than this, in a cell's variable, the gradient is taken from here: it
/// changes by less than the rounding of ∂u/∂φ would add.
const CLEARANCE: f64 = 1e-8;

pub(crate) struct Correction {
    pub chart: Chart,
    circle: Circle,
    /// The Fourier terms of u on the solver's mesh, and its numbers of radial and polar nodes.
    terms: Vec<f64>,
    shape: [usize; 2],
    /// Radial and polar.
    strips: [Strips; 2],
    /// Each is fitted when a point first needs it.
    cells: Vec<OnceLock<Cell>>,
    /// The error that a cell may add.
    allowed: f64,
    arch: Arch,
}

/// Points of a batch that lie in one cell.
struct Group {
    strips: [u16; 2],
    len: u16,
    points: [u16; LANES],
}

/// Room for [`Correction::evaluate`].
pub(crate) struct Workspace {
    /// For each cell, one more than the index of the group that it is filling.
    open: Vec<u16>,
    groups: Vec<Group>,
}

impl Correction {
    pub(crate) fn new(mesh: &Mesh, u: &[f64], allowed: f64) -> Self {
        let strips = [&mesh.radial, &mesh.polar].map(Strips::new);
        let cells = strips[0].all.len() * strips[1].all.len();
        Self {
            chart: mesh.chart,
            circle: mesh.circle,
            terms: mesh.terms(u),
            shape: [mesh.radial.nodes.len(), mesh.polar.nodes.len()],
            cells: (0..cells).map(|_| OnceLock::new()).collect(),
            strips,
            allowed,
            arch: Arch::new(),
        }
    }

    #[inline(always)]
    fn index(&self, [radial, polar]: [usize; 2]) -> usize {
        radial * self.strips[1].all.len() + polar
    }

    /// The cell where two strips cross, and those strips.
    #[inline(always)]
    fn cell(&self, at: [usize; 2]) -> (&Cell, [&Strip; 2]) {
        let strips = [&self.strips[0].all[at[0]], &self.strips[1].all[at[1]]];
        (
            self.cells[self.index(at)].get_or_init(|| self.fit(strips)),
            strips,
        )
    }

    #[cold]
    fn fit(&self, [radial, polar]: [&Strip; 2]) -> Cell {
        let fit = |plane: &[f64]| {
            let rows = matrix(plane, self.shape[1]).subrows(polar.nodes.start, polar.nodes.len());
            let values = rows.subcols(radial.nodes.start, radial.nodes.len());
            let half = product(values, radial.fit.as_ref());
            product(polar.fit.transpose(), half.as_ref())
        };
        let planes = self.terms.chunks(self.shape[0] * self.shape[1]);
        // A constant error at infinity would spoil a mass that is read off 2ρ(ψ − 1).
        let is_endless = radial.is_far && radial.origin.is_some();
        let allowed = if is_endless {
            0.25 * f64::EPSILON
        } else {
            self.allowed
        };
        Cell::new(&planes.map(fit).collect::<Vec<_>>(), allowed)
    }

    pub(crate) fn workspace(&self) -> Workspace {
        Workspace {
            open: vec![0; self.cells.len()],
            groups: Vec::new(),
        }
    }

    /// Fills `u`, given y, z, cos φ and sin φ at each of fewer than 2¹⁶ points.
    pub(crate) fn evaluate(&self, places: [&[f64]; 4], workspace: &mut Workspace, u: &mut [f64]) {
        let Workspace { open, groups } = workspace;
        for (point, (&y, &z)) in (0..).zip(places[0].iter().zip(places[1])) {
            let strips = [self.strips[0].locate(y), self.strips[1].locate(z)];
            let slot = &mut open[self.index(strips)];
            match groups.get_mut(usize::from(*slot).wrapping_sub(1)) {
                Some(group) if usize::from(group.len) < LANES => {
                    group.points[usize::from(group.len)] = point;
                    group.len += 1;
                }
                _ => {
                    groups.push(Group {
                        strips: strips.map(|strip| strip as u16),
                        len: 1,
                        // Spare lanes repeat the first point.
                        points: [point; LANES],
                    });
                    *slot = groups.len() as u16;
                }
            }
        }
        self.arch.dispatch(Summation {
            correction: self,
            groups,
            places,
            u,
        });
        for group in groups.drain(..) {
            open[self.index(group.strips.map(usize::from))] = 0;
        }
    }

    /// u and its gradient.
    pub(crate) fn jet(&self, mut place: Place) -> (f64, Vector) {
        let mut variables = [place.radial, place.polar];
        let (cell, strips) =
            self.cell([0, 1].map(|axis| self.strips[axis].locate(variables[axis])));
        (strips.iter().zip(variables.chunks_mut(1))).for_each(|(strip, x)| strip.rescale(x));
        // With one focus, y = 0 is the puncture and no part of the axis. Nor is infinity.
        let axes = [
            strips[0]
                .origin
                .filter(|_| self.chart.focal > 0.0 && !strips[0].is_far),
            strips[1].origin,
        ];
        let [u, mut by_y, mut by_z, mut by_angle] = cell.jet(self.circle, variables, axes, place);

        let mut cleared = variables;
        for (axis, coordinate) in [&mut place.radial, &mut place.polar]
            .into_iter()
            .enumerate()
        {
            if let Some(end) = axes[axis].filter(|end| (variables[axis] - end).abs() < CLEARANCE) {
                cleared[axis] = end * (1.0 - CLEARANCE);
                *coordinate = (cleared[axis] - end) / strips[axis].stretch;
            }
        }
        if cleared != variables {
            [_, by_y, by_z, by_angle] = cell.jet(self.circle, cleared, axes, place);
        }
        if strips[0].is_far {
            by_y *= -2.0 * place.radial.powi(-3);
        }
        let slopes = [by_y * strips[0].stretch, by_z * strips[1].stretch, by_angle];
        (u, self.chart.gradient(place, slopes))
    }
}

/// The sums of all groups of a batch.
struct Summation<'a> {
    correction: &'a Correction,
    groups: &'a [Group],
    places: [&'a [f64]; 4],
    u: &'a mut [f64],
}

impl WithSimd for Summation<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self {
            correction,
            groups,
            places,
            u,
        } = self;
        let places = places.map(|column| &column[..u.len()]);
        let mut room = Polynomials([[[simd.splat_f64s(0.0); 2]; DEGREES]; 2]);
        for Group {
            strips,
            len,
            points,
        } in groups
        {
            let (cell, [radial, polar]) = correction.cell([strips[0].into(), strips[1].into()]);
            let (mut lanes, mut values) = ([[0.0; LANES]; 4], [0.0; LANES]);
            for (lane, &point) in points.iter().enumerate() {
                for (lanes, column) in lanes.iter_mut().zip(places) {
                    lanes[lane] = column[usize::from(point)];
                }
            }
            radial.rescale(&mut lanes[0]);
            polar.rescale(&mut lanes[1]);
            let vectors = S::as_simd_f64s(lanes.as_flattened()).0;
            let count = vectors.len() / 4;
            // Narrower vectors take several turns, and spare ones none.
            let used = (usize::from(*len) * count).div_ceil(LANES);
            let sums = &mut S::as_mut_simd_f64s(&mut values).0[..used];
            let (pairs, rest) = sums.as_chunks_mut::<2>();
            for (first, sums) in (0..).step_by(2).zip(pairs) {
                let pair = |k: usize| [vectors[k * count + first], vectors[k * count + first + 1]];
                *sums = cell.sum(
                    simd,
                    correction.circle,
                    [pair(0), pair(1), pair(2), pair(3)],
                    &mut room,
                );
            }
            if let [sum] = rest {
                let last = |k: usize| [vectors[k * count + used - 1]];
                [*sum] = cell.sum(
                    simd,
                    correction.circle,
                    [last(0), last(1), last(2), last(3)],
                    &mut room,
                );
            }
            for (&point, &value) in points.iter().zip(&values).take(usize::from(*len)) {
                u[usize::from(point)] = value;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::Dependence;
    use crate::mesh::Element;

    #[test]
    fn a_function_comes_back_with_the_same_bits_on_every_instruction_set() {
        let chart = Chart {
            foci: [[0.0; 3]; 2],
            focal: 0.0,
            frame: [[0.0; 3]; 3],
            dependence: Dependence::General,
        };
        let line = |from, to| {
            vec![Element {
                from,
                to,
                scale: 1.0,
                degree: 16,
            }]
        };
        let circle = Circle {
            order: 3,
            is_even: false,
        };
        let mesh = Mesh::new(chart, [line(0.0, 1.0), line(-1.0, 0.0)], circle);
        let exact =
            |y: f64, z: f64, angle: f64| (y + z * z).exp() + y * z * (3.0 * angle + 1.0).sin();
        let mut u = Vec::new();
        for angle in (0..circle.len()).map(|index| circle.angle(index)) {
            for y in &mesh.radial.nodes {
                u.extend(
                    (mesh.polar.nodes.iter()).map(|z| exact(y.coordinate, z.coordinate, angle)),
                );
            }
        }
        let spread = |step: f64, size: f64| {
            (0..200)
                .map(|i| size * (f64::from(i) * step).fract())
                .collect::<Vec<_>>()
        };
        let (y, z, angles) = (spread(0.414, 1.0), spread(0.732, -1.0), spread(0.236, 7.0));
        let (sin, cos): (Vec<_>, Vec<_>) = angles.iter().map(|angle| angle.sin_cos()).unzip();
        let mut correction = Correction::new(&mesh, &u, 1e-11);
        let [best, scalar] = [Arch::new(), Arch::Scalar].map(|arch| {
            let mut values = vec![0.0; y.len()];
            correction.arch = arch;
            correction.evaluate(
                [&y, &z, &cos, &sin],
                &mut correction.workspace(),
                &mut values,
            );
            values
        });
        assert_eq!(best, scalar);
        for (i, value) in best.into_iter().enumerate() {
            assert!((value - exact(y[i], z[i], angles[i])).abs() < 1e-10);
        }
    }
}
