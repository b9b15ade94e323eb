//! Any static, spherical metric, with what sampling it has shown.

use std::fmt;
use std::sync::OnceLock;

use super::asymptotics::{self, Trend};
use super::family::{Expansion, Family, Feature, Probe};
use super::features::narrow_features;
use super::functions::Functions;
use super::matter_scan::MatterScan;
use super::quantity::{Pair, Quantity};
use super::scan::{self, DECADES_ABOVE, DECADES_BELOW, OFFSET};
use super::{FarEnd, NoAdmMass, Region};
use crate::numerics::power_sum::Zero;
use crate::{Error, Real, Taylor};

const H: Quantity = Quantity::Probe(Probe::HORIZONS);
/// The error of f and h at which the data end, beside 1 and their size: a digit below a double's.
const MAX_ERROR: f64 = 1e-17;
/// The size of f and h at which the data end, before the higher terms of their series overflow.
const MAX_SIZE: f64 = 1e200;
/// Roots of f and h that differ by this fraction differ by the rounding of the parameters.
const SAME_ROOT: f64 = 1e-15;

pub(crate) struct General {
    pair: Pair,
    /// The size of the hole, on which the search is centred.
    pub(super) scale: f64,
    radii: Vec<f64>,
    features: Vec<Feature>,
    largest_radius: Option<f64>,
    has_matter: bool,
    matter: OnceLock<MatterScan>,
}

impl fmt::Debug for General {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("General")
            .field("search_range", &self.search_range())
            .finish_non_exhaustive()
    }
}

