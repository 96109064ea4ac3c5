//! The probabilities of default and of each rating at maturity.

use super::{
    levels::{Levels, ROUNDING},
    problem::Masses,
    resolution::Resolution,
    sequence::Sequence,
};
use credit_numerics::{Estimate, Result};

/// The tolerance does not apply to the probabilities, so their finest grid is at one of these levels, whatever the
/// price's is.
const LEVELS: std::ops::RangeInclusive<usize> = 5..=10;

pub(crate) struct Probabilities {
    pub(crate) default: Estimate,
    /// From the lowest rating up.
    pub(crate) ratings: Vec<Estimate>,
}

impl Probabilities {
    pub(super) fn solve(levels: &Levels, price_level: usize, work: &mut u64) -> Result<Self> {
        let solve = |level| {
            levels
                .problem(level)?
                .forward(Resolution::steps(level), work)
        };
        Self::extrapolate(price_level, levels.edge_error(), solve)
    }

    /// From forward solves up to one level below the price's, so that they add about a third to the cost of a tight one.
    pub(super) fn extrapolate(
        price_level: usize,
        edge_error: f64,
        solve: impl FnMut(usize) -> Result<Masses>,
    ) -> Result<Self> {
        let finest = (price_level - 1).clamp(*LEVELS.start(), *LEVELS.end());
        let grids = Sequence::new(finest, solve)?;
        let ratings = grids.finest_result().ratings.len();
        Ok(Self::new(ratings, edge_error, |read| {
            grids.extrapolate_twice(read)
        }))
    }

    /// From the `limit` of any number that is read off the masses of each grid.
    pub(super) fn new(
        ratings: usize,
        edge_error: f64,
        limit: impl Fn(&dyn Fn(&Masses) -> f64) -> Estimate,
    ) -> Self {
        let bounded = |read: &dyn Fn(&Masses) -> f64| {
            let limit = limit(read);
            let error = limit.error + edge_error + ROUNDING;
            Estimate::new(limit.value.clamp(0.0, 1.0), error)
        };
        let default = bounded(&|masses| masses.default);
        let mut ratings: Vec<Estimate> = (0..ratings)
            .map(|rating| bounded(&|masses| masses.ratings[rating]))
            .collect();

        // They sum to the probability of not touching a barrier, but for what the bounds cut off.
        let alive = 1.0 - bounded(&|masses| masses.at_barrier).value;
        let total: f64 = ratings.iter().map(|rating| rating.value).sum();
        for rating in ratings.iter_mut().filter(|rating| rating.value > 0.0) {
            let scaled = rating.value / total * alive;
            rating.error += (scaled - rating.value).abs();
            rating.value = scaled;
        }
        Self { default, ratings }
    }
}
