//! Variables in which d ln ρ = dr / (r √h) has a smooth integrand.

use super::geometry::{Geometry, Place, Side};
use crate::Real;
use crate::numerics::power_sum::Zero;
use crate::numerics::quadrature::widening_cuts;

/// A variable t that rises with r over part of the slice.
#[derive(Clone, Copy, Debug)]
pub(super) enum Chart {
    /// r = r_end (1 ± t²) beside a simple root, so |t| is √|r − r_end| up to a factor.
    Turning(Side, Real),
    /// r = r_end (1 ± e^±t) beside a multiple root, which lies infinitely far away.
    Cylinder(Side, Real),
    /// r = eᵗ.
    Logarithmic,
}

impl Side {
    /// The sign of r − r_end on the slice.
    fn sign(self) -> f64 {
        if self == Self::Lower { 1.0 } else { -1.0 }
    }
}

impl Chart {
    /// The chart from the end `zero` as far as `r`, with its first cuts for the quadrature.
    pub(super) fn beside(side: Side, zero: Zero, r: Real) -> (Self, Vec<Real>) {
        let simple = zero.multiplicity == 1;
        let chart = if simple {
            Self::Turning(side, zero.r)
        } else {
            Self::Cylinder(side, zero.r)
        };
        let inner = chart.variable(r);
        let mut cuts = if simple {
            vec![inner, Real::ZERO]
        } else {
            // ln ρ is linear in t at a double root, and exponential at a higher one.
            let depth = if zero.multiplicity == 2 {
                300.0
            } else {
                24.0 / (zero.multiplicity - 2) as f64
            };
            widening_cuts(inner, inner - depth * side.sign())
        };
        if side == Side::Lower {
            cuts.reverse();
        }
        (chart, cuts)
    }

    pub(super) fn variable(self, r: Real) -> Real {
        match self {
            Self::Turning(side, end) => ((r - end) / end).abs().sqrt() * side.sign(),
            Self::Cylinder(side, end) => ((r - end) / end).abs().ln() * side.sign(),
            Self::Logarithmic => r.ln(),
        }
    }

    pub(super) fn place(self, t: Real) -> Place {
        let (side, end, distance) = match self {
            Self::Turning(side, end) => (side, end, t * t),
            Self::Cylinder(side, end) => (side, end, (t * side.sign()).exp()),
            Self::Logarithmic => {
                return Place {
                    r: t.exp(),
                    from_end: None,
                };
            }
        };
        let x = distance * side.sign();
        Place {
            r: end + end * x,
            from_end: Some((side, x)),
        }
    }

    /// The part of d ln ρ / dt that is integrated exactly. Taking the flat-space rate out keeps
    /// the digits of ln(ρ/r) over any range of r.
    pub(super) fn base_rate(self) -> f64 {
        if matches!(self, Self::Logarithmic) {
            1.0
        } else {
            0.0
        }
    }

    /// The rest of d ln ρ / dt.
    pub(super) fn integrand(self, geometry: &Geometry, t: Real) -> Real {
        if let Self::Logarithmic = self {
            return 1.0 / geometry.speed_at_log(t) - 1.0;
        }
        let place = self.place(t);
        let x = place.from_end.map_or(Real::ZERO, |end| end.1);
        let stretch = if let Self::Turning(..) = self {
            t * 2.0
        } else {
            x
        };
        stretch.abs() / ((x + 1.0) * geometry.speed(place))
    }
}
