//! How far the axes reach and where the steps fall, at every level.

use super::name::GatedName;
use credit_numerics::special::mean_decay;
use stochastic::JumpLaw;

/// For each level, the steps into which each span of time is cut.
pub(super) const RESOLUTIONS: [usize; 9] = [1, 2, 3, 4, 6, 8, 12, 16, 24];

/// For each level, how close the factor's points are, and the jumps'. The error falls faster on coarse grids, so those are nearer
/// to each other, and every level takes about as much off it.
const FACTOR_FINENESS: [f64; RESOLUTIONS.len()] = [1.2, 1.56, 2.0, 2.8, 4.0, 5.6, 8.0, 11.2, 16.0];
const PANEL_FINENESS: [f64; RESOLUTIONS.len()] = [1.6, 2.0, 2.5, 3.2, 4.2, 5.6, 8.0, 11.2, 16.0];

/// The chance that the sum of the jumps leaves its axis, and the chance of a size that is left out. Both are Chernoff's
/// bounds, some thirty times too high, and both cost only that share of what the gate changes.
const SUM_TAIL: f64 = 1e-7;
const SIZE_TAIL: f64 = 1e-11;

/// The exponents that are tried in Chernoff's bound: from the first, each so many times the one before, up to 10.
const FIRST_EXPONENT: f64 = 0.02;
const EXPONENT_GROWTH: f64 = 1.08;
const EXPONENTS: i32 = 82;

/// Discounting may move the factor's law by so many of its standard deviations, and no more.
const MOST_TILT: f64 = 4.0;

/// The most spans of time.
const SPAN_LIMIT: usize = 2000;

/// A plan serves a moved model that needs no more than so many times its reach or its spans.
const PLAN_SLACK: f64 = 1.25;

// The rest were chosen by experiment, so that no one source of error outweighs the others. They affect the work, and
// not whether the estimate holds.

/// The spacing of the factor's points at a fineness of 1, in standard deviations.
const FACTOR_SPACING: f64 = 0.65;
/// The square of their reach, in standard deviations, at level 0 and its rise with each level.
const FACTOR_REACH: [f64; 2] = [26.0, 4.0];
/// As far as the gate reaches, the jumps' panels are equal in the root of the sum plus an offset, and so wide in that at
/// a fineness of 1.
const PANEL_OFFSET: f64 = 4.0;
const PANEL_WIDTH: f64 = 2.5;
/// The same for normal sizes, whose density bends more within a standard deviation than an exponential one.
const NORMAL_PANEL_WIDTH: f64 = 1.5;
/// The least by which a level multiplies the number of those panels.
const LEAST_PANEL_GROWTH: f64 = 1.25;
/// Beyond the gate a panel only has to interpolate a discount factor. This is the relative error that it may leave at
/// level 0, and its fall with each level.
const OUTER_ERROR: [f64; 2] = [1e-6, 0.15];
/// The gate is taken to reach as far as so many standard deviations of the factor put it, and at least so many of a size.
const GATE_DEVIATIONS: f64 = 5.0;
const LEAST_GATE_REACH: f64 = 2.0;
/// The sums beyond the gate get panels of their own only if they span so many.
const LEAST_OUTER_REACH: f64 = 8.0;
/// The relative error that interpolation in the load may leave at level 0, and its fall with each level.
const LOAD_ERROR: [f64; 2] = [1e-3, 0.15];
/// The first span ends by this share of the horizon or of a year. Each later one at most multiplies the time by the second.
const FIRST_SPAN: f64 = 0.02;
const SPAN_GROWTH: f64 = 6.0;
/// The longest span in years, and in units of the quickest rate that is stepped explicitly.
const LONGEST_SPAN: f64 = 2.0;
const STABLE_SPAN: f64 = 4.0;
/// Over a span, the most by which Simpson's rule may miss the mean chance that the first jump passes, and the most by
/// which that chance may change in a quarter of it. The second finds where a factor with little noise crosses the gate.
const SIMPSON_GAP: f64 = 2e-3;
const QUARTER_CHANGE: f64 = 0.25;
/// Where the rate's shift takes a bound through zero, that chance has a square root in time. A span there has a bound
/// that falls to this share of itself, and is cut until its length times the change in the chance is below the second.
const VANISHING_SHARE: f64 = 0.2;
const VANISHING_YEARS: f64 = 1e-5;
/// Spans are not cut below so many years.
const SHORTEST_SPAN: f64 = 1e-8;

