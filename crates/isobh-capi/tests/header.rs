//! `isobh.h` against the table of fields.

use isobh_fields::Field;

/// `ShiftX` as `ISOBH_SHIFT_X`.
fn constant(field: Field) -> String {
    let mut name = String::from("ISOBH");
    for letter in format!("{field:?}").chars() {
        name.extend(letter.is_uppercase().then_some('_'));
        name.push(letter.to_ascii_uppercase());
    }
    name
}

#[test]
fn the_header_gives_each_field_its_code() {
    let header = include_str!("../include/isobh.h");
    let (_, rest) = header.split_once("enum isobh_field {").unwrap();
    let (body, _) = rest.split_once('}').unwrap();
    let lines = body.lines().map(|line| line.trim().trim_end_matches(','));
    let declared: Vec<&str> = lines.filter(|line| line.starts_with("ISOBH_")).collect();
    let table = (Field::ALL.iter()).map(|&field| format!("{} = {}", constant(field), field.code()));
    assert_eq!(declared, table.collect::<Vec<_>>());
}
