//! From formulas and their named parts to a spacetime.

use std::collections::BTreeMap;

use isobh_core::{ArealRadius, Formula, FormulaMetric, Halo, Search, Spacetime};

use crate::Parameters;
use crate::error::Error;
use crate::keys::{self, CONSTANTS, DENSITY, FORMULAS};
use crate::number::DASHES;
use crate::value::Value;

impl Parameters {
    /// The spacetime of `spacetime.f` or of a halo, if there is either.
    pub(crate) fn typed_spacetime(&self) -> Result<Option<Spacetime>, Error> {
        let settings = &self.settings;
        let radius = |key: &str| settings.number(key).map(ArealRadius);
        let largest_radius = radius("spacetime.largest_radius");
        let spacetime = if let Some(f) = self.formula("spacetime.f")? {
            let mut search = Search::default();
            search.horizon_hint = radius("spacetime.horizon_hint");
            search.static_region = settings.count("spacetime.static_region");
            search.largest_radius = largest_radius;
            let metric = FormulaMetric::new(f, self.formula("spacetime.h")?);
            Spacetime::formulas(metric, self.formula("spacetime.r")?, &search)
        } else if let Some(density) = self.formula(DENSITY)? {
            let halo = Halo {
                density,
                inner_radius: radius("spacetime.halo.inner_radius"),
                outer_radius: radius("spacetime.halo.outer_radius"),
            };
            Spacetime::in_halo(self.hole_mass().unwrap_or_default(), halo, largest_radius)
        } else {
            return Ok(None);
        };
        spacetime.map(Some).map_err(|error| self.explain(error))
    }

    fn hole_mass(&self) -> Option<f64> {
        let bare = || self.settings.number("hole.bare_mass");
        self.settings.number("spacetime.mass").or_else(bare)
    }

    /// The key and the text of all that a formula can name. A parameter hides a key of its name.
    fn parts(&self) -> BTreeMap<String, (String, String)> {
        let formulas = FORMULAS
            .into_iter()
            .filter(|&key| key != DENSITY)
            .filter_map(|key| {
                let text = self.settings.text(key)?.to_owned();
                Some((keys::find(key)?.name().into(), (key.into(), text)))
            });
        let mass = self.hole_mass().map(|mass| {
            (
                "mass".into(),
                ("spacetime.mass".into(), format!("{mass:?}")),
            )
        });
        let named = self.settings.constants().into_iter().map(|(name, value)| {
            let text = match value {
                Value::Text(text) => text.clone(),
                number => number.to_string(),
            };
            (name.into(), (format!("{CONSTANTS}.{name}"), text))
        });
        formulas.chain(mass).chain(named).collect()
    }

    fn formula(&self, key: &str) -> Result<Option<Formula>, Error> {
        let Some(text) = self.settings.text(key) else {
            return Ok(None);
        };
        let (parts, plain) = (self.parts(), |text: &str| text.replace(DASHES, "-"));
        let texts = parts
            .iter()
            .map(|(name, (_, text))| (name.clone(), plain(text)));
        let formula = Formula::with_parts(&plain(text), &texts.collect());
        formula.map(Some).map_err(|error| {
            let part = error.part.as_ref().and_then(|name| parts.get(name));
            let (key, text) = part.map_or((key, text), |(key, text)| (key, text));
            // In double quotes, TOML has read the start of \beta or \rho as a control character.
            let written = self.settings.location(key).value.unwrap_or_default();
            let mut near = text.chars().skip(error.column.saturating_sub(2)).take(2);
            if written.contains('\\') && near.any(char::is_control) {
                return self.blame(key, latex_advice());
            }
            self.blame(
                key,
                format_args!("{error}\n{}", point_at(&plain(text), error.column)),
            )
        })
    }
}

/// What a formula says of a backslash, for those that TOML does not let through to it.
pub(crate) fn latex_advice() -> String {
    let refusal = Formula::parse("\\", &BTreeMap::new()).err();
    refusal.map(|error| error.message).unwrap_or_default()
}

/// The part of `text` around `column`, counted from 1, over a caret.
fn point_at(text: &str, column: usize) -> String {
    const MARGIN: usize = 40;
    let index = column.saturating_sub(1);
    let start = index.saturating_sub(MARGIN);
    let plain = |character: char| {
        if character.is_control() {
            ' '
        } else {
            character
        }
    };
    let shown: String = text
        .chars()
        .skip(start)
        .take(2 * MARGIN)
        .map(plain)
        .collect();
    format!("    {shown}\n    {}^", " ".repeat(index - start))
}
