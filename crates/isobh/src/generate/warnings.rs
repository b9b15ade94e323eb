//! What a user should know before spending cluster time on the data.

use isobh_core::{FarEnd, IsotropicRadius, Lapse, Profile, SliceKind};
use isobh_fields::Grid;

/// With fewer spacings to the horizon's radius, one fourth-order stencil spans the whole hole.
const LEAST_SPACINGS: f64 = 2.0;

/// Says so if `grid` passes through the horizon of the hole at `center`, but is too coarse to show it.
pub fn unresolved_horizon(profile: &Profile, grid: &Grid, center: [f64; 3]) -> Option<String> {
    let rho_plus = profile.slice().rho_plus().0;
    let meeting = grid.boxes().filter(|(level, each)| {
        let [mut nearest, mut farthest] = [0.0_f64; 2];
        for (axis, center) in center.into_iter().enumerate() {
            let [first, last] = each
                .corners()
                .map(|corner| grid.coordinate(*level, axis, corner[axis]) - center);
            nearest = nearest.hypot(first.max(-last).max(0.0));
            farthest = farthest.hypot(last.max(-first));
        }
        (nearest..=farthest).contains(&rho_plus)
    });
    let finest = meeting.map(|(level, _)| level).max()?;
    let spacing = grid.level_spacing(finest).into_iter().fold(0.0, f64::max);
    // An extremal horizon lies at ρ = 0.
    (rho_plus > 0.0 && rho_plus < LEAST_SPACINGS * spacing).then(|| {
        let r_plus = profile.slice().spacetime().r_plus().0;
        let remedy = match rho_plus < 1e-3 * r_plus {
            true => format!("ρ₊ is tiny beside r₊ = {r_plus:?}, so check the spacetime, or fix the scale with slice.horizon_rho"),
            false => "refine the grid around the hole".into(),
        };
        format!(
            "the grid does not resolve the horizon: its radius ρ₊ = {rho_plus:.3e} is less than {LEAST_SPACINGS} \
             of the finest spacing there, {spacing:?}; {remedy}"
        )
    })
}

/// What is doubtful about `profile` on a grid that extends to `reach`.
pub fn doubts(profile: &Profile, reach: IsotropicRadius) -> Vec<String> {
    let mut warnings = Vec::new();
    let slice = profile.slice();
    let crossed = slice.rho_up().filter(|rho_up| rho_up.0 <= reach.0);
    if let Some(rho_up) = crossed {
        let beyond = match slice.kind() {
            SliceKind::Wormhole => "beyond it, r falls again and the geometry repeats",
            _ => "beyond it, the slice is outside the static region",
        };
        warnings.push(format!(
            "the grid reaches ρ = {:?} and crosses the cosmological horizon at ρ↑ = {:?}; {beyond}",
            reach.0, rho_up.0
        ));
    }

    let has_cosmological_horizon = slice.spacetime().far_end() == FarEnd::CosmologicalHorizon;
    let meets_horizon =
        slice.kind() == SliceKind::Wormhole && (slice.rho_plus().0 > 0.0 || crossed.is_some());
    let fault = match slice.lapse() {
        Lapse::Static if meets_horizon => {
            "the static lapse is zero on the horizon and negative beyond it"
        }
        Lapse::Absolute if meets_horizon => {
            "the absolute lapse is zero on the horizon, with a kink"
        }
        Lapse::Averaged if has_negative_lapse(profile, reach) => {
            "the averaged lapse is negative in places here"
        }
        _ if has_cosmological_horizon && slice.kind() == SliceKind::Wormhole => {
            "with a cosmological horizon, a wormhole's gauge runs away"
        }
        Lapse::Precollapsed if has_cosmological_horizon => {
            "with a cosmological horizon, the precollapsed lapse grows outwards and the gauge runs away"
        }
        _ => return warnings,
    };
    let remedy = if has_cosmological_horizon {
        "slice.kind = \"trumpet\" and slice.lapse = \"static\""
    } else {
        "slice.lapse = \"precollapsed\" or slice.kind = \"trumpet\""
    };
    warnings.push(format!(
        "{fault}, which is unfit for an evolution; for one, set {remedy}"
    ));
    warnings
}

/// (1 + α)/2 falls below zero where f exceeds 1 on a second sheet.
fn has_negative_lapse(profile: &Profile, reach: IsotropicRadius) -> bool {
    const STEPS: i32 = 64;
    let ratio = (profile.slice().puncture_floor() / reach.0).powf(1.0 / f64::from(STEPS));
    (0..STEPS)
        .filter_map(|step| profile.at(IsotropicRadius(reach.0 * ratio.powi(step))).ok())
        .any(|sample| sample.lapse < 0.0)
}
