//! The exposure of a netting set at one time, integrated over the rate's state.

use super::{
    SAME_TIME,
    book::Book,
    kinks::add_kinks,
    lookback::{KERNEL_TERMS, Lookback},
    moments::{Doubts, Given, LastCall, Moments},
    snapshot::Snapshot,
};
use crate::{
    collateral::Collateral,
    weights::{ByGrid, FINEST, Kink, Quadrature, Tilt, Weights},
};

/// The states at the last call reach this much further than those now, for their own noise.
const EXTRA_REACH: f64 = 1.3;

/// A value is surely negative at this share of the deviations at which a density is cut off. Its residual then adds under
/// 3e-7 of its own small deviation.
const LIABILITY_DEPTH: f64 = 0.8;

/// On a grid, a kernel is the slope of a cubic through lags that span the window. Its relative error is about the cube of
/// the pace times the window, over this, but at most `MOST_DOUBT`.
const KERNEL_DOUBT: f64 = 300.0;
const MOST_DOUBT: f64 = 0.5;

/// In a series, a kernel is a cubic through four such lags, and is judged by what the last of them adds. That is its cubic
/// term times lag·(lag − window/3)·(lag − 2·window/3), which is at most this times lag·window² in size.
const LAST_LAG_BOUND: f64 = 2.0 / 9.0;

/// A second moment is read at one lag, for the value's residual and for the called value. This share of its effect is in
/// doubt for the moments beyond it, and the pace times the lag more unless the residual is that of one fixing.
const SECOND_MOMENT_DOUBTS: [f64; 2] = [0.1, 0.02];

/// Where a [`Tilt`] has the kernel's term in the lag, and the first of the second moments.
const LINEAR_TERM: usize = 2;
const SECOND_MOMENTS: usize = KERNEL_TERMS + 2;

/// E[w·(`sign`·X − `strike`)⁺], where the weight w is so much of survival and so much of default.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub(crate) sign: f64,
    pub(crate) mix: [f64; 2],
    pub(crate) strike: f64,
}

/// The value of a [`Claim`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Expectation {
    pub(crate) exposure: ByGrid,
    /// E\[w\].
    pub(crate) mass: ByGrid,
    /// An estimate of what the expansion in the rate's past leaves out.
    pub(crate) doubt: f64,
}

/// An expected exposure that neither survival nor default tilts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PlainExposure {
    exposure: f64,
    doubt: f64,
}

impl PlainExposure {
    /// The value of a claim whose weight is this in every state.
    pub(crate) fn weighted(self, mass: f64) -> Expectation {
        Expectation {
            exposure: [mass * self.exposure; FINEST + 1],
            mass: [mass; FINEST + 1],
            doubt: mass.abs() * self.doubt,
        }
    }
}

/// A netting set at one time after today.
pub(crate) struct Slice<'a> {
    pub(super) book: &'a Book<'a>,
    pub(super) time: f64,
    pub(super) moments: Moments,
    /// During the first margin period, the collateral for each unit of the set's value today; otherwise 0.
    pub(super) held_per_value: f64,
    scan: Vec<f64>,
}

/// The nodes of a slice, with what is known at each.
pub(crate) struct Nodes {
    pub(super) quadrature: Quadrature,
    pub(super) given: Vec<Given>,
}

