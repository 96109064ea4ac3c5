//! The coefficients of one direction.

use credit_numerics::{Range, Result};

/// The coefficients that belong to one direction at one point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Terms {
    /// Multiplies the second derivative: half the variance rate. Never negative.
    pub diffusion: f64,
    /// Multiplies the first derivative.
    pub drift: f64,
    /// This direction's part of the rate at which the solution decays.
    pub decay: f64,
    /// The product of the two directions' couplings multiplies the mixed derivative.
    pub coupling: f64,
}

/// How a first derivative is differenced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Drift {
    /// Between both neighbours: second order.
    #[default]
    Central,
    /// Towards the neighbour that the drift points to: first order, and never a negative weight.
    Upwind,
}

impl Terms {
    /// A quick test that passes nothing which [`checked`](Self::checked) would refuse.
    #[inline]
    pub(crate) fn is_ordinary(&self) -> bool {
        let sum = self.diffusion + self.drift + self.decay + self.coupling;
        sum.is_finite() & (self.diffusion >= 0.0)
    }

    pub(crate) fn checked(self) -> Result<Self> {
        Range::NON_NEGATIVE.check("diffusion", self.diffusion)?;
        Range::FINITE.check("drift", self.drift)?;
        Range::FINITE.check("decay", self.decay)?;
        Range::FINITE.check("coupling", self.coupling)?;
        Ok(self)
    }

    /// The mean of two sets of terms, with `lower_share` on the first.
    pub(crate) fn mean(below: Self, above: Self, lower_share: f64) -> Self {
        let mix = |below: f64, above: f64| above + lower_share * (below - above);
        Self {
            diffusion: mix(below.diffusion, above.diffusion),
            drift: mix(below.drift, above.drift),
            decay: mix(below.decay, above.decay),
            coupling: mix(below.coupling, above.coupling),
        }
    }
}