impl General {
    pub(super) fn new(
        functions: Functions,
        hint: Option<f64>,
        largest_radius: Option<f64>,
    ) -> Self {
        let f_is_h = matches!(&functions, Functions::Formulas(metric) if metric.h.is_none());
        let mut general = Self {
            pair: Pair { functions, f_is_h },
            scale: 1.0,
            radii: Vec::new(),
            features: Vec::new(),
            largest_radius,
            has_matter: true,
            matter: OnceLock::new(),
        };
        general.scale = match &general.pair.functions {
            Functions::Cluster(cluster) => cluster.horizon.to_f64(),
            _ => hint
                .or_else(|| general.find_scale())
                .or(largest_radius)
                .unwrap_or(1.0),
        };
        let radii = general.completed(scan::radii(
            general.scale,
            general.accurate_decades(),
            hint.is_some(),
        ));
        general.features = narrow_features(
            &|r, order| general.pair.functions.exponents(r, order),
            &radii,
        );
        let across = general.features.iter().flat_map(Feature::samples);
        general.radii = general.completed(radii.into_iter().chain(across).collect());
        general.pair.f_is_h = f_is_h || !general.is_anywhere(Quantity::Difference);
        // With f = h the pressures follow from ε, and without that ε + p_r is not zero.
        general.has_matter = [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0]]
            .into_iter()
            .any(|weights| general.is_anywhere(Quantity::Matter(weights)));
        general
    }

    /// `radii` with the metric's own, in order and up to the largest radius.
    fn completed(&self, mut radii: Vec<f64>) -> Vec<f64> {
        let last = radii.iter().copied().fold(0.0, f64::max);
        let last = self.largest_radius.map_or(last, |largest| {
            last.min(largest * (1.0 - 10.0 * scan::BESIDE))
        });
        let first = radii[0];
        radii.extend(self.pair.functions.landmarks());
        radii.retain(|r| (first..last).contains(r));
        radii.push(last);
        radii.sort_by(f64::total_cmp);
        radii.dedup();
        radii
    }

    /// The outermost horizon of a coarse search over every unit of length, so that the fine one
    /// does not depend on the unit.
    fn find_scale(&self) -> Option<f64> {
        let radii = self.completed(
            (-208..=208)
                .map(|k| OFFSET * 10_f64.powf(f64::from(k) / 4.0))
                .collect(),
        );
        // From the outside in, which spares the costly depths of most holes.
        let mut any = None;
        let zeros = |radii| self.zeros_among(H, radii).into_iter().rev();
        for zero in scan::stretches(&radii).rev().flat_map(zeros) {
            any = any.or(Some(zero.r.to_f64()));
            if self.series(H, zero.r, 2).coefficient(zero.multiplicity) > Real::ZERO {
                return Some(zero.r.to_f64());
            }
        }
        any
    }

    /// How many decades above the scale f and h can be evaluated.
    fn accurate_decades(&self) -> i32 {
        let (mut last_good, mut good) = (None, 0);
        for decade in 1 - DECADES_BELOW..=DECADES_ABOVE {
            let r = self.scale * OFFSET * 10_f64.powi(decade);
            let is_accurate = |quantity| {
                let estimate = self.pair.estimate(quantity, 0, r.into(), 2);
                estimate.size < MAX_SIZE && estimate.error < MAX_ERROR * (1.0 + estimate.size)
            };
            if self.largest_radius.is_some_and(|largest| r > largest) {
                return decade;
            } else if is_accurate(H) && (self.pair.f_is_h || is_accurate(Quantity::F)) {
                (last_good, good) = (Some(decade), good + 1);
            } else if good > 3 && last_good.is_some_and(|last| decade > last.max(0) + 2) {
                break;
            }
        }
        // Rounded down, so that the last bits of the rounding error hardly ever show in it.
        match last_good.unwrap_or(0).max(0) {
            last @ 30.. => last - last % 10,
            last => last,
        }
    }

    pub(crate) fn series(&self, quantity: Quantity, r: Real, order: usize) -> Taylor {
        self.pair.estimate(quantity, 0, r, order).series
    }

    /// Whether `quantity` differs from zero at any sample. The likeliest come first.
    fn is_anywhere(&self, quantity: Quantity) -> bool {
        let (inside, outside) = self
            .radii
            .split_at(self.radii.partition_point(|&r| r < self.scale));
        outside
            .iter()
            .chain(inside.iter().rev())
            .any(|&r| self.pair.is_present(quantity, r))
    }

    pub(super) fn search_range(&self) -> (f64, f64) {
        (self.radii[0], self.radii[self.radii.len() - 1])
    }

    /// The samples in `region`.
    pub(super) fn radii_in(&self, region: Region) -> Vec<f64> {
        scan::within(&self.radii, region)
    }

    /// The matter at the samples in `region`, which is the same in every call.
    pub(crate) fn matter_scan(&self, region: Region) -> &MatterScan {
        self.matter
            .get_or_init(|| MatterScan::new(&self.pair, &self.radii_in(region)))
    }

    fn zeros_among(&self, quantity: Quantity, radii: &[f64]) -> Vec<Zero> {
        scan::zeros(&|r, order| self.series(quantity, r, order), radii)
    }

    fn trend(&self, quantity: Quantity, unit: f64) -> Trend {
        let derivatives = |r: Real, n: usize| self.pair.estimate(quantity, n, r, n);
        asymptotics::trend(&derivatives, unit, self.scale, self.search_range().1)
    }

    /// The limit of f, if it has one.
    pub(super) fn limit_of_f(&self) -> Option<f64> {
        self.trend(Quantity::F, 1.0).limit(1.0)
    }

    /// The error for a search that has found no horizon, for the `reason` that h alone shows.
    pub(super) fn without_horizon(&self, reason: String) -> Error {
        let (lower, upper) = self.search_range();
        if !self.pair.f_is_h
            && self.zeros(Probe::HORIZONS).is_empty()
            && let Some(lone) = self.zeros_among(Quantity::F, &self.radii).pop()
        {
            let r = lone.r.to_f64();
            let reason = format!("f vanishes at r = {r:?}, and h nowhere; h is 1/g_rr");
            return Error::HorizonsDiffer { reason };
        } else if let Some(value) = self.largest_radius
            && self.series(H, upper.into(), 0).value() < Real::ZERO
        {
            return Error::Invalid {
                name: "largest_radius",
                value,
                expected: "outside the horizon, where h is positive".into(),
            };
        }
        let advice = match self.pair.functions {
            Functions::Spheres(_) => {
                "R must grow through the horizon, which it does not in isotropic coordinates or at a wormhole's throat"
            }
            _ => "spacetime.horizon_hint moves it",
        };
        let reason =
            format!("{reason}. The search ran from r = {lower:.0e} to {upper:.0e}; {advice}");
        Error::NoHorizon { reason }
    }

    /// Refuses a metric whose f does not vanish exactly where, and as fast as, h does.
    pub(super) fn require_shared_horizons(&self, region: Region) -> Result<(), Error> {
        for zero in [Some(region.lower), region.upper].into_iter().flatten() {
            self.require_horizon(zero)?;
        }
        let inner = match self.pair.f_is_h {
            true => None,
            false => self.zeros_among(Quantity::F, &self.radii_in(region)).pop(),
        };
        inner.map_or(Ok(()), |zero| {
            let reason = format!("f vanishes at r = {:?}, where h does not", zero.r.to_f64());
            Err(Error::HorizonsDiffer { reason })
        })
    }
}

