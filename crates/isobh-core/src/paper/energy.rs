//! The energy conditions, and the radii at which they hold.

use crate::numerics::solve::bisect;
use crate::{ArealRadius, Kiselev, PowerSum, Real, Spacetime, Term};

/// A scan takes this many radii for each factor of ten.
const SCAN_DENSITY: f64 = 100.0;
/// A formula's matter is scanned out to this multiple of r₊, unless a horizon comes first.
const SCAN_REACH: f64 = 1e6;
/// Enough to narrow one step of a scan down to neighbouring doubles.
const HALVINGS: usize = 52;

/// A condition on the matter T^μ_ν = diag(−ε, p_r, p_⊥, p_⊥). Λ counts as matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EnergyCondition {
    /// ε + p ≥ 0 for both pressures.
    Null,
    /// The null condition, and ε ≥ 0.
    Weak,
    /// The null condition, and ε + p_r + 2p_⊥ ≥ 0.
    Strong,
    /// ε ≥ |p| for both pressures.
    Dominant,
}

/// Where a condition holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Validity {
    /// The radii that were examined: all of them for the Kiselev family, and the static region up to 10⁶ r₊ otherwise.
    pub examined: (ArealRadius, ArealRadius),
    /// The intervals in which the condition holds, in rising order. The last may end at infinity.
    pub intervals: Vec<(ArealRadius, ArealRadius)>,
    /// Whether it holds in all of the static region that was examined.
    pub in_static_region: bool,
}

impl EnergyCondition {
    /// The combinations of ε, p_r and p_⊥ that must not be negative.
    fn combinations(self) -> Vec<[f64; 3]> {
        let more: &[_] = match self {
            Self::Null => &[],
            Self::Weak => &[[1.0, 0.0, 0.0]],
            Self::Strong => &[[1.0, 1.0, 2.0]],
            Self::Dominant => &[[1.0, -1.0, 0.0], [1.0, 0.0, -1.0]],
        };
        [&[[1.0, 1.0, 0.0], [1.0, 0.0, 1.0]], more].concat()
    }

    /// Whether one fluid obeys the condition by itself. That does not depend on the radius.
    ///
    /// The dominant condition asks for ε ≥ 0 and −1 ≤ w ≤ ⅓.
    pub fn holds_for(self, term: Term) -> bool {
        let share = |weights| share(weights, (term.k.into(), term.s.into()));
        self.combinations()
            .into_iter()
            .all(|weights| share(weights) >= Real::ZERO)
    }

