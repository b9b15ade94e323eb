//! Explains text that is not TOML: which key it was meant for, and how to write it.

use toml::de::{DeTable, DeValue};

use crate::error::{Error, Location, excerpt};
use crate::formulas::latex_advice;
use crate::keys;
use crate::number::{self, DASHES};
use crate::value::{Kind, quoted};

/// Turns the TOML parser's first complaint, about the byte at `offset`, into an error.
pub(crate) fn explain(text: &str, offset: usize, complaint: &str, file: &Location) -> Error {
    let start = statement_start(text, text.floor_char_boundary(offset));
    let mut location = file.clone();
    location.line = Some(1 + text[..start].matches('\n').count());
    let statement = statement(&text[start..]);

    let Some((name, value)) = split_assignment(&statement) else {
        location.value =
            Some(excerpt(&text[start..line_end(text, start)])).filter(|text| !text.is_empty());
        return location.error(explain_line(&statement, complaint));
    };
    let key = match section(&text[..start]) {
        Some(section) => format!("{section}.{name}"),
        None => name.to_owned(),
    };
    location.key = Some(excerpt(&key));
    location.value = Some(excerpt(value)).filter(|value| !value.is_empty());
    let shared = key.replacen(keys::HOLE, "spacetime", 1);
    let kind = keys::kind_of(&key).or_else(|| keys::kind_of(&shared));
    let is_formula = kind == Some(Kind::Part) || keys::FORMULAS.contains(&&*shared.to_lowercase());
    if is_formula && complaint.contains("escape") {
        return location.error(latex_advice());
    }
    if let Some(advice) = explain_name(name, complaint) {
        return location.error(advice);
    }
    if value.is_empty() {
        return location.error(kind.map_or("the value is empty".into(), Kind::missing));
    }
    if complaint.contains("duplicate") {
        return location.error("this is set twice; remove one of the two");
    }
    if open_brackets(value) > 0 && value.starts_with(['[', '{']) {
        return location.error("a bracket is not closed");
    }
    let mut repair = Repair::new(value);
    repair.value(kind);
    if !statement.contains('=') {
        repair.causes.push("a key takes =, not a colon");
    }
    if statement.contains(is_odd_space) && !value.contains(is_odd_space) {
        repair.causes.push(ODD_SPACE);
    }
    let advice = kind.map_or(String::new(), |kind| format!("; expected {kind}"));
    let is_cured = DeValue::parse(&repair.text)
        .is_ok_and(|value| kind.is_none_or(|kind| kind.read(value.get_ref()).is_ok()));
    location.error(match (repair.causes.join(", and "), is_cured) {
        (causes, _) if causes.is_empty() => format!("{complaint}{advice}"),
        (causes, true) => format!("{causes}; write {name} = {}", excerpt(&repair.text)),
        (causes, false) => format!("{causes}{advice}"),
    })
}

const ODD_SPACE: &str = "a no-break or zero-width space is not a plain space";

fn is_odd_space(character: char) -> bool {
    !character.is_ascii() && (character.is_whitespace() || character == '\u{200b}')
}

/// Advice for a key that is written as a paper would.
fn explain_name(name: &str, complaint: &str) -> Option<String> {
    let name = excerpt(name);
    match name.strip_suffix("(r)") {
        _ if !complaint.contains("unquoted key") || name.contains(is_odd_space) => None,
        Some(bare) => Some(format!("a key has no argument; write {bare} = …")),
        None if name.is_ascii() => None,
        None => Some(format!(
            "a key with such letters needs quotes; write \"{name}\" = …"
        )),
    }
}

