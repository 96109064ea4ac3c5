//! Dates, curves, credit contracts and the ISDA standard CDS model.

mod bond;
mod cds;
mod curve;
mod legs;
mod market_model;
mod model;
mod payoff;
mod schedule;
mod shifts;
mod term_structure;

pub use bond::{BondDetails, ZeroBond};
pub use cds::{Cds, CdsDetails, Side};
pub use credit_numerics::{Accuracy, Error, Price, Pricer, Result};
pub use curve::Curve;
pub use market_model::MarketModel;
pub use model::{IntensityModel, Solution};
pub use payoff::{Interval, Payoff};
pub use schedule::{FREQUENCIES, MATURITIES, payment_times};
pub use shifts::Shifts;
pub use term_structure::{TermStructure, integrate_between};
