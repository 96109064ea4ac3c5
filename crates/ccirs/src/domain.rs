//! Where the nodes and the time steps go.

mod clock;
mod span;

pub(crate) use clock::Clock;
pub(crate) use span::Span;

use crate::model::Ccirs;
use credit_numerics::Result;
use fd_grid::Grid;
use stochastic::Cir;

/// The mass that may leave the domain is this share of the tolerance, or of `LOOSEST_TOLERANCE` if that is less.
const TRUNCATION_SHARE: f64 = 0.02;
const LOOSEST_TOLERANCE: f64 = 1e-4;

/// The midpoints at which the mean default time is sampled. It only places nodes, so it can be rough.
const DEFAULT_TIME_SAMPLES: u32 = 32;

/// The nodes are never placed for a time earlier than this share of the horizon.
const EARLIEST_FOCUS: f64 = 0.02;

/// The rectangle of rates and intensities that holds nearly all the discounted mass up to a horizon, and the
/// clock that spaces the steps. All of it is continuous in the model's parameters, so that prices are too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Domain {
    pub(crate) rate: Span,
    pub(crate) intensity: Span,
    pub(crate) clock: Clock,
    /// An allowance for what the edges change, per unit of payoff.
    pub(crate) truncation: f64,
}

impl Domain {
    pub(crate) fn new(model: &Ccirs, horizon: f64, tolerance: f64) -> Self {
        let truncation = TRUNCATION_SHARE * tolerance.min(LOOSEST_TOLERANCE);
        let focus = end_of_most_defaults(&model.intensity, horizon);
        Self {
            rate: Span::new(&model.rate, focus, horizon, truncation),
            intensity: Span::new(&model.intensity, focus, horizon, truncation),
            clock: Clock::new(&model.rate, &model.intensity, horizon),
            truncation,
        }
    }

    pub(crate) fn grid(&self, rate_cells: usize, intensity_cells: usize) -> Result<Grid> {
        Grid::new(
            self.rate.axis(rate_cells)?,
            self.intensity.axis(intensity_cells)?,
        )
    }
}

/// The time by which most of the defaults before the horizon are over: twice their mean time, or the horizon.
pub(crate) fn end_of_most_defaults(intensity: &Cir, horizon: f64) -> f64 {
    let defaulted_by = |time: f64| {
        let bond = intensity.bond_exponent(time);
        -(bond.constant - bond.duration * intensity.initial()).exp_m1()
    };
    let samples = f64::from(DEFAULT_TIME_SAMPLES);
    let all = defaulted_by(horizon);
    let share_later =
        |sample: u32| 1.0 - defaulted_by(horizon * (f64::from(sample) + 0.5) / samples) / all;
    let mean_share = (0..DEFAULT_TIME_SAMPLES).map(share_later).sum::<f64>() / samples;
    if mean_share.is_nan() {
        // There are no defaults.
        return horizon;
    }
    horizon * (2.0 * mean_share).clamp(EARLIEST_FOCUS, 1.0)
}
