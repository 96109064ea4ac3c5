//! The gains of rough delta and gamma hedges along a path.
//!
//! Each has a mean of exactly zero, however rough, since every step is a martingale. The better it hedges, the more
//! noise it takes away as a control variate.

use super::tails::NormalTails;
use crate::firm::Firm;

/// The least volatility of a hedge, which keeps its delta defined.
const LEAST_VOLATILITY: f64 = 1e-4;
/// The low volatility stays within these shares of the high one, so that the two hedges differ and both are of use.
/// Chosen by experiment.
const LOWEST_SHARE: f64 = 0.3;
const HIGHEST_SHARE: f64 = 0.7;

/// The sum of the two forwards at one node, and the likelihood ratio of the path up to there.
#[derive(Clone, Copy)]
pub(super) struct WeightedAssets {
    pub(super) total: f64,
    pub(super) weight: f64,
}

/// The deviation of the assets' logarithm that is left until maturity, in the forms that Black's formula needs.
#[derive(Clone, Copy)]
struct Deviation {
    half: f64,
    inverse: f64,
}

/// Black's (1976) put on the sum of the assets at one time, at a high and a low volatility.
pub(super) struct Hedge {
    deviations: [Deviation; Self::COUNT],
    tails: NormalTails,
}

impl Hedge {
    pub(super) const COUNT: usize = 2;

    /// At the highest and the lowest volatility of the sum, among the ratings up to the next above the firm's.
    pub(super) fn new(firm: &Firm, time_left: f64) -> Self {
        let fixed_share = firm.assets.fixed / firm.assets.sum();
        let ratings = 0..firm.ratings().min(firm.rating + 2);
        let volatilities = ratings.map(|rating| firm.total_variance(rating, fixed_share).sqrt());
        let high = volatilities.clone().fold(LEAST_VOLATILITY, f64::max);
        let low = volatilities
            .fold(HIGHEST_SHARE * high, f64::min)
            .max(LOWEST_SHARE * high);
        let deviations = [high, low].map(|volatility| {
            let deviation = volatility * time_left.sqrt();
            Deviation {
                half: 0.5 * deviation,
                inverse: 1.0 / deviation,
            }
        });
        Self {
            deviations,
            tails: NormalTails::new(),
        }
    }

    /// Adds each hedge's gain over a step from this time. The put is N(−d₂) of cash less N(−d₁) of the assets.
    /// Its gamma earns on the `surprise` in the square of their move.
    #[inline]
    pub(super) fn add_gains(
        &self,
        gains: &mut [f64],
        before: WeightedAssets,
        after: WeightedAssets,
        surprise: f64,
    ) {
        let log_total = before.total.ln();
        let cash_gain = after.weight - before.weight;
        let asset_gain = after.weight * after.total - before.weight * before.total;
        // A firm whose assets have vanished has no surprise.
        let variance_gain = 0.5 * after.weight * surprise / before.total.max(f64::MIN_POSITIVE);
        for (gain, deviation) in gains.iter_mut().zip(self.deviations) {
            let moneyness = log_total * deviation.inverse;
            let cash_held = self.tails.beyond(moneyness - deviation.half).probability;
            let assets_sold = self.tails.beyond(moneyness + deviation.half).probability;
            // The two probabilities are one deviation apart, so their difference gives the normal density.
            let gamma = (cash_held - assets_sold) * deviation.inverse * deviation.inverse;
            *gain += cash_held * cash_gain - assets_sold * asset_gain + gamma * variance_gain;
        }
    }
}
