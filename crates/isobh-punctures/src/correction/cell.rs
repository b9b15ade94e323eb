//! u in one cell: Chebyshev polynomials in y and z times Fourier terms, without the small ones.

use faer::Mat;
use pulp::Simd;

use crate::chart::Place;
use crate::mesh::Circle;

/// The Fourier terms that share a product of polynomials.
const BAND: usize = 4;
/// One more than the highest degree. A power of two, so that a mask replaces a bounds check.
pub(super) const DEGREES: usize = 32;

/// The coefficients of Tᵢ(y) Tⱼ(z) in a band of Fourier terms.
#[derive(Clone, Copy, Debug)]
struct Entry {
    coefficients: [f64; BAND],
    degrees: [u8; 2],
}

#[derive(Debug)]
pub(super) struct Cell {
    bands: Vec<Vec<Entry>>,
    /// How many polynomials it needs in each direction.
    counts: [usize; 2],
}

/// One or two vectors of points. With a band of sums for each, two keep the pipeline full.
type Points<S, const N: usize> = [<S as Simd>::f64s; N];

/// Room for the Chebyshev polynomials of two vectors, in both directions.
#[repr(align(64))]
pub(super) struct Polynomials<S: Simd>(pub [[Points<S, 2>; DEGREES]; 2]);

impl Cell {
    /// Keeps the fewest of each Fourier term's coefficients, which have z in rows, that leave an
    /// error of at most `allowed`.
    pub(super) fn new(terms: &[Mat<f64>], allowed: f64) -> Self {
        let mut entries = Vec::new();
        for (band, terms) in terms.chunks(BAND).enumerate() {
            for i in 0..terms[0].ncols() {
                for j in 0..terms[0].nrows() {
                    let coefficients =
                        std::array::from_fn(|k| terms.get(k).map_or(0.0, |term| term[(j, i)]));
                    let size: f64 = coefficients.iter().map(|c| c.abs()).sum();
                    let degrees = [i as u8, j as u8];
                    entries.push((
                        size,
                        band,
                        Entry {
                            coefficients,
                            degrees,
                        },
                    ));
                }
            }
        }
        // Sums by exponent find the threshold without a sort.
        let class = |size: f64| {
            ((size / allowed).to_bits() >> 52)
                .saturating_sub(1023 - 24)
                .min(24) as usize
        };
        let mut sums = [0.0; 25];
        entries
            .iter()
            .for_each(|entry| sums[class(entry.0)] += entry.0);
        let mut dropped = 0.0;
        let least = sums[..24].iter().take_while(|&sum| {
            dropped += sum;
            dropped <= allowed
        });
        let least = least.count();
        let (mut bands, mut counts) = (Vec::new(), [2; 2]);
        for (_, band, entry) in entries.into_iter().filter(|entry| class(entry.0) >= least) {
            bands.resize(band + 1, Vec::new());
            bands[band].push(entry);
            counts = [0, 1].map(|axis| counts[axis].max(usize::from(entry.degrees[axis]) + 1));
        }
        Self { bands, counts }
    }

    /// u at a group of points, given the cell's two variables and cos φ and sin φ. Each lane does
    /// the same operations on any instruction set.
    #[inline(always)]
    pub(super) fn sum<S: Simd, const N: usize>(
        &self,
        simd: S,
        circle: Circle,
        [y, z, cos, sin]: [Points<S, N>; 4],
        Polynomials(room): &mut Polynomials<S>,
    ) -> Points<S, N> {
        let (zero, one) = ([simd.splat_f64s(0.0); N], [simd.splat_f64s(1.0); N]);
        for (axis, x) in [y, z].into_iter().enumerate() {
            let mut terms = (x, one);
            for value in &mut room[axis][..self.counts[axis]] {
                value[..N].copy_from_slice(&advance(simd, x, &mut terms));
            }
        }
        let (mut total, mut cosines, mut sines) = (zero, (cos, one), (zero, sin));
        for (band, entries) in self.bands.iter().enumerate() {
            let mut sums = [zero; BAND];
            for entry in entries {
                let a = room[0][usize::from(entry.degrees[0]) % DEGREES];
                let b = room[1][usize::from(entry.degrees[1]) % DEGREES];
                let mut product = zero;
                for n in 0..N {
                    product[n] = simd.mul_f64s(a[n], b[n]);
                }
                for (sum, &coefficient) in sums.iter_mut().zip(&entry.coefficients) {
                    *sum = multiply_add(simd, product, [simd.splat_f64s(coefficient); N], *sum);
                }
            }
            for (k, sum) in sums.into_iter().enumerate() {
                let wave = if circle.term(band * BAND + k).1 {
                    advance(simd, cos, &mut sines)
                } else {
                    advance(simd, cos, &mut cosines)
                };
                total = multiply_add(simd, sum, wave, total);
            }
        }
        total
    }

