//! The derivatives of a value by the built curves that it reads.

use crate::names::{CurveName, ModelName};
use credit_market::{Gradient, PoolGradient};

/// One term of the derivatives of a value per unit notional. Each holds every other built curve as it is.
#[derive(Clone, Debug)]
pub(crate) enum GradientTerm {
    /// By the forward rates of a curve.
    Curve(CurveName, Vec<f64>),
    /// By the two curves of a `market` model.
    Name(ModelName, Gradient),
    /// By the curve that a dynamic model is on, and by the shift of its intensity. Its volatility is held.
    Dynamic(ModelName, Gradient),
    /// By the curves that the trades on an `index` model use.
    Pool(ModelName, PoolGradient),
}

/// All the terms; `None` if the product has no way to them, and its quotes must be moved one by one.
pub(crate) type MarketGradient = Option<Vec<GradientTerm>>;

/// The terms from a rougher discretisation than the price's.
pub(crate) struct RoughGradient {
    /// The value per unit notional on that discretisation.
    pub(crate) value: f64,
    pub(crate) terms: Vec<GradientTerm>,
}
