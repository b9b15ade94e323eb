//! The `isobh` command.

fn main() {}
