//! Ending work early.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

/// Lets another thread end the work early. Copies share one state.
///
/// Simulations and fits to spreads that have it in their [`Accuracy`](crate::Accuracy) then fail, and a solve on a grid
/// that has begun runs to its end. The results of such a run are only fit to be dropped.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Asks the work to end.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether that has been asked.
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
