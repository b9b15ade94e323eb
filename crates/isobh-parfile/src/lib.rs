//! The parameter files of isobh.

#[allow(dead_code)]
mod text;

pub use text::ReadError;
