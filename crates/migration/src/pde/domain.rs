//! The rectangle that the equation is solved on, and the ratings in it.

use super::coordinates::{Coordinates, fixed_share};
use crate::Trigger;
use fd_grid::{Edge, Terms};
use std::ops::RangeInclusive;

/// The least deviation of a coordinate that is given room, so that a volatility of zero still has a grid.
const LEAST_DEVIATION: f64 = 1e-5;
/// The share of the drift that is added to each side, so that a firm with no volatility does not end on an edge.
const DRIFT_MARGIN: f64 = 0.2;
/// A threshold within this share of the way from an edge to the start is left out: its rating would be a sliver.
const SLIVER: f64 = 0.01;

/// An interval of one coordinate.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl Interval {
    pub(super) fn map(self, f: impl Fn(f64) -> f64) -> Self {
        Self {
            lower: f(self.lower),
            upper: f(self.upper),
        }
    }

    pub(super) fn length(self) -> f64 {
        self.upper - self.lower
    }

    /// The point at this share of the way up. Shares of 0 and 1 give the ends exactly.
    pub(super) fn at(self, share: f64) -> f64 {
        self.lower * (1.0 - share) + self.upper * share
    }
}

/// How a coordinate would move until maturity if its coefficients stayed as they are.
#[derive(Clone, Copy)]
pub(super) struct Motion {
    pub(super) deviation: f64,
    pub(super) drift: f64,
}

impl Motion {
    pub(super) fn new(terms: Terms, maturity: f64) -> Self {
        Self {
            deviation: (2.0 * terms.diffusion * maturity).sqrt() + LEAST_DEVIATION,
            drift: terms.drift * maturity,
        }
    }
}

pub(super) struct Domain {
    pub(super) x: Interval,
    pub(super) y: Interval,
    pub(super) ratings: RangeInclusive<usize>,
    /// The edge that is a blend's threshold.
    pub(super) barrier: Option<Edge>,
}

impl Domain {
    /// The rectangle that the firm leaves before maturity with a probability below `truncation`.
    pub(super) fn new(coordinates: &Coordinates, truncation: f64) -> Self {
        let firm = coordinates.firm;
        // A Brownian motion passes so many deviations with a probability below exp(−deviations²/2).
        let deviations = (-2.0 * truncation.ln()).sqrt();
        let mut domain = Self::for_ratings(coordinates, deviations, firm.rating..=firm.rating);
        if firm.blend.is_some() {
            domain.end_at_threshold(coordinates);
            return domain;
        }
        // Each rating that can be reached may widen the domain, and so bring others within reach.
        loop {
            let reached = domain.reached_ratings(coordinates);
            if reached == domain.ratings {
                return domain;
            }
            domain = Self::for_ratings(coordinates, deviations, reached);
        }
    }

    fn for_ratings(
        coordinates: &Coordinates,
        deviations: f64,
        ratings: RangeInclusive<usize>,
    ) -> Self {
        let firm = coordinates.firm;
        let [x_start, y_start] = coordinates.start();

        let mut y_extremes = Extremes {
            deviation: coordinates.least_y_deviation(),
            ..Extremes::default()
        };
        for rating in ratings.clone() {
            y_extremes.include(Motion::new(coordinates.y_terms(rating), firm.maturity));
        }
        let y = y_extremes.around(y_start, deviations);

        // The variance of x is convex in the assets' shares, so it is highest at an end of y.
        let mut x_extremes = Extremes::default();
        for rating in ratings.clone() {
            for share in [y.lower, y.upper].map(fixed_share) {
                x_extremes.include(Motion::new(
                    coordinates.x_terms(rating, share),
                    firm.maturity,
                ));
            }
        }
        // Between the ends it may fall as far as 0, which leaves the whole rate as the drift.
        if firm.trigger == Trigger::Total {
            x_extremes.rise = x_extremes.rise.max(firm.rate * firm.maturity);
        }
        let x = x_extremes.around(x_start, deviations);
        Self {
            x,
            y,
            ratings,
            barrier: None,
        }
    }

    /// Its own ratings, and any others that its x interval reaches into.
    fn reached_ratings(&self, coordinates: &Coordinates) -> RangeInclusive<usize> {
        let [start, _] = coordinates.start();
        let rating_near = |end: f64| {
            let x = end + SLIVER * (start - end);
            coordinates
                .firm
                .thresholds
                .partition_point(|threshold| threshold.ln() < x)
        };
        let lowest = rating_near(self.x.lower).min(*self.ratings.start());
        let highest = rating_near(self.x.upper).max(*self.ratings.end());
        lowest..=highest
    }

    /// With a blend the value on the threshold is given, so the domain ends there.
    fn end_at_threshold(&mut self, coordinates: &Coordinates) {
        let threshold = coordinates.firm.thresholds[0].ln();
        if !(self.x.lower..=self.x.upper).contains(&threshold) {
            return;
        }
        // Rounding in the logarithms must not leave the start outside.
        let [start, _] = coordinates.start();
        if coordinates.firm.rating == 0 {
            self.x.upper = threshold.max(start);
            self.barrier = Some(Edge::UpperX);
        } else {
            self.x.lower = threshold.min(start);
            self.barrier = Some(Edge::LowerX);
        }
    }
}

/// The widest of several motions.
#[derive(Default)]
struct Extremes {
    deviation: f64,
    /// The lowest drift, or 0.
    fall: f64,
    /// The highest drift, or 0.
    rise: f64,
}

impl Extremes {
    fn include(&mut self, motion: Motion) {
        self.deviation = self.deviation.max(motion.deviation);
        self.fall = self.fall.min(motion.drift);
        self.rise = self.rise.max(motion.drift);
    }

    /// The interval that holds them all, out to so many `deviations`.
    fn around(&self, start: f64, deviations: f64) -> Interval {
        let reach = deviations * self.deviation + DRIFT_MARGIN * (self.rise - self.fall);
        Interval {
            lower: start + self.fall - reach,
            upper: start + self.rise + reach,
        }
    }
}
