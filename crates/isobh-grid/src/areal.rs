//! The matter of a spherical hole, for the metric that an evolution has reached.
//!
//! The matter is a function of the areal radius R, and the gauge moves the coordinates across it.
//! With x the offset from the hole, cⁱʲ = det γ · γⁱʲ and s the unit radial vector,
//!
//! ```text
//! R⁴ = |x|² cⁱʲ xᵢ xⱼ            sᵢ = xᵢ / √(γᵏˡ xₖ xₗ)
//! ```
//!
//! In time and radius, T_ab = −ε g_ab + W ∂ₐR ∂_bR with W = (ε + p_r)/h. Along the normal, R changes
//! at the rate U = −R K^θ_θ, and along s at R′ = √(h + U²). So
//!
//! ```text
//! E = ε + W U²      Sᵢ = −W U R′ sᵢ      Sᵢⱼ = p_⊥ γᵢⱼ + (W R′² − ε − p_⊥) sᵢ sⱼ
//! ```
//!
//! Where h = f, W is 0 and Kᵢⱼ is not needed. R′ is negative behind a wormhole's throat, so there
//! Sᵢ has the wrong sign; that region lies inside the horizon.

mod batch;
mod point;
mod table;
#[cfg(test)]
mod tests;

use std::f64::consts::PI;

use isobh_core::Slice;

pub use batch::Points;
use table::Table;

/// Why data have no [`ArealSource`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoArealSource {
    /// They are not one spherical hole.
    #[error(
        "these data are not one spherical hole, so their matter is no function of an areal radius: \
         vacuum evolves in any code, charge in an Einstein–Maxwell code, and other matter is right \
         on the first slice only"
    )]
    NotSpherical,
    /// The matter cannot be tabulated at this areal radius.
    #[error("the matter varies too fast near r = {0:.6e} to be a source; smooth it there")]
    Unresolved(f64),
}

/// The source of the Einstein equations that keeps a spherical hole what it is, in any spherically
/// symmetric gauge.
///
/// ```
/// use isobh_core::{Kiselev, Slice, Spacetime};
///
/// let hole = Spacetime::kiselev(Kiselev::new(1.0, 0.6, 0.0, &[])?, None)?;
/// let source = isobh_grid::ArealSource::new(&Slice::new(hole, &Default::default())?)?;
/// // The sphere through this point has the areal radius 3.
/// let points = isobh_grid::Points {
///     offset: [&[1.0], &[0.0], &[0.0]],
///     metric: [&[5.0], &[0.0], &[0.0], &[9.0], &[0.0], &[9.0]],
///     curvature: [&[0.0]; 6],
///     gauge: None,
/// };
/// let mut values = [0.0; 10];
/// source.evaluate(&points, values.each_mut().map(std::slice::from_mut)).unwrap();
/// assert!((8.0 * std::f64::consts::PI * values[0] - 0.36 / 81.0).abs() < 1e-13);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ArealSource {
    table: Table,
    /// The puncture floor, within which the metric of the data is not that of the point.
    floor: f64,
    charge: f64,
    /// Q²/8π, if the electric field is left out.
    left_out: f64,
    needs_curvature: bool,
    arch: pulp::Arch,
}

impl ArealSource {
    /// Tabulates the matter of `slice`, inside the horizon too.
    pub fn new(slice: &Slice) -> Result<Self, NoArealSource> {
        let table = Table::new(slice.spacetime()).map_err(NoArealSource::Unresolved)?;
        Ok(Self {
            needs_curvature: table.has_flux(),
            table,
            floor: slice.puncture_floor(),
            charge: slice.spacetime().charge(),
            left_out: 0.0,
            arch: pulp::Arch::new(),
        })
    }

    /// The same without the electric field, for a code that evolves that itself.
    pub fn without_charge(self) -> Self {
        let left_out = self.charge * self.charge / (8.0 * PI);
        Self { left_out, ..self }
    }

    /// Whether the matter depends on Kᵢⱼ, as it does where h ≠ f.
    pub fn needs_curvature(&self) -> bool {
        self.needs_curvature
    }

    /// Sets `values` to E, Sᵢ and Sᵢⱼ, or to T^μν (tt, tx, ty, tz, xx, …) if `points` have a gauge.
    /// A value depends on its own point alone, and is 0 on the puncture.
    ///
    /// Where an input is not finite, the metric is not positive or the lapse is 0, the values are 0
    /// as well. It then sets all others, and fails with the number of the first such point.
    ///
    /// # Panics
    ///
    /// If an array is shorter than the first of `values`.
    pub fn evaluate(&self, points: &Points<'_>, values: [&mut [f64]; 10]) -> Result<(), usize> {
        self.arch.dispatch(
            #[inline(always)]
            || batch::evaluate(self, points, values),
        )
    }

    /// The whole matter of a hole at `center`, as the text that the thorn reads beside the data.
    pub fn to_text(&self, [x, y, z]: [f64; 3]) -> String {
        let (floor, charge, table) = (self.floor, self.charge, &self.table);
        format!(
            "isobh-matter 1\ncenter {x:e} {y:e} {z:e}\nfloor {floor:e}\ncharge {charge:e}\n{table}end\n"
        )
    }
}
