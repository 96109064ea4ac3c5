//! A model and a maturity in units of the debt, which is how every method sees them.

use crate::{
    Barrier, Migration, Trigger,
    assets::{Covariance, PerAsset},
    basket::Basket,
};
use credit_numerics::Estimate;

/// Below this correlation the assets stay close to one falling line, which a grid finds hard. Chosen by experiment.
const OPPOSED_CORRELATION: f64 = -0.7;
/// Below this volatility the payoff's kink is hardly smoothed, which a grid finds hard too. Chosen by experiment.
const LOW_VOLATILITY: f64 = 0.02;

#[derive(Clone, Debug)]
pub(crate) struct Firm {
    pub(crate) assets: PerAsset,
    pub(crate) thresholds: Vec<f64>,
    /// By rating.
    pub(crate) volatilities: Vec<PerAsset>,
    /// The rating at time 0.
    pub(crate) rating: usize,
    pub(crate) trigger: Trigger,
    pub(crate) blend: Option<f64>,
    pub(crate) barrier: Option<Barrier>,
    pub(crate) correlation: f64,
    pub(crate) rate: f64,
    pub(crate) maturity: f64,
}

/// The expected shortfall E[(1 − assets)⁺] at maturity, undiscounted, and its slopes in the two assets.
///
/// Every method computes this put in place of the bond, which is the discounted face less the put.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shortfall<T = Estimate> {
    pub(crate) value: T,
    pub(crate) slopes: PerAsset<T>,
}

impl<T> Shortfall<T> {
    /// Makes each of the three figures from the function that reads it off one grid's result.
    pub(crate) fn from_fn(figure: impl Fn(fn(&Shortfall<f64>) -> f64) -> T) -> Self {
        Self {
            value: figure(|own| own.value),
            slopes: PerAsset {
                current: figure(|own| own.slopes.current),
                fixed: figure(|own| own.slopes.fixed),
            },
        }
    }

    /// Combines the two values, and each pair of slopes.
    pub(crate) fn combine(self, other: Self, f: impl Fn(T, T) -> T) -> Self {
        Self {
            value: f(self.value, other.value),
            slopes: PerAsset {
                current: f(self.slopes.current, other.slopes.current),
                fixed: f(self.slopes.fixed, other.slopes.fixed),
            },
        }
    }
}

impl Firm {
    pub(crate) fn new(model: &Migration, maturity: f64) -> Self {
        let terms = model.terms();
        let assets = PerAsset {
            current: terms.current_assets.value,
            fixed: terms.fixed_sale_value(),
        };
        let volatilities = std::iter::zip(
            &terms.current_assets.volatility,
            &terms.fixed_assets.volatility,
        );
        Self {
            assets: assets.map(|asset| asset / terms.debt),
            thresholds: terms
                .thresholds
                .iter()
                .map(|threshold| threshold / terms.debt)
                .collect(),
            volatilities: volatilities
                .map(|(&current, &fixed)| PerAsset { current, fixed })
                .collect(),
            rating: model.rating(),
            trigger: terms.trigger,
            blend: terms.blend,
            barrier: model.barrier().map(|barrier| Barrier {
                level: barrier.level / terms.debt,
                ..barrier
            }),
            correlation: terms.correlation,
            rate: terms.rate,
            maturity,
        }
    }

    /// The number of ratings.
    pub(crate) fn ratings(&self) -> usize {
        self.volatilities.len()
    }

    /// What is compared with the thresholds and the barrier, when the firm has these assets.
    #[inline]
    pub(crate) fn trigger_of(&self, assets: PerAsset) -> f64 {
        match self.trigger {
            Trigger::Current => assets.current,
            Trigger::Total => assets.sum(),
        }
    }

    /// The time before maturity at which the barrier equals the debt's riskless value, if there is one. The shortfall
    /// at the barrier has a kink there.
    pub(crate) fn full_recovery_time(&self, barrier: &Barrier) -> Option<f64> {
        let time = (barrier.log_at(0.0) + self.rate * self.maturity) / (self.rate - barrier.growth);
        (time > 0.0 && time < self.maturity).then_some(time)
    }

    pub(crate) fn discount(&self) -> f64 {
        (-self.rate * self.maturity).exp()
    }

    /// The bond's value from the expected shortfall.
    pub(crate) fn bond_value(&self, shortfall: Estimate) -> Estimate {
        (Estimate::rounded(1.0) - shortfall) * self.discount()
    }

    /// The bond is worth no more than its discounted face, or than the assets.
    pub(crate) fn highest_bond_value(&self) -> f64 {
        self.discount().min(self.assets.sum())
    }

    pub(crate) fn has_opposed_assets(&self) -> bool {
        self.correlation < OPPOSED_CORRELATION
    }

    /// Whether every rating has the same volatilities, so that the no-migration formula holds.
    pub(crate) fn ignores_rating(&self) -> bool {
        self.volatilities
            .iter()
            .all(|pair| *pair == self.volatilities[0])
    }

    /// The same firm with its present volatilities in every rating.
    pub(crate) fn ignoring_rating(&self) -> Self {
        Self {
            volatilities: vec![self.volatilities[self.rating]; self.ratings()],
            ..self.clone()
        }
    }

    /// Whether the no-migration formula gives the price if a modest grid misses the tolerance.
    ///
    /// Elsewhere the formula is kept as the second method, even where it holds.
    pub(crate) fn may_fall_back_on_formula(&self) -> bool {
        let PerAsset { current, fixed } = self.volatilities[0];
        let is_hard = self.has_opposed_assets() || current.min(fixed) < LOW_VOLATILITY;
        self.ignores_rating() && is_hard
    }

    /// The yearly covariance in one rating.
    #[inline]
    pub(crate) fn covariance(&self, rating: usize) -> Covariance {
        Covariance::new(self.volatilities[rating], self.correlation)
    }

    /// The law of the assets after `time` in one rating, from the given logarithms.
    pub(crate) fn basket(&self, rating: usize, logs: PerAsset, time: f64) -> Basket {
        Basket {
            log_forwards: logs.map(|log| log + self.rate * time),
            covariance: self.covariance(rating).over(time),
        }
    }

    /// The shortfall if the rating never changed: equation (12) of Liang and Bao (2020).
    pub(crate) fn without_migration(&self, rating: usize, tolerance: f64) -> Shortfall {
        let basket = self.basket(rating, self.assets.map(f64::ln), self.maturity);
        let put = basket.put(tolerance);
        let growth = 1.0 / self.discount();
        Shortfall {
            value: put.value,
            slopes: put
                .exercise_probabilities
                .map(|probability| probability * -growth),
        }
    }

    /// The variance rate of the trigger's logarithm, when `fixed_share` of the assets are fixed ones.
    #[inline]
    pub(crate) fn trigger_variance(&self, rating: usize, fixed_share: f64) -> f64 {
        let share_in_trigger = match self.trigger {
            Trigger::Current => 0.0,
            Trigger::Total => fixed_share,
        };
        self.total_variance(rating, share_in_trigger)
    }

    /// The same for the sum of the assets.
    #[inline]
    pub(crate) fn total_variance(&self, rating: usize, fixed_share: f64) -> f64 {
        let volatilities = self.volatilities[rating];
        let current = (1.0 - fixed_share) * volatilities.current;
        let fixed = fixed_share * volatilities.fixed;
        (current * current + fixed * fixed + 2.0 * self.correlation * current * fixed).max(0.0)
    }
}
