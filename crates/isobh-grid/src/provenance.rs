//! What every output file records of the run that made it.

use isobh_core::Slice;

/// The record of a run. The writers store it, and `check` reads it back.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Provenance {
    /// The version of the program.
    pub program_version: String,
    /// A parameter file that repeats the run, with every default spelled out.
    pub parameters: String,
    /// Where the hole is.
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
        }
    }
}
