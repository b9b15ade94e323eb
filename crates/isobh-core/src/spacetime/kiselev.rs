//! Mass, charge, Λ and Kiselev fluids.

use super::family::{Expansion, Family, Probe};
use super::{FarEnd, NoAdmMass};
use crate::error::{MAX_FLUIDS, require};
use crate::numerics::power_sum::{MAX_LOG_RADIUS, Power, Zero, merged};
use crate::{Error, PowerSum, Real, Taylor};

/// The largest |w|. The energy conditions already end at 1.
const MAX_W: f64 = 100.0;

/// A Kiselev fluid, which adds −K r^−(3w+1) to f.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fluid {
    /// The mean pressure over the energy density.
    pub w: f64,
    /// The amplitude K, a length to the power 3w + 1.
    pub k: f64,
}

impl Fluid {
    /// s = 3w + 1. The double nearest to a third stands for the third, so that such a term
    /// merges with the charge or the constant as the exact one does.
    fn exponent(self) -> Real {
        let s = Real::from(self.w) * 3.0 + 1.0;
        let whole = s.to_f64().round();
        if self.w == (whole - 1.0) / 3.0 {
            whole.into()
        } else {
            s
        }
    }
}

/// One term −K r^−s of f.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// The amplitude K.
    pub k: f64,
    /// The exponent s.
    pub s: f64,
}

/// The metric with f = h = 1 − 2M/r + Q²/r² − Λr²/3 − Σ Kᵢ r^−sᵢ, where sᵢ = 3wᵢ + 1.
///
/// Each term but the mass is matter with 8π εᵢ = Kᵢ (1 − sᵢ) r^(−sᵢ−2), p_r = −ε and
/// p_⊥ = Σ sᵢ εᵢ / 2 (Kiselev 2003, Class. Quantum Grav. 20, 1187).
///
/// ```
/// use isobh_core::{Fluid, Kiselev, Term};
///
/// // Dust joins the mass.
/// let metric = Kiselev::new(1.0, 0.0, 0.0, &[Fluid { w: 0.0, k: 0.5 }])?;
/// assert_eq!(metric.terms(), [Term { k: 2.5, s: 1.0 }]);
/// # Ok::<(), isobh_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Kiselev {
    /// (K, s), merged and in rising order of s.
    pub(crate) terms: Vec<(Real, Real)>,
    f: PowerSum,
    /// The terms of ε.
    energy: Vec<Power>,
    charge: f64,
}

impl Kiselev {
    /// Fails on a negative mass, on a number that is not finite or whose powers would leave the
    /// range of a double, on |w| > 100, and on more than [`MAX_FLUIDS`] fluids.
    pub fn new(
        mass: f64,
        charge: f64,
        cosmological_constant: f64,
        fluids: &[Fluid],
    ) -> Result<Self, Error> {
        require(mass >= 0.0, "mass", mass, "positive")?;
        require_size("mass", mass, 1e50)?;
        require_size("charge", charge, 1e50)?;
        require_size("cosmological_constant", cosmological_constant, 1e250)?;
        if fluids.len() > MAX_FLUIDS {
            return Err(Error::TooManyFluids {
                count: fluids.len(),
            });
        }
        for fluid in fluids {
            require(
                fluid.w.abs() <= MAX_W,
                "w",
                fluid.w,
                format_args!("between -{MAX_W} and {MAX_W}"),
            )?;
            require_size("K", fluid.k, 1e250)?;
        }
        let hole = [
            (Real::from(mass) * 2.0, Real::ONE),
            (-Real::from(charge) * charge, 2.0.into()),
            (Real::from(cosmological_constant) / 3.0, (-2.0).into()),
        ];
        let fluids = fluids
            .iter()
            .map(|fluid| (fluid.k.into(), fluid.exponent()));
        Ok(Self {
            charge,
            ..Self::from_terms(hole.into_iter().chain(fluids))
        })
    }

    /// Q, with its sign. A fluid with w = 1/3 has the same term in f, but no electric field.
    pub fn charge(&self) -> f64 {
        self.charge
    }

    /// The metric with these (K, s).
    pub(crate) fn from_terms(terms: impl IntoIterator<Item = (Real, Real)>) -> Self {
        let terms = merged(terms);
        let matter = terms.iter().filter(|term| term.1 != Real::ONE);
        let energy = matter
            .map(|&(k, s)| Power::new(k * (1.0 - s) / (Real::PI * 8.0), -s - 2.0))
            .collect();
        Self {
            charge: 0.0,
            f: probed(&terms, Probe::HORIZONS),
            terms,
            energy,
        }
    }

