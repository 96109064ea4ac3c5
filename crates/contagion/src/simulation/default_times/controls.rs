//! Control variates for drawn defaults: weighted counts of them, less their compensators.
//!
//! Each has a mean of zero. A default is weighted by one of three measures of how much it matters, and by one of the
//! first three powers of the time left, so that regression can mimic its effect on most payoffs.

use crate::network::Network;
use std::array::from_fn;

pub(super) const MEASURES: usize = 3;
const POWERS: usize = 3;

/// A measure is left out if fewer of its defaults than this are expected in a path, as its slope would be noise.
const RARE: f64 = 0.02;

/// How much a default matters: its contagion on the parties, the same through one more firm, and whether it is that
/// of the watched firm.
pub(super) type Importance = [f64; MEASURES];

/// The importance of each other firm of a network. The default of the `watched` firm of the model triggers a payment.
pub(super) fn importances(
    network: &Network,
    watched: Option<usize>,
    horizon: f64,
) -> Vec<Importance> {
    let others = &network.members[..network.others];
    let is_watched = |other: usize| f64::from(Some(others[other].firm) == watched);
    let direct: Vec<f64> = (0..others.len())
        .map(|other| network.contagion_on_parties(other).sum())
        .collect();
    let indirect = |other: usize| -> f64 {
        (0..others.len())
            .map(|next| {
                network.contagion(next, other) * (direct[next] + is_watched(next) / horizon)
            })
            .sum()
    };
    let mut importances: Vec<Importance> = (0..others.len())
        .map(|other| [direct[other], indirect(other), is_watched(other)])
        .collect();

    let halfway = 0.5 * horizon;
    let law = network.model.forecast().at(halfway);
    let typical_rate = law.map_or(0.0, |law| law.mean());
    for measure in 0..MEASURES {
        let mut expected = 0.0;
        let mut largest = 0.0f64;
        for (firm, importance) in others.iter().zip(&importances) {
            let hazard = firm.fixed_hazard(horizon) + firm.rate_loading * typical_rate * horizon;
            expected += importance[measure].abs() * hazard.clamp(0.0, 1.0);
            largest = largest.max(importance[measure].abs());
        }
        if expected < RARE * largest {
            for importance in &mut importances {
                importance[measure] = 0.0;
            }
        }
    }
    importances
}

/// The control variates of one path. Each term is also weighted by the parties' survival so far, as what a default can
/// change is in proportion to that.
#[derive(Clone, Copy, Default)]
pub(super) struct Controls([[f64; POWERS]; MEASURES]);

impl Controls {
    pub(super) const COUNT: usize = MEASURES * POWERS;

    pub(super) fn as_slice(&self) -> &[f64] {
        self.0.as_flattened()
    }

    /// Counts a default with so many years left.
    #[inline]
    pub(super) fn add_default(&mut self, importance: Importance, survival: f64, left: f64) {
        self.add(
            importance,
            [survival, survival * left, survival * left * left],
        );
    }

    /// Takes off `weight` times the `expected` importance of the defaults, while the years left fall evenly.
    #[inline]
    pub(super) fn compensate(&mut self, expected: Importance, weight: f64, [from, to]: [f64; 2]) {
        let mean_powers = [
            1.0,
            0.5 * (from + to),
            (from * from + from * to + to * to) / 3.0,
        ];
        self.add(expected, mean_powers.map(|mean| -weight * mean));
    }

    #[inline]
    fn add(&mut self, importance: Importance, powers: [f64; POWERS]) {
        self.0 = from_fn(|measure| {
            from_fn(|power| self.0[measure][power] + importance[measure] * powers[power])
        });
    }
}