fn explain_line(line: &str, complaint: &str) -> String {
    if line.contains(is_odd_space) {
        format!("{ODD_SPACE}; type the line again")
    } else if let Some(advice) = line
        .split_once('=')
        .and_then(|(name, _)| explain_name(name, complaint))
    {
        advice
    } else if line.contains("::") {
        "this looks like a Cactus file; name it as grid.cactus_parfile in a TOML file, or end its name in .par if it sets up TwoPunctures".into()
    } else if complaint.contains("duplicate") {
        "this section appears twice; merge the two, or write [[spacetime.fluid]] for each fluid and [[hole]] for each hole"
            .into()
    } else {
        format!(
            "{complaint}; a line holds a [section], a key = value, or a comment that starts with #"
        )
    }
}

fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
}

fn line_end(text: &str, offset: usize) -> usize {
    text[offset..]
        .find('\n')
        .map_or(text.len(), |length| offset + length)
}

/// Where the statement around `offset` starts: a list can span lines, or be left open.
fn statement_start(text: &str, offset: usize) -> usize {
    const TRIES: usize = 8;
    let own = line_start(text, offset);
    std::iter::successors(Some(own), |&start| {
        Some(line_start(text, start.checked_sub(1)?))
    })
    .filter(|&start| start == own || text[start..line_end(text, start)].contains('='))
    .take(TRIES)
    .find(|&start| DeTable::parse(&text[..start]).is_ok())
    .unwrap_or(own)
}

/// The statement that `text` starts with, on one line and without comments.
fn statement(text: &str) -> String {
    let mut lines = text.lines().map(without_comment);
    let mut statement = lines.next().unwrap_or_default().to_owned();
    let mut depth = statement
        .split_once('=')
        .map_or(0, |(_, value)| open_brackets(value));
    let is_value =
        |line: &&str| !line.starts_with('[') && (line.contains('{') || !line.contains('='));
    for line in lines.take_while(is_value) {
        if depth <= 0 {
            break;
        }
        depth += open_brackets(line);
        statement = statement + " " + line;
    }
    statement
}

fn open_brackets(text: &str) -> isize {
    text.matches(['[', '{']).count() as isize - text.matches([']', '}']).count() as isize
}

fn without_comment(line: &str) -> &str {
    let mut is_quoted = false;
    let comment = line.find(|character| {
        is_quoted ^= matches!(character, '"' | '\'');
        character == '#' && !is_quoted
    });
    &line[..comment.unwrap_or(line.len())]
}

fn is_name(text: &str) -> bool {
    let is_allowed = |character: char| character.is_alphanumeric() || "_-.".contains(character);
    !text.is_empty() && text.chars().all(is_allowed)
}

fn split_assignment(statement: &str) -> Option<(&str, &str)> {
    let (name, value) = statement.split_once(['=', ':'])?;
    let name =
        name.trim_matches(|character: char| character.is_whitespace() || is_odd_space(character));
    (is_name(name) && !value.starts_with(':')).then_some((name, value.trim_ascii()))
}

/// The section that is open at the end of `text`, with its number if it is a fluid.
fn section(text: &str) -> Option<String> {
    let lines = text.lines().map(|line| without_comment(line).trim());
    let headers: Vec<String> = lines
        .filter(|line| line.starts_with('['))
        .map(|line| line.trim_matches(['[', ']', ' ', '\t']).to_lowercase())
        .filter(|name| is_name(name))
        .collect();
    let last = headers.last()?;
    Some(if last == keys::FLUID {
        keys::fluid(headers.iter().filter(|header| *header == last).count())
    } else {
        last.clone()
    })
}

/// A value on its way to being TOML, with the reason for each change.
struct Repair {
    text: String,
    causes: Vec<&'static str>,
}

impl Repair {
    fn new(text: &str) -> Self {
        Self {
            text: text.into(),
            causes: Vec::new(),
        }
    }

    fn is_valid(&self) -> bool {
        DeValue::parse(&self.text).is_ok()
    }

    fn step(&mut self, cause: &'static str, change: impl Fn(&str) -> String) {
        let changed = change(&self.text);
        if changed != self.text && !self.is_valid() {
            self.causes.push(cause);
            self.text = changed.trim().into();
        }
    }

