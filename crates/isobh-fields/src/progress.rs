//! How far a long call has come, and the way to stop it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// What a call and the thread that watches it share. A clone refers to the same call.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    done: Arc<AtomicU64>,
    total: Arc<AtomicU64>,
    is_stopped: Arc<AtomicBool>,
}

/// A call ended early, because its [`Progress`] was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("interrupted; nothing was written")]
pub struct Stopped;

impl Progress {
    /// The points that are done.
    pub fn done(&self) -> u64 {
        self.done.load(Ordering::Relaxed)
    }

    /// The points in all, or 0 while the call is setting up.
    pub fn total(&self) -> u64 {
        self.total.load(Ordering::Relaxed)
    }

    /// Makes the call end at its next batch of points.
    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    /// The flag that [`Progress::stop`] sets, for a signal handler.
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.is_stopped)
    }

    /// Announces `points` more to do.
    pub fn expect(&self, points: u64) {
        self.total.fetch_add(points, Ordering::Relaxed);
    }

    /// Counts `points` as done, and fails if the call is to end.
    pub fn advance(&self, points: u64) -> Result<(), Stopped> {
        self.done.fetch_add(points, Ordering::Relaxed);
        match self.is_stopped.load(Ordering::Relaxed) {
            true => Err(Stopped),
            false => Ok(()),
        }
    }
}
