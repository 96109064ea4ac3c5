//! The models that the grid takes: one name, one factor, and one source of jumps whose sizes have a density.

use crate::{
    example::{Jumps, LqjdTerms},
    explicit::factor_exponent,
    general::GeneralLqjd,
    reference::Reference,
    terms::{Factor, JumpSource},
};
use credit_numerics::special::{mean_decay, normal_cdf};
use stochastic::MeanReversion;

/// Such a model. Sizes of jumps, and their sum, are counted in standard deviations of one size.
pub(super) struct GatedName<'a> {
    pub(super) model: &'a GeneralLqjd,
    pub(super) source: &'a JumpSource,
    pub(super) factor: Factor,
    pub(super) intensity: MeanReversion,
    pub(super) correlation: f64,
    /// The standard deviation of a size.
    pub(super) deviation: f64,
    pub(super) mean_size: f64,
    /// The moves of the rate and of the intensity for a size of 1.
    pub(super) rate_move: f64,
    pub(super) intensity_move: f64,
}

impl<'a> GatedName<'a> {
    pub(super) fn new(reference: &'a Reference) -> Option<Self> {
        let model = reference.model();
        let resolved = model.resolved();
        let (&[name], [(_, factor)], [_]) = (
            &reference.names[..],
            &resolved.terms.factors[..],
            &resolved.terms.jumps[..],
        ) else {
            return None;
        };
        let (source, loadings) = resolved.sources().next()?;
        let [mean, mean_square] = source.size.moments().ok()?;
        let deviation = (mean_square - mean * mean).sqrt();
        let is_suitable = loadings.frequency.is_empty()
            && source.size.density(mean).is_some()
            && source.rate_loading * deviation > 0.0;
        is_suitable.then_some(Self {
            model,
            source,
            factor: *factor,
            intensity: resolved.intensity(name),
            correlation: resolved.correlation(0, 1 + name),
            deviation,
            mean_size: mean / deviation,
            rate_move: source.rate_loading * deviation,
            intensity_move: loadings.sensitivity[name]? * deviation,
        })
    }

    /// The integral over so many years of a unit rise in the intensity, as it decays.
    pub(super) fn duration(&self, years: f64) -> f64 {
        years * mean_decay(self.intensity.speed * years)
    }

    /// The factor's variance at a time, over that of a Brownian motion with its volatility.
    pub(super) fn variance_share(&self, time: f64) -> f64 {
        mean_decay(2.0 * self.factor.speed * time)
    }

    /// The factor's mean and standard deviation at a time.
    pub(super) fn factor_law(&self, time: f64) -> (f64, f64) {
        let factor = &self.factor;
        (
            factor.initial * (-factor.speed * time).exp(),
            factor.volatility * (time * self.variance_share(time)).sqrt(),
        )
    }

    /// The chance that the factor's square is below a bound at a time.
    pub(super) fn chance_below(&self, bound: f64, time: f64) -> f64 {
        let (mean, deviation) = self.factor_law(time);
        if deviation == 0.0 {
            return f64::from(mean * mean < bound);
        }
        let edge = bound.max(0.0).sqrt();
        normal_cdf((edge - mean) / deviation) - normal_cdf((-edge - mean) / deviation)
    }

    /// The threshold and the ceiling, each less the deterministic part of the rate at a time.
    ///
    /// The gate is open from the first up to just below the second.
    pub(super) fn bounds(&self, time: f64) -> [Option<f64>; 2] {
        let shift = self.model.deterministic_rate(time);
        [
            self.source.threshold.map(|level| level - shift),
            self.source.ceiling.map(|level| (level - shift).next_up()),
        ]
    }

    /// The coefficients of y² and y in ln Q over the years of the lag, and that of y in q/Q.
    pub(super) fn exponent_over_lag(&self) -> [f64; 3] {
        let terms = LqjdTerms {
            factor: self.factor,
            intensity: self.intensity,
            correlation: self.correlation,
            jumps: Jumps::new(0.0, self.source.size.clone()),
        };
        factor_exponent(&terms, self.source.lag)
    }
}
