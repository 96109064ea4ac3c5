//! The limit of finer and finer grids whose errors are a series in the width of a cell.
//!
//! Richardson's rule removes the term of second order. What it leaves is mostly of fourth order, and a second use of the
//! rule measures that. The rest, such as the third order at a threshold, shows as the change in those second values.

use credit_numerics::{Estimate, Result};
use fd_grid::Refinement;

/// The levels that an estimate reads. They give three values that are extrapolated twice.
const DEPTH: usize = 5;

/// From this level on the value is extrapolated twice. On coarser grids what that leaves changes sign too often to
/// be measured.
const TWICE_FROM_LEVEL: usize = 7;

/// What an estimate multiplies each of its measurements by.
struct Margins {
    /// The second extrapolation's correction.
    correction: f64,
    /// The last change in the values that are extrapolated twice.
    last_change: f64,
    /// The change before it, since the last can be small by chance.
    earlier_change: f64,
}

// With a rest of third order the last change is 1.8 times the rest, and the one before it 5.2 times. So each of the two
// terms alone about covers the rest. The margins were then set on some thousands of random firms, among them those of
// `cargo xtask validate`.

/// The error is the correction, plus the rest.
const ONCE: Margins = Margins {
    correction: 2.0,
    last_change: 1.2,
    earlier_change: 0.2,
};
/// The error is the rest alone.
const TWICE: Margins = Margins {
    correction: 0.25,
    last_change: 1.1,
    earlier_change: 0.25,
};

/// What a solver gave at the last levels of a [`Refinement`], coarsest first.
pub(super) struct Sequence<T> {
    finest: usize,
    results: Vec<T>,
}

impl<T> Sequence<T> {
    /// Solves at the levels up to `finest`, or up to the first level that has enough below it.
    pub(super) fn new(finest: usize, solve: impl FnMut(usize) -> Result<T>) -> Result<Self> {
        let finest = finest.max(DEPTH - 1);
        let levels = finest + 1 - DEPTH..=finest;
        Ok(Self {
            finest,
            results: levels.map(solve).collect::<Result<_>>()?,
        })
    }

    /// Solves at the next level.
    pub(super) fn refine(&mut self, solve: impl FnOnce(usize) -> Result<T>) -> Result<()> {
        self.results[0] = solve(self.finest + 1)?;
        self.results.rotate_left(1);
        self.finest += 1;
        Ok(())
    }

    pub(super) fn finest(&self) -> usize {
        self.finest
    }

    pub(super) fn finest_result(&self) -> &T {
        &self.results[DEPTH - 1]
    }

    /// What each result gives.
    pub(super) fn try_map<U>(&self, map: impl FnMut(&T) -> Result<U>) -> Result<Sequence<U>> {
        Ok(Sequence {
            finest: self.finest,
            results: self.results.iter().map(map).collect::<Result<_>>()?,
        })
    }

    /// The limit of a number that is read from each result, with an estimate that is close to its error.
    pub(super) fn extrapolate(&self, read: impl Fn(&T) -> f64) -> Estimate {
        self.limit(read, self.finest >= TWICE_FROM_LEVEL)
    }

    /// The same for a figure that has no tolerance. It is always extrapolated twice, so its estimate may be far above
    /// its error.
    pub(super) fn extrapolate_twice(&self, read: impl Fn(&T) -> f64) -> Estimate {
        self.limit(read, true)
    }

    fn limit(&self, read: impl Fn(&T) -> f64, is_twice: bool) -> Estimate {
        let level = |index: usize| self.finest + 1 + index - DEPTH;
        let once = |index: usize| {
            let [coarse, fine] = [index - 1, index].map(|own| read(&self.results[own]));
            fine + Refinement::weight(level(index)) * (fine - coarse)
        };
        let twice = |index: usize| {
            let [coarse, fine] = [index - 2, index].map(|own| Refinement::multiple(level(own)));
            let ratio = (fine as f64 / coarse as f64).powi(2);
            once(index) + (once(index) - once(index - 1)) / (ratio - 1.0)
        };
        let [first, second, last] = [DEPTH - 3, DEPTH - 2, DEPTH - 1].map(twice);
        let value = if is_twice { last } else { once(DEPTH - 1) };
        let margins = if self.finest < TWICE_FROM_LEVEL {
            ONCE
        } else {
            TWICE
        };
        let error = margins.correction * (last - once(DEPTH - 1)).abs()
            + margins.last_change * (last - second).abs()
            + margins.earlier_change * (second - first).abs();
        Estimate::new(value, error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_series_in_the_width_is_covered_closely() {
        for (finest, third_order) in [(5, 0.0), (5, 0.02), (8, 0.02), (10, -0.02)] {
            let solve = |level| {
                let width = 1.0 / Refinement::multiple(level) as f64;
                Ok(1.0 + width.powi(2) + third_order * width.powi(3) + width.powi(4))
            };
            let limit = Sequence::new(finest, solve)
                .unwrap()
                .extrapolate(|&own| own);
            let looseness = limit.error / (limit.value - 1.0).abs();
            assert!((1.0..10.0).contains(&looseness), "{finest}: {looseness}");
        }
    }
}
