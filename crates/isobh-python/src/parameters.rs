//! Python's values as those of a parameter file.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyList, PyMapping, PyTuple};
use toml::{Table, Value};

/// Deeper than any key lies. A dict that holds itself would otherwise overflow the stack.
const MAX_DEPTH: usize = 16;

/// The text of the parameter file that has the shape of `mapping`.
pub fn text(mapping: &Bound<'_, PyMapping>) -> PyResult<String> {
    Ok(table(mapping, &[])?.to_string())
}

/// Each item as `--set` takes it.
pub fn overrides(mapping: &Bound<'_, PyMapping>) -> PyResult<Vec<String>> {
    let assignment = |item: Bound<'_, PyAny>| {
        let (key, item) = entry(&item)?;
        Ok(format!("{key}={}", value(&item, &[&key])?))
    };
    mapping.items()?.iter().map(assignment).collect()
}

fn entry<'py>(item: &Bound<'py, PyAny>) -> PyResult<(String, Bound<'py, PyAny>)> {
    Ok((item.get_item(0)?.str()?.extract()?, item.get_item(1)?))
}

/// A key whose value is `None` is left out.
fn table(mapping: &Bound<'_, PyMapping>, path: &[&str]) -> PyResult<Table> {
    let mut table = Table::new();
    for item in mapping.items()? {
        let (key, item) = entry(&item)?;
        if !item.is_none() {
            let item = value(&item, &[path, &[&key]].concat())?;
            table.insert(key, item);
        }
    }
    Ok(table)
}

fn value(item: &Bound<'_, PyAny>, path: &[&str]) -> PyResult<Value> {
    let refuse = |reason: &str| {
        PyValueError::new_err(format!("the parameters: {}: {reason}", path.join(".")))
    };
    if path.len() > MAX_DEPTH {
        return Err(refuse("this is nested too deeply"));
    }
    // NumPy's arrays and scalars become Python's own.
    let item = &item.call_method0("tolist").unwrap_or_else(|_| item.clone());
    let fraction = item.py().import("fractions")?.getattr("Fraction")?;
    Ok(if let Ok(mapping) = item.cast::<PyMapping>() {
        table(mapping, path)?.into()
    } else if item.is_instance_of::<PyList>() || item.is_instance_of::<PyTuple>() {
        let numbered = |(number, each): (usize, PyResult<Bound<'_, PyAny>>)| {
            value(&each?, &[path, &[&number.to_string()]].concat())
        };
        let items = (1..).zip(item.try_iter()?).map(numbered);
        Value::Array(items.collect::<PyResult<_>>()?)
    } else if item.is_instance_of::<PyBool>() {
        item.is_truthy()?.into()
    } else if item.is_instance(&fraction)? {
        // As text it stays exact.
        item.to_string().into()
    } else if let Ok(integer) = item.extract::<i64>() {
        integer.into()
    } else if let Ok(number) = item.extract::<f64>() {
        number.into()
    } else if let Some(text) = item
        .extract::<PathBuf>()
        .ok()
        .as_deref()
        .and_then(|text| text.to_str())
    {
        text.into()
    } else {
        let found = item.get_type().name()?;
        return Err(refuse(&format!(
            "expected a real number, text, a list or a dict, not {found}"
        )));
    })
}
