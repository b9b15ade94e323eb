//! The point about which a local inverse is expanded.

use crate::error::require;
use crate::inverse::newton::{self, Point};
use crate::{Error, IsotropicRadius, Slice};

/// The point of the slice at `rho`, ready for series of any order.
pub(super) fn locate(slice: &Slice, rho: IsotropicRadius) -> Result<Point, Error> {
    let (start, end) = slice.extent;
    let expected = format_args!("between {start:?} and {end:?}, where the slice exists");
    require(start < rho.0 && rho.0 < end, "ρ", rho.0, expected)?;
    let mut point = newton::locate(&slice.map, rho.0.into())?;
    point.place.from_end = None;
    Ok(point)
}
