//! The profile of a dressed hole, refitted as polynomials that take a few nanoseconds.

use std::collections::VecDeque;
use std::f64::consts::PI;
use std::sync::{LazyLock, OnceLock};

use faer::Mat;
use isobh_core::{InversionOptions, IsotropicRadius, Profile, Slice};

use crate::polynomial::{chebyshev_analysis, chebyshev_points};

/// The coefficients of a polynomial.
const TERMS: usize = 12;
/// The relative error of Φ and of the matter, a little above the rounding of a fit.
const ERRORS: [f64; 2] = [2e-15, 1e-13];
/// Matter below this fraction of r₊/r³, the scale of the curvature, need not keep its digits.
const FAINT: f64 = 1e-8;
/// The ends of the widest panels of an octave, on which a power of ρ keeps its digits.
const FIRST_PANELS: [f64; 5] = [1.0, 1.2, 1.42, 1.7, 2.0];
/// The most panels of an octave, which only noise exhausts.
const MAX_PANELS: usize = 400;
/// The least relative width of a panel. Narrower ones would fit the rounding of ρ.
const NARROWEST: f64 = 1e-12;
/// Patches serve out to this many horizon radii. Beyond, the slower Newton's method does.
const PATCH_REACH: f64 = 1e7;
/// Beyond this many masses, a formula that has lost its digits is taken for vacuum.
const FAR: f64 = 1e12;

/// Φ, and ε, p_r and p_⊥ of all matter but the electric field.
pub(super) type Values = [f64; 4];

/// The profile outside the horizon. Each octave of ρ is fitted when it is first needed.
#[derive(Debug)]
pub(super) struct Table {
    profile: Profile,
    mass: f64,
    /// The ρ at which the matter begins or ends, in rising order.
    pub edges: Vec<f64>,
    /// The ρ at which an octave starts.
    pub unit: f64,
    /// One for each exponent of a double.
    octaves: Vec<OnceLock<Vec<Panel>>>,
}

#[derive(Clone, Debug)]
pub(super) struct Panel {
    pub from: f64,
    pub to: f64,
    /// 2/(to − from).
    stretch: f64,
    /// Of the powers of a variable between −1 and 1.
    coefficients: [Values; TERMS],
}

impl Table {
    pub(super) fn new(slice: Slice, mass: f64) -> Result<Self, isobh_core::Error> {
        let (rho_plus, r_plus) = (slice.rho_plus().0, slice.spacetime().r_plus().0);
        let reach = IsotropicRadius(PATCH_REACH * r_plus);
        let edges = slice.spacetime().edges().into_iter();
        let edges = edges.map(|r| Ok(slice.isotropic_radius(r)?.0));
        Ok(Self {
            edges: edges.collect::<Result<_, isobh_core::Error>>()?,
            profile: Profile::new(slice, &InversionOptions::default(), reach)?,
            mass,
            unit: if rho_plus > 0.0 { rho_plus } else { r_plus },
            octaves: (0..1 << 11).map(|_| OnceLock::new()).collect(),
        })
    }

    /// The panels of the octave that holds `rho`, in rising order.
    #[inline(always)]
    pub(super) fn octave(&self, rho: f64) -> &[Panel] {
        let exponent = ((rho / self.unit).to_bits() >> 52) & 0x7ff;
        self.octaves[exponent as usize]
            .get_or_init(|| self.fit_octave(self.unit * f64::from_bits(exponent << 52)))
    }

    #[inline(always)]
    pub(super) fn panel(&self, rho: f64) -> &Panel {
        let panels = self.octave(rho);
        &panels[panels[1..].partition_point(|panel| panel.from <= rho)]
    }

    /// Halves the panels that miss the accuracy, the widest first.
    #[cold]
    fn fit_octave(&self, start: f64) -> Vec<Panel> {
        let mut panels = Vec::new();
        let mut ends = FIRST_PANELS.map(|end| end * start).to_vec();
        ends.extend((self.edges.iter()).filter(|&&edge| start < edge && edge < 2.0 * start));
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        let mut open: VecDeque<_> = ends.windows(2).map(|ends| [ends[0], ends[1]]).collect();
        while let Some([from, to]) = open.pop_front() {
            let (panel, is_rough) = self.fit(from, to);
            if is_rough && to - from > NARROWEST * to && panels.len() + open.len() < MAX_PANELS {
                let middle = 0.5 * (from + to);
                open.extend([[from, middle], [middle, to]]);
            } else {
                panels.push(panel);
            }
        }
        panels.sort_by(|a, b| a.from.total_cmp(&b.from));
        panels
    }

