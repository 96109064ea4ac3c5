//! Options to buy or sell protection, on one name or on an index.
//!
//! Every formula gives only the time value. The intrinsic value is added once, so put-call parity is exact.

mod contract;
pub(crate) mod exercise;
mod formula;
mod forward;
mod index_gradient;
mod name_gradient;
mod on_index;
mod on_name;
mod pedersen;

pub use contract::{CdsOption, IndexFormula, OptionDetails, OptionQuote, OptionRight, Strike};
pub use exercise::Exercise;
