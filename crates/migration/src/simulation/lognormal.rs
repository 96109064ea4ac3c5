//! The exact step of two correlated lognormal forwards.

use crate::assets::{Covariance, PerAsset};

/// The forwards after `time` at a constant yearly covariance, from the `moves` of two independent Brownian motions.
#[inline]
pub(super) fn step(
    forwards: PerAsset,
    covariance: Covariance,
    correlation: f64,
    time: f64,
    moves: [f64; 2],
) -> PerAsset {
    let noise = noise(covariance, correlation, moves);
    step_with_noise(forwards, covariance, time, noise)
}

/// What those moves add to each logarithm.
///
/// The `correlation` is read only if the current assets have no volatility, where the covariance cannot show it.
#[inline]
pub(super) fn noise(covariance: Covariance, correlation: f64, moves: [f64; 2]) -> PerAsset {
    // The Cholesky factor of the covariance.
    let volatility = covariance.current.sqrt();
    let loading = if volatility > 0.0 {
        covariance.cross / volatility
    } else {
        correlation * covariance.fixed.sqrt()
    };
    let residual = (covariance.fixed - loading * loading).max(0.0).sqrt();
    PerAsset {
        current: volatility * moves[0],
        fixed: loading * moves[0] + residual * moves[1],
    }
}

#[inline]
pub(super) fn step_with_noise(
    forwards: PerAsset,
    covariance: Covariance,
    time: f64,
    noise: PerAsset,
) -> PerAsset {
    PerAsset {
        current: forwards.current * (noise.current - 0.5 * covariance.current * time).exp(),
        fixed: forwards.fixed * (noise.fixed - 0.5 * covariance.fixed * time).exp(),
    }
}

/// The square of the noise in the forwards' sum, less its mean.
#[inline]
pub(super) fn surprise_in_variance(
    forwards: PerAsset,
    covariance: Covariance,
    time: f64,
    noise: PerAsset,
) -> f64 {
    let PerAsset { current, fixed } = forwards;
    let yearly = current * (current * covariance.current + 2.0 * fixed * covariance.cross)
        + fixed * fixed * covariance.fixed;
    (current * noise.current + fixed * noise.fixed).powi(2) - yearly * time
}
