//! Default times along one path of the intensities. Within a step each intensity is constant until the next default.

use super::controls::Hedges;
use crate::vectors::LANES;
use credit_market::simulation::JointPath;
use std::{array::from_fn, sync::Arc};
use stochastic::{
    Draws,
    competing::{event_at, run_own_clocks},
};

/// How defaults are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clocks {
    /// Each name defaults when its hazard has used up its own exponential (Yu, 2007). Times then move smoothly with the
    /// model's parameters.
    OnePerName,
    /// The sum of the hazards uses up one exponential, and the name is drawn in proportion (Gillespie, 1977).
    Shared,
}

/// The names, and what does not change from path to path.
#[derive(Debug)]
pub(super) struct Names {
    pub(super) has_defaulted: Vec<bool>,
    /// For each name, what its default adds to every intensity.
    pub(super) contagion: Vec<Option<Vec<f64>>>,
}

/// The state of the names along one path.
#[derive(Clone, Debug)]
pub(super) struct Defaults {
    names: Arc<Names>,
    clocks: Clocks,
    /// 1 for a live name, and 0 for any other.
    alive: Vec<f64>,
    /// The contagion that each name has suffered on this path.
    suffered: Vec<f64>,
    /// Each live name's hazard over the whole of the present step, floored at zero.
    hazards: Vec<f64>,
    /// Each name's exponential, and what is left of it.
    exponentials: Vec<f64>,
    left: Vec<f64>,
    /// What is left of the shared exponential.
    shared_left: f64,
    /// The times of the defaults so far.
    pub(super) times: Vec<f64>,
    /// The hazard that the floor has added so far.
    pub(super) floored: f64,
    pub(super) hedges: Hedges,
}

impl Defaults {
    pub(super) fn new(names: Arc<Names>, clocks: Clocks, hedges: Hedges) -> Self {
        let zeros = vec![0.0; names.has_defaulted.len()];
        Self {
            names,
            clocks,
            alive: zeros.clone(),
            suffered: zeros.clone(),
            hazards: zeros.clone(),
            exponentials: zeros.clone(),
            left: zeros,
            shared_left: 0.0,
            times: Vec::new(),
            floored: 0.0,
            hedges,
        }
    }

    /// Draws the names' own exponentials, which every walk until the next draw shares.
    pub(super) fn draw_exponentials(&mut self, draws: &mut Draws) {
        if self.clocks == Clocks::OnePerName {
            self.exponentials.fill_with(|| draws.exponential());
        }
    }

    /// The hazard that each name has run up while alive. Its mean is the name's chance of having defaulted.
    pub(super) fn used_hazards(&self) -> impl Iterator<Item = f64> + '_ {
        self.exponentials
            .iter()
            .zip(&self.left)
            .map(|(whole, left)| whole - left)
    }

    /// Draws the defaults of a path on every `stride`-th of the `times`. `after_step` sees the state at each step's end.
    #[inline(always)]
    pub(super) fn walk(
        &mut self,
        path: &JointPath,
        times: &[f64],
        stride: usize,
        mut draws: Draws,
        mut after_step: impl FnMut(usize, &Self),
    ) {
        for (alive, &has_defaulted) in self.alive.iter_mut().zip(&self.names.has_defaulted) {
            *alive = f64::from(!has_defaulted);
        }
        self.suffered.fill(0.0);
        self.left.copy_from_slice(&self.exponentials);
        self.shared_left = draws.exponential();
        self.times.clear();
        self.floored = 0.0;
        self.hedges.clear();
        for (step, own) in path.hazards.chunks_exact(self.alive.len()).enumerate() {
            self.cross(
                own,
                times[step * stride],
                times[(step + 1) * stride],
                &mut draws,
            );
            after_step(step, self);
        }
    }

    /// Runs from one default to the next until the step ends. `own` are the hazards without this path's contagion.
    #[inline(always)]
    fn cross(&mut self, own: &[f64], start: f64, end: f64, draws: &mut Draws) {
        let length = end - start;
        let mut done = 0.0;
        loop {
            let (total, floored) = self.set_hazards(own, length);
            let (share, name) = match self.clocks {
                Clocks::OnePerName => run_own_clocks(&mut self.left, &self.hazards, 1.0 - done),
                Clocks::Shared => self.run_shared_clock(1.0 - done, total, draws),
            };
            let spell = [done, done + share].map(|at| start + at * length);
            self.hedges
                .add_spell(self.times.len(), spell, total * share, name.is_some());
            self.floored += floored * share;
            done += share;
            let Some(name) = name else { return };
            self.times.push(spell[1]);
            self.alive[name] = 0.0;
            if let Some(added) = &self.names.contagion[name] {
                for (suffered, added) in self.suffered.iter_mut().zip(added) {
                    *suffered += added;
                }
            }
        }
    }

    /// Gives the sum of the hazards, and what the floor adds to it.
    #[inline(always)]
    fn set_hazards(&mut self, own: &[f64], length: f64) -> (f64, f64) {
        let inputs = own.iter().zip(&self.suffered).zip(&self.alive);
        for (hazard, ((own, suffered), alive)) in self.hazards.iter_mut().zip(inputs) {
            *hazard = alive * (own + suffered * length);
        }
        let signed = sum(&self.hazards);
        for hazard in &mut self.hazards {
            *hazard = if *hazard > 0.0 { *hazard } else { 0.0 };
        }
        let total = sum(&self.hazards);
        (total, total - signed)
    }

    /// Moves on by up to `most` of the step. Gives the share that was run, and the name that defaults then.
    #[inline(always)]
    fn run_shared_clock(
        &mut self,
        most: f64,
        total: f64,
        draws: &mut Draws,
    ) -> (f64, Option<usize>) {
        if self.shared_left >= total * most {
            self.shared_left -= total * most;
            return (most, None);
        }
        let share = self.shared_left / total;
        self.shared_left = draws.exponential();
        (share, event_at(&self.hazards, total * draws.uniform()))
    }
}

#[inline(always)]
fn sum(numbers: &[f64]) -> f64 {
    let (blocks, rest) = numbers.as_chunks::<LANES>();
    let mut partial = [0.0; LANES];
    for block in blocks {
        partial = from_fn(|lane| partial[lane] + block[lane]);
    }
    partial.iter().chain(rest).sum()
}
