//! How many horizons there can be, and how the map behaves at one.

use crate::numerics::power_sum::Zero;
use crate::{Kiselev, PowerSum, Real, Spacetime};

/// The most positive roots that f can have, counted with multiplicity: one fewer than it has distinct powers.
///
/// ```
/// use isobh_core::{Kiselev, paper::root_count_bound};
///
/// assert_eq!(root_count_bound(&Kiselev::new(1.0, 0.5, 0.01, &[])?), 3);
/// # Ok::<(), isobh_core::Error>(())
/// ```
pub fn root_count_bound(metric: &Kiselev) -> usize {
    let terms = metric.terms.iter().map(|&(k, s)| (-k, -s));
    PowerSum::new(terms.chain([(Real::ONE, Real::ZERO)]))
        .terms()
        .len()
        .saturating_sub(1)
}

/// γ_h = 2/(r_h √|h′(r_h)|) at r₊ and at r↑, or `None` for a horizon that is absent or extremal.
///
/// On the t = const slice, ρ = ρ_h (1 ± γ_h √|r − r_h| + …) beside the horizon.
pub fn horizon_gammas(spacetime: &Spacetime) -> [Option<f64>; 2] {
    [Some(spacetime.region.lower), spacetime.region.upper].map(|horizon| {
        let Zero { r, .. } = horizon.filter(|zero| zero.multiplicity == 1)?;
        let r_times_slope = spacetime.family.expand(r, 1, 1).h.coefficient(1);
        Some((2.0 / (r * r_times_slope.abs()).sqrt()).to_f64())
    })
}
