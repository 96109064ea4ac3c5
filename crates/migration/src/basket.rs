//! A put on the sum of two lognormal assets, struck at 1.
//!
//! Given the standard normal z that drives V, the put is a Black-Scholes put on S with the strike 1 − V. That leaves
//! one integral over z, for any correlation.

use crate::assets::{Covariance, PerAsset};
use credit_market::integrate_between;
use credit_numerics::{
    Estimate,
    roots::brent,
    special::{normal_cdf, normal_density},
};
use std::array::from_fn;

/// Deviations beyond which a normal density is below rounding.
const REACH: f64 = 8.5;
/// What the cut tails and the rounding of the integrands add to each error.
const ERROR_FLOOR: f64 = 1e-15;
/// A smaller share of S's variance, left over at full correlation, is only rounding.
const NEGLIGIBLE_VARIANCE: f64 = 1e-14;
/// The exponential of this is still finite, and the logarithm of that.
const LARGEST_LOG: f64 = 700.0;
const SMALLEST_SUM: f64 = 1e-300;

/// The trapezoid rule's first step in z, at which it has the normal density itself to 1e-13, and how often that is
/// halved before the rule has cost as much as the adaptive one.
const FIRST_STEP: f64 = 0.8;
const MOST_HALVINGS: usize = 3;

// Where the integral is cut, so that the quadrature cannot miss a feature. All were chosen by experiment.

/// A density that is centred further out than this gets a cut of its own.
const FAR_CENTRE: f64 = 4.0;
/// A bend narrower than this gets cuts at its middle, and so many widths to each side.
const NARROW_BEND: f64 = 0.2;
const BEND_WIDTHS: f64 = 7.0;
/// How closely a bend is located, since at full correlation it is a kink, and how closely the point between two.
const BEND_TOLERANCE: f64 = 1e-13;
const MINIMUM_TOLERANCE: f64 = 1e-6;

/// Two jointly lognormal assets. A forward of zero has a logarithm of −∞.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Basket {
    pub(crate) log_forwards: PerAsset,
    pub(crate) covariance: Covariance,
}

pub(crate) struct Put {
    /// E[(1 − S − V)⁺].
    pub(crate) value: Estimate,
    /// Prob(S + V < 1) with each asset as the numeraire. Minus these are the put's slopes in the forwards.
    pub(crate) exercise_probabilities: PerAsset<Estimate>,
}

impl Basket {
    pub(crate) fn put(&self, tolerance: f64) -> Put {
        let given_z = Conditional::new(self);
        let (lower, upper) = given_z.limits();
        let cuts = given_z.cuts(lower, upper);
        let is_smooth = cuts.len() == 1;
        let quick = is_smooth.then(|| given_z.by_trapezoids(lower, upper, tolerance));
        let integrals = quick.flatten().unwrap_or_else(|| {
            integrate_between(|z| given_z.integrands(z), lower, upper, &cuts, tolerance)
        });
        let [value, current, fixed] = integrals.map(|part| part + Estimate::new(0.0, ERROR_FLOOR));
        Put {
            value,
            exercise_probabilities: PerAsset { current, fixed },
        }
    }
}

/// The basket as a function of z.
struct Conditional {
    log_forwards: PerAsset,
    /// The move of each logarithm per unit of z.
    loadings: PerAsset,
    /// The deviation of ln S that z leaves unexplained.
    residual: f64,
}

impl Conditional {
    fn new(basket: &Basket) -> Self {
        let covariance = basket.covariance;
        let fixed = covariance.fixed.sqrt();
        let current = if fixed > 0.0 {
            covariance.cross / fixed
        } else {
            0.0
        };
        let unexplained = covariance.current - current * current;
        let residual = if unexplained > NEGLIGIBLE_VARIANCE * covariance.current {
            unexplained.sqrt()
        } else {
            0.0
        };
        Self {
            log_forwards: basket.log_forwards,
            loadings: PerAsset { current, fixed },
            residual,
        }
    }

    #[inline]
    fn log_forwards(&self, z: f64) -> PerAsset {
        let tilt = self.loadings.map(|loading| loading * (z - 0.5 * loading));
        PerAsset {
            current: self.log_forwards.current + tilt.current,
            fixed: self.log_forwards.fixed + tilt.fixed,
        }
    }

    #[inline]
    fn forwards(&self, z: f64) -> PerAsset {
        self.log_forwards(z).map(|log| log.min(LARGEST_LOG).exp())
    }

