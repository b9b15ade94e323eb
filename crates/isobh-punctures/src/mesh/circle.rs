//! The Fourier series in the angle about the axis.

use std::f64::consts::PI;

use faer::Mat;

/// The terms 1, cos φ, sin φ, cos 2φ, … up to an order, and as many equally spaced angles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Circle {
    pub order: usize,
    /// Whether the sines are left out, and with them half of the circle.
    pub is_even: bool,
}

impl Circle {
    pub(crate) fn len(self) -> usize {
        1 + self.order * if self.is_even { 1 } else { 2 }
    }

    pub(crate) fn angle(self, index: usize) -> f64 {
        let arc = if self.is_even { PI } else { 2.0 * PI };
        arc * (index as f64 + 0.5) / self.len() as f64
    }

    /// The order of a term, and whether it is a sine.
    #[inline(always)]
    pub(crate) fn term(self, index: usize) -> (usize, bool) {
        if self.is_even || index == 0 {
            (index, false)
        } else {
            (index.div_ceil(2), index.is_multiple_of(2))
        }
    }

    /// From its terms, in rows, to the values at the angles of `other`, in columns.
    pub(crate) fn synthesis(self, other: Self) -> Mat<f64> {
        Mat::from_fn(self.len(), other.len(), |term, index| {
            let (order, is_sine) = self.term(term);
            let phase = order as f64 * other.angle(index);
            if is_sine { phase.sin() } else { phase.cos() }
        })
    }

    /// From the values at its angles, in rows, to its terms, in columns.
    pub(crate) fn analysis(self) -> Mat<f64> {
        let (synthesis, count) = (self.synthesis(self), self.len());
        Mat::from_fn(count, count, |index, term| {
            synthesis[(term, index)] * if term == 0 { 1.0 } else { 2.0 } / count as f64
        })
    }
}
