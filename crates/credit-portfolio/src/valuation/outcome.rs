//! The results of a whole portfolio.

use crate::{
    error::{Error, Result},
    holding::Holding,
    model::any::Model,
    names::ModelName,
    results::{
        models::{CurvePoint, FitResult, QuoteResult, QuotedCurve, RepricedInput},
        priced::Priced,
        risk::Totals,
    },
    warning::Warning,
};
use credit_market::Date;

/// The models and the trades of a portfolio, in its order. What failed holds its error in its place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Valuation {
    /// The valuation date.
    pub valuation_date: Option<Date>,
    /// Every model.
    pub models: Vec<ModelValuation>,
    /// Every trade.
    pub trades: Vec<TradeValuation>,
    /// The sums over the trades, if risk was asked for.
    pub totals: Option<Totals>,
    /// Warnings on the whole. Models and trades have their own.
    pub warnings: Vec<Warning>,
}

impl Valuation {
    /// The result of the trade with this id.
    pub fn trade(&self, id: &str) -> Option<&TradeValuation> {
        self.trades.iter().find(|trade| trade.id == id)
    }

    /// The result of the model with this name.
    pub fn model(&self, name: &str) -> Option<&ModelValuation> {
        self.models.iter().find(|model| model.name.as_str() == name)
    }
}

/// One model, as it was used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ModelValuation {
    /// Its name.
    pub name: ModelName,
    /// The name of its type.
    pub kind: &'static str,
    /// Whether it is one of many that were loaded together.
    pub optional: bool,
    /// The model after its bootstrap or fit, or why there is none.
    pub outcome: Result<Model, Error>,
    /// The recovery of trades that take the model's.
    pub recovery: Option<f64>,
    /// The quotes that it was built from or fitted to.
    pub quotes: Vec<QuoteResult>,
    /// How its fit went.
    pub fit: Option<FitResult>,
    /// Its inputs, priced afresh under it, if a check was asked for.
    pub check: Vec<RepricedInput>,
    /// Its survival and spread curves by name, if profiles were asked for.
    pub curves: Vec<(String, Vec<CurvePoint>)>,
    /// With them, its par spreads beside any quotes that it rests on.
    pub quoted_curve: Option<QuotedCurve>,
    /// What a user should know before relying on it.
    pub warnings: Vec<Warning>,
}

/// One trade.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TradeValuation {
    /// Its id.
    pub id: String,
    /// The name of its type; empty if that could not be read.
    pub kind: &'static str,
    /// The position of its model in [`Valuation::models`]; of the first, if it has several.
    pub model: Option<usize>,
    /// What its amounts are scaled by: the notional times any factor.
    pub notional: f64,
    /// Its terms and its currency.
    pub holding: Holding,
    /// Its price, or what is wrong with it.
    pub outcome: Result<Priced, Error>,
}
