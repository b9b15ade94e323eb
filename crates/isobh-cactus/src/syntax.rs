//! The syntax of a Cactus parameter file. Expressions are evaluated as they are read.

mod variables;

use crate::error::{CactusError, excerpt, unexpected};
use crate::settings::{Setting, Settings, Statement, is_real};
use crate::value::Value;
use variables::Variables;

/// How deep brackets may nest.
const MAX_DEPTH: usize = 64;
/// How much text the references in a file may expand to. `$a = "$a$a"` doubles it on each line.
const MAX_EXPANSION: usize = 16 << 20;

/// Binary operators, loosest first. Within a row, one comes before any prefix of it.
const OPERATORS: [&[&str]; 7] = [
    &["||"],
    &["&&"],
    &["==", "!="],
    &["<=", ">=", "<", ">"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];

type Result<T> = std::result::Result<T, CactusError>;

/// Reads every statement of `text`.
pub(super) fn parse(text: &str) -> Result<Settings> {
    read(text, false)
}

/// The same with a fault of Cactus 4.11, which changes a variable when it negates it, passes it
/// to a function, or assigns it to a parameter and finds it whole. After `$b = $a` it changes both.
pub(super) fn parse_in_place(text: &str) -> Result<Settings> {
    read(text, true)
}

/// A parameter has its declared type, which only its thorn knows. So the file is read with both.
fn read(text: &str, in_place: bool) -> Result<Settings> {
    let [as_integers, as_reals] = [false, true].map(|guess_real| {
        let parser = Parser {
            guess_real,
            text,
            rest: text,
            variables: Variables::new(in_place),
            ..Parser::default()
        };
        parser.statements()
    });
    let mut settings = as_integers?;
    if let Ok(as_reals) = as_reals {
        let reason = "this depends on whether another thorn's parameter is an integer or a real: \
                      put int(…) or real(…) around that parameter";
        settings.keep_shared(&as_reals, reason);
    }
    Ok(settings)
}

#[derive(Default)]
struct Parser<'a> {
    /// Whether a parameter of unknown type that is set to an integer counts as a real.
    guess_real: bool,
    text: &'a str,
    rest: &'a str,
    depth: usize,
    expansion: usize,
    variables: Variables<'a>,
    settings: Settings,
}

/// Skips white space and comments.
fn skip_blank(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches([' ', '\t', '\r', '\n']);
        if !text.starts_with('#') {
            return text;
        }
        text = text.trim_start_matches(|c| c != '\n');
    }
}

fn in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

impl<'a> Parser<'a> {
    fn statements(mut self) -> Result<Settings> {
        let (mut line, mut counted) = (1, self.text);
        loop {
            self.rest = skip_blank(self.rest);
            if self.rest.is_empty() {
                return Ok(self.settings);
            }
            line += self.since(counted).matches('\n').count();
            counted = self.rest;
            let start = self.since(self.text).len();
            self.settings.statements.push(Statement {
                span: start..start,
                line,
                keys: Vec::new(),
                thorns: Vec::new(),
            });
            self.statement(line)?;
            let end = self.since(self.text).len();
            if let Some(statement) = self.settings.statements.last_mut() {
                statement.span.end = end;
            }
        }
    }

    fn statement(&mut self, line: usize) -> Result<()> {
        const FORMS: &str = "expected `Thorn::parameter = value`, `$variable = value` or \
                             `ActiveThorns = \"…\"`";
        if self.take("!DESC") {
            return self.expression().map(drop);
        }
        if self.take("$") {
            let name = self.name().ok_or_else(|| self.fault(FORMS))?;
            self.equals_sign()?;
            let value = self.expression()?;
            self.variables.define(name, value);
            return self.end_of_value();
        }
        let thorn = self.name().ok_or_else(|| self.fault(FORMS))?;
        if thorn.eq_ignore_ascii_case("ActiveThorns") {
            self.equals_sign()?;
            let setting = self.setting("ActiveThorns".to_owned(), line)?;
            self.settings.activate(&setting)?;
            return self.end_of_value();
        }
        if !self.take("::") {
            return Err(self.fault(FORMS));
        }
        let key = self.key(thorn)?;
        self.equals_sign()?;
        if self.take("[") {
            for index in 0.. {
                self.spend(2 * key.len())?;
                let setting = self.setting(format!("{key}[{index}]"), line)?;
                self.settings.insert(setting);
                if !self.take(",") {
                    break;
                }
            }
            self.expect("]")?;
        } else {
            let setting = self.setting(key, line)?;
            self.settings.insert(setting);
        }
        self.end_of_value()
    }

    fn setting(&mut self, key: String, line: usize) -> Result<Setting> {
        let start = skip_blank(self.rest);
        let value = self.expression()?;
        if let (Value::Real(_), Some(whole)) = (&value, value.integer()) {
            self.variables.overwrite(&Value::Integer(whole));
        }
        Ok(Setting {
            key,
            line: Some(line),
            written: excerpt(self.since(start)),
            value,
        })
    }

