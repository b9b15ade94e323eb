//! What `inspect` finds for a spherical hole.

use isobh_core::paper::{EnergyCondition, horizon_gammas, root_count_bound};
use isobh_core::{FarEnd, IsotropicRadius, Kiselev, PatchInfo, Profile, SliceKind, Spacetime};
use isobh_parfile::Parameters;
use serde::Serialize;

use crate::error::Result;

/// Without a grid, patches are laid out to this multiple of the horizon's radius.
const DEFAULT_REACH: f64 = 100.0;
const CONDITIONS: [(&str, EnergyCondition); 4] = [
    ("null", EnergyCondition::Null),
    ("weak", EnergyCondition::Weak),
    ("strong", EnergyCondition::Strong),
    ("dominant", EnergyCondition::Dominant),
];

/// The ends of a range of radii. JSON shows an infinite one as null.
pub type Interval = [f64; 2];

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Spherical {
    pub terms: Option<Vec<Term>>,
    pub roots: Vec<Root>,
    pub root_count_bound: Option<usize>,
    pub search_range: Option<Interval>,
    pub r_plus: f64,
    pub r_up: Option<f64>,
    pub far_end: &'static str,
    pub far_end_description: String,
    pub adm_mass: Option<f64>,
    pub no_adm_mass_reason: Option<String>,
    pub surface_gravity: f64,
    pub horizon_area: f64,
    pub gamma_plus: Option<f64>,
    pub gamma_up: Option<f64>,
    pub photon_spheres: Vec<f64>,
    pub temperature: f64,
    pub isco: Option<f64>,
    pub shadow_radius: Option<f64>,
    pub orbital_frequency: Option<f64>,
    pub lyapunov_exponent: Option<f64>,
    pub largest_radius: Option<f64>,
    pub halo_edges: Vec<f64>,
    pub has_matter: bool,
    pub energy_conditions: Vec<Condition>,
    pub slice: &'static str,
    pub throat: f64,
    pub curvature_constant: f64,
    pub rho_plus: f64,
    pub rho_up: Option<f64>,
    pub rho_limit: Option<f64>,
    pub fill_radius: Option<f64>,
    pub puncture_floor: f64,
    pub worst_mismatch: f64,
    pub patches: Vec<Patch>,
}

/// One term −K r^−s of f.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Term {
    pub k: f64,
    pub s: f64,
    pub w: f64,
    /// The conditions that this term obeys by itself.
    pub obeys: Vec<&'static str>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Root {
    pub r: f64,
    pub multiplicity: usize,
}

/// Where all the matter together obeys one energy condition.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Condition {
    pub name: &'static str,
    pub holds_in_static_region: bool,
    pub intervals: Vec<Interval>,
    pub examined: Interval,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Patch {
    pub base: f64,
    pub lower: f64,
    pub upper: f64,
    pub order: usize,
    pub radius_of_convergence: f64,
    pub from_series: bool,
}

impl Spherical {
    pub(super) fn of(parameters: &Parameters) -> Result<Self> {
        let slice = parameters.slice()?;
        // A grid that is missing or wrong must not hide the spacetime, which the user needs to choose one.
        let reach = match parameters.layout() {
            Ok(layout) => layout.grid().largest_distance(parameters.center()),
            Err(error) => {
                log::debug!("no grid sets the reach of the patches: {error}");
                DEFAULT_REACH * slice.rho_plus().0.max(slice.spacetime().r_plus().0)
            }
        };
        let profile = Profile::new(slice, &parameters.inversion(), IsotropicRadius(reach));
        Ok(Self::new(
            &profile.map_err(|error| parameters.explain(error))?,
        ))
    }

