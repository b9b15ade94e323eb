//! The elliptic integral of the first kind and its inverse, to 32 digits.

use std::f64::consts::PI;

use crate::Real;

/// The incomplete elliptic integral F(φ, k) = ∫₀^φ dθ / √(1 − k² sin²θ). `None` unless |k| < 1 and φ is finite.
///
/// ```
/// use isobh_core::exact::{elliptic_f, jacobi_sn};
///
/// let u = elliptic_f(0.5, 0.9).unwrap();
/// assert!((jacobi_sn(u, 0.9).unwrap() - 0.5_f64.sin()).abs() < 2e-16);
/// ```
pub fn elliptic_f(amplitude: f64, modulus: f64) -> Option<f64> {
    let modulus = Modulus::new(modulus).filter(|_| amplitude.is_finite())?;
    let (sine, cosine) = amplitude.sin_cos();
    // Each half turn adds 2K and flips the signs of the sine and the cosine.
    let (sine, cosine) = (sine * cosine.signum(), cosine.abs());
    let half_turns = ((amplitude - sine.atan2(cosine)) / PI).round();
    let rest = modulus.integral(Real::from(sine), Real::from(cosine));
    Some((modulus.quarter_period() * half_turns * 2.0 + rest).to_f64())
}

/// Jacobi's elliptic sine: sn(F(φ, k), k) = sin φ. `None` unless |k| < 1 and |u| < 10¹⁵.
pub fn jacobi_sn(u: f64, modulus: f64) -> Option<f64> {
    let modulus = Modulus::new(modulus).filter(|_| u.abs() < 1e15)?;
    Some(modulus.jacobi(Real::from(u))[0].to_f64())
}

/// A modulus k, held as 1 − k², since that is tiny when the cosmological constant is.
#[derive(Clone, Debug)]
pub(super) struct Modulus {
    complement: Real,
}

impl Modulus {
    fn new(k: f64) -> Option<Self> {
        (k.abs() < 1.0).then(|| Self::from_complement(1.0 - Real::from(k) * k))
    }

    pub fn from_complement(complement: Real) -> Self {
        Self { complement }
    }

    /// K = F(π/2, k).
    pub fn quarter_period(&self) -> Real {
        self.integral(Real::from(1.0), Real::from(0.0))
    }

    /// F(φ, k) for |φ| ≤ π/2, as sin φ times Carlson's R_F(cos²φ, 1 − k² sin²φ, 1).
    pub fn integral(&self, sine: Real, cosine: Real) -> Real {
        let square = cosine * cosine;
        let mut arguments = [
            square,
            square + self.complement * sine * sine,
            Real::from(1.0),
        ];
        // R_F is unchanged by this step, which in the end brings the arguments four times closer.
        // Their mean then gives R_F to the square of their spread.
        for _ in 0..45 {
            let [x, y, z] = arguments.map(Real::sqrt);
            let shift = x * y + y * z + z * x;
            arguments = arguments.map(|argument| (argument + shift) / 4.0);
        }
        let [x, y, z] = arguments;
        sine / ((x + y + z) / 3.0).sqrt()
    }

    /// sn, cn and dn. They come from the nearest multiple of K, so that cn keeps its digits beside its zeros.
    pub fn jacobi(&self, u: Real) -> [Real; 3] {
        let quarter = self.quarter_period();
        let quarters = (u / quarter).to_f64().round();
        let [sn, cn, dn] = self.by_doubling(u - quarter * quarters);
        let sign = if quarters.rem_euclid(4.0) < 2.0 {
            1.0
        } else {
            -1.0
        };
        if quarters.rem_euclid(2.0) == 0.0 {
            return [sn * sign, cn * sign, dn];
        }
        let shifted_dn = self.complement.sqrt() / dn;
        [cn / dn * sign, -sn * shifted_dn * sign, shifted_dn]
    }

    /// The same for |u| ≤ K/2, from an argument so small that two terms of the series are exact.
    fn by_doubling(&self, u: Real) -> [Real; 3] {
        const DOUBLINGS: i32 = 40;
        let small = u * 0.5_f64.powi(DOUBLINGS);
        let mut sn = small - (2.0 - self.complement) * small * small * small / 6.0;
        let mut cn = (1.0 - sn * sn).sqrt();
        let delta = |sn: Real, cn: Real| (cn * cn + self.complement * sn * sn).sqrt();
        for _ in 0..DOUBLINGS {
            let leg = sn * delta(sn, cn);
            let norm = cn * cn + leg * leg;
            (sn, cn) = (leg * cn * 2.0 / norm, (cn - leg) * (cn + leg) / norm);
        }
        [sn, cn, delta(sn, cn)]
    }
}
