//! Which roots of f bound the static region.

use super::family::Family;
use crate::numerics::power_sum::Zero;
use crate::{Error, Real};

/// An interval on which f > 0, and which starts at a root.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub lower: Zero,
    pub upper: Option<Zero>,
}

/// Every static region that starts at one of `zeros`, from the inside out.
pub(super) fn static_regions(family: &dyn Family, zeros: &[Zero]) -> Vec<Region> {
    let regions = zeros.iter().enumerate().map(|(k, &lower)| Region {
        lower,
        upper: zeros.get(k + 1).copied(),
    });
    let is_static = |region: &Region| {
        let (lower, m) = (region.lower.r, region.lower.multiplicity);
        family.expand(lower, m, m).h.coefficient(m) > Real::ZERO
    };
    let regions: Vec<Region> = regions.filter(is_static).collect();
    // A root of h alone is no horizon. If there is no other, the caller says what is wrong with it.
    let is_horizon = |region: &Region| {
        !matches!(
            family.require_horizon(region.lower),
            Err(Error::HorizonsDiffer { .. })
        )
    };
    let shared: Vec<Region> = regions.iter().copied().filter(is_horizon).collect();
    if shared.is_empty() { regions } else { shared }
}

/// The region numbered `choice`, counted from 1; else the one whose horizon is nearest to
/// `hint`; else the only one.
pub(super) fn choose(
    regions: &[Region],
    choice: Option<usize>,
    hint: Option<f64>,
) -> Result<Region, Error> {
    let chosen = match (choice, hint) {
        (Some(number), _) => number.checked_sub(1).and_then(|index| regions.get(index)),
        (None, Some(hint)) => {
            let distance = |region: &Region| (region.lower.r.to_f64() / hint).ln().abs();
            regions
                .iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        }
        (None, None) => regions.first().filter(|_| regions.len() == 1),
    };
    let ends = |region: &Region| {
        (
            region.lower.r.to_f64(),
            region.upper.map_or(f64::INFINITY, |zero| zero.r.to_f64()),
        )
    };
    chosen.copied().ok_or_else(|| Error::WhichStaticRegion {
        regions: regions.iter().map(ends).collect(),
    })
}

/// Says why none of `zeros` starts a static region.
pub(super) fn why_no_horizon(family: &dyn Family, zeros: &[Zero], probe_at: f64) -> String {
    let radii: Vec<String> = zeros
        .iter()
        .map(|zero| format!("{:?}", zero.r.to_f64()))
        .collect();
    let h = family.h_at_log(probe_at.ln().into());
    if !zeros.is_empty() {
        format!(
            "f vanishes at r = {}, but is negative just outside, so no static region starts there",
            radii.join(", ")
        )
    } else if h > Real::ZERO {
        "f has no root, as for a charge above the mass or no mass at all; more mass or less charge gives one".into()
    } else if h < Real::ZERO {
        "f has no root and is negative, so nothing is static, as for 9ΛM² > 1; less mass, Λ or fluid gives one".into()
    } else {
        "f has no root".into()
    }
}
