//! The inner loop: two radial functions at each of a run of points.
//!
//! Every instruction set does the same fused multiply-adds in the same order, so all give the
//! same bits.

use super::table::{Bin, MANTISSA_BITS, Pair, Table};

/// How to get a polynomial's variable from the bits of s, within one octave.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    /// The bits below those that name the bin.
    mask: u64,
    /// Those bits at the bin's centre, as a number in [1, 2).
    center: f64,
}

impl Variable {
    #[inline(always)]
    fn of(self, square: f64) -> f64 {
        f64::from_bits(square.to_bits() & self.mask | 1.0_f64.to_bits()) - self.center
    }
}

/// An instruction set's way to evaluate four points, each in its own bin.
pub(super) trait Kernel: Copy {
    /// The four values of each of the two functions.
    fn four(self, bins: [&Bin; 4], squares: [f64; 4], variable: Variable) -> [[f64; 4]; 2];
}

/// Plain arithmetic, which the compiler vectorises as it can.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    #[inline(always)]
    fn four(self, bins: [&Bin; 4], squares: [f64; 4], variable: Variable) -> [[f64; 4]; 2] {
        let mut values = [[0.0; 4]; 2];
        for point in 0..4 {
            [values[0][point], values[1][point]] = one(bins[point], variable.of(squares[point]));
        }
        values
    }
}

/// A row of coefficients fills a 256-bit vector, so no gather is needed. AVX-512 uses this too.
#[cfg(target_arch = "x86_64")]
impl Kernel for pulp::x86::V3 {
    #[inline(always)]
    fn four(self, bins: [&Bin; 4], squares: [f64; 4], variable: Variable) -> [[f64; 4]; 2] {
        use bytemuck::cast;
        let (avx, avx2, fma) = (self.avx, self.avx2, self.fma);
        let low_bits = avx._mm256_and_pd(cast(squares), cast([variable.mask; 4]));
        let t = avx._mm256_sub_pd(
            avx._mm256_or_pd(low_bits, cast([1.0_f64; 4])),
            cast([variable.center; 4]),
        );
        let t2 = avx._mm256_mul_pd(t, t);
        let mut sums = [
            avx2._mm256_permute4x64_pd::<0x00>(t2),
            avx2._mm256_permute4x64_pd::<0x55>(t2),
            avx2._mm256_permute4x64_pd::<0xaa>(t2),
            avx2._mm256_permute4x64_pd::<0xff>(t2),
        ];
        for (sum, Bin(rows)) in sums.iter_mut().zip(bins) {
            let t2 = *sum;
            *sum = fma._mm256_fmadd_pd(cast(rows[3]), t2, cast(rows[2]));
            *sum = fma._mm256_fmadd_pd(*sum, t2, cast(rows[1]));
            *sum = fma._mm256_fmadd_pd(*sum, t2, cast(rows[0]));
        }
        // A transposition gathers each function's even and odd parts over the four points.
        let [p, q, r, s] = sums;
        let mut values = [[0.0; 4]; 2];
        let first = (avx._mm256_unpacklo_pd(p, q), avx._mm256_unpacklo_pd(r, s));
        let second = (avx._mm256_unpackhi_pd(p, q), avx._mm256_unpackhi_pd(r, s));
        for (values, (front, back)) in values.iter_mut().zip([first, second]) {
            let even = avx._mm256_permute2f128_pd::<0x20>(front, back);
            let odd = avx._mm256_permute2f128_pd::<0x31>(front, back);
            *values = cast(fma._mm256_fmadd_pd(odd, t, even));
        }
        values
    }
}

#[inline(always)]
fn one(Bin(rows): &Bin, t: f64) -> [f64; 2] {
    let mut sum = rows[3];
    for row in [rows[2], rows[1], rows[0]] {
        for lane in 0..4 {
            sum[lane] = sum[lane].mul_add(t * t, row[lane]);
        }
    }
    [sum[2].mul_add(t, sum[0]), sum[3].mul_add(t, sum[1])]
}

/// Evaluates `pair` at each s = ρ², into `a` and `b`. A point that the table does not serve gets NaNs.
#[inline(always)]
pub(super) fn look_up(
    kernel: impl Kernel,
    table: &Table,
    pair: Pair,
    squares: &[f64],
    [a, b]: [&mut [f64]; 2],
) {
    let (a, b) = (&mut a[..squares.len()], &mut b[..squares.len()]);
    let mut point = 0;
    while point < squares.len() {
        let bits = squares[point].to_bits();
        let octave = table.octave(bits);
        let (bins, shift) = (&octave.bins[pair as usize][..], octave.shift);
        let first = (bits >> MANTISSA_BITS << MANTISSA_BITS) >> shift;
        let center = f64::from_bits(1.0_f64.to_bits() | 1 << (shift - 1));
        let variable = Variable {
            mask: (1 << shift) - 1,
            center,
        };
        // The bounds check is also the test for leaving the octave.
        let bin = |square: f64| bins.get((square.to_bits() >> shift).wrapping_sub(first) as usize);

        let fours = squares[point..].as_chunks::<4>().0.iter();
        for ((four, a), b) in fours
            .zip(a[point..].as_chunks_mut().0)
            .zip(b[point..].as_chunks_mut().0)
        {
            let (Some(p), Some(q), Some(r), Some(s)) =
                (bin(four[0]), bin(four[1]), bin(four[2]), bin(four[3]))
            else {
                break;
            };
            [*a, *b] = kernel.four([p, q, r, s], *four, variable);
            point += 4;
        }
        while let Some(&square) = squares.get(point)
            && let Some(bin) = bin(square)
        {
            [a[point], b[point]] = one(bin, variable.of(square));
            point += 1;
        }
    }
}
