//! Apparent horizons: the surfaces on which outgoing light does not expand.
//!
//! `docs/orbits-and-horizons.md` gives the method, and the argument by which a horizon is absent.

mod chart;
mod equation;
mod grid;
mod harmonics;
mod measure;
mod search;
mod surface;
#[cfg(test)]
mod tests;
mod vector;

use crate::vector::difference;
use crate::{ConformalData, SolvedHole};
use chart::Chart;
use equation::Equation;
pub use measure::Horizon;

/// The horizons of a slice. `None` means that there is none: an undecided search is an error.
#[derive(Clone, Debug, PartialEq)]
pub struct Horizons {
    /// The horizon around each puncture alone. A hole can lose it, deep inside a common one, and
    /// that of an extremal hole lies down an endless throat and not in the slice.
    pub own: Vec<Option<Horizon>>,
    /// The outermost horizon around both punctures.
    pub common: Option<Horizon>,
}

/// The search neither found a horizon nor showed that there is none.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "cannot tell whether there is {}: {reason}",
    hole.map_or("a common horizon".into(), |hole| format!("a horizon around hole {}", hole + 1))
)]
pub struct HorizonError {
    /// The hole, from 0, or `None` for the common horizon.
    hole: Option<usize>,
    /// Where the search stopped.
    reason: &'static str,
}

/// Finds the horizon of each of one or two holes, and their common horizon. Their sizes only
/// start the search.
pub(crate) fn find(
    data: &dyn ConformalData,
    holes: &[SolvedHole],
) -> Result<Horizons, HorizonError> {
    // The horizon around the chart's origin and `other`, which is likely to lie within `radius`.
    let search = |hole, chart: Chart, other: Option<&SolvedHole>, radius| {
        let other = other.map(|other| chart.swap(difference(other.center, chart.center)));
        match search::search(&Equation::new(data, chart, other, radius)) {
            Ok(surface) => Ok(surface.map(|surface| Horizon::measure(data, chart, surface))),
            Err(reason) => Err(HorizonError { hole, reason }),
        }
    };
    let own = holes.iter().enumerate().map(|(index, hole)| {
        if hole.rho_plus == 0.0 {
            return Ok(None);
        }
        let chart = Chart {
            center: hole.center,
            inversion: Some(hole.rho_plus),
        };
        search(Some(index), chart, holes.get(1 - index), hole.rho_plus)
    });
    let own = own.collect::<Result<_, _>>()?;
    let common = if let [a, b] = holes {
        let chart = Chart {
            center: a.center,
            inversion: None,
        };
        // With matter of negative energy, a hole can be larger than its mass.
        let size = |hole: &SolvedHole| hole.puncture_mass.max(2.0 * hole.rho_plus);
        search(None, chart, Some(b), size(a) + size(b))?
    } else {
        None
    };
    Ok(Horizons { own, common })
}
