//! The gains of rough hedges along a path. Each has a mean of exactly zero, however rough, since every step is a
//! martingale; and the better it hedges, the more noise it takes away.

use super::occupation::Tails;
use crate::firm::Firm;

/// Black's put on the sum of the assets, at a few fixed volatilities.
pub(super) struct Hedge {
    volatilities: [f64; Self::COUNT],
    tails: Tails,
}

impl Hedge {
    pub(super) const COUNT: usize = 2;

    /// At the highest and the lowest volatility of the sum, among the ratings up to the next above the firm's.
    pub(super) fn new(firm: &Firm) -> Self {
        let share = firm.assets[1] / (firm.assets[0] + firm.assets[1]);
        let of_sum = |rating| firm.sum_variance(rating, share).sqrt();
        let ratings = 0..firm.volatilities.len().min(firm.rating + 2);
        let highest = ratings.clone().map(of_sum).fold(1e-4, f64::max);
        let lowest = ratings.map(of_sum).fold(0.7 * highest, f64::min).max(0.3 * highest);
        Self { volatilities: [highest, lowest], tails: Tails::new() }
    }

    /// Adds one step's gains, from the forwards and the path's likelihood at its two ends.
    #[inline]
    pub(super) fn add_gains(&self, gains: &mut [f64], root_left: f64, ends: [([f64; 2], f64); 2]) {
        let [(before, old), (after, new)] = ends.map(|([current, fixed], weight)| (current + fixed, weight));
        let log = before.ln();
        for (gain, volatility) in gains.iter_mut().zip(self.volatilities) {
            let deviation = volatility * root_left;
            let [own, plain] = [0.5, -0.5].map(|half| self.tails.above(log / deviation + half * deviation));
            *gain += new * (plain - own * after) - old * (plain - own * before);
        }
    }
}
