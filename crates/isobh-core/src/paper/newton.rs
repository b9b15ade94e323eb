//! Algorithm 3: Newton's method in r itself.

use super::MethodError;
use crate::map::geometry::Place;
use crate::{ArealRadius, Error, IsotropicRadius, Slice};

/// Newton's method that converges at all needs far fewer.
const MAX_STEPS: usize = 100;

/// Iterates r ← r − (ρ(r) − `target`)/ρ′(r) from `guess`, until ρ(r) is within the relative `tolerance` of `target`.
/// Returns r and the number of times that the forward map was evaluated.
///
/// This is for comparison with the paper. It fails when a step overshoots a horizon, where ρ′ diverges, and when it
/// does not converge. [`Slice::newton`] has neither fault.
///
/// ```
/// use isobh_core::{paper::*, *};
///
/// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.0, 0.0, &[])?, None)?;
/// let slice = Slice::new(hole, &SliceOptions::default())?;
/// let (r, _) = newton_in_r(&slice, IsotropicRadius(2.0), ArealRadius(3.0), 1e-15)?;
/// assert!((r.0 - 3.125).abs() < 2e-15);
/// assert!(newton_in_r(&slice, IsotropicRadius(0.51), ArealRadius(2.01), 1e-15).is_err());
/// # Ok::<(), MethodError>(())
/// ```
pub fn newton_in_r(
    slice: &Slice,
    target: IsotropicRadius,
    guess: ArealRadius,
    tolerance: f64,
) -> Result<(ArealRadius, usize), MethodError> {
    let mut r = guess.0;
    for step in 0..MAX_STEPS {
        let rho = match slice.isotropic_radius(ArealRadius(r)) {
            Err(_) if step > 0 => return Err(MethodError::LeftSlice { step, r }),
            rho => rho?.0,
        };
        if (rho - target.0).abs() <= tolerance * target.0 {
            return Ok((ArealRadius(r), step + 1));
        }
        let root_f = slice.map.geometry.speed(Place {
            r: r.into(),
            from_end: None,
        });
        r -= (rho - target.0) / rho * r * root_f.to_f64();
    }
    Err(Error::NotConverged { rho: target.0 }.into())
}
