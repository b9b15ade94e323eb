//! [`isobh::Data`] for Python.

use std::path::PathBuf;
use std::sync::Arc;

use isobh::inspect::Report;
use isobh::{CheckOptions, Method, Team};
use isobh_parfile::Parameters;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use crate::call::Call;
use crate::errors::{raise, to_json};
use crate::parameters;

/// A quantity's name, its values, and whether they are flags.
type Column<'py> = (String, Bound<'py, PyArray1<f64>>, bool);

/// Loaded parameters, and what has been set up from them.
#[pyclass(frozen, module = "isobh._native")]
pub struct Data(Arc<isobh::Data>);

impl Data {
    fn read(
        py: Python<'_>,
        read: impl FnOnce() -> Result<Parameters, isobh_parfile::Error> + Send + 'static,
    ) -> PyResult<Self> {
        let parameters = Call::new(py)?.detached(|| Ok(read()?))?;
        Ok(Self(Arc::new(parameters.into())))
    }

    fn detached<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&isobh::Data) -> isobh::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let data = Arc::clone(&self.0);
        Call::new(py)?.detached(move || work(&data))
    }
}

#[pymethods]
impl Data {
    #[staticmethod]
    fn from_file(py: Python<'_>, path: PathBuf, changes: &Bound<'_, PyMapping>) -> PyResult<Self> {
        let overrides = parameters::overrides(changes)?;
        Self::read(py, move || Parameters::load(&path, &overrides))
    }

    #[staticmethod]
    fn from_mapping(keys: &Bound<'_, PyMapping>, changes: &Bound<'_, PyMapping>) -> PyResult<Self> {
        let (text, overrides) = (parameters::text(keys)?, parameters::overrides(changes)?);
        Self::read(keys.py(), move || {
            Parameters::generated(&text, None, &overrides)
        })
    }

    /// The inverse of `text` and `path`.
    #[staticmethod]
    fn from_text(py: Python<'_>, text: String, path: Option<PathBuf>) -> PyResult<Self> {
        Self::read(py, move || {
            Parameters::generated(&text, path.as_deref(), &[])
        })
    }

    #[getter]
    fn text(&self) -> String {
        self.0.parameters().resolved()
    }

    #[getter]
    fn path(&self) -> Option<PathBuf> {
        self.0.parameters().path().map(PathBuf::from)
    }

    #[getter]
    fn parameters(&self) -> PyResult<String> {
        to_json(&self.text().parse::<toml::Table>().ok())
    }

    fn inspect(&self, py: Python<'_>) -> PyResult<String> {
        to_json(&self.detached(py, |data| {
            let report = data.inspect()?;
            if let Report::Punctures(report) = &report {
                warn_of(&report.warnings);
            }
            Ok(report)
        })?)
    }

    fn convergence(
        &self,
        py: Python<'_>,
        spacing: Option<f64>,
        halvings: usize,
    ) -> PyResult<String> {
        let options = CheckOptions::default();
        to_json(&self.detached(py, move |data| {
            data.convergence(spacing, halvings, &options)
        })?)
    }

    fn profile<'py>(
        &self,
        rho: PyReadonlyArray1<'py, f64>,
        newton: bool,
        derivatives: bool,
    ) -> PyResult<Vec<Column<'py>>> {
        let (py, rho) = (rho.py(), rho.as_slice()?);
        let method = if newton {
            Method::Newton
        } else {
            Method::Patches
        };
        let columns = Call::new(py)?
            .awaited(|progress| self.0.profile_at(rho, method, derivatives, progress))?;
        let columns = columns.into_iter();
        Ok((columns.map(|each| (each.name, each.values.into_pyarray(py), each.is_flag))).collect())
    }

    /// The proper spelling of each of `names`, or with none, all names.
    #[staticmethod]
    fn field_names(names: Vec<String>) -> PyResult<Vec<&'static str>> {
        let fields = isobh::fields(&names).map_err(raise)?;
        Ok(fields.iter().map(|field| field.name()).collect())
    }

    /// NumPy allocates `values`, so that too many points raise a `MemoryError`.
    fn sample(
        &self,
        py: Python<'_>,
        points: [PyReadonlyArray1<'_, f64>; 3],
        names: Vec<String>,
        mut values: Vec<PyReadwriteArray1<'_, f64>>,
    ) -> PyResult<()> {
        self.detached(py, |data| data.source().map(drop))?;
        let [x, y, z] = points.each_ref().map(PyReadonlyArray1::as_slice);
        let (points, mut out) = ([x?, y?, z?], Vec::new());
        for (field, values) in isobh::fields(&names)
            .map_err(raise)?
            .into_iter()
            .zip(&mut values)
        {
            out.push((field, values.as_slice_mut()?));
        }
        Call::new(py)?.awaited(|progress| self.0.sample_into(points, &mut out, progress))
    }

    fn generate(
        &self,
        py: Python<'_>,
        directory: Option<PathBuf>,
        force: bool,
    ) -> PyResult<PathBuf> {
        let directory = directory.unwrap_or_else(|| self.0.parameters().output().directory);
        self.detached(py, |data| Ok(data.parameters().punctures().map(drop)?))?;
        Call::new(py)?.awaited(|progress| {
            let team = Team::alone();
            let plan = self.0.plan(&directory, &team)?;
            warn_of(plan.warnings());
            plan.write(force, progress)
        })?;
        Ok(directory)
    }
}

fn warn_of(warnings: &[String]) {
    for warning in warnings {
        log::warn!("{warning}");
    }
}
