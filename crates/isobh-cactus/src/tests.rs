//! Tests of the parser, the grid model and the written lines.

mod boxes;
mod lines;
mod reading;
mod whole_run;

use super::CactusRun;

/// A file with these `settings`, whose domain comes from CoordBase.
fn file(settings: &str) -> String {
    format!("{settings}\nCarpet::domain_from_coordbase = yes\nCartGrid3D::type = \"coordbase\"\n")
}

#[track_caller]
fn run(settings: &str) -> CactusRun {
    CactusRun::parse(&file(settings)).unwrap_or_else(|error| panic!("{error}"))
}

/// `lines` once for each axis, with the axis in place of `?`.
fn on_each_axis(lines: &str) -> String {
    ["x", "y", "z"]
        .map(|axis| lines.replace('?', axis) + "\n")
        .concat()
}
