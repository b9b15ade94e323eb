//! u, refitted for sampling.
//!
//! The solver's elements are cut into strips, whose crossings are cells. In a cell few terms
//! matter, and they are polynomials in the chart's own coordinates, so a point needs no logarithm
//! or arctangent. Points are grouped by cell, and a group is summed on vector instructions.

mod cell;

use std::ops::Range;
use std::sync::OnceLock;

use faer::Mat;

use crate::chart::{Chart, Place};
use crate::linear::{matrix, product};
use crate::mesh::{Circle, Element, Line, Mesh};
use crate::polynomial::{chebyshev_analysis, chebyshev_points};
use crate::simd::vectorized;
use crate::vector::Vector;
use cell::{Cell, DEGREES, LANES, Polynomials};

/// The widest strip, in its element's stretched coordinate. Each degree then gains a digit.
const STRIP_WIDTH: f64 = 0.35;
/// The most degrees of an element for each of its strips.
const DEGREES_PER_STRIP: usize = 8;
/// The fewest points at which a strip is fitted, which at that rate reach rounding.
const LEAST_POINTS: usize = 15;

#[derive(Debug)]
pub(crate) struct Correction {
    pub chart: Chart,
    circle: Circle,
    /// The Fourier terms of u on the solver's mesh, and the size of that.
    terms: Vec<f64>,
    shape: [usize; 2],
    /// The radial and the polar strips, in rising order.
    strips: [Vec<Strip>; 2],
    /// Each is fitted when a point first needs it.
    cells: Vec<OnceLock<Cell>>,
    /// The error that a cell may add.
    allowed: f64,
}

#[derive(Debug)]
struct Strip {
    from: f64,
    to: f64,
    /// Whether its variable is linear in 1/coordinate², and not in the coordinate.
    is_far: bool,
    /// The middle and the inverse half-width, in that.
    center: f64,
    stretch: f64,
    /// The solver's nodes, and the map from the values there to Chebyshev coefficients.
    nodes: Range<usize>,
    fit: Mat<f64>,
}

/// The points of a batch that lie in one cell.
#[derive(Clone, Copy)]
struct Group {
    cell: u32,
    len: u16,
    points: [u16; LANES],
}

/// Room for [`Correction::evaluate`].
pub(crate) struct Workspace {
    /// The cell of each point.
    cells: Vec<u32>,
    /// For each cell, one more than the index of the group that it is filling.
    open: Vec<u16>,
    groups: Vec<Group>,
}

impl Strip {
    fn all(line: &Line) -> Vec<Self> {
        let mut strips = Vec::new();
        for (element, nodes) in line.spans() {
            let by_width = if element.to.is_finite() {
                element.width() / STRIP_WIDTH
            } else {
                0.0
            };
            let count = (by_width.ceil() as usize).max(element.degree.div_ceil(DEGREES_PER_STRIP));
            let analysis = chebyshev_analysis(LEAST_POINTS.max(element.degree + 2));
            for ends in element.edges(count).windows(2) {
                strips.push(Self::new(
                    element,
                    nodes.clone(),
                    [ends[0], ends[1]],
                    &analysis,
                ));
            }
        }
        strips.sort_by(|a, b| a.from.total_cmp(&b.from));
        strips
    }

    fn new(
        element: &Element,
        nodes: Range<usize>,
        [from, to]: [f64; 2],
        analysis: &Mat<f64>,
    ) -> Self {
        let is_far = element.to.is_infinite();
        let [start, end] = [from, to].map(|end| if is_far { end.powi(-2) } else { end });
        let (center, half) = (0.5 * (start + end), 0.5 * (end - start));
        let shares = |x: f64| {
            let at = center + half * x;
            element
                .rule()
                .cardinals(element.xi(if is_far { at.sqrt().recip() } else { at }))
        };
        let shares: Vec<f64> = chebyshev_points(analysis.nrows())
            .flat_map(shares)
            .collect();
        Self {
            from,
            to,
            is_far,
            center,
            stretch: half.recip(),
            fit: product(matrix(&shares, nodes.len()), analysis.as_ref()),
            nodes,
        }
    }

    /// The variable, between −1 and 1, at each of `coordinates`.
    #[inline(always)]
    fn variables<const N: usize>(&self, mut coordinates: [f64; N]) -> [f64; N] {
        if self.is_far {
            coordinates.iter_mut().for_each(|x| *x = (*x * *x).recip());
        }
        coordinates
            .iter_mut()
            .for_each(|x| *x = (*x - self.center) * self.stretch);
        coordinates
    }
}

impl Correction {
    pub(crate) fn new(mesh: &Mesh, u: &[f64], allowed: f64) -> Self {
        let strips = [Strip::all(&mesh.radial), Strip::all(&mesh.polar)];
        Self {
            chart: mesh.chart,
            circle: mesh.circle,
            terms: mesh.terms(u),
            shape: [mesh.radial.nodes.len(), mesh.polar.nodes.len()],
            cells: (0..strips[0].len() * strips[1].len())
                .map(|_| OnceLock::new())
                .collect(),
            strips,
            allowed,
        }
    }

    /// The cell with this index, and its two strips.
    #[inline(always)]
    fn cell(&self, index: usize) -> (&Cell, [&Strip; 2]) {
        let [radial, polar] = &self.strips;
        let strips = [&radial[index / polar.len()], &polar[index % polar.len()]];
        (self.cells[index].get_or_init(|| self.fit(strips)), strips)
    }