    fn value(&mut self, kind: Option<Kind>) {
        self.step("smart quotes are not quotes", |text| {
            text.replace(['“', '”', '„', '«', '»', '‘', '’', '‚'], "\"")
        });
        self.step("a Unicode minus or dash is not the ASCII minus", |text| {
            text.replace(DASHES, "-")
        });
        self.step(ODD_SPACE, |text| text.replace(is_odd_space, " "));
        self.step("a line does not end with a semicolon or a comma", |text| {
            text.trim_end_matches([';', ',']).into()
        });
        self.step("a comment starts with #", |text| {
            let markers = [" //", " !", " ;", " %"].map(|marker| text.find(marker));
            text[..markers.into_iter().flatten().min().unwrap_or(text.len())].into()
        });
        match kind {
            Some(Kind::Text | Kind::Keyword(_) | Kind::Texts | Kind::Keywords(_)) => self.words(),
            Some(Kind::Part) if self.text.contains(['*', '^', '(']) => self.words(),
            _ => self.numbers(kind.is_some_and(Kind::is_list)),
        }
    }

    fn words(&mut self) {
        self.step("a backslash in double quotes starts an escape", |text| {
            text.replace('\\', "/")
        });
        self.step("text needs a quote at each end", |text| {
            let quote = |word: &str| quoted(word.trim_matches(['"', '\'', ' ']));
            match text
                .strip_prefix('[')
                .and_then(|text| text.strip_suffix(']'))
            {
                Some(list) => format!(
                    "[{}]",
                    list.split(',').map(quote).collect::<Vec<_>>().join(", ")
                ),
                None if text.starts_with('[') => text.into(),
                None => quote(text),
            }
        });
    }

    fn numbers(&mut self, is_list: bool) {
        let is_single = !self.text.contains(['[', '{', '(']) && self.text.matches(',').count() == 1;
        if is_single && !self.text.contains(", ") {
            self.step("a decimal comma is not read", |text| text.replace(',', "."));
        }
        self.each_number("a fraction needs quotes", |word| word.contains('/'));
        self.each_number("an exponent is written with e, not d", |word| {
            word.contains(['d', 'D'])
        });
        self.each_number("a decimal point needs a digit on each side", |word| {
            let is_digit = |character: char| character.is_ascii_digit();
            word.split_once('.').is_some_and(|(whole, part)| {
                !whole.ends_with(is_digit) || !part.starts_with(is_digit)
            })
        });
        self.each_number("a number has no leading zeros", |word| {
            word.trim_start_matches(['+', '-']).starts_with('0')
        });
        if number::parse(&self.text).is_err_and(|reason| reason.contains("finite")) {
            self.causes.push("nan and inf are not allowed");
        }
        if is_list {
            self.step(
                "a list has square brackets, and commas between its values",
                |text| {
                    let words = text.split(is_separator).filter(|word| !word.is_empty());
                    format!("[{}]", words.collect::<Vec<_>>().join(", "))
                },
            );
        }
    }

    /// Rewrites each word that `has_fault`, and that is a number to people but not to TOML.
    fn each_number(&mut self, cause: &'static str, has_fault: impl Fn(&str) -> bool) {
        self.step(cause, |text| {
            let text = text.replace(" / ", "/");
            let mut repaired = String::new();
            for piece in text.split_inclusive(is_separator) {
                let word = piece.trim_end_matches(is_separator);
                match number::parse(word) {
                    Ok(value) if has_fault(word) && DeValue::parse(word).is_err() => {
                        repaired += &if word.contains('/') {
                            quoted(word)
                        } else {
                            format!("{value:?}")
                        };
                        repaired += &piece[word.len()..];
                    }
                    _ => repaired += piece,
                }
            }
            repaired
        });
    }
}

fn is_separator(character: char) -> bool {
    "[](){},;= \t".contains(character)
}
