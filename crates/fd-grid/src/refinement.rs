//! From the results of finer and finer grids to a value with an error estimate.

use credit_numerics::{Estimate, Result};

/// Levels above this count as this one. It is a million times the base grid, so no grid reaches it.
const LAST_LEVEL: usize = 40;

/// At first order, the errors of second and fourth order that would give the same two changes add up to 0.49 of the
/// true one. With this factor on them the estimate covers every order from the first up.
const FOR_FIRST_ORDER: f64 = 2.0;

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
    /// The value is always Richardson's from the last two, so it is as smooth in any parameter as they are. What that
    /// leaves is of fourth order where the solution is smooth, and of about second order where it is not. The two changes
    /// between three such values determine both parts, and the estimate is twice their sum. As they may cancel by chance,
    /// it also holds the error of the value before the last, at fourth order.
    ///
    /// That is 6 times an error of fourth order, 4.4 times one of third, 2.7 times one of second and 1.2 times one of first.
    pub fn extrapolate(finest: usize, values: [f64; Self::DEPTH]) -> Estimate {
        let [first, second, third] = Self::richardson(finest, values);
        let (earlier, last) = (second - first, third - second);
        // With errors a of fourth order and b of second, the last change is −3a − b and the earlier one −12a − 2b.
        let both_parts = (earlier - 5.0 * last) / 3.0;
        let error_before = earlier / 3.0;
        Estimate::new(
            third,
            FOR_FIRST_ORDER * both_parts.abs() + error_before.abs(),
        )
    }

    /// The values without their error of second order, from each two neighbouring levels.
    fn richardson(finest: usize, values: [f64; Self::DEPTH]) -> [f64; Self::DEPTH - 1] {
        [1, 2, 3].map(|index| {
            let level = (finest + index).saturating_sub(Self::DEPTH - 1);
            values[index] + Self::weight(level) * (values[index] - values[index - 1])
        })
    }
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
