//! The adjustments by simulation, straight from their definitions.
//!
//! A sample draws a few times of default, one in each equal part of the horizon, and then some paths on a grid that holds
//! those times, the margin calls before them and every fixing that matters then. So the time of default has no bias, and
//! the work does not grow with the number of dates.

use super::Xva;
use crate::{
    contract::NettingSet,
    counterparty::Counterparty,
    exponentials::ExponentialSum,
    netting::{SAME_TIME, panels},
    simulation::paths::{JointPath, PathSampler, driver, first_step},
};
use credit_market::{FloatingCoupon, simulation::Purpose};
use credit_numerics::{Accuracy, Price, Result};
use stochastic::{BondExponent, Draws, Sample};

/// The pairs of mirrored paths of one sample.
const PAIRS: usize = 8;

/// Its times of default. A time costs a bond for every flow, so from `MANY_FLOWS` on there are fewer.
const TIMES: usize = 24;
const TIMES_OF_LARGE_SET: usize = 4;
const MANY_FLOWS: usize = 1000;

/// The most halvings of the time step.
const MAX_LEVEL: u32 = 4;

/// The relative error of a sum of bonds.
const SUM_TOLERANCE: f64 = 1e-12;

/// About the nanoseconds of one step of a path and of one bond. They only set the work limit.
const STEP_COST: f64 = 40.0;
const BOND_COST: f64 = 4.0;

/// What a path that is too rare to be drawn could add to a sample, as a share of a typical loss; chosen by experiment.
const RARE_SHARE: f64 = 0.02;

impl Counterparty {
    pub(crate) fn simulate(&self, set: &Xva, accuracy: &Accuracy) -> Result<Price> {
        let horizon = set.horizon();
        if horizon == 0.0 {
            return Price::new(Default::default(), "monte-carlo");
        }
        let step = 2.0 * first_step(&self.dynamics, horizon);
        let longest_coupon = set.ledger.longest_coupon();
        let running = set
            .ledger
            .running_at(longest_coupon, longest_coupon)
            .count();
        let flows = set.ledger.payments.len() + set.ledger.coupons.len();
        let times = if flows < MANY_FLOWS {
            TIMES
        } else {
            TIMES_OF_LARGE_SET
        };
        let nodes = horizon / step + (times * (1 + running)) as f64;
        let cost = STEP_COST * nodes * PAIRS as f64 + BOND_COST * (times * flows) as f64;
        let driver = driver(accuracy, Purpose::Price, cost)
            .antithetic(false)
            .rare_events(RARE_SHARE * self.typical_loss(set));
        let run = driver.run_refined(MAX_LEVEL, |level| {
            let sampler = Sampler {
                model: self,
                set,
                times,
                step: step / f64::from(level).exp2(),
                longest_coupon,
            };
            Ok(move |draws: &mut Draws, sample: &mut Sample| {
                // A path that cannot be drawn has no value, which the driver reports.
                [sample.values[0], sample.coarse[0]] =
                    sampler.sample(draws).unwrap_or([f64::NAN; 2]);
            })
        })?;
        run.price()
    }

    /// The protection on swaps without dates. A path values them at a few times only, so they can be many.
    pub(crate) fn sampled_protection(
        &self,
        set: &NettingSet,
        accuracy: &Accuracy,
    ) -> Result<Price> {
        let mut price = self.simulate(&set.as_xva()?, accuracy)?;
        price.value = -price.value;
        Ok(price)
    }

    /// The expected loss if a default met a swap that was one deviation in the money.
    fn typical_loss(&self, set: &Xva) -> f64 {
        let horizon = set.horizon();
        let own_survival = set
            .own
            .as_ref()
            .map_or(1.0, |own| own.hazard.factor(horizon));
        let survival =
            self.unshifted_default(horizon).survival * self.shifts.intensity().factor(horizon);
        let rate = &self.dynamics.rate;
        let deviation = rate.law_at(horizon).variance.sqrt() * rate.duration(horizon);
        let exposure = deviation.min(1.0).min(set.exposure_scale());
        (1.0 - survival * own_survival).abs() * exposure
    }
}

