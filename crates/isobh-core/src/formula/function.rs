//! The operators and functions of a formula.

use std::f64::consts::FRAC_PI_2;

use crate::numerics::estimate::WideSeries;
use crate::numerics::taylor::Scalar;
use crate::numerics::wide::Wide;

/// What a step of a formula does to its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub(super) enum Function {
    Negate, Add, Subtract, Multiply, Divide, Power,
    Sqrt, Cbrt, Abs, Exp, Ln, Log10, Log2,
    Sin, Cos, Tan, Cot, Sec, Csc, Sinh, Cosh, Tanh, Coth, Sech, Csch,
    Asin, Acos, Atan, Acot, Asinh, Acosh, Atanh, Acoth,
    Erf, Erfc, Gamma, GammaInc, Hyp2F1,
}

use Function::*;

#[rustfmt::skip]
pub(super) const NAMED: &[(&str, Function)] = &[
    ("sqrt", Sqrt), ("cbrt", Cbrt), ("pow", Power), ("abs", Abs),
    ("exp", Exp), ("ln", Ln), ("log", Ln), ("log10", Log10), ("log2", Log2),
    ("sin", Sin), ("cos", Cos), ("tan", Tan), ("cot", Cot), ("sec", Sec), ("csc", Csc),
    ("sinh", Sinh), ("cosh", Cosh), ("tanh", Tanh), ("coth", Coth), ("sech", Sech), ("csch", Csch),
    ("asin", Asin), ("acos", Acos), ("atan", Atan), ("acot", Acot),
    ("asinh", Asinh), ("acosh", Acosh), ("atanh", Atanh), ("acoth", Acoth),
    ("erf", Erf), ("erfc", Erfc), ("gamma", Gamma), ("gammainc", GammaInc), ("hyp2f1", Hyp2F1),
];

