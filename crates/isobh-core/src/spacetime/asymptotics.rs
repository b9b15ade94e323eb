//! The limits of a general h as r → ∞, from its series at large r.
//!
//! A formula can lose all its digits far out, so every conclusion is weighed against the
//! rounding error measured where it is drawn.

use super::scan::{Function, rounding_error, series};
use super::{FarEnd, NoAdmMass};
use crate::{Error, Real, Taylor};

/// A function at one radius, with its first two derivatives in ln r.
#[derive(Clone, Copy)]
struct Trend {
    value: Real,
    rise: Real,
    bend: Real,
    noise: f64,
}

impl Trend {
    fn new(function: Function, r: f64) -> Self {
        let here = series(function, r.into(), 2);
        let first = here.log_derivative();
        let noise = rounding_error(function, r.into(), &here) + 1e-30 * here.value().size();
        Self {
            value: here.value(),
            rise: first.value(),
            bend: first.log_derivative().value(),
            noise,
        }
    }

    /// p in the fit limit + A r^p, or `None` if the function changes by no more than rounding.
    fn exponent(self) -> Option<f64> {
        (self.rise.size() > 1e3 * self.noise).then(|| (self.bend / self.rise).to_f64())
    }

    /// The limit of that fit.
    fn limit(self) -> f64 {
        let rest = self
            .exponent()
            .map_or(Real::ZERO, |_| self.rise * self.rise / self.bend);
        (self.value - rest).to_f64()
    }
}

/// The kind of far end, from `h` at `r`, the last radius at which it is accurate.
pub(super) fn far_end(h: Function, r: f64) -> Result<FarEnd, Error> {
    let trend = Trend::new(h, r);
    let limit = match trend
        .exponent()
        .filter(|_| trend.rise.size() > 1e-15 * trend.value.size())
    {
        None => trend.value.to_f64(),
        Some(..-1e-3) => trend.limit(),
        Some(1e-3..) if trend.rise > Real::ZERO => return Ok(FarEnd::AntiDeSitter),
        Some(1e-3..) => return Ok(FarEnd::CosmologicalHorizon),
        Some(_) => f64::NAN,
    };
    // What is left of a second, faster term spoils the fit by a fraction of the first.
    if (limit - 1.0).abs() < 1e-14 + 1e-2 * trend.rise.size() {
        Ok(FarEnd::Flat)
    } else if limit > 1e-14 + trend.rise.size() {
        Ok(FarEnd::Conical { limit })
    } else {
        let reason = format!(
            "at r = {r:.0e}, the last radius at which it can be evaluated, h = {:e} neither grows like a \
             power nor settles on a positive constant",
            trend.value.to_f64()
        );
        Err(Error::UnknownFarEnd { reason })
    }
}

/// The limit of m = r²h′/2, which is that of r(1 − h)/2 but often keeps its digits further out.
/// It is followed by decades from `r_plus` to `reach`, for as long as it keeps thirteen.
pub(super) fn adm_mass(h: Function, r_plus: f64, reach: f64) -> Result<f64, NoAdmMass> {
    let mass = |r: &Taylor| series(h, r.value(), r.order() + 1).log_derivative() * r * 0.5;
    let radii = std::iter::successors(Some(10.13 * r_plus), |r| Some(10.0 * r));
    let trends = radii
        .take_while(|&r| r <= reach.min(1e60 * r_plus))
        .map(|r| Trend::new(&mass, r));
    let scale = |trend: &Trend| r_plus.max(trend.value.size());
    let trends: Vec<Trend> = trends
        .take_while(|trend| trend.noise < 1e-13 * scale(trend))
        .collect();
    let last = trends.last().ok_or(NoAdmMass::Unsettled)?;
    if let Some(exponent @ -1e-9..) = last
        .exponent()
        .filter(|_| last.rise.size() > 1e-12 * scale(last))
    {
        return Err(NoAdmMass::Diverges {
            falloff: 1.0 - exponent,
        });
    }
    // Of the last few fits, the one that agrees best with the fit before it.
    let error = |pair: &[Trend]| (pair[1].limit() - pair[0].limit()).abs() + pair[1].noise;
    let best = trends
        .windows(2)
        .rev()
        .take(4)
        .min_by(|a, b| error(a).total_cmp(&error(b)));
    let best = best
        .filter(|pair| error(pair) < 1e-9 * scale(last))
        .ok_or(NoAdmMass::Unsettled)?;
    Ok(Some(best[1].limit())
        .filter(|mass| mass.abs() > 1e-14 * r_plus)
        .unwrap_or(0.0))
}