impl<'a> Slice<'a> {
    pub(crate) fn new(book: &'a Book<'a>, time: f64) -> Self {
        let model = book.model;
        let rate = &model.dynamics.rate;
        let period = book.collateral.margin_period();
        let lookback = Lookback::new(rate, time, book.weights.extent.window, period);
        let scan = book.weights.scan(time, &lookback.law);
        let reach = scan[0].abs().max(scan[scan.len() - 1]);
        let value = Snapshot::new(book, time, &lookback, &lookback.mark(0.0), reach, 1.0);

        let mut margin = (book.collateral, 0.0);
        let mut last_call = None;
        let mut held_per_value = 0.0;
        if book.collateral != Collateral::default() {
            let discount = model.discount_factor(time);
            margin.0 = book.collateral.scaled(discount);
            if period > 0.0 && time <= period + SAME_TIME {
                // At a value of exactly zero the share is that of the smallest positive one.
                let value = if book.net_value == 0.0 {
                    f64::MIN_POSITIVE
                } else {
                    book.net_value
                };
                held_per_value = discount * (book.collateral.held(value) / value);
                margin = (Collateral::default(), held_per_value * book.net_value);
            } else if period > 0.0 {
                last_call = Some(Self::last_call(book, time, &lookback, reach));
            }
        }
        Self {
            book,
            time,
            moments: Moments::new(lookback, value, last_call, margin, !book.weights.is_exact()),
            held_per_value,
            scan,
        }
    }

    fn last_call(book: &Book, time: f64, lookback: &Lookback, reach: f64) -> LastCall {
        let model = book.model;
        let rate = &model.dynamics.rate;
        let mark = lookback.mark(book.collateral.margin_period());
        let law = rate.law_at(time - mark.lag);
        // Collateral earns no interest over the period.
        let factor = model.discount_factor(time) / model.discount_factor(time - mark.lag);
        let reach =
            EXTRA_REACH * reach.max(book.weights.reach(time - mark.lag).min(mark.growth * reach));
        let snapshot = Snapshot::new(book, time, lookback, &mark, reach, factor);
        let mut path_slopes = [0.0; 3];
        let mut coupon_duration: f64 = 0.0;
        for (own, term) in snapshot
            .coupons
            .iter()
            .zip(&snapshot.terms[snapshot.bonds..])
        {
            coupon_duration = coupon_duration.max(own.path_slope - term.slope);
            let [constant, linear] = own.amounts;
            let series = [constant, linear, 0.5 * linear * term.slope];
            for (sum, amount) in path_slopes.iter_mut().zip(series) {
                *sum += amount * own.path_slope;
            }
        }
        let coupons = snapshot.coupons.iter();
        let unpaid =
            coupons.filter(|own| book.ledger.coupons[own.index].payment > time + SAME_TIME);
        let path_curvature = unpaid
            .map(|own| own.amounts[0] * own.path_slope.powi(2))
            .sum();
        LastCall {
            path_curvature,
            coupon_duration,
            mean: law.mean_under_later_measure(rate.duration(mark.lag)),
            slope: mark.growth * lookback.older_variance(&mark) / lookback.law.variance,
            level: law.level(),
            path_slopes,
            snapshot,
            mark,
        }
    }

    /// The nodes for the claims of either sign with a strike of zero, or for those of positive sign with this one.
    pub(crate) fn nodes(&self, strike: f64) -> Nodes {
        self.nodes_within(&self.scan, &self.kinks(strike))
    }

    /// The nodes for the CVA, and for the DVA if there is one. Without it they leave out a tail in which the set is
    /// surely a liability.
    pub(crate) fn nodes_of_adjustments(&self, has_dva: bool) -> Nodes {
        let weights = self.book.weights;
        if has_dva || !weights.is_exact() || self.book.collateral != Collateral::default() {
            return self.nodes(0.0);
        }
        let kinks = self.kinks(0.0);
        let is_liability = |state: f64| {
            let value = self.moments.given(state).value;
            value.mean < -LIABILITY_DEPTH * weights.depth() * value.variance.sqrt()
        };
        let scan = || self.scan.iter().copied();
        let mut ends = [self.scan[0], self.scan[self.scan.len() - 1]];
        let lowest = kinks
            .iter()
            .map(|own| own.state - weights.reach_of(own))
            .reduce(f64::min);
        let highest = kinks
            .iter()
            .map(|own| own.state + weights.reach_of(own))
            .reduce(f64::max);
        if let Some(end) = lowest.filter(|&end| end > ends[0])
            && scan()
                .filter(|&state| state < end)
                .chain([end])
                .all(is_liability)
        {
            ends[0] = end;
        }
        if let Some(end) = highest.filter(|&end| end < ends[1])
            && scan()
                .filter(|&state| state > end)
                .chain([end])
                .all(is_liability)
        {
            ends[1] = end;
        }
        self.nodes_within(&ends, &kinks)
    }

