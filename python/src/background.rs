//! Work on a thread of its own, so that Python's threads go on and Ctrl-C is heard at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How long a wait goes on before it looks for a signal.
const PATIENCE: Duration = Duration::from_millis(50);
/// As much as the program's main thread has.
const STACK: usize = 8 << 20;

/// Dropping it tells the work to stop, and does not wait: the work may hang on a pipe or a server.
pub struct Background<T> {
    results: Receiver<T>,
    stop: Arc<AtomicBool>,
    /// A child of `fork` has this value, but not the thread.
    process: u32,
}

impl<T: Send + 'static> Background<T> {
    pub fn start(
        work: impl FnOnce(&Sender<T>, &Arc<AtomicBool>) + Send + 'static,
    ) -> PyResult<Self> {
        let ((sender, results), stop) = (bounded(1), Arc::<AtomicBool>::default());
        let shared = stop.clone();
        let thread = thread::Builder::new().name("gribnote".into()).stack_size(STACK);
        thread.spawn(move || work(&sender, &shared))?;
        Ok(Self { results, stop, process: std::process::id() })
    }

    /// The next result, or `None` if none came for a while. The work must say when it is over.
    pub fn poll(&self) -> PyResult<Option<T>> {
        if self.process != std::process::id() {
            return Err(PyRuntimeError::new_err("a scan cannot go on after fork; start it again"));
        }
        match self.results.recv_timeout(PATIENCE) {
            Ok(result) => Ok(Some(result)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                Err(PyRuntimeError::new_err("gribnote failed unexpectedly; see standard error"))
            }
        }
    }

    /// Waits for the next result without the GIL, unless a signal's handler raises.
    pub fn wait(&self, py: Python<'_>) -> PyResult<T> {
        loop {
            py.check_signals()?;
            if let Some(result) = py.detach(|| self.poll())? {
                return Ok(result);
            }
        }
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

/// The result of one piece of work.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Arc<AtomicBool>) -> T + Send + 'static,
) -> PyResult<T> {
    Background::start(|result, stop| _ = result.send(work(stop)))?.wait(py)
}
