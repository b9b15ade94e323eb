//! What a horizon measures, and where its points lie.

use std::f64::consts::{PI, TAU};

use isobh_core::bisect;

use super::chart::Chart;
use super::grid::Grid;
use super::harmonics::Basis;
use super::surface::{Frame, Surface, normal};
use super::vector::{along, unit};
use crate::ConformalData;
use crate::vector::{Vector, cross, difference, dot, norm, scaled};

/// The integrands vary more than the surface does, so their grid has this many more degrees and
/// orders. Its nodes also come within about 1e-3 of the extreme radii.
const EXTRA_HARMONICS: usize = 16;
/// Enough to reach rounding.
const HALVINGS: usize = 54;
/// The points of the polar axis, to each side, from which to look for the inside of an outline.
const SEEDS: i32 = 32;

/// An apparent horizon.
#[derive(Clone, Debug, PartialEq)]
pub struct Horizon {
    /// Its proper area A.
    pub area: f64,
    /// √(A/16π).
    pub irreducible_mass: f64,
    /// The angular momentum within it, for flat rotations about its puncture, or for a common
    /// horizon about `center`.
    pub spin: [f64; 3],
    /// The electric charge within it.
    pub charge: f64,
    /// Christodoulou's mass: M² = (Mᵢᵣᵣ + Q²/4Mᵢᵣᵣ)² + S²/4Mᵢᵣᵣ².
    pub mass: f64,
    /// The centroid of its coordinate area.
    pub center: [f64; 3],
    /// Its least coordinate distance from `center`.
    pub least_radius: f64,
    /// Its greatest coordinate distance from `center`.
    pub greatest_radius: f64,
    chart: Chart,
    surface: Surface,
}

impl Horizon {
    pub(super) fn measure(data: &dyn ConformalData, chart: Chart, surface: Surface) -> Self {
        let Surface { frame, basis, .. } = surface;
        let grid = Grid::new(Basis {
            degree: basis.degree + EXTRA_HARMONICS,
            order: basis.order + EXTRA_HARMONICS,
            ..basis
        });
        let (mut area, mut flat_area, mut charge) = (0.0, 0.0, 0.0);
        let [mut moment, mut momentum, mut spin] = [[0.0; 3]; 3];
        let pole = |(theta, sign): (f64, f64)| {
            let height = sign * surface.log_radius(theta, 0.0).exp();
            chart.swap(along(frame.origin, height, frame.axes[2]))
        };
        let mut offsets = [(0.0, 1.0), (PI, -1.0)].map(pole).to_vec();
        for (&node, jet) in grid.nodes.iter().zip(grid.jets(&surface.on(&grid).series)) {
            let (triad, radius) = (frame.triad(node), jet[0].exp());
            let point = along(frame.origin, radius, triad[0]);
            let offset = chart.swap(point);
            let local = data.local(along(chart.center, 1.0, offset));
            // The flat element of area, over 4π. The fluxes of A and Ẽ hold no factor of ψ.
            let element = chart.element(
                point,
                scaled(normal(triad, &jet), node.share() * radius * radius),
            );
            let flux = local.curvature.map(|row| dot(row, element) / 2.0);
            area += 4.0 * PI * local.psi.powi(4) * norm(element);
            charge += dot(local.electric, element);
            flat_area += norm(element);
            moment = along(moment, norm(element), offset);
            momentum = along(momentum, 1.0, flux);
            spin = along(spin, 1.0, cross(offset, flux));
            offsets.push(offset);
        }
        let centroid = scaled(moment, flat_area.recip());
        // A companion's tide moves a hole's centroid off its puncture, and gives it no spin.
        let pivot = if chart.inversion.is_some() {
            [0.0; 3]
        } else {
            centroid
        };
        let spin = along(spin, -1.0, cross(pivot, momentum));
        let radii = offsets
            .iter()
            .map(|&offset| norm(difference(offset, centroid)));
        let irreducible_mass = (area / (16.0 * PI)).sqrt();
        Self {
            area,
            irreducible_mass,
            spin,
            charge,
            mass: (irreducible_mass + charge * charge / (4.0 * irreducible_mass))
                .hypot(norm(spin) / (2.0 * irreducible_mass)),
            center: along(chart.center, 1.0, centroid),
            least_radius: radii.clone().fold(f64::INFINITY, f64::min),
            greatest_radius: radii.fold(0.0, f64::max),
            chart,
            surface,
        }
    }

    /// Whether `point` lies inside.
    pub fn contains(&self, point: [f64; 3]) -> bool {
        self.depth(point) > 0.0
    }

    /// The point of the horizon that lies from `center` along `direction`, which is not zero.
    pub fn point(&self, direction: [f64; 3]) -> [f64; 3] {
        self.exit(self.center, unit(direction))
    }

    /// `count` points, in order, around the cut by the plane through `point` with this `normal`; or
    /// none if the plane misses. Of a cut in two pieces, the outline has one.
    pub fn outline(&self, point: [f64; 3], normal: [f64; 3], count: usize) -> Vec<[f64; 3]> {
        let [x, y, z] = Frame::new(point, normal).axes;
        let project = |seed| along(seed, dot(difference(point, seed), z), z);
        let spacing = self.greatest_radius / f64::from(SEEDS);
        let on_axis = |index| {
            along(
                self.center,
                f64::from(index) * spacing,
                self.surface.frame.axes[2],
            )
        };
        let deepest = || {
            let seeds = (-SEEDS..=SEEDS).map(on_axis).map(project);
            seeds.max_by(|&a, &b| self.depth(a).total_cmp(&self.depth(b)))
        };
        let inside = |seed: &Vector| self.contains(*seed);
        let Some(seed) = Some(project(self.center))
            .filter(inside)
            .or_else(deepest)
            .filter(inside)
        else {
            return Vec::new();
        };
        let around = (0..count).map(|index| {
            let (sin, cos) = (TAU * index as f64 / count as f64).sin_cos();
            self.exit(seed, along(scaled(x, cos), sin, y))
        });
        around.collect()
    }

    /// Positive inside, and larger farther in.
    fn depth(&self, point: Vector) -> f64 {
        self.chart.depth(point, |point| self.surface.depth(point))
    }

    /// Where the ray from a point inside leaves the horizon.
    fn exit(&self, start: Vector, direction: Vector) -> Vector {
        let is_outside = |distance| !self.contains(along(start, distance, direction));
        let [distance, _] = bisect(is_outside, [0.0, 3.0 * self.greatest_radius], HALVINGS);
        along(start, distance, direction)
    }
}
