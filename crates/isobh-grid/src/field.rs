//! The quantities that can be sampled at a point.

/// One Cartesian component of the initial data, in units with G = c = 1.
///
/// Tensors have lower indices and the shift has an upper one, as in ADMBase and TmunuBase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs, reason = "a component's name is its description")]
pub enum Field {
    Gxx,
    Gxy,
    Gxz,
    Gyy,
    Gyz,
    Gzz,
    Kxx,
    Kxy,
    Kxz,
    Kyy,
    Kyz,
    Kzz,
    Lapse,
    ShiftX,
    ShiftY,
    ShiftZ,
    Ttt,
    Ttx,
    Tty,
    Ttz,
    Txx,
    Txy,
    Txz,
    Tyy,
    Tyz,
    Tzz,
    /// Φ, with γᵢⱼ = Φ⁴ δᵢⱼ.
    ConformalFactor,
    /// r = Φ² ρ.
    ArealRadius,
    /// ε, as the observer normal to the slice sees it.
    EnergyDensity,
}

impl Field {
    /// γᵢⱼ in the order xx, xy, xz, yy, yz, zz.
    pub const METRIC: [Self; 6] = [
        Self::Gxx,
        Self::Gxy,
        Self::Gxz,
        Self::Gyy,
        Self::Gyz,
        Self::Gzz,
    ];
    /// Kᵢⱼ in the same order.
    pub const CURVATURE: [Self; 6] = [
        Self::Kxx,
        Self::Kxy,
        Self::Kxz,
        Self::Kyy,
        Self::Kyz,
        Self::Kzz,
    ];
    /// βⁱ.
    pub const SHIFT: [Self; 3] = [Self::ShiftX, Self::ShiftY, Self::ShiftZ];
    /// T_ti.
    pub const STRESS_VECTOR: [Self; 3] = [Self::Ttx, Self::Tty, Self::Ttz];
    /// Tᵢⱼ in the order xx, xy, xz, yy, yz, zz.
    pub const STRESS_TENSOR: [Self; 6] = [
        Self::Txx,
        Self::Txy,
        Self::Txz,
        Self::Tyy,
        Self::Tyz,
        Self::Tzz,
    ];
}