impl Xva {
    /// A size that the exposure hardly passes, per unit of gross notional: that of all the netted flows, or the larger
    /// threshold if collateral arrives at once.
    fn exposure_scale(&self) -> f64 {
        let ledger = &self.ledger;
        let payments = ledger.payments.iter().map(|due| due.amount.abs());
        let coupons = ledger.coupons.iter().map(|own| own.amount.abs());
        let restarts = ledger.restarts.iter().map(|own| own.notional.abs());
        let mut amount: f64 = payments.chain(coupons).chain(restarts).sum();
        let collateral = &self.collateral;
        if collateral.margin_period() == 0.0 {
            amount = amount.min(collateral.threshold.max(collateral.own_threshold));
        }
        amount / self.notional
    }
}

#[derive(Clone, Copy)]
struct Sampler<'a> {
    model: &'a Counterparty,
    set: &'a Xva,
    /// The times of default of a sample.
    times: usize,
    /// The longest step of the coarse grid.
    step: f64,
    longest_coupon: f64,
}

/// A coupon that is running, on a grid.
struct Running {
    amount: f64,
    start_node: usize,
    /// The bond over its period as of its start, or else the node up to which it has compounded.
    growth: std::result::Result<BondExponent, usize>,
    /// What is left to discount.
    discount: BondExponent,
}

/// The swaps' value at one node, on any path.
struct Value {
    node: usize,
    bonds: ExponentialSum,
    coupons: Vec<Running>,
}

impl Value {
    fn on(&self, path: &JointPath) -> f64 {
        let rate = &path.rate;
        let level = rate.levels[self.node];
        let of_coupon = |own: &Running| {
            let log_growth = match own.growth {
                Ok(bond) => bond.duration * rate.levels[own.start_node] - bond.constant,
                Err(node) => rate.integrals[node] - rate.integrals[own.start_node],
            };
            own.amount * (log_growth + own.discount.constant - own.discount.duration * level).exp()
        };
        self.bonds.at(level) + self.coupons.iter().map(of_coupon).sum::<f64>()
    }
}

fn product(first: BondExponent, sign: f64, second: BondExponent) -> BondExponent {
    BondExponent {
        constant: first.constant + sign * second.constant,
        duration: first.duration + sign * second.duration,
    }
}

fn node_at(times: &[f64], time: f64) -> usize {
    // The grid's own times are on its even nodes.
    let node = times.partition_point(|&own| own < time - 2.0 * SAME_TIME);
    node.next_multiple_of(2).min(times.len() - 1)
}

