//! The algebra of a general 3-metric at a vector of points.

use pulp::Simd;

use crate::lanes::Lanes;

/// Where the component ij of a symmetric tensor lies among xx, xy, xz, yy, yz, zz.
pub(super) const AT: [[usize; 3]; 3] = [[0, 1, 2], [1, 3, 4], [2, 4, 5]];
/// The indices of each component of a symmetric tensor.
pub(super) const PAIRS: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];
/// How often each component occurs in a sum over both indices.
pub(super) const TIMES: [f64; 6] = [1.0, 2.0, 2.0, 1.0, 2.0, 1.0];
/// The two axes that follow each axis in cyclic order.
pub(super) const OTHERS: [(usize, usize); 3] = [(1, 2), (2, 0), (0, 1)];

pub(super) type Symmetric<S> = [Lanes<S>; 6];

/// γᵢⱼ, its inverse and its Christoffel symbols.
pub(super) struct Geometry<S: Simd> {
    pub metric: Symmetric<S>,
    pub inverse: Symmetric<S>,
    pub inverse_determinant: Lanes<S>,
    /// The least leading minor: positive exactly where the metric is positive definite.
    pub least_minor: Lanes<S>,
    /// Γ_m,ij as `[m][ij]`.
    pub lowered: [Symmetric<S>; 3],
    /// Γᵐᵢⱼ as `[m][ij]`.
    pub raised: [Symmetric<S>; 3],
}

impl<S: Simd> Geometry<S> {
    /// `slopes[k][ij]` is ∂ₖγᵢⱼ.
    #[inline(always)]
    pub fn new(simd: S, metric: Symmetric<S>, slopes: &[Symmetric<S>; 3]) -> Self {
        let [xx, xy, xz, yy, yz, zz] = metric;
        let mut inverse = [
            yy * zz - yz * yz,
            xz * yz - xy * zz,
            xy * yz - xz * yy,
            xx * zz - xz * xz,
            xy * xz - xx * yz,
            xx * yy - xy * xy,
        ];
        let determinant = xx * inverse[0] + xy * inverse[1] + xz * inverse[2];
        let least_minor = xx.min(inverse[5]).min(determinant);
        let inverse_determinant = Lanes::splat(simd, 1.0) / determinant;
        for cofactor in &mut inverse {
            *cofactor = *cofactor * inverse_determinant;
        }
        let mut lowered = *slopes;
        let mut raised = *slopes;
        for (ij, &(i, j)) in PAIRS.iter().enumerate() {
            for m in 0..3 {
                lowered[m][ij] = (slopes[i][AT[m][j]] + slopes[j][AT[m][i]] - slopes[m][ij]) * 0.5;
            }
            for m in 0..3 {
                raised[m][ij] = inverse[AT[m][0]] * lowered[0][ij]
                    + inverse[AT[m][1]] * lowered[1][ij]
                    + inverse[AT[m][2]] * lowered[2][ij];
            }
        }
        Self {
            metric,
            inverse,
            inverse_determinant,
            least_minor,
            lowered,
            raised,
        }
    }

    /// Γ_m,ab Γᵐ_cd, for the components `ab` and `cd`.
    #[inline(always)]
    pub fn christoffel_product(&self, ab: usize, cd: usize) -> Lanes<S> {
        self.lowered[0][ab] * self.raised[0][cd]
            + self.lowered[1][ab] * self.raised[1][cd]
            + self.lowered[2][ab] * self.raised[2][cd]
    }

    /// Γᵐ_ab T_mc, for the component `ab`.
    #[inline(always)]
    pub fn christoffel_times(&self, ab: usize, tensor: &Symmetric<S>, c: usize) -> Lanes<S> {
        self.raised[0][ab] * tensor[AT[0][c]]
            + self.raised[1][ab] * tensor[AT[1][c]]
            + self.raised[2][ab] * tensor[AT[2][c]]
    }
}

pub(super) fn determinant([a, b, c]: [[f64; 3]; 3]) -> f64 {
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0])
        + a[2] * (b[0] * c[1] - b[1] * c[0])
}

/// The Euclidean distance, without overflow at any scale.
pub(super) fn distance(from: [f64; 3], to: [f64; 3]) -> f64 {
    (to[0] - from[0])
        .hypot(to[1] - from[1])
        .hypot(to[2] - from[2])
}