impl Family for General {
    fn h_at_log(&self, log_r: Real) -> Real {
        self.series(H, log_r.exp(), 0).value()
    }

    fn expand(&self, r: Real, multiplicity: usize, order: usize) -> Expansion {
        self.pair.expand(r, multiplicity, order, !self.has_matter)
    }

    fn f(&self, r: Real, order: usize) -> Taylor {
        self.series(Quantity::F, r, order)
    }

    fn zeros(&self, probe: Probe) -> Vec<Zero> {
        self.zeros_among(Quantity::Probe(probe), &self.radii)
    }

    fn require_horizon(&self, Zero { r, multiplicity: m }: Zero) -> Result<(), Error> {
        /// A root whose leading term is this small beside the next two has a higher multiplicity
        /// than the scan can tell, and is not located well enough.
        const FLATTER: f64 = 1e-13;
        let (f, h) = (self.f(r, m + 2), self.series(H, r, m + 2));
        if h.coefficient(m).size()
            < FLATTER * (h.coefficient(m + 1).size() + h.coefficient(m + 2).size())
        {
            return Err(Error::MultipleRoot { r: r.to_f64() });
        }
        let vanishes =
            (0..m).all(|k| f.coefficient(k).size() < SAME_ROOT * f.coefficient(m).size());
        let (r, value) = (r.to_f64(), f.value().to_f64());
        let reason = if !vanishes {
            format!("h vanishes at r = {r:?}, where f = {value:?} does not vanish in the same way")
        } else if f.coefficient(m) / h.coefficient(m) < Real::ZERO {
            format!("f is negative beside r = {r:?}, where h is positive; f is −g_tt")
        } else {
            return Ok(());
        };
        Err(Error::HorizonsDiffer { reason })
    }

    fn photon_spheres(&self, region: Region) -> Vec<Zero> {
        self.zeros_among(Quantity::PhotonSpheres, &self.radii_in(region))
    }

    fn far_end(&self) -> Result<FarEnd, Error> {
        match self.largest_radius {
            Some(_) => Ok(FarEnd::Unexamined),
            None => self.trend(H, 1.0).far_end(self.search_range().1),
        }
    }

    fn far_log_radius(&self) -> Real {
        Real::from(self.largest_radius.unwrap_or(self.search_range().1)).ln()
    }

    fn adm_mass(&self, r_plus: Real) -> Result<f64, NoAdmMass> {
        self.trend(Quantity::Mass, r_plus.to_f64())
            .adm_mass(r_plus.to_f64())
    }

    fn features(&self) -> &[Feature] {
        &self.features
    }

    fn edges(&self) -> &[f64] {
        self.pair.functions.edges()
    }

    fn has_matter(&self) -> bool {
        self.has_matter
    }

    fn has_isotropic_pressure(&self) -> bool {
        !(self.has_matter && self.is_anywhere(Quantity::Matter([0.0, 1.0, -1.0])))
    }

    fn f_is_h(&self) -> bool {
        self.pair.f_is_h
    }
}