    /// The rest of `Thorn::parameter` or `Thorn::parameter[index]`, after the colons.
    fn key(&mut self, thorn: &str) -> Result<String> {
        self.rest = skip_blank(self.rest);
        let name = (self.name()).ok_or_else(|| self.fault("expected a parameter after `::`"))?;
        if !self.take("[") {
            return Ok(format!("{thorn}::{name}"));
        }
        let index = self.expression()?.integer().filter(|&index| index >= 0);
        let index = index.ok_or_else(|| self.fault("an index is a whole number from 0"))?;
        self.expect("]")?;
        Ok(format!("{thorn}::{name}[{index}]"))
    }

    fn equals_sign(&mut self) -> Result<()> {
        self.expect("=")?;
        // Otherwise the next line's parameter would be taken for this one's value.
        if self.at_end_of_line() && !skip_blank(self.rest).starts_with(['"', '[']) {
            return Err(self.fault("the value is missing"));
        }
        Ok(())
    }

    fn at_end_of_line(&self) -> bool {
        let rest = self.rest.trim_start_matches([' ', '\t', '\r']);
        rest.is_empty() || rest.starts_with(['\n', '#'])
    }

    /// Only another statement may follow a value on its line.
    fn end_of_value(&self) -> Result<()> {
        match skip_blank(self.rest).chars().next() {
            Some(next) if !(self.at_end_of_line() || next.is_ascii_alphabetic() || next == '$') => {
                Err(self.fault(unexpected(next)))
            }
            _ => Ok(()),
        }
    }

