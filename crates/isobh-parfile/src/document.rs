//! From TOML text and overrides to [`Settings`].

use std::collections::BTreeSet;
use std::ops::Range;

use isobh_core::{Formula, MAX_FLUIDS};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Location, excerpt};
use crate::keys::{self, CONSTANTS, FLUID, HOLE, SECTIONS};
use crate::settings::{Setting, Settings};
use crate::syntax;
use crate::value::{Kind, quoted};

/// The largest number of named constants.
pub(crate) const MAX_CONSTANTS: usize = 256;
/// The solver has coordinates for no more.
pub(crate) const MAX_HOLES: usize = 2;

/// Reads the text of a parameter file, and then each `section.key=value` of `overrides`.
pub(crate) fn read(text: &str, file: Location, overrides: &[String]) -> Result<Settings, Error> {
    let (root, complaints) = DeTable::parse_recoverable(text);
    let offset =
        |complaint: &toml::de::Error| complaint.span().map_or(text.len(), |span| span.start);
    // TOML wants quotes around a Greek key, but reads it without them.
    let is_letter = |complaint: &toml::de::Error| {
        let span = complaint
            .span()
            .and_then(|span| text.get(span))
            .unwrap_or_default();
        complaint.message().contains("unquoted key")
            && Formula::names(span)
                .next()
                .is_some_and(|name| name.is_ascii())
            && span
                .chars()
                .all(|character| character.is_alphanumeric() || character == '_')
    };
    let faults = complaints.iter().filter(|complaint| !is_letter(complaint));
    if let Some(first) = faults.min_by_key(|complaint| offset(complaint)) {
        return Err(syntax::explain(text, offset(first), first.message(), &file));
    }
    let mut settings = Settings {
        file,
        ..Settings::default()
    };
    Reader::new(&mut settings, text, false).table("", root.get_ref())?;
    for assignment in overrides {
        apply_override(&mut settings, assignment)?;
    }
    Ok(settings)
}

pub(crate) fn apply_override(settings: &mut Settings, assignment: &str) -> Result<(), Error> {
    let mut location = settings.file.with_key(assignment);
    location.is_override = true;
    let split = assignment.split_once('=');
    let Some((path, written)) = split.filter(|(path, _)| !path.trim().is_empty()) else {
        return Err(location.error("expected section.key=value, as in spacetime.mass=2"));
    };
    let written = written.trim();
    location = location.with_key(path);
    location.value = Some(excerpt(written)).filter(|value| !value.is_empty());
    if let Some(within) = within_a_hole(settings, path.trim()) {
        let (index, key) = within.map_err(|reason| location.error(reason))?;
        return apply_override(
            &mut settings.holes[index],
            &format!("spacetime.{key}={written}"),
        );
    }
    let path =
        override_path(settings, path.trim()).map_err(|reason| location.clone().error(reason))?;

    // The shell has usually taken the quotes away, and brackets are a nuisance there.
    let kind = keys::kind_of(settings.own_key(&path));
    let is_toml = DeValue::parse(written)
        .is_ok_and(|value| kind != Some(Kind::Text) || value.get_ref().is_str());
    let text = if is_toml {
        written.to_owned()
    } else if kind.is_some_and(Kind::is_list) && written.contains([',', '[']) {
        let items: Vec<String> = written
            .trim_matches(['[', ']'])
            .split(',')
            .map(quoted)
            .collect();
        format!("[{}]", items.join(", "))
    } else {
        quoted(written)
    };
    let value = DeValue::parse(&text).map_err(|error| location.clone().error(error.message()))?;
    Reader::new(settings, &text, true).entry(&path, &value, location)
}

