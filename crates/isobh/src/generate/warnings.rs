//! What a user should know before spending cluster time on the data.

use isobh_core::{FarEnd, IsotropicRadius, Lapse, Profile, SliceKind};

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

/// (1 + α)/2 falls below zero where f exceeds 1 on a mirror sheet.
fn has_negative_lapse(profile: &Profile, reach: IsotropicRadius) -> bool {
    const STEPS: i32 = 64;
    let ratio = (profile.slice().puncture_floor() / reach.0).powf(1.0 / f64::from(STEPS));
    (0..STEPS)
        .filter_map(|step| profile.at(IsotropicRadius(reach.0 * ratio.powi(step))).ok())
        .any(|sample| sample.lapse < 0.0)
}
