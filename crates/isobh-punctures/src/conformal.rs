//! Conformally flat, maximal data, as the horizon finder sees them.

/// The data at one point, with γᵢⱼ = ψ⁴ δᵢⱼ, Kᵢⱼ = ψ⁻² Aᵢⱼ and Eⁱ = ψ⁻⁶ Ẽⁱ.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Local {
    /// ψ.
    pub psi: f64,
    /// ∂ᵢψ.
    pub gradient: [f64; 3],
    /// Aᵢⱼ.
    pub curvature: [[f64; 3]; 3],
    /// Ẽⁱ.
    pub electric: [f64; 3],
}

/// Conformally flat, maximal data.
pub trait ConformalData: Sync {
    /// The data at `point`, which is not on a puncture.
    fn local(&self, point: [f64; 3]) -> Local;
}
