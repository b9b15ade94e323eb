//! What can go wrong between a description of a spacetime and its radial profile.

/// The most fluids that a spacetime may have.
pub const MAX_FLUIDS: usize = 64;

/// A spacetime, slice or radius for which there are no data.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    /// A number is outside its range.
    #[error("{name} is {}, but must be {expected}", format!("{value:?}").trim_end_matches(".0"))]
    Invalid {
        name: &'static str,
        value: f64,
        expected: String,
    },

    /// There are more fluids than [`MAX_FLUIDS`].
    #[error("there are {count} fluids, and the limit is {MAX_FLUIDS}")]
    TooManyFluids { count: usize },

    /// No static region starts at a root of f.
    #[error("there is no horizon: {reason}")]
    NoHorizon { reason: String },

    /// The static region is ambiguous, or the one asked for does not exist. Each entry holds the
    /// areal radii of a region's ends.
    #[error("the static regions that start at a horizon are {}; set spacetime.static_region to the number of one", listed(.regions))]
    WhichStaticRegion { regions: Vec<(f64, f64)> },

    /// g_tt and g_rr disagree on where the static region ends.
    #[error("f and h do not share their horizons: {reason}")]
    HorizonsDiffer { reason: String },

    /// f has none of the four kinds of far end.
    #[error("the asymptotics are of no known kind: {reason}")]
    UnknownFarEnd { reason: String },

    /// The radius R of the spheres is nowhere positive and growing.
    #[error("the radius of the spheres must be positive and grow with r outside the horizon")]
    BadSpheres,

    /// No static cluster has this density.
    #[error("there is no such halo: {reason}")]
    BadHalo { reason: String },

    /// A formula needs more arithmetic than the set-up allows.
    #[error(
        "the metric takes too long to work out, as one does that oscillates without end or has many special functions"
    )]
    TooCostly,

    /// The spacetime has no stationary maximal slice that ends on a cylinder.
    #[error("there is no trumpet slice: {reason}")]
    NoTrumpet { reason: String },

    /// ρ/r → 1 cannot fix the scale of ρ.
    #[error(
        "ρ/r → 1 cannot fix the scale of ρ, since the metric becomes flat too slowly, as for a w just above -1/3, or its formula loses its digits too early; set slice.horizon_rho"
    )]
    NoScale,

    /// A fill was asked for where no ρ lies inside the horizon.
    #[error("an extremal horizon lies at ρ = 0, so there is no interior to fill")]
    NothingToFill,

    /// The metric is singular inside the static region.
    #[error("the metric is not smooth, finite and static near r = {r:?}")]
    Singular { r: f64 },

    /// A formula's horizon is too degenerate to be located.
    #[error(
        "h has a root of multiplicity above two near r = {r:?}, which cannot be located to all digits; split it slightly"
    )]
    MultipleRoot { r: f64 },

    /// The slice has no point of this areal radius.
    #[error("r = {r:?} is not on the slice, which spans r = {lower:?} to {upper:?}")]
    NoSuchArealRadius { r: f64, lower: f64, upper: f64 },

    /// The slice has no point of this isotropic radius.
    #[error("there are no data at ρ = {rho:?}: {reason}")]
    NoSuchIsotropicRadius { rho: f64, reason: String },

    /// The forward series was asked of a metric that is not a sum of powers.
    #[error(
        "the forward series exists only for mass, charge, Λ and fluids; a formula needs \"quadrature\""
    )]
    NoForwardSeries,

    /// Newton's method did not converge.
    #[error("Newton's method did not converge at ρ = {rho:?}")]
    NotConverged { rho: f64 },

    /// Neighbouring patches disagree, however they are refined.
    #[error(
        "the patches that meet at ρ = {rho:?} differ by {mismatch:.1e}, above the tolerance {tolerance:e}; the metric may not be smooth there"
    )]
    PatchesDisagree {
        rho: f64,
        mismatch: f64,
        tolerance: f64,
    },

    /// The tolerance needs more patches than the limit.
    #[error(
        "{limit} patches of order {order} reach only ρ = {rho:?}; raise inversion.order or inversion.tolerance"
    )]
    TooManyPatches {
        limit: usize,
        order: usize,
        rho: f64,
    },
}

impl Error {
    /// The key of a parameter file that is most to blame, if one is.
    pub fn parameter(&self) -> Option<&'static str> {
        match self {
            Self::Invalid { name, .. } => Some(name),
            Self::TooManyFluids { .. } => Some("fluid"),
            Self::WhichStaticRegion { .. } => Some("static_region"),
            Self::HorizonsDiffer { .. } => Some("h"),
            Self::BadSpheres => Some("R"),
            Self::BadHalo { .. } => Some("density"),
            Self::NoTrumpet { .. } => Some("kind"),
            Self::NothingToFill => Some("interior"),
            Self::NoForwardSeries => Some("forward"),
            Self::NoScale => Some("horizon_rho"),
            Self::PatchesDisagree { .. } => Some("tolerance"),
            Self::TooManyPatches { .. } => Some("order"),
            _ => None,
        }
    }

    pub(crate) fn beyond_doubles(rho: f64) -> Self {
        Self::NoSuchIsotropicRadius {
            rho,
            reason: "the fields there are too large to compute".into(),
        }
    }
}

fn listed(regions: &[(f64, f64)]) -> String {
    let entry = |(index, (lower, upper)): (usize, &(f64, f64))| {
        format!("{}: {lower:?} < r < {upper:?}", index + 1)
    };
    regions
        .iter()
        .enumerate()
        .map(entry)
        .collect::<Vec<_>>()
        .join(", ")
}

/// Refuses the parameter `name` unless it is `valid`.
pub(crate) fn require(
    valid: bool,
    name: &'static str,
    value: f64,
    expected: impl ToString,
) -> Result<(), Error> {
    if valid {
        Ok(())
    } else {
        Err(Error::Invalid {
            name,
            value,
            expected: expected.to_string(),
        })
    }
}

/// Refuses the order of a series unless it lies from `least` to `most`.
pub(crate) fn require_order(order: usize, least: usize, most: usize) -> Result<(), Error> {
    let expected = format_args!("between {least} and {most}");
    require(
        (least..=most).contains(&order),
        "order",
        order as f64,
        expected,
    )
}
