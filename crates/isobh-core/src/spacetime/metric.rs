//! The interface through which a user supplies a metric.

use crate::{FormulaMetric, Taylor};

/// A metric ds² = −f dt² + dr²/h + r² dΩ².
///
/// The functions take r as a power series, so ordinary arithmetic yields all the derivatives
/// that the patches and the Einstein equations need. They must be analytic in the static region.
///
/// ```
/// use isobh_core::{Metric, Spacetime, Taylor};
///
/// struct Bardeen { mass: f64, charge: f64 }
///
/// impl Metric for Bardeen {
///     fn f(&self, r: &Taylor) -> Taylor {
///         1.0 - 2.0 * self.mass * r * r / (r * r + self.charge.powi(2)).powf(1.5)
///     }
/// }
///
/// let hole = Spacetime::general(Bardeen { mass: 1.0, charge: 0.5 }, None, None)?;
/// assert_eq!(hole.adm_mass(), Ok(1.0));
/// # Ok::<(), isobh_core::Error>(())
/// ```
pub trait Metric: Send + Sync {
    /// f = −g_tt.
    fn f(&self, r: &Taylor) -> Taylor;

    /// h = 1/g_rr, which is f unless this is overridden.
    fn h(&self, r: &Taylor) -> Taylor {
        self.f(r)
    }

    /// The arguments of every exp, sinh, cosh and tanh in f and h, always in the same order.
    ///
    /// They show where a thin shell or a sharp step lies. Without them, one narrower than about
    /// 1% of its radius can be missed.
    fn exponents(&self, _r: &Taylor) -> Vec<Taylor> {
        Vec::new()
    }
}

impl Metric for FormulaMetric {
    fn f(&self, r: &Taylor) -> Taylor {
        self.f.evaluate(r)
    }

    fn h(&self, r: &Taylor) -> Taylor {
        self.radial().evaluate(r)
    }

    fn exponents(&self, r: &Taylor) -> Vec<Taylor> {
        let formulas = [&self.f].into_iter().chain(&self.h);
        formulas.flat_map(|formula| formula.exponents(r)).collect()
    }
}