    fn expression(&mut self) -> Result<Value> {
        if self.depth > MAX_DEPTH {
            return Err(self.fault(format!("brackets nest more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let value = self.operations(0);
        self.depth -= 1;
        value
    }

    fn operations(&mut self, precedence: usize) -> Result<Value> {
        let Some(operators) = OPERATORS.get(precedence) else {
            return self.signed();
        };
        let mut value = self.operations(precedence + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.take(operator)) {
            let left = self.variables.place;
            let right = self.operations(precedence + 1)?;
            value = self
                .variables
                .at(left)
                .unwrap_or(value)
                .combined(operator, right);
            self.variables.place = None;
        }
        Ok(value)
    }

    /// In Cactus a sign binds tighter than a power: `-2**2` is 4.
    fn signed(&mut self) -> Result<Value> {
        let sign = if self.take("-") {
            Value::negated
        } else if self.take("!") {
            Value::inverted
        } else {
            self.take("+");
            return self.operand();
        };
        let value = sign(self.operand()?);
        self.variables.overwrite(&value);
        Ok(value)
    }

    fn operand(&mut self) -> Result<Value> {
        self.variables.place = None;
        if self.take("(") {
            let value = self.expression()?;
            return self.expect(")").map(|()| value);
        }
        self.rest = skip_blank(self.rest);
        if let Some(name) = self.name() {
            return self.named(name);
        }
        if self.rest.starts_with('/') || self.rest.starts_with("./") {
            let path = self.take_while(|c| in_name(c) || "-./".contains(c));
            return Ok(Value::Text(path.to_owned()));
        }
        match self.rest.chars().next() {
            Some('"') => self.string().inspect(|_| self.variables.place = None),
            Some('$') => (self.variable()?).ok_or_else(|| self.fault("expected a name after `$`")),
            Some('@') => self.placeholder(),
            Some('0'..='9' | '.') => self.number(),
            Some(other) => Err(self.fault(unexpected(other))),
            None => Err(self.fault("the value is missing")),
        }
    }

    /// A parameter, a function call or a bare word.
    fn named(&mut self, name: &str) -> Result<Value> {
        if self.take("::") {
            let key = self.key(name)?;
            self.variables.place = None;
            let value = self.settings.lookup(&key).value.clone();
            let value = match (is_real(&key), value) {
                (Some(true), value) => value.number().map_or(value, Value::Real),
                (Some(false), value @ Value::Real(_)) => {
                    value.integer().map_or(value, Value::Integer)
                }
                (None, Value::Integer(whole)) if self.guess_real => Value::Real(whole.into()),
                (_, value) => value,
            };
            return self.spend(value.size()).map(|()| value);
        }
        if !self.take("(") {
            return Ok(Value::word(name));
        }
        let mut arguments = vec![self.expression()?];
        let first = self.variables.place;
        while self.take(",") {
            arguments.push(self.expression()?);
        }
        self.expect(")")?;
        let value = Value::call(name, &arguments);
        self.variables.place = first;
        self.variables.overwrite(&value);
        Ok(value)
    }

    fn number(&mut self) -> Result<Value> {
        let start = self.rest;
        let token = self.take_while(|c| in_name(c) || c == '.');
        if token.ends_with(['e', 'E', 'd', 'D']) && self.rest.starts_with(['+', '-']) {
            self.rest = &self.rest[1..];
            self.take_while(in_name);
        }
        let token = self.since(start);
        // A keyword may start with a digit, as in 2nd.
        let is_word = token.len() > 2 && token[1..].chars().all(|c| in_name(c) && !c.is_numeric());
        Value::literal(token)
            .or_else(|| is_word.then(|| Value::word(token)))
            .ok_or_else(|| self.fault(format!("`{}` is not a number", excerpt(token))))
    }

    /// `@NAME@` or `@(expression)@`, which SimFactory replaces when it submits the run.
    fn placeholder(&mut self) -> Result<Value> {
        self.expect("@")?;
        // An expression can hold placeholders of its own.
        let start = self.rest;
        let line = start.lines().next().unwrap_or_default();
        match line.find(")@").filter(|_| line.starts_with('(')) {
            Some(end) => self.rest = &start[end + 1..],
            None => _ = self.take_while(|c| c != '@' && c != '\n'),
        }
        let name = excerpt(self.since(start));
        self.expect("@")?;
        Ok(Value::Unknown(format!(
            "@{name}@ is a placeholder: write its value"
        )))
    }

    /// A quoted string. Variables are expanded, and comments are dropped after its first line.
    fn string(&mut self) -> Result<Value> {
        let opening = self.rest;
        let (mut text, mut unknown) = (String::new(), None);
        let (mut first_line, mut in_comment, mut escaped) = (true, false, false);
        self.rest = &self.rest[1..];
        while let Some(character) = self.rest.chars().next() {
            if character == '$'
                && !in_comment
                && let Some(value) = self.variable()?
            {
                match value.text() {
                    Some(expanded) => text += &expanded,
                    None => unknown = Some(value),
                }
                escaped = false;
                continue;
            }
            self.rest = &self.rest[character.len_utf8()..];
            match character {
                '"' if !escaped => return Ok(unknown.unwrap_or(Value::Text(text))),
                '\n' => (first_line, in_comment) = (false, false),
                '#' => in_comment = !first_line,
                _ => {}
            }
            escaped = character == '\\' && !escaped;
            if !in_comment {
                text.push(character);
            }
        }
        self.rest = opening;
        Err(self.fault("the string has no closing quote"))
    }

    /// `$name`, `${name}` or `$ENV{name}`. Nothing is read if the `$` starts none of them.
    fn variable(&mut self) -> Result<Option<Value>> {
        let start = self.rest;
        let opening = ["$ENV{", "${"].into_iter().find(|o| start.starts_with(o));
        self.rest = &start[opening.map_or(1, str::len)..];
        let name = self.name();
        let rest = match opening {
            Some(_) => self.rest.strip_prefix('}'),
            None => Some(self.rest),
        };
        let Some((name, rest)) = name.zip(rest) else {
            self.rest = start;
            return Ok(None);
        };
        self.rest = rest;
        let from_environment = opening == Some("$ENV{");
        let defined = self.variables.read(name);
        let spelled = || excerpt(self.since(start));
        let value = match defined {
            Some(value) if !from_environment => value,
            _ if from_environment || name == "parfile" => Value::Unknown(format!(
                "{} is known only when Cactus runs: write its value",
                spelled()
            )),
            _ if name == "pi" => Value::Real(std::f64::consts::PI),
            _ => Value::Unknown(format!("{} is not defined above its use", spelled())),
        };
        self.spend(value.size()).map(|()| Some(value))
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.expansion += bytes;
        if self.expansion > MAX_EXPANSION {
            let limit = MAX_EXPANSION >> 20;
            return Err(self.fault(format!("the file expands to more than {limit} MiB")));
        }
        Ok(())
    }

    fn name(&mut self) -> Option<&'a str> {
        let starts = self.rest.starts_with(|c: char| c.is_ascii_alphabetic());
        starts.then(|| self.take_while(in_name))
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let start = self.rest;
        self.rest = start.trim_start_matches(keep);
        self.since(start)
    }

    /// Reads `token` if it comes next.
    fn take(&mut self, token: &str) -> bool {
        let rest = skip_blank(self.rest).strip_prefix(token);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.take(token) {
            Ok(())
        } else {
            Err(self.fault(format!("expected `{token}`")))
        }
    }

    /// What was read since `earlier` remained.
    fn since(&self, earlier: &'a str) -> &'a str {
        &earlier[..earlier.len() - self.rest.len()]
    }

    fn fault(&self, problem: impl Into<String>) -> CactusError {
        const SCRIPT: &str = "this is a script that writes a parameter file: run it, and give the \
                              file that it writes";
        let is_import = |line: &str| {
            ["import ", "use strict"]
                .iter()
                .any(|word| line.starts_with(word))
        };
        let is_script = self.text.starts_with("#!") || self.text.lines().any(is_import);
        let before = self.since(self.text);
        let line = &self.text[before.rfind('\n').map_or(0, |newline| newline + 1)..];
        CactusError::Syntax {
            line: 1 + before.matches('\n').count(),
            text: excerpt(line.lines().next().unwrap_or_default()),
            problem: if is_script {
                SCRIPT.to_owned()
            } else {
                problem.into()
            },
        }
    }
}
