//! The library's log, as Python's warnings and log records.

use std::sync::{Mutex, MutexGuard, PoisonError};

use log::{Level, LevelFilter, Log, Metadata, Record};
use pyo3::prelude::*;

/// What was logged and is not yet reported. The threads that log do not hold the GIL.
struct Remarks(Mutex<Vec<(Level, String)>>);

static REMARKS: Remarks = Remarks(Mutex::new(Vec::new()));

impl Remarks {
    fn lock(&self) -> MutexGuard<'_, Vec<(Level, String)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Log for Remarks {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target().starts_with("isobh")
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata()) {
            let remark = (record.level(), record.args().to_string());
            self.lock().push(remark);
        }
    }

    fn flush(&self) {}
}

/// Starts to collect remarks. It is not done on import, since the command has a logger of its own.
pub fn collect() {
    if log::set_logger(&REMARKS).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

/// Hands the remarks so far to Python, which may turn a warning into an exception.
pub fn report(py: Python<'_>) -> PyResult<()> {
    let remarks = std::mem::take(&mut *REMARKS.lock());
    for (level, text) in remarks {
        let function = if level <= Level::Warn { "warn" } else { "note" };
        py.import("isobh._remarks")?
            .call_method1(function, (text,))?;
    }
    Ok(())
}
