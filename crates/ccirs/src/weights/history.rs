//! The time steps of a solve, and what it leaves at each.

use super::Extent;
use crate::{
    cir_bonds::SurvivalAndDensity, domain::Clock, forward::lagrange,
    netting::lookback::KERNEL_TERMS,
};
use fd_grid::Refinement;

/// The steps of the coarsest level: one for so many years, within these limits. With lags to follow there are more than
/// a density alone needs. Chosen by experiment.
const YEARS_PER_STEP: f64 = 1.5;
const FEWEST_STEPS: f64 = 5.0;
const MOST_STEPS: f64 = 14.0;

/// The fewest of those between two jumps of the volatility, which leaves enough to interpolate at every level.
const FEWEST_STEPS_OF_SEGMENT: f64 = 2.0;

/// Equal shares of the clock, between two jumps of the volatility.
#[derive(Clone, Copy, Debug)]
struct Segment {
    end: f64,
    shares: [f64; 2],
    first_step: usize,
    steps: usize,
}

/// The times of the steps.
#[derive(Clone, Debug)]
pub(super) struct TimeMesh {
    clock: Clock,
    /// At least one.
    segments: Vec<Segment>,
}

impl TimeMesh {
    /// The coarsest level.
    pub(super) fn new(clock: Clock, extent: Extent, jumps: &[f64]) -> Self {
        let horizon = extent.horizon;
        let steps = match extent.window {
            0.0 => FEWEST_STEPS,
            _ => (horizon / YEARS_PER_STEP).clamp(FEWEST_STEPS, MOST_STEPS),
        };
        let ends = jumps.iter().copied().filter(|&jump| jump < horizon);
        let mut segments: Vec<Segment> = Vec::new();
        for end in ends.chain([horizon]) {
            let last = segments.last();
            let shares = [last.map_or(0.0, |own| own.shares[1]), clock.share(end)];
            let own_steps = (steps * (shares[1] - shares[0])).round();
            segments.push(Segment {
                end,
                shares,
                first_step: last.map_or(0, |own| own.first_step + own.steps),
                steps: own_steps.max(FEWEST_STEPS_OF_SEGMENT) as usize,
            });
        }
        Self { clock, segments }
    }

    pub(super) fn at_level(&self, level: usize) -> Self {
        let multiple = Refinement::multiple(level);
        let mut mesh = self.clone();
        for segment in &mut mesh.segments {
            segment.first_step *= multiple;
            segment.steps *= multiple;
        }
        mesh
    }

    pub(super) fn clock(&self) -> &Clock {
        &self.clock
    }

    /// The times, from 0 on.
    pub(super) fn times(&self) -> Vec<f64> {
        let mut times = vec![0.0];
        for segment in &self.segments {
            let [from, to] = segment.shares;
            let share = |step: usize| from + (to - from) * step as f64 / segment.steps as f64;
            times.extend((1..segment.steps).map(|step| self.clock.time(share(step))));
            times.push(segment.end);
        }
        times
    }

    /// The first of `N` steps around a time, which is at this `share` of the clock, and their weights. No interpolation
    /// crosses a jump.
    fn around<const N: usize>(&self, time: f64, share: f64) -> (usize, [f64; N]) {
        let index = self.segments.partition_point(|own| own.end < time);
        let segment = &self.segments[index.min(self.segments.len() - 1)];
        let [from, to] = segment.shares;
        let position = (share - from) / (to - from) * segment.steps as f64;
        let (first, weights) = lagrange::weights::<N>(position, segment.steps + 1);
        (segment.first_step + first, weights)
    }
}

/// One measure at one step, for one node of the rate or one term of its series.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub(super) mass: f64,
    /// The kernels of the first and of the second moment of the rate's past shocks, by the power of the lag.
    pub(super) kernels: [[f64; KERNEL_TERMS]; 2],
}

impl Entry {
    #[inline]
    fn add(&mut self, weight: f64, other: &Self) {
        self.mass += weight * other.mass;
        let terms = other.kernels.as_flattened();
        for (sum, term) in self.kernels.as_flattened_mut().iter_mut().zip(terms) {
            *sum += weight * term;
        }
    }
}

/// The entries of survival and of default.
pub(super) type Row = [Entry; 2];

/// One solve.
#[derive(Debug)]
pub(super) struct History {
    mesh: TimeMesh,
    /// By step, and then by row.
    rows: Vec<Vec<Row>>,
    /// The rate at each row of a grid.
    pub(super) levels: Vec<f64>,
    pub(super) work: u64,
}

impl History {
    pub(super) fn new(mesh: TimeMesh, rows: Vec<Vec<Row>>, work: u64) -> Self {
        Self {
            mesh,
            rows,
            levels: Vec::new(),
            work,
        }
    }

    /// The rows at a time, with the two measures added in the given amounts.
    pub(super) fn at(&self, time: f64, mix: [f64; 2]) -> Vec<Entry> {
        let (first, weights) = self.mesh.around::<4>(time, self.mesh.clock.share(time));
        let mut sums = vec![Entry::default(); self.rows[0].len()];
        for (rows, weight) in self.rows[first..].iter().zip(weights) {
            for measure in (0..2).filter(|&measure| mix[measure] != 0.0) {
                for (sum, row) in sums.iter_mut().zip(rows) {
                    sum.add(weight * mix[measure], &row[measure]);
                }
            }
        }
        sums
    }

    /// The masses of the first row at a time and its share of the clock, by interpolation of degree five.
    pub(super) fn first_row_at(&self, time: f64, share: f64) -> SurvivalAndDensity {
        let (first, weights) = self.mesh.around::<6>(time, share);
        let mut sum = SurvivalAndDensity::default();
        for (rows, weight) in self.rows[first..].iter().zip(weights) {
            let [survival, default] = &rows[0];
            sum.survival += weight * survival.mass;
            sum.density += weight * default.mass;
        }
        sum
    }
}
