//! The law of the default time, from forward solves on finer and finer grids.
//!
//! Each grid's probabilities of default are interpolated to the times of the finest, and extrapolated there. Cubics
//! join them. Their slopes are limited as Fritsch and Carlson do, so that the density is never negative.

use super::{super::sequence::Sequence, problem::DefaultsByTime};
use credit_market::TermStructure;
use credit_numerics::{Estimate, Result};
use fd_grid::{Axis, Grid, Surface};
use ndarray::Array2;

/// A cubic rises throughout if its slope at each end is from zero to so many times its mean slope.
const STEEPEST_END: f64 = 3.0;

/// An estimate has margins because a change can be small by chance. The largest of those at many times is not, and needs
/// only this share of them. Chosen by experiment.
const SHARE_OF_ESTIMATE: f64 = 0.72;

/// The probability of default over one step, as a cubic in the share of the step.
struct Cubic {
    start: f64,
    length: f64,
    /// By power, from the constant up.
    coefficients: [f64; 4],
}

pub(super) struct SurvivalCurve {
    /// The end of each cubic.
    ends: Vec<f64>,
    cubics: Vec<Cubic>,
    /// A bound on the error of the survival at any time.
    pub(super) error: f64,
}

/// The limit of the grids, at any time.
struct Limit {
    /// Each grid's probabilities, on an axis of time. They do not vary along the other axis.
    interpolants: Sequence<Surface>,
}

impl Limit {
    fn new(grids: &Sequence<DefaultsByTime>) -> Result<Self> {
        let interpolant = |defaults: &DefaultsByTime| {
            let grid = Grid::new(defaults.times.clone(), Axis::uniform(1, 0.0, 1.0)?)?;
            let values = Array2::from_shape_fn(grid.shape(), |(i, _)| defaults.probabilities[i]);
            Surface::new(grid, values)
        };
        Ok(Self {
            interpolants: grids.try_map(interpolant)?,
        })
    }

    /// The probability of default, and its density.
    fn at(&self, time: f64) -> Result<(Estimate, f64)> {
        let found = self
            .interpolants
            .try_map(|own| own.derivatives(time, 0.0))?;
        let density = found.extrapolate(|own| own.x).value;
        Ok((found.extrapolate(|own| own.value), density))
    }
}

impl Cubic {
    /// From the values and the slopes at its two ends.
    fn new([start, end]: [f64; 2], [first, last]: [f64; 2], slopes: [f64; 2]) -> Self {
        let length = end - start;
        let rise = last - first;
        let [early, late] = slopes.map(|slope| (slope * length).max(0.0).min(STEEPEST_END * rise));
        Self {
            start,
            length,
            coefficients: [
                first,
                early,
                3.0 * rise - 2.0 * early - late,
                early + late - 2.0 * rise,
            ],
        }
    }

    fn value(&self, time: f64) -> f64 {
        let share = (time - self.start) / self.length;
        let [a, b, c, d] = self.coefficients;
        a + share * (b + share * (c + share * d))
    }

    fn slope(&self, time: f64) -> f64 {
        let share = (time - self.start) / self.length;
        let [_, b, c, d] = self.coefficients;
        (b + share * (2.0 * c + 3.0 * share * d)) / self.length
    }
}

impl SurvivalCurve {
    pub(super) fn new(grids: &Sequence<DefaultsByTime>) -> Result<Self> {
        let limit = Limit::new(grids)?;
        let times = grids.finest_result().times.nodes();
        let mut cubics = Vec::with_capacity(times.len());
        let mut error: f64 = 0.0;
        let mut so_far = 0.0;
        for &span @ [start, end] in times.array_windows() {
            // The density may jump where two phases meet, so each step takes it from its own side.
            let (_, first_slope) = limit.at(start.next_up())?;
            let (at_end, last_slope) = limit.at(end)?;
            let next = at_end.value.clamp(so_far, 1.0);
            let cubic = Cubic::new(span, [so_far, next], [first_slope, last_slope]);

            let middle = 0.5 * (start + end);
            for (time, wanted) in [(middle, limit.at(middle)?.0), (end, at_end)] {
                error = error.max(
                    SHARE_OF_ESTIMATE * wanted.error + (cubic.value(time) - wanted.value).abs(),
                );
            }
            cubics.push(cubic);
            so_far = next;
        }
        Ok(Self {
            ends: times[1..].to_vec(),
            cubics,
            error,
        })
    }

    pub(super) fn at_horizon(&self) -> f64 {
        self.survival(self.ends[self.ends.len() - 1])
    }

    fn cubic_at(&self, time: f64) -> &Cubic {
        let index = self.ends.partition_point(|&end| end < time);
        &self.cubics[index.min(self.cubics.len() - 1)]
    }
}

impl TermStructure for SurvivalCurve {
    fn survival(&self, time: f64) -> f64 {
        1.0 - self.cubic_at(time).value(time)
    }

    fn default_density(&self, time: f64) -> f64 {
        self.cubic_at(time).slope(time)
    }

    fn breakpoints(&self) -> &[f64] {
        &self.ends
    }
}
