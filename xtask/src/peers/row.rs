//! One row of the table of timings.

use super::timing::{best_time, on_threads};
use anyhow::{Result, ensure};

/// The speed-up that is aimed for from a second thread.
const TWO_THREAD_TARGET: f64 = 1.7;

/// The target of a row that is only reported.
pub(super) const NO_TARGET: f64 = 0.0;

/// One piece of work, timed on both sides.
pub(super) struct Row {
    pub(super) work: String,
    /// Who the peer is, and whether its time includes Python's overhead.
    pub(super) peer: String,
    /// Seconds for the same amount of work.
    pub(super) peer_time: f64,
    pub(super) our_time: f64,
    /// The ratio of those that is aimed for, or [`NO_TARGET`].
    pub(super) target: f64,
    /// `None` unless both sides compute the same number.
    pub(super) agreement: Option<Agreement>,
}

/// How far the two sides' answers differ, and how far they may.
#[derive(Clone, Copy)]
pub(super) struct Agreement {
    difference: f64,
    allowed: f64,
}

impl Agreement {
    pub(super) fn new(difference: f64, allowed: f64) -> Self {
        Self {
            difference: difference.abs(),
            allowed,
        }
    }
}

impl Row {
    pub(super) const HEADER: [&str; 7] = [
        "Work",
        "Peer",
        "Its time",
        "Ours",
        "Ratio",
        "Target",
        "Answers differ by",
    ];

    /// Our own work on two threads beside one. The answers must be the same to the last digit.
    pub(super) fn two_threads_against_one(
        name: &str,
        work: impl Fn() -> Result<f64> + Sync,
    ) -> Result<Self> {
        let one = on_threads(1, || best_time(&work))?;
        let two = on_threads(2, || best_time(&work))?;
        Ok(Self {
            work: name.into(),
            peer: "ourselves on 1".into(),
            peer_time: one.seconds,
            our_time: two.seconds,
            target: TWO_THREAD_TARGET,
            agreement: Some(Agreement::new(two.result - one.result, 0.0)),
        })
    }

    pub(super) fn keep_best_times(&mut self, again: &Self) {
        self.peer_time = self.peer_time.min(again.peer_time);
        self.our_time = self.our_time.min(again.our_time);
    }

    pub(super) fn check_agreement(&self) -> Result<()> {
        if let Some(Agreement {
            difference,
            allowed,
        }) = self.agreement
        {
            ensure!(
                difference <= allowed,
                "{}: the answers differ by {difference:e}, over {allowed:e}",
                self.work
            );
        }
        Ok(())
    }

    pub(super) fn cells(&self) -> [String; 7] {
        let ratio = self.peer_time / self.our_time;
        let decimals = if ratio < 10.0 { 2 } else { 0 };
        let target = match self.target {
            NO_TARGET => "–".to_owned(),
            target if ratio >= target => format!("{target}×"),
            target => format!("{target}× **missed**"),
        };
        let difference = match self.agreement {
            Some(agreement) => format!("{:.0e}", agreement.difference),
            None => "–".to_owned(),
        };
        [
            self.work.clone(),
            self.peer.clone(),
            duration(self.peer_time),
            duration(self.our_time),
            format!("{ratio:.decimals$}×"),
            target,
            difference,
        ]
    }
}

/// To three digits, with a unit.
pub(super) fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units
        .into_iter()
        .find(|&(size, _)| seconds >= size)
        .unwrap_or((1e-9, "ns"));
    let value = seconds / size;
    let decimals = 2usize.saturating_sub(value.log10() as usize);
    format!("{value:.decimals$} {unit}")
}