    /// The slope in z of the forwards' sum.
    fn slope(&self, z: f64) -> f64 {
        let forwards = self.forwards(z);
        self.loadings.current * forwards.current + self.loadings.fixed * forwards.fixed
    }

    /// The put and its two exercise probabilities given z, each times the density of z under its own measure.
    #[inline]
    fn integrands(&self, z: f64) -> [f64; 3] {
        let logs = self.log_forwards(z);
        let strike = -logs.fixed.exp_m1();
        if strike <= 0.0 {
            return [0.0; 3];
        }
        // N(−d₁) and N(−d₂) of the Black-Scholes formula.
        let moneyness = strike.ln() - logs.current;
        let [asset_probability, cash_probability] = if self.residual == 0.0 {
            [f64::from(moneyness > 0.0); 2]
        } else {
            [-0.5, 0.5].map(|half| normal_cdf(moneyness / self.residual + half * self.residual))
        };
        let asset_leg = if asset_probability > 0.0 {
            logs.current.min(LARGEST_LOG).exp() * asset_probability
        } else {
            0.0
        };
        [
            (strike * cash_probability - asset_leg) * normal_density(z),
            asset_probability * normal_density(z - self.loadings.current),
            cash_probability * normal_density(z - self.loadings.fixed),
        ]
    }

    /// The integrals by the trapezoid rule, which converges geometrically on a smooth function that vanishes at both
    /// ends. The error is the whole change from the last halving; `None` if that stays above the tolerance.
    fn by_trapezoids(&self, lower: f64, upper: f64, tolerance: f64) -> Option<[Estimate; 3]> {
        let rule_from = |first: f64, step: f64| {
            let nodes = (0..).map(|node| first + step * f64::from(node));
            let mut sums = [0.0; 3];
            for z in nodes.take_while(|&z| z > lower) {
                let values = self.integrands(z);
                sums = from_fn(|k| sums[k] + step.abs() * values[k]);
            }
            sums
        };
        let mut step = FIRST_STEP;
        let mut sums = rule_from(upper, -step);
        for _ in 0..MOST_HALVINGS {
            let between = rule_from(upper - 0.5 * step, -step);
            let changes: [f64; 3] = from_fn(|k| 0.5 * (between[k] - sums[k]));
            sums = from_fn(|k| sums[k] + changes[k]);
            if changes.iter().all(|change| change.abs() <= tolerance) {
                return Some(from_fn(|k| {
                    Estimate::rounded(sums[k]) + Estimate::new(0.0, changes[k].abs())
                }));
            }
            step *= 0.5;
        }
        None
    }

    /// The z that cover all three densities, up to where V alone repays the debt.
    fn limits(&self) -> (f64, f64) {
        let PerAsset { current, fixed } = self.loadings;
        let lower = current.min(0.0) - REACH;
        let upper = current.max(fixed) + REACH;
        if fixed > 0.0 {
            let repaid = 0.5 * fixed - self.log_forwards.fixed / fixed;
            return (lower, upper.min(repaid).max(lower));
        }
        (lower, upper)
    }

    /// The centres of the densities and the narrow bends of the put, in increasing order.
    fn cuts(&self, lower: f64, upper: f64) -> Vec<f64> {
        let centres = [self.loadings.current, self.loadings.fixed];
        let mut cuts = vec![0.0];
        cuts.extend(
            centres
                .into_iter()
                .filter(|centre| centre.abs() > FAR_CENTRE),
        );

        // The put bends where the forwards add up to 1. Their sum is convex, so there is at most one such z on
        // either side of its minimum. A search fails only where there is no such point.
        let minimum =
            brent(|z| Ok(self.slope(z)), lower, upper, MINIMUM_TOLERANCE).unwrap_or(lower);
        let log_sum = |z: f64| Ok(self.forwards(z).sum().max(SMALLEST_SUM).ln());
        for (from, to) in [(lower, minimum), (minimum, upper)] {
            let Ok(bend) = brent(log_sum, from, to, BEND_TOLERANCE) else {
                continue;
            };
            let width = self.residual * self.forwards(bend).current / self.slope(bend).abs();
            if width < NARROW_BEND {
                cuts.extend([bend - BEND_WIDTHS * width, bend, bend + BEND_WIDTHS * width]);
            }
        }
        cuts.sort_by(f64::total_cmp);
        cuts
    }
}