/// The fewest and the most loads.
const LOADS: std::ops::Range<usize> = 3..12;

/// The points of a panel of the jumps' axis.
pub(super) const PANEL_POINTS: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// Time 0 and the end of each span. The last is the horizon less the lag, as later jumps never reach the name.
    pub(super) times: Vec<f64>,
    /// Those at which the rate's shift jumps.
    breakpoints: Vec<f64>,
    /// How far below and above zero the sum of the jumps reaches, and one size.
    sum_reach: [f64; 2],
    pub(super) size_reach: [f64; 2],
    /// The same for the sums from which the gate can still open or shut.
    gate_reach: [f64; 2],
    /// What a unit of the sum takes off ln F by the horizon.
    sum_effect: f64,
    /// How far discounting can move the factor's law, in standard deviations.
    tilt: f64,
    /// About how much the largest load changes ln F.
    load_effect: f64,
}

impl Layout {
    /// `None` if the model is too extreme for a grid.
    pub(super) fn new(name: &GatedName, horizon: f64) -> Option<Self> {
        let end = (horizon - name.source.lag).max(0.0);
        let frequency = name.source.frequency;
        let duration = name.duration(horizon);
        let [below, above] = [-1.0, 1.0].map(|sign| reach(name, sign, horizon));
        let ([sum_below, size_below], [sum_above, size_above]) = (below?, above?);

        let factor = &name.factor;
        let memory = horizon * mean_decay(factor.speed * horizon);
        let by_intensity = (name.correlation * name.intensity.volatility).abs() * duration;
        let by_rate = factor.initial.abs() * factor.volatility * memory;
        let jump_count = frequency * duration;
        let usual_sum = jump_count * name.mean_size.abs()
            + (jump_count.sqrt() + 2.0) * name.mean_size.hypot(1.0);
        let mut layout = Self {
            times: vec![0.0],
            breakpoints: name.model.rate_breakpoints_before(end),
            sum_reach: [sum_below, sum_above],
            size_reach: [size_below, size_above],
            gate_reach: [sum_below, sum_above],
            sum_effect: name.rate_move * horizon,
            tilt: (by_intensity + by_rate) * memory.sqrt(),
            load_effect: name.intensity_move.abs() * duration * usual_sum
                + by_intensity * duration.sqrt(),
        };

        let (_, deviation) = name.factor_law(end);
        let highest_rate = (factor.initial.abs() + layout.factor_reach(0) * deviation).powi(2)
            + name.rate_move * sum_below.max(sum_above);
        let decay = (layout.loads(0) - 1) as f64 * name.intensity.speed;
        let longest = LONGEST_SPAN.min(STABLE_SPAN / (1.5 * frequency + decay + highest_rate));
        let first = (FIRST_SPAN * end.min(1.0)).min(longest);
        let mut ends = layout.breakpoints.clone();
        ends.push(end);
        if end > 0.0 && first < ends[0] {
            layout.times.push(first);
        }
        for end in ends.into_iter().filter(|&end| end > 0.0) {
            layout.extend_to(end, longest, name)?;
        }
        layout.find_gate_reach(name);
        (layout.tilt <= MOST_TILT).then_some(layout)
    }

    /// Jumps that all have one sign never come back from beyond the gate.
    fn find_gate_reach(&mut self, name: &GatedName) {
        let mut reach = [LEAST_GATE_REACH; 2];
        for time in self.times.iter().flat_map(|&time| [time, time.next_up()]) {
            let (mean, deviation) = name.factor_law(time);
            let square = (mean.abs() + GATE_DEVIATIONS * deviation).powi(2);
            for bound in name.bounds(time).into_iter().flatten() {
                reach[0] = reach[0].max((square - bound) / name.rate_move);
                reach[1] = reach[1].max(bound / name.rate_move);
            }
        }
        if self.is_one_sided() {
            for (own, reach) in self.gate_reach.iter_mut().zip(reach) {
                if reach + LEAST_OUTER_REACH < *own {
                    *own = reach;
                }
            }
        }
    }

