//! Control variates for a long maturity, where discounting by the rate's jumps is far from linear in them.
//!
//! At constant frequencies that discount factor has a mean by Campbell's formula, which reads no Riccati equation. It is also
//! independent of the factors, so its product with their noise has a mean of zero.

use super::{path::Sampler, scheme::Scheme};
use credit_numerics::quadrature::integrate;
use stochastic::JumpLaw;

/// The logarithms of the factor's relative second moment at which it serves. Below them the linear controls leave under a
/// hundredth of its variance, and above them its tail is too heavy for a regression.
const SPREADS: std::ops::Range<f64> = 0.02..1.0;

/// The tolerance of the quadrature, far below any sampling error.
const TOLERANCE: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(super) struct JumpDiscount {
    log_mean: f64,
}

impl JumpDiscount {
    pub(super) const CONTROLS: usize = 2;

    /// `None` if it would add little, has no variance, or a frequency depends on the factors.
    pub(super) fn new(scheme: &Scheme) -> Option<Self> {
        let log_moment = |power: f64| {
            let mut sum = 0.0;
            for source in &scheme.sources {
                let terms = source.terms;
                let transform = |years: f64| {
                    terms
                        .size
                        .transform((-power * terms.rate_loading * years).into())
                };
                transform(scheme.horizon).filter(|_| source.loadings.frequency.is_empty())?;
                let excess = |years: f64| transform(years).map_or(f64::NAN, |own| own.re - 1.0);
                sum += terms.frequency * integrate(excess, 0.0, scheme.horizon, TOLERANCE).value;
            }
            sum.is_finite().then_some(sum)
        };
        let log_mean = log_moment(1.0)?;
        let spread = log_moment(2.0)? - 2.0 * log_mean;
        SPREADS.contains(&spread).then_some(Self { log_mean })
    }

    /// Those of the path that was drawn last, in which the integral of Σy² has this `square_noise`.
    pub(super) fn controls(&self, sampler: &Sampler, square_noise: f64) -> [f64; Self::CONTROLS] {
        let scheme = sampler.scheme();
        let mut integral = 0.0;
        for jump in sampler.jumps() {
            let loading = scheme.sources[jump.source].terms.rate_loading;
            integral += loading * jump.size * (scheme.horizon - jump.time);
        }
        let surprise = (-integral - self.log_mean).exp_m1();
        [surprise, surprise * square_noise]
    }
}
