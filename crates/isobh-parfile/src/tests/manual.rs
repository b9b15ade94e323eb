//! Keeps docs/parameters.md in step with the code.

use std::fs;

use isobh_core::{MAX_FLUIDS, MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH, MAX_PATCH_ORDER};
use isobh_fields::GridSpec;

use crate::document::{MAX_CONSTANTS, MAX_HOLES};
use crate::keys::{CONSTANTS, KEYS};
use crate::text::MAX_FILE_BYTES;
use crate::value::{Kind, MAX_LIST_LENGTH};

/// The cells of each row of each table.
fn rows() -> Vec<Vec<String>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/parameters.md");
    let manual = fs::read_to_string(path).unwrap();
    let cells = |line: &str| {
        line.trim_matches('|')
            .split('|')
            .map(|cell| cell.trim().into())
            .collect()
    };
    manual
        .lines()
        .filter(|line| line.starts_with('|'))
        .map(cells)
        .collect()
}

#[test]
fn the_manual_has_every_key_and_no_other() {
    let mut rows = rows();
    rows.retain(|row| {
        row.len() == 4 && row[0].starts_with('`') && row[0] != format!("`{CONSTANTS}`")
    });
    let documented: Vec<&str> = rows.iter().map(|row| row[0].trim_matches('`')).collect();
    let known: Vec<String> = KEYS
        .iter()
        .map(|key| format!("{}.{}", key.section(), key.name()))
        .collect();
    assert_eq!(documented, known);

    for (key, row) in KEYS.iter().zip(&rows) {
        let [_, unit, default, meaning] = &row[..] else {
            unreachable!()
        };
        assert!(!unit.is_empty() && !default.is_empty(), "{}", key.path);
        if let Some(expected) = key.default {
            assert_eq!(*default, format!("`{expected}`"), "{}", key.path);
        }
        if let Kind::Keyword(choices) | Kind::Keywords(choices) = key.kind {
            for choice in choices {
                assert!(
                    meaning.contains(&format!("`\"{choice}\"`")),
                    "{}: {choice}",
                    key.path
                );
            }
        }
    }
}

#[test]
fn the_manual_states_the_limits() {
    let rows = rows();
    for (what, limit) in [
        ("Bytes in a TOML or Cactus file", MAX_FILE_BYTES),
        ("Holes", MAX_HOLES),
        ("Fluids", MAX_FLUIDS),
        ("Characters in a formula", MAX_FORMULA_LENGTH),
        ("Nesting of a formula", MAX_FORMULA_DEPTH),
        ("Constants of a formula", MAX_CONSTANTS),
        ("Order of a patch", MAX_PATCH_ORDER),
        ("Levels, with level 0", GridSpec::MAX_LEVELS),
        ("Ghost zones", GridSpec::MAX_GHOST_ZONES),
        ("Values in a list", MAX_LIST_LENGTH),
    ] {
        assert!(
            rows.contains(&vec![what.into(), limit.to_string()]),
            "{what}: {limit}"
        );
    }
}
