//! A formula in postfix form, and its evaluation on power series.

use crate::{Real, Taylor};

/// A value above this counts as infinite, before its higher coefficients overflow.
const OVERFLOW: f64 = 1e200;

/// A function of one argument.
#[derive(Clone, Copy, Debug)]
pub(super) struct Function {
    pub name: &'static str,
    on_series: fn(&Taylor) -> Taylor,
    /// Used for the limit at an infinite argument.
    on_double: fn(f64) -> f64,
}

macro_rules! functions {
    ($($name:ident)*) => {
        &[$(Function { name: stringify!($name), on_series: Taylor::$name, on_double: f64::$name }),*]
    };
}

pub(super) const FUNCTIONS: &[Function] =
    functions!(sqrt exp ln sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh);
pub(super) const NEGATE: Function = Function {
    name: "-",
    on_series: |u| -u,
    on_double: |u| -u,
};

#[derive(Clone, Copy, Debug)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Radius,
    Constant(Real),
    Call(Function),
    Apply(Operator),
}

/// Steps for a stack machine, so that a long sum needs no deep recursion.
#[derive(Clone, Debug, Default)]
pub(super) struct Program(Vec<Step>);

impl Program {
    /// Appends `step`, working it out at once if its operands are constants. Returns false if
    /// that gives a value that is not finite.
    pub(super) fn push(&mut self, step: Step) -> bool {
        let operands = match step {
            Step::Radius => {
                self.0.push(step);
                return true;
            }
            Step::Constant(_) => 0,
            Step::Call(_) => 1,
            Step::Apply(_) => 2,
        };
        let start = self.0.len() - operands;
        let constant = self.0[start..]
            .iter()
            .all(|step| matches!(step, Step::Constant(_)));
        self.0.push(step);
        if !constant {
            return true;
        }
        let value = Self(self.0.split_off(start))
            .run(&Taylor::linear(Real::ZERO, Real::ZERO, 0), |_| ())
            .value();
        self.0.push(Step::Constant(value));
        value.is_finite()
    }

    /// The formula at `r`. `see_exponent` gets everything that is exponentiated on the way.
    pub(super) fn run(&self, r: &Taylor, mut see_exponent: impl FnMut(&Taylor)) -> Taylor {
        let mut stack: Vec<Taylor> = Vec::new();
        let pop = |stack: &mut Vec<Taylor>| stack.pop().expect("the parser puts operands first");
        for step in &self.0 {
            let result = match *step {
                Step::Radius => r.clone(),
                Step::Constant(value) => r.constant(value),
                Step::Call(function) => {
                    let u = pop(&mut stack);
                    if matches!(function.name, "exp" | "sinh" | "cosh" | "tanh") {
                        see_exponent(&u);
                    }
                    let limit = || (function.on_double)(u.value().to_f64());
                    with_overflow((function.on_series)(&u), is_infinite(&u), limit)
                }
                Step::Apply(operator) => {
                    let (b, a) = (pop(&mut stack), pop(&mut stack));
                    if matches!(operator, Operator::Power) {
                        see_exponent(&b);
                    }
                    let limit = || operator.on_doubles(a.value().to_f64(), b.value().to_f64());
                    with_overflow(
                        operator.on_series(&a, &b),
                        is_infinite(&a) || is_infinite(&b),
                        limit,
                    )
                }
            };
            stack.push(result);
        }
        pop(&mut stack)
    }
}

fn is_infinite(series: &Taylor) -> bool {
    series.value().to_f64().is_infinite()
}

/// Gives series the infinities of doubles, so that `1/cosh(r)` is 0 far out and not NaN.
fn with_overflow(result: Taylor, infinite_operand: bool, limit: impl Fn() -> f64) -> Taylor {
    if !infinite_operand && result.value().size() < OVERFLOW {
        return result;
    }
    let limit = limit();
    result.constant(if limit.abs() >= OVERFLOW {
        limit * f64::INFINITY
    } else if infinite_operand {
        limit
    } else {
        f64::NAN
    })
}

impl Operator {
    fn on_series(self, a: &Taylor, b: &Taylor) -> Taylor {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b.degree() > 0 => (b * a.ln()).exp(),
            Self::Power => match b.value().to_f64() as i32 {
                n if b.value() == f64::from(n).into() => a.powi(n),
                _ => a.powf(b.value()),
            },
        }
    }

    fn on_doubles(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            // A large numerator may be a fair part of what overflowed.
            Self::Divide if b.is_infinite() && a.abs() > OVERFLOW.sqrt() => f64::NAN,
            Self::Divide => a / b,
            Self::Power => a.powf(b),
        }
    }
}
