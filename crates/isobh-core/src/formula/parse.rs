//! From the text of a formula and its named parts to a program, by recursive descent.

use std::collections::{BTreeMap, HashMap};

use super::error::FormulaError;
use super::function::{Function, NAMED};
use super::names::{continues_name, lowered, plain, spelled, starts_name, translation};
use super::program::{Builder, Program, Slot};
use crate::numerics::work;

/// The most characters that a formula, or one of its named parts, may have.
pub const MAX_FORMULA_LENGTH: usize = 2000;
/// The deepest that brackets, signs, powers and named parts may nest in a formula.
pub const MAX_FORMULA_DEPTH: usize = 64;
/// The most work that the constants of a formula may take: enough for hundreds of special functions.
const MAX_WORK: i64 = 300_000_000;

type Outcome = Result<Slot, FormulaError>;

pub(super) fn parse(text: &str, parts: &BTreeMap<String, String>) -> Result<Program, FormulaError> {
    let mut parser = Parser {
        text: Vec::new(),
        at: 0,
        depth: 0,
        parts,
        open: Vec::new(),
        done: HashMap::new(),
        program: Builder::new(),
    };
    match work::within(MAX_WORK, || parser.whole(text)) {
        Some((result, _)) => Ok(parser.program.finish(result?)),
        None => parser.fail(
            0,
            "its constants take too long to work out; give some as numbers",
        ),
    }
}

struct Parser<'a> {
    text: Vec<char>,
    at: usize,
    depth: usize,
    parts: &'a BTreeMap<String, String>,
    /// The parts that are being read, the innermost last.
    open: Vec<&'a str>,
    done: HashMap<&'a str, Slot>,
    program: Builder,
}

impl<'a> Parser<'a> {
    fn fail<T>(&self, index: usize, message: impl Into<String>) -> Result<T, FormulaError> {
        Err(FormulaError {
            column: index + 1,
            message: message.into(),
            part: self.open.last().map(ToString::to_string),
        })
    }

    /// Reads all of `text`, and then goes on with what it was reading.
    fn whole(&mut self, text: &str) -> Outcome {
        let text: Vec<char> = text
            .chars()
            .take(MAX_FORMULA_LENGTH + 1)
            .map(plain)
            .collect();
        if text.len() > MAX_FORMULA_LENGTH {
            let message = format!("a formula may have at most {MAX_FORMULA_LENGTH} characters");
            return self.fail(MAX_FORMULA_LENGTH, message);
        }
        // Before anything else, since a formula in another language has many lesser faults.
        if let Some((index, advice)) = (0..)
            .zip(&text)
            .find_map(|(k, &c)| Some((k, translation(c)?)))
        {
            return self.fail(index, advice);
        }
        let outer = (
            std::mem::replace(&mut self.text, text),
            std::mem::take(&mut self.at),
        );
        let result = self.sum()?;
        match self.peek() {
            None => (self.text, self.at) = outer,
            Some(')') => return self.fail(self.at, "this bracket closes nothing"),
            Some(_) => return self.missing_operator(),
        }
        Ok(result)
    }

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

    fn emit(&mut self, function: Function, arguments: &[Slot], index: usize) -> Outcome {
        /// The work of filing a step, which bounds the size of a formula with all its parts.
        const WORK: usize = 20_000;
        work::spend(WORK);
        let slot = (!work::is_exhausted()).then(|| self.program.call(function, arguments));
        match slot.flatten() {
            Some(slot) => Ok(slot),
            None => self.fail(index, "this part of the formula has no finite value"),
        }
    }

    fn sum(&mut self) -> Outcome {
        self.chain(
            [('+', Function::Add), ('-', Function::Subtract)],
            Self::product,
        )
    }

    fn product(&mut self) -> Outcome {
        self.chain(
            [('*', Function::Multiply), ('/', Function::Divide)],
            Self::signed,
        )
    }

