//! Elementary functions of a power series u, each from the differential equation that it obeys.

use super::taylor::{Scalar, Series};

impl<T: Scalar> Series<T> {
    /// uⁿ. Unlike `powf` it needs no positive u.
    pub fn powi(&self, n: i32) -> Self {
        let mut base = if n < 0 { 1.0 / self } else { self.clone() };
        let (mut bits, mut result) = (n.unsigned_abs(), self.constant(1.0));
        while bits > 0 {
            if bits & 1 == 1 {
                result = result * &base;
            }
            bits >>= 1;
            if bits > 0 {
                base = &base * &base;
            }
        }
        result
    }

    /// uᵖ, for u > 0.
    pub fn powf(&self, p: impl Into<T>) -> Self {
        let p = p.into();
        self.power(p, (p * self.value().ln()).exp())
    }

    /// √u.
    pub fn sqrt(&self) -> Self {
        self.power(0.5.into(), self.value().sqrt())
    }

    /// The multiple of uᵖ that starts with `first`, from u w′ = p u′ w.
    pub(crate) fn power(&self, p: T, first: T) -> Self {
        let (u, degree) = (self.coefficients(), self.degree());
        Self::recurrence(self.order(), first, |w| {
            let n = w.len();
            let term = |k: usize| (p * k as f64 - (n - k) as f64) * u[k] * w[n - k];
            (1..=n.min(degree)).map(term).sum::<T>() / (u[0] * n as f64)
        })
    }

    /// eᵘ.
    pub fn exp(&self) -> Self {
        let rate = self.rate();
        Self::recurrence(self.order(), self.value().exp(), |w| {
            rate.integrated_against(w)
        })
    }

    /// ln u.
    pub fn ln(&self) -> Self {
        self.primitive(self.value().ln(), self)
    }

    /// sin u.
    pub fn sin(&self) -> Self {
        self.sin_cos().0
    }

    /// cos u.
    pub fn cos(&self) -> Self {
        self.sin_cos().1
    }

    /// tan u.
    pub fn tan(&self) -> Self {
        let (sin, cos) = self.sin_cos();
        sin / cos
    }

    /// sinh u.
    pub fn sinh(&self) -> Self {
        (self.exp() - (-self).exp()) * 0.5
    }

    /// cosh u.
    pub fn cosh(&self) -> Self {
        (self.exp() + (-self).exp()) * 0.5
    }

    /// tanh u.
    pub fn tanh(&self) -> Self {
        let sign = self.sign();
        let decay = (self * (-2.0 * sign)).exp();
        (1.0 - &decay) / (1.0 + decay) * sign
    }

    /// arctan u.
    pub fn atan(&self) -> Self {
        self.primitive(self.value().atan(), &(1.0 + self * self))
    }

    /// arcsin u.
    pub fn asin(&self) -> Self {
        (self / (1.0 + (1.0 - self * self).sqrt())).atan() * 2.0
    }

    /// arccos u.
    pub fn acos(&self) -> Self {
        -self.asin() + T::pi() * 0.5
    }

    /// arsinh u.
    pub fn asinh(&self) -> Self {
        let sign = self.sign();
        (self * sign + (1.0 + self * self).sqrt()).ln() * sign
    }

    /// arcosh u.
    pub fn acosh(&self) -> Self {
        (self + (self * self - 1.0).sqrt()).ln()
    }

    /// artanh u.
    pub fn atanh(&self) -> Self {
        ((1.0 + self) / (1.0 - self)).ln() * 0.5
    }

    pub(crate) fn sign(&self) -> f64 {
        1.0_f64.copysign(self.value().to_f64())
    }

    fn sin_cos(&self) -> (Self, Self) {
        let rate = self.rate();
        let (sin, cos) = self.value().sin_cos();
        let (mut sin, mut cos) = (vec![sin], vec![cos]);
        for _ in 0..self.order() {
            let next = (
                rate.integrated_against(&cos),
                -rate.integrated_against(&sin),
            );
            sin.push(next.0);
            cos.push(next.1);
        }
        (
            Self::from_fn(self.order(), |k| sin[k]),
            Self::from_fn(self.order(), |k| cos[k]),
        )
    }

    /// u′ without its trailing zeros, so that functions of a polynomial cost O(N).
    fn rate(&self) -> Self {
        self.truncated(self.degree()).derivative()
    }

    /// The coefficient of xⁿ in ∫ self·w dx, given the first n coefficients of w.
    fn integrated_against(&self, w: &[T]) -> T {
        let pairs = self.coefficients().iter().zip(w.iter().rev());
        pairs.map(|(&a, &b)| a * b).sum::<T>() / w.len() as f64
    }

    /// `first` + ∫ u′ / `divisor` dx.
    fn primitive(&self, first: T, divisor: &Self) -> Self {
        (self.derivative() / divisor).integral(first, self.order())
    }
}

#[cfg(test)]
mod tests {
    use crate::{Real, Taylor};

    type Pair = (fn(&Taylor) -> Taylor, fn(f64) -> f64);

    #[test]
    fn series_sum_to_the_functions_of_the_standard_library() {
        let functions: [Pair; 17] = [
            (Taylor::sqrt, f64::sqrt),
            (Taylor::exp, f64::exp),
            (Taylor::ln, f64::ln),
            (Taylor::sin, f64::sin),
            (Taylor::cos, f64::cos),
            (Taylor::tan, f64::tan),
            (Taylor::sinh, f64::sinh),
            (Taylor::cosh, f64::cosh),
            (Taylor::tanh, f64::tanh),
            (Taylor::asin, f64::asin),
            (Taylor::acos, f64::acos),
            (Taylor::atan, f64::atan),
            (Taylor::atanh, f64::atanh),
            (|u| (-u).asinh(), |u| (-u).asinh()),
            (|u| (u + 1.0).acosh(), |u| (u + 1.0).acosh()),
            (|u| (-u).powi(-3), |u| (-u).powi(-3)),
            (|u| u.powf(-0.7), |u| u.powf(-0.7)),
        ];
        let x = Taylor::linear(Real::ZERO, Real::ONE, 40);
        let u = 0.5 + &x + &x * &x;
        for (index, (series, function)) in functions.into_iter().enumerate() {
            let summed = series(&u).at(0.125.into()).to_f64();
            assert!(
                (summed / function(0.640625) - 1.0).abs() < 1e-15,
                "function {index}"
            );
        }
    }
}
