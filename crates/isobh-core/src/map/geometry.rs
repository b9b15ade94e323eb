//! A slice as functions of the areal radius.

use std::sync::Arc;

use crate::numerics::power_sum::Zero;
use crate::spacetime::Region;
use crate::spacetime::family::{Expansion, Family};
use crate::{Error, Real, Taylor};

/// The order of the series at an end: well above that of any patch, which is cut from it.
const END_ORDER: usize = 80;
/// The series at an end is used within this fraction of its radius of convergence.
const END_REACH: f64 = 0.01;

/// One of the two ends of the range of r.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

/// An areal radius that keeps its distance from a nearby end, however small that is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub r: Real,
    /// The end, and x in r = r_end (1 + x).
    pub from_end: Option<(Side, Real)>,
}

/// A root of h at which the range of r ends: a turning point if simple, else a cylinder.
///
/// Beside it h is a small difference of large terms, so it comes from a series in which the
/// root is exact.
#[derive(Debug)]
pub(crate) struct End {
    pub zero: Zero,
    series: Expansion,
    /// h / x^multiplicity.
    cofactor: Taylor,
    reach: f64,
}

/// The slice with 1/g_rr = h + C²/r⁴ and K^θ_θ = C/r³. For C = 0 it is t = const.
#[derive(Debug)]
pub(crate) struct Geometry {
    pub family: Arc<dyn Family>,
    pub c: Real,
    pub lower: End,
    pub upper: Option<End>,
}

impl Geometry {
    /// `region` holds the roots of h + C²/r⁴ between which the slice runs.
    pub(crate) fn new(family: Arc<dyn Family>, c: Real, region: Region) -> Result<Self, Error> {
        let end = |zero: Zero| {
            let m = zero.multiplicity;
            let mut series = expand(&*family, c, zero.r, m, END_ORDER);
            series.h = Taylor::from_fn(END_ORDER, |k| {
                if k < m {
                    Real::ZERO
                } else {
                    series.h.coefficient(k)
                }
            });
            if !series.parts().into_iter().all(Taylor::is_finite) {
                return Err(Error::Singular { r: zero.r.to_f64() });
            }
            let radius = series
                .parts()
                .into_iter()
                .map(|part| root_test(part, series.matter_noise))
                .fold(1.0, f64::min);
            let edges = family.edges().iter();
            let to_edge = edges.map(|edge| 0.5 * (edge / zero.r.to_f64() - 1.0).abs());
            Ok(End {
                zero,
                cofactor: series.h.deflated(m),
                series,
                reach: to_edge.fold(END_REACH * radius, f64::min),
            })
        };
        let (lower, upper) = (end(region.lower)?, region.upper.map(end).transpose()?);
        Ok(Self {
            family,
            c,
            lower,
            upper,
        })
    }

    fn nearby_end(&self, place: Place) -> Option<(&End, Real)> {
        let (side, x) = place.from_end?;
        let end = if side == Side::Lower {
            &self.lower
        } else {
            self.upper.as_ref()?
        };
        (x.size() < end.reach).then_some((end, x))
    }

    /// √h, which is |d ln r / d ln ρ|.
    pub(crate) fn speed(&self, place: Place) -> Real {
        match self.nearby_end(place) {
            Some((end, x)) => {
                x.abs().sqrt().powi(end.zero.multiplicity as i32) * end.cofactor.at(x).abs().sqrt()
            }
            None => self.speed_at_log(place.r.ln()),
        }
    }

    /// √h at r = exp(`log_r`), away from the ends.
    pub(crate) fn speed_at_log(&self, log_r: Real) -> Real {
        let mut h = self.family.h_at_log(log_r);
        if self.c != Real::ZERO {
            h += (self.c * (log_r * -2.0).exp()).powi(2);
        }
        h.sqrt()
    }

    /// The series about `place`.
    pub(crate) fn expand(&self, place: Place, order: usize) -> Expansion {
        let Some((End { series, .. }, x)) = self.nearby_end(place) else {
            return expand(&*self.family, self.c, place.r, 0, order);
        };
        let moved = |part: &Taylor| part.shifted(x, x + 1.0, order);
        Expansion {
            h: moved(&series.h),
            lapse_factor: moved(&series.lapse_factor),
            matter: series.matter.each_ref().map(moved),
            matter_noise: series.matter_noise,
        }
    }
}

impl Expansion {
    fn parts(&self) -> [&Taylor; 5] {
        let [energy, radial, tangential] = &self.matter;
        [&self.h, &self.lapse_factor, energy, radial, tangential]
    }
}

fn expand(family: &dyn Family, c: Real, r: Real, multiplicity: usize, order: usize) -> Expansion {
    let mut series = family.expand(r, multiplicity, order);
    if c != Real::ZERO {
        let ratio = Taylor::linear(Real::ONE, Real::ONE, order);
        series.h = series.h + ratio.power((-4.0).into(), (c / r / r).powi(2));
    }
    series
}

/// The radius of convergence, from the last coefficients beside the first.
fn root_test(series: &Taylor, noise: f64) -> f64 {
    let scale = (0..5)
        .map(|k| series.coefficient(k).size())
        .fold(noise, f64::max);
    let radius = |k: usize| (scale / series.coefficient(k).size()).powf(1.0 / k as f64);
    (END_ORDER - 8..=END_ORDER).map(radius).fold(1.0, f64::min)
}