    /// Adds spans up to `end`, halving them in the root of the time until each is short enough.
    fn extend_to(&mut self, end: f64, longest: f64, name: &GatedName) -> Option<()> {
        let start = self.end();
        let length = end - start;
        let is_short = start == 0.0
            || length <= SHORTEST_SPAN
            || (length <= longest && end <= SPAN_GROWTH * start && resolves_gate(name, start, end));
        if is_short {
            self.times.push(end);
            return (self.times.len() <= SPAN_LIMIT).then_some(());
        }
        let middle = 0.25 * (start.sqrt() + end.sqrt()).powi(2);
        self.extend_to(middle, longest, name)?;
        self.extend_to(end, longest, name)
    }

    /// This layout for a model that has moved a little, and otherwise the one that the model `needs`.
    pub(super) fn adapted_to(&self, needs: Self) -> Self {
        let covers = |own: f64, needed: f64| needed <= PLAN_SLACK * own;
        let serves = self.breakpoints == needs.breakpoints
            && covers(self.end(), needs.end())
            && covers(self.times.len() as f64, needs.times.len() as f64)
            && (0..2).all(|side| covers(self.sum_reach[side], needs.sum_reach[side]))
            && (0..2).all(|side| covers(self.gate_reach[side], needs.gate_reach[side]));
        if !serves {
            return needs;
        }
        let mut layout = self.clone();
        layout.times.pop();
        layout.times.retain(|&time| time < needs.end());
        layout.times.push(needs.end());
        layout
    }

    pub(super) fn end(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// Whether all jumps have one sign.
    fn is_one_sided(&self) -> bool {
        self.sum_reach.contains(&0.0)
    }

    /// Whether there are panels beyond the gate, below zero and above.
    pub(super) fn has_outer_panels(&self) -> [bool; 2] {
        [0, 1].map(|side| self.gate_reach[side] < self.sum_reach[side])
    }

    fn factor_reach(&self, level: usize) -> f64 {
        (FACTOR_REACH[0] + FACTOR_REACH[1] * level as f64).sqrt() + self.tilt
    }

    /// The number of the factor's points, and their spacing in standard deviations.
    pub(super) fn factor_points(&self, level: usize) -> (usize, f64) {
        let spacing = FACTOR_SPACING / FACTOR_FINENESS[level];
        let count = (2.0 * self.factor_reach(level) / spacing).ceil() as usize;
        (count, spacing)
    }

    /// The edges of the jumps' panels, in increasing order. Zero is one of them.
    pub(super) fn panel_edges(&self, level: usize) -> Vec<f64> {
        let width = if self.is_one_sided() {
            PANEL_WIDTH
        } else {
            NORMAL_PANEL_WIDTH
        };
        let mut edges = vec![0.0];
        for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
            if self.sum_reach[side] > 0.0 {
                let inner = inner_edges(self.gate_reach[side], width, level);
                let all = inner.chain(self.outer_edges(side, level));
                edges.extend(all.map(|edge| sign * edge));
            }
        }
        edges.sort_by(f64::total_cmp);
        edges
    }

    /// The distances from zero of the edges beyond the gate.
    ///
    /// Six points interpolate exp(−x) over a width w to about (w/4)⁶/360.
    fn outer_edges(&self, side: usize, level: usize) -> impl Iterator<Item = f64> {
        let allowed = OUTER_ERROR[0] * OUTER_ERROR[1].powi(level as i32);
        let widest = 4.0 * (360.0 * allowed).powf(1.0 / 6.0) / self.sum_effect;
        let start = self.gate_reach[side];
        let length = self.sum_reach[side] - start;
        let count = (length / widest).ceil();
        (1..=count as usize).map(move |index| start + length * index as f64 / count)
    }

    /// The number of loads. Each further Chebyshev point takes the error down by a quarter of the effect over their count.
    pub(super) fn loads(&self, level: usize) -> usize {
        let allowed = LOAD_ERROR[0] * LOAD_ERROR[1].powi(level as i32);
        let error = |count: usize| -> f64 {
            let factors = (1..count).map(|order| 0.25 * self.load_effect / order as f64);
            factors.product()
        };
        let mut counts = LOADS;
        counts
            .find(|&count| error(count) <= allowed)
            .unwrap_or(LOADS.end)
    }

