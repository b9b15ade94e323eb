//! The C interface of isobh. `include/isobh.h` declares it, and documents each function for C.
#![expect(unsafe_code, reason = "this crate is the boundary with C")]

mod arrays;
mod failure;
mod matter;

use std::ffi::{CStr, c_char, c_int};
use std::path::Path;
use std::ptr;

use isobh_fields::Source;
use isobh_parfile::Parameters;

use failure::{Failure, guarded};
pub use matter::*;

/// The initial data of one parameter file: `isobh_data` in C.
pub struct Data {
    source: Box<dyn Source + Send>,
    parameters: Parameters,
}

// C shares these among threads, which the compiler cannot see.
const _: () = {
    const fn is_thread_safe<T: Send + Sync>() {}
    is_thread_safe::<Data>();
    is_thread_safe::<Matter>();
};

/// Reads a parameter file. Returns null on failure.
///
/// # Safety
///
/// `path` is null or a NUL-terminated string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isobh_open(path: *const c_char) -> *mut Data {
    let opened = guarded(|| {
        if path.is_null() {
            return Err(Failure::Null("path"));
        }
        // SAFETY: it is not null, and the caller promises the rest.
        let path = unsafe { CStr::from_ptr(path) };
        let parameters = Parameters::load(native_path(path)?, &[])?;
        let source = parameters.source()?;
        Ok(Data { source, parameters })
    });
    opened.map_or(ptr::null_mut(), |data| Box::into_raw(Box::new(data)))
}

#[cfg(unix)]
fn native_path(path: &CStr) -> Result<&Path, Failure> {
    use std::os::unix::ffi::OsStrExt;
    Ok(std::ffi::OsStr::from_bytes(path.to_bytes()).as_ref())
}

#[cfg(not(unix))]
fn native_path(path: &CStr) -> Result<&Path, Failure> {
    path.to_str()
        .map(Path::new)
        .map_err(|_| Failure::NotUnicode)
}

/// Sets `values[n][i]` to the field `fields[n]` at the point `i`. Returns an `isobh_status`.
///
/// # Safety
///
/// `data` is null or open. `x`, `y`, `z` and each of `values` are null or hold `points` doubles.
/// `fields` and `values` are null or hold `field_count` entries. Nothing else writes to any of
/// these arrays, or reads the values, during the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isobh_evaluate(
    data: *const Data,
    points: usize,
    x: *const f64,
    y: *const f64,
    z: *const f64,
    field_count: usize,
    fields: *const c_int,
    values: *const *mut f64,
) -> c_int {
    let evaluated = guarded(|| {
        // SAFETY: the caller promises that it is null or open.
        let data = unsafe { data.as_ref() }.ok_or(Failure::Null("data"))?;
        if points == 0 || field_count == 0 {
            return Ok(());
        }
        // SAFETY: the caller promises these lengths, and that the arrays are left alone.
        let (x, y, z, fields, values) = unsafe {
            (
                arrays::input("x", x, points)?,
                arrays::input("y", y, points)?,
                arrays::input("z", z, points)?,
                arrays::input("fields", fields, field_count)?,
                arrays::input("values", values, field_count)?,
            )
        };
        // SAFETY: the caller promises that each is null or holds `points` doubles for us alone.
        let mut outputs = unsafe { arrays::outputs(fields, values, [x, y, z])? };
        data.source.sample_points(x, y, z, &mut outputs)?;
        Ok(())
    });
    evaluated.err().unwrap_or(0)
}

/// Returns 1 if the spacetime has matter, and otherwise 0.
///
/// # Safety
///
/// `data` is null or open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isobh_has_matter(data: *const Data) -> c_int {
    // SAFETY: the caller promises that it is null or open.
    let data = unsafe { data.as_ref() };
    c_int::from(data.is_some_and(|data| data.source.has_matter()))
}

/// Frees what [`isobh_open`] returned.
///
/// # Safety
///
/// `data` is null or open, and nothing uses it afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isobh_close(data: *mut Data) {
    if !data.is_null() {
        // SAFETY: it came from `Box::into_raw` in `isobh_open`, and the caller gives it up.
        drop(unsafe { Box::from_raw(data) });
    }
}

/// Why the last failed call on this thread failed.
#[unsafe(no_mangle)]
pub extern "C" fn isobh_last_error() -> *const c_char {
    failure::last()
}

/// The version of the library.
#[unsafe(no_mangle)]
pub extern "C" fn isobh_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
