//! A limit on the arithmetic of one stage of the set-up.
//!
//! It counts operations and not time, so a metric is accepted or refused alike on every machine.

use std::cell::Cell;

thread_local! {
    /// What the present stage may still spend, in units of about a nanosecond.
    static LEFT: Cell<i64> = const { Cell::new(i64::MAX) };
}

#[inline]
pub(crate) fn spend(units: usize) {
    LEFT.set(LEFT.get().saturating_sub(units as i64));
}

/// Whether the limit is passed. Costly functions then give NaN, so that every loop ends soon.
pub(crate) fn is_exhausted() -> bool {
    LEFT.get() < 0
}

/// The result of `stage` and what is left of `limit`, or `None` if it needs more.
pub(crate) fn within<T>(limit: i64, stage: impl FnOnce() -> T) -> Option<(T, i64)> {
    /// Restores the outer limit, even if a user's metric panics.
    struct Outer(i64);
    impl Drop for Outer {
        fn drop(&mut self) {
            LEFT.set(self.0);
        }
    }
    let _outer = Outer(LEFT.replace(limit));
    let result = stage();
    (!is_exhausted()).then(|| (result, LEFT.get()))
}
