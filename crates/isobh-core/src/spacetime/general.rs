//! Any static, spherical metric, given as functions on power series.

use std::fmt;

use super::family::{Expansion, Family, Feature, Probe};
use super::features::narrow_features;
use super::scan::{self, Function, series};
use super::{FarEnd, Metric, NoAdmMass, Region, asymptotics};
use crate::numerics::power_sum::Zero;
use crate::{Error, Real, Taylor};

/// The rounding error of a sum whose terms are of order 1.
const ROUNDING: f64 = 1e-31;
/// A difference this small beside its terms is rounding error, even after a long formula.
const NEGLIGIBLE: f64 = 1e-27;

/// A [`Metric`], with what sampling it has shown.
pub(super) struct General {
    metric: Box<dyn Metric>,
    radii: Vec<f64>,
    features: Vec<Feature>,
    f_is_h: bool,
    has_matter: bool,
}

impl fmt::Debug for General {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("General")
            .field("search_range", &self.search_range())
            .finish_non_exhaustive()
    }
}

impl General {
    pub(super) fn new(metric: Box<dyn Metric>, hint: Option<f64>) -> Self {
        let mut radii = scan::radii(&|r| metric.h(r), hint);
        let features = narrow_features(&*metric, &radii);
        // Off the middle of each feature, where a root or an extremum likes to be.
        let across = |feature: &Feature| {
            let Feature { r, width } = *feature;
            (-12..12).map(move |step| r * (1.0 + 0.5 * width * (f64::from(step) + 0.37)))
        };
        radii.extend(features.iter().flat_map(across));
        radii.sort_by(f64::total_cmp);
        // Where a formula is not defined, both comparisons are false.
        let f_is_h = !radii.iter().any(|&r| {
            let r = Taylor::linear(r.into(), r.into(), 0);
            let (f, h) = (metric.f(&r).value(), metric.h(&r).value());
            (f - h).size() > NEGLIGIBLE * (1.0 + h.size())
        });
        let mut general = Self {
            metric,
            radii,
            features,
            f_is_h,
            has_matter: true,
        };
        general.has_matter =
            general.is_anywhere(|matter| matter.iter().map(|part| part.size()).sum());
        general
    }

    /// Whether `size`, a function of ε, p_r and p_⊥, exceeds rounding error at any sample.
    fn is_anywhere(&self, size: impl Fn([Real; 3]) -> f64) -> bool {
        self.radii.iter().any(|&r| {
            let Expansion {
                matter,
                matter_noise,
                ..
            } = self.expand(r.into(), 0, 0);
            size(matter.map(|part| part.value())) > matter_noise * (NEGLIGIBLE / ROUNDING)
        })
    }

    pub(super) fn search_range(&self) -> (f64, f64) {
        (self.radii[0], self.radii[self.radii.len() - 1])
    }

    fn h(&self, r: Real, order: usize) -> Taylor {
        series(&|r| self.metric.h(r), r, order)
    }

    fn zeros_of(&self, function: Function, probe: Probe) -> Vec<Zero> {
        let probed = |r: &Taylor| {
            let order = r.order() + usize::from(probe.slope != 0.0);
            let inner = series(function, r.value(), order);
            let mut sum = &inner * probe.value;
            if probe.slope != 0.0 {
                sum = sum + inner.log_derivative() * probe.slope;
            }
            if probe.quartic != Real::ZERO {
                sum = sum + r.powi(-4) * probe.quartic;
            }
            sum
        };
        // Where the probe's terms cancel, as Λ does in 2f − r f′, rounding error has roots too.
        let is_real = |zero: &Zero| {
            let change = series(&probed, zero.r, zero.multiplicity).coefficient(zero.multiplicity);
            change.size() > 1e-15 * series(function, zero.r, 0).value().size()
        };
        scan::zeros(&probed, &self.radii)
            .into_iter()
            .filter(is_real)
            .collect()
    }

    fn zeros_of_f(&self) -> Vec<Zero> {
        self.zeros_of(&|r| self.metric.f(r), Probe::HORIZONS)
    }

    /// The error to give when h has no horizon, if f has a root all the same.
    pub(super) fn horizon_of_f_alone(&self) -> Option<Error> {
        let lone = (!self.f_is_h && self.zeros(Probe::HORIZONS).is_empty())
            .then(|| self.zeros_of_f().pop())??;
        Some(Error::HorizonsDiffer {
            reason: format!("f vanishes at r = {:?}, and h nowhere", lone.r.to_f64()),
        })
    }

