//! The residual of a level, reduced to what a plot can show.

use std::collections::BTreeMap;

use isobh_fields::GridBox;
use isobh_io::input::{Lattice, Level};

use crate::geometry::distance;
use crate::judge::Point;

/// The most cells along a side of the plane.
const MOST_CELLS: usize = 192;
const SHELLS_IN_AN_OCTAVE: f64 = 12.0;

/// |H| at the judged points of one level.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figures {
    /// On the plane of constant z that is nearest to the centre.
    pub plane: Plane,
    /// In thin shells about the centre, from the inside out.
    pub shells: Vec<Shell>,
}

/// The largest |H| in each cell of a plane.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plane {
    /// The outer edges of the cells along x.
    pub x: [f64; 2],
    /// The same along y.
    pub y: [f64; 2],
    /// The height of the plane.
    pub z: f64,
    /// The number of cells along x.
    pub columns: usize,
    /// With x fastest; NaN where no point was judged.
    pub values: Vec<f64>,
    /// Likewise, the largest of any residual over its limit, at the verdict's order.
    pub excess: Vec<f64>,
}

/// The residual in one shell.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Shell {
    /// The shell's distance from the centre.
    pub rho: f64,
    /// The largest |H| at the reported order.
    pub reported: f64,
    /// |H| at the verdict's order, at the point where it is largest against its limit.
    pub decisive: f64,
    /// That limit.
    pub allowed: f64,
    /// The same two for |M|.
    pub momentum: [f64; 2],
    /// The same two for |Dᵢ Eⁱ|.
    pub gauss: [f64; 2],
}

/// Collects [`Figures`]. It keeps maxima only, so the order of the tiles does not matter.
pub(super) struct Canvas {
    lattice: Lattice,
    center: [f64; 3],
    slab: GridBox,
    points_in_a_cell: [usize; 2],
    plane: Plane,
    shells: BTreeMap<i32, Shell>,
}

impl Canvas {
    pub fn new(level: &Level, center: [f64; 3]) -> Self {
        let (lattice, hull) = (level.lattice, level.hull());
        // Planes near a face would show only points that were left out.
        let margin = 8.min((hull.shape[2] as i64 - 1) / 2);
        let nearest = lattice.place(center)[2].round() as i64;
        let plane = nearest.clamp(hull.first[2] + margin, hull.last(2) - margin);
        let slab = hull.with_range(2, plane..plane + 1);
        let points_in_a_cell = [0, 1].map(|axis| slab.shape[axis].div_ceil(MOST_CELLS));
        let cells = [0, 1].map(|axis| slab.shape[axis].div_ceil(points_in_a_cell[axis]));
        let [x, y] = [0, 1].map(|axis| {
            let step = lattice.spacing[axis];
            let lower = lattice.coordinate(axis, slab.first[axis]) - 0.5 * step;
            [
                lower,
                lower + (cells[axis] * points_in_a_cell[axis]) as f64 * step,
            ]
        });
        let plane = Plane {
            x,
            y,
            z: lattice.coordinate(2, slab.first[2]),
            columns: cells[0],
            values: vec![f64::NAN; cells[0] * cells[1]],
            excess: vec![f64::NAN; cells[0] * cells[1]],
        };
        Self {
            lattice,
            center,
            slab,
            points_in_a_cell,
            plane,
            shells: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, part: GridBox, points: &[Point]) {
        for (index, point) in part.indices().zip(points) {
            if !point.status.is_judged() {
                continue;
            }
            let reported = point.reported[0].abs();
            let pairs = [0, 1, 2].map(|each| [point.decisive[each], point.allowed[each]]);
            if self.slab.contains(index) {
                let [column, row] = [0, 1].map(|axis| {
                    (index[axis] - self.slab.first[axis]) as usize / self.points_in_a_cell[axis]
                });
                let plane = &mut self.plane;
                let cell = row * plane.columns + column;
                plane.values[cell] = plane.values[cell].max(reported);
                let ratios = pairs.iter().map(|[found, allowed]| found / allowed);
                plane.excess[cell] = ratios.fold(plane.excess[cell], f64::max);
            }
            let rho = distance(self.center, self.lattice.point(index));
            let number = (rho.max(self.lattice.spacing[0]).log2() * SHELLS_IN_AN_OCTAVE).round();
            let shell = self.shells.entry(number as i32).or_insert_with(|| Shell {
                rho: (number / SHELLS_IN_AN_OCTAVE).exp2(),
                reported,
                decisive: pairs[0][0],
                allowed: pairs[0][1],
                momentum: pairs[1],
                gauss: pairs[2],
            });
            shell.reported = shell.reported.max(reported);
            [shell.decisive, shell.allowed] = worse([shell.decisive, shell.allowed], pairs[0]);
            shell.momentum = worse(shell.momentum, pairs[1]);
            shell.gauss = worse(shell.gauss, pairs[2]);
        }
    }

    pub fn finish(self) -> Figures {
        Figures {
            plane: self.plane,
            shells: self.shells.into_values().collect(),
        }
    }
}

/// Of two residuals, each with its limit, the one that is larger against it.
fn worse(first: [f64; 2], second: [f64; 2]) -> [f64; 2] {
    if second[0] / second[1] > first[0] / first[1] {
        second
    } else {
        first
    }
}
