//! The range of ρ in which a slice has data, and the floor that keeps a grid off the puncture.

use crate::error::require;
use crate::map::Map;
use crate::{ArealRadius, Error, Real, SliceKind};

/// The open interval of ρ in which the slice exists.
pub(super) fn extent(map: &Map, kind: SliceKind) -> (f64, f64) {
    let rho = |tau: Real| map.rho(tau).to_f64();
    let (lower_turn, upper_turn) = map.turning_points();
    // A trumpet ends where its lapse would turn negative.
    let last = map.infinity.or(map.cut);
    let end = last.or(upper_turn.filter(|_| kind == SliceKind::Trumpet));
    let start = last.filter(|_| lower_turn.is_some()).map(|tau| rho(-tau));
    (
        start.unwrap_or(0.0),
        end.map(rho)
            .filter(|end| end.is_finite())
            .unwrap_or(f64::INFINITY),
    )
}

/// Refuses a `rho` outside the extent, and says what ends the slice there.
pub(super) fn require_data(map: &Map, (start, end): (f64, f64), rho: f64) -> Result<(), Error> {
    let reason = if start < rho && rho < end {
        return Ok(());
    } else if rho <= 0.0 || !rho.is_finite() {
        "ρ must be positive and finite".into()
    } else if rho <= start {
        format!("the second sheet ends at ρ = {start:?}; set slice.interior = \"fill\"")
    } else if map.cut.is_some() {
        format!("r reaches spacetime.largest_radius at ρ = {end:?}")
    } else if map.infinity.is_some() {
        format!("r is infinite at ρ = {end:?}")
    } else {
        format!("the trumpet's lapse falls to zero at ρ = {end:?}, beyond the cosmological horizon")
    };
    Err(Error::NoSuchIsotropicRadius { rho, reason })
}

/// The puncture floor: the one `asked` for, if it is in range, or the default.
pub(super) fn choose_floor(
    map: &Map,
    r_plus: ArealRadius,
    asked: Option<f64>,
) -> Result<f64, Error> {
    let (anchor, usual) = (map.anchor().to_f64(), 1e-6 * r_plus.0);
    let Some(floor) = asked else {
        // The floor must not swallow a horizon that lies at a very small ρ.
        return Ok(if usual < anchor { usual } else { 1e-6 * anchor });
    };
    let expected = format_args!(
        "between {:.0e} and {anchor:?}, so that it changes no data far from the puncture",
        1e-50 * anchor
    );
    require(
        (1e-50 * anchor..anchor).contains(&floor),
        "puncture_floor",
        floor,
        expected,
    )?;
    Ok(floor)
}
