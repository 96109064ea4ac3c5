//! Two constructions of the same default times from random numbers.

use crate::network::Network;
use ndarray::ArrayView1;
use std::sync::Arc;
use stochastic::{
    Draws,
    competing::{event_at, run_own_clocks},
};

/// What says when the next of the other firms defaults, and which.
pub(in crate::simulation) trait Clocks: Clone + Sync {
    fn new(network: &Network) -> Self;

    /// Returns to time 0.
    fn start(&mut self, draws: &mut Draws);

    /// Moves on by up to `most` of a step, over the whole of which the firms have these `hazards`. Gives the share that
    /// was run, and the firm that defaults then.
    fn run(&mut self, hazards: &[f64], most: f64) -> (f64, Option<usize>);
}

/// Each firm draws a unit exponential, and defaults when the integral of its intensity has used that up (Yu, 2007).
#[derive(Clone)]
pub(in crate::simulation) struct OwnClocks {
    /// Each other firm's position in the model.
    positions: Arc<[usize]>,
    /// One for every firm of the model, so that a firm has the same in every network.
    exponentials: Vec<f64>,
    /// The hazard that each other firm can still bear.
    hazard_left: Vec<f64>,
}

impl Clocks for OwnClocks {
    fn new(network: &Network) -> Self {
        let others = &network.members[..network.others];
        Self {
            positions: others.iter().map(|member| member.firm).collect(),
            exponentials: vec![0.0; network.model.terms().firms.len()],
            hazard_left: vec![0.0; others.len()],
        }
    }

    fn start(&mut self, draws: &mut Draws) {
        self.exponentials.fill_with(|| draws.exponential());
        for (left, &position) in self.hazard_left.iter_mut().zip(&*self.positions) {
            *left = self.exponentials[position];
        }
    }

    #[inline]
    fn run(&mut self, hazards: &[f64], most: f64) -> (f64, Option<usize>) {
        run_own_clocks(&mut self.hazard_left, hazards, most)
    }
}

/// The sum of the intensities uses up one exponential after another, and each time a firm is drawn in proportion to its
/// own (Gillespie, 1977).
#[derive(Clone)]
pub(in crate::simulation) struct SharedClock {
    draws: Draws,
    hazard_left: f64,
}

impl Clocks for SharedClock {
    fn new(_network: &Network) -> Self {
        Self {
            draws: Draws::new(0, 0),
            hazard_left: f64::INFINITY,
        }
    }

    fn start(&mut self, draws: &mut Draws) {
        self.draws = draws.fork();
        self.hazard_left = self.draws.exponential();
    }

    #[inline]
    fn run(&mut self, hazards: &[f64], most: f64) -> (f64, Option<usize>) {
        let total = ArrayView1::from(hazards).sum();
        if self.hazard_left >= total * most {
            self.hazard_left -= total * most;
            return (most, None);
        }
        let share = self.hazard_left / total;
        self.hazard_left = self.draws.exponential();
        (share, event_at(hazards, total * self.draws.uniform()))
    }
}
