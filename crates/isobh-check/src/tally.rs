//! Running sums over points, in the operator's unit.

use isobh_fields::Field;

use crate::Status;
use crate::judge::Ruling;
use crate::residuals::{Residuals, Run};

/// The most points of a level that are compared with the reference, for each cause.
pub(super) const MOST_SUSPECTS: usize = 256;

/// The bits of a double's fraction that choose among the bins of an octave.
const FRACTION_BITS: u32 = 6;
/// The histogram of ratios of residuals spans 2⁻⁴ to 2¹².
const LOWEST_RATIO: f64 = 1.0 / 16.0;
const BINS: usize = 16 << FRACTION_BITS;
/// With fewer ratios than this, their median is not reported.
const FEWEST_RATIOS: u64 = 20;

/// The largest of some values, and where it lies. Of equal ones, the first is kept.
#[derive(Clone, Copy, Default)]
pub(super) struct Peak<T> {
    pub value: f64,
    pub at: Option<T>,
}

impl<T: Copy> Peak<T> {
    #[inline]
    fn offer(&mut self, value: f64, at: T) {
        if value > self.value || self.at.is_none() {
            let at = Some(at);
            *self = Self { value, at };
        }
    }

    fn merge(&mut self, other: Self) {
        if let Some(at) = other.at {
            self.offer(other.value, at);
        }
    }
}

/// What the L2 and L∞ norms need.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    pub squares: f64,
    pub peak: Peak<[i64; 3]>,
}

impl Moments {
    #[inline]
    fn add(&mut self, value: f64, index: [i64; 3]) {
        self.squares += value * value;
        self.peak.offer(value, index);
    }

    fn merge(&mut self, other: Self) {
        self.squares += other.squares;
        self.peak.merge(other.peak);
    }
}

/// One constraint.
#[derive(Clone, Default)]
pub(super) struct ConstraintTally {
    pub absolute: Moments,
    pub relative: Moments,
    pub violations: u64,
    /// The largest ratio of a residual to its allowance, with the point and the allowance.
    pub excess: Peak<([i64; 3], f64)>,
    /// A histogram of the residual at twice the spacing over that at the spacing.
    ratios: Vec<u64>,
}

impl ConstraintTally {
    #[inline]
    fn add(&mut self, index: [i64; 3], reported: &Residuals, at: usize) {
        let (value, size) = (reported.value[at].abs(), reported.size[at]);
        self.absolute.add(value, index);
        self.relative
            .add(if size > 0.0 { value / size } else { 0.0 }, index);
    }

    #[inline]
    fn add_decisive(&mut self, index: [i64; 3], value: f64, allowed: f64) {
        self.violations += u64::from(value > allowed);
        if value > self.excess.value * allowed {
            self.excess.offer(value / allowed, (index, allowed));
        }
    }

    /// Takes the ratio where the finer residual stands clear of rounding.
    fn add_ratio(&mut self, fine: &Residuals, coarse: &Residuals, at: usize) {
        let ratio = (coarse.value[at] / fine.value[at]).abs();
        if fine.value[at].abs() > fine.rounding[at] && ratio.is_finite() {
            self.ratios.resize(BINS, 0);
            let bin = bin_bits(ratio).saturating_sub(bin_bits(LOWEST_RATIO));
            self.ratios[(bin as usize).min(BINS - 1)] += 1;
        }
    }

    /// The median of log₂ of the ratios. A ratio of norms would only show the nearest points.
    pub fn measured_order(&self) -> Option<f64> {
        let total: u64 = self.ratios.iter().sum();
        let mut below = 0;
        let bin = self.ratios.iter().position(|count| {
            below += count;
            2 * below >= total
        })?;
        let middle = 2 * (bin_bits(LOWEST_RATIO) + bin as u64) + 1;
        let ratio = f64::from_bits(middle << (51 - FRACTION_BITS));
        (total >= FEWEST_RATIOS).then(|| ratio.log2())
    }