/// The hole that `path` leads into, which is opened if it is the next one, and the rest of the path.
fn within_a_hole(settings: &mut Settings, path: &str) -> Option<Result<(usize, String), String>> {
    let names: Vec<&str> = path
        .split(['.', '[', ']'])
        .filter(|name| !name.is_empty())
        .collect();
    let [first, second, rest @ ..] = &names[..] else {
        return None;
    };
    if !first.eq_ignore_ascii_case(HOLE) {
        return None;
    }
    let holes = settings.holes.len();
    let (number, key) = match second.parse::<usize>() {
        Ok(number) => (number, rest.join(".")),
        Err(_) => (usize::from(holes <= 1), names[1..].join(".")),
    };
    if !(1..=MAX_HOLES.min(holes + 1)).contains(&number) || key.is_empty() {
        return Some(Err(format!(
            "name a hole and its key, as in hole.1.mass; there are {holes}, and at most {MAX_HOLES}"
        )));
    }
    if number > holes {
        settings.holes.push(settings.next_hole());
    }
    Some(Ok((number - 1, key)))
}

/// Checks the tables on the way to an overridden key, and opens a new fluid if it names one.
fn override_path(settings: &mut Settings, path: &str) -> Result<String, String> {
    let mut resolved = String::new();
    let mut names = path
        .split(['.', '[', ']'])
        .filter(|name| !name.is_empty())
        .peekable();
    while let Some(name) = names.next() {
        if !resolved.is_empty() && !SECTIONS.contains(&keys::generic(&resolved).as_str()) {
            return Err(match keys::kind_of(&resolved) {
                Some(kind) => format!("{resolved} is set as a whole; give {kind}"),
                None => settings.suggest(&resolved),
            });
        }
        resolved = child(&resolved, name);
        let Some(next) = names.peek().filter(|_| resolved == FLUID) else {
            continue;
        };
        let fluids = settings.fluids;
        let number = match next.parse::<usize>() {
            Ok(number) => names.next().and(Some(number)),
            Err(_) => (fluids <= 1).then_some(1),
        };
        let Some(number) = number.filter(|number| (1..=fluids + 1).contains(number)) else {
            return Err(format!(
                "fluids are numbered from 1, as in {FLUID}[1].K, and there are {fluids}; number {} adds one",
                fluids + 1
            ));
        };
        if number > MAX_FLUIDS {
            return Err(too_many_fluids(number));
        }
        settings.fluids = fluids.max(number);
        resolved = keys::fluid(number);
    }
    Ok(resolved)
}

fn too_many_fluids(count: usize) -> String {
    format!("there are {count} fluids, and the limit is {MAX_FLUIDS}")
}

/// The path of `name` in the table at `parent`.
fn child(parent: &str, name: &str) -> String {
    // A quoted key can hold these, and must not pass for a path.
    let name = name.replace(['.', '['], "_");
    match parent {
        CONSTANTS => format!("{parent}.{name}"),
        "" => name.to_lowercase(),
        _ => format!("{parent}.{}", name.to_lowercase()),
    }
}

/// The items of an array of tables, or else `value` alone.
fn tables<'a, 'b>(value: &'a Spanned<DeValue<'b>>) -> &'a [Spanned<DeValue<'b>>] {
    match value.get_ref() {
        DeValue::Array(tables) => tables,
        _ => std::slice::from_ref(value),
    }
}

/// Walks one piece of TOML.
struct Reader<'a> {
    settings: &'a mut Settings,
    text: &'a str,
    is_override: bool,
    seen: BTreeSet<String>,
}

impl<'a> Reader<'a> {
    fn new(settings: &'a mut Settings, text: &'a str, is_override: bool) -> Self {
        Self {
            settings,
            text,
            is_override,
            seen: BTreeSet::new(),
        }
    }

    fn location(&self, key: &str, span: Range<usize>) -> Location {
        let before = self.text.get(..span.start).unwrap_or_default();
        let has_line = !self.is_override && !self.settings.file.is_generated;
        Location {
            line: has_line.then(|| 1 + before.matches('\n').count()),
            is_override: self.is_override,
            ..self.settings.file.with_key(key)
        }
    }

    fn table(&mut self, path: &str, table: &DeTable<'_>) -> Result<(), Error> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(name, _)| name.span().start);
        for (name, value) in entries {
            let written = format!("{path}.{}", name.get_ref());
            let mut location = self.location(written.trim_start_matches('.'), name.span());
            let inner = value.get_ref().as_array().and_then(|items| items.first());
            if !inner.unwrap_or(value).get_ref().is_table() {
                location.value = self.text.get(value.span()).map(excerpt);
            }
            self.entry(&child(path, name.get_ref()), value, location)?;
        }
        Ok(())
    }

