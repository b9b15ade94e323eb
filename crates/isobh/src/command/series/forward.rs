//! The reports that rest on the multi-index series.

use anyhow::{Result, ensure};
use isobh_core::paper::{self, Anchor, SeriesMap, Truncation, balanced_order};
use isobh_core::{ArealRadius, IsotropicRadius, Slice};
use serde::Serialize;

/// A base point, and how the forward series reaches it.
pub struct Recipe<'a> {
    pub slice: &'a Slice,
    pub base: IsotropicRadius,
    pub base_r: ArealRadius,
    pub k_max: usize,
    pub anchor: Anchor,
}

/// ρ at the base point by the series. ξ_max and the bound are missing if it fell back to quadrature.
#[derive(Debug, Serialize)]
pub struct Forward {
    pub k_max: usize,
    pub terms: usize,
    /// JSON shows infinity as null.
    pub anchor: f64,
    pub rho: f64,
    /// Of ln ρ, against quadrature.
    pub error: f64,
    pub xi_max: Option<f64>,
    pub tail_bound: Option<f64>,
    /// g, g′ and g″.
    pub g_derivatives: Option<Vec<f64>>,
}

/// r(ρ) with both series truncated.
#[derive(Debug, Serialize)]
pub struct Budget {
    pub r: f64,
    /// Against Newton's method.
    pub error: f64,
    pub forward: f64,
    pub inverse: f64,
    pub coupling: f64,
    pub total: f64,
    pub q: f64,
    pub balanced_order: Option<f64>,
}

#[derive(Debug, Serialize)]
pub struct Richardson {
    pub levels: [Level; 3],
    pub ratio: f64,
    pub extrapolated: Option<f64>,
}

#[derive(Debug, Serialize)]
pub struct Level {
    pub k_max: usize,
    pub order: usize,
    pub r: f64,
}

impl Recipe<'_> {
    pub fn forward(&self) -> Result<Forward> {
        let Self {
            slice,
            base,
            base_r,
            k_max,
            anchor,
        } = *self;
        let map = SeriesMap::new(slice, k_max, anchor)?;
        let between_horizons =
            slice.rho_plus() <= base && slice.rho_up().is_none_or(|rho_up| base <= rho_up);
        ensure!(
            between_horizons || slice.curvature_constant() != 0.0,
            "the forward series covers the static region, and ρ = {:?} lies on another sheet of the slice",
            base.0
        );
        let found = map.isotropic_radius(base_r)?;
        Ok(Forward {
            k_max,
            terms: map.series().term_count(),
            anchor: map.anchor().0,
            rho: found.rho.0,
            error: (found.rho.0 / slice.isotropic_radius(base_r)?.0).ln().abs(),
            xi_max: found.series.map(|sum| sum.xi_max),
            tail_bound: found.series.map(|sum| sum.tail_bound),
            g_derivatives: map.series().g_derivatives(base_r, 2),
        })
    }

    pub fn budget(&self, order: usize, rho: IsotropicRadius) -> Result<Budget> {
        let k_max = self.k_max;
        let budget =
            Truncation { k_max, order }.evaluate(self.slice, self.anchor, self.base_r, rho)?;
        Ok(Budget {
            r: budget.r.0,
            error: (budget.r.0 - self.slice.newton(rho)?.r.0).abs(),
            forward: budget.forward,
            inverse: budget.inverse,
            coupling: budget.coupling,
            total: budget.total(),
            q: budget.q,
            balanced_order: budget
                .xi_max
                .and_then(|xi_max| balanced_order(k_max, xi_max, budget.q)),
        })
    }

    pub fn richardson(&self, rho: IsotropicRadius) -> Result<Richardson> {
        let check = paper::richardson(self.slice, self.anchor, self.base_r, rho)?;
        Ok(Richardson {
            levels: check.values.map(|(Truncation { k_max, order }, r)| Level {
                k_max,
                order,
                r: r.0,
            }),
            ratio: check.ratio,
            extrapolated: check.extrapolated.map(|r| r.0),
        })
    }
}
