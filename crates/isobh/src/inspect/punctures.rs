//! What `inspect` finds for holes that spin, move or orbit.

use isobh_parfile::Parameters;
use isobh_punctures::{SolvedHole, horizon};
use serde::Serialize;

use crate::horizons;

/// What a search found: a horizon, or that there is none. If it could not tell, there is no such
/// value, and no key in the JSON.
pub type Search = Option<Option<Horizon>>;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Punctures {
    pub adm_mass: f64,
    pub adm_momentum: [f64; 3],
    pub adm_angular_momentum: [f64; 3],
    pub error_estimate: f64,
    pub holes: Vec<Hole>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub common_horizon: Search,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Hole {
    pub bare_mass: f64,
    pub puncture_mass: f64,
    pub center: [f64; 3],
    pub momentum: [f64; 3],
    pub spin: [f64; 3],
    pub charge: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon: Search,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Horizon {
    pub area: f64,
    pub irreducible_mass: f64,
    pub spin: [f64; 3],
    pub charge: f64,
    pub mass: f64,
    pub center: [f64; 3],
    pub least_radius: f64,
    pub greatest_radius: f64,
    /// The surface itself.
    #[serde(skip)]
    pub surface: horizon::Horizon,
}

impl Punctures {
    pub(super) fn of(parameters: &Parameters, punctures: &isobh_parfile::holes::Punctures) -> Self {
        let (solution, mut warnings) = (&punctures.solution, punctures.warnings.clone());
        let found = solution
            .horizons()
            .inspect_err(|error| warnings.push(error.to_string()))
            .ok();
        // A grid that is missing or wrong must not hide the holes, which the user needs to choose one.
        if let (Some(found), Ok(layout)) = (&found, parameters.layout()) {
            warnings.extend(horizons::doubts(solution, found, layout.grid()));
        }
        let hole = |(index, hole): (usize, &SolvedHole)| Hole {
            bare_mass: hole.bare_mass,
            puncture_mass: hole.puncture_mass,
            center: hole.center,
            momentum: hole.momentum,
            spin: hole.spin,
            charge: hole.charge,
            horizon: found
                .as_ref()
                .map(|found| found.own[index].clone().map(Horizon::from)),
        };
        Self {
            adm_mass: solution.adm_mass(),
            adm_momentum: solution.adm_momentum(),
            adm_angular_momentum: solution.adm_angular_momentum(),
            error_estimate: solution.error_estimate(),
            holes: solution.holes().iter().enumerate().map(hole).collect(),
            common_horizon: found.map(|found| found.common.map(Horizon::from)),
            warnings,
        }
    }
}

impl From<horizon::Horizon> for Horizon {
    fn from(surface: horizon::Horizon) -> Self {
        Self {
            area: surface.area,
            irreducible_mass: surface.irreducible_mass,
            spin: surface.spin,
            charge: surface.charge,
            mass: surface.mass,
            center: surface.center,
            least_radius: surface.least_radius,
            greatest_radius: surface.greatest_radius,
            surface,
        }
    }
}
