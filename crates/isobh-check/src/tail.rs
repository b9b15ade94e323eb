//! The mass at infinity, from the Hawking masses of a few spheres.

use isobh_core::bisect;

/// The radii of the spheres, over that of the largest.
pub(super) const SPHERES: [f64; 5] = [1.0, 0.925, 0.85, 0.775, 0.7];
/// The factor on the distance between two models of the tail. A slow tail under a fast one
/// takes both the same way.
const MODEL_SAFETY: f64 = 4.0;
/// The slowest and the fastest fall-off, as a power of 1/r, that a tail of the mass is given.
const FALL_OFFS: [f64; 2] = [0.1, 12.0];

/// The areal radius and the Hawking mass of each sphere.
pub(super) type Masses = [(f64, f64); SPHERES.len()];

/// The limit of `masses` and its error. `rougher` are the same from a lower order of interpolation.
///
/// Any two models can agree by chance on three spheres, and both be wrong. So polynomials through
/// four and five have to agree too, as far as the error of the interpolation lets them tell.
pub(super) fn at_infinity(masses: &Masses, rougher: &Masses) -> (f64, f64) {
    let (limit, mut spread) = from_three(masses);
    for chosen in [&[0, 1, 3, 4][..], &[0, 1, 2, 3, 4]] {
        let [higher, rough] = [masses, rougher].map(|masses| polynomial_limit(masses, chosen));
        spread = spread.max((higher - limit).abs() - (higher - rough).abs());
    }
    let interpolation = (limit - from_three(rougher).0).abs();
    (limit, MODEL_SAFETY * spread + interpolation)
}

/// The limit of M + c r⁻ᵖ, as for one fluid, or of a parabola in 1/r where no p fits, and the
/// distance between the two.
fn from_three(masses: &Masses) -> (f64, f64) {
    let [(radius, mass), middle, inner] = [masses[0], masses[2], masses[4]];
    let growth = |(r, _): (f64, f64), power: f64| (radius / r).powf(power) - 1.0;
    let steps = (inner.1 - mass) / (middle.1 - mass);
    // In flat space this is 0/0, which is not too slow.
    let is_too_slow = |power| growth(inner, power) / growth(middle, power) < steps;
    let [slow, fast] = bisect(|power| !is_too_slow(power), FALL_OFFS, 50);
    let power_law = mass - (inner.1 - mass) / growth(inner, slow);
    let parabola = polynomial_limit(masses, &[0, 2, 4]);
    let fits = slow > FALL_OFFS[0] && fast < FALL_OFFS[1];
    (
        if fits { power_law } else { parabola },
        (power_law - parabola).abs(),
    )
}

/// The value at 1/r = 0 of the polynomial in 1/r through the `chosen` spheres.
fn polynomial_limit(masses: &Masses, chosen: &[usize]) -> f64 {
    let term = |&number: &usize| {
        let (r, mass) = masses[number];
        let others = chosen.iter().filter(|&&other| other != number);
        mass * others
            .map(|&other| r / (r - masses[other].0))
            .product::<f64>()
    };
    chosen.iter().map(term).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Rezzolla–Zhidenko metric with r₀ = 2, whose mass is 1 + ε.
    #[test]
    fn the_error_covers_tails_of_several_powers_from_any_radius() {
        for [e, a1, b1] in [[0.1, 0.2, 0.2], [-0.2, 0.1, 0.3], [0.25, -0.3, -0.1]] {
            for step in 0..200 {
                let masses = SPHERES.map(|part| {
                    let rho = 0.8 * 1.02_f64.powi(step) * part;
                    let r = rho * (1.0 + 0.5 / rho).powi(2);
                    let u = 2.0 / r;
                    let f =
                        (1.0 - u) * (1.0 - e * u - e * u * u + a1 / (1.1 - 0.1 * u) * u.powi(3));
                    (r, 0.5 * r * (1.0 - f / (1.0 + b1 * u * u).powi(2)))
                });
                let (limit, error) = at_infinity(&masses, &masses);
                assert!(
                    (limit - 1.0 - e).abs() < error,
                    "{masses:?}: {limit} ± {error}"
                );
            }
        }
    }
}
