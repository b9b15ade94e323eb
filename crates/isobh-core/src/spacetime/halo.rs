//! A hole in a halo of particles on circular orbits: an Einstein cluster (Cardoso et al. 2022,
//! Phys. Rev. D 105, L061501).
//!
//! It has p_r = 0, so h = 1 − 2m/r with m′ = 4πr²ε, and f′/f = 2m/(r(r − 2m)). With μ = m − M and
//! f = (1 − 2M/r) e^Υ, that is Υ′ = 2μ/((r − 2m)(r − 2M)), which is regular at the horizon.

use super::features::narrow_features;
use super::scan::{self, DECADES_ABOVE};
use crate::error::require;
use crate::numerics::estimate::WideSeries;
use crate::numerics::quadrature::{Antiderivative, widening_cuts};
use crate::numerics::taylor::Scalar;
use crate::numerics::wide::Wide;
use crate::{ArealRadius, Error, Formula, Real, Taylor};

/// Radii that differ by this fraction differ by the rounding of the parameters.
const SAME_PARAMETER: f64 = 1e-14;
/// Radii that differ by this fraction differ by the rounding of a [`Real`].
const SAME_RADIUS: f64 = 1e-26;
/// The most that Υ may still change beyond the last radius.
const MAX_REST: f64 = 1e-18;

/// Matter on circular orbits around a hole, given by its density.
#[derive(Clone, Debug)]
pub struct Halo {
    /// ε(r).
    pub density: Formula,
    /// Where it begins. The default is the horizon, and the density must then vanish there.
    pub inner_radius: Option<ArealRadius>,
    /// Where it ends, if it does.
    pub outer_radius: Option<ArealRadius>,
}

/// A [`Halo`] with its two integrals, as functions of t = ln(r/2M).
pub(super) struct Cluster {
    pub density: Formula,
    pub horizon: Real,
    /// The inner and outer radii, but for the horizon and infinity.
    pub edges: Vec<f64>,
    /// The radii between which there is matter.
    span: (Real, Real),
    /// μ/M.
    mass: Antiderivative,
    /// Υ, but for a constant.
    redshift: Antiderivative,
}

impl Cluster {
    /// Beyond `largest` the halo counts as absent.
    pub(super) fn new(mass: f64, halo: Halo, largest: Option<f64>) -> Result<Self, Error> {
        require(
            (1e-50..=1e50).contains(&mass),
            "mass",
            mass,
            "between 1e-50 and 1e50",
        )?;
        let (r_plus, farthest) = (2.0 * mass, 2.0 * mass * 10_f64.powi(DECADES_ABOVE + 1));
        let inner = halo.inner_radius.map_or(r_plus, |r| r.0);
        let expected = format_args!("at or outside the horizon r = {r_plus:?}");
        require(
            (r_plus * (1.0 - SAME_PARAMETER)..1e-20 * farthest).contains(&inner),
            "inner_radius",
            inner,
            expected,
        )?;
        let outer = halo.outer_radius.map(|r| r.0);
        for (name, end) in [("outer_radius", outer), ("largest_radius", largest)] {
            let end = end.unwrap_or(2.0 * inner);
            let expected = format_args!(
                "beyond r = {inner:?}, where the halo begins, and below {:.0e}",
                1e-10 * farthest
            );
            require(
                (inner * (1.0 + 1e-6)..1e-10 * farthest).contains(&end),
                name,
                end,
                expected,
            )?;
        }
        let inner = Some(inner).filter(|&inner| inner > r_plus * (1.0 + SAME_PARAMETER));
        let inner = inner.map(|edge| real_side(&halo.density, edge, 1.0));
        let outer = outer.map(|edge| real_side(&halo.density, edge, -1.0));
        let horizon = match inner {
            Some(_) => r_plus.into(),
            None => root_at_horizon(&halo.density, r_plus)?,
        };
        let end = outer.or(largest);
        let span = (
            inner.map_or(horizon, Real::from),
            end.unwrap_or(farthest).into(),
        );

        let [first, last] = [span.0, span.1].map(|r| (r / horizon).ln());
        let mut cuts = widening_cuts(first, last);
        let exponents = |r: Real, order| halo.density.exponents(&Taylor::linear(r, r, order));
        let features = narrow_features(&exponents, &scan::radii(r_plus, DECADES_ABOVE, false));
        cuts.extend(
            features
                .iter()
                .flat_map(|feature| feature.cuts())
                .map(|r| (r / horizon).ln()),
        );
        let sorted = |mut cuts: Vec<Real>| {
            cuts.retain(|&cut| first <= cut && cut <= last);
            cuts.sort_by(|a, b| a.to_f64().total_cmp(&b.to_f64()));
            cuts.dedup_by(|a, b| (*a - *b).size() < 1e-12 * a.size());
            cuts
        };
        let refuse = |t: Real, what: &str| Error::BadHalo {
            reason: format!("near r = {:.6e}, {what}", (horizon * t.exp()).to_f64()),
        };

        let shell = |t: Real| {
            let r = horizon * t.exp();
            let density = halo.density.scaled_value(r, 3, 8.0 * Real::PI / horizon);
            if span.0 < r && r < span.1 {
                density
            } else {
                Real::ZERO
            }
        };
        // Beside the horizon μ is divided by t², so it has to keep its relative accuracy.
        let finer = (1..=8).map(|k| Real::from(0.1_f64.powi(k)));
        let mass = Antiderivative::new(shell, &sorted(cuts.iter().copied().chain(finer).collect())).map_err(|t| {
            refuse(t, "the density is not finite and smooth; inner_radius and outer_radius can leave that out")
        })?;
        let rate = |t: Real| {
            let (x, share) = (t.exp(), mass.at(t));
            match x - 1.0 - share {
                gap if gap > Real::ZERO => share / gap * (x / (x - 1.0)),
                _ => f64::NAN.into(),
            }
        };
        let redshift = Antiderivative::new(rate, &sorted(cuts)).map_err(|t| {
            refuse(t, "the halo lies within its own horizon, 2m(r) ≥ r; lower the density or outer_radius")
        })?;
        if end.is_none() && rate(last).size() > MAX_REST {
            let reason = "the density falls too slowly for f to tend to 1; set outer_radius".into();
            return Err(Error::BadHalo { reason });
        }
        let edges = inner.into_iter().chain(outer).collect();
        Ok(Self {
            density: halo.density,
            horizon,
            edges,
            span,
            mass,
            redshift,
        })
    }

