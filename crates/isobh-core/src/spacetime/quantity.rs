//! What follows from f and h. Each quantity is formed before rounding, so that its error says how
//! many digits it needs.

use super::family::{Expansion, Probe};
use super::functions::{Functions, Part};
use crate::numerics::estimate::{Estimate, WideSeries, with_enough_digits};
use crate::numerics::taylor::{Scalar, Series};
use crate::numerics::wide::Wide;
use crate::{Real, Taylor};

/// The error at which the matter needs no more digits, relative to its largest part.
const MATTER_ACCURACY: f64 = 1e-28;
/// The error in 8πr² T that always suffices. Patches would otherwise follow a Gaussian for ever.
const MATTER_FLOOR: f64 = 1e-73;
/// A root is known to better than this fraction.
const ROOT_ERROR: f64 = 1e-20;

/// The combinations of ε, p_r and p_⊥ whose signs decide the energy conditions.
pub(crate) const COMBINATIONS: [[f64; 3]; 6] = [
    [1.0, 1.0, 0.0],
    [1.0, 0.0, 1.0],
    [1.0, 0.0, 0.0],
    [1.0, 1.0, 2.0],
    [1.0, -1.0, 0.0],
    [1.0, 0.0, -1.0],
];
/// A quantity is there, and its sign is sure, if its error is below this fraction of it.
pub(super) const PRESENT: f64 = 1e-3;
/// The least 8πr² T that counts as matter. It is far above any rounding, so that where the matter
/// ends does not depend on the unit of length.
pub(super) const FAINTEST: f64 = 1e-100;

/// A function of r. D is r d/dr.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    /// A combination of h and Dh.
    Probe(Probe),
    F,
    /// f − h.
    Difference,
    /// r Dh/2, which has the limit of r(1 − h)/2 but does not need h to tend to 1 exactly.
    Mass,
    /// 2f − Df.
    PhotonSpheres,
    /// See [`stability`].
    Stability,
    /// 8πr² times this combination of ε, p_r and p_⊥.
    Matter([f64; 3]),
}

/// f D²f − 2(Df)² + 2f Df, which has the sign of dL²/dr along the circular orbits. They are stable
/// where it is positive.
pub(super) fn stability<T: Scalar>(f: &Series<T>) -> Series<T> {
    let rise = f.log_derivative();
    f * rise.log_derivative() + (f - &rise) * rise * 2.0
}

/// Whether more digits would not change the sign of `estimate`, or bring it above [`FAINTEST`].
fn is_known(estimate: &Estimate) -> bool {
    estimate.is_within(PRESENT) || estimate.error < PRESENT * FAINTEST
}

/// f and h, and whether they are the same.
pub(super) struct Pair {
    pub functions: Functions,
    pub f_is_h: bool,
}

impl Pair {
    /// The `derivatives`-th derivative of `quantity` in ln r, as a series about `r`.
    pub(super) fn estimate(
        &self,
        quantity: Quantity,
        derivatives: usize,
        r: Real,
        order: usize,
    ) -> Estimate {
        with_enough_digits!(Estimate::is_full, |N| {
            let series = self.wide::<N>(quantity, r.into(), order + derivatives);
            (0..derivatives)
                .fold(series, |series, _| series.log_derivative())
                .estimate()
        })
    }

    /// Each of the [`COMBINATIONS`] about `r`, to first order, in digits enough to show its sign.
    pub(super) fn combinations(&self, r: f64) -> [Estimate; 6] {
        let is_good = |all: &[Estimate; 6]| all[usize::from(self.f_is_h)..].iter().all(is_known);
        with_enough_digits!(is_good, |N| {
            let [_, _, energy, radial, tangential] = self.einstein::<N>(r.into(), 0, 1);
            COMBINATIONS.map(|[a, b, c]| (&energy * a + &radial * b + &tangential * c).estimate())
        })
    }

    /// Whether `quantity` differs from zero at `r`.
    pub(super) fn is_present(&self, quantity: Quantity, r: f64) -> bool {
        let estimate = with_enough_digits!(is_known, |N| self
            .wide::<N>(quantity, r.into(), 0)
            .estimate());
        estimate.size > FAINTEST && estimate.is_within(PRESENT)
    }

