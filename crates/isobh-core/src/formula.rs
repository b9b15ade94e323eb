//! Metric functions typed as text.

mod error;
mod parse;
mod program;

use std::collections::BTreeMap;

pub use error::FormulaError;
pub use parse::{MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH};

use crate::{Metric, Taylor};
use program::Program;

/// A function of r, parsed from text.
///
/// It may hold numbers, `r`, `pi`, named parameters, `+ - * / ^`, brackets, and the functions
/// `sqrt`, `exp`, `ln`, `sin`, `cos`, `tan`, `sinh`, `cosh`, `tanh` and the inverses of the last
/// six. `^` binds tighter than a sign and groups to the right.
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
        parse::parse(text, parameters).map(Self)
    }

    /// The function applied to the series `r`.
    pub fn evaluate(&self, r: &Taylor) -> Taylor {
        self.0.run(r, |_| ())
    }
}

/// The [`Metric`] with g_tt = −f and g_rr = 1/h.
#[derive(Clone, Debug)]
pub struct FormulaMetric {
    f: Formula,
    h: Option<Formula>,
}

impl FormulaMetric {
    /// Without `h`, g_rr = 1/f.
    pub fn new(f: Formula, h: Option<Formula>) -> Self {
        Self { f, h }
    }
}

impl Metric for FormulaMetric {
    fn f(&self, r: &Taylor) -> Taylor {
        self.f.evaluate(r)
    }

    fn h(&self, r: &Taylor) -> Taylor {
        self.h.as_ref().unwrap_or(&self.f).evaluate(r)
    }

    fn exponents(&self, r: &Taylor) -> Vec<Taylor> {
        let mut exponents = Vec::new();
        for formula in [&self.f].into_iter().chain(&self.h) {
            formula
                .0
                .run(r, |exponent| exponents.push(exponent.clone()));
        }
        exponents
    }
}
