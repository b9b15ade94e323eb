//! What the solver says when it gives up.

use crate::error::Error;
use crate::hole::Hole;
use crate::puncture::Puncture;
use crate::vector::norm;

const SPIN_LIMIT: &str =
    "a Bowen–York puncture holds a spin of at most 0.928 mass², and less with charge or matter";

/// No value of the unknown of `hole`, whose first guess was `guess`, meets its target.
pub(super) fn unreachable(hole: &Hole, guess: &Puncture) -> Error {
    let Some((mass, ..)) = hole.body.sought() else {
        let chi = norm(hole.spin.given());
        let reason = format!(
            "no spin is {chi:.4} times the square of the puncture mass: {SPIN_LIMIT}; lower it"
        );
        return Error::new(hole.spin.key(), reason);
    };
    let (chi, none) = (
        norm(guess.spin) / mass / mass,
        format!("no bare mass gives the puncture mass {mass:?}"),
    );
    if chi == 0.0 {
        Error::new(
            "mass",
            format!(
                "{none} and has a horizon; raise the mass, give less charge or fluid, or move the holes apart"
            ),
        )
    } else {
        Error::new(
            hole.spin.key(),
            format!(
                "{none} with a spin of {chi:.4} mass²: {SPIN_LIMIT}; lower the spin or raise the mass"
            ),
        )
    }
}

/// Newton's method has not converged. The blame goes to what is furthest from a bare hole at rest.
pub(super) fn divergence(holes: &[Hole], guesses: &[Puncture]) -> Error {
    let reason = "the iteration for the Hamiltonian constraint does not converge; smaller momenta and spins, or less matter of negative energy, may have a solution";
    let mut worst = (0.0, Error::new("mass", reason));
    for (index, (hole, guess)) in holes.iter().zip(guesses).enumerate() {
        let isolated = &guess.isolated;
        for (key, size) in [
            ("momentum", norm(guess.momentum) / isolated.r_plus),
            (hole.spin.key(), norm(guess.spin).sqrt() / isolated.r_plus),
            (isolated.matter_key, f64::from(isolated.is_dressed())),
        ] {
            if size > worst.0 {
                worst = (size, Error::new(key, reason).of_hole(index));
            }
        }
    }
    worst.1
}

/// The refinement has come no further than the error `best`.
pub(super) fn shortfall(best: f64) -> Error {
    let advice = if best < 1e-3 {
        let enough = 10_f64.powf((2.0 * best).log10().ceil());
        format!("the error comes down to {best:.1e}, so a tolerance of {enough:.0e} should work")
    } else {
        "raise the tolerance, or bring the holes' masses, momenta and distance closer in size"
            .into()
    };
    let limits = "its limits of time, memory and rounding";
    Error::new(
        "tolerance",
        format!("the solver cannot meet the tolerance within {limits}; {advice}"),
    )
}
