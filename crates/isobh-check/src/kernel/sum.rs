//! Sums that keep track of their size and their error.

use pulp::Simd;

use crate::lanes::Lanes;
use crate::residuals::Residuals;

/// A sum of terms, with the sum of their sizes and of their truncation errors.
#[derive(Clone, Copy)]
pub(super) struct Sum<S: Simd> {
    pub value: Lanes<S>,
    pub size: Lanes<S>,
    pub truncation: Lanes<S>,
}

impl<S: Simd> Sum<S> {
    #[inline(always)]
    pub fn new(zero: Lanes<S>) -> Self {
        Self {
            value: zero,
            size: zero,
            truncation: zero,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, term: Lanes<S>) {
        self.value += term;
        self.size += term.abs();
    }

    #[inline(always)]
    pub fn add_multiple(&mut self, factor: Lanes<S>, other: Self) {
        self.value += factor * other.value;
        self.size += factor.abs() * other.size;
        self.truncation += factor.abs() * other.truncation;
    }

    #[inline(always)]
    pub fn store(self, rounding: Lanes<S>, into: &mut Residuals, at: usize) {
        self.value.store(&mut into.value, at);
        self.size.store(&mut into.size, at);
        self.truncation.store(&mut into.truncation, at);
        rounding.store(&mut into.rounding, at);
    }
}
