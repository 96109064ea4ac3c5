//! The other firms with drawn default times.

mod clocks;
mod controls;

pub(super) use clocks::{OwnClocks, SharedClock};

use super::other_firms::{OtherFirms, Step};
use crate::network::Network;
use clocks::Clocks;
use controls::{Controls, Importance, MEASURES, importances};
use credit_market::{Interval, simulation::flat_step};
use ndarray::ArrayView1;
use std::{array::from_fn, sync::Arc};
use stochastic::Draws;

/// What is done with an intensity below zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NegativeIntensity {
    /// It counts as zero.
    Floored,
    /// Defaults are drawn at its absolute value and the path is weighted, which keeps the expectation as written.
    Weighted,
}

/// What every path shares.
struct Setup {
    negative: NegativeIntensity,
    horizon: f64,
    /// For each other firm, what its default adds to each member.
    contagion: Vec<Vec<f64>>,
    importances: Vec<Importance>,
    /// The same, with a list for each measure.
    by_measure: [Vec<f64>; MEASURES],
}

#[derive(Clone)]
pub(super) struct DefaultTimes<C> {
    setup: Arc<Setup>,
    clocks: C,
    /// 1 for each other firm that is alive, and 0 for the rest.
    alive: Vec<f64>,
    /// The contagion that each member has suffered.
    suffered: Vec<f64>,
    /// The hazard over the whole present step at which each other firm's default is drawn.
    hazards: Vec<f64>,
    /// The discounted probability that the parties are alive, times the path's weight.
    survival: f64,
    /// The position among the members of the first living party.
    first_party: usize,
    controls: Controls,
}

/// The part of a step up to the next default of another firm, or else to its end.
struct Spell {
    /// Its length, in units of the step.
    share: f64,
    /// The firm that defaults at its end.
    default: Option<usize>,
    /// The sum of the hazards at which defaults are drawn, less that of the true ones.
    excess_hazard: f64,
    /// The importance of the defaults that these hazards would bring in a whole step.
    expected: Importance,
}

impl<C: Clocks> DefaultTimes<C> {
    /// The default of the `watched` firm of the model gets control variates of its own.
    pub(super) fn new(
        network: &Network,
        negative: NegativeIntensity,
        watched: Option<usize>,
        horizon: f64,
    ) -> Self {
        let others = network.others;
        let members = network.members.len();
        let added_by = |other: usize| {
            (0..members)
                .map(|member| network.contagion(member, other))
                .collect()
        };
        let importances = importances(network, watched, horizon);
        let of_measure = |measure: usize| importances.iter().map(|own| own[measure]).collect();
        let setup = Setup {
            negative,
            horizon,
            contagion: (0..others).map(added_by).collect(),
            by_measure: from_fn(of_measure),
            importances,
        };
        Self {
            setup: Arc::new(setup),
            clocks: C::new(network),
            alive: vec![1.0; others],
            suffered: vec![0.0; members],
            hazards: vec![0.0; others],
            survival: 1.0,
            first_party: others,
            controls: Controls::default(),
        }
    }

    /// A party's intensity or hazard as it counts. No party's default is drawn, so it needs no weighting.
    #[inline]
    fn as_counted(&self, intensity: f64) -> f64 {
        match self.setup.negative {
            NegativeIntensity::Floored => intensity.max(0.0),
            NegativeIntensity::Weighted => intensity,
        }
    }

    /// The hazard over a whole step of the first or the second living party; zero if there is none.
    #[inline]
    fn party_hazard(&self, step: &Step, party: usize) -> f64 {
        match step.hazards.get(self.alive.len() + party) {
            Some(own) => {
                self.as_counted(own + self.suffered[self.first_party + party] * step.length)
            }
            None => 0.0,
        }
    }

    /// Sets `hazards`, and runs the clocks to the first default within the share `left` of a step. `reflection` is 1 if a negative
    /// intensity is drawn at its absolute value, and 0 if it is floored.
    #[inline]
    fn next_spell(&mut self, step: &Step, left: f64, reflection: f64) -> Spell {
        let inputs = step.hazards.iter().zip(&self.suffered).zip(&self.alive);
        for (hazard, ((own, suffered), alive)) in self.hazards.iter_mut().zip(inputs) {
            *hazard = alive * (own + suffered * step.length);
        }
        let mut excess_hazard = 0.0;
        // A negative intensity is rare, which a pass without branches finds out.
        if self
            .hazards
            .iter()
            .fold(false, |any, &own| any | (own < 0.0))
        {
            for hazard in self.hazards.iter_mut().filter(|own| **own < 0.0) {
                excess_hazard -= (1.0 + reflection) * *hazard;
                *hazard *= -reflection;
            }
        }
        let (share, default) = self.clocks.run(&self.hazards, left);
        Spell {
            share,
            default,
            excess_hazard,
            expected: from_fn(|measure| dot(&self.setup.by_measure[measure], &self.hazards)),
        }
    }

    /// A default at a negative intensity changes the sign of the path's weight.
    fn record_default(&mut self, other: usize, step: &Step) {
        self.alive[other] = 0.0;
        self.survival *= (step.hazards[other] + self.suffered[other] * step.length).signum();
        for (suffered, added) in self.suffered.iter_mut().zip(&self.setup.contagion[other]) {
            *suffered += added;
        }
    }
}

impl<C: Clocks> OtherFirms for DefaultTimes<C> {
    const CONTROLS: usize = Controls::COUNT;

    fn start(&mut self, draws: &mut Draws) {
        self.clocks.start(draws);
        self.alive.fill(1.0);
        self.suffered.fill(0.0);
        self.survival = 1.0;
        self.controls = Controls::default();
    }

    /// Runs from one default to the next, with time in units of the step.
    fn advance(&mut self, step: &Step) -> Interval {
        let reflection = f64::from(self.setup.negative == NegativeIntensity::Weighted);
        let mut sum = Interval::default();
        let mut done = 0.0;
        loop {
            let spell = self.next_spell(step, 1.0 - done, reflection);
            // Drawing at too high a hazard makes survival too rare, and the path's weight grows to make up for that.
            let decay = step.rate + self.party_hazard(step, 1) - reflection * spell.excess_hazard;
            let survival_before = self.survival;
            sum.append(
                done,
                &flat_step(
                    survival_before,
                    spell.share,
                    decay,
                    self.party_hazard(step, 0),
                ),
            );
            self.survival = sum.survival;

            let years_left = [done, done + spell.share]
                .map(|at| self.setup.horizon - step.start - at * step.length);
            self.controls
                .compensate(spell.expected, survival_before * spell.share, years_left);
            done += spell.share;
            let Some(other) = spell.default else {
                return sum;
            };
            self.controls.add_default(
                self.setup.importances[other],
                survival_before,
                years_left[1],
            );
            self.record_default(other, step);
        }
    }

    fn default_now(&mut self, intensity: f64) -> f64 {
        let reference = self.alive.len();
        self.first_party = reference + 1;
        self.survival *= self.as_counted(intensity + self.suffered[reference]);
        self.survival
    }

    fn controls(&self) -> &[f64] {
        self.controls.as_slice()
    }
}

#[inline]
fn dot(left: &[f64], right: &[f64]) -> f64 {
    ArrayView1::from(left).dot(&ArrayView1::from(right))
}
