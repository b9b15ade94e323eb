//! Newton's method on the forward map.
//!
//! It iterates in the variable of the quadrature, which beside a horizon is √|r − r_h|. In r
//! itself dρ/dr diverges there, and a step can leave the static region.

use crate::map::Map;
use crate::map::geometry::Place;
use crate::numerics::power_sum::MAX_LOG_RADIUS;
use crate::numerics::solve::solve;
use crate::spacetime::family::is_lost;
use crate::{Error, Real};

/// What an inverse yields: r, the static lapse, ε, p_r and p_⊥.
pub(crate) type Inverted<T> = [T; 5];

/// A point of the slice, on whichever sheet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub place: Place,
    /// d ln r / d ln ρ.
    pub speed: Real,
}

/// The point at `rho`.
pub(crate) fn locate(map: &Map, rho: Real) -> Result<Point, Error> {
    let (tau, sign) = map.fold(map.tau(rho));
    if !tau.is_finite() {
        return Err(Error::beyond_doubles(rho.to_f64()));
    }
    let pieces = &map.forward.pieces;
    let piece = &pieces[pieces
        .partition_point(|piece| piece.end < tau)
        .min(pieces.len() - 1)];
    let (left, right) = piece.bracket();
    let t = if tau <= piece.start {
        left
    } else if tau >= piece.end {
        right
    } else {
        let miss = |t: Real| {
            let (reached, rate) = piece.at(t);
            (reached - tau, rate)
        };
        solve(miss, left, right).ok_or(Error::NotConverged { rho: rho.to_f64() })?
    };
    let place = piece.place(t);
    // Past the last piece only a cylinder goes on, where r no longer changes.
    let covered = piece.start <= tau && tau <= piece.end;
    let settled = place.from_end.is_some_and(|(_, x)| x.size() < 1e-40);
    if !((covered || settled) && place.r.to_f64().ln() < MAX_LOG_RADIUS) {
        return Err(Error::beyond_doubles(rho.to_f64()));
    }
    Ok(Point {
        place,
        speed: map.geometry.speed(place) * sign,
    })
}

/// r, the static lapse and the matter at `rho`.
pub(crate) fn invert(map: &Map, rho: Real) -> Result<Inverted<Real>, Error> {
    let Point { place, speed } = locate(map, rho)?;
    let series = map.geometry.expand(place, 0);
    let matter = series.matter.map(|part| part.value());
    let [energy, radial, tangential] = if is_lost(matter, series.matter_noise) {
        [Real::ZERO; 3]
    } else {
        matter
    };
    Ok([
        place.r,
        speed * series.lapse_factor.value(),
        energy,
        radial,
        tangential,
    ])
}
