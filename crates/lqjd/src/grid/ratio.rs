//! The result of one solve: how the jumps that pass the gate change Q and q.

use super::cardinals::Cardinals;
use credit_market::TermStructure;

/// The shares of a step at which it is read. Its start is the end of the one before.
pub(super) const READINGS: [f64; 4] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0];

/// Simpson's three-eighths rule on those.
const WEIGHTS: [f64; 4] = [0.125, 0.375, 0.375, 0.125];

/// With Q₀ and q₀ those of the shut gate, Q = (1 + `survival`)·Q₀ and q = (1 + `survival`)·q₀ + `hazard`·Q₀.
#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    pub(super) survival: f64,
    pub(super) hazard: f64,
}

/// Readings as cubics in the root of the time since the lag.
pub(super) struct Ratio {
    lag: f64,
    /// The root at which each step starts, and the last ends.
    roots: Vec<f64>,
    readings: Vec<Reading>,
    cubic: Cardinals<4>,
}

impl Ratio {
    pub(super) fn new(lag: f64) -> Self {
        Self {
            lag,
            roots: vec![0.0],
            readings: vec![Reading::default()],
            cubic: Cardinals::new(READINGS),
        }
    }

    /// Adds the step up to a root, with its readings but the first.
    pub(super) fn push(&mut self, root: f64, readings: [Reading; 3]) {
        self.roots.push(root);
        self.readings.extend(readings);
    }

    /// The times at which the steps meet.
    pub(super) fn breakpoints(&self) -> impl Iterator<Item = f64> {
        let starts = &self.roots[..self.roots.len() - 1];
        starts.iter().map(|root| self.lag + root * root)
    }

    fn at(&self, time: f64) -> Reading {
        let mut sum = Reading::default();
        if time <= self.lag || self.roots.len() == 1 {
            return sum;
        }
        let root = (time - self.lag).sqrt();
        let step = self.roots[1..self.roots.len() - 1].partition_point(|&end| end < root);
        let share = (root - self.roots[step]) / (self.roots[step + 1] - self.roots[step]);
        for (weight, reading) in self.cubic.at(share).iter().zip(&self.readings[3 * step..]) {
            sum.survival += weight * reading.survival;
            sum.hazard += weight * reading.hazard;
        }
        sum
    }

    /// Q and q at a time, from those of the `shut` gate.
    pub(super) fn applied_to(&self, shut: &dyn TermStructure, time: f64) -> [f64; 2] {
        let Reading { survival, hazard } = self.at(time);
        let alive = shut.survival(time);
        [
            (1.0 + survival) * alive,
            (1.0 + survival) * shut.default_density(time) + hazard * alive,
        ]
    }

    /// The largest difference from a `coarser` solve, in Q or in ∫q. It is infinite if either is not finite.
    pub(super) fn distance(&self, coarser: &Self, shut: &dyn TermStructure) -> f64 {
        let mut largest = 0.0f64;
        let mut integral = 0.0;
        for &[start, end] in self.roots.array_windows() {
            for (share, weight) in READINGS.into_iter().zip(WEIGHTS) {
                let root = start + share * (end - start);
                let time = self.lag + root * root;
                let [survival, density] = self.applied_to(shut, time);
                let [other_survival, other_density] = coarser.applied_to(shut, time);
                largest = largest.max((survival - other_survival).abs());
                integral += weight * 2.0 * root * (end - start) * (density - other_density);
            }
            largest = largest.max(integral.abs());
        }
        if integral.is_finite() {
            largest
        } else {
            f64::INFINITY
        }
    }
}
