//! The inner loop: two radial functions at each of a run of points.
//!
//! Every instruction set does the same fused multiply-adds in the same order, so all give the
//! same bits.

use super::table::{Bin, MANTISSA_BITS, Pair, Table};

/// Evaluates `pair` at each s = ρ². A point that the table does not serve gets NaNs.
#[inline(always)]
pub(super) fn look_up(table: &Table, pair: Pair, squares: &[f64], out: &mut [[f64; 2]]) {
    let out = &mut out[..squares.len()];
    let mut point = 0;
    while point < squares.len() {
        let bits = squares[point].to_bits();
        let octave = table.octave(bits);
        let (bins, shift) = (&octave.bins[pair as usize][..], octave.shift);
        let first = (bits >> MANTISSA_BITS << MANTISSA_BITS) >> shift;
        let (within_bin, one) = ((1_u64 << shift) - 1, 1.0_f64.to_bits());
        let center = f64::from_bits(one | 1 << (shift - 1));
        // The bounds check is also the test for leaving the octave.
        while let Some(bits) = squares.get(point).map(|square| square.to_bits())
            && let Some(bin) = bins.get((bits >> shift).wrapping_sub(first) as usize)
        {
            out[point] = evaluate(bin, f64::from_bits(bits & within_bin | one) - center);
            point += 1;
        }
    }
}

#[inline(always)]
fn evaluate(Bin(rows): &Bin, t: f64) -> [f64; 2] {
    let square = t * t;
    let mut sum = rows[3];
    for row in [rows[2], rows[1], rows[0]] {
        for lane in 0..4 {
            sum[lane] = sum[lane].mul_add(square, row[lane]);
        }
    }
    [sum[2].mul_add(t, sum[0]), sum[3].mul_add(t, sum[1])]
}
