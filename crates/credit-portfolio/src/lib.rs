//! Typed market data, scenarios, trades and results: the pricing and risk of a whole book, with no file format.
//!
//! [`MarketData`] holds curves and models under their names. A [`Trade`] is a [`Product`] in some size, and a
//! product names the market data that it requires. A [`Portfolio`] of both gives a [`Valuation`].
//!
//! ```
//! use credit_market::{Cds, CdsQuote, CdsQuotes, Tenor};
//! use credit_portfolio::*;
//!
//! let five_years = (Tenor::years(5)?.into(), CdsQuote::ParSpread(0.012));
//! let mut market = MarketData::default();
//! market.add_curve("USD", DiscountCurve::flat(0.03)?)?;
//! market.add_model("acme", QuotedCredit::from_quotes("USD", CdsQuotes::new(None, 0.4, [five_years])?))?;
//!
//! let trade = Trade::new("five", Product::cds(Cds::new(5.0, 0.4)?, "acme"));
//! let valuation = Portfolio::new(market, vec![trade])?.value(&PriceOptions::default());
//!
//! let priced = valuation.trades[0].outcome.clone()?;
//! let spread = priced.details.figure(Figure::PAR_SPREAD);
//! assert!(spread.is_some_and(|spread| (spread - 0.012).abs() < 1e-12));
//! # Ok::<(), Error>(())
//! ```

mod error;
mod holding;
mod market;
mod model;
mod names;
mod options;
mod parts;
mod portfolio;
mod products;
mod results;
mod revaluation;
mod risk;
mod shared_fits;
mod trade;
mod valuation;
mod warning;

pub use credit_numerics::Stop;
pub use error::{Error, Result};
pub use holding::Holding;
pub use market::{
    calibration::SpreadFit,
    change::Change,
    curve::DiscountCurve,
    data::MarketData,
    definition::ModelDefinition,
    dynamic::{DynamicModel, PriceFit},
    equity::EquityFit,
    fitted::FittedModels,
    hazard::{HazardMeasure, HazardPoints},
    index::IndexDefinition,
    inputs::{Input, InputKind, NamedInput},
    quoted::QuotedCredit,
    scenario::Scenario,
    solved::{SolvedFit, SolvedFits},
    swaptions::SwaptionFit,
};
pub use model::{any::Model, index::IndexModel, parties::Parties};
pub use names::{CurveName, ModelName, Requirement};
pub use options::PriceOptions;
pub use parts::Part;
pub use portfolio::Portfolio;
pub use products::{
    bond::BondSource, model_choice::ModelChoice, product::Product, swap_protection::SwapMethod,
    xva::terms::XvaTerms,
};
pub use results::{
    figures::{Figure, Record, Unit, Value},
    models::{
        CorrelationPoint, CurvePoint, FitResult, ModelMatrix, QuoteResult, QuotedCurve,
        RepricedInput,
    },
    priced::{CheckOutcome, Details, ExposurePoint, Priced},
    risk::{
        Buckets, CurrencyTotals, Hedge, HedgeInstrument, MarketRisk, Risk, RiskCheck,
        RiskComparison, Totals,
    },
};
pub use revaluation::{
    Revaluation,
    outcome::{ScenarioOptions, ScenarioOutcome, ScenarioValuation, TailRisk},
};
pub use shared_fits::Sharing;
pub use trade::Trade;
pub use valuation::{
    outcome::{ModelValuation, TradeValuation, Valuation},
    summand::Summand,
};
pub use warning::{Warning, WarningKind};
