//! What the files of a spherical hole should hold, by Newton's inverse, which uses no patch or table.

use std::f64::consts::PI;

use isobh_check::{CheckError, Expected, Reference};
use isobh_core::{Derivatives, IsotropicRadius, Sample};
use isobh_fields::{Field, Source};

use crate::Sampler;

impl Reference for Sampler {
    fn source(&self) -> &dyn Source {
        self
    }

    fn expected(&self, at: [f64; 3]) -> Result<Expected, CheckError> {
        let (profile, center) = (self.profile(), self.center());
        let [x, y, z] = std::array::from_fn(|axis| at[axis] - center[axis]);
        let rho = IsotropicRadius(x.hypot(y).hypot(z));
        let (exact, slopes) = (profile.slice().newton(rho)?, profile.derivatives(rho)?);
        let mut expected = Expected::default();
        expected.fields = expected_fields(&exact, [x, y, z].map(|offset| offset / rho.0));
        // A filled interior has no one right field.
        if !exact.filled {
            let charge = profile.slice().spacetime().charge();
            let strength = charge / exact.r.0 / exact.r.0 / exact.conformal_factor.powi(2);
            let components = Field::ELECTRIC_FIELD.into_iter().zip([x, y, z]);
            let electric = components
                .map(|(field, offset)| (field, strength * offset / rho.0, strength.abs()));
            expected.fields.extend(electric);
        }
        expected.condition = condition(&exact, &slopes);
        expected.residual = radial_residual(profile.at(exact.rho)?, &slopes);
        Ok(expected)
    }
}

/// The size of the matter. Where it cancels to nothing, that of the curvature sets its error.
fn matter_size(sample: &Sample) -> f64 {
    let floor = 1e-8 / sample.r.0 / sample.r.0;
    sample.energy_density.abs()
        + sample.radial_pressure.abs()
        + sample.tangential_pressure.abs()
        + floor
}

/// How much a relative change of ρ changes the fields, relative to their sizes.
fn condition(sample: &Sample, slopes: &Derivatives) -> f64 {
    let matter = [
        slopes.energy_density,
        slopes.radial_pressure,
        slopes.tangential_pressure,
    ];
    let curvature = slopes.tangential_curvature[0] / sample.tangential_curvature;
    let rates = [
        4.0 * slopes.conformal_factor[0] / sample.conformal_factor,
        slopes.lapse[0] / sample.lapse.abs().max(1.0),
        matter.iter().map(|slope| slope[0].abs()).sum::<f64>() / matter_size(sample),
        if curvature.is_finite() {
            curvature
        } else {
            0.0
        },
    ];
    1.0 + sample.rho.0 * rates.iter().map(|rate| rate.abs()).sum::<f64>()
}

/// Each field, with its value and the size of its tensor.
///
/// Tensors are built from their eigenvalues along and across the normal, and T_μν from
/// ε nᵤnᵥ + Sᵤᵥ with the time axis ∂ₜ = α n + β.
fn expected_fields(sample: &Sample, normal: [f64; 3]) -> Vec<(Field, f64, f64)> {
    let (scale, lapse, shift) = (sample.conformal_factor.powi(4), sample.lapse, sample.shift);
    let (curvature, matter) = (sample.tangential_curvature, matter_size(sample));
    let (radial, tangential) = (sample.radial_pressure, sample.tangential_pressure);
    let mut fields = vec![
        (Field::Lapse, lapse, lapse.abs().max(1.0)),
        (
            Field::ConformalFactor,
            sample.conformal_factor,
            sample.conformal_factor,
        ),
        (Field::ArealRadius, sample.r.0, sample.r.0),
        (Field::EnergyDensity, sample.energy_density, matter),
        (
            Field::Ttt,
            sample.energy_density * lapse * lapse + radial * scale * shift * shift,
            matter * ((lapse * lapse).max(1.0) + scale * shift * shift),
        ),
    ];
    for (vector, along, size) in [
        (Field::SHIFT, shift, shift.abs()),
        (
            Field::STRESS_VECTOR,
            radial * scale * shift,
            matter * scale * shift.abs(),
        ),
    ] {
        fields.extend((0..3).map(|axis| (vector[axis], along * normal[axis], size)));
    }
    for (tensor, along, across, size) in [
        (Field::METRIC, 1.0, 1.0, 1.0),
        (
            Field::CURVATURE,
            -2.0 * curvature,
            curvature,
            2.0 * curvature.abs(),
        ),
        (Field::STRESS_TENSOR, radial, tangential, matter),
    ] {
        for field in tensor {
            let (i, j) = (field.indices()[0], field.indices()[1]);
            let parallel = normal[i] * normal[j];
            let value = along * parallel + across * (f64::from(i == j) - parallel);
            fields.push((field, scale * value, scale * size));
        }
    }
    fields
}

/// H = −8 Φ⁻⁵ (Φ″ + 2Φ′/ρ) − 6 (K^θ_θ)² − 16π ε, over the size of its terms.
fn radial_residual(sample: Sample, slopes: &Derivatives) -> f64 {
    let [first, second] = slopes.conformal_factor;
    let factor = -8.0 / sample.conformal_factor.powi(5);
    let terms = [
        factor * second,
        factor * 2.0 * first / sample.rho.0,
        -6.0 * sample.tangential_curvature.powi(2),
        -16.0 * PI * sample.energy_density,
    ];
    let size: f64 = terms.iter().map(|term| term.abs()).sum();
    if sample.filled || !size.is_normal() {
        return 0.0;
    }
    terms.iter().sum::<f64>().abs() / size
}