    /// About how many multiplications the solve of a level takes: four stages a step, of four products of matrices.
    pub(super) fn work(&self, level: usize) -> f64 {
        let columns = self.factor_points(level).0 as f64;
        let rows = (PANEL_POINTS * self.panel_edges(level).len()) as f64;
        let steps = RESOLUTIONS[level] * (self.times.len() - 1);
        8.0 * (steps * self.loads(level)) as f64 * rows * columns * (rows + columns)
    }
}

/// How far the sum of the jumps and one size reach on the side of zero that has this `sign`.
///
/// Discounting and survival make some jumps weigh more, and the bounds allow for the most that they can. `None` if that
/// weight has no mean.
fn reach(name: &GatedName, sign: f64, horizon: f64) -> Option<[f64; 2]> {
    let size = &name.source.size;
    let (least, greatest) = size.bounds();
    if (sign * least).max(sign * greatest) <= 0.0 {
        return Some([0.0; 2]);
    }
    let weight = (-sign * name.rate_move * horizon).max(0.0)
        + (-sign * name.intensity_move * name.duration(horizon)).max(0.0);
    let mut reaches = [f64::INFINITY; 2];
    for exponent in (0..EXPONENTS).map(|power| FIRST_EXPONENT * EXPONENT_GROWTH.powi(power)) {
        let argument = sign * (exponent + weight) / name.deviation;
        let Some(transform) = size.transform(argument.into()) else {
            break;
        };
        let of_size = transform.re.ln().max(0.0);
        let of_sum = name.source.frequency * horizon * (transform.re - 1.0);
        reaches[0] = reaches[0].min((of_sum.max(of_size) - SUM_TAIL.ln()) / exponent);
        reaches[1] = reaches[1].min((of_size - SIZE_TAIL.ln()) / exponent);
    }
    reaches[0].is_finite().then_some(reaches)
}

/// Whether five times from `start` to `end` show how the chance changes that there is no jump yet and the gate is open.
fn resolves_gate(name: &GatedName, start: f64, end: f64) -> bool {
    let times = [0.0, 0.25, 0.5, 0.75, 1.0]
        .map(|share: f64| (start + share * (end - start)).clamp(start.next_up(), end));
    let no_jump = (-name.source.frequency * start).exp();
    let resolves = |side: usize| {
        let bounds = times.map(|time| name.bounds(time)[side].unwrap_or(0.0));
        let chances: [f64; 5] =
            std::array::from_fn(|at| no_jump * name.chance_below(bounds[at], times[at]));
        let [a, b, c, d, e] = chances;
        let simpson_gap = (a - 4.0 * b + 6.0 * c - 4.0 * d + e).abs() / 12.0;
        let changes = chances.array_windows().map(|[from, to]| (to - from).abs());
        let change = changes.fold(0.0, f64::max);
        let highest = bounds.into_iter().fold(0.0, f64::max);
        let vanishes = bounds.iter().any(|&own| own < VANISHING_SHARE * highest);
        simpson_gap <= SIMPSON_GAP
            && change <= QUARTER_CHANGE
            && !(vanishes && change * (end - start) > VANISHING_YEARS)
    };
    resolves(0) && resolves(1)
}

/// The distances from zero of the edges up to a `reach`.
///
/// Each level has a quarter more than the one before at least, as an error that two levels share shows in no estimate.
fn inner_edges(reach: f64, width: f64, level: usize) -> impl Iterator<Item = f64> {
    let first = PANEL_OFFSET.sqrt();
    let length = (reach + PANEL_OFFSET).sqrt() - first;
    let wanted = PANEL_FINENESS[..=level]
        .iter()
        .map(|own| length * own / width);
    let count = wanted.fold(0.0, |before, own| {
        own.max(LEAST_PANEL_GROWTH * before).ceil()
    });
    let root = move |index: usize| first + length * index as f64 / count;
    (1..=count as usize).map(move |index| root(index).powi(2) - PANEL_OFFSET)
}
