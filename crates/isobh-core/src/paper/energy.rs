//! The energy conditions, and the radii at which they hold.

use crate::spacetime::general::General;
use crate::spacetime::matter_scan::End;
use crate::spacetime::quantity::{COMBINATIONS, Quantity};
use crate::{ArealRadius, Kiselev, PowerSum, Real, Spacetime, Term};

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
    /// The radii that were examined: all of them for the Kiselev family, and otherwise the static
    /// region as far out as the matter can be told from zero and followed by a scan. If it nowhere
    /// can, the two are equal.
    pub examined: (ArealRadius, ArealRadius),
    /// The intervals in which the condition holds, in rising order. The last may end at infinity.
    pub intervals: Vec<(ArealRadius, ArealRadius)>,
    /// Whether it holds in all of the static region that was examined.
    pub in_static_region: bool,
}

impl EnergyCondition {
    /// The combinations of ε, p_r and p_⊥ that must not be negative.
    fn combinations(self) -> Vec<[f64; 3]> {
        let [
            radial,
            tangential,
            energy,
            active,
            less_radial,
            less_tangential,
        ] = COMBINATIONS;
        let more: &[_] = match self {
            Self::Null => &[],
            Self::Weak => &[energy],
            Self::Strong => &[active],
            Self::Dominant => &[less_radial, less_tangential],
        };
        [&[radial, tangential], more].concat()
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
    /// as for its horizons.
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
        let (edges, first_holds) = match (spacetime.as_kiselev(), &spacetime.general) {
            (Some(metric), _) => self.roots(metric),
            (_, Some(general)) if spacetime.has_matter() => self.scan(spacetime, general),
            _ => (
                vec![r_plus, spacetime.largest_radius().map_or(r_up, |r| r.0)],
                true,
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

    /// The same as [`Self::roots`], by a scan.
    fn scan(self, spacetime: &Spacetime, general: &General) -> (Vec<f64>, bool) {
        let (lower, matter) = (spacetime.r_plus().0, general.matter_scan(spacetime.region));
        let (jumps, end) = (
            spacetime.family.edges(),
            spacetime.r_up().or(spacetime.largest_radius()),
        );
        let upper = match matter.end {
            End::Nowhere => return (vec![lower; 2], false),
            // Beyond the outer edge of a halo the vacuum is exact.
            End::Faded(last) if jumps.last().is_some_and(|&edge| edge > last) => {
                end.map_or(f64::INFINITY, |r| r.0)
            }
            End::Whole(last) => end.map_or(last, |r| r.0),
            End::Faded(last) | End::GivenUp(last) => last,
        };
        let mut failures: Vec<(f64, f64)> = Vec::new();
        let sampled = COMBINATIONS.into_iter().zip(&matter.signs);
        for (weights, signs) in sampled.filter(|(weights, _)| self.combinations().contains(weights))
        {
            let mut ends = [&signs.changes, jumps].concat();
            ends.retain(|&end| lower < end && end < upper);
            ends.extend([lower, upper]);
            ends.sort_by(f64::total_cmp);
            let fails = |&(from, to): &(f64, f64)| {
                signs.is_negative(from, to).unwrap_or_else(|| {
                    let middle = (from.sqrt() * to.sqrt()).into();
                    general.series(Quantity::Matter(weights), middle, 0).value() < Real::ZERO
                })
            };
            failures.extend(ends.windows(2).map(|pair| (pair[0], pair[1])).filter(fails));
        }
        let holds_above = |r: f64| !failures.iter().any(|&(from, to)| (from..to).contains(&r));
        let mut edges: Vec<f64> = failures
            .iter()
            .flat_map(|&(from, to)| [from, to])
            .chain([lower])
            .collect();
        edges.retain(|&edge| edge < upper);
        edges.sort_by(f64::total_cmp);
        edges.dedup_by_key(|edge| holds_above(*edge));
        edges.push(upper);
        (edges, holds_above(lower))
    }
}

/// The coefficient of r^(−s−2)/8π that the term (K, s) adds to a combination. It has p_r = −ε and p_⊥ = sε/2.
fn share([energy, radial, tangential]: [f64; 3], (k, s): (Real, Real)) -> Real {
    k * (1.0 - s) * (s * (0.5 * tangential) + (energy - radial))
}
