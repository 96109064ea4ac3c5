//! Market data as a value, and the curves and models that are built from it.
//!
//! A *definition* says what a model is made from. *Building* bootstraps or fits it. A built model then *follows*
//! the small moves behind a sensitivity, on the discretisations that its fit settled on.

mod bond_prices;
pub(crate) mod build;
pub(crate) mod built;
pub(crate) mod bump;
pub(crate) mod calibration;
pub(crate) mod change;
pub(crate) mod curve;
pub(crate) mod data;
pub(crate) mod definition;
pub(crate) mod dynamic;
pub(crate) mod equity;
pub(crate) mod fitted;
pub(crate) mod gradient;
pub(crate) mod hazard;
pub(crate) mod index;
pub(crate) mod inputs;
pub(crate) mod option_quotes;
mod price_fit;
pub(crate) mod quoted;
pub(crate) mod scenario;
pub(crate) mod solved;
pub(crate) mod swaptions;
pub(crate) mod time;
