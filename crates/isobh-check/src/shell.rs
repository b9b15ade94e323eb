//! Where a convergence study takes its points.

use crate::options::{CheckError, Options};
use crate::stencil::WIDEST;

/// The shell starts this many of the widest spacings out, where every order is asymptotic.
pub(super) const SPACINGS_TO_SHELL: f64 = 12.0;

/// The room about a hole in which the data can be differenced. Radii are coordinate distances.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings {
    /// Where the hole is.
    pub center: [f64; 3],
    /// A length over which the data change near the horizon.
    pub scale: f64,
    /// The shell starts here or farther out, unless its radii are given.
    pub horizon: f64,
    /// No stencil may reach inside this: the puncture floor, or a filled interior.
    pub blind: f64,
    /// The shell ends here or farther in, unless its radii are given. It may be infinite.
    pub farthest: f64,
}

/// The widest spacing, and the radii of the shell.
pub(super) fn choose(
    surroundings: &Surroundings,
    spacing: Option<f64>,
    options: &Options,
) -> Result<(f64, [f64; 2]), CheckError> {
    let Surroundings {
        scale,
        horizon,
        blind,
        farthest,
        ..
    } = *surroundings;
    let mut spacing = spacing.unwrap_or((scale / SPACINGS_TO_SHELL).log2().floor().exp2());
    if !(spacing.is_normal() && spacing > 0.0) {
        return Err(CheckError::bad_option(
            "spacing",
            spacing,
            "positive and finite",
        ));
    }
    let farthest = options.outer_radius.unwrap_or(farthest);
    let nearest = |spacing: f64| {
        let clear = (SPACINGS_TO_SHELL * spacing).max(blind + (WIDEST + 1) as f64 * spacing);
        options.inner_radius.unwrap_or(horizon.max(clear))
    };
    while spacing > 1e-6 * scale && nearest(spacing) + SPACINGS_TO_SHELL * spacing > farthest {
        spacing /= 2.0;
    }
    let inner = nearest(spacing);
    let outer = options.outer_radius.unwrap_or(farthest.min(2.0 * inner));
    if inner <= blind + WIDEST as f64 * spacing {
        let expected = format!("more than {WIDEST} spacings of {spacing} beyond rho = {blind:e}");
        return Err(CheckError::bad_option("inner radius", inner, expected));
    }
    if !(inner..1e9 * spacing).contains(&outer) {
        let expected = format!("between the inner radius, {inner}, and 1e9 spacings");
        return Err(CheckError::bad_option("outer radius", outer, expected));
    }
    Ok((spacing, [inner, outer]))
}
