//! Three paths on one noise, whose steps are 1, 2 and 4 times as long.
//!
//! The first two give Richardson's value for a bias of first order (Talay and Tubaro, 1990). The last two give a
//! coarser one, whose distance from it bounds what is left.

use super::{
    hedge::{Hedge, WeightedAssets},
    importance::Tilt,
    lognormal,
    occupation::Occupation,
};
use crate::{
    assets::{Covariance, PerAsset},
    firm::Firm,
};
use std::{array::from_fn, sync::Arc};
use stochastic::{Draws, Sample};

const PATHS: usize = 3;
/// The volatility that a hedge should use depends on the rating and on the time left to change it. So the gains are
/// kept apart in the two halves of the steps, and on the two sides of the threshold next to the firm.
const REGIMES: usize = 4;
/// The time left goes as this power of the steps left. Steps so shorten towards maturity, where a threshold near the
/// debt meets the payoff's kink. Chosen by experiment.
const GRADING: f64 = 1.5;

/// The nodes that one step of a path spans.
const fn stride(path: usize) -> usize {
    1 << path
}

/// A time at which the finest path is drawn.
struct Node {
    time: f64,
    /// What turns an amount then into its forward for maturity.
    growth: f64,
    /// The square root of the length of each path's step from here.
    root_lengths: [f64; PATHS],
    hedge: Hedge,
}

impl Node {
    fn new(firm: &Firm, index: usize, steps: usize) -> Self {
        let time_left_at = |node: usize| {
            let share = steps.saturating_sub(node) as f64 / steps as f64;
            firm.maturity * share.powf(GRADING)
        };
        let time_left = time_left_at(index);
        Self {
            time: firm.maturity - time_left,
            growth: (firm.rate * time_left).exp(),
            root_lengths: from_fn(|path| (time_left - time_left_at(index + stride(path))).sqrt()),
            hedge: Hedge::new(firm, time_left),
        }
    }
}

/// The two Brownian motions at a node, and the likelihood ratio of the path so far.
#[derive(Clone, Copy)]
struct Noise {
    motions: [f64; 2],
    weight: f64,
}

/// The sampler, with its buffers.
#[derive(Clone)]
pub(super) struct Paths<'a> {
    firm: &'a Firm,
    tilt: Tilt,
    nodes: Arc<[Node]>,
    occupation: Occupation<'a>,
    /// By node.
    noise: Vec<Noise>,
    /// By node and then by path.
    forwards: Vec<[PerAsset; PATHS]>,
    /// The [surprise](lognormal::surprise_in_variance) of the step from each of those.
    surprises: Vec<[f64; PATHS]>,
}

impl<'a> Paths<'a> {
    /// Each path has hedges of its own in each regime.
    pub(super) const CONTROLS: usize = PATHS * REGIMES * Hedge::COUNT;

    /// With so many `steps` on the finest path, which must be a multiple of four.
    pub(super) fn new(firm: &'a Firm, tilt: Tilt, steps: usize) -> Self {
        let start = Noise {
            motions: [0.0; 2],
            weight: 1.0,
        };
        Self {
            firm,
            tilt,
            nodes: (0..=steps)
                .map(|index| Node::new(firm, index, steps))
                .collect(),
            occupation: Occupation::new(firm),
            noise: vec![start; steps + 1],
            forwards: vec![[firm.assets; PATHS]; steps + 1],
            surprises: vec![[0.0; PATHS]; steps],
        }
    }

    fn steps(&self) -> usize {
        self.nodes.len() - 1
    }

    pub(super) fn sample(&mut self, draws: &mut Draws, sample: &mut Sample) {
        self.draw_noise(draws);
        self.advance();
        for (path, gains) in sample
            .controls
            .chunks_mut(REGIMES * Hedge::COUNT)
            .enumerate()
        {
            self.add_hedge_gains(path, gains);
        }
        let end = self.steps();
        let weight = self.noise[end].weight;
        let [fine, middle, coarse] =
            self.forwards[end].map(|assets| weight * (1.0 - assets.sum()).max(0.0));
        sample.values[0] = 2.0 * fine - middle;
        sample.coarse[0] = 2.0 * middle - coarse;
    }

    fn draw_noise(&mut self, draws: &mut Draws) {
        let mut motions = [0.0; 2];
        for ([from, to], noise) in self.nodes.array_windows().zip(&mut self.noise[1..]) {
            let root_length = from.root_lengths[0];
            for (motion, drift) in motions.iter_mut().zip(self.tilt.drift) {
                *motion += root_length * (drift * root_length + draws.normal());
            }
            *noise = Noise {
                motions,
                weight: self.tilt.weight(to.time, motions),
            };
        }
    }

    /// Fills the forwards. The paths advance together, so that the processor can overlap their work.
    fn advance(&mut self) {
        let firm = self.firm;
        let start = firm.assets.map(|asset| asset * self.nodes[0].growth);
        let mut forwards = [start; PATHS];
        self.forwards[0] = forwards;
        for (from, node) in self.nodes[..self.steps()].iter().enumerate() {
            // A path steps from the nodes whose number its stride divides.
            let moving = (from | stride(PATHS - 1)).trailing_zeros() as usize + 1;
            let mut covariances = [Covariance::default(); PATHS];
            for path in 0..moving {
                covariances[path] = self.occupation.covariance(
                    forwards[path],
                    node.growth,
                    node.root_lengths[path],
                );
            }
            for path in 0..moving {
                let to = from + stride(path);
                let before = self.noise[from].motions;
                let after = self.noise[to].motions;
                let moves = [after[0] - before[0], after[1] - before[1]];
                let length = node.root_lengths[path].powi(2);
                let (start, covariance) = (forwards[path], covariances[path]);
                let noise = lognormal::noise(covariance, firm.correlation, moves);
                self.surprises[from][path] =
                    lognormal::surprise_in_variance(start, covariance, length, noise);
                forwards[path] = lognormal::step_with_noise(start, covariance, length, noise);
                self.forwards[to][path] = forwards[path];
            }
        }
    }

    fn add_hedge_gains(&self, path: usize, gains: &mut [f64]) {
        let at = |node: usize| WeightedAssets {
            total: self.forwards[node][path].sum(),
            weight: self.noise[node].weight,
        };
        let firm = self.firm;
        let threshold = firm.thresholds.get(firm.rating.saturating_sub(1));
        let threshold = threshold.copied().unwrap_or_default();
        for from in (0..self.steps()).step_by(stride(path)) {
            let node = &self.nodes[from];
            let is_above = firm.trigger_of(self.forwards[from][path]) > threshold * node.growth;
            let regime = 2 * usize::from(is_above) + usize::from(2 * from >= self.steps());
            let gains = &mut gains[regime * Hedge::COUNT..];
            node.hedge.add_gains(
                gains,
                at(from),
                at(from + stride(path)),
                self.surprises[from][path],
            );
        }
    }
}
