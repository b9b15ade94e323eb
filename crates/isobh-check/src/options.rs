//! What a user can ask of the checker, and why it may not run.

use std::path::PathBuf;
use std::str::FromStr;

use isobh_fields::{Progress, SampleError, Stopped};
use isobh_io::input::{GridData, ReadError};

/// Other codes solve for their data, or differentiate numerically, to about this accuracy.
const FOREIGN_TOLERANCE: f64 = 1e-6;

/// The order of centred differences: 2, 4, 6 or 8. The default is 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order(usize);

impl Order {
    /// Every order, the lowest first.
    pub const ALL: [Self; 4] = [Self(2), Self(4), Self(6), Self(8)];

    /// The order as a number.
    pub fn get(self) -> usize {
        self.0
    }

    /// How far its stencil reaches to each side.
    pub(super) fn radius(self) -> usize {
        self.0 / 2
    }
}

impl Default for Order {
    fn default() -> Self {
        Self(4)
    }
}

impl FromStr for Order {
    type Err = CheckError;

    fn from_str(text: &str) -> Result<Self, CheckError> {
        let order = Self::ALL
            .into_iter()
            .find(|order| text.parse() == Ok(order.0));
        order.ok_or_else(|| CheckError::bad_option("order", text, "2, 4, 6 or 8"))
    }
}

/// How to check. Radii are coordinate distances from the centre.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The order of the reported norms. The verdict always takes the highest order that fits.
    pub order: Order,
    /// The centre. The default is the recorded one, or else the one that the metric points to.
    pub center: Option<[f64; 3]>,
    /// Nearer points are left out. The default is the horizon for isobh's files, and else 0.
    pub inner_radius: Option<f64>,
    /// Farther points are left out.
    pub outer_radius: Option<f64>,
    /// The residual, relative to the size of the terms, that is allowed on top of the estimated
    /// error. The default is 0 for isobh's files, and else 10⁻⁶.
    pub tolerance: Option<f64>,
    /// Whether to collect [`Figures`](super::Figures).
    pub figures: bool,
    /// A new file for H, |M| and the [`Status`](super::Status) of each point, in Carpet's layout.
    pub residual_file: Option<PathBuf>,
    /// Follows a check of files, and can stop it.
    pub progress: Progress,
}

impl Options {
    pub(super) fn validate(&self) -> Result<(), CheckError> {
        for (option, value) in [
            ("inner radius", self.inner_radius),
            ("outer radius", self.outer_radius),
            ("tolerance", self.tolerance),
        ] {
            if let Some(value) = value.filter(|value| !(0.0..f64::INFINITY).contains(value)) {
                return Err(CheckError::bad_option(
                    option,
                    value,
                    "a finite number, 0 or more",
                ));
            }
        }
        if let (Some(inner), Some(outer)) = (self.inner_radius, self.outer_radius)
            && outer <= inner
        {
            let expected = format!("more than the inner radius, {inner}");
            return Err(CheckError::bad_option("outer radius", outer, expected));
        }
        match self
            .center
            .filter(|center| !center.iter().all(|x| x.is_finite()))
        {
            Some(center) => Err(CheckError::bad_option(
                "centre",
                format!("{center:?}"),
                "finite",
            )),
            None => Ok(()),
        }
    }

    pub(super) fn tolerance_for(&self, data: &GridData) -> f64 {
        let default = data.provenance().map_or(FOREIGN_TOLERANCE, |_| 0.0);
        self.tolerance.unwrap_or(default)
    }

    pub(super) fn inner_radius_for(&self, data: &GridData) -> f64 {
        let horizon = data.provenance().map(|provenance| provenance.rho_plus);
        self.inner_radius.or(horizon).unwrap_or(0.0)
    }
}

/// Why a check could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields hold")]
pub enum CheckError {
    /// An option that makes no sense.
    #[error("the {option} is {value}; it must be {expected}")]
    BadOption {
        option: &'static str,
        value: String,
        expected: String,
    },
    /// Files that cannot be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A residual file that cannot be written.
    #[error("cannot write {}: {reason}", path.display())]
    Write { path: PathBuf, reason: String },
    /// A spacetime that cannot be evaluated.
    #[error(transparent)]
    Spacetime(#[from] isobh_core::Error),
    /// A point without data.
    #[error(transparent)]
    Sample(#[from] SampleError),
    /// A check that was stopped.
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

impl CheckError {
    pub(super) fn bad_option(
        option: &'static str,
        value: impl ToString,
        expected: impl Into<String>,
    ) -> Self {
        Self::BadOption {
            option,
            value: value.to_string(),
            expected: expected.into(),
        }
    }
}
