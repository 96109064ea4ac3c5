//! A contract with calls as a list of time steps.
//!
//! Every amount is multiplied by the deterministic part of discounting and survival from time 0. What is left for a
//! solver is then an equation that does not change from step to step.

use super::factors::Factors;
use credit_market::{CallableBond, Exercise};

/// A breakpoint this close to one of the contract's dates differs from it only by rounding.
const SAME_TIME: f64 = 1e-9;

/// The time from one date of a contract to the next. The amounts are those of a [`CallStage`](credit_market::CallStage).
#[derive(Clone, Copy, Default)]
struct Stage {
    start: f64,
    end: f64,
    payment: f64,
    call: Option<f64>,
    window: Option<[f64; 2]>,
    /// What a default at the start pays.
    recovery: f64,
    /// How much more it pays for each year after the start.
    recovery_growth: f64,
}

/// A stretch of time with no date of the contract, and no jump in the model, inside it.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub(super) start: f64,
    pub(super) end: f64,
    stage: Stage,
}

impl Period {
    /// Whether the issuer may call at any time in it.
    pub(super) fn is_in_window(&self) -> bool {
        self.stage.window.is_some()
    }
}

pub(super) struct Timeline {
    periods: Vec<Period>,
}

/// One step of a solve. On the way back come the `call`, then the `payment`, and then the step itself.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) start: f64,
    /// The same for all the steps of a period, to the last bit.
    pub(super) length: f64,
    /// What a call on a listed date costs at the end.
    pub(super) call: Option<f64>,
    /// What the bond pays at the end.
    pub(super) payment: f64,
    /// What a call at any time costs at the start and at the end.
    pub(super) window: Option<[f64; 2]>,
    /// The recovery on the defaults that the deterministic part of the intensity causes.
    pub(super) fixed_recovery: f64,
    /// The same for each unit of the intensity's level.
    pub(super) recovery_per_level: f64,
}

impl Step {
    /// The recovery that is expected within the step, at a level of the intensity.
    #[inline]
    pub(super) fn recovery(&self, level: f64) -> f64 {
        self.fixed_recovery + level * self.recovery_per_level
    }
}

/// The deterministic factors at one time.
#[derive(Clone, Copy)]
struct Node {
    time: f64,
    /// The integral so far of the mean of Hull-White's state.
    mean_integral: f64,
    discount: f64,
    survival: f64,
}

impl Node {
    const START: Self = Self {
        time: 0.0,
        mean_integral: 0.0,
        discount: 1.0,
        survival: 1.0,
    };

    /// The midpoint rule's error in the mean's integral is of second order, like that of either solver.
    fn next(&self, time: f64, factors: &Factors, spread: f64) -> Self {
        let mean = factors.rate_mean(0.5 * (self.time + time));
        let mean_integral = self.mean_integral + (time - self.time) * mean;
        Self {
            time,
            mean_integral,
            discount: (-factors.rate_integral(time) - mean_integral - spread * time).exp(),
            survival: factors.survival(time),
        }
    }

    /// The mean discount from here to `end`, by a trapezoid between each two of the rate's `jumps`.
    ///
    /// One trapezoid across a jump would leave an error that depends on where the jump falls, and does not extrapolate.
    fn mean_discount(&self, end: &Self, jumps: &[f64], factors: &Factors, spread: f64) -> f64 {
        let inner = jumps.iter().map(|&time| self.next(time, factors, spread));
        let mut from = *self;
        let mut integral = 0.0;
        for to in inner.chain([*end]) {
            integral += 0.5 * (to.time - from.time) * (from.discount + to.discount);
            from = to;
        }
        integral / (end.time - self.time)
    }

    fn factor(&self) -> f64 {
        self.discount * self.survival
    }
}

impl Timeline {
    /// A default before settlement cancels the purchase, and recovers nothing.
    pub(super) fn of_bond(bond: &CallableBond, recovery: f64, factors: &Factors) -> Self {
        let before_settlement = Stage {
            end: bond.bond().settlement_time(),
            ..Stage::default()
        };
        let stages = bond.stages().into_iter().map(|stage| Stage {
            start: stage.start,
            end: stage.end,
            payment: stage.payment,
            call: stage.call,
            window: stage.window,
            recovery,
            recovery_growth: 0.0,
        });
        Self::new([before_settlement].into_iter().chain(stages), factors)
    }

