//! What can be said of one point, and of all.

use serde::Serialize;

/// Whether data can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// Truncation and rounding explain the residual at every point that was judged.
    Pass,
    /// The data are wrong somewhere.
    Fail,
    /// No fault was found, but too few points could be judged.
    Inconclusive,
}

/// What became of a point. The numbers are those of the dataset `ISOBH::status`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The residuals are within the estimated error.
    Passed = 0,
    /// A residual exceeds the estimated error.
    Violated = 1,
    /// The metric is not positive definite.
    Indefinite = 2,
    /// The stencil reaches a value that is not finite.
    NotFinite = 3,
    /// The stencil does not fit in the level.
    Edge = 4,
    /// Inside the inner radius, which is the horizon unless it was set.
    Inside = 5,
    /// Beyond the outer radius.
    Outside = 6,
    /// The stencil reaches a filled interior.
    Filled = 7,
    /// The stencil reaches the puncture.
    Puncture = 8,
    /// The lapse vanishes, so that T_μν does not give the density.
    ZeroLapse = 9,
    /// The grid does not resolve the data.
    Unresolved = 10,
    /// The terms of the constraints are lost in the rounding of the data.
    Rounding = 11,
    /// The stencil crosses the edge of a halo.
    HaloEdge = 12,
}

impl Status {
    pub(super) const ALL: [Self; 13] = [
        Self::Passed,
        Self::Violated,
        Self::Indefinite,
        Self::NotFinite,
        Self::Edge,
        Self::Inside,
        Self::Outside,
        Self::Filled,
        Self::Puncture,
        Self::ZeroLapse,
        Self::Unresolved,
        Self::Rounding,
        Self::HaloEdge,
    ];

    /// Whether such points enter the norms.
    pub fn is_judged(self) -> bool {
        matches!(self, Self::Passed | Self::Violated)
    }

    /// A phrase that can follow a count of points.
    pub fn description(self) -> &'static str {
        match self {
            Self::Passed => "within the estimated error",
            Self::Violated => "beyond the estimated error",
            Self::Indefinite => "where the metric is not positive definite",
            Self::NotFinite => "beside a value that is not finite",
            Self::Edge => "too near the edge for the stencil",
            Self::Inside => "inside the inner radius",
            Self::Outside => "beyond the outer radius",
            Self::Filled => "in or beside the filled interior",
            Self::Puncture => "near the puncture",
            Self::ZeroLapse => "where the lapse vanishes",
            Self::Unresolved => "where the grid does not resolve the data",
            Self::Rounding => "where the terms are lost in rounding",
            Self::HaloEdge => "beside the edge of a halo",
        }
    }
}
