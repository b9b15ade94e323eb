//! End-to-end tests: they run the built command as a user would.

mod command_line;
#[allow(dead_code)]
mod support;