    fn nodes_within(&self, scan: &[f64], kinks: &[Kink]) -> Nodes {
        let law = &self.moments.lookback.law;
        let quadrature = self.book.weights.quadrature(law, scan, kinks);
        let given = quadrature
            .states
            .iter()
            .map(|&state| self.moments.given(state));
        Nodes {
            given: given.collect(),
            quadrature,
        }
    }

    fn kinks(&self, strike: f64) -> Vec<Kink> {
        let moments = &self.moments;
        let collateral = &moments.collateral;
        let thresholds = [collateral.threshold, -collateral.own_threshold];
        let thresholds = || thresholds.into_iter().filter(|level| level.is_finite());
        let has_call = moments.last_call.is_some();
        let is_always_secured = has_call && thresholds().filter(|&level| level == 0.0).count() == 2;

        let mut kinks = Vec::new();
        let of_value = |state: f64| moments.given(state).value.variance.sqrt();
        let caps = thresholds().filter(|_| !has_call);
        let unsecured = Some(moments.held + strike).filter(|_| !is_always_secured);
        for level in unsecured.into_iter().chain(caps) {
            add_kinks(
                &mut kinks,
                &self.scan,
                |y| moments.value.sum.at(y) - level,
                of_value,
            );
        }
        if !has_call {
            return kinks;
        }

        // The called value, its deviation, the change since, that change's deviation, and its slope.
        let parts = |state: f64| {
            let Given { value, called, .. } = moments.given(state);
            called.map_or([0.0; 5], |own| {
                let of_change = value.variance + own.normal.variance - 2.0 * own.covariance;
                let called = own.normal;
                let change = value.mean - called.mean;
                [
                    called.mean,
                    called.variance.sqrt(),
                    change,
                    of_change.max(0.0).sqrt(),
                    own.net_slope,
                ]
            })
        };
        add_kinks(&mut kinks, &self.scan, |y| parts(y)[4], |y| parts(y)[3]);
        for level in thresholds().take(if is_always_secured { 1 } else { 2 }) {
            add_kinks(
                &mut kinks,
                &self.scan,
                |y| parts(y)[2] + level - strike,
                |y| parts(y)[3],
            );
            if !is_always_secured {
                add_kinks(
                    &mut kinks,
                    &self.scan,
                    |y| parts(y)[0] - level,
                    |y| parts(y)[1],
                );
            }
        }
        kinks
    }

    /// The tilts at one grid's nodes.
    pub(super) fn tilts(&self, nodes: &Nodes, mix: [f64; 2], grid: usize) -> Vec<Tilt> {
        let past = (&self.moments.lookback, self.moments.marks);
        let weights = self.book.weights;
        weights.tilts(
            self.book.model,
            self.time,
            mix,
            past,
            (&nodes.quadrature, grid),
        )
    }

