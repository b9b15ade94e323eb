//! The part of a file's name that the user chooses.

/// `name` with `_` for each character that is not a letter, a digit, `-` or an inner `.`.
///
/// openPMD-api reads a name as a pattern, and the codes' parameter files cannot quote every
/// character.
pub(crate) fn plain(name: &str) -> String {
    let keep = |each: char| each.is_alphanumeric() || each == '-' || each == '.';
    let characters = name.trim_start_matches('.').chars();
    let plain: String = characters
        .map(|each| if keep(each) { each } else { '_' })
        .collect();
    if plain.is_empty() {
        "isobh".to_owned()
    } else {
        plain
    }
}
