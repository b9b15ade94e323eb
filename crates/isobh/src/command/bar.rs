//! The progress bar.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::Progress;

/// A call that is shorter than this draws no bar.
const DELAY: Duration = Duration::from_millis(500);

/// A bar on standard error, if that is a terminal. It is cleared when it is dropped.
pub struct Bar(ProgressBar);

impl Default for Bar {
    fn default() -> Self {
        Self(ProgressBar::hidden().with_finish(ProgressFinish::AndClear))
    }
}

impl Bar {
    /// The time between two calls of [`Bar::draw`].
    pub const INTERVAL: Duration = Duration::from_millis(50);

    /// Shows how far `progress` has come.
    pub fn draw(&self, progress: &Progress) {
        let bar = &self.0;
        if bar.elapsed() < DELAY || !log::log_enabled!(log::Level::Info) {
            return;
        }
        let total = progress.total();
        if bar.length() != Some(total) {
            let template = match total {
                0 => "{spinner} working, {elapsed}",
                _ => "{wide_bar} {percent:>3}%, {eta} left",
            };
            bar.set_style(ProgressStyle::with_template(template).unwrap_or(bar.style()));
            bar.set_length(total);
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.set_position(progress.done());
    }

    /// Does `work` on this thread, while another one draws its `progress`.
    pub(super) fn during<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
        let (working, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            // If no thread can start, the work goes on without a bar.
            let _drawing = thread::Builder::new().spawn_scoped(scope, move || {
                let bar = Self::default();
                while ended.recv_timeout(Self::INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    bar.draw(progress);
                }
            });
            let _working = working;
            work()
        })
    }
}