    fn entry(
        &mut self,
        path: &str,
        value: &Spanned<DeValue<'_>>,
        location: Location,
    ) -> Result<(), Error> {
        let path = self.settings.own_key(path);
        if !self.seen.insert(path.into()) {
            return Err(location
                .error("this is set twice, in different letter case; remove one of the two"));
        }
        if path == FLUID {
            return self.fluids(value, location);
        }
        if path == HOLE {
            return self.holes(value, location);
        }
        if let Some(kind) = keys::kind_of(path) {
            return self.setting(path, kind, value, location);
        }
        let section = keys::generic(path);
        match value.get_ref() {
            _ if !SECTIONS.contains(&section.as_str()) => {
                Err(location.error(self.settings.suggest(path)))
            }
            DeValue::Table(table) if path == CONSTANTS && table.len() > MAX_CONSTANTS => {
                let count = table.len();
                Err(location.error(format!(
                    "there are {count} constants, and the limit is {MAX_CONSTANTS}"
                )))
            }
            DeValue::Table(table) => {
                let location = Location {
                    value: None,
                    ..location
                };
                self.settings
                    .sections
                    .entry(path.into())
                    .or_insert(location);
                self.table(path, table)
            }
            _ => Err(location.error(format!(
                "expected a table; write {} with its keys below",
                keys::header(&section)
            ))),
        }
    }

    /// Replaces all the fluids. A lone table counts as one.
    fn fluids(&mut self, value: &Spanned<DeValue<'_>>, location: Location) -> Result<(), Error> {
        let fluids = tables(value);
        if fluids.len() > MAX_FLUIDS {
            return Err(location.error(too_many_fluids(fluids.len())));
        }
        self.settings
            .values
            .retain(|key, _| !key.starts_with(FLUID));
        self.settings
            .sections
            .retain(|key, _| !key.starts_with(FLUID));
        self.settings.fluids = fluids.len();
        for (index, fluid) in fluids.iter().enumerate() {
            let path = keys::fluid(index + 1);
            let mut place = self.location(&path, fluid.span());
            place.value.clone_from(&location.value);
            self.entry(&path, fluid, place)?;
        }
        Ok(())
    }

    /// Replaces all the holes. A lone table counts as one.
    fn holes(&mut self, value: &Spanned<DeValue<'_>>, location: Location) -> Result<(), Error> {
        let holes = tables(value);
        if !(1..=MAX_HOLES).contains(&holes.len()) {
            let reason = format!("there are {} holes; give one or {MAX_HOLES}", holes.len());
            let extra = holes.get(MAX_HOLES);
            let location = extra.map_or(location, |extra| self.location(HOLE, extra.span()));
            return Err(location.error(reason));
        }
        self.settings.holes.clear();
        for table in holes {
            let mut hole = self.settings.next_hole();
            let mut reader = Reader::new(&mut hole, self.text, self.is_override);
            let place = reader.location(HOLE, table.span());
            reader.entry("spacetime", table, place)?;
            self.settings.holes.push(hole);
        }
        Ok(())
    }

    fn setting(
        &mut self,
        path: &str,
        kind: Kind,
        value: &Spanned<DeValue<'_>>,
        location: Location,
    ) -> Result<(), Error> {
        const DECIMAL_COMMA: &str =
            "each comma separates two numbers, so write decimals with a point";
        let written = location.value.as_deref().unwrap_or_default();
        let joins_digits = |triple: &[u8]| matches!(triple, [b'0'..=b'9', b',', b'0'..=b'9']);
        let is_suspect = kind.is_list() && written.as_bytes().windows(3).any(joins_digits);
        match kind.read(value.get_ref()) {
            Ok(value) => {
                if is_suspect && written.contains(", ") {
                    log::warn!("{location}: {DECIMAL_COMMA}");
                }
                self.settings
                    .values
                    .insert(path.into(), Setting { value, location });
                Ok(())
            }
            Err(reason) if is_suspect => Err(location.error(format!("{reason}; {DECIMAL_COMMA}"))),
            Err(reason) => Err(location.error(reason)),
        }
    }
}
