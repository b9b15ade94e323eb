//! The formulas at one point. They have no branches, so that a loop over points is vectorised.

use std::array::from_fn;

/// The indices of each component that a symmetric tensor stores.
pub(super) const INDICES: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];

/// The sphere through a point. s is NaN if the metric is not positive.
pub(super) struct Sphere {
    /// R.
    pub radius: f64,
    /// γᵢⱼ and sᵢ.
    metric: [f64; 6],
    radial: [f64; 3],
    /// γⁱʲ and sⁱ.
    inverse: [f64; 6],
    raised: [f64; 3],
}

impl Sphere {
    #[inline(always)]
    pub fn new(offset: [f64; 3], metric: [f64; 6]) -> Self {
        let [xx, xy, xz, yy, yz, zz] = metric;
        let cofactors = [
            yy * zz - yz * yz,
            xz * yz - xy * zz,
            xy * yz - xz * yy,
            xx * zz - xz * xz,
            xy * xz - xx * yz,
            xx * yy - xy * xy,
        ];
        let determinant = xx * cofactors[0] + xy * cofactors[1] + xz * cofactors[2];
        let raised = times(cofactors, offset);
        let square = dot(raised, offset);
        let is_positive = (xx > 0.0) & (cofactors[5] > 0.0) & (determinant > 0.0);
        let unit = if is_positive {
            (determinant / square).sqrt()
        } else {
            f64::NAN
        };
        let reciprocal = 1.0 / determinant;
        Self {
            radius: (dot(offset, offset) * square).sqrt().sqrt(),
            metric,
            radial: scaled(offset, unit),
            inverse: scaled(cofactors, reciprocal),
            raised: scaled(raised, reciprocal * unit),
        }
    }

    /// K^θ_θ.
    #[inline(always)]
    pub fn tangential(&self, k: [f64; 6]) -> f64 {
        let g = self.inverse;
        let diagonal = dot([g[0], g[3], g[5]], [k[0], k[3], k[5]]);
        let trace = diagonal + 2.0 * dot([g[1], g[2], g[4]], [k[1], k[2], k[4]]);
        0.5 * (trace - dot(times(k, self.raised), self.raised))
    }
}

/// The matter as the normal observer sees it.
pub(super) struct Matter {
    pub energy: f64,
    /// The momentum density along s.
    pub flux: f64,
    /// The pressure across s, and how much more there is along it.
    pub pressure: f64,
    pub anisotropy: f64,
}

impl Matter {
    /// E, Sᵢ and Sᵢⱼ.
    #[inline(always)]
    pub fn projections(&self, sphere: &Sphere) -> [f64; 10] {
        let stress = self.stress(sphere.metric, sphere.radial);
        joined(self.energy, scaled(sphere.radial, self.flux), stress)
    }

    /// T^μν = E n^μ n^ν + S^μ n^ν + n^μ S^ν + S^μν, with n = (1, −βⁱ)/α.
    #[inline(always)]
    pub fn stress_energy(&self, sphere: &Sphere, [lapse, shift @ ..]: [f64; 4]) -> [f64; 10] {
        let time = 1.0 / lapse;
        let (normal, flux) = (scaled(shift, -time), scaled(sphere.raised, self.flux));
        let current: [f64; 3] = from_fn(|i| self.energy * normal[i] + flux[i]);
        let mut spatial = self.stress(sphere.inverse, sphere.raised);
        for (part, (i, j)) in spatial.iter_mut().zip(INDICES) {
            *part += current[i] * normal[j] + normal[i] * flux[j];
        }
        joined(self.energy * time * time, scaled(current, time), spatial)
    }

    /// The stress, with its indices where `metric` and `radial` have theirs.
    #[inline(always)]
    fn stress(&self, metric: [f64; 6], radial: [f64; 3]) -> [f64; 6] {
        let mut stress = scaled(metric, self.pressure);
        for (part, (i, j)) in stress.iter_mut().zip(INDICES) {
            *part += self.anisotropy * radial[i] * radial[j];
        }
        stress
    }
}

#[inline(always)]
pub(super) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn times(tensor: [f64; 6], vector: [f64; 3]) -> [f64; 3] {
    let [xx, xy, xz, yy, yz, zz] = tensor;
    [
        dot([xx, xy, xz], vector),
        dot([xy, yy, yz], vector),
        dot([xz, yz, zz], vector),
    ]
}

#[inline(always)]
fn scaled<const N: usize>(mut parts: [f64; N], factor: f64) -> [f64; N] {
    for part in &mut parts {
        *part *= factor;
    }
    parts
}

#[inline(always)]
pub(super) fn joined(scalar: f64, [x, y, z]: [f64; 3], [a, b, c, d, e, f]: [f64; 6]) -> [f64; 10] {
    [scalar, x, y, z, a, b, c, d, e, f]
}