    /// Whether `r` is the horizon, and the halo reaches it.
    fn starts_at(&self, r: Real) -> bool {
        self.span.0 == self.horizon && (r / self.horizon - 1.0).size() < SAME_RADIUS
    }

    /// The radius and 2μ, as series about `r`. The value of the integral counts as exact: the series
    /// then solve the equations to all their digits, and the matter comes back as it was given.
    fn local<const N: usize>(&self, r: Wide<N>, order: usize) -> [WideSeries<N>; 2] {
        let at = r.to_real();
        let on_horizon = self.starts_at(at);
        let r = if on_horizon { self.horizon.into() } else { r };
        let radius = WideSeries::linear(r, r, order);
        let share = if on_horizon {
            Real::ZERO
        } else {
            self.mass.at((at / self.horizon).ln())
        };
        let mass = Wide::from(share * self.horizon);
        if order == 0 || !(on_horizon || (self.span.0 < at && at < self.span.1)) {
            let mass = radius.constant(mass);
            return [radius, mass];
        }
        let inner = radius.truncated(order - 1);
        let mut density = self.density.wide(&inner);
        if on_horizon {
            density = density.derivative().integral(Wide::ZERO, order - 1);
        }
        let rate = density * inner.powi(2) * (Wide::<N>::pi() * 8.0 * r);
        [radius, rate.integral(mass, order)]
    }

    pub(super) fn h<const N: usize>(&self, r: Wide<N>, order: usize) -> WideSeries<N> {
        let [radius, mass] = self.local(r, order);
        (&radius - Wide::from(self.horizon) - mass) / radius
    }

    pub(super) fn f<const N: usize>(&self, r: Wide<N>, order: usize) -> WideSeries<N> {
        let at = r.to_real();
        let root = usize::from(self.starts_at(at));
        let [radius, mass] = self.local(r, order + root);
        let height = &radius - Wide::from(self.horizon);
        // From the end of the halo outwards f = h.
        let matched = if at > self.span.1 { at } else { self.span.1 };
        let share = self.mass.at((matched / self.horizon).ln());
        let last = (1.0 - share * (self.horizon / (matched - self.horizon))).ln();
        let [here, end] = [at, matched].map(|r| self.redshift.at((r / self.horizon).ln()));
        let rate = match mass.degree() == 0 && mass.value().is_zero() {
            true => mass,
            false => {
                mass.deflated(2 * root) * r
                    / ((&height - &mass).deflated(root) * height.deflated(root))
            }
        };
        height / radius * rate.integral((last + (here - end)).into(), order).exp()
    }
}

/// `edge`, moved by its rounding in the `direction` of the matter if `density` is not real there.
/// The root of `sqrt(1 - 6*mass/r)` can lie on either side of the radius that is typed for it.
fn real_side(density: &Formula, edge: f64, direction: f64) -> f64 {
    let is_real = |&r: &f64| {
        let beside = Real::from(r) + direction * SAME_RADIUS * r;
        density.scaled_value(beside, 0, Real::ZERO).is_finite()
    };
    let shifts = (0..).map(|k| f64::from(k) * f64::EPSILON);
    let shifts = shifts.take_while(|&shift| shift < SAME_PARAMETER);
    let mut radii = shifts.map(|shift| edge * (1.0 + direction * shift));
    radii.find(is_real).unwrap_or(edge)
}

/// The root of `density` that stands for the horizon `r_plus`. Without one, f′/f has the wrong
/// pole there and the pressure is infinite.
fn root_at_horizon(density: &Formula, r_plus: f64) -> Result<Real, Error> {
    let series = |r: Real| density.evaluate(&Taylor::linear(r, r, 4));
    let is_root = |series: &Taylor, tolerance: f64| {
        let size: f64 = series.coefficients().iter().map(|c| c.size()).sum();
        series.is_finite() && series.value().size() <= tolerance * size
    };
    let mut r = Real::from(r_plus);
    let first = series(r);
    if is_root(&first, SAME_PARAMETER) && !is_root(&first, SAME_RADIUS) {
        r = r - r * first.value() / first.coefficient(1);
    }
    if is_root(&series(r), SAME_RADIUS) && (r / r_plus - 1.0).size() < SAME_PARAMETER {
        return Ok(r);
    }
    Err(Error::BadHalo {
        reason: format!(
            "the density must vanish smoothly on the horizon r = {r_plus:?}, or the pressure is infinite there; \
             multiply it by (1 - 2*mass/r), or set inner_radius, for example to {:?}",
            2.0 * r_plus
        ),
    })
}