impl Function {
    /// The function of this name, in any letter case. An inverse may start with a, ar or arc.
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let inverse = |prefix: &str| Some(format!("a{}", name.strip_prefix(prefix)?));
        let long = (name == "hypergeometric2f1").then(|| "hyp2f1".into());
        let spellings = [inverse("arc"), inverse("ar"), long, Some(name.clone())];
        let find = |name: String| NAMED.iter().find(|known| known.0 == name);
        spellings
            .into_iter()
            .flatten()
            .find_map(find)
            .map(|known| known.1)
    }

    /// The names of its arguments, and how many of the first must not depend on r.
    pub(super) fn signature(self) -> (&'static [&'static str], usize) {
        match self {
            Add | Subtract | Multiply | Divide | Power => (&["x", "y"], 0),
            GammaInc => (&["s", "from", "to"], 1),
            Hyp2F1 => (&["a", "b", "c", "z"], 3),
            _ => (&["x"], 0),
        }
    }

    /// The arguments in which the function can rise or fall exponentially.
    pub(super) fn exponents(self) -> &'static [usize] {
        match self {
            Exp | Sinh | Cosh | Tanh | Coth | Sech | Csch | Erf | Erfc => &[0],
            Power => &[1],
            GammaInc => &[1, 2],
            _ => &[],
        }
    }

    /// The series of the function. What overflows becomes an infinite constant, so that
    /// `1/cosh(r)` is 0 far out and not NaN.
    pub(super) fn apply<const N: usize>(self, arguments: &[&WideSeries<N>]) -> WideSeries<N> {
        let (u, v) = (arguments[0], arguments[arguments.len() - 1]);
        let overflowed = |u: &&WideSeries<N>| !u.value().is_finite();
        if self != GammaInc && arguments.iter().any(overflowed) {
            return u.constant(self.limit(u.value(), v.value()));
        }
        let decay = || (u * -u.sign()).exp();
        let result = match self {
            Negate => -u,
            Add => u + v,
            Subtract => u - v,
            Multiply => u * v,
            Divide => u / v,
            Power => power(u, v),
            Sqrt => power(u, &u.constant(0.5)),
            Cbrt => power(&(u * u.sign()), &(u.constant(1.0) / 3.0)) * u.sign(),
            Abs => u * u.sign(),
            Exp => u.exp(),
            Ln => u.ln(),
            Log10 => u.ln() / Wide::<N>::from(10.0).ln(),
            Log2 => u.ln() / Wide::<N>::from(2.0).ln(),
            Sin => u.sin(),
            Cos => u.cos(),
            Tan => u.tan(),
            Cot => u.cos() / u.sin(),
            Sec => 1.0 / u.cos(),
            Csc => 1.0 / u.sin(),
            Sinh => u.sinh(),
            Cosh => u.cosh(),
            Tanh => u.tanh(),
            Coth => 1.0 / u.tanh(),
            Sech => decay() * 2.0 / (1.0 + decay().powi(2)),
            Csch => decay() * (2.0 * u.sign()) / (1.0 - decay().powi(2)),
            Asin => u.asin(),
            Acos => u.acos(),
            Atan => u.atan(),
            Acot if u.value().to_f64().abs() < 1.0 => {
                -u.atan() + Wide::<N>::pi() * (0.5 * u.sign())
            }
            Acot => (1.0 / u).atan(),
            Asinh => u.asinh(),
            Acosh => u.acosh(),
            Atanh => u.atanh(),
            Acoth => (1.0 / u).atanh(),
            Erf => u.erf(false),
            Erfc => u.erf(true),
            Gamma => 1.0 / u.inverse_gamma(),
            GammaInc => arguments[1].gamma_integral(u.value(), v),
            Hyp2F1 => v.hypergeometric([0, 1, 2].map(|k| arguments[k].value())),
        };
        let is_large =
            || u.value().exp().to_f64().is_infinite() || (-u.value()).exp().to_f64().is_infinite();
        match self {
            _ if result.value().is_finite() => result,
            Sinh if is_large() => u.constant(f64::INFINITY * u.sign()),
            Cosh if is_large() => u.constant(f64::INFINITY),
            _ => u.constant(result.value()),
        }
    }

    /// The value where the first argument `u` or the last `v` has overflowed, or is NaN.
    fn limit<const N: usize>(self, u: Wide<N>, v: Wide<N>) -> Wide<N> {
        // Only the sign and the rough size of a finite argument count.
        let rough = |x: Wide<N>| match x.may_be_zero() {
            true => f64::NAN,
            false => x.to_f64(),
        };
        let (x, y) = (rough(u), rough(v));
        let limit = match self {
            Negate => -x,
            Add => u.to_f64() + v.to_f64(),
            Subtract => u.to_f64() - v.to_f64(),
            Multiply => x * y,
            Divide if u.may_be_zero() => 0.0 / y,
            Divide => x / y,
            Power if !(x + y).is_nan() => x.powf(y),
            Sqrt => x.sqrt(),
            Cbrt | Sinh => x,
            Abs | Cosh => x.abs(),
            Exp => x.exp(),
            Tanh | Coth | Erf => x.tanh(),
            Erfc => 1.0 - x.tanh(),
            Sech | Csch | Acot | Acoth => 1.0 / x,
            Atan => return Wide::pi() * (0.5 * x.atan() / FRAC_PI_2),
            _ => f64::NAN,
        };
        limit.into()
    }
}

fn power<const N: usize>(base: &WideSeries<N>, exponent: &WideSeries<N>) -> WideSeries<N> {
    let p = exponent.value();
    if exponent.degree() > 0 {
        (exponent * base.ln()).exp()
    } else if let Some(n) = p.whole() {
        base.powi(n)
    } else if base.degree() == 0 && base.value().is_zero() && p.to_f64() > 0.0 {
        base.clone()
    } else if let Some(n) = (p * 2.0).whole() {
        let root = WideSeries::linear(base.value().sqrt(), Wide::ZERO, 0);
        base.power(p, root.powi(n).value())
    } else {
        base.powf(p)
    }
}
