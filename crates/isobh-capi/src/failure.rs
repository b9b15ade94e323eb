//! Turns errors and panics into a status and a message that C can fetch.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

use isobh_fields::SampleError;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("the argument `{0}` is null, or holds a null pointer")]
    Null(&'static str),
    #[error("the argument `{name}` is misaligned, or cannot hold {length} entries")]
    NotAnArray { name: &'static str, length: usize },
    #[error("{0} is not a field; use the constants of `enum isobh_field`")]
    UnknownField(c_int),
    #[error("an array of values overlaps another array; give each field its own")]
    Overlap,
    #[error("{0} names no parts of the matter; use ISOBH_ALL_MATTER or ISOBH_WITHOUT_CHARGE")]
    UnknownParts(c_int),
    #[error(
        "this metric has h ≠ f, so its matter depends on the extrinsic curvature; pass that too"
    )]
    NeedsCurvature,
    #[error(transparent)]
    Matter(#[from] isobh_grid::NoArealSource),
    #[cfg(not(unix))]
    #[error("the path is not UTF-8")]
    NotUnicode,
    #[error(transparent)]
    Parameters(#[from] isobh_parfile::Error),
    #[error(transparent)]
    Sample(#[from] SampleError),
    #[error("internal error in isobh: {0}")]
    Panic(String),
}

impl Failure {
    /// The `isobh_status` of the header.
    fn status(&self) -> c_int {
        match self {
            Self::Sample(_) => 2,
            Self::Panic(_) => 3,
            _ => 1,
        }
    }
}

thread_local! {
    static LAST: RefCell<CString> = RefCell::default();
}

/// Runs `work`. If it fails or panics, records why and returns the status.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, c_int> {
    // Open data never change, so a panic cannot leave them half updated.
    let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = (panic.downcast_ref::<String>().map(String::as_str))
            .or(panic.downcast_ref::<&str>().copied());
        Err(Failure::Panic(message.unwrap_or("a panic").to_owned()))
    });
    result.map_err(|failure| {
        let message = CString::new(failure.to_string().replace('\0', "\\0")).unwrap_or_default();
        // In a thread that is ending, there is nowhere to keep it.
        let _ = LAST.try_with(|last| last.replace(message));
        failure.status()
    })
}

/// The message of the last failure on this thread.
pub fn last() -> *const c_char {
    LAST.try_with(|last| last.borrow().as_ptr())
        .unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(guarded::<()>(|| panic!("at {}\0", 7)), Err(3));
        let message = LAST.with_borrow(CString::clone);
        assert_eq!(message.to_str(), Ok("internal error in isobh: at 7\\0"));
    }
}
