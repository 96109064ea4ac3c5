//! The coordinates, in which every threshold is a line of constant x.
//!
//! With the total trigger they are x = ln(S + V) and y = ln(V/S), where V is at its sale value. With the current
//! trigger they are x = ln S and y = ln V − shear·x − frame_speed·t. The shear is for a correlation near −1, where
//! the assets hardly leave one line, and a grid that crosses that line would blur it.

use crate::{
    Trigger,
    assets::{Covariance, PerAsset},
    firm::{Firm, Shortfall},
};
use fd_grid::{Derivatives, Terms};
use std::ops::Range;

/// An asset is lifted to at least this share of the whole, and the price moved back along its delta. So an asset
/// that is worth nothing needs no method of its own, and still has a delta.
const LEAST_SHARE: f64 = 1e-7;

// The rest were chosen by experiment.

/// How many times that share the lifting may move a probability or a delta.
const LIFTING_EFFECT: f64 = 20.0;
/// The value is moved back along a slope in y. A lifted asset may have no volatility, and across the tiny cells that it
/// would then get, that slope would be all rounding. So y is given room for this deviation.
const DEVIATION_OF_LIFTED: f64 = 0.1;
/// A shear helps only if both assets matter, with the fixed assets' share of the risk in this range.
const SHARES_FOR_SHEAR: Range<f64> = 0.03..0.9;
/// It also needs the fixed assets to be less than this many times as volatile as the current ones.
const VOLATILITY_RATIO_FOR_SHEAR: f64 = 4.0;
/// A plan can impose a shear beyond that. The current assets' volatility then counts as at least this share of the
/// fixed assets', which bounds the shear.
const LEAST_VOLATILITY_SHARE: f64 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Coordinates<'a> {
    pub(super) firm: &'a Firm,
    /// The firm's assets after any lifting.
    pub(super) assets: PerAsset,
    pub(super) shear: f64,
    frame_speed: f64,
}

/// The share of the assets that are fixed ones, on a line of constant y under the total trigger.
pub(super) fn fixed_share(y: f64) -> f64 {
    1.0 / (1.0 + (-y).exp())
}

impl<'a> Coordinates<'a> {
    pub(super) fn new(firm: &'a Firm) -> Self {
        let least = LEAST_SHARE * firm.assets.sum().min(1.0);
        // Lifting must not carry the trigger over a threshold.
        let least_current = match (firm.trigger, firm.thresholds.first()) {
            (Trigger::Current, Some(lowest)) => least.min(LEAST_SHARE * lowest),
            _ => least,
        };
        // Nor may it move the trigger away from a barrier.
        let least_current = match (firm.trigger, firm.barrier) {
            (Trigger::Current, Some(_)) => 0.0,
            _ => least_current,
        };
        Self {
            firm,
            assets: PerAsset {
                current: firm.assets.current.max(least_current),
                fixed: firm.assets.fixed.max(least),
            },
            shear: 0.0,
            frame_speed: firm.rate,
        }
    }

    /// Whether [`sheared`](Self::sheared) coordinates would converge faster.
    pub(super) fn benefits_from_shear(&self) -> bool {
        let firm = self.firm;
        let PerAsset { current, fixed } = firm.volatilities[firm.rating];
        firm.trigger == Trigger::Current
            && firm.has_opposed_assets()
            && SHARES_FOR_SHEAR.contains(&self.fixed_share_of_risk())
            && fixed < VOLATILITY_RATIO_FOR_SHEAR * current
    }

    /// The coordinates in which y has no drift and is independent of x, in the firm's own rating.
    pub(super) fn sheared(self) -> Self {
        let firm = self.firm;
        let PerAsset { current, fixed } = firm.volatilities[firm.rating];
        let divisor = current
            .max(LEAST_VOLATILITY_SHARE * fixed)
            .max(f64::MIN_POSITIVE);
        let shear = firm.correlation * fixed / divisor;
        let current_drift = firm.rate - 0.5 * current * current;
        let fixed_drift = firm.rate - 0.5 * fixed * fixed;
        Self {
            shear,
            frame_speed: fixed_drift - shear * current_drift,
            ..self
        }
    }

    /// The least deviation of y that a grid makes room for.
    pub(super) fn least_y_deviation(&self) -> f64 {
        if self.assets == self.firm.assets {
            0.0
        } else {
            DEVIATION_OF_LIFTED
        }
    }

