//! The progress bar, and the signals that stop a run.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

/// A run that is shorter than this draws no bar.
const DELAY: Duration = Duration::from_millis(500);

pub struct Progress {
    /// Indicatif draws it on a terminal only, and clears it when it is dropped.
    bar: ProgressBar,
    points: u64,
    is_interrupted: Arc<AtomicBool>,
}

impl Progress {
    /// From here on, Ctrl-C and SIGTERM let the run clear up before it ends.
    pub fn start(points: u64) -> Result<Self> {
        let is_interrupted = Arc::new(AtomicBool::new(false));
        // SIGHUP is left alone, since a handler would undo `nohup`.
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&is_interrupted))?;
        }
        // With a handler, a write past `ulimit -f` fails and does not kill the process.
        signal_hook::flag::register(SIGXFSZ, Arc::default())?;

        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left")?;
        let bar = ProgressBar::hidden()
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        Ok(Self {
            bar,
            points,
            is_interrupted,
        })
    }

    /// Counts `points` more as written, and says whether to go on.
    pub fn advance(&self, points: u64) -> ControlFlow<()> {
        self.bar.inc(points);
        let is_due = self.bar.length().is_none() && self.bar.elapsed() > DELAY;
        if is_due && log::log_enabled!(log::Level::Info) {
            self.bar.set_length(self.points);
            self.bar
                .set_draw_target(indicatif::ProgressDrawTarget::stderr());
        }
        if self.is_interrupted.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