    #[cold]
    fn fit(&self, [radial, polar]: [&Strip; 2]) -> Cell {
        let fit = |plane: &[f64]| {
            let (rows, columns) = (&polar.nodes, &radial.nodes);
            let values = matrix(plane, self.shape[1]).submatrix(
                rows.start,
                columns.start,
                rows.len(),
                columns.len(),
            );
            product(
                polar.fit.transpose(),
                product(values, radial.fit.as_ref()).as_ref(),
            )
        };
        let terms: Vec<_> = self
            .terms
            .chunks(self.shape[0] * self.shape[1])
            .map(fit)
            .collect();
        Cell::new(&terms, self.allowed)
    }

    /// Room for batches of up to `points`, which is less than 2¹⁶.
    pub(crate) fn workspace(&self, points: usize) -> Workspace {
        Workspace {
            cells: vec![0; points],
            open: vec![0; self.cells.len()],
            groups: Vec::new(),
        }
    }

    /// Fills `u`, given y, z, cos φ and sin φ at each point.
    pub(crate) fn evaluate(&self, places: [&[f64]; 4], workspace: &mut Workspace, u: &mut [f64]) {
        let Workspace {
            cells,
            open,
            groups,
        } = workspace;
        let cells = &mut cells[..u.len()];
        vectorized(
            #[inline(always)]
            || self.locate([places[0], places[1]], cells),
        );
        for (point, &cell) in cells.iter().enumerate() {
            let (slot, point) = (&mut open[cell as usize], point as u16);
            match groups.get_mut(usize::from(*slot).wrapping_sub(1)) {
                Some(group) if usize::from(group.len) < LANES => {
                    group.points[usize::from(group.len)] = point;
                    group.len += 1;
                }
                _ => {
                    // Spare lanes repeat the first point.
                    groups.push(Group {
                        cell,
                        len: 1,
                        points: [point; LANES],
                    });
                    *slot = groups.len() as u16;
                }
            }
        }
        vectorized(
            #[inline(always)]
            || self.sum(groups, places, u),
        );
        groups
            .drain(..)
            .for_each(|group| open[group.cell as usize] = 0);
    }

    /// The index of each point's cell. Counting the edges below a point needs no branch.
    #[inline(always)]
    fn locate(&self, coordinates: [&[f64]; 2], cells: &mut [u32]) {
        const RUN: usize = 32;
        let strides = [self.strips[1].len() as u64, 1];
        for (index, cells) in cells.chunks_mut(RUN).enumerate() {
            let mut counts = [0; RUN];
            for axis in 0..2 {
                let mut run = [0.0; RUN];
                run[..cells.len()]
                    .copy_from_slice(&coordinates[axis][index * RUN..][..cells.len()]);
                for strip in &self.strips[axis][1..] {
                    for lane in 0..RUN {
                        counts[lane] += if strip.from <= run[lane] {
                            strides[axis]
                        } else {
                            0
                        };
                    }
                }
            }
            for (cell, &count) in cells.iter_mut().zip(&counts) {
                *cell = count as u32;
            }
        }
    }

    #[inline(always)]
    fn sum(&self, groups: &[Group], places: [&[f64]; 4], u: &mut [f64]) {
        let mut room = Polynomials([[[0.0; LANES]; DEGREES]; 2]);
        let places = places.map(|column| &column[..u.len()]);
        for Group { cell, points, .. } in groups {
            let (cell, [radial, polar]) = self.cell(*cell as usize);
            let mut lanes = [[0.0; LANES]; 4];
            for (lane, &point) in points.iter().enumerate() {
                for k in 0..4 {
                    lanes[k][lane] = places[k][usize::from(point)];
                }
            }
            (lanes[0], lanes[1]) = (radial.variables(lanes[0]), polar.variables(lanes[1]));
            let values = cell.sum(self.circle, &lanes, &mut room);
            for (&point, &value) in points.iter().zip(&values) {
                u[usize::from(point)] = value;
            }
        }
    }

    /// u and its gradient.
    pub(crate) fn jet(&self, mut place: Place) -> (f64, Vector) {
        let coordinates = [place.radial, place.polar];
        let [row, column] = [0, 1].map(|axis| {
            self.strips[axis][1..].partition_point(|strip| strip.from <= coordinates[axis])
        });
        let (cell, strips) = self.cell(row * self.strips[1].len() + column);
        let variables = [0, 1].map(|axis| strips[axis].variables([coordinates[axis]])[0]);
        let on_axis = |strip: &Strip| {
            [(strip.from, -1.0), (strip.to, 1.0)]
                .into_iter()
                .find(|end| end.0 == 0.0)
                .map(|end| end.1)
        };
        let axes = [
            on_axis(strips[0]).filter(|_| self.chart.focal > 0.0),
            on_axis(strips[1]),
        ];
        let [u, mut by_y, mut by_z, mut by_angle] = cell.jet(self.circle, variables, axes, place);

        /// Closer to the axis than this, in a cell's variable, the gradient is taken from here:
        /// it changes by less than the rounding of ∂u/∂φ would add.
        const CLEARANCE: f64 = 1e-8;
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
        let far = if strips[0].is_far {
            -2.0 * place.radial.powi(-3)
        } else {
            1.0
        };
        let slopes = [
            by_y * strips[0].stretch * far,
            by_z * strips[1].stretch,
            by_angle,
        ];
        (u, self.chart.gradient(place, slopes))
    }
}