    /// Operands joined, from the left, by either of two operators.
    fn chain(
        &mut self,
        operators: [(char, Function); 2],
        operand: fn(&mut Self) -> Outcome,
    ) -> Outcome {
        let mut left = operand(self)?;
        while let Some((_, operator)) = self
            .peek()
            .and_then(|next| operators.into_iter().find(|o| o.0 == next))
        {
            let index = self.at;
            self.at += 1;
            let right = operand(self)?;
            left = self.emit(operator, &[left, right], index)?;
        }
        Ok(left)
    }

    /// Every recursion passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Outcome {
        let (next, index) = (self.peek(), self.at);
        if self.depth > MAX_FORMULA_DEPTH {
            return self.fail(
                index,
                format!("a formula may nest at most {MAX_FORMULA_DEPTH} deep"),
            );
        }
        self.depth += 1;
        self.at += usize::from(matches!(next, Some('+' | '-')));
        let result = match next {
            Some('+') => self.signed(),
            Some('-') => self
                .signed()
                .and_then(|u| self.emit(Function::Negate, &[u], index)),
            _ => self.power(),
        };
        self.depth -= 1;
        result
    }

    fn power(&mut self) -> Outcome {
        let base = self.atom()?;
        let (next, index) = (self.peek(), self.at);
        let raised = self.take_while(|c| lowered(c).is_some());
        let exponent = if raised.is_empty() {
            self.at += match next {
                Some('^') => 1,
                Some('*') if self.text.get(index + 1) == Some(&'*') => 2,
                _ => return Ok(base),
            };
            self.signed()?
        } else {
            match raised
                .chars()
                .filter_map(lowered)
                .collect::<String>()
                .parse::<i32>()
            {
                Ok(whole) => self.program.number(whole.into()),
                Err(_) => return self.fail(index, "write this power with `^`, as in r^(-3/2)"),
            }
        };
        self.emit(Function::Power, &[base, exponent], index)
    }

    fn atom(&mut self) -> Outcome {
        match self.peek() {
            Some('(') => Ok(self.bracket(None)?[0]),
            Some('0'..='9' | '.') => self.number(),
            Some(first) if starts_name(first) => self.name(),
            Some(other) => self.fail(
                self.at,
                format!("expected a number, a name or `(`, but found `{other}`"),
            ),
            None => self.fail(
                self.at,
                "the formula ends where a number, a name or `(` should follow",
            ),
        }
    }

    /// What a bracket holds: one sum, or the arguments of `function`.
    fn bracket(&mut self, function: Option<Function>) -> Result<Vec<Slot>, FormulaError> {
        let (opening, mut items) = (self.at, Vec::new());
        loop {
            self.at += 1;
            let start = self.at;
            self.peek();
            let word = spelled(&self.take_while(continues_name)).to_lowercase();
            let is_limit = function == Some(Function::GammaInc) && items.len() == 2;
            items.push(if is_limit && matches!(&*word, "inf" | "infinity") {
                self.program.number(f64::INFINITY)
            } else {
                self.at = start;
                self.sum()?
            });
            match self.peek() {
                Some(')') => break,
                Some(',') if function.is_some() => {}
                Some(_) => return self.missing_operator(),
                None => return self.fail(opening, "this bracket is never closed"),
            }
        }
        self.at += 1;
        Ok(items)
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
        let is_zero = digits
            .chars()
            .take_while(|&c| c != 'e')
            .all(|c| matches!(c, '0' | '.'));
        match digits.parse::<f64>() {
            Ok(value) if value.is_finite() && (value != 0.0 || is_zero) => {
                Ok(self.program.number(value))
            }
            Ok(_) => self.fail(
                start,
                "this number has no finite value other than 0 in double precision",
            ),
            Err(_) => self.fail(start, format!("`{digits}` is not a number")),
        }
    }

    fn name(&mut self) -> Outcome {
        let start = self.at;
        let name = self.take_while(continues_name);
        let (word, called) = (spelled(&name), self.peek() == Some('('));
        let alike = || self.parts.iter().find(|part| spelled(part.0) == word);
        let part = self.parts.get_key_value(&name).or_else(alike);
        let of_r = self.text[self.at..].starts_with(&['(', 'r', ')']);
        // As in m(r), even if a function has the same name.
        if let Some((name, text)) = part.filter(|_| of_r) {
            let slot = self.part(name, text, start)?;
            if self.program.constant(slot).is_none() {
                self.at += 3;
                return Ok(slot);
            }
        }
        // In γ(1 + x), a paper means a product and never the gamma function.
        let function = Function::named(&word).filter(|_| name.is_ascii() || part.is_none());
        match (function, part, &*word) {
            (Some(_), ..) if called && name == "γ" => self.fail(
                start,
                "write γ(s, x) as gammainc(s, 0, x), Γ(x) as gamma(x), and a product with `*`",
            ),
            (Some(function), ..) if called => self.call(function, &name, start),
            (_, Some(_), "r" | "pi") => {
                self.fail(start, format!("`{name}` is built in, so give the parameter another name"))
            }
            (_, Some((name, text)), _) => self.part(name, text, start),
            (_, _, "r") => Ok(Builder::RADIUS),
            (_, _, "pi" | "Pi" | "PI") => Ok(Builder::PI),
            (_, _, "e") => Ok(Builder::E),
            (Some(_), ..) if word.to_lowercase() != "gamma" => {
                self.fail(start, format!("`{name}` needs its argument in brackets, as in `{name}(r)`, and a power after them; an inverse is written as in arctan(r)"))
            }
            (_, _, "E") => self.fail(start, "`E` is not defined; write Mathematica's E^x as exp(x)"),
            _ if called => {
                let known: Vec<_> = NAMED.iter().map(|function| function.0).collect();
                self.fail(start, format!("there is no function `{name}`; the functions are {}", known.join(", ")))
            }
            _ => {
                let known: String = self.parts.keys().take(20).map(|name| format!(", {name}")).collect();
                self.fail(
                    start,
                    format!("`{name}` is not defined; the names are r, pi, e{known}, and spacetime.parameters adds more"),
                )
            }
        }
    }

    fn call(&mut self, function: Function, name: &str, start: usize) -> Outcome {
        let arguments = self.bracket(Some(function))?;
        let (names, constants) = function.signature();
        let usage = format!("{name}({})", names.join(", "));
        if arguments.len() != names.len() {
            let advice = match function {
                Function::Gamma | Function::GammaInc => {
                    "; the lower incomplete function is gammainc(s, 0, x), and the upper gammainc(s, x, inf)"
                }
                Function::Ln => ", the natural logarithm; another base is log(x)/log(b)",
                _ => "; a decimal point is `.`",
            };
            return self.fail(start, format!("this function is written {usage}{advice}"));
        }
        match (0..constants).find(|&k| self.program.constant(arguments[k]).is_none()) {
            Some(k) => self.fail(
                start,
                format!("in {usage}, {} must not depend on r", names[k]),
            ),
            None => self.emit(function, &arguments, start),
        }
    }

    fn part(&mut self, name: &'a str, text: &str, start: usize) -> Outcome {
        if let Some(&slot) = self.done.get(name) {
            return Ok(slot);
        } else if let Some(first) = self.open.iter().position(|&open| open == name) {
            let cycle = self.open[first..].join(" → ");
            return self.fail(
                start,
                format!("`{name}` is defined by itself, in the cycle {cycle} → {name}"),
            );
        }
        self.open.push(name);
        let slot = self.whole(text)?;
        self.open.pop();
        self.done.insert(name, slot);
        Ok(slot)
    }

    fn missing_operator<T>(&self) -> Result<T, FormulaError> {
        let message = match self.text[self.at] {
            ',' => "found `,`; a decimal point is `.`".into(),
            next if next == '(' || next.is_ascii_digit() || starts_name(next) => {
                "an operator is missing here; a product needs `*`".into()
            }
            other => format!("expected one of + - * / ^, but found `{other}`"),
        };
        self.fail(self.at, message)
    }
}
