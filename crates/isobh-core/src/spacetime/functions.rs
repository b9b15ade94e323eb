//! The ways to give f and h, behind one interface: series in the areal radius that know their error.

use super::Metric;
use super::halo::Cluster;
use super::spheres::Spheres;
use crate::numerics::estimate::WideSeries;
use crate::numerics::wide::Wide;
use crate::{FormulaMetric, Real, Taylor};

pub(super) enum Functions {
    /// A user's code, which works in double-double alone.
    Code(Box<dyn Metric>),
    Formulas(FormulaMetric),
    Spheres(Spheres),
    Cluster(Cluster),
}

/// g_tt = −f or g_rr = 1/h.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    F,
    H,
}

impl Functions {
    /// The series of `part` about `r`, in x with r(1 + x) as the radius.
    pub(super) fn series<const N: usize>(
        &self,
        part: Part,
        r: Wide<N>,
        order: usize,
    ) -> WideSeries<N> {
        let radius = || WideSeries::linear(r, r, order);
        match (self, part) {
            (Self::Code(metric), Part::F) => by_trial(&|r| metric.f(r), r.to_real(), order),
            (Self::Code(metric), Part::H) => by_trial(&|r| metric.h(r), r.to_real(), order),
            (Self::Formulas(metric), Part::F) => metric.f.wide(&radius()),
            (Self::Formulas(metric), Part::H) => metric.radial().wide(&radius()),
            (Self::Spheres(spheres), Part::F) => spheres.f(r, order),
            (Self::Spheres(spheres), Part::H) => spheres.h(r, order, false).0,
            (Self::Cluster(cluster), Part::F) => cluster.f(r, order),
            (Self::Cluster(cluster), Part::H) => cluster.h(r, order),
        }
    }

    /// The series of f and h.
    pub(super) fn both<const N: usize>(&self, r: Wide<N>, order: usize) -> [WideSeries<N>; 2] {
        if let Self::Spheres(spheres) = self
            && let (h, Some(f)) = spheres.h(r, order, true)
        {
            return [f, h];
        }
        [Part::F, Part::H].map(|part| self.series(part, r, order))
    }

    /// See [`Metric::exponents`].
    pub(super) fn exponents(&self, r: Real, order: usize) -> Vec<Taylor> {
        let radius = Taylor::linear(r, r, order);
        match self {
            Self::Code(metric) => metric.exponents(&radius),
            Self::Formulas(metric) => metric.exponents(&radius),
            Self::Spheres(spheres) => spheres.exponents(r, order),
            Self::Cluster(cluster) => cluster.density.exponents(&radius),
        }
    }

    /// The radii at which the matter begins or ends, and the metric is not analytic.
    pub(super) fn edges(&self) -> &[f64] {
        match self {
            Self::Cluster(cluster) => &cluster.edges,
            _ => &[],
        }
    }

    /// Radii that a scan needs besides its own.
    pub(super) fn landmarks(&self) -> Vec<f64> {
        let beside = |edge: &f64| [-1.0, 1.0].map(|side| edge * (1.0 + side * super::scan::BESIDE));
        match self {
            Self::Spheres(spheres) => spheres.near_throat(),
            _ => self.edges().iter().flat_map(beside).collect(),
        }
    }
}

/// The series of a user's `function`. Code can cancel in ways that nothing but a trial reveals, so
/// the error is how far its series a tiny step away is from what this one predicts.
fn by_trial<const N: usize>(
    function: &dyn Fn(&Taylor) -> Taylor,
    r: Real,
    order: usize,
) -> WideSeries<N> {
    /// The rounding of a few dozen operations.
    const ROUNDING: f64 = 1e-30;
    /// Few trials can miss the typical error by this factor.
    const CAUTION: f64 = 10.0;
    /// The matter needs no higher derivative, and its slope one more.
    const TRIED: usize = 3;
    let series = |r: Real, order| function(&Taylor::linear(r, r, order));
    let tried = order.min(TRIED);
    let here = series(r, order.max(tried + 2));
    let near = here.truncated(tried + 2);
    let misses = [1.1e-12, -0.7e-12, 0.3e-12]
        .map(Real::from)
        .map(|step| series(r + r * step, tried) - near.shifted(step, step + 1.0, tried));
    WideSeries::from_fn(order, |k| {
        let missed: f64 = misses.iter().map(|miss| miss.coefficient(k).size()).sum();
        let error = CAUTION * missed + ROUNDING * here.coefficient(k).size();
        Wide::from(here.coefficient(k)) + Wide::from(error).as_error()
    })
}
