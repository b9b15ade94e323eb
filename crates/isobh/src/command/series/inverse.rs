//! The report on the inverse series.

use anyhow::{Result, ensure};
use isobh_core::paper::{self, InverseSeries, MethodError, Singularity, closed_coefficients};
use isobh_core::{IsotropicRadius, Slice};
use serde::Serialize;

use super::{Method, Section};

/// The bound on a remainder needs the radius of convergence, and so at least this many coefficients.
const BOUND_ORDER: usize = 60;

#[derive(Debug, Serialize)]
pub struct Inverse {
    pub rho: f64,
    pub r: f64,
    pub method: Method,
    pub order: usize,
    pub length: f64,
    pub coefficients: Vec<Coefficient>,
    pub digits: Digits,
    pub other_method: Section<Comparison>,
    pub closed_coefficients: Section<[f64; 3]>,
    pub convergence: Option<Convergence>,
}

#[derive(Debug, Serialize)]
pub struct Coefficient {
    pub n: usize,
    pub value: Option<f64>,
    pub scaled: f64,
    pub rounding: f64,
}

/// The last orders at which rounding leaves 15 digits, 8 digits and one.
#[derive(Debug, Serialize)]
pub struct Digits {
    pub fifteen: usize,
    pub eight: usize,
    pub one: usize,
}

/// The largest relative difference of the two methods, up to the last order at which both keep 15 digits.
#[derive(Debug, Serialize)]
pub struct Comparison {
    pub digits: Digits,
    pub up_to_order: usize,
    pub difference: f64,
}

#[derive(Debug, Serialize)]
pub struct Convergence {
    pub order: usize,
    pub ratio_test: f64,
    pub root_test: f64,
    pub domb_sykes: Option<DombSykes>,
}

#[derive(Debug, Serialize)]
pub struct DombSykes {
    pub radius: f64,
    pub exponent: f64,
    pub complex_pair: bool,
    /// The real and the imaginary part of its ρ.
    pub singularity: [f64; 2],
    pub scatter: f64,
}

/// The series at one point, beside Newton's method.
#[derive(Debug, Serialize)]
pub struct Sum {
    pub rho: f64,
    pub r: f64,
    pub newton: f64,
    pub error: f64,
    pub cauchy_bound: Option<f64>,
    /// What the rounding of the coefficients and of r adds to that bound.
    pub rounding: f64,
}

impl Inverse {
    pub fn new(slice: &Slice, series: &InverseSeries, method: Method) -> Self {
        let (base, order) = (series.base(), series.order());
        let coefficient = |(n, (scaled, &rounding))| Coefficient {
            n,
            value: series.coefficient(n),
            scaled,
            rounding,
        };
        let other = match method {
            Method::Equation => InverseSeries::by_reversion(slice, base, order),
            Method::Reversion => InverseSeries::by_equation(slice, base, order),
        };
        Self {
            rho: base.0,
            r: series.base_r().0,
            method,
            order,
            length: series.length(),
            coefficients: series
                .scaled_coefficients()
                .into_iter()
                .zip(series.rounding())
                .enumerate()
                .map(coefficient)
                .collect(),
            digits: Digits::new(series),
            other_method: other.map(|other| Comparison::new(series, &other)).into(),
            closed_coefficients: closed_coefficients(slice, base).into(),
            convergence: series.convergence().map(|found| Convergence {
                order: found.order,
                ratio_test: found.ratio_test,
                root_test: found.root_test,
                domb_sykes: found.domb_sykes.map(|fit| DombSykes::new(&fit, base)),
            }),
        }
    }
}

impl Digits {
    fn new(series: &InverseSeries) -> Self {
        let [fifteen, eight, one] =
            [1e-15, 1e-8, 1e-1].map(|accuracy| series.reliable_order(accuracy));
        Self {
            fifteen,
            eight,
            one,
        }
    }
}

impl Comparison {
    fn new(series: &InverseSeries, other: &InverseSeries) -> Self {
        let digits = Digits::new(other);
        let up_to_order = digits.fifteen.min(series.reliable_order(1e-15));
        let (own, others) = (series.scaled_coefficients(), other.scaled_coefficients());
        // A coefficient that vanishes has no relative error.
        let rounding = |n: usize| series.rounding()[n].max(other.rounding()[n]);
        let orders = (0..=up_to_order).filter(|&n| rounding(n) <= 1e-15 * own[n].abs());
        let difference = orders
            .map(|n| (others[n] / own[n] - 1.0).abs())
            .fold(0.0, f64::max);
        Self {
            digits,
            up_to_order,
            difference,
        }
    }
}

impl DombSykes {
    fn new(fit: &paper::DombSykes, base: IsotropicRadius) -> Self {
        let [real, imaginary] = match fit.singularity {
            Singularity::Real { offset } => [offset, 0.0],
            Singularity::ComplexPair { angle } => {
                [fit.radius * angle.cos(), fit.radius * angle.sin()]
            }
        };
        Self {
            radius: fit.radius,
            exponent: fit.exponent,
            complex_pair: imaginary != 0.0,
            singularity: [base.0 + real, imaginary],
            scatter: fit.scatter,
        }
    }
}

impl Sum {
    pub fn new(slice: &Slice, series: &InverseSeries, rho: IsotropicRadius) -> Result<Self> {
        let (base, order) = (series.base(), series.order());
        let newton = slice.newton(rho)?;
        ensure!(
            !newton.filled,
            "--at {:?} lies in the filled interior; add --set slice.interior=exact",
            rho.0
        );
        let r = series.at(rho, order).0;
        ensure!(
            r.is_finite(),
            MethodError::OutsideDisc {
                base: base.0,
                rho: rho.0
            }
        );
        let z = (rho.0 - base.0).abs() / series.length();
        let rounding = series
            .rounding()
            .iter()
            .rev()
            .fold(0.0, |sum, error| sum * z + error);
        let longer = InverseSeries::by_equation(slice, base, order.max(BOUND_ORDER))?;
        Ok(Self {
            rho: rho.0,
            r,
            newton: newton.r.0,
            error: (r - newton.r.0).abs(),
            cauchy_bound: longer.remainder_bound(rho, order),
            rounding: rounding + f64::EPSILON * r.abs(),
        })
    }
}