    fn merge(&mut self, other: &Self) {
        self.absolute.merge(other.absolute);
        self.relative.merge(other.relative);
        self.violations += other.violations;
        self.excess.merge(other.excess);
        self.ratios.resize(BINS, 0);
        for (count, more) in self.ratios.iter_mut().zip(&other.ratios) {
            *count += more;
        }
    }
}

fn bin_bits(ratio: f64) -> u64 {
    ratio.to_bits() >> (52 - FRACTION_BITS)
}

/// All that is known of some points.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub counts: [u64; Status::ALL.len()],
    /// The first point of each status.
    pub firsts: [Option<[i64; 3]>; Status::ALL.len()],
    /// The points that could not be judged, although far from the edge and from any singularity.
    pub obscure: u64,
    /// The first points where the lapse vanishes.
    pub zero_lapse: Vec<[i64; 3]>,
    /// H, |M| and Dᵢ Eⁱ.
    pub constraints: [ConstraintTally; 3],
    /// The largest ratio of the matter term in H to the allowance.
    pub matter_contrast: f64,
    pub not_finite: u64,
    pub first_not_finite: Option<(Field, [i64; 3])>,
    /// Values that are not finite in ghost zones and outside the active region.
    pub not_finite_inactive: u64,
}

impl Tally {
    #[inline]
    pub fn count(&mut self, status: Status, index: [i64; 3]) {
        self.counts[status as usize] += 1;
        self.firsts[status as usize].get_or_insert(index);
        if status == Status::ZeroLapse && self.zero_lapse.len() < MOST_SUSPECTS {
            self.zero_lapse.push(index);
        }
    }

    pub fn judged(&self) -> u64 {
        self.counts[Status::Passed as usize] + self.counts[Status::Violated as usize]
    }

    /// Adds a judged point, number `at` of the runs at the verdict's and the reported order.
    #[inline]
    pub fn add(&mut self, index: [i64; 3], ruling: &Ruling, runs: [&Run; 2], at: usize) {
        let ([decisive, reported], [hamiltonian, momentum, gauss]) = (runs, &mut self.constraints);
        hamiltonian.add(index, &reported.hamiltonian, at);
        momentum.add(index, &reported.momentum, at);
        hamiltonian.add_decisive(
            index,
            decisive.hamiltonian.value[at].abs(),
            ruling.allowed[0],
        );
        momentum.add_decisive(index, decisive.momentum.value[at], ruling.allowed[1]);
        if decisive.has_gauss {
            gauss.add(index, &reported.gauss, at);
            gauss.add_decisive(index, decisive.gauss.value[at].abs(), ruling.allowed[2]);
        }
        if decisive.matter[at] > self.matter_contrast * ruling.allowed[0] {
            self.matter_contrast = decisive.matter[at] / ruling.allowed[0];
        }
    }

    /// Adds a point of the runs at the spacing and at twice the spacing.
    pub fn add_ratios(&mut self, fine: &Run, coarse: &Run, at: usize) {
        self.constraints[0].add_ratio(&fine.hamiltonian, &coarse.hamiltonian, at);
        self.constraints[1].add_ratio(&fine.momentum, &coarse.momentum, at);
        if fine.has_gauss {
            self.constraints[2].add_ratio(&fine.gauss, &coarse.gauss, at);
        }
    }

    pub fn merge(&mut self, other: &Self) {
        for status in 0..Status::ALL.len() {
            self.counts[status] += other.counts[status];
            self.firsts[status] = self.firsts[status].or(other.firsts[status]);
        }
        for (constraint, more) in self.constraints.iter_mut().zip(&other.constraints) {
            constraint.merge(more);
        }
        self.matter_contrast = self.matter_contrast.max(other.matter_contrast);
        self.obscure += other.obscure;
        self.zero_lapse.extend(&other.zero_lapse);
        self.zero_lapse.truncate(MOST_SUSPECTS);
        self.not_finite += other.not_finite;
        self.first_not_finite = self.first_not_finite.or(other.first_not_finite);
        self.not_finite_inactive += other.not_finite_inactive;
    }
}
