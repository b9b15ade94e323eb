//! The limits of a general metric as r → ∞.
//!
//! A function is fitted by limit + A rᵖ at two radii a decade apart, as far out as its own error
//! allows. The fits must agree, and their difference is the error of the limit.

use super::{FarEnd, NoAdmMass};
use crate::numerics::estimate::Estimate;
use crate::{Error, Real};

/// Less than this changes no double, even after the rounding of the parameters.
const NEGLIGIBLE: f64 = 1e-14;
/// The relative error up to which a limit is reported.
const LIMIT_ERROR: f64 = 1e-12;
/// The relative error up to which a slope gives an exponent.
const SLOPE_ERROR: f64 = 1e-6;
/// Two exponents that differ by less than this fraction belong to one power.
const SAME_POWER: f64 = 1e-3;
/// (ln r)ⁿ looks like the power n / ln r. One with n up to this is named as a logarithm.
const MOST_LOGARITHMS: f64 = 8.0;

/// The n-th derivative of a function in ln r about a radius, to the order n.
pub(super) type Derivatives<'a> = &'a dyn Fn(Real, usize) -> Estimate;

/// What a function does at large r.
#[derive(Clone, Copy, Debug)]
pub(super) enum Trend {
    /// The limit and its error.
    Settles(f64, f64),
    /// The exponent, and whether it goes to +∞.
    Grows(f64, bool),
    Logarithmic,
    Unclear,
}

struct Fit {
    r: f64,
    value: f64,
    rise: f64,
    /// `None` if the function changes by no more than its error.
    exponent: Option<f64>,
    limit: Real,
    error: f64,
}

impl Fit {
    /// `None` if the error is too large beside the function and its natural `unit`.
    fn new(function: Derivatives, unit: f64, r: f64) -> Option<Self> {
        let [value, slope] = [0, 1].map(|n| function(r.into(), n));
        let (rise, bend) = (slope.series.value(), slope.series.coefficient(1));
        let allowed = 0.1 * NEGLIGIBLE * value.size.max(unit);
        let exponent = (slope.is_within(SLOPE_ERROR) && rise != Real::ZERO).then(|| bend / rise);
        let (rest, error) = match exponent {
            Some(p) if p < Real::ZERO => (rise / p, slope.error * (1.0 + 1.0 / p.size()).powi(2)),
            Some(_) => (Real::ZERO, 0.0),
            None => (Real::ZERO, slope.size + slope.error),
        };
        let is_accurate = value.error <= allowed && (exponent.is_some() || error <= allowed);
        (is_accurate && allowed.is_finite()).then(|| Self {
            r,
            value: value.series.value().to_f64(),
            rise: rise.to_f64(),
            exponent: exponent.map(Real::to_f64),
            limit: value.series.value() - rest,
            error: value.error + error + 1e-30 * value.size,
        })
    }
}

/// The trend of `function`, whose size is weighed against `unit`, between `r_plus` and `reach`.
pub(super) fn trend(function: Derivatives, unit: f64, r_plus: f64, reach: f64) -> Trend {
    let radii = std::iter::successors(Some(reach), |r| Some(0.1 * r));
    let mut fits =
        (radii.take_while(|&r| r > 10.0 * r_plus)).filter_map(|r| Fit::new(function, unit, r));
    let Some((far, near)) = fits.next().zip(fits.next()) else {
        return Trend::Unclear;
    };
    let error = (far.limit - near.limit).size() + far.error;
    let settles = Trend::Settles(far.limit.to_f64(), error);
    let Some((p, earlier)) = far.exponent.zip(near.exponent) else {
        return settles;
    };
    let logarithms = p * (far.r / r_plus).ln();
    let is_power = (p - earlier).abs() < SAME_POWER * p.abs();
    let outgrows =
        (far.value - near.value) * far.rise > 0.0 && far.value.abs() > 2.0 * near.value.abs();
    if far.rise.abs() < NEGLIGIBLE * far.value.abs().max(unit) && !(is_power && p > 0.0) {
        settles
    } else if !is_power && (-0.5..MOST_LOGARITHMS).contains(&logarithms) {
        Trend::Logarithmic
    } else if p < 0.0 {
        settles
    } else if is_power || outgrows {
        Trend::Grows(p, far.rise > 0.0)
    } else {
        Trend::Unclear
    }
}

impl Trend {
    /// The limit, if it is known to [`LIMIT_ERROR`] of itself or of `unit`.
    pub(super) fn limit(self, unit: f64) -> Option<f64> {
        match self {
            Self::Settles(limit, error) if error <= LIMIT_ERROR * limit.abs().max(unit) => {
                Some(if limit.abs() > 2.0 * error {
                    limit
                } else {
                    0.0
                })
            }
            _ => None,
        }
    }

    /// The far end that this trend of h makes, where h can be evaluated up to `reach`.
    pub(super) fn far_end(self, reach: f64) -> Result<FarEnd, Error> {
        /// Slower terms spoil the fit of a flat end by up to this.
        const FLAT_ERROR: f64 = 1e-4;
        let what = match (self, self.limit(1.0)) {
            (Self::Settles(limit, error), _)
                if (limit - 1.0).abs() < NEGLIGIBLE + 10.0 * error && error < FLAT_ERROR =>
            {
                return Ok(FarEnd::Flat);
            }
            (_, Some(limit @ NEGLIGIBLE..)) => return Ok(FarEnd::Conical { limit }),
            (Self::Grows(_, true), _) => return Ok(FarEnd::AntiDeSitter),
            (Self::Grows(..), _) => "falls, but has not reached zero",
            (Self::Logarithmic, _) => "goes like a logarithm",
            _ => "neither grows like a power nor settles on a positive constant",
        };
        let reason =
            format!("at r = {reach:.0e}, the last radius at which it is evaluated, h {what}");
        Err(Error::UnknownFarEnd { reason })
    }

    /// The ADM mass that this trend of the mass function gives a hole of the size `r_plus`.
    pub(super) fn adm_mass(self, r_plus: f64) -> Result<f64, NoAdmMass> {
        match self {
            Self::Grows(p, _) => Err(NoAdmMass::Diverges { falloff: 1.0 - p }),
            Self::Logarithmic => Err(NoAdmMass::Logarithmic),
            _ => self.limit(r_plus).ok_or(NoAdmMass::Unsettled),
        }
    }
}