    /// Where all the matter together obeys the condition.
    ///
    /// For the Kiselev family the edges are roots of sums of powers, and none is missed. Any other metric is scanned
    /// at 100 radii a decade.
    ///
    /// ```
    /// use isobh_core::{paper::EnergyCondition, *};
    ///
    /// // 8π ε = Q²/r⁴ + Λ turns negative at r = 2.
    /// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.5, -1.0 / 64.0, &[])?, None)?;
    /// let weak = EnergyCondition::Weak.validity(&hole);
    /// assert_eq!(weak.intervals, [(ArealRadius(0.0), ArealRadius(2.0))]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn validity(self, spacetime: &Spacetime) -> Validity {
        let r_plus = spacetime.r_plus().0;
        let r_up = spacetime.r_up().map_or(f64::INFINITY, |r_up| r_up.0);
        let (edges, first_holds) = match spacetime.as_kiselev() {
            Some(metric) => self.roots(metric),
            None => self.scan(
                spacetime,
                r_plus,
                matter_reach(spacetime, r_up.min(SCAN_REACH * r_plus)),
            ),
        };
        let examined = (ArealRadius(edges[0]), ArealRadius(edges[edges.len() - 1]));
        let pieces = edges.windows(2).skip(usize::from(!first_holds)).step_by(2);
        let intervals: Vec<_> = pieces
            .map(|piece| (ArealRadius(piece[0]), ArealRadius(piece[1])))
            .collect();
        let in_static_region = intervals
            .iter()
            .any(|(lower, upper)| lower.0 <= r_plus && upper.0 >= r_up.min(examined.1.0));
        Validity {
            examined,
            intervals,
            in_static_region,
        }
    }

    /// The ends of the range with the radii between at which the answer changes, and the first answer.
    fn roots(self, metric: &Kiselev) -> (Vec<f64>, bool) {
        let sum = |weights| {
            PowerSum::new(
                metric
                    .terms
                    .iter()
                    .map(|&term| (share(weights, term), -term.1)),
            )
        };
        let sums: Vec<_> = self.combinations().into_iter().map(sum).collect();
        // Each sum starts with the sign of its lowest power, and changes it at each root of odd multiplicity.
        let starts: Vec<_> = sums
            .iter()
            .map(|sum| sum.terms().first().is_none_or(|term| term.sign > 0.0))
            .collect();
        let changes: Vec<Vec<f64>> = sums
            .iter()
            .map(|sum| {
                sum.roots()
                    .iter()
                    .filter(|root| root.multiplicity % 2 == 1)
                    .map(|root| root.radius.0)
                    .collect()
            })
            .collect();
        let holds_above = |r: f64| {
            let passed = |changes: &Vec<f64>| changes.iter().filter(|&&change| change <= r).count();
            starts
                .iter()
                .zip(&changes)
                .all(|(&start, changes)| start == (passed(changes) % 2 == 0))
        };
        let mut edges = changes.concat();
        edges.push(0.0);
        edges.sort_by(f64::total_cmp);
        edges.dedup_by_key(|edge| holds_above(*edge));
        edges.push(f64::INFINITY);
        (edges, holds_above(0.0))
    }

    /// The same as [`Self::roots`], by a scan and bisection.
    fn scan(self, spacetime: &Spacetime, lower: f64, upper: f64) -> (Vec<f64>, bool) {
        let combinations = self.combinations();
        let holds = |r: f64| {
            let series = spacetime.family.expand(r.into(), 0, 0);
            let matter = series.matter.each_ref().map(|part| part.value());
            // Many metrics meet a condition with equality, which rounding must not break.
            let slack = 100.0 * series.matter_noise
                + 1e-20 * matter.iter().map(|part| part.size()).sum::<f64>();
            let value = |weights: &[f64; 3]| {
                matter
                    .iter()
                    .zip(weights)
                    .map(|(&part, &weight)| part * weight)
                    .sum::<Real>()
            };
            combinations
                .iter()
                .all(|weights| value(weights).to_f64() >= -slack)
        };
        // Midpoints keep clear of the horizons, where f/h is 0/0.
        let count = (SCAN_DENSITY * (upper / lower).log10())
            .ceil()
            .max(SCAN_DENSITY);
        let radius = |index: usize| lower * (upper / lower).powf((index as f64 + 0.5) / count);
        let answers: Vec<_> = (0..count as usize)
            .map(|index| holds(radius(index)))
            .collect();
        let changes = (1..answers.len())
            .filter(|&index| answers[index - 1] != answers[index])
            .map(|index| {
                let has_changed = |r: f64| holds(r) == answers[index];
                bisect(has_changed, [radius(index - 1), radius(index)], HALVINGS)[1]
            });
        (
            [lower].into_iter().chain(changes).chain([upper]).collect(),
            answers[0],
        )
    }
}

/// The radius up to `upper` beyond which the matter is lost in rounding error, which would meet any condition.
fn matter_reach(spacetime: &Spacetime, upper: f64) -> f64 {
    let step = 10_f64.powf(-1.0 / SCAN_DENSITY);
    let inwards = std::iter::successors(Some(upper), |r| Some(r * step));
    let is_clear = |r: &f64| {
        let series = spacetime.family.expand((r * step.sqrt()).into(), 0, 0);
        series
            .matter
            .iter()
            .any(|part| part.value().size() > 1e6 * series.matter_noise)
    };
    inwards
        .take_while(|r| r * step > spacetime.r_plus().0)
        .find(is_clear)
        .unwrap_or(upper)
}

/// The coefficient of r^(−s−2)/8π that the term (K, s) adds to a combination. It has p_r = −ε and p_⊥ = sε/2.
fn share([energy, radial, tangential]: [f64; 3], (k, s): (Real, Real)) -> Real {
    k * (1.0 - s) * (s * (0.5 * tangential) + (energy - radial))
}
