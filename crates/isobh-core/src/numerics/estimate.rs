//! Series with their error, worked out in as many digits as they turn out to need.

use super::taylor::{Scalar, Series};
use super::wide::Wide;
use crate::{Real, Taylor};

/// The relative error at which more digits would not change a [`Real`].
const FULL_ACCURACY: f64 = 1e-31;
/// The coefficients whose error is weighed. The bounds on later ones are far too cautious.
const WEIGHED: usize = 3;

/// A series whose coefficients have 64 N bits and know their error.
pub(crate) type WideSeries<const N: usize> = Series<Wide<N>>;

/// A series, with the size and the error of its first coefficients.
#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub series: Taylor,
    pub size: f64,
    /// Infinite if the series is not finite.
    pub error: f64,
}

impl Estimate {
    /// Whether the error is within `relative` of the size.
    pub(crate) fn is_within(&self, relative: f64) -> bool {
        self.error <= relative * self.size && self.error.is_finite()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.is_within(FULL_ACCURACY)
    }
}

impl<const N: usize> WideSeries<N> {
    pub(crate) fn exactly(series: &Taylor) -> Self {
        Self::from_fn(series.order(), |k| series.coefficient(k).into())
    }

    /// The series rounded. Leading coefficients that their error cannot tell from zero become zero.
    pub(crate) fn estimate(&self) -> Estimate {
        let terms = self.coefficients();
        let zeros = terms.iter().take_while(|c| c.may_be_zero()).count();
        let series = Taylor::from_fn(self.order(), |k| match k < zeros {
            true => Real::ZERO,
            false => terms[k].to_real(),
        });
        let size: f64 = series
            .coefficients()
            .iter()
            .take(WEIGHED)
            .map(|c| c.size())
            .sum();
        let errors = terms.iter().take(WEIGHED).map(|c| c.error());
        let known = terms.iter().take(WEIGHED).all(Scalar::is_finite);
        Estimate {
            series,
            size,
            error: if known { errors.sum() } else { f64::INFINITY },
        }
    }
}

/// Works out an expression with `$n` limbs of 57, 115 and 231 digits, until the result is `$good`.
macro_rules! with_enough_digits {
    ($good:expr, |$n:ident| $work:expr) => {
        $crate::numerics::estimate::with_enough_digits!(@try $good, $n, $work, 3 6 12)
    };
    (@try $good:expr, $n:ident, $work:expr, $last:literal) => {{
        const $n: usize = $last;
        $work
    }};
    (@try $good:expr, $n:ident, $work:expr, $first:literal $($more:literal)+) => {
        Some($crate::numerics::estimate::with_enough_digits!(@try $good, $n, $work, $first))
            .filter($good)
            .unwrap_or_else(|| $crate::numerics::estimate::with_enough_digits!(@try $good, $n, $work, $($more)+))
    };
}

pub(crate) use with_enough_digits;
