//! Dates, curves, credit contracts and the ISDA standard CDS model.
//!
//! The bond and CDS legs are written once, over [`IntensityModel`]. Whatever implements that trait prices
//! [`ZeroBond`], [`CouponBond`], [`Cds`] and [`StandardCds`]; [`MarketModel`] is the one that comes from quotes.
//!
//! ```
//! use credit_market::*;
//!
//! let conventions = CdsConventions::new(Date::constant(2024, 10, 9))?;
//! let spreads = [(Tenor::years(1)?, 0.008), (Tenor::years(5)?, 0.015)];
//! let quotes = spreads.map(|(tenor, spread)| (tenor.into(), CdsQuote::ParSpread(spread)));
//! let model = CdsQuotes::new(Some(conventions.clone()), 0.4, quotes)?.bootstrap(&Curve::flat(0.04)?)?;
//!
//! let cds = StandardCds::new(&conventions, Tenor::years(5)?, 0.01, 0.4)?;
//! let price = model.price(&cds, &Accuracy::default())?;
//! assert_eq!(cds.maturity(), Date::constant(2029, 12, 20));
//! assert!((price.details.par_spread - 0.015).abs() < 1e-14);
//! # Ok::<(), Error>(())
//! ```

mod bond;
mod cds;
mod cds_book;
mod cds_quotes;
mod coupon_bond;
mod currency;
mod curve;
mod dates;
mod gaussian;
mod gradient;
mod hazard_solver;
mod hull_white;
mod index;
mod interval;
mod isda;
mod legs;
mod market_model;
mod model;
mod option;
mod payoff;
mod quote_form;
mod schedule;
mod shifts;
pub mod simulation;
mod swap;
mod tabulated;
mod term_structure;

pub use bond::{BondDetails, ZeroBond};
pub use cds::{Cds, CdsDetails, Side};
pub use cds_book::CdsBook;
pub use cds_quotes::{CdsQuote, CdsQuotes};
pub use coupon_bond::{
    BondCurve, BondPayment, BondQuote, BondQuotes, BondTerms, BondYield, CallStage, CallableBond,
    CallableDetails, CouponBond, CouponBondDetails, ImpliedHazard, QuotedBond,
};
pub use credit_numerics::{Accuracy, Error, Price, Pricer, Result};
pub use currency::Currency;
pub use curve::Curve;
pub use dates::{Adjustment, Calendar, DayCount, FinancialCentre, Tenor, Term, years_between};
pub use gaussian::negative_intensity_warning;
pub use gradient::{Gradient, GradientSum, curves::GradientCurves, quotes::QuoteJacobian};
pub use hull_white::{HullWhite, SwaptionQuote};
pub use index::PoolGradient;
pub use index::{
    Constituent, CreditIndex, IndexCds, IndexDetails, Intrinsic, Pool, PoolLegs, PoolPeriod,
    PoolSchedule, Tranche, TrancheDetails,
};
pub use interval::Interval;
pub use isda::{
    CdsConventions, CouponFlow, DefaultAccrual, FlatHazard, MarketQuote, RateConventions,
    RateInstrument, RateQuotes, StandardCds, StandardDetails,
};
pub use jiff::civil::Date;
pub use market_model::MarketModel;
pub use model::{IntensityModel, Solution};
pub use option::{
    CdsOption, Exercise, IndexFormula, OptionDetails, OptionQuote, OptionRight, Strike,
};
pub use payoff::Payoff;
pub use schedule::{FREQUENCIES, MATURITIES, payment_times};
pub use shifts::{ModelCurve, Shifts, ShortRateShift};
pub use swap::{
    DatedSwap, Fixings, FloatingCoupon, FloatingRate, Payment, ResolvedSwap, SwapCashFlow,
    SwapConventions, SwapCurves, SwapFlows, SwapSide, SwapValue, projection_annuity,
    projection_curve,
};
pub use tabulated::{Densities, HORIZONS, Panels, tabulate};
pub use term_structure::{TermStructure, integrate_between};
