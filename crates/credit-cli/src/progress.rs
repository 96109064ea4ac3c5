//! A progress bar for long work, on a terminal only.

use indicatif::{ProgressBar, ProgressStyle};
use std::{
    io::{IsTerminal, stderr},
    sync::{
        atomic::{AtomicU64, Ordering},
        mpsc::{RecvTimeoutError, channel},
    },
    thread,
    time::Duration,
};

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);

/// Does work that counts `done` up to `steps`.
pub(crate) fn watch<T>(steps: u64, done: &AtomicU64, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() {
        return work();
    }
    let (working, finished) = channel::<()>();
    let draw = move || {
        let mut bar: Option<ProgressBar> = None;
        while finished.recv_timeout(if bar.is_some() { REFRESH } else { PATIENCE })
            == Err(RecvTimeoutError::Timeout)
        {
            let style = || {
                ProgressStyle::with_template("{bar:40} {pos}/{len} {elapsed}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let bar = bar.get_or_insert_with(|| ProgressBar::new(steps).with_style(style()));
            bar.set_position(done.load(Ordering::Relaxed));
            bar.tick();
        }
        bar.iter().for_each(ProgressBar::finish_and_clear);
    };
    thread::scope(|scope| {
        // Without a thread to spare, the work goes on without a bar.
        let _watcher = thread::Builder::new().spawn_scoped(scope, draw);
        let _working = working;
        work()
    })
}
