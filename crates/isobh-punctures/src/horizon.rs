//! Apparent horizons: the surfaces on which outgoing light does not expand.
//!
//! `docs/orbits-and-horizons.md` gives the method, and the argument by which a horizon is absent.

mod equation;
mod grid;
mod harmonics;
mod measure;
mod search;
mod surface;
mod vector;

use crate::ConformalData;
use equation::Equation;
pub use measure::Horizon;
use surface::Frame;
use vector::{along, between, length};

/// Where a hole is, and roughly how large. The sizes only start the search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Puncture {
    /// Its place.
    pub center: [f64; 3],
    /// Its puncture mass.
    pub mass: f64,
    /// The isotropic radius of the isolated hole's horizon.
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
    let is_hole =
        |p: &Puncture| is_size(p.mass) && is_size(p.rho_plus) && length(p.center).is_finite();
    let separation = match punctures {
        [one] if is_hole(one) => f64::INFINITY,
        [a, b] if is_hole(a) && is_hole(b) && a.center != b.center => {
            length(between(a.center, b.center))
        }
        _ => return Err(HorizonError::Punctures),
    };
    let search = |hole, equation: Equation, radius| match search::search(&equation, radius) {
        Ok(surface) => Ok(surface.map(|surface| Horizon::measure(data, surface))),
        Err(reason) => Err(HorizonError::Undecided { hole, reason }),
    };

    let own = punctures.iter().enumerate().map(|(index, puncture)| {
        let other = punctures.get(1 - index).map(|other| other.center);
        let axis = other.map_or([0.0, 0.0, 1.0], |other| between(puncture.center, other));
        let frame = Frame::new(puncture.center, axis);
        let equation = Equation::own(data, frame, puncture.rho_plus, other.map(|_| separation));
        // Well inside the horizon, and small enough for the other hole not to distort it.
        search(
            Some(index),
            equation,
            puncture.rho_plus.min(separation) / 4.0,
        )
    });
    let own = own.collect::<Result<_, _>>()?;

    let common = if let [a, b] = punctures {
        let axis = between(a.center, b.center);
        let frame = Frame::new(along(a.center, 0.5, axis), axis);
        let equation = Equation::common(data, frame, separation);
        search(None, equation, 2.0 * (separation + a.mass + b.mass))?
    } else {
        None
    };
    Ok(Horizons { own, common })
}
