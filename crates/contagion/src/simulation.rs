//! Simulation: the price beyond the closed forms, and the check of every price.
//!
//! A path of the rate is drawn, and the parties are held alive while their hazard is integrated. What the other
//! firms do is either summed over every set of defaults ([`MarkovChain`]) or drawn ([`DefaultTimes`]).
//!
//! Every path is valued twice, on all the nodes of its grid and on every second one: a *stride* of 1 and of 2.

mod default_times;
mod joint;
mod markov_chain;
mod network_path;
mod other_firms;
mod rate_path;
mod sampler;

use crate::{closed_form::ClosedForm, model::Contagion, network::Network};
use credit_market::{
    Interval, Payoff,
    simulation::{Path, Purpose, TimeGrid, simulate_payoff},
};
use credit_numerics::{Accuracy, Price, Result};
use default_times::{DefaultTimes, NegativeIntensity, OwnClocks, SharedClock};
use markov_chain::MarkovChain;
use network_path::NetworkPath;
use other_firms::OtherFirms;
use rate_path::{RatePath, RateSource};
use sampler::{Premium, Sampler};
use stochastic::{Draws, MonteCarlo};

/// The most times that the step is halved.
const MAX_LEVEL: u32 = 5;

/// The most pairs of steps from a default to its settlement, before any halving.
const MOST_WAITING_PAIRS: f64 = 50.0;

/// Rough costs in nanoseconds, which only set the work limit: of starting a path, and of one step for the rate, for
/// each set of a chain, for a network with drawn defaults, and for each other firm in it.
const PATH_COST: f64 = 2000.0;
const RATE_STEP_COST: f64 = 30.0;
const SET_STEP_COST: f64 = 20.0;
const DRAWN_STEP_COST: f64 = 40.0;
const DRAWN_FIRM_STEP_COST: f64 = 5.0;

/// How the other firms and the rate are simulated.
#[derive(Clone, Copy, Debug)]
struct Method {
    others: Defaults,
    rates: RateSource,
}

/// How the defaults of the other firms are dealt with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Defaults {
    Summed,
    /// Each on its own clock.
    Drawn(NegativeIntensity),
    /// All on one clock, with intensities floored at zero.
    Competing,
}

impl Method {
    /// The length of a step before any halving; chosen by experiment.
    ///
    /// A check's steps are not those of a simulated price. Where it draws defaults, their noise far outweighs the bias
    /// of a long step.
    fn first_step(self, horizon: f64) -> f64 {
        match (self.others, self.rates) {
            (Defaults::Drawn(NegativeIntensity::Weighted) | Defaults::Competing, _) => {
                horizon.min(6.0) / 10.0
            }
            (_, RateSource::Law) => horizon.min(1.0) / 8.0,
            (_, RateSource::Motion) => horizon.min(1.0) / 10.0,
        }
    }
}

/// A network, and the sign with which the survival of its parties enters the result.
struct SignedNetwork<'a> {
    sign: f64,
    network: Network<'a>,
}

/// What a path must yield for one trade.
pub(crate) struct Simulation<'a> {
    model: &'a Contagion,
    /// Those whose parties are all alive.
    networks: Vec<SignedNetwork<'a>>,
    delay: f64,
    premium: Premium,
}

impl<'a> Simulation<'a> {
    /// A trade that ends at the first default of a party.
    pub(crate) fn first_default(
        model: &'a Contagion,
        network: Option<Network<'a>>,
        delay: f64,
    ) -> Self {
        Self {
            model,
            networks: signed(1.0, network).collect(),
            delay,
            premium: Premium::WhileAlive,
        }
    }

    /// The survival of the seller less that of both parties, with ∫P in place of ∫Q.
    pub(crate) fn terminal(
        model: &'a Contagion,
        seller: Option<Network<'a>>,
        both: Option<Network<'a>>,
    ) -> Self {
        Self {
            model,
            networks: signed(1.0, seller).chain(signed(-1.0, both)).collect(),
            delay: 0.0,
            premium: Premium::ToMaturity,
        }
    }

    /// The price of a trade that has no closed form.
    pub(crate) fn price(
        &self,
        payoff: &Payoff,
        purpose: Purpose,
        accuracy: &Accuracy,
    ) -> Result<Price<Vec<Interval>>> {
        let count = self.most_others();
        let others = if count > MarkovChain::LIMIT {
            Defaults::Drawn(NegativeIntensity::Floored)
        } else {
            Defaults::Summed
        };
        let method = Method {
            others,
            rates: RateSource::Law,
        };
        let mut price = self.simulate(payoff, purpose, method, accuracy)?;
        if others != Defaults::Summed {
            price.warnings.push(format!(
                "the default times of {count} other firms are drawn, so every intensity is floored at zero"
            ));
        }
        Ok(price)
    }

