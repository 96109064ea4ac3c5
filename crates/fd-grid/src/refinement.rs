//! From the results of finer and finer grids to a value with an error estimate.

use credit_numerics::{Estimate, Result};

/// Levels above this count as this one. It is a million times the base grid, so no grid reaches it.
const LAST_LEVEL: usize = 40;

// The next three were chosen by experiment, so that the estimate covers the error of the models' prices.
// `cargo xtask validate` measures how often it does.

/// The margin on the changes that further levels would bring.
const SAFETY_FACTOR: f64 = 1.5;
/// The slowest that successive changes are taken to shrink. Without a floor, equal changes would sum to infinity.
const SLOWEST_RATIO: f64 = 1.3;
/// The estimate is at least this share of the change before the last, since two values can agree by chance.
const SHARE_OF_EARLIER_CHANGE: f64 = 0.5;

/// The levels of refinement: grids whose cells and steps are 1, 2, 3, 4, 6, 8, 12, 16, … times those of a base grid.
///
/// A level costs about three times the one before, so little work is lost by overshooting a tolerance.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Refinement;

impl Refinement {
    /// The number of consecutive levels that one estimate reads.
    pub const DEPTH: usize = 4;

    /// How many times finer than the base grid a level is. Levels above 40 count as 40.
    pub fn multiple(level: usize) -> usize {
        match level.min(LAST_LEVEL) {
            0 => 1,
            odd if odd % 2 == 1 => 2 << (odd / 2),
            even => 3 << (even / 2 - 1),
        }
    }

    /// The weight w for which fine + w·(fine − coarse) has no second-order error, `fine` being at `level`.
    pub fn weight(level: usize) -> f64 {
        let level = level.max(1);
        let ratio = Self::multiple(level) as f64 / Self::multiple(level - 1) as f64;
        1.0 / (ratio * ratio - 1.0)
    }

    /// The limit of a second-order scheme, from its results at the levels up to `finest`, coarsest first.
    ///
    /// The value is always Richardson's from the last two, so it is as smooth in any parameter as they are. The
    /// estimate assumes no order. It measures how fast the three extrapolated values close in, and takes one and a
    /// half times the geometric series that would follow, or the last change if that is larger. It is never less
    /// than half the change before, since two values can agree by chance.
    pub fn extrapolate(finest: usize, values: [f64; Self::DEPTH]) -> Estimate {
        let [first, second, third] = Self::richardson(finest, values);
        Estimate::new(third, remaining_change(second - first, third - second))
    }

    /// The same for a solution that is rough, so that Richardson's values keep an error of about second order.
    ///
    /// That and the usual error of fourth order can cancel in the changes. Two changes determine both, and the
    /// estimate is at least one and a half times their sum.
    pub fn extrapolate_rough(finest: usize, values: [f64; Self::DEPTH]) -> Estimate {
        let [first, second, third] = Self::richardson(finest, values);
        // With errors a of fourth order and b of second, the last change is −3a − b and the one before it −12a − 2b.
        let both = ((second - first) - 5.0 * (third - second)) / 3.0;
        let usual = Self::extrapolate(finest, values);
        if SAFETY_FACTOR * both.abs() > usual.error {
            Estimate::new(third, SAFETY_FACTOR * both.abs())
        } else {
            usual
        }
    }

    /// The values without their error of second order, from each two neighbouring levels.
    fn richardson(finest: usize, values: [f64; Self::DEPTH]) -> [f64; Self::DEPTH - 1] {
        [1, 2, 3].map(|index| {
            let level = (finest + index).saturating_sub(Self::DEPTH - 1);
            values[index] + Self::weight(level) * (values[index] - values[index - 1])
        })
    }
}

/// A bound on how much further a sequence will move, from its last two changes.
fn remaining_change(earlier: f64, last: f64) -> f64 {
    // `max` would hide a NaN.
    if (earlier + last).is_nan() {
        return f64::NAN;
    }
    // Changes of one sign may be a slow drift, whose rest is the geometric series last/(ratio − 1).
    let divisor = if earlier * last > 0.0 {
        let ratio = (earlier / last).max(SLOWEST_RATIO);
        (ratio - 1.0).min(1.0)
    } else {
        1.0
    };
    (SAFETY_FACTOR * last.abs() / divisor).max(SHARE_OF_EARLIER_CHANGE * earlier.abs())
}

/// What a solver gave at the last [`Refinement::DEPTH`] levels. Coarser results are dropped.
#[derive(Clone, Debug)]
pub struct GridSequence<T> {
    finest: usize,
    results: [T; Refinement::DEPTH],
}

impl<T> GridSequence<T> {
    /// Solves at the levels up to `finest`, or up to the first level that has enough below it.
    ///
    /// # Errors
    /// The first error of `solve`.
    pub fn new(finest: usize, mut solve: impl FnMut(usize) -> Result<T>) -> Result<Self> {
        let finest = finest.max(Refinement::DEPTH - 1);
        Ok(Self {
            finest,
            results: [
                solve(finest - 3)?,
                solve(finest - 2)?,
                solve(finest - 1)?,
                solve(finest)?,
            ],
        })
    }

    /// Solves at the next level.
    ///
    /// # Errors
    /// That of `solve`. The sequence then stays as it was.
    pub fn refine(&mut self, solve: impl FnOnce(usize) -> Result<T>) -> Result<()> {
        self.results[0] = solve(self.finest + 1)?;
        self.results.rotate_left(1);
        self.finest += 1;
        Ok(())
    }

    /// Another name for [`refine`](Self::refine).
    ///
    /// # Errors
    /// That of `solve`.
    #[deprecated(note = "use `refine`")]
    pub fn climb(&mut self, solve: impl FnOnce(usize) -> Result<T>) -> Result<()> {
        self.refine(solve)
    }

    /// The finest level solved.
    pub fn finest(&self) -> usize {
        self.finest
    }

    /// The results, coarsest first.
    pub fn results(&self) -> &[T; Refinement::DEPTH] {
        &self.results
    }

    /// The [limit](Refinement::extrapolate) of a number that is read from each result.
    pub fn extrapolate(&self, read: impl FnMut(&T) -> f64) -> Estimate {
        Refinement::extrapolate(self.finest, self.results.each_ref().map(read))
    }
}
