//! The values of a parameter file, and Cactus's arithmetic on them.

use crate::error::excerpt;

/// The result of an expression.
#[derive(Clone, Debug)]
pub(super) enum Value {
    /// Integers stay apart from reals because their quotient is truncated: `1/2` is 0.
    Integer(i32),
    Real(f64),
    Boolean(bool),
    Text(String),
    /// It cannot be worked out, for this reason. That is an error only if the grid needs it.
    Unknown(String),
}

use Value::{Boolean, Integer, Real, Text, Unknown};

impl Value {
    /// A numeric literal, whose exponent may be Fortran's `d`.
    pub fn literal(text: &str) -> Option<Self> {
        let number: f64 = text.replace(['d', 'D'], "e").parse().ok()?;
        Some(match whole(number) {
            Some(integer) if !text.contains('.') => Integer(integer),
            _ => Real(number),
        })
    }

    /// A word without quotes.
    pub fn word(text: &str) -> Self {
        match text.to_ascii_lowercase().as_str() {
            "yes" | "true" => Boolean(true),
            "no" | "false" => Boolean(false),
            "nan" => Real(f64::NAN),
            "inf" => Real(f64::INFINITY),
            _ => Text(text.to_owned()),
        }
    }

    pub fn real(&self) -> Option<f64> {
        match self {
            Integer(integer) => Some(f64::from(*integer)),
            Real(real) => Some(*real),
            _ => None,
        }
    }

    /// A number, which may stand in quotes as older files have it.
    pub fn number(&self) -> Option<f64> {
        match self {
            Text(text) => Self::literal(text.trim())?.real(),
            _ => self.real(),
        }
    }

    pub fn integer(&self) -> Option<i32> {
        self.number().and_then(whole)
    }

    pub fn boolean(&self) -> Option<bool> {
        match self {
            Boolean(truth) => Some(*truth),
            Text(text) if let Boolean(truth) = Self::word(text) => Some(truth),
            _ => match self.integer()? {
                0 => Some(false),
                1 => Some(true),
                _ => None,
            },
        }
    }

    /// What stands for this value inside a string.
    pub fn text(&self) -> Option<String> {
        match self {
            Integer(integer) => Some(integer.to_string()),
            Real(real) => Some(real.to_string()),
            Boolean(truth) => Some(if *truth { "yes" } else { "no" }.to_owned()),
            Text(text) => Some(text.clone()),
            Unknown(_) => None,
        }
    }

    /// The bytes that a copy allocates.
    pub fn size(&self) -> usize {
        match self {
            Text(text) | Unknown(text) => text.len(),
            _ => 0,
        }
    }

    /// Whether both would give a parameter the same setting.
    pub fn same_setting(&self, other: &Self) -> bool {
        match (self, other) {
            (Text(left), Text(right)) => left.eq_ignore_ascii_case(right),
            (Boolean(truth), value) | (value, Boolean(truth)) => value.boolean() == Some(*truth),
            _ => self.number().is_some() && self.number() == other.number(),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Real(real) => Real(-real),
            _ => Integer(0).combined("-", self),
        }
    }

    pub fn inverted(self) -> Self {
        Boolean(false).combined("==", self)
    }

    /// `self operator right`.
    pub fn combined(self, operator: &str, right: Self) -> Self {
        let result = match (self, right) {
            (unknown @ Unknown(_), _) | (_, unknown @ Unknown(_)) => Some(unknown),
            (Integer(left), Integer(right)) if matches!(operator, "+" | "-" | "*" | "/" | "%") => {
                Some(integer_arithmetic(left, operator, right))
            }
            (Boolean(left), Boolean(right)) => match operator {
                "&&" => Some(Boolean(left && right)),
                "||" => Some(Boolean(left || right)),
                "==" | "!=" => Some(Boolean((left == right) == (operator == "=="))),
                _ => None,
            },
            (Text(left), Text(right)) => match operator {
                "+" => Some(Text(left + &right)),
                // An unquoted path, such as runs/first-try.
                "-" | "/" => Some(Text(left + operator + &right)),
                "==" | "!=" => Some(Boolean((left == right) == (operator == "=="))),
                _ => None,
            },
            (left, right) => (left.real().zip(right.real()))
                .and_then(|(left, right)| real_arithmetic(left, operator, right)),
        };
        result.unwrap_or_else(|| Unknown(format!("`{operator}` does not apply to these values")))
    }

    /// `function(arguments)`.
    pub fn call(function: &str, arguments: &[Self]) -> Self {
        if let Some(unknown) = arguments.iter().find(|value| matches!(value, Unknown(_))) {
            return unknown.clone();
        }
        let result = match (function.to_ascii_lowercase().as_str(), arguments) {
            ("min", _) => extreme(arguments, f64::min),
            ("max", _) => extreme(arguments, f64::max),
            ("int", [Boolean(truth)]) => Some(Integer(i32::from(*truth))),
            ("int", [value]) => (value.number())
                .and_then(|number| whole(number.round_ties_even()))
                .map(Integer),
            ("real", [Boolean(truth)]) => Some(Real(f64::from(*truth))),
            ("real", [value]) => value.number().map(Real),
            ("bool", [value]) => (value.real())
                .map(|number| number.round_ties_even() != 0.0)
                .or(value.boolean())
                .map(Boolean),
            (name, [value]) => (value.real().zip(real_function(name)))
                .map(|(number, function)| Real(function(number))),
            _ => None,
        };
        result.unwrap_or_else(|| {
            Unknown(format!(
                "Cactus has no function `{}` of such arguments",
                excerpt(function)
            ))
        })
    }
}

fn whole(number: f64) -> Option<i32> {
    let integer = number as i32;
    (f64::from(integer) == number).then_some(integer)
}

fn integer_arithmetic(left: i32, operator: &str, right: i32) -> Value {
    let result = match operator {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => left.checked_div(right),
        _ => left.checked_rem(right),
    };
    result.map_or_else(
        || Unknown(format!("{left} {operator} {right} is not a 32-bit integer")),
        Integer,
    )
}

fn real_arithmetic(left: f64, operator: &str, right: f64) -> Option<Value> {
    Some(match operator {
        "+" => Real(left + right),
        "-" => Real(left - right),
        "*" => Real(left * right),
        "/" => Real(left / right),
        "**" => Real(left.powf(right)),
        "<" => Boolean(left < right),
        "<=" => Boolean(left <= right),
        ">" => Boolean(left > right),
        ">=" => Boolean(left >= right),
        "==" => Boolean(left == right),
        "!=" => Boolean(left != right),
        _ => return None,
    })
}

/// The least or greatest argument, which is an integer if they all are.
fn extreme(arguments: &[Value], pick: fn(f64, f64) -> f64) -> Option<Value> {
    let numbers: Option<Vec<f64>> = arguments.iter().map(Value::real).collect();
    let number = numbers?.into_iter().reduce(pick)?;
    if arguments.iter().all(|value| matches!(value, Integer(_))) {
        whole(number).map(Integer)
    } else {
        Some(Real(number))
    }
}

fn real_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "abs" => f64::abs,
        "acos" => f64::acos,
        "asin" => f64::asin,
        "atan" => f64::atan,
        "cbrt" => f64::cbrt,
        "ceil" => f64::ceil,
        "cos" => f64::cos,
        "exp" => f64::exp,
        "floor" => f64::floor,
        "log" => f64::ln,
        "sin" => f64::sin,
        "sqrt" => f64::sqrt,
        "tan" => f64::tan,
        "trunc" => f64::trunc,
        _ => return None,
    })
}
