//! A long call: it runs on all cores without the GIL, while its caller draws the bar and hears Ctrl-C.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use isobh::command::Bar;
use isobh::{Progress, Team};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::raise;
use crate::remarks;

/// The threads, and the process that started them. Rayon's global pool would hang after a fork.
fn shared_pool() -> MutexGuard<'static, Option<(u32, Arc<ThreadPool>)>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    POOL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A result, or a panic.
type Outcome<T> = thread::Result<isobh::Result<T>>;

pub struct Call<'py> {
    py: Python<'py>,
    pool: Arc<ThreadPool>,
    progress: Progress,
}

impl<'py> Call<'py> {
    pub fn new(py: Python<'py>) -> PyResult<Self> {
        remarks::collect();
        let (mut shared, process) = (shared_pool(), std::process::id());
        // The threads of a parent process do not exist here, so they cannot be told to end.
        std::mem::forget(shared.take_if(|(owner, _)| *owner != process));
        let pool = match &*shared {
            Some((_, pool)) => Arc::clone(pool),
            None => {
                let builder = ThreadPoolBuilder::new().num_threads(Team::default_threads());
                let pool = Arc::new(builder.build().map_err(io::Error::other)?);
                Arc::clone(&shared.insert((process, pool)).1)
            }
        };
        let progress = Progress::default();
        Ok(Self { py, pool, progress })
    }

    /// Does `work` that heeds its [`Progress`]. Ctrl-C waits until it has cleared up.
    pub fn awaited<T: Send>(
        self,
        work: impl FnOnce(&Progress) -> isobh::Result<T> + Send,
    ) -> PyResult<T> {
        let (pool, progress) = (&self.pool, &self.progress);
        let outcome = self.py.detach(|| {
            pool.in_place_scope(|scope| {
                let (sender, receiver) = mpsc::channel();
                scope.spawn(move |_| drop(sender.send(attempt(|| work(progress)))));
                watch(&receiver, progress)
            })
        });
        self.finish(outcome)
    }

    /// Does `work` that writes nothing and cannot be stopped, such as a solve. Ctrl-C returns at
    /// once, and leaves it to end on threads that no later call uses.
    pub fn detached<T: Send + 'static>(
        self,
        work: impl FnOnce() -> isobh::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (sender, receiver) = mpsc::channel();
        self.pool.spawn(move || drop(sender.send(attempt(work))));
        let progress = &self.progress;
        let outcome = self.py.detach(move || watch(&receiver, progress));
        if outcome.is_err() {
            shared_pool().take();
        }
        self.finish(outcome)
    }

    fn finish<T>(self, outcome: PyResult<Outcome<T>>) -> PyResult<T> {
        remarks::report(self.py)?;
        let result = outcome?.map_err(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied());
            PyRuntimeError::new_err(format!("a fault in isobh: {}", text.unwrap_or("unknown")))
        })?;
        result.map_err(raise)
    }
}

fn attempt<T>(work: impl FnOnce() -> isobh::Result<T>) -> Outcome<T> {
    panic::catch_unwind(AssertUnwindSafe(work))
}

/// Waits for the outcome. If a signal's handler or a warning raises first, it stops the work.
fn watch<T>(outcome: &Receiver<T>, progress: &Progress) -> PyResult<T> {
    let bar = Bar::default();
    loop {
        match outcome.recv_timeout(Bar::INTERVAL) {
            Err(RecvTimeoutError::Timeout) => bar.draw(progress),
            ended => return ended.map_err(|error| PyRuntimeError::new_err(error.to_string())),
        }
        Python::attach(|py| py.check_signals().and_then(|()| remarks::report(py)))
            .inspect_err(|_| progress.stop())?;
    }
}
