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
mod vector;

use crate::ConformalData;
use crate::vector::{difference, norm};
use chart::Chart;
use equation::Equation;
pub use measure::Horizon;

/// Where a hole is, and roughly how large. The sizes only start the search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Puncture {
    /// Its place.
    pub center: [f64; 3],
    /// Its puncture mass.
    pub mass: f64,
    /// The isotropic radius of the isolated hole's horizon. It is 0 for an extremal hole, whose
    /// horizon lies down an endless throat and not in the slice.
    pub rho_plus: f64,
}

/// The horizons of a slice. `None` means that there is none: an undecided search is an error.
#[derive(Clone, Debug, PartialEq)]
pub struct Horizons {
    /// The horizon around each puncture alone. A hole can lose it, deep inside a common one.
    pub own: Vec<Option<Horizon>>,
    /// The outermost horizon around both punctures.
    pub common: Option<Horizon>,
}

/// Why the horizons are not known.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum HorizonError {
    /// The punctures are not one or two distinct holes.
    #[error("horizons need one or two punctures at distinct, finite places, with positive sizes")]
    Punctures,
    /// The search neither found a horizon nor showed that there is none.
    #[error(
        "cannot tell whether there is {}: {reason}",
        hole.map_or("a common horizon".into(), |hole| format!("a horizon around hole {}", hole + 1))
    )]
    Undecided {
        /// The hole, from 0, or `None` for the common horizon.
        hole: Option<usize>,
        /// Where the search stopped.
        reason: &'static str,
    },
}

/// Finds the horizon of each of one or two punctures, and their common horizon.
pub fn find(data: &dyn ConformalData, punctures: &[Puncture]) -> Result<Horizons, HorizonError> {
    let is_size = |size: f64| size > 0.0 && size.is_finite();
    let is_hole = |p: &Puncture| {
        is_size(p.mass) && (is_size(p.rho_plus) || p.rho_plus == 0.0) && norm(p.center).is_finite()
    };
    let is_distinct = matches!(punctures, [a, b] if a.center != b.center);
    if !(punctures.iter().all(is_hole) && (punctures.len() == 1 || is_distinct)) {
        return Err(HorizonError::Punctures);
    }
    // The horizon around the chart's origin and `other`, which is likely to lie within `radius`.
    let search = |hole, chart: Chart, other: Option<&Puncture>, radius| {
        let other = other.map(|other| chart.swap(difference(other.center, chart.center)));
        match search::search(&Equation::new(data, chart, other, radius)) {
            Ok(surface) => Ok(surface.map(|surface| Horizon::measure(data, chart, surface))),
            Err(reason) => Err(HorizonError::Undecided { hole, reason }),
        }
    };
    let own = punctures.iter().enumerate().map(|(index, puncture)| {
        if puncture.rho_plus == 0.0 {
            return Ok(None);
        }
        let chart = Chart {
            center: puncture.center,
            inversion: Some(puncture.rho_plus),
        };
        search(
            Some(index),
            chart,
            punctures.get(1 - index),
            puncture.rho_plus,
        )
    });
    let own = own.collect::<Result<_, _>>()?;
    let common = if let [a, b] = punctures {
        let chart = Chart {
            center: a.center,
            inversion: None,
        };
        search(None, chart, Some(b), a.mass + b.mass)?
    } else {
        None
    };
    Ok(Horizons { own, common })
}
