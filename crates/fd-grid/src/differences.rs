//! Three-point differences along one direction, on uneven nodes and across a jump in the coefficients.

use crate::{Drift, Terms, axis::Widths};

/// What one direction's terms multiply a node's value and its two neighbours' by.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Weights {
    pub(crate) below: f64,
    pub(crate) own: f64,
    pub(crate) above: f64,
}

impl Weights {
    /// From the terms that hold below the node and those that hold above it.
    ///
    /// At an end of the axis there is no diffusion, and only an inward drift.
    pub(crate) fn new(below: Terms, above: Terms, widths: Widths, drift: Drift) -> Self {
        let share = lower_share(below, above, widths);
        let mean = Terms::mean(below, above, share);
        let upwind_below = upwind(-mean.drift, widths.below);
        let upwind_above = upwind(mean.drift, widths.above);
        let (on_below, on_above) = match drift {
            _ if widths.is_at_end() => (upwind_below, upwind_above),
            Drift::Central => (
                one_side(share, below.diffusion, -below.drift, widths.below),
                one_side(1.0 - share, above.diffusion, above.drift, widths.above),
            ),
            Drift::Upwind => (
                one_side(share, below.diffusion, 0.0, widths.below) + upwind_below,
                one_side(1.0 - share, above.diffusion, 0.0, widths.above) + upwind_above,
            ),
        };
        Self {
            below: on_below,
            own: -on_below - on_above - mean.decay,
            above: on_above,
        }
    }

    /// b²/2a, for the drift b and the diffusion a that these weights stand for. An explicit step of a central
    /// difference is stable only up to the inverse of this rate.
    pub(crate) fn drift_rate(self) -> f64 {
        let imbalance = self.above - self.below;
        if imbalance == 0.0 {
            return 0.0;
        }
        imbalance * imbalance / (self.above + self.below).max(0.0)
    }
}

/// The weights at a node whose terms are the same on both sides, with all that depends on the grid alone worked out.
#[derive(Clone, Copy)]
pub(crate) struct Differences {
    /// The weights of a diffusion of 1, and of a drift of 1 and of −1.
    diffusion: Weights,
    rising: Weights,
    falling: Weights,
    pub(crate) lower_share: f64,
    pub(crate) slope_factor: f64,
}

impl Differences {
    pub(crate) fn new(widths: Widths, drift: Drift) -> Self {
        let none = Terms::default();
        let weights = |terms| Weights::new(terms, terms, widths, drift);
        Self {
            diffusion: weights(Terms {
                diffusion: 1.0,
                ..none
            }),
            rising: weights(Terms { drift: 1.0, ..none }),
            falling: weights(Terms {
                drift: -1.0,
                ..none
            }),
            lower_share: lower_share(none, none, widths),
            slope_factor: slope_factor(widths),
        }
    }

    #[inline(always)]
    pub(crate) fn weights(&self, terms: Terms) -> Weights {
        let rise = if terms.drift > 0.0 { terms.drift } else { 0.0 };
        let fall = rise - terms.drift;
        let on = |side: fn(&Weights) -> f64| {
            terms.diffusion * side(&self.diffusion)
                + rise * side(&self.rising)
                + fall * side(&self.falling)
        };
        let below = on(|weights| weights.below);
        let above = on(|weights| weights.above);
        Weights {
            below,
            own: -below - above - terms.decay,
            above,
        }
    }
}

/// The central weight on one neighbour, whose cell has this `share` of the node. `drift` counts towards it.
fn one_side(share: f64, diffusion: f64, drift: f64, width: f64) -> f64 {
    share * (2.0 * diffusion / width + drift) / width
}

/// The upwind weight on one neighbour: nothing unless it exists and `drift` points towards it.
fn upwind(drift: f64, width: f64) -> f64 {
    if width > 0.0 {
        drift.max(0.0) / width
    } else {
        0.0
    }
}

/// The share of its time near a node that the diffusion spends in the cell below it.
///
/// That time goes as width / diffusion. Weighting the two sides so keeps the value and the slope continuous, and
/// the scheme second order, where the diffusion jumps.
pub(crate) fn lower_share(below: Terms, above: Terms, widths: Widths) -> f64 {
    // Both times are multiplied by both diffusions, since either of those may be zero.
    let time_below = widths.below * above.diffusion;
    let time_above = widths.above * below.diffusion;
    if time_below + time_above > 0.0 {
        time_below / (time_below + time_above)
    } else {
        widths.below / (widths.below + widths.above)
    }
}

/// The factor that turns the difference between a node's two neighbours into a slope; 0 at an end.
pub(crate) fn slope_factor(widths: Widths) -> f64 {
    if widths.is_at_end() {
        0.0
    } else {
        1.0 / (widths.below + widths.above)
    }
}
