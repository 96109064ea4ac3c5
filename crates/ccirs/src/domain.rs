//! Where the nodes and the time steps go.

mod clock;
mod span;

pub(crate) use clock::Clock;
pub(crate) use span::Span;

use crate::{cir_bonds::feller_shortfall, model::Ccirs};
use credit_numerics::{Estimate, Result};
use fd_grid::{Grid, Refinement};
use stochastic::Cir;

/// The mass that may leave the domain is this share of the tolerance, or of `LOOSEST_TOLERANCE` if that is less.
const TRUNCATION_SHARE: f64 = 0.02;
const LOOSEST_TOLERANCE: f64 = 1e-4;

/// The midpoints at which the mean default time is sampled. It only places nodes, so it can be rough.
const DEFAULT_TIME_SAMPLES: u32 = 32;

/// The nodes are never placed for a time earlier than this share of the horizon.
const EARLIEST_FOCUS: f64 = 0.02;

/// Near zero the nodes go as the fourth power of their number, so with α = 2·speed·mean/volatility² the first cells
/// hold a mass of order 4α in their width. Correlation adds the power 3/2 of the level to the solution, which the
/// differences there miss by an error of order 2. The two make order 2 + 4α, which is below Richardson's 4 if α < ½.
const ROUGH_SHORTFALL: f64 = 0.5;

/// The first grids have about so many cells along the path of a rate that drifts. One that drifts more of its own
/// deviations than that is narrower than a cell, and meets the payoff's kink with an irregular error of order 2.
const ROUGH_DRIFT: f64 = 16.0;
/// Coarse grids can agree on that error by chance. So past that drift the usual estimate grows in proportion to it, up to
/// this factor, which was chosen by experiment.
const MOST_WIDENING: f64 = 3.0;

/// The rectangle of rates and intensities that holds nearly all the discounted mass up to a horizon, and the
/// clock that spaces the steps. All of it is continuous in the model's parameters, so that prices are too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Domain {
    pub(crate) rate: Span,
    pub(crate) intensity: Span,
    pub(crate) clock: Clock,
    /// An allowance for what the edges change, per unit of payoff.
    pub(crate) truncation: f64,
    /// Whether extrapolation leaves an error of less than fourth order.
    is_rough: bool,
}

impl Domain {
    pub(crate) fn new(model: &Ccirs, horizon: f64, tolerance: f64) -> Self {
        let truncation = TRUNCATION_SHARE * tolerance.min(LOOSEST_TOLERANCE);
        let shortfall = feller_shortfall(&model.rate).max(feller_shortfall(&model.intensity));
        let focus = end_of_most_defaults(&model.intensity, horizon);
        let is_rough_at_zero = model.terms.correlation != 0.0 && shortfall > ROUGH_SHORTFALL;
        let rate = Span::new(&model.rate, focus, horizon, truncation);
        Self {
            rate,
            intensity: Span::new(&model.intensity, focus, horizon, truncation),
            clock: Clock::new(&model.rate, &model.intensity, horizon),
            truncation,
            is_rough: is_rough_at_zero || rate.drift_in_deviations > ROUGH_DRIFT,
        }
    }

    /// The limit of a result on the grids up to the level `finest`.
    pub(crate) fn extrapolate(&self, finest: usize, values: [f64; Refinement::DEPTH]) -> Estimate {
        let usual = Refinement::extrapolate(finest, values);
        if !self.is_rough {
            return usual;
        }
        let rough = Refinement::extrapolate_rough(finest, values);
        let widening = (self.rate.drift_in_deviations / ROUGH_DRIFT).clamp(1.0, MOST_WIDENING);
        Estimate::new(rough.value, rough.error.max(widening * usual.error))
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
