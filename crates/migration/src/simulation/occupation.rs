//! The covariance of one step that may cross thresholds.
//!
//! The bond's second derivative jumps at a threshold, and an Euler step prices that jump wrongly. Here a step of
//! variance v spends the share (E[(X′ − K)⁺²] − (X − K)⁺²)/v of that variance above a threshold K, which prices the
//! jump exactly. The time in a rating is its share of the variance over its variance rate, and v is such that these
//! times add up to the step. What is left is a bias of first order.

use crate::firm::Firm;
use credit_numerics::special::{normal_cdf, normal_density};
use std::sync::LazyLock;

/// The deviations beyond which a threshold is out of a step's reach, and the table's entries in each.
const REACH: f64 = 5.0;
const ENTRIES: f64 = 128.0;
/// Keeps a rating with no volatility from taking infinite time.
const LEAST_VARIANCE: f64 = 1e-12;

/// At each distance s: the share of the variance spent beyond it, E[(Z − s)⁺²], and Prob(Z > s).
static BEYOND: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
    let entry = |s: f64| [(1.0 + s * s) * normal_cdf(-s) - s * normal_density(s), normal_cdf(-s)];
    (0..=(REACH * ENTRIES) as u32).map(|index| entry(f64::from(index) / ENTRIES)).collect()
});

/// One threshold within reach.
#[derive(Clone, Copy)]
struct Crossing {
    /// In units of the trigger and of the root of the step.
    distance: f64,
    /// The ratings on this side and beyond, and their inverse variance rates.
    ratings: [usize; 2],
    slowness: [f64; 2],
}

#[derive(Clone)]
pub(super) struct Occupation<'a> {
    firm: &'a Firm,
    tails: Tails,
    /// The farthest that a step can move the trigger, per root of its length.
    reach: f64,
    near: Vec<Crossing>,
}

impl<'a> Occupation<'a> {
    pub(super) fn new(firm: &'a Firm) -> Self {
        let most = firm
            .volatilities
            .iter()
            .flat_map(|pair| &pair[..=usize::from(firm.total)])
            .fold(0.0, |a, b| b.max(a));
        Self { firm, tails: Tails::new(), reach: REACH * most, near: Vec::new() }
    }

    /// The mean covariance over a step of length `root`², from forwards that are `growth` times the assets.
    #[inline]
    pub(super) fn covariance(&mut self, assets: [f64; 2], growth: f64, root: f64) -> [f64; 3] {
        let firm = self.firm;
        let trigger = if firm.total { assets[0] + assets[1] } else { assets[0] };
        let (own, inverse) =
            (firm.thresholds.partition_point(|&threshold| threshold * growth < trigger), 1.0 / trigger);
        let slowness =
            |rating: usize| 1.0 / firm.trigger_variance(rating, assets[1] * inverse).max(LEAST_VARIANCE);
        let (unit, reach) = (inverse / root, self.reach);
        let crossing = |index: usize| {
            let distance = (firm.thresholds[index] * growth - trigger).abs() * unit;
            let ratings = if index < own { [index + 1, index] } else { [index, index + 1] };
            (distance < reach).then(|| Crossing { distance, ratings, slowness: ratings.map(slowness) })
        };
        self.near.clear();
        self.near.extend((0..own).rev().map_while(crossing));
        self.near.extend((own..firm.thresholds.len()).map_while(crossing));
        let covariance = firm.covariance(own);
        if self.near.is_empty() {
            return covariance;
        }
        // Newton's method on the total time, which rises with the variance.
        let own_slowness = slowness(own);
        let mut variance = 1.0 / own_slowness;
        for _ in 0..40 {
            let (scale, mut time, mut slope) = (1.0 / variance.sqrt(), own_slowness, own_slowness);
            for Crossing { distance, slowness: [near, far], .. } in &self.near {
                let [share, tail] = self.tails.beyond(distance * scale);
                (time, slope) = (time + share * (far - near), slope + tail * (far - near));
            }
            let change = ((1.0 - variance * time) / slope).max(-0.75 * variance);
            variance += change;
            if change.abs() < 0.01 * variance {
                break;
            }
        }
        let scale = 1.0 / variance.sqrt();
        let (mut times, mut total) = (covariance.map(|entry| entry * own_slowness), own_slowness);
        for Crossing { distance, ratings, slowness: [near, far] } in &self.near {
            let (share, [here, there]) =
                (self.tails.beyond(distance * scale)[0], ratings.map(|k| firm.covariance(k)));
            (0..3).for_each(|k| times[k] += share * (there[k] * far - here[k] * near));
            total += share * (far - near);
        }
        times.map(|entry| entry / total)
    }
}

/// Reads [`BEYOND`].
#[derive(Clone, Copy)]
pub(super) struct Tails {
    table: &'static [[f64; 2]],
}

impl Tails {
    pub(super) fn new() -> Self {
        Self { table: &BEYOND }
    }

    /// Prob(Z > `deviations`), roughly.
    #[inline]
    pub(super) fn above(&self, deviations: f64) -> f64 {
        let tail = self.beyond(deviations.abs())[1];
        if deviations < 0.0 { 1.0 - tail } else { tail }
    }

    #[inline]
    fn beyond(&self, deviations: f64) -> [f64; 2] {
        let position = deviations * ENTRIES;
        let index = (position as usize).min(self.table.len());
        match self.table.get(index..index + 2) {
            Some([lower, upper]) => {
                [0, 1].map(|k| lower[k] + (position - index as f64) * (upper[k] - lower[k]))
            }
            _ => [0.0; 2],
        }
    }
}