impl Sampler<'_> {
    /// DVA − CVA on the fine and on the coarse paths.
    fn sample(&self, draws: &mut Draws) -> Result<[f64; 2]> {
        let set = self.set;
        let part = set.horizon() / self.times as f64;
        let default_in = |at: usize| (at as f64 + draws.uniform()) * part;
        let defaults: Vec<f64> = (0..self.times).map(default_in).collect();
        let times = self.grid(&defaults);
        let mut sampler = PathSampler::new(self.model, &times)?;
        let mut paths = Vec::with_capacity(2 * PAIRS);
        for _ in 0..PAIRS {
            let stream = draws.fork();
            for mut own in [stream.mirrored(), stream] {
                sampler.draw(&mut own);
                paths.push([sampler.fine.clone(), sampler.coarse.clone()]);
            }
        }

        let period = set.collateral.margin_period();
        let mut sums = [0.0; 2];
        for time in defaults {
            let value = self.value(time, &times, &paths);
            let called =
                (period > 0.0).then(|| self.value((time - period).max(0.0), &times, &paths));
            for pair in &paths {
                for (sum, path) in sums.iter_mut().zip(pair) {
                    let now = value.on(path);
                    let held = set
                        .collateral
                        .held(called.as_ref().map_or(now, |own| own.on(path)));
                    *sum += self.adjustment(now - held, time, value.node, path);
                }
            }
        }
        Ok(sums.map(|sum| sum * part / (paths.len() as f64 * set.notional)))
    }

    /// What a default of either side at a time adds to the adjustments, per unit time, for this exposure.
    fn adjustment(&self, exposure: f64, time: f64, node: usize, path: &JointPath) -> f64 {
        let set = self.set;
        let mut both_alive = (-path.rate.integrals[node] - path.intensity.integrals[node]).exp();
        let intensity = path.intensity.levels[node] + self.model.shifts.intensity().rate(time);
        let mut rate = -(1.0 - set.recovery) * intensity * exposure.max(0.0);
        if let Some(own) = &set.own {
            both_alive *= own.hazard.factor(time);
            rate += (1.0 - own.recovery) * own.hazard.rate(time) * (-exposure).max(0.0);
        }
        // `max` would hide an exposure that is not a number.
        both_alive * rate + 0.0 * exposure
    }

    fn running(&self, time: f64) -> impl Iterator<Item = &FloatingCoupon> {
        let ledger = &self.set.ledger;
        ledger
            .running_at(time, self.longest_coupon)
            .map(|index| &ledger.coupons[index])
    }

    /// Every time that these defaults need, with each step halved.
    fn grid(&self, defaults: &[f64]) -> Vec<f64> {
        let last = defaults[self.times - 1];
        let period = self.set.collateral.margin_period();
        let mut needed: Vec<f64> = (1..(last / self.step).ceil() as u32)
            .map(|index| f64::from(index) * self.step)
            .collect();
        for time in defaults.iter().flat_map(|&time| [time, time - period]) {
            needed.push(time);
            let ends = |own: &FloatingCoupon| [own.start, own.end.min(time)];
            needed.extend(self.running(time).flat_map(ends));
        }
        let cuts = panels::cuts(needed.into_iter(), last);
        let halves = cuts
            .array_windows()
            .flat_map(|&[start, end]| [0.5 * (start + end), end]);
        [0.0].into_iter().chain(halves).collect()
    }

    fn value(&self, time: f64, times: &[f64], paths: &[[JointPath; 2]]) -> Value {
        let ledger = &self.set.ledger;
        let node = node_at(times, time);
        let bond_to = self.model.bonds_from(time);
        let term = |amount: f64, bond: BondExponent| (amount * bond.constant.exp(), -bond.duration);
        let late_discount =
            |own: &FloatingCoupon| product(bond_to(own.payment), -1.0, bond_to(own.end.max(time)));

        let payments = ledger
            .payments
            .iter()
            .filter(|due| due.time > time + SAME_TIME);
        let mut terms: Vec<(f64, f64)> = payments
            .map(|due| term(due.amount, bond_to(due.time)))
            .collect();
        for own in ledger
            .coupons
            .iter()
            .filter(|own| own.start > time + SAME_TIME)
        {
            terms.push(match own.payment == own.end {
                true => term(own.amount, bond_to(own.start)),
                false => term(
                    own.amount,
                    product(bond_to(own.start), 1.0, late_discount(own)),
                ),
            });
        }
        for own in ledger.restarts_at(time) {
            terms.push((own.notional, 0.0));
            terms.push(term(own.waived * (time - own.start), bond_to(own.end)));
        }

        let running = |own: &FloatingCoupon| {
            let (growth, discount) = match own.is_compounded {
                true => (Err(node_at(times, own.end.min(time))), late_discount(own)),
                false => (
                    Ok(self.model.bonds_from(own.start)(own.end)),
                    bond_to(own.payment),
                ),
            };
            Running {
                amount: own.amount,
                start_node: node_at(times, own.start),
                growth,
                discount,
            }
        };
        let levels = paths
            .as_flattened()
            .iter()
            .map(|path| path.rate.levels[node].abs());
        Value {
            node,
            bonds: ExponentialSum::new(
                terms.iter().copied(),
                levels.fold(0.0, f64::max),
                SUM_TOLERANCE,
            ),
            coupons: self.running(time).map(running).collect(),
        }
    }
}
