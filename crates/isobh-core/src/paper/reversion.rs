//! Algorithm 2: the series of f, f^(−1/2), g and ρ about a base point, and then its reversion.

use super::MethodError;
use super::base_point::locate;
use crate::inverse::newton::Point;
use crate::{Error, IsotropicRadius, Real, Slice, Taylor};

/// The series of f in x, with r = r*(1 + x). On a trumpet, or where g_rr ≠ 1/f, it is that of 1/g_rr.
fn metric_series(slice: &Slice, point: Point, order: usize) -> Result<Taylor, MethodError> {
    let f = slice.map.geometry.expand(point.place, order).h;
    // Below this, f is the rounding error of its terms.
    if f.value().to_f64() > 1e-28 && point.speed != Real::ZERO {
        Ok(f)
    } else {
        Err(MethodError::Stationary {
            r: point.place.r.to_f64(),
        })
    }
}

/// On a second sheet ρ falls as r grows, and √f counts as negative.
fn sheet_sign(point: Point) -> f64 {
    1.0_f64.copysign(point.speed.to_f64())
}

/// r as a series in z, with ρ = ρ*(1 + `unit`·z).
pub(super) fn inverse_series(
    slice: &Slice,
    point: Point,
    unit: f64,
    order: usize,
) -> Result<Taylor, MethodError> {
    let f = metric_series(slice, point, order)?;
    // Beside a horizon the coefficients of f^(−1/2) overflow unless r is measured by its distance from there.
    let stride = Real::from((f.value().size() / f.coefficient(1).size()).min(1.0));
    let ratio = Taylor::linear(Real::ONE, stride, order);
    let g = f.shifted(Real::ZERO, stride, order).powf(-0.5) / ratio * (stride * sheet_sign(point));
    Ok((invert(&g, unit) * stride + 1.0) * point.place.r)
}

/// x as a series in z, with ρ = ρ*(1 + `unit`·z), from the series of g = d ln ρ / dx.
pub(super) fn invert(g: &Taylor, unit: f64) -> Taylor {
    // ρ′ = gρ gives (k + 1) ρ_(k+1) = Σ g_j ρ_(k−j).
    let rho = Taylor::recurrence(g.order(), Real::ONE, |known| {
        let products = known
            .iter()
            .rev()
            .zip(g.coefficients())
            .map(|(&rho, &g)| rho * g);
        products.sum::<Real>() / known.len() as f64
    });
    revert(&(rho / unit))
}

/// The series B with A(B(y)) = A(0) + y, order by order: c_n = −[yⁿ] Σ a_k Bᵏ / a₁, summed over k ≥ 2.
fn revert(forward: &Taylor) -> Taylor {
    let (a, order) = (forward.coefficients(), forward.order());
    // powers[k][n] is [yⁿ] Bᵏ. For k ≥ 2 it needs only the coefficients below c_n.
    let mut powers = vec![vec![Real::ZERO; order + 1]; order + 1];
    powers[1][1] = 1.0 / a[1];
    for n in 2..=order {
        for k in 2..=n {
            powers[k][n] = (1..=n + 1 - k)
                .map(|j| powers[1][j] * powers[k - 1][n - j])
                .sum();
        }
        powers[1][n] = -(2..=n).map(|k| a[k] * powers[k][n]).sum::<Real>() / a[1];
    }
    Taylor::from_fn(order, |n| powers[1][n])
}

/// The first three coefficients of r(ρ) about `base`, from their closed formulas.
///
/// With Ψ = ρ(r), they are c₁ = 1/Ψ′, c₂ = −Ψ″/2Ψ′³ and c₃ = (3Ψ″² − Ψ′Ψ‴)/6Ψ′⁵. The derivatives follow
/// from Ψ′ = gΨ and g′ = −𝒜g, where 𝒜 = 1/r + f′/2f.
///
/// Fails on a horizon, if the slice does not reach `base`, and if they overflow.
pub fn closed_coefficients(slice: &Slice, base: IsotropicRadius) -> Result<[f64; 3], MethodError> {
    // Lengths are in units of r* and ρ* until the last line.
    let point = locate(slice, base)?;
    let series = metric_series(slice, point, 2)?;
    let (f, df, ddf) = (
        series.value(),
        series.coefficient(1),
        series.coefficient(2) * 2.0,
    );
    let a = 1.0 + df / (f * 2.0);
    let da = (ddf * f - df * df) / (f * f * 2.0) - 1.0;
    let g = sheet_sign(point) / f.sqrt();
    let (dg, ddg) = (-a * g, (a * a - da) * g);
    let (first, second, third) = (g, g * g + dg, g * g * g + g * dg * 3.0 + ddg);
    let scaled = [
        (1, 1.0 / first),
        (2, -second / (first.powi(3) * 2.0)),
        (
            3,
            (second * second * 3.0 - first * third) / (first.powi(5) * 6.0),
        ),
    ];
    let coefficients =
        scaled.map(|(n, c)| (0..n).fold(c * point.place.r, |c, _| c / base.0).to_f64());
    let finite = coefficients.iter().all(|c| c.is_finite());
    Ok(finite
        .then_some(coefficients)
        .ok_or_else(|| Error::beyond_doubles(base.0))?)
}
