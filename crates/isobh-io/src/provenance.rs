//! What every output file records of the run that made it.

use isobh_core::Slice;
use isobh_fields::Source;

/// The record of a run. The writers store it, and `check` reads it back.
///
/// It describes one spherical hole, or else lists `punctures`. Then the radii of the horizon are 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Provenance {
    /// The version of the program.
    pub program_version: String,
    /// A parameter file that repeats the run, with every default spelled out.
    pub parameters: String,
    /// Where the hole is, or the middle of the punctures.
    pub center: [f64; 3],
    /// The areal radius of the horizon.
    pub r_plus: f64,
    /// The isotropic radius of the horizon; 0 for an extremal hole.
    pub rho_plus: f64,
    /// The ADM mass, where there is one.
    pub adm_mass: Option<f64>,
    /// The length to which smaller ρ were raised.
    pub puncture_floor: f64,
    /// The isotropic radius inside which the fields are a smooth fill.
    pub fill_radius: Option<f64>,
    /// Where the holes are, if the data are not one spherical hole.
    pub punctures: Vec<[f64; 3]>,
    /// The relative error that such data may have on top of their rounding.
    pub accuracy: f64,
}

impl Provenance {
    /// The record of `slice` around `center`. `parameters` is the parameter file that made it.
    pub fn new(slice: &Slice, center: [f64; 3], parameters: String) -> Self {
        Self {
            program_version: env!("CARGO_PKG_VERSION").into(),
            parameters,
            center,
            r_plus: slice.spacetime().r_plus().0,
            rho_plus: slice.rho_plus().0,
            adm_mass: slice.spacetime().adm_mass().ok(),
            puncture_floor: slice.puncture_floor(),
            fill_radius: slice.fill_radius(),
            ..Self::default()
        }
    }

    /// The record of any `source`. Set its ADM mass and its puncture floor, if it has them.
    pub fn of(source: &dyn Source, parameters: String) -> Self {
        let punctures = source.centers();
        let share = |axis: usize| -> f64 {
            punctures
                .iter()
                .map(|at| at[axis] / punctures.len() as f64)
                .sum()
        };
        Self {
            program_version: env!("CARGO_PKG_VERSION").into(),
            parameters,
            center: std::array::from_fn(share),
            accuracy: source.accuracy(),
            punctures,
            ..Self::default()
        }
    }

    /// Whether the data are one spherical hole about `center`.
    pub fn is_spherical(&self) -> bool {
        self.punctures.is_empty()
    }

    /// Where the holes are.
    pub fn centers(&self) -> &[[f64; 3]] {
        if self.is_spherical() {
            std::slice::from_ref(&self.center)
        } else {
            &self.punctures
        }
    }
}