    /// A bound on what lifting an asset does to a probability or a delta.
    pub(super) fn lifting_error(&self) -> f64 {
        if self.assets == self.firm.assets {
            0.0
        } else {
            LIFTING_EFFECT * LEAST_SHARE
        }
    }

    /// The fixed assets' share of the firm's risk, with each asset at its highest volatility.
    pub(super) fn fixed_share_of_risk(&self) -> f64 {
        let volatilities = PerAsset::highest(&self.firm.volatilities);
        let current = self.assets.current * volatilities.current;
        let fixed = self.assets.fixed * volatilities.fixed;
        fixed / (current + fixed + f64::MIN_POSITIVE)
    }

    /// x and y at time 0.
    pub(super) fn start(&self) -> [f64; 2] {
        let logs = self.assets.map(f64::ln);
        match self.firm.trigger {
            Trigger::Total => [self.assets.sum().ln(), logs.fixed - logs.current],
            Trigger::Current => [logs.current, logs.fixed - self.shear * logs.current],
        }
    }

    /// The logarithms of the assets at a point and a time, under the current trigger.
    pub(super) fn logs(&self, x: f64, y: f64, time: f64) -> PerAsset {
        PerAsset {
            current: x,
            fixed: y + self.shear * x + self.frame_speed * time,
        }
    }

    /// The logarithm of the assets that are not part of the trigger eˣ, at maturity and at x = 0.
    pub(super) fn log_other_assets(&self, y: f64) -> f64 {
        match self.firm.trigger {
            Trigger::Total => f64::NEG_INFINITY,
            Trigger::Current => self.logs(0.0, y, self.firm.maturity).fixed,
        }
    }

    /// The equation's coefficients along x, by Itô's lemma. Their coupling is the covariance rate of x and y.
    #[inline]
    pub(super) fn x_terms(&self, rating: usize, fixed_share: f64) -> Terms {
        let Covariance {
            current,
            fixed,
            cross,
        } = self.firm.covariance(rating);
        let variance = self.firm.trigger_variance(rating, fixed_share);
        let coupling = match self.firm.trigger {
            Trigger::Total => {
                fixed_share * (fixed - cross) + (1.0 - fixed_share) * (cross - current)
            }
            Trigger::Current => cross - self.shear * current,
        };
        Terms {
            diffusion: 0.5 * variance,
            drift: self.firm.rate - 0.5 * variance,
            decay: 0.0,
            coupling,
        }
    }

    /// The equation's coefficients along y, which are constant within a rating.
    #[inline]
    pub(super) fn y_terms(&self, rating: usize) -> Terms {
        let Covariance {
            current,
            fixed,
            cross,
        } = self.firm.covariance(rating);
        let Self {
            firm,
            shear,
            frame_speed,
            ..
        } = *self;
        let (variance, drift) = match firm.trigger {
            Trigger::Total => (current + fixed - 2.0 * cross, 0.5 * (current - fixed)),
            Trigger::Current => {
                let with_x = cross - shear * current;
                let x_drift = firm.rate - 0.5 * current;
                (
                    fixed - shear * (cross + with_x),
                    firm.rate - frame_speed - 0.5 * fixed - shear * x_drift,
                )
            }
        };
        Terms {
            diffusion: 0.5 * variance.max(0.0),
            drift,
            decay: 0.0,
            coupling: 1.0,
        }
    }

    /// The x and the y terms in one rating, at each of some nodes along y.
    pub(super) fn terms_along(&self, rating: usize, y: &[f64]) -> Vec<[Terms; 2]> {
        let along_y = self.y_terms(rating);
        let at = |&y: &f64| [self.x_terms(rating, fixed_share(y)), along_y];
        y.iter().map(at).collect()
    }

    /// The shortfall at the firm's own assets and its slopes in them, from the solution at the start.
    pub(super) fn shortfall(&self, at_start: Derivatives) -> Shortfall<f64> {
        let PerAsset { current, fixed } = self.assets;
        let slopes = match self.firm.trigger {
            Trigger::Total => {
                let through_total = at_start.x / (current + fixed);
                PerAsset {
                    current: through_total - at_start.y / current,
                    fixed: through_total + at_start.y / fixed,
                }
            }
            Trigger::Current => PerAsset {
                current: (at_start.x - self.shear * at_start.y) / current,
                fixed: at_start.y / fixed,
            },
        };
        // Undo any lifting.
        let value = at_start.value
            + slopes.current * (self.firm.assets.current - current)
            + slopes.fixed * (self.firm.assets.fixed - fixed);
        Shortfall { value, slopes }
    }
}