    /// The opposite of an option's contract, with a call for nothing at expiry.
    pub(super) fn of_written_option(exercise: &Exercise, factors: &Factors) -> Self {
        let payoff = &exercise.payoff;
        let mut stages = Vec::new();
        let mut start = 0.0;
        for (&end, weights) in payoff.dates().iter().zip(payoff.weights()) {
            stages.push(Stage {
                start,
                end,
                payment: -weights.survival,
                call: stages.is_empty().then_some(0.0),
                window: None,
                recovery: -weights.loss - weights.defaults,
                recovery_growth: -weights.accrual,
            });
            start = end;
        }
        Self::new(stages, factors)
    }

    fn new(stages: impl IntoIterator<Item = Stage>, factors: &Factors) -> Self {
        let mut breakpoints: Vec<f64> = factors.breakpoints().collect();
        breakpoints.sort_by(f64::total_cmp);
        let mut periods = Vec::new();
        let mut start = 0.0;
        for stage in stages {
            let last = stage.end;
            let cuts = breakpoints
                .iter()
                .copied()
                .filter(|&time| time < last - SAME_TIME);
            for end in cuts.chain([last]) {
                if end > start + SAME_TIME {
                    periods.push(Period { start, end, stage });
                    start = end;
                }
            }
        }
        Self { periods }
    }

    pub(super) fn periods(&self) -> &[Period] {
        &self.periods
    }

    pub(super) fn horizon(&self) -> f64 {
        self.periods.last().map_or(0.0, |period| period.end)
    }

    /// The earliest time at which the issuer may call.
    pub(super) fn first_call(&self) -> Option<f64> {
        self.periods.iter().find_map(|Period { stage, .. }| {
            let at_end = stage.call.map(|_| stage.end);
            stage.window.map(|_| stage.start).or(at_end)
        })
    }

    /// Whether the issuer may call at any time from some date on.
    pub(super) fn has_window(&self) -> bool {
        self.periods.iter().any(Period::is_in_window)
    }

    /// Every step in order of time, with `count` equal ones in each period and `spread` added to the discount rate.
    pub(super) fn steps(
        &self,
        factors: &Factors,
        spread: f64,
        count: impl Fn(&Period) -> usize,
    ) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut start = Node::START;
        let mut later_jumps = factors.rate_jumps();
        for period in &self.periods {
            let count = count(period);
            let length = (period.end - period.start) / count as f64;
            for steps_left in (0..count).rev() {
                let end = start.next(period.end - length * steps_left as f64, factors, spread);
                let passed = later_jumps.iter().take_while(|&&time| time < end.time);
                let jumps;
                (jumps, later_jumps) = later_jumps.split_at(passed.count());
                let discount = start.mean_discount(&end, jumps, factors, spread);
                steps.push(period.stage.step([start, end], length, discount));
                start = end;
            }
        }
        steps
    }
}

impl Stage {
    fn step(&self, [start, end]: [Node; 2], length: f64, mean_discount: f64) -> Step {
        let elapsed = 0.5 * (start.time + end.time) - self.start;
        let recovery = (self.recovery + self.recovery_growth * elapsed) * mean_discount;
        let ending = Some(self).filter(|stage| stage.end == end.time);
        let window = self.window.map(|[first, last]| {
            let slope = (last - first) / (self.end - self.start);
            [start, end].map(|node| node.factor() * (first + slope * (node.time - self.start)))
        });
        Step {
            start: start.time,
            length,
            call: ending.and_then(|stage| Some(stage.call? * end.factor())),
            payment: ending.map_or(0.0, |stage| stage.payment * end.factor()),
            window,
            fixed_recovery: recovery * (start.survival - end.survival),
            recovery_per_level: recovery * length * 0.5 * (start.survival + end.survival),
        }
    }
}
