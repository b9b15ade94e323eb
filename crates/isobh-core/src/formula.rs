//! Metric functions typed as text.

mod error;
mod function;
mod names;
mod parse;
mod program;

use std::collections::BTreeMap;

pub use error::FormulaError;
pub use parse::{MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH};

use crate::numerics::estimate::{Estimate, WideSeries, with_enough_digits};
use crate::numerics::wide::Wide;
use crate::{Real, Taylor};
use program::Program;

/// A function of r, parsed from text.
///
/// It may hold numbers, `r`, `pi`, `e`, named parameters, `+ - * / ^`, brackets, the elementary
/// functions, `erf`, `erfc`, `gamma`, `gammainc(s, from, to)` and `hyp2f1(a, b, c, z)`. `^` binds
/// tighter than a sign and groups to the right. Where its terms cancel, it is worked out in up
/// to 231 digits.
///
/// ```
/// use isobh_core::{Formula, FormulaMetric, Spacetime};
///
/// let f = Formula::parse("1 - 2*M/r", &[("M".into(), 1.5)].into())?;
/// let hole = Spacetime::general(FormulaMetric::new(f, None), None, None)?;
/// assert_eq!(hole.r_plus().0, 3.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula(Program);

impl Formula {
    /// Fails on bad syntax, an unknown name, a constant part that is not finite, and past
    /// [`MAX_FORMULA_LENGTH`] or [`MAX_FORMULA_DEPTH`].
    pub fn parse(text: &str, parameters: &BTreeMap<String, f64>) -> Result<Self, FormulaError> {
        let as_text = |(name, value): (&String, &f64)| (name.clone(), format!("{value:?}"));
        Self::with_parts(text, &parameters.iter().map(as_text).collect())
    }

    /// A formula whose names stand for further formulas, which may use r and each other.
    ///
    /// Fails as [`Formula::parse`] does, and if a part depends on itself.
    pub fn with_parts(text: &str, parts: &BTreeMap<String, String>) -> Result<Self, FormulaError> {
        parse::parse(text, parts).map(Self)
    }

    /// The names in `text`, each in the one spelling that a formula gives it: ρ₀ is `rho0`.
    pub fn names(text: &str) -> impl Iterator<Item = String> {
        let words = text.split(|character| !names::continues_name(character));
        words.filter(|word| !word.is_empty()).map(names::spelled)
    }

    /// The function applied to the series `r`.
    pub fn evaluate(&self, r: &Taylor) -> Taylor {
        with_enough_digits!(Estimate::is_full, |N| self
            .wide::<N>(&WideSeries::exactly(r))
            .estimate())
        .series
    }

    /// `factor` · rⁿ times the function, which need not fit a double by itself.
    pub(crate) fn scaled_value(&self, r: Real, n: i32, factor: Real) -> Real {
        /// The error that does not count, even where the function is smaller.
        const FLOOR: f64 = 1e-40;
        let scaled = with_enough_digits!(|it: &Estimate| it.is_full() || it.error < FLOOR, |N| {
            let r = WideSeries::<N>::linear(r.into(), r.into(), 0);
            (self.wide(&r) * r.powi(n) * Wide::from(factor)).estimate()
        });
        scaled.series.value()
    }

    pub(crate) fn wide<const N: usize>(&self, r: &WideSeries<N>) -> WideSeries<N> {
        self.0.run(r)
    }

    /// Everything that depends on r and is exponentiated on the way, always in the same order.
    pub(crate) fn exponents(&self, r: &Taylor) -> Vec<Taylor> {
        self.0.exponents(r)
    }
}

/// The [`Metric`](crate::Metric) with g_tt = −f and g_rr = 1/h.
#[derive(Clone, Debug)]
pub struct FormulaMetric {
    pub(crate) f: Formula,
    pub(crate) h: Option<Formula>,
}

impl FormulaMetric {
    /// Without `h`, g_rr = 1/f.
    pub fn new(f: Formula, h: Option<Formula>) -> Self {
        Self { f, h }
    }

    pub(crate) fn radial(&self) -> &Formula {
        self.h.as_ref().unwrap_or(&self.f)
    }
}
