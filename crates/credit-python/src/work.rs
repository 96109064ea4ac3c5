//! Work without the GIL, which Ctrl-C can end.

use crate::errors::{Failure, guarded};
use credit_pricing::portfolio::Stop;
use pyo3::{exceptions::PyRuntimeError, prelude::*};
use std::{
    ops::Range,
    sync::mpsc::{RecvTimeoutError, channel},
    time::Duration,
};

/// How often a wait looks for Ctrl-C. People take a twentieth of a second for at once.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The stack of a main thread in Linux, on which the command does the same work.
const STACK_BYTES: usize = 8 << 20;

/// Does work on so many threads of its own, or on one for each core if that is 0.
///
/// The pool lasts for one call, so nothing is shared between calls or left behind for a fork. After Ctrl-C the call
/// returns at once, and the work ends as soon as it sees its [`Stop`].
pub(crate) fn on_threads<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(Stop) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let builder = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES);
    let pool = builder.build().map_err(|error| {
        PyRuntimeError::new_err(format!("cannot start the threads: {error}; ask for fewer"))
    })?;
    let stop = Stop::default();
    let (sender, mut receiver) = channel();
    let seen_by_work = stop.clone();
    pool.spawn(move || {
        // After Ctrl-C nobody waits for the result.
        let _ = sender.send(guarded(|| work(seen_by_work)));
    });
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(outcome) => return outcome.map_err(|failure| failure.raise(py)),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| stop.request())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Failure::Bug("the work ended with no result".to_owned()).raise(py));
            }
        }
    }
}

/// Does short work on this thread.
pub(crate) fn here<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Failure> + Send,
) -> PyResult<T> {
    py.detach(|| guarded(work))
        .map_err(|failure| failure.raise(py))
}

/// Does work on `count` items on this thread, `block` of them at a time, and looks for Ctrl-C in between.
pub(crate) fn in_blocks(
    py: Python<'_>,
    count: usize,
    block: usize,
    mut work: impl FnMut(Range<usize>) -> Result<(), Failure> + Send,
) -> PyResult<()> {
    for first in (0..count).step_by(block) {
        here(py, || work(first..count.min(first + block)))?;
        py.check_signals()?;
    }
    Ok(())
}

/// Panics in the work, here or on threads of its own, so that a test can see what reaches Python.
#[pyfunction]
pub(crate) fn panic(py: Python<'_>, is_here: bool) -> PyResult<()> {
    if is_here {
        return here(py, || panic!("on purpose"));
    }
    // The second half of a join may run on another thread of the pool.
    on_threads(py, 2, |_| {
        rayon::join(|| (), || panic!("on {}", "purpose")).1
    })
}
