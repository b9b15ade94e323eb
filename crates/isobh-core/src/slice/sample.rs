//! The fields at one isotropic radius.

use super::fields::Fields;
use crate::{ArealRadius, Error, IsotropicRadius, Real, Taylor};

/// The initial data at one isotropic radius, with G = c = 1.
///
/// With nᵢ the unit radial vector, γᵢⱼ = Φ⁴ δᵢⱼ, βⁱ = β^ρ nⁱ and Kᵢⱼ = Φ⁴ K^θ_θ (δᵢⱼ − 3 nᵢnⱼ).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// ρ.
    pub rho: IsotropicRadius,
    /// r = Φ² ρ.
    pub r: ArealRadius,
    /// Φ.
    pub conformal_factor: f64,
    /// α, of the kind that the slice was given.
    pub lapse: f64,
    /// β^ρ.
    pub shift: f64,
    /// K^θ_θ. Every slice is maximal, so K^ρ_ρ is −2 times this.
    pub tangential_curvature: f64,
    /// ε.
    pub energy_density: f64,
    /// p_r.
    pub radial_pressure: f64,
    /// p_⊥.
    pub tangential_pressure: f64,
    /// Whether r came from Newton's method and not from a patch.
    pub refined: bool,
    /// Whether the point lies in a filled interior, where the constraints do not hold.
    pub filled: bool,
}

/// The first and second derivatives of the fields with respect to ρ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Derivatives {
    /// Of r.
    pub r: [f64; 2],
    /// Of Φ.
    pub conformal_factor: [f64; 2],
    /// Of α.
    pub lapse: [f64; 2],
    /// Of K^θ_θ.
    pub tangential_curvature: [f64; 2],
    /// Of ε.
    pub energy_density: [f64; 2],
    /// Of p_r.
    pub radial_pressure: [f64; 2],
    /// Of p_⊥.
    pub tangential_pressure: [f64; 2],
}

/// Rounds to doubles, and fails unless all are finite.
fn rounded<const N: usize>(rho: f64, values: [Real; N]) -> Result<[f64; N], Error> {
    // Adding zero turns −0 into 0.
    let values = values.map(|value| value.to_f64() + 0.0);
    let finite = values.iter().all(|value| value.is_finite());
    finite
        .then_some(values)
        .ok_or_else(|| Error::beyond_doubles(rho))
}

impl Sample {
    pub(crate) fn new(
        rho: f64,
        fields: Fields<Real>,
        refined: bool,
        filled: bool,
    ) -> Result<Self, Error> {
        let Fields {
            stretch,
            lapse,
            curvature,
            matter,
        } = fields;
        let [r, conformal_factor, lapse, shift, tangential_curvature] = rounded(
            rho,
            [
                stretch * rho,
                stretch.sqrt(),
                lapse,
                curvature * rho,
                curvature,
            ],
        )?;
        let [energy_density, radial_pressure, tangential_pressure] = rounded(rho, matter)?;
        Ok(Self {
            rho: IsotropicRadius(rho),
            r: ArealRadius(r),
            conformal_factor,
            lapse,
            shift,
            tangential_curvature,
            energy_density,
            radial_pressure,
            tangential_pressure,
            refined,
            filled,
        })
    }
}

impl Derivatives {
    /// `rho` and `fields` are series in the relative change of ρ.
    pub(crate) fn new(rho: &Taylor, fields: Fields<Taylor>) -> Result<Self, Error> {
        let at = rho.value();
        let of = |series: &Taylor| {
            rounded(
                at.to_f64(),
                [
                    series.coefficient(1) / at,
                    series.coefficient(2) * 2.0 / at / at,
                ],
            )
        };
        Ok(Self {
            r: of(&(rho * &fields.stretch))?,
            conformal_factor: of(&fields.stretch.sqrt())?,
            lapse: of(&fields.lapse)?,
            tangential_curvature: of(&fields.curvature)?,
            energy_density: of(&fields.matter[0])?,
            radial_pressure: of(&fields.matter[1])?,
            tangential_pressure: of(&fields.matter[2])?,
        })
    }
}
