//! From the text of a formula to its program, by recursive descent.

use std::collections::BTreeMap;

use super::error::FormulaError;
use super::program::{FUNCTIONS, NEGATE, Operator, Program, Step};
use crate::Real;

/// The most characters that a formula may have.
pub const MAX_FORMULA_LENGTH: usize = 2000;
/// The deepest that brackets, signs and powers may nest in a formula.
pub const MAX_FORMULA_DEPTH: usize = 64;

type Outcome = Result<(), FormulaError>;

pub(super) fn parse(
    text: &str,
    parameters: &BTreeMap<String, f64>,
) -> Result<Program, FormulaError> {
    let text: Vec<char> = text
        .chars()
        .take(MAX_FORMULA_LENGTH + 1)
        .map(plain)
        .collect();
    if text.len() > MAX_FORMULA_LENGTH {
        return fail(
            MAX_FORMULA_LENGTH,
            format!("a formula may have at most {MAX_FORMULA_LENGTH} characters"),
        );
    }
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
        parameters,
        program: Program::default(),
    };
    parser.sum()?;
    match parser.peek() {
        None => Ok(parser.program),
        Some(')') => fail(parser.at, "this bracket closes nothing"),
        Some(_) => parser.missing_operator(),
    }
}

/// Reads the signs of typeset mathematics as their ASCII forms.
fn plain(character: char) -> char {
    match character {
        '−' | '–' => '-',
        '×' | '·' | '⋅' => '*',
        other => other,
    }
}

fn fail<T>(index: usize, message: impl Into<String>) -> Result<T, FormulaError> {
    Err(FormulaError {
        column: index + 1,
        message: message.into(),
    })
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

struct Parser<'a> {
    text: Vec<char>,
    at: usize,
    depth: usize,
    parameters: &'a BTreeMap<String, f64>,
    program: Program,
}

impl Parser<'_> {
    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.text.get(self.at).copied()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let taken: String = self.text[self.at..]
            .iter()
            .take_while(|&&c| wanted(c))
            .collect();
        self.at += taken.chars().count();
        taken
    }

    fn emit(&mut self, step: Step, index: usize) -> Outcome {
        if self.program.push(step) {
            Ok(())
        } else {
            fail(index, "this part of the formula has no finite value")
        }
    }

    fn sum(&mut self) -> Outcome {
        self.chain(
            [('+', Operator::Add), ('-', Operator::Subtract)],
            Self::product,
        )
    }

    fn product(&mut self) -> Outcome {
        self.chain(
            [('*', Operator::Multiply), ('/', Operator::Divide)],
            Self::signed,
        )
    }

    /// Operands joined, from the left, by either of two operators.
    fn chain(
        &mut self,
        operators: [(char, Operator); 2],
        operand: fn(&mut Self) -> Outcome,
    ) -> Outcome {
        operand(self)?;
        while let Some((_, operator)) = self
            .peek()
            .and_then(|next| operators.into_iter().find(|o| o.0 == next))
        {
            let index = self.at;
            self.at += 1;
            operand(self)?;
            self.emit(Step::Apply(operator), index)?;
        }
        Ok(())
    }

    /// Every recursion passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Outcome {
        let (next, index) = (self.peek(), self.at);
        if self.depth > MAX_FORMULA_DEPTH {
            return fail(
                index,
                format!("a formula may nest at most {MAX_FORMULA_DEPTH} deep"),
            );
        }
        self.depth += 1;
        if let Some(sign @ ('+' | '-')) = next {
            self.at += 1;
            self.signed()?;
            if sign == '-' {
                self.emit(Step::Call(NEGATE), index)?;
            }
        } else {
            self.power()?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn power(&mut self) -> Outcome {
        self.atom()?;
        let (next, index) = (self.peek(), self.at);
        self.at += match next {
            Some('^') => 1,
            Some('*') if self.text.get(index + 1) == Some(&'*') => 2,
            _ => return Ok(()),
        };
        self.signed()?;
        self.emit(Step::Apply(Operator::Power), index)
    }

    fn atom(&mut self) -> Outcome {
        match self.peek() {
            Some('(') => self.bracket(),
            Some('0'..='9' | '.') => self.number(),
            Some(first) if starts_name(first) => self.name(),
            Some(other) => fail(
                self.at,
                format!("expected a number, a name or `(`, but found `{other}`"),
            ),
            None => fail(
                self.at,
                "the formula ends where a number, a name or `(` should follow",
            ),
        }
    }

    fn bracket(&mut self) -> Outcome {
        let opening = self.at;
        self.at += 1;
        self.sum()?;
        match self.peek() {
            Some(')') => {
                self.at += 1;
                Ok(())
            }
            Some(_) => self.missing_operator(),
            None => fail(opening, "this bracket is never closed"),
        }
    }

    fn number(&mut self) -> Outcome {
        let start = self.at;
        let mut digits = self.take_while(|c| c.is_ascii_digit() || c == '.');
        if let ['e' | 'E' | 'd' | 'D', rest @ ..] = &self.text[self.at..]
            && let [first @ '0'..='9', ..] | [first @ ('+' | '-'), '0'..='9', ..] = *rest
        {
            self.at += 2;
            digits = format!(
                "{digits}e{first}{}",
                self.take_while(|c| c.is_ascii_digit())
            );
        }
        match digits.parse::<f64>() {
            Ok(value) => self.emit(Step::Constant(value.into()), start),
            Err(_) => fail(start, format!("`{digits}` is not a number")),
        }
    }

    fn name(&mut self) -> Outcome {
        let start = self.at;
        let name = self.take_while(|c| starts_name(c) || c.is_ascii_digit());
        let function = FUNCTIONS
            .iter()
            .find(|function| function.name.eq_ignore_ascii_case(&name));
        let built_in = match name.as_str() {
            "r" => Some(Step::Radius),
            "pi" | "π" => Some(Step::Constant(Real::PI)),
            _ => None,
        };
        let called = self.peek() == Some('(');
        match (function, built_in, self.parameters.get(&name)) {
            (Some(&function), ..) if called => {
                self.bracket()?;
                self.emit(Step::Call(function), start)
            }
            (_, Some(_), Some(_)) => fail(
                start,
                format!("`{name}` is built in, so give the parameter another name"),
            ),
            (_, Some(step), None) => self.emit(step, start),
            (_, None, Some(&value)) => self.emit(Step::Constant(value.into()), start),
            (Some(_), ..) => fail(
                start,
                format!("`{name}` needs its argument in brackets, as in `{name}(r)`"),
            ),
            _ if called => {
                let known: Vec<_> = FUNCTIONS.iter().map(|function| function.name).collect();
                fail(
                    start,
                    format!(
                        "there is no function `{name}`; the functions are {}",
                        known.join(", ")
                    ),
                )
            }
            _ => {
                let known: String = self
                    .parameters
                    .keys()
                    .take(20)
                    .map(|name| format!(", {name}"))
                    .collect();
                fail(
                    start,
                    format!(
                        "`{name}` is not defined; the names are r, pi{known}, and spacetime.parameters adds more"
                    ),
                )
            }
        }
    }

    fn missing_operator<T>(&self) -> Result<T, FormulaError> {
        let message = match self.text[self.at] {
            ',' => {
                "found `,`; a decimal point is `.`, and every function takes one argument".into()
            }
            next if next == '(' || next.is_ascii_digit() || starts_name(next) => {
                "an operator is missing here; a product needs `*`".into()
            }
            other => format!("expected one of + - * / ^, but found `{other}`"),
        };
        fail(self.at, message)
    }
}
