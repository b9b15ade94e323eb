//! The patches refitted as many narrow polynomials in s = ρ².
//!
//! The bits of s name its polynomial: the exponent picks an octave, and the leading bits of the
//! mantissa a bin. So a point needs no square root, logarithm, search or division.

use std::sync::{LazyLock, OnceLock};

use isobh_core::{IsotropicRadius, Profile, Real, Unrounded};

/// The bits of a double's mantissa.
pub(super) const MANTISSA_BITS: u32 = 52;
/// The coefficients of a polynomial.
const TERMS: usize = 8;
/// One sample more than coefficients, whose Chebyshev term is the error.
const NODES: usize = TERMS + 1;
/// An octave has between 2⁵ and 2¹⁰ bins.
const BIN_BITS: std::ops::RangeInclusive<u32> = 5..=10;
/// Products of four values below this cannot overflow.
const LARGEST: f64 = 1e70;

/// Functions are tabulated two at a time, which fills a 256-bit vector with their even and odd parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pair {
    /// Φ⁴ and α.
    Geometry,
    /// ε and p_⊥.
    Matter,
    /// p_r and K^θ_θ.
    Radial,
}

/// Two polynomials a and b. Row j holds a₂ⱼ, b₂ⱼ, a₂ⱼ₊₁, b₂ⱼ₊₁.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Bin(pub [[f64; 4]; TERMS / 2]);

impl Bin {
    /// Where no polynomial serves. Its NaNs send the point to the plain path.
    const UNFIT: Self = Self([[f64::NAN; 4]; TERMS / 2]);
}

/// The bins of s from one power of two to the next. Their variable is the mantissa of s less
/// that of the bin's centre.
#[derive(Debug)]
pub(super) struct Octave {
    /// The bits of the mantissa below those that name the bin.
    pub shift: u32,
    /// The bins of each [`Pair`].
    pub bins: [Vec<Bin>; 3],
}

/// All octaves, each fitted when a point first needs it. A fit depends on the profile alone.
#[derive(Debug)]
pub(super) struct Table {
    pub profile: Profile,
    octaves: Vec<OnceLock<Octave>>,
}

impl Table {
    pub(super) fn new(profile: Profile) -> Self {
        // One for every sign and exponent, so that no s is out of range.
        let octaves = (0..1 << (u64::BITS - MANTISSA_BITS))
            .map(|_| OnceLock::new())
            .collect();
        Self { profile, octaves }
    }

    /// The octave of the s with these bits.
    #[inline(always)]
    pub(super) fn octave(&self, bits: u64) -> &Octave {
        let exponent = bits >> MANTISSA_BITS;
        self.octaves[exponent as usize]
            .get_or_init(|| self.fit_octave(f64::from_bits(exponent << MANTISSA_BITS)))
    }

    /// Halves the bins until all meet the tolerance. Those that never do hold a kink or lie
    /// beside a pole.
    #[cold]
    fn fit_octave(&self, start: f64) -> Octave {
        let mut bits = *BIN_BITS.start();
        'halving: loop {
            let count = 1_u32 << bits;
            let half_width = 0.5 / f64::from(count);
            let mut bins: [Vec<Bin>; 3] = Default::default();
            for bin in 0..count {
                let fitted = match self.fit_bin(
                    start,
                    1.0 + f64::from(2 * bin + 1) * half_width,
                    half_width,
                ) {
                    Ok(fitted) => fitted,
                    Err(Unfit::TooWide) if bits < *BIN_BITS.end() => {
                        bits += 1;
                        continue 'halving;
                    }
                    Err(_) => [Bin::UNFIT; 3],
                };
                bins.iter_mut()
                    .zip(fitted)
                    .for_each(|(bins, bin)| bins.push(bin));
            }
            return Octave {
                shift: MANTISSA_BITS - bits,
                bins,
            };
        }
    }

    /// The bin s = `start`·(`center` ± `half_width`).
    fn fit_bin(&self, start: f64, center: f64, half_width: f64) -> Result<[Bin; 3], Unfit> {
        let edge = |side: f64| IsotropicRadius((start * (center + side * half_width)).sqrt());
        let (lower, upper) = (edge(-1.0), edge(1.0));
        let above_floor = lower.0 > self.profile.slice().puncture_floor();
        if !(above_floor && upper.0.is_finite() && self.profile.patches_serve(lower, upper)) {
            return Err(Unfit::Unserved);
        }
        let sample = |node: &f64| {
            self.profile
                .unrounded(((Real::from(center) + node * half_width) * start).sqrt())
        };
        let Some(samples) = CHEBYSHEV[1].iter().map(sample).collect::<Option<Vec<_>>>() else {
            return Err(Unfit::Unserved);
        };
        let mut bins = [Bin::UNFIT; 3];
        let allowed = allowed_errors(&samples[NODES / 2], self.profile.options().tolerance);
        for channel in 0..6 {
            let values: [Real; NODES] =
                std::array::from_fn(|node| channels(&samples[node])[channel]);
            if !values.iter().all(|value| value.to_f64().abs() < LARGEST) {
                return Err(Unfit::Unserved);
            }
            let (coefficients, error) = polynomial(values, half_width);
            if error > allowed[channel] {
                return Err(Unfit::TooWide);
            }
            for (k, coefficient) in coefficients.into_iter().enumerate() {
                bins[channel / 2].0[k / 2][2 * (k % 2) + channel % 2] = coefficient;
            }
        }
        Ok(bins)
    }
}

