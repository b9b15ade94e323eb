//! A vector of doubles with the usual operators.
//!
//! Nothing is fused, so every instruction set gives the same bits. Everything that touches
//! [`Lanes`] must be inlined into the function that `pulp` compiles for the processor.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use pulp::Simd;

/// The most lanes of any instruction set: the padding that a buffer needs after its last value.
pub(super) const MOST_LANES: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd> {
    simd: S,
    values: S::f64s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        let values = simd.splat_f64s(value);
        Self { simd, values }
    }

    #[inline(always)]
    pub fn load(simd: S, from: &[f64], at: usize) -> Self {
        let values = S::as_simd_f64s(&from[at..at + S::F64_LANES]).0[0];
        Self { simd, values }
    }

    #[inline(always)]
    pub fn store(self, into: &mut [f64], at: usize) {
        S::as_mut_simd_f64s(&mut into[at..at + S::F64_LANES]).0[0] = self.values;
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        // `abs_f64s` calls a function that is not always inlined, and then loses the vector unit.
        let all_but_sign = self.simd.splat_f64s(f64::from_bits(u64::MAX >> 1));
        let values = self.simd.and_f64s(self.values, all_but_sign);
        Self { values, ..self }
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let values = self.simd.sqrt_f64s(self.values);
        Self { values, ..self }
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        let values = self.simd.min_f64s(self.values, other.values);
        Self { values, ..self }
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $operator for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let values = self.simd.$instruction(self.values, other.values);
                Self { values, ..self }
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> Mul<f64> for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self::splat(self.simd, factor)
    }
}

impl<S: Simd> AddAssign for Lanes<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Lanes<pulp::Scalar> {
    /// A single number, for code that shares the algebra of the vector kernel.
    pub fn one(value: f64) -> Self {
        Self::splat(pulp::Scalar::new(), value)
    }

    pub fn get(self) -> f64 {
        self.values
    }
}
