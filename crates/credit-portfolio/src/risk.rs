//! Sensitivities: from a trade's gradient, or by moving an input and pricing again on the unmoved discretisation.
//!
//! Trades are grouped by the market data that they require. Each move of that data is built once for the group.

mod adjoint;
pub(crate) mod book;
mod bumped;
mod check;
pub(crate) mod delta;
mod full_move;
pub(crate) mod hedges;
mod market_risk;
mod parameters;
mod position;
mod quotes;
mod rough;
mod rough_buckets;