    /// Refuses a metric whose f does not vanish exactly where, and as fast as, h does.
    pub(super) fn require_shared_horizons(&self, region: Region) -> Result<(), Error> {
        let differ = |reason: String| Err(Error::HorizonsDiffer { reason });
        for Zero { r, multiplicity: m } in [Some(region.lower), region.upper].into_iter().flatten()
        {
            let (f, h) = (series(&|r| self.metric.f(r), r, m + 2), self.h(r, m + 2));
            // A root of higher multiplicity than the scan can tell is not located well enough.
            if h.coefficient(m).size()
                < 1e-13 * (h.coefficient(m + 1).size() + h.coefficient(m + 2).size())
            {
                return Err(Error::Singular { r: r.to_f64() });
            }
            let ratio = (f.coefficient(m) / h.coefficient(m)).to_f64();
            let vanishes =
                (0..m).all(|k| f.coefficient(k).size() < 1e-15 * f.coefficient(m).size());
            let (r, f) = (r.to_f64(), f.value().to_f64());
            if !vanishes {
                return differ(format!(
                    "h vanishes at r = {r:?}, where f = {f:?} does not vanish in the same way"
                ));
            } else if ratio < 0.0 {
                return differ(format!(
                    "f is negative beside r = {r:?}, where h is positive"
                ));
            }
        }
        let lower = region.lower.r.to_f64() * (1.0 + 1e-12);
        let upper = region
            .upper
            .map_or(f64::INFINITY, |zero| zero.r.to_f64() * (1.0 - 1e-12));
        let inner = if self.f_is_h {
            Vec::new()
        } else {
            self.zeros_of_f()
        };
        match inner
            .iter()
            .map(|zero| zero.r.to_f64())
            .find(|r| (lower..upper).contains(r))
        {
            Some(r) => differ(format!("f vanishes at r = {r:?}, where h does not")),
            None => Ok(()),
        }
    }
}

impl Family for General {
    fn h_at_log(&self, log_r: Real) -> Real {
        self.h(log_r.exp(), 0).value()
    }

    /// With W = f/h and D = r d/dr, the Einstein equations and conservation give
    /// 8πr² ε = 1 − h − Dh, 8πr² p_r = h − 1 + Df/W, and p_⊥ = p_r + Dp_r/2 + DW Df/(32πr²W²).
    /// In this form nothing is 0/0 at a horizon but W, whose common root is divided out.
    fn expand(&self, r: Real, multiplicity: usize, order: usize) -> Expansion {
        let depth = order + multiplicity + 2;
        let h = self.h(r, depth);
        let (f, ratio) = if self.f_is_h {
            (h.clone(), h.constant(1.0))
        } else {
            let f = series(&|r| self.metric.f(r), r, depth);
            let ratio = f.deflated(multiplicity) / h.deflated(multiplicity);
            (f, ratio)
        };
        let (dh, df) = (h.log_derivative(), f.log_derivative());
        let unit = Taylor::linear(r, r, depth).powi(-2) / (Real::PI * 8.0);
        let size = 1.0 + h.value().size() + dh.value().size() + dh.coefficient(1).size();
        let mut rounding = ROUNDING * size + scan::rounding_error(&|r| self.metric.h(r), r, &h);
        if !self.f_is_h {
            rounding += scan::rounding_error(&|r| self.metric.f(r), r, &f) / ratio.value().size();
        }
        let matter_noise = rounding * unit.value().size();

        let energy = (1.0 - &h - dh) * &unit;
        let radial = if self.f_is_h {
            -&energy
        } else {
            (&h - 1.0 + &df / &ratio) * &unit
        };
        let twist = ratio.log_derivative() * df / (&ratio * &ratio) * unit;
        let tangential = &radial + radial.log_derivative() * 0.5 + twist * 0.25;
        // Matter that vanishes on the horizon keeps its relative accuracy beside it only if it
        // vanishes exactly.
        let cleaned = |part: Taylor| {
            let vanishes = multiplicity > 0 && part.value().size() < 100.0 * matter_noise;
            let is_zero = |k: usize| !self.has_matter || (k == 0 && vanishes);
            Taylor::from_fn(order, |k| {
                if is_zero(k) {
                    Real::ZERO
                } else {
                    part.coefficient(k)
                }
            })
        };
        Expansion {
            h: h.truncated(order),
            lapse_factor: ratio.truncated(order).sqrt(),
            matter: [energy, radial, tangential].map(cleaned),
            matter_noise,
        }
    }

    fn zeros(&self, probe: Probe) -> Vec<Zero> {
        self.zeros_of(&|r| self.metric.h(r), probe)
    }

    fn photon_spheres(&self) -> Vec<Zero> {
        self.zeros_of(&|r| self.metric.f(r), Probe::PHOTON_SPHERES)
    }

    fn far_end(&self) -> Result<FarEnd, Error> {
        asymptotics::far_end(&|r| self.metric.h(r), self.search_range().1)
    }

    fn far_log_radius(&self) -> f64 {
        self.search_range().1.ln()
    }

    fn adm_mass(&self, r_plus: Real) -> Result<f64, NoAdmMass> {
        asymptotics::adm_mass(
            &|r| self.metric.h(r),
            r_plus.to_f64(),
            self.search_range().1,
        )
    }

    fn features(&self) -> &[Feature] {
        &self.features
    }

    fn has_matter(&self) -> bool {
        self.has_matter
    }

    fn has_isotropic_pressure(&self) -> bool {
        !self.is_anywhere(|[_, radial, tangential]| (radial - tangential).size())
    }

    fn f_is_h(&self) -> bool {
        self.f_is_h
    }
}
