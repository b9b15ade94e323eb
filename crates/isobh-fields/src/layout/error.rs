//! Why a code cannot use a grid.

use crate::GridError;

/// Powers of two that divide the default largest box of both codes.
pub(super) const BLOCKING_FACTORS: [usize; 4] = [4, 8, 16, 32];
pub(super) const MAX_TRAILING_COMPONENTS: usize = 200;
pub(super) const MAX_NAME_LENGTH: usize = 64;

/// Why CarpetX or GRChombo cannot use a grid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum LayoutError {
    #[error(transparent)]
    Grid(#[from] GridError),
    #[error("{0} is not one of the blocking factors {BLOCKING_FACTORS:?}")]
    BlockingFactor(usize),
    #[error(
        "{code} keeps these fields {needed}-centred; set centering to \"{needed}\", or leave it out"
    )]
    Centering {
        code: &'static str,
        needed: &'static str,
    },
    #[error("{code} needs one spacing for all three axes; {nearest}")]
    UnequalSpacing { code: &'static str, nearest: String },
    #[error(
        "the domain is {} cells, and {code} needs multiples of the blocking factor \
         {blocking_factor}; {nearest}",
        cells.map(|count| format!("{count:?}").trim_end_matches(".0").to_owned()).join(" × ")
    )]
    PartialBlocks {
        code: &'static str,
        cells: [f64; 3],
        blocking_factor: usize,
        nearest: String,
    },
    #[error(
        "GRChombo needs at least 3 ghost zones, or 4 at sixth order, and at most the blocking \
         factor {blocking_factor}; the nearest number that works is {nearest}"
    )]
    GhostZones {
        blocking_factor: usize,
        nearest: usize,
    },
    #[error(
        "CarpetX reads each level from one array that spans the domain, and HDF5 cannot count \
         the points of that of level {level}; {}",
        match level.checked_sub(1) {
            Some(radii) => format!("keep the first {radii} radii, or use a smaller domain"),
            None => "use a coarser spacing or a smaller domain".to_owned(),
        }
    )]
    ArrayTooLarge { level: usize },
    #[error(
        "level {level} has {boxes} boxes, and GRChombo counts up to {}; use a coarser spacing or \
         a smaller level",
        i32::MAX
    )]
    TooManyBoxes { level: usize, boxes: u128 },
    #[error("{0} components are more than the limit of {MAX_TRAILING_COMPONENTS}")]
    TooManyComponents(usize),
    #[error(
        "{0:?} cannot name a component; use the name in the executable's UserVariables.hpp, \
         which has 1 to {MAX_NAME_LENGTH} printable ASCII characters and no space"
    )]
    ComponentName(String),
    #[error("{0:?} names another component; list each one that follows B3 once")]
    RepeatedComponent(String),
}

impl LayoutError {
    /// What to change: a field of [`GridSpec`](crate::GridSpec), `blocking_factor` or
    /// `trailing_components`.
    pub fn key(&self) -> &'static str {
        match self {
            Self::Grid(error) => error.key(),
            Self::BlockingFactor(_) => "blocking_factor",
            Self::Centering { .. } => "centering",
            Self::UnequalSpacing { .. }
            | Self::PartialBlocks { .. }
            | Self::ArrayTooLarge { level: 0 }
            | Self::TooManyBoxes { level: 0, .. } => "spacing",
            Self::GhostZones { .. } => "ghost_zones",
            Self::ArrayTooLarge { .. } | Self::TooManyBoxes { .. } => "refinement_radii",
            Self::TooManyComponents(_) | Self::ComponentName(_) | Self::RepeatedComponent(_) => {
                "trailing_components"
            }
        }
    }
}