    /// u, and its derivatives by the cell's two `variables` and by φ.
    ///
    /// `axes` has the value of each variable on the axis, if the cell touches that. There the
    /// derivative by φ has to vanish exactly, since it is divided by the distance.
    pub(super) fn jet(
        &self,
        circle: Circle,
        variables: [f64; 2],
        axes: [Option<f64>; 2],
        place: Place,
    ) -> [f64; 4] {
        let polynomials = |axis: usize| {
            let x = variables[axis];
            let (mut values, mut slopes) = ([1.0; DEGREES], [0.0; DEGREES]);
            (values[1], slopes[1]) = (x, 1.0);
            for n in 2..self.counts[axis] {
                values[n] = 2.0 * x * values[n - 1] - values[n - 2];
                slopes[n] = 2.0 * (values[n - 1] + x * slopes[n - 1]) - slopes[n - 2];
            }
            let on_axis =
                |n: usize| axes[axis].map_or(0.0, |end| if n % 2 == 1 { end } else { 1.0 });
            let rises: [f64; DEGREES] = std::array::from_fn(|n| values[n] - on_axis(n));
            [values, slopes, rises]
        };
        let (y, z) = (polynomials(0), polynomials(1));
        let (mut jet, mut order, mut wave) = ([0.0; 4], 0, (1.0, 0.0));
        for (band, entries) in self.bands.iter().enumerate() {
            let mut sums = [[0.0; BAND]; 4];
            for Entry {
                coefficients,
                degrees,
            } in entries
            {
                let [i, j] = degrees.map(|degree| usize::from(degree) % DEGREES);
                let products = [
                    y[0][i] * z[0][j],
                    y[1][i] * z[0][j],
                    y[0][i] * z[1][j],
                    y[2][i] * z[2][j],
                ];
                for (sums, product) in sums.iter_mut().zip(products) {
                    (0..BAND).for_each(|k| sums[k] += product * coefficients[k]);
                }
            }
            for (k, term) in (band * BAND..).take(BAND).enumerate() {
                let (m, is_sine) = circle.term(term);
                if m > order {
                    wave = (
                        wave.0 * place.cos - wave.1 * place.sin,
                        wave.0 * place.sin + wave.1 * place.cos,
                    );
                    order = m;
                }
                let (value, slope) = if is_sine {
                    (wave.1, wave.0)
                } else {
                    (wave.0, -wave.1)
                };
                let factors = [value, value, value, m as f64 * slope];
                (0..4).for_each(|part| jet[part] += sums[part][k] * factors[part]);
            }
        }
        jet
    }
}

#[inline(always)]
fn multiply_add<S: Simd, const N: usize>(
    simd: S,
    a: Points<S, N>,
    b: Points<S, N>,
    mut c: Points<S, N>,
) -> Points<S, N> {
    for n in 0..N {
        c[n] = simd.mul_add_f64s(a[n], b[n], c[n]);
    }
    c
}

/// Returns the second of two terms, and moves on by the recurrence of the Chebyshev polynomials
/// of `x`. With x = cos φ it is also that of cos mφ and sin mφ.
#[inline(always)]
fn advance<S: Simd, const N: usize>(
    simd: S,
    x: Points<S, N>,
    terms: &mut (Points<S, N>, Points<S, N>),
) -> Points<S, N> {
    let (mut next, current) = *terms;
    for n in 0..N {
        next[n] = simd.mul_add_f64s(
            simd.add_f64s(x[n], x[n]),
            current[n],
            simd.neg_f64s(next[n]),
        );
    }
    *terms = (current, next);
    current
}
