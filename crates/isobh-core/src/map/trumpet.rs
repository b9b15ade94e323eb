//! The stationary maximal slice (Estabrook et al. 1973, Phys. Rev. D 7, 2814).
//!
//! Every constant C gives a maximal slice with 1/g_rr = f + C²/r⁴. The trumpet is the one for
//! which that has a double root r₀ inside the horizon: 4f + r f′ = 0 and C² = −r₀⁴ f(r₀).

use super::geometry::Geometry;
use crate::numerics::power_sum::Zero;
use crate::spacetime::Region;
use crate::spacetime::family::Probe;
use crate::{Error, Real, Spacetime};

pub(super) fn geometry(spacetime: &Spacetime) -> Result<Geometry, Error> {
    let (family, horizon) = (spacetime.family.clone(), spacetime.region.lower);
    let refuse = |reason: &str| Error::NoTrumpet {
        reason: reason.into(),
    };
    if !family.f_is_h() {
        return Err(refuse(
            "it is defined here only for g_tt g_rr = -1, where every radial observer sees the same matter, \
             and h differs from f; use slice.kind = \"wormhole\"",
        ));
    }
    if horizon.multiplicity > 1 {
        // An extremal hole's static slice already ends on a cylinder.
        return Geometry::new(family, Real::ZERO, spacetime.region);
    }
    // Going inwards −r⁴f rises from zero, so its first stationary point leaves h positive outside.
    let cylinder = family
        .zeros(Probe::CYLINDERS)
        .into_iter()
        .rfind(|zero| zero.r < horizon.r);
    let depth = cylinder.map(|zero| (zero, -family.h_at_log(zero.r.ln())));
    let Some((cylinder, depth)) = depth.filter(|(_, depth)| *depth > Real::ZERO) else {
        return Err(refuse(
            "4f + r f' has no root inside the horizon, so no maximal slice ends on a cylinder. That happens \
             when f falls like -1/r^4 or faster towards r = 0, as for a fluid with w >= 1 and K > 0",
        ));
    };
    let c = depth.sqrt() * cylinder.r * cylinder.r;
    let ends = family.zeros(Probe {
        quartic: c * c,
        ..Probe::HORIZONS
    });
    let region = Region {
        lower: Zero {
            r: cylinder.r,
            multiplicity: cylinder.multiplicity + 1,
        },
        upper: ends.into_iter().find(|zero| zero.r > horizon.r),
    };
    Geometry::new(family, c, region)
}
