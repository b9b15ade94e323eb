//! The constraint checker of `isobh-check`, with what it needs to know of a spherical hole.

mod newton;

pub use isobh_check::{
    CheckError, Comparison, Constraint, Convergence, ConvergenceRow, Figures, Horizon, LevelReport,
    Mass, Norms, NotFinite, Options, Order, Plane, Report, Shell, Singularity, Status, Verdict,
    WorstPoint,
};
use isobh_check::{Reference, Study, Surroundings};
use isobh_core::{InversionOptions, IsotropicRadius, Profile, Slice};
use isobh_io::GridData;

use crate::Sampler;

/// [`isobh_check::check`], with the `profile` that made the files as its reference.
pub fn check(
    data: &GridData,
    profile: Option<&Profile>,
    options: &Options,
) -> Result<Report, CheckError> {
    let center = data.provenance().map_or([0.0; 3], |record| record.center);
    let sampler = profile
        .map(|profile| Sampler::new(profile.clone(), center))
        .transpose()?;
    isobh_check::check(
        data,
        sampler.as_ref().map(|sampler| sampler as &dyn Reference),
        options,
    )
}

/// A [`Study`] of the sampler's fields.
///
/// # Errors
///
/// If the shell holds no point that can be judged, or reaches past the end of the slice.
///
/// # Examples
///
/// ```
/// use isobh_core::*;
/// use isobh_grid::check::{Options, convergence};
///
/// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.5, 0.0, &[])?, None)?;
/// let slice = Slice::new(hole, &SliceOptions::default())?;
/// let table = convergence(&slice, &InversionOptions::default(), None, 1, &Options::default())?;
/// assert!((table.rows[1].hamiltonian.measured_order.unwrap() - 2.0).abs() < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn convergence(
    slice: &Slice,
    inversion: &InversionOptions,
    spacing: Option<f64>,
    halvings: usize,
    options: &Options,
) -> Result<Convergence, CheckError> {
    let (rho_plus, floor) = (slice.rho_plus().0, slice.puncture_floor());
    let horizon = rho_plus.max(floor);
    let surroundings = Surroundings {
        center: [0.0; 3],
        scale: if rho_plus > 0.0 {
            horizon
        } else {
            slice.spacetime().r_plus().0
        },
        horizon,
        blind: slice.fill_radius().unwrap_or(0.0).max(floor),
        // The fields have a pole where the slice ends, so the shell keeps well away from it.
        farthest: (slice.rho_limit()).map_or(f64::INFINITY, |limit| 0.5 * (horizon + limit.0)),
    };
    let study = Study::new(&surroundings, spacing, halvings, options)?;
    let profile = Profile::new(slice.clone(), inversion, IsotropicRadius(study.reach()))?;
    study.run(&Sampler::new(profile, surroundings.center)?)
}
