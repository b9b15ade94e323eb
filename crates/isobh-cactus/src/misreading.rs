//! Finds the files that Cactus 4.11 reads otherwise than they are written.

use crate::settings::{Settings, default};
use crate::syntax;

/// A warning about the first setting of the grid that Cactus gets wrong, if there is one.
pub(super) fn find(text: &str, as_written: &Settings) -> Option<String> {
    let as_read = syntax::parse_in_place(text).ok()?;
    let (_, setting) = (as_written.iter())
        .filter(|(key, setting)| default(key).is_some() && setting.value.text().is_some())
        .filter(|(key, setting)| !as_read.lookup(key).value.same_setting(&setting.value))
        .min_by_key(|(key, setting)| (setting.line, *key))?;
    Some(format!(
        "line {} of the Cactus file, {} = {}: the data use {}, but Cactus 4.11 gets {}, because it \
         changes a variable in place in `-$a`, in `f($a)` and, making 6.0 an integer, in \
         `Thorn::parameter = $a`, and after `$b = $a` changes both; write `1.0 * $a` for `$a` in those places",
        setting.line?,
        setting.key,
        setting.written,
        setting.value.text()?,
        as_read
            .lookup(&setting.key)
            .value
            .text()
            .as_deref()
            .unwrap_or("an error"),
    ))
}
