//! The strips into which a coordinate is cut.

use std::ops::Range;

use faer::Mat;

use crate::linear::{matrix, product};
use crate::mesh::{Element, Line};
use crate::polynomial::{chebyshev_analysis, chebyshev_points};

/// The widest strip, in its element's stretched coordinate. Each degree then gains a digit.
const WIDTH: f64 = 0.35;
/// The most degrees of an element for each of its strips.
const DEGREES_PER_STRIP: usize = 8;
/// The fewest points at which a strip is fitted, which at that rate reach rounding.
const LEAST_POINTS: usize = 15;
/// The bits of a coordinate below those of its key, which leave eight keys to an octave.
const KEY_SHIFT: u32 = 49;

/// The strips of one coordinate, in rising order.
pub(super) struct Strips {
    pub all: Vec<Strip>,
    /// Where each ends. The last never does.
    ends: Vec<f64>,
    /// The first strip that holds a coordinate with each key.
    firsts: Vec<u16>,
}

pub(super) struct Strip {
    /// The value of its variable where the coordinate or its inverse is 0, if it ends there.
    pub origin: Option<f64>,
    /// Whether its variable is linear in 1/coordinate², and not in the coordinate.
    pub is_far: bool,
    /// The middle and the inverse half-width, in that.
    center: f64,
    pub stretch: f64,
    /// The solver's nodes, and the map from the values there to Chebyshev coefficients.
    pub nodes: Range<usize>,
    pub fit: Mat<f64>,
}

impl Strips {
    pub(super) fn new(line: &Line) -> Self {
        let mut spans: Vec<_> = line.spans().collect();
        spans.sort_by(|a, b| a.0.from.total_cmp(&b.0.from));
        let (mut all, mut ends) = (Vec::new(), Vec::new());
        for (element, nodes) in spans {
            let width = if element.to.is_finite() {
                element.width()
            } else {
                0.0
            };
            let count =
                ((width / WIDTH).ceil() as usize).max(element.degree.div_ceil(DEGREES_PER_STRIP));
            let analysis = chebyshev_analysis(LEAST_POINTS.max(element.degree + 2));
            for pair in element.edges(count).windows(2) {
                all.push(Strip::new(
                    element,
                    nodes.clone(),
                    [pair[0], pair[1]],
                    &analysis,
                ));
                ends.push(pair[1]);
            }
        }
        ends[all.len() - 1] = f64::NAN;
        let first = |key: u64| {
            let [near, far] =
                [key << KEY_SHIFT, ((key + 1) << KEY_SHIFT).wrapping_sub(1)].map(f64::from_bits);
            ends.partition_point(|&end| end <= near.min(far)) as u16
        };
        let firsts = (0..1 << (u64::BITS - KEY_SHIFT)).map(first).collect();
        Self { all, ends, firsts }
    }

    /// The index of the strip that holds `coordinate`.
    #[inline(always)]
    pub(super) fn locate(&self, coordinate: f64) -> usize {
        let mut index = usize::from(self.firsts[(coordinate.to_bits() >> KEY_SHIFT) as usize]);
        // The first step has no branch, and a second is rare.
        index += usize::from(self.ends[index] <= coordinate);
        while self.ends[index] <= coordinate {
            index += 1;
        }
        index
    }
}

impl Strip {
    fn new(element: &Element, nodes: Range<usize>, ends: [f64; 2], analysis: &Mat<f64>) -> Self {
        let is_far = element.to.is_infinite();
        let [start, end] = ends.map(|end| if is_far { end.powi(-2) } else { end });
        let (center, half) = (0.5 * (start + end), 0.5 * (end - start));
        let shares = |x: f64| {
            let at = center + half * x;
            let coordinate = if is_far { at.sqrt().recip() } else { at };
            element.rule().cardinals(element.xi(coordinate))
        };
        let shares: Vec<f64> = chebyshev_points(analysis.nrows())
            .flat_map(shares)
            .collect();
        Self {
            origin: [start, end]
                .iter()
                .position(|&end| end == 0.0)
                .map(|side| [-1.0, 1.0][side]),
            is_far,
            center,
            stretch: half.recip(),
            fit: product(matrix(&shares, nodes.len()), analysis.as_ref()),
            nodes,
        }
    }

    /// Turns `coordinates` into the variable, which is between −1 and 1.
    #[inline(always)]
    pub(super) fn rescale(&self, coordinates: &mut [f64]) {
        if self.is_far {
            coordinates.iter_mut().for_each(|x| *x = (*x * *x).recip());
        }
        (coordinates.iter_mut()).for_each(|x| *x = (*x - self.center) * self.stretch);
    }
}