    pub(crate) fn expectation(&self, nodes: &Nodes, claim: Claim) -> Expectation {
        if self.book.weights.is_exact() {
            return self.under_normal(nodes, claim);
        }
        let mut factors = Vec::with_capacity(nodes.given.len());
        let mut node_doubts = Vec::with_capacity(nodes.given.len());
        for given in &nodes.given {
            let outcome = self.moments.outcome(given, claim.sign, claim.strike);
            factors.push(self.moments.against_tilt(given, &outcome, claim.sign));
            node_doubts.push(outcome.doubts);
        }

        let mut result = Expectation::default();
        let first_grid = self.book.weights.first_grid();
        for (grid, range) in nodes.quadrature.ranges.iter().enumerate().skip(first_grid) {
            let tilts = self.tilts(nodes, claim.mix, grid);
            let mut parts = Tilt::default();
            for (tilt, factors) in tilts.iter().zip(&factors[range.clone()]) {
                result.mass[grid] += tilt[0];
                for (part, (weight, factor)) in parts.iter_mut().zip(tilt.iter().zip(factors)) {
                    *part += weight * factor;
                }
            }
            result.exposure[grid] = parts.iter().sum();
            if grid == FINEST {
                let masses = tilts.iter().map(|tilt| tilt[0]);
                let doubts = masses.zip(node_doubts[range.clone()].iter().copied());
                result.doubt = total_doubt(doubts)
                    + self.doubt_of_kernel(&parts, &tilts, &factors[range.clone()])
                    + self.doubt_of_second_moments(&parts);
            }
        }
        for by_grid in [&mut result.exposure, &mut result.mass] {
            let first = by_grid[first_grid];
            by_grid[..first_grid].fill(first);
        }
        result
    }

    /// With exact weights nothing is tilted, and every grid has the same value.
    fn under_normal(&self, nodes: &Nodes, claim: Claim) -> Expectation {
        let mass = Weights::plain_mass(self.book.model, self.time, claim.mix);
        self.plain_exposure(nodes, claim).weighted(mass)
    }

    /// A claim's exposure under the normal density alone, whatever its mix.
    pub(crate) fn plain_exposure(&self, nodes: &Nodes, claim: Claim) -> PlainExposure {
        let mut exposure = 0.0;
        let weighted = nodes.given.iter().zip(&nodes.quadrature.weights);
        let doubt = total_doubt(weighted.map(|(given, &weight)| {
            let outcome = self.moments.outcome(given, claim.sign, claim.strike);
            exposure += weight * outcome.exposure;
            (weight, outcome.doubts)
        }));
        PlainExposure { exposure, doubt }
    }

    /// The doubt in what the mean of the rate's past adds. `parts` are the sums of the tilts times their factors.
    fn doubt_of_kernel(&self, parts: &Tilt, tilts: &[Tilt], factors: &[Tilt]) -> f64 {
        let weights = self.book.weights;
        let window = weights.extent.window.min(self.time);
        if weights.is_series() {
            let nodes = tilts.iter().zip(factors);
            let cubic_as_linear =
                nodes.map(|(tilt, factor)| tilt[KERNEL_TERMS] * factor[LINEAR_TERM]);
            return LAST_LAG_BOUND * window * window * cubic_as_linear.sum::<f64>().abs();
        }
        let share = (weights.pace(self.time) * window).powi(3) / KERNEL_DOUBT;
        share.min(MOST_DOUBT) * parts[1..SECOND_MOMENTS].iter().sum::<f64>().abs()
    }

    /// The doubt in what its variance adds.
    fn doubt_of_second_moments(&self, parts: &Tilt) -> f64 {
        let pace = match self.moments.residual.is_of_one_fixing() {
            true => 0.0,
            false => self.book.weights.pace(self.time),
        };
        let marks = SECOND_MOMENT_DOUBTS.iter().zip(self.moments.marks);
        let shares = marks.map(|(least, mark)| (least + pace * mark.lag).min(MOST_DOUBT));
        let effects = parts[SECOND_MOMENTS..].iter();
        shares
            .zip(effects)
            .map(|(share, effect)| share * effect.abs())
            .sum()
    }
}

fn total_doubt(weighted: impl Iterator<Item = (f64, Doubts)>) -> f64 {
    let mut sums = Doubts::default();
    for (weight, doubts) in weighted {
        for (sum, doubt) in sums.iter_mut().zip(doubts) {
            *sum += weight * doubt;
        }
    }
    sums.iter().map(|sum| sum.abs()).sum()
}