    /// The terms of 1 − f, the mass among them, merged and in rising order of s.
    pub fn terms(&self) -> Vec<Term> {
        self.terms
            .iter()
            .map(|(k, s)| Term {
                k: k.to_f64(),
                s: s.to_f64(),
            })
            .collect()
    }
}

fn require_size(name: &'static str, value: f64, limit: f64) -> Result<(), Error> {
    let valid = value == 0.0 || (1.0 / limit..=limit).contains(&value.abs());
    require(
        valid,
        name,
        value,
        format_args!("zero, or between {:.0e} and {limit:e} in size", 1.0 / limit),
    )
}

fn probed(terms: &[(Real, Real)], probe: Probe) -> PowerSum {
    let terms = terms
        .iter()
        .map(|&(k, s)| (k * (s * probe.slope - probe.value), -s));
    PowerSum::new(terms.chain([
        (probe.value.into(), Real::ZERO),
        (probe.quartic, (-4.0).into()),
    ]))
}

impl Family for Kiselev {
    fn h_at_log(&self, log_r: Real) -> Real {
        self.f.at_log(log_r)
    }

    fn expand(&self, r: Real, _: usize, order: usize) -> Expansion {
        let (log_r, ratio) = (r.ln(), Taylor::linear(Real::ONE, Real::ONE, order));
        let series = |term: &Power| ratio.power(term.exponent, term.at_log(log_r));
        let zero = ratio.constant(0.0);
        let h = self
            .f
            .terms()
            .iter()
            .fold(zero.clone(), |sum, term| sum + series(term));
        let (mut energy, mut pressure, mut largest) = (zero.clone(), zero, 0.0_f64);
        for term in &self.energy {
            let part = series(term);
            largest = largest.max(part.value().size());
            pressure = pressure - &part * (term.exponent * 0.5 + 1.0);
            energy = energy + part;
        }
        Expansion {
            h,
            lapse_factor: ratio.constant(1.0),
            matter: [energy.clone(), -energy, pressure],
            matter_noise: 1e-30 * largest,
        }
    }

    fn zeros(&self, probe: Probe) -> Vec<Zero> {
        probed(&self.terms, probe).zeros()
    }

    fn far_end(&self) -> Result<FarEnd, Error> {
        match self.f.terms().last() {
            Some(leading) if leading.sign < 0.0 => Ok(FarEnd::CosmologicalHorizon),
            Some(leading) if leading.exponent > Real::ZERO => Ok(FarEnd::AntiDeSitter),
            Some(leading) if leading.exponent == Real::ZERO => {
                let constant = self.terms.iter().find(|term| term.1 == Real::ZERO);
                Ok(constant.map_or(FarEnd::Flat, |term| FarEnd::Conical {
                    limit: (1.0 - term.0).to_f64(),
                }))
            }
            _ => Err(Error::UnknownFarEnd {
                reason: "the fluids with w = -1/3 add up to K = 1, so f tends to 0".into(),
            }),
        }
    }

    fn far_log_radius(&self) -> Real {
        // Where a term has reached e^(±log_size).
        let reached =
            |term: &Power, log_size: f64| ((log_size - term.log_size) / term.exponent).to_f64();
        let terms = self.f.terms().iter();
        let log_radius = match self.far_end() {
            Ok(FarEnd::Flat) => {
                let decaying = terms.filter(|term| term.exponent < Real::ZERO);
                decaying
                    .map(|term| reached(term, -100.0))
                    .fold(MAX_LOG_RADIUS, f64::max)
            }
            Ok(FarEnd::AntiDeSitter) => {
                let growing = terms.filter(|term| term.exponent > Real::ZERO);
                growing
                    .map(|term| reached(term, 600.0))
                    .fold(f64::MAX, f64::min)
            }
            _ => MAX_LOG_RADIUS - 1.0,
        };
        log_radius.into()
    }

    fn adm_mass(&self, _: Real) -> Result<f64, NoAdmMass> {
        match self.terms.first() {
            Some((_, s)) if *s < Real::ONE => Err(NoAdmMass::Diverges {
                falloff: s.to_f64(),
            }),
            Some((k, s)) if *s == Real::ONE => Ok(k.to_f64() / 2.0),
            _ => Ok(0.0),
        }
    }

    fn has_matter(&self) -> bool {
        !self.energy.is_empty()
    }

    fn has_isotropic_pressure(&self) -> bool {
        self.energy.iter().all(|term| term.exponent == Real::ZERO)
    }

    fn f_is_h(&self) -> bool {
        true
    }
}