/// Why a bin has no polynomials.
enum Unfit {
    TooWide,
    /// At the floor, in the Newton zone, beyond the patches, or too large to multiply safely.
    Unserved,
}

/// The six functions, in the order of [`Pair`].
fn channels(sample: &Unrounded) -> [Real; 6] {
    let [energy, radial, tangential] = sample.matter;
    [
        sample.metric,
        sample.lapse,
        energy,
        tangential,
        radial,
        sample.tangential_curvature,
    ]
}

/// The error that each of the [`channels`] may have near `sample`: well below the tolerance, so
/// that rounding alone limits the result.
fn allowed_errors(sample: &Unrounded, tolerance: f64) -> [f64; 6] {
    let allowed = |value: Real| (0.0625 * tolerance * value.to_f64().abs()).max(1e-290);
    // The lapse and each part of the matter can pass through zero.
    let lapse = allowed(sample.lapse).max(allowed(0.1.into()));
    let matter = sample
        .matter
        .into_iter()
        .map(allowed)
        .fold(sample.matter_noise, f64::max);
    [
        allowed(sample.metric),
        lapse,
        matter,
        matter,
        matter,
        allowed(sample.tangential_curvature),
    ]
}

/// Tₖ at the Chebyshev points. Row 1 is the points themselves.
static CHEBYSHEV: LazyLock<[[f64; NODES]; NODES]> = LazyLock::new(|| {
    // In double-double, so that the table does not depend on the platform's cosine.
    let cosine = |k: usize, node: usize| {
        (Real::PI * (k * (2 * node + 1)) as f64 / (2 * NODES) as f64)
            .sin_cos()
            .1
    };
    std::array::from_fn(|k| std::array::from_fn(|node| cosine(k, node).to_f64()))
});

/// The near-best polynomial through `values` at the Chebyshev points of ±`half_width`, and its error.
fn polynomial(values: [Real; NODES], half_width: f64) -> ([f64; TERMS], f64) {
    // Differences from the middle value are small, so rounding them costs nothing.
    let middle = values[NODES / 2];
    let differences = values.map(|value| (value - middle).to_f64());
    let amplitude = |k: usize| {
        let sum: f64 = differences
            .iter()
            .zip(&CHEBYSHEV[k])
            .map(|(y, weight)| y * weight)
            .sum();
        sum * if k == 0 { 1.0 } else { 2.0 } / NODES as f64
    };
    let mut coefficients = [0.0; TERMS];
    // The monomial coefficients of Tₖ₋₁ and Tₖ, starting from T₋₁ = T₁.
    let unit = |k: usize| std::array::from_fn::<f64, TERMS, _>(|n| f64::from(u8::from(n == k)));
    let (mut previous, mut current) = (unit(1), unit(0));
    for k in 0..TERMS {
        let amplitude = amplitude(k);
        coefficients = std::array::from_fn(|n| coefficients[n] + amplitude * current[n]);
        let next =
            std::array::from_fn(|n| if n == 0 { 0.0 } else { 2.0 * current[n - 1] } - previous[n]);
        (previous, current) = (current, next);
    }
    coefficients[0] = (middle + coefficients[0]).to_f64();
    (
        std::array::from_fn(|n| coefficients[n] / half_width.powi(n as i32)),
        amplitude(TERMS).abs(),
    )
}
