//! u in one cell: Chebyshev polynomials in y and z times Fourier terms, without the small ones.

use faer::Mat;

use crate::chart::Place;
use crate::mesh::Circle;

/// The points that are summed side by side.
pub(super) const LANES: usize = 16;
/// The Fourier terms that share a product of polynomials.
const BAND: usize = 4;
/// One more than the highest degree. A power of two, so that a mask replaces a bounds check.
pub(super) const DEGREES: usize = 32;

pub(super) type Lanes = [f64; LANES];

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

/// Room for the polynomials of a group of points.
#[repr(align(64))]
pub(super) struct Polynomials(pub [[Lanes; DEGREES]; 2]);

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
    pub(super) fn sum(
        &self,
        circle: Circle,
        [y, z, cos, sin]: &[Lanes; 4],
        Polynomials(room): &mut Polynomials,
    ) -> Lanes {
        for ((x, values), &count) in [y, z].into_iter().zip(room.iter_mut()).zip(&self.counts) {
            let (mut previous, mut current) = (*x, [1.0; LANES]);
            for value in &mut values[..count] {
                *value = current;
                (previous, current) = (current, recur(x, &current, &previous));
            }
        }
        // The next term and the one after it, and those of one order less, or two if all are cosines.
        let mut total = [0.0; LANES];
        let mut cosines = (*cos, [1.0; LANES]);
        let mut sines = ([0.0; LANES], *sin);
        for (band, entries) in self.bands.iter().enumerate() {
            let mut sums = [[0.0; LANES]; BAND];
            for Entry {
                coefficients,
                degrees: [i, j],
            } in entries
            {
                let (a, b) = (
                    &room[0][usize::from(*i) % DEGREES],
                    &room[1][usize::from(*j) % DEGREES],
                );
                for lane in 0..LANES {
                    let product = a[lane] * b[lane];
                    for k in 0..BAND {
                        sums[k][lane] = product.mul_add(coefficients[k], sums[k][lane]);
                    }
                }
            }
            for (k, sum) in sums.iter().enumerate() {
                let waves = if circle.term(band * BAND + k).1 {
                    &mut sines
                } else {
                    &mut cosines
                };
                for lane in 0..LANES {
                    total[lane] = sum[lane].mul_add(waves.1[lane], total[lane]);
                }
                *waves = (waves.1, recur(cos, &waves.1, &waves.0));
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
            for k in 0..BAND {
                let (m, is_sine) = circle.term(band * BAND + k);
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

/// 2x `current` − `previous`: the recurrence of Chebyshev polynomials, and so of cos mφ and sin mφ.
#[inline(always)]
fn recur(x: &Lanes, current: &Lanes, previous: &Lanes) -> Lanes {
    let mut next = [0.0; LANES];
    for lane in 0..LANES {
        next[lane] = (x[lane] + x[lane]).mul_add(current[lane], -previous[lane]);
    }
    next
}
