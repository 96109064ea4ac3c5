//! The rate and the intensity, each split into a random level and a deterministic rest.
//!
//! A solver steps only the levels. Everything else is a factor that depends on time alone: the shifts, Hull-White's
//! mean, and the whole of a process that has no noise.

use crate::{counterparty::Counterparty, rate::RateDynamics};
use credit_market::{Curve, HullWhite};
use credit_numerics::Price;
use stochastic::Cir;

/// The random part of the rate or of the intensity.
#[derive(Clone, Debug)]
pub(super) enum Factor {
    /// There is none, and the level stays at zero.
    Still,
    /// Hull-White's state less its mean. It starts at zero and reverts to it.
    Gaussian(HullWhite),
    Cir(Cir),
}

pub(super) struct Factors {
    issuer: Counterparty,
    pub(super) rate: Factor,
    pub(super) intensity: Factor,
}

impl Factor {
    fn of_cir(process: Cir) -> Self {
        let stays_at_zero = process.initial() == 0.0 && process.speed() * process.mean() == 0.0;
        if process.volatility() == 0.0 || stays_at_zero {
            return Self::Still;
        }
        Self::Cir(process)
    }

    pub(super) fn is_still(&self) -> bool {
        matches!(self, Self::Still)
    }

    pub(super) fn initial(&self) -> f64 {
        match self {
            Self::Cir(process) => process.initial(),
            Self::Still | Self::Gaussian(_) => 0.0,
        }
    }
}

/// The largest deviation that a Gaussian level has by a time.
pub(super) fn deviation_by(model: &HullWhite, horizon: f64) -> f64 {
    let changes = model.volatility().breakpoints().iter().copied();
    let times = changes.filter(|&time| time < horizon).chain([horizon]);
    times
        .map(|time| model.variance(time))
        .fold(0.0, f64::max)
        .sqrt()
}

/// The least and the greatest Gaussian level that discounted paths pass with a probability above about `escape`.
pub(super) fn gaussian_reach(model: &HullWhite, horizon: f64, escape: f64) -> [f64; 2] {
    let reach = (-2.0 * escape.ln()).sqrt() * deviation_by(model, horizon);
    // Discounting favours the paths of low rates, and moves their centre down by the state's mean.
    [-reach - model.mean(horizon), reach]
}

/// −ln of the bond of a CIR process that has no noise, or 0 if its level is stepped.
fn integral_if_still(factor: &Factor, process: &Cir, time: f64) -> f64 {
    if !factor.is_still() || (process.initial() == 0.0 && process.mean() == 0.0) {
        return 0.0;
    }
    let bond = process.bond_exponent(time);
    bond.duration * process.initial() - bond.constant
}

impl Factors {
    pub(super) fn new(issuer: Counterparty, horizon: f64) -> Self {
        let dynamics = &issuer.dynamics;
        Self {
            rate: match &dynamics.rate {
                RateDynamics::HullWhite(model) if deviation_by(model, horizon) == 0.0 => {
                    Factor::Still
                }
                RateDynamics::HullWhite(model) => Factor::Gaussian(model.clone()),
                RateDynamics::Cir(process) => Factor::of_cir(*process),
            },
            intensity: Factor::of_cir(dynamics.intensity),
            issuer,
        }
    }

    /// Today's levels of the intensity and of the rate, in the order of a grid's axes.
    pub(super) fn start(&self) -> [f64; 2] {
        [&self.intensity, &self.rate].map(Factor::initial)
    }

    /// The curves that a gradient is by: the discount curve or the rate's shift, and the intensity's shift.
    pub(super) fn curves(&self) -> [&Curve; 2] {
        [
            self.issuer.rate_shift().flat_part(),
            self.issuer.shifts.intensity(),
        ]
    }

    pub(super) fn correlation(&self) -> f64 {
        self.issuer.dynamics.correlation
    }

    /// The times at which the rate's volatility or the intensity's shift jumps, in no order.
    pub(super) fn breakpoints(&self) -> impl Iterator<Item = f64> + '_ {
        let of_rate = self.issuer.dynamics.rate.breakpoints().iter();
        of_rate
            .chain(self.issuer.shifts.intensity().breakpoints())
            .copied()
    }

    /// The times at which the rate's deterministic part jumps, in increasing order.
    pub(super) fn rate_jumps(&self) -> &[f64] {
        self.issuer.rate_shift().breakpoints()
    }

    /// The integral of the rate's deterministic part from 0 to a time, but for [`rate_mean`](Self::rate_mean).
    pub(super) fn rate_integral(&self, time: f64) -> f64 {
        let own = match &self.issuer.dynamics.rate {
            RateDynamics::Cir(process) => integral_if_still(&self.rate, process, time),
            RateDynamics::HullWhite(_) => 0.0,
        };
        own + self.issuer.rate_shift().integral(time)
    }

    /// The mean that a Gaussian level leaves out.
    pub(super) fn rate_mean(&self, time: f64) -> f64 {
        match &self.rate {
            Factor::Gaussian(model) => model.mean(time),
            Factor::Still | Factor::Cir(_) => 0.0,
        }
    }

    /// The probability of surviving the intensity's deterministic part.
    pub(super) fn survival(&self, time: f64) -> f64 {
        let own = integral_if_still(&self.intensity, &self.issuer.dynamics.intensity, time);
        (-own - self.issuer.shifts.intensity().integral(time)).exp()
    }

    pub(super) fn with_warnings(&self, price: Price) -> Price {
        self.issuer.with_warnings(price)
    }
}