    /// The panel, and whether it misses the accuracy.
    fn fit(&self, from: f64, to: f64) -> (Panel, bool) {
        static ANALYSIS: LazyLock<Mat<f64>> = LazyLock::new(|| chebyshev_analysis(TERMS));
        let rho = |x: f64| from + 0.5 * (to - from) * (x + 1.0);
        let samples: Vec<Values> = chebyshev_points(TERMS)
            .map(|x| self.exact(rho(x)))
            .collect();
        // Differences from the middle are small, so their rounding costs nothing.
        let middle = samples[TERMS / 2];
        let mut coefficients = [[0.0; 4]; TERMS];
        // The coefficients of Tₖ₋₁ and Tₖ, starting from T₋₁ = T₁.
        let (mut previous, mut current) = ([0.0; TERMS], [0.0; TERMS]);
        (previous[1], current[0]) = (1.0, 1.0);
        for shares in ANALYSIS.col_iter() {
            for channel in 0..4 {
                let rises = samples
                    .iter()
                    .map(|sample| sample[channel] - middle[channel]);
                let amplitude: f64 = rises.zip(shares.iter()).map(|(a, b)| a * b).sum();
                (0..TERMS).for_each(|n| coefficients[n][channel] += amplitude * current[n]);
            }
            let raised = |n: usize| n.checked_sub(1).map_or(0.0, |n| 2.0 * current[n]);
            (previous, current) = (current, std::array::from_fn(|n| raised(n) - previous[n]));
        }
        (0..4).for_each(|channel| coefficients[0][channel] += middle[channel]);
        let panel = Panel {
            from,
            to,
            stretch: 2.0 / (to - from),
            coefficients,
        };

        let r = middle[0] * middle[0] * from;
        let faint = FAINT * self.profile.slice().spacetime().r_plus().0 / r / r / r;
        let sizes = samples.iter().flat_map(|sample| &sample[1..]);
        let matter = sizes.fold(faint + 1e-15 / r / r, |size, value| size.max(value.abs()))
            + 0.1 * self.electric_energy(r);
        // The error is largest at the ends, and only there does a step next to them show.
        let inset = (0.25 * NARROWEST * to).min(0.25 * (to - from));
        let ends = [from + inset, to - inset].map(|end| (panel.at(end), self.exact(end)));
        let is_rough = (0..4).any(|channel| {
            let slope = (ends[1].1[channel] - ends[0].1[channel]).abs() / (to - from);
            let allowed = [ERRORS[0] * middle[0], ERRORS[1] * matter][channel.min(1)]
                + 8.0 * f64::EPSILON * to * slope;
            (ends.iter()).any(|(fitted, exact)| (fitted[channel] - exact[channel]).abs() > allowed)
        });
        (panel, is_rough)
    }

    fn electric_energy(&self, r: f64) -> f64 {
        (self.profile.slice().spacetime().charge() / r / r).powi(2) / (8.0 * PI)
    }

    /// NaN where there are no data.
    fn exact(&self, rho: f64) -> Values {
        match self.profile.at(IsotropicRadius(rho)) {
            Ok(sample) => {
                let electric = self.electric_energy(sample.r.0);
                [
                    sample.conformal_factor,
                    sample.energy_density - electric,
                    sample.radial_pressure + electric,
                    sample.tangential_pressure - electric,
                ]
            }
            Err(_) if rho > FAR * self.mass.max(self.unit) => {
                [1.0 + 0.5 * self.mass / rho, 0.0, 0.0, 0.0]
            }
            Err(_) => [f64::NAN; 4],
        }
    }
}

impl Panel {
    #[inline(always)]
    pub(super) fn at(&self, rho: f64) -> Values {
        let x = (rho - self.from) * self.stretch - 1.0;
        // Even and odd powers make two short chains.
        let (square, mut even, mut odd) = (x * x, [0.0; 4], [0.0; 4]);
        for [low, high] in self.coefficients.as_chunks::<2>().0.iter().rev() {
            for channel in 0..4 {
                even[channel] = even[channel] * square + low[channel];
                odd[channel] = odd[channel] * square + high[channel];
            }
        }
        std::array::from_fn(|channel| even[channel] + x * odd[channel])
    }

    /// dΦ/dρ.
    pub(super) fn slope(&self, rho: f64) -> f64 {
        let x = (rho - self.from) * self.stretch - 1.0;
        let powers = (1..TERMS).rev();
        self.stretch * powers.fold(0.0, |sum, n| sum * x + n as f64 * self.coefficients[n][0])
    }
}