    fn new(profile: &Profile) -> Self {
        let slice = profile.slice();
        let spacetime = slice.spacetime();
        let [gamma_plus, gamma_up] = horizon_gammas(spacetime);
        let (light, adm_mass) = (spacetime.photon_orbit(), spacetime.adm_mass());
        let root = |root: &isobh_core::Root| Root {
            r: root.radius.0,
            multiplicity: root.multiplicity,
        };
        Self {
            terms: spacetime.as_kiselev().map(terms),
            roots: spacetime.roots().iter().map(root).collect(),
            root_count_bound: spacetime.as_kiselev().map(root_count_bound),
            search_range: spacetime
                .search_range()
                .map(|(lower, upper)| [lower.0, upper.0]),
            r_plus: spacetime.r_plus().0,
            r_up: spacetime.r_up().map(|r| r.0),
            far_end: match spacetime.far_end() {
                FarEnd::Flat => "flat",
                FarEnd::Conical { .. } => "conical",
                FarEnd::CosmologicalHorizon => "cosmological_horizon",
                FarEnd::AntiDeSitter => "anti_de_sitter",
                FarEnd::Unexamined => "unexamined",
                _ => "other",
            },
            far_end_description: far_end(spacetime),
            adm_mass: adm_mass.ok(),
            no_adm_mass_reason: adm_mass.err().map(|reason| reason.to_string()),
            surface_gravity: spacetime.surface_gravity(),
            horizon_area: spacetime.horizon_area(),
            gamma_plus,
            gamma_up,
            photon_spheres: spacetime.photon_spheres().iter().map(|r| r.0).collect(),
            temperature: spacetime.surface_gravity() / std::f64::consts::TAU,
            isco: spacetime.isco().map(|r| r.0),
            shadow_radius: light.map(|orbit| orbit.shadow_radius),
            orbital_frequency: light.map(|orbit| orbit.orbital_frequency),
            lyapunov_exponent: light.map(|orbit| orbit.lyapunov_exponent),
            largest_radius: spacetime.largest_radius().map(|r| r.0),
            halo_edges: spacetime.edges().iter().map(|r| r.0).collect(),
            has_matter: spacetime.has_matter(),
            energy_conditions: conditions(spacetime),
            slice: if slice.kind() == SliceKind::Trumpet {
                "trumpet"
            } else {
                "wormhole"
            },
            throat: slice.throat().0,
            curvature_constant: slice.curvature_constant(),
            rho_plus: slice.rho_plus().0,
            rho_up: slice.rho_up().map(|rho| rho.0),
            rho_limit: slice.rho_limit().map(|rho| rho.0),
            fill_radius: slice.fill_radius(),
            puncture_floor: slice.puncture_floor(),
            worst_mismatch: profile.worst_mismatch(),
            patches: profile.patches().into_iter().map(Patch::from).collect(),
        }
    }
}

impl From<PatchInfo> for Patch {
    fn from(patch: PatchInfo) -> Self {
        Self {
            base: patch.base.0,
            lower: patch.lower.0,
            upper: patch.upper.0,
            order: patch.order,
            radius_of_convergence: patch.radius_of_convergence,
            from_series: patch.from_series,
        }
    }
}

/// The far end is that of h, so an f that does not tend to 1 with it needs a word.
fn far_end(spacetime: &Spacetime) -> String {
    /// The rounding of the parameters moves a limit by less.
    const ROUNDING: f64 = 1e-13;
    match (spacetime.far_end(), spacetime.limit_of_f()) {
        (FarEnd::Flat, None) => "flat in space, but f has no limit".into(),
        (FarEnd::Flat, Some(limit)) if (limit - 1.0).abs() > ROUNDING => {
            format!("flat in space, with f tending to {limit:?}")
        }
        (far_end, _) => far_end.to_string(),
    }
}

fn terms(metric: &Kiselev) -> Vec<Term> {
    let describe = |term: isobh_core::Term| Term {
        k: term.k,
        s: term.s,
        w: (term.s - 1.0) / 3.0,
        obeys: CONDITIONS
            .iter()
            .filter(|(_, condition)| condition.holds_for(term))
            .map(|(name, _)| *name)
            .collect(),
    };
    metric.terms().into_iter().map(describe).collect()
}

fn conditions(spacetime: &Spacetime) -> Vec<Condition> {
    let describe = |(name, condition): (_, EnergyCondition)| {
        let validity = condition.validity(spacetime);
        Condition {
            name,
            holds_in_static_region: validity.in_static_region,
            intervals: validity
                .intervals
                .iter()
                .map(|(lower, upper)| [lower.0, upper.0])
                .collect(),
            examined: [validity.examined.0.0, validity.examined.1.0],
        }
    };
    CONDITIONS.map(describe).into()
}
