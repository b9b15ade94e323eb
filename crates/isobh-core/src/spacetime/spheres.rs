//! A metric −f dt² + dx²/h + R(x)² dΩ², rewritten in the areal radius r = R(x).

use super::Metric;
use crate::numerics::estimate::{Estimate, WideSeries, with_enough_digits};
use crate::numerics::solve::{bisect, solve};
use crate::numerics::taylor::Scalar;
use crate::numerics::wide::Wide;
use crate::{Error, Formula, FormulaMetric, Real, Taylor};

/// The powers of ten between which x is followed: all that a scan in r can need.
const DECADES: std::ops::RangeInclusive<i32> = -62..=202;
/// The entries of the table in each.
const PER_DECADE: i32 = 4;

pub(super) struct Spheres {
    metric: FormulaMetric,
    radius: Formula,
    /// ln x and R, rising, on the outermost stretch on which R grows.
    table: Vec<(f64, f64)>,
}

impl Spheres {
    /// Only spheres up to `largest` count.
    pub(super) fn new(
        metric: FormulaMetric,
        radius: Formula,
        largest: Option<f64>,
    ) -> Result<Self, Error> {
        let rising = |log_x: f64| {
            let x = Real::from(log_x).exp();
            let series = radius.evaluate(&Taylor::linear(x, x, 1));
            let [r, rise] = [0, 1].map(|k| series.coefficient(k).to_f64());
            (r.is_normal() && r > 0.0 && rise > 0.0).then_some((log_x, r))
        };
        let step = std::f64::consts::LN_10 / f64::from(PER_DECADE);
        let places = (DECADES.start() * PER_DECADE..=DECADES.end() * PER_DECADE)
            .map(|k| (f64::from(k) + 0.37) * step);
        let mut entries: Vec<_> = places.map(rising).collect();
        let passes = |pair: &[Option<(f64, f64)>]| match (pair, largest) {
            ([first, Some(second)], Some(largest)) => {
                first.is_none_or(|first| first.1 <= largest) && largest < second.1
            }
            _ => false,
        };
        if let Some(index) = entries.windows(2).position(passes) {
            entries.truncate(index + 2);
        }
        let inwards = entries.into_iter().rev().skip_while(Option::is_none);
        let mut table: Vec<(f64, f64)> = Vec::new();
        for entry in inwards.map_while(|entry| entry) {
            if table.last().is_some_and(|last| last.1 <= entry.1) {
                break;
            }
            table.push(entry);
        }
        let Some(&(log_x, least)) = table.last() else {
            return Err(Error::BadSpheres);
        };
        // The stretch begins between two entries, at a throat or where R vanishes.
        let start = bisect(|log_x| rising(log_x).is_some(), [log_x - step, log_x], 45)[1];
        table.extend(rising(start).filter(|entry| entry.1 < least));
        table.reverse();
        Ok(Self {
            metric,
            radius,
            table,
        })
    }

    /// Radii that close in on the smallest sphere, just outside which a horizon can lie.
    pub(super) fn near_throat(&self) -> Vec<f64> {
        (1..=20)
            .map(|k| self.table[0].1 * (1.0 + 0.25_f64.powi(k)))
            .collect()
    }

    /// x as a series in the relative change of `r`, by Newton's method on series.
    fn coordinate<const N: usize>(&self, r: Wide<N>, order: usize) -> WideSeries<N> {
        let index = self.table.partition_point(|entry| entry.1 < r.to_f64());
        let target = r.to_real();
        let miss = |log_x: Real| {
            let x = log_x.exp();
            let series = self.radius.evaluate(&Taylor::linear(x, x, 1));
            (
                (series.value() / target).ln(),
                series.coefficient(1) / series.value(),
            )
        };
        // A step to spare, since the table is rounded.
        let bracket = (1..self.table.len()).contains(&index).then(|| {
            [
                index.saturating_sub(2),
                (index + 1).min(self.table.len() - 1),
            ]
            .map(|k| Real::from(self.table[k].0))
        });
        let Some(log_x) = bracket.and_then(|[below, above]| solve(miss, below, above)) else {
            return WideSeries::from_fn(order, |_| Wide::NAN);
        };
        let (mut x, mut slope) = (Wide::from(log_x.exp()), Wide::ONE);
        for _ in 0..=N.ilog2() {
            let series = self
                .radius
                .wide(&WideSeries::linear(x.middle(), Wide::ONE, 1));
            slope = series.coefficient(1);
            x = x.middle() - (series.value() - r) / slope;
        }
        let mut x = WideSeries::linear(x, r / slope, order.min(1));
        while x.order() < order {
            let order = order.min(2 * x.order() + 1);
            x = x.truncated(order);
            let reached = self.radius.wide(&x);
            let inverse_slope = (x.derivative() / reached.derivative()).truncated(order);
            x = x - (reached - WideSeries::linear(r, r, order)) * inverse_slope;
        }
        x
    }

    pub(super) fn f<const N: usize>(&self, r: Wide<N>, order: usize) -> WideSeries<N> {
        self.metric.f.wide(&self.coordinate(r, order))
    }

    /// h R′² and, `with_f`, f as well.
    pub(super) fn h<const N: usize>(
        &self,
        r: Wide<N>,
        order: usize,
        with_f: bool,
    ) -> (WideSeries<N>, Option<WideSeries<N>>) {
        let x = self.coordinate(r, order + 1);
        let (stretch, x) = ((x.derivative() / r).powi(-2), x.truncated(order));
        (
            self.metric.radial().wide(&x) * stretch,
            with_f.then(|| self.metric.f.wide(&x)),
        )
    }

    pub(super) fn exponents(&self, r: Real, order: usize) -> Vec<Taylor> {
        let x = with_enough_digits!(Estimate::is_full, |N| self
            .coordinate::<N>(r.into(), order)
            .estimate());
        [
            self.metric.exponents(&x.series),
            self.radius.exponents(&x.series),
        ]
        .concat()
    }
}