    /// The value by another method than the price's.
    pub(crate) fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price> {
        let others = if self.most_others() > MarkovChain::LIMIT {
            Defaults::Competing
        } else if self
            .networks()
            .all(|network| ClosedForm::exists(network, self.delay))
        {
            Defaults::Summed
        } else {
            Defaults::Drawn(NegativeIntensity::Weighted)
        };
        // A path of the motion starts at time 0, so it cannot be given a history.
        let rates = if self.model.terms().history.is_empty() {
            RateSource::Motion
        } else {
            RateSource::Law
        };
        let mut price =
            self.simulate(payoff, Purpose::Check, Method { others, rates }, accuracy)?;
        match others {
            Defaults::Summed => {}
            Defaults::Drawn(_) => price.method = "default-times",
            Defaults::Competing => price.method = "competing-risks",
        }
        Ok(price.with_details(()))
    }

    fn networks(&self) -> impl Iterator<Item = &Network<'a>> {
        self.networks.iter().map(|signed| &signed.network)
    }

    fn most_others(&self) -> usize {
        self.networks()
            .map(|network| network.others)
            .max()
            .unwrap_or(0)
    }

    fn simulate(
        &self,
        payoff: &Payoff,
        purpose: Purpose,
        method: Method,
        accuracy: &Accuracy,
    ) -> Result<Price<Vec<Interval>>> {
        let horizon = payoff.horizon();
        let driver = MonteCarlo::new(accuracy).path_cost(self.path_cost(payoff, method)?);
        if method.others == Defaults::Summed {
            return self.run(payoff, purpose, method, driver, MarkovChain::new);
        }
        let driver = driver
            .antithetic(false)
            .rare_events(self.largest_effect(horizon));
        // The reference firm of a terminal swap is one of the others in the seller's network.
        let watched = self
            .networks
            .get(1)
            .map(|both| both.network.reference().firm);
        match method.others {
            Defaults::Drawn(negative) => self.run(payoff, purpose, method, driver, |network| {
                DefaultTimes::<OwnClocks>::new(network, negative, watched, horizon)
            }),
            _ => self.run(payoff, purpose, method, driver, |network| {
                DefaultTimes::<SharedClock>::new(
                    network,
                    NegativeIntensity::Floored,
                    watched,
                    horizon,
                )
            }),
        }
    }

    /// About how far one default of another firm can move a path's value.
    fn largest_effect(&self, horizon: f64) -> f64 {
        if self.premium == Premium::ToMaturity {
            return 1.0;
        }
        let mut strongest = 0.0f64;
        for network in self.networks() {
            for added in (0..network.others).flat_map(|other| network.contagion_on_parties(other)) {
                strongest = strongest.max(added.abs());
            }
        }
        (strongest * horizon).min(1.0)
    }

    /// About how many nanoseconds one path takes.
    fn path_cost(&self, payoff: &Payoff, method: Method) -> Result<f64> {
        let step = method.first_step(payoff.horizon());
        let nodes = TimeGrid::new(payoff, &self.breakpoints(), step, 0)?
            .times()
            .len();
        let steps = nodes as f64 + self.delay.min(2.0 * MOST_WAITING_PAIRS * step) / step;
        let network_cost = |network: &Network| match method.others {
            Defaults::Summed => SET_STEP_COST * f64::from(1 << network.others),
            Defaults::Drawn(_) | Defaults::Competing => {
                DRAWN_STEP_COST + DRAWN_FIRM_STEP_COST * network.others as f64
            }
        };
        let step_cost = self.networks().map(network_cost).sum::<f64>() + RATE_STEP_COST;
        // The coarse stride adds half as much again.
        Ok(PATH_COST + 1.5 * steps * step_cost)
    }

    /// The times at which a shift jumps, in increasing order.
    fn breakpoints(&self) -> Vec<f64> {
        let mut times: Vec<f64> = self
            .networks()
            .flat_map(|network| network.breakpoints(0.0))
            .collect();
        times.extend(self.model.rate_shift.breakpoints());
        times.sort_by(f64::total_cmp);
        times
    }

    fn run<O: OtherFirms>(
        &self,
        payoff: &Payoff,
        purpose: Purpose,
        method: Method,
        driver: MonteCarlo,
        other_firms: impl Fn(&Network) -> O,
    ) -> Result<Price<Vec<Interval>>> {
        let horizon = payoff.horizon();
        let breakpoints = self.breakpoints();
        let step = method.first_step(horizon);
        let waiting_pairs = (0.5 * self.delay / step)
            .ceil()
            .clamp(1.0, MOST_WAITING_PAIRS) as usize;
        let driver = driver.controls(RatePath::CONTROLS + O::CONTROLS * self.networks.len());
        simulate_payoff(payoff, purpose, driver, MAX_LEVEL, |level| {
            let grid = TimeGrid::new(payoff, &breakpoints, step, level)?;
            let rates = RatePath::new(self.model, method.rates, horizon + self.delay, level)?;
            let waiting_steps = (2 * waiting_pairs) << level;
            let paths = self.networks.iter().map(|SignedNetwork { sign, network }| {
                (
                    *sign,
                    NetworkPath::new(network, other_firms(network), self.delay, waiting_steps),
                )
            });
            let mut sampler = Sampler::new(grid, rates, paths.collect(), self.premium);
            Ok(move |draws: &mut Draws, path: &mut Path| sampler.sample(draws, path))
        })
    }
}

fn signed(sign: f64, network: Option<Network<'_>>) -> impl Iterator<Item = SignedNetwork<'_>> {
    network
        .into_iter()
        .map(move |network| SignedNetwork { sign, network })
}