    fn wide<const N: usize>(&self, quantity: Quantity, r: Wide<N>, order: usize) -> WideSeries<N> {
        let [f, h] =
            [Part::F, Part::H].map(|part| move |more| self.functions.series(part, r, order + more));
        let radius = || WideSeries::linear(r, r, order);
        let combined = |series: WideSeries<N>, value: f64, slope: f64| {
            series.log_derivative() * slope + series * value
        };
        match quantity {
            Quantity::Probe(Probe {
                value,
                slope,
                quartic,
            }) => {
                let sum = if slope == 0.0 {
                    h(0) * value
                } else {
                    combined(h(1), value, slope)
                };
                if quartic == Real::ZERO {
                    sum
                } else {
                    sum + radius().powi(-4) * Wide::from(quartic)
                }
            }
            Quantity::F => f(0),
            Quantity::Difference => f(0) - h(0),
            Quantity::Mass => h(1).log_derivative() * radius() * 0.5,
            Quantity::PhotonSpheres => combined(f(1), 2.0, -1.0),
            Quantity::Stability => stability(&f(2)),
            // ε + p_r vanishes identically, which no number of digits would show.
            Quantity::Matter([1.0, 1.0, 0.0]) if self.f_is_h => radius().constant(0.0),
            Quantity::Matter([a, b, c]) => {
                let [_, _, energy, radial, tangential] = self.einstein(r, 0, order);
                energy * a + radial * b + tangential * c
            }
        }
    }

    /// h, W = f/h, and 8πr² times ε, p_r and p_⊥, about a root of `multiplicity`.
    ///
    /// The Einstein equations and conservation give the last three as 1 − h − Dh, P = h − 1 + Df/W
    /// and DP/2 + DW Df/4W². Nothing is 0/0 at a horizon but W, whose common root is divided out.
    fn einstein<const N: usize>(
        &self,
        mut r: Wide<N>,
        multiplicity: usize,
        order: usize,
    ) -> [WideSeries<N>; 5] {
        // The root needs all the digits too, or matter that vanishes on it would not.
        for _ in (0..N.ilog2()).filter(|_| multiplicity > 0) {
            let h = self.functions.series(Part::H, r.middle(), multiplicity);
            let step =
                h.coefficient(multiplicity - 1) / h.coefficient(multiplicity) / multiplicity as f64;
            // The end of a trumpet is no root of h.
            if step.to_f64().abs() < ROOT_ERROR {
                r = r.middle() - r * step;
            }
        }
        let depth = order + multiplicity + 2;
        let (f, h) = match self.f_is_h {
            true => (None, self.functions.series(Part::H, r, depth)),
            false => {
                let [f, h] = self.functions.both(r, depth);
                (Some(f), h)
            }
        };
        let energy = 1.0 - &h - h.log_derivative();
        let (ratio, radial, twist) = if let Some(f) = f {
            let ratio = f.deflated(multiplicity) / h.deflated(multiplicity);
            let pull = f.log_derivative() / &ratio;
            let twist = ratio.log_derivative() * &pull / &ratio;
            (ratio, &h - 1.0 + pull, twist)
        } else {
            (h.constant(1.0), -&energy, h.constant(0.0))
        };
        let tangential = radial.log_derivative() * 0.5 + twist * 0.25;
        [h, ratio, energy, radial, tangential].map(|series| series.truncated(order))
    }

    /// See [`Family::expand`](super::family::Family::expand). In a `vacuum` the matter is zero.
    pub(super) fn expand(
        &self,
        r: Real,
        multiplicity: usize,
        order: usize,
        vacuum: bool,
    ) -> Expansion {
        let largest =
            |parts: &[Estimate], of: fn(&Estimate) -> f64| parts.iter().map(of).fold(0.0, f64::max);
        let error = |parts: &[Estimate]| largest(parts, |part| part.error);
        let is_good = |all: &[Estimate; 5]| {
            let allowed =
                (MATTER_ACCURACY * largest(&all[2..], |part| part.size)).max(MATTER_FLOOR);
            all[0].error < MATTER_ACCURACY * (1.0 + all[0].size)
                && all[1].is_full()
                && (vacuum || error(&all[2..]) <= allowed)
        };
        let [h, ratio, matter @ ..] = with_enough_digits!(is_good, |N| {
            self.einstein::<N>(r.into(), multiplicity, order)
                .map(|series| series.estimate())
        });
        let unit = Taylor::linear(r, r, order).powi(-2) / (Real::PI * 8.0);
        Expansion {
            h: h.series,
            lapse_factor: ratio.series.sqrt(),
            matter_noise: error(&matter).clamp(MATTER_FLOOR, f64::MAX) * unit.value().size(),
            matter: matter.map(|part| {
                if vacuum {
                    unit.constant(0.0)
                } else {
                    part.series * &unit
                }
            }),
        }
    }
}
