//! The module `isobh._native`. It hands values to the library and back; `python/isobh` gives them
//! their Python form.

mod call;
mod data;
mod errors;
mod parameters;
mod remarks;

use std::ffi::OsString;
use std::path::PathBuf;

use isobh::{CheckOptions, Selection};
use pyo3::prelude::*;

use call::Call;
use errors::{raise, to_json};

/// The report of `isobh check --json`.
#[pyfunction]
#[allow(clippy::too_many_arguments, reason = "they are the command's options")]
fn check(
    py: Python<'_>,
    path: PathBuf,
    order: &str,
    inner_radius: Option<f64>,
    outer_radius: Option<f64>,
    center: Option<[f64; 3]>,
    tolerance: Option<f64>,
    iteration: Option<u64>,
    levels: Vec<usize>,
    write: Option<PathBuf>,
) -> PyResult<String> {
    let mut selection = Selection::default();
    (selection.iteration, selection.levels) = (iteration, levels);
    let mut options = CheckOptions::default();
    options.order = order.parse().map_err(raise)?;
    (options.inner_radius, options.outer_radius) = (inner_radius, outer_radius);
    (options.center, options.tolerance) = (center, tolerance);
    options.residual_file = write;
    let report = Call::new(py)?.awaited(|progress| {
        options.progress = progress.clone();
        isobh::check_selection(path, &selection, &options)
    })?;
    to_json(&report)
}

/// Runs the command, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| isobh::command::main(arguments.into_iter()))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{check, data::Data, main};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
