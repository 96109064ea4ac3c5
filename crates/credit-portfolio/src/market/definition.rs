//! What a named model is made from, whatever its kind.

use super::{
    built::{BuiltMarket, BuiltModel},
    bump::Bump,
    change::{Change, QuoteChange},
    dynamic::DynamicModel,
    equity::EquityFit,
    index::IndexDefinition,
    inputs::NamedInput,
    quoted::QuotedCredit,
    solved::SolvedFit,
};
use crate::{
    error::{Error, Result},
    model::any::Model,
    names::{CurveName, ModelName, Requirement},
    warning::Warning,
};
use credit_market::{BondQuotes, CdsConventions, Currency};
use credit_numerics::Accuracy;
use std::sync::Arc;

/// What a named model is made from. [`QuotedCredit`], [`DynamicModel`] and [`IndexDefinition`] convert into it.
#[derive(Clone, Debug)]
pub struct ModelDefinition {
    source: Source,
    currency: Option<Currency>,
    optional: bool,
    warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
enum Source {
    Quoted(QuotedCredit),
    Dynamic(DynamicModel),
    Index(Box<IndexDefinition>),
    /// Quotes that could not be read, and why.
    Unreadable(Arc<str>),
}

impl From<QuotedCredit> for ModelDefinition {
    fn from(quoted: QuotedCredit) -> Self {
        Self::new(Source::Quoted(quoted))
    }
}

impl From<DynamicModel> for ModelDefinition {
    fn from(model: DynamicModel) -> Self {
        Self::new(Source::Dynamic(model))
    }
}

impl From<IndexDefinition> for ModelDefinition {
    fn from(index: IndexDefinition) -> Self {
        Self::new(Source::Index(Box::new(index)))
    }
}

impl ModelDefinition {
    fn new(source: Source) -> Self {
        Self {
            source,
            currency: None,
            optional: false,
            warnings: Vec::new(),
        }
    }

    /// Stands for a name whose quotes could not be read. It fails, with this reason, whatever needs it.
    pub fn unreadable(reason: impl Into<Arc<str>>) -> Self {
        Self::new(Source::Unreadable(reason.into()))
    }

    /// Says which currency it is in. Otherwise it has that of the market data that it reads.
    #[must_use]
    pub fn with_currency(self, currency: Currency) -> Self {
        let currency = Some(currency);
        Self { currency, ..self }
    }

    /// Marks it as one of many that were loaded together. If no trade needs it, it is neither checked nor
    /// profiled, and its failure is no failure of the valuation.
    #[must_use]
    pub fn optional(self) -> Self {
        Self {
            optional: true,
            ..self
        }
    }

    /// Adds a doubt about its inputs, which the model and every trade on it then report.
    #[must_use]
    pub fn with_warning(mut self, warning: Warning) -> Self {
        self.warnings.push(warning);
        self
    }

    /// The name of its type, such as `market` or `lqjd`.
    pub fn kind(&self) -> &'static str {
        match &self.source {
            Source::Quoted(_) | Source::Unreadable(_) => "market",
            Source::Dynamic(model) => model.start().kind(),
            Source::Index(_) => "index",
        }
    }

    /// The index, if it is one.
    pub fn index(&self) -> Option<&IndexDefinition> {
        match &self.source {
            Source::Index(index) => Some(index),
            _ => None,
        }
    }

    /// A dynamic model as it was given, before any fit.
    pub fn given_model(&self) -> Option<&Model> {
        match &self.source {
            Source::Dynamic(model) => Some(model.start()),
            _ => None,
        }
    }

    /// The market data that it is built from.
    pub fn requirements(&self) -> Vec<Requirement> {
        match &self.source {
            Source::Quoted(quoted) => vec![Requirement::Curve(quoted.discount().clone())],
            Source::Dynamic(model) => model.requirements(),
            Source::Index(index) => index.requirements(),
            Source::Unreadable(_) => Vec::new(),
        }
    }

    /// The curve that its quotes are bootstrapped on, if it has any.
    pub(crate) fn discount(&self) -> Option<&CurveName> {
        match &self.source {
            Source::Quoted(quoted) => Some(quoted.discount()),
            Source::Index(index) => Some(index.discount()),
            Source::Dynamic(_) | Source::Unreadable(_) => None,
        }
    }

    pub(crate) fn dynamic(&self) -> Option<&DynamicModel> {
        match &self.source {
            Source::Dynamic(model) => Some(model),
            _ => None,
        }
    }

    pub(crate) fn is_optional(&self) -> bool {
        self.optional
    }

    pub(crate) fn own_currency(&self) -> Option<Currency> {
        self.currency
    }

    pub(crate) fn own_recovery(&self) -> Option<f64> {
        match &self.source {
            Source::Quoted(quoted) => Some(quoted.recovery()),
            Source::Dynamic(model) => model.own_recovery(),
            Source::Index(index) => Some(index.recovery()),
            Source::Unreadable(_) => None,
        }
    }

    /// The conventions of its own quotes, if it has dated ones.
    pub(crate) fn conventions(&self) -> Option<&CdsConventions> {
        match &self.source {
            Source::Quoted(quoted) => quoted.conventions(),
            Source::Index(index) => Some(index.conventions()),
            Source::Dynamic(_) | Source::Unreadable(_) => None,
        }
    }

    /// The bonds that it is bootstrapped from, if it is.
    pub(crate) fn bonds(&self) -> Option<&BondQuotes> {
        match &self.source {
            Source::Quoted(quoted) => quoted.bonds(),
            _ => None,
        }
    }

    /// Its fit to the stock market, if it has one.
    pub(crate) fn equity_fit(&self) -> Option<&EquityFit> {
        match &self.source {
            Source::Dynamic(model) => model.equity_fit(),
            _ => None,
        }
    }

    /// Whether it takes its rates from the market data directly, and not only through quotes that it is fitted to.
    pub(crate) fn reads_rates(&self) -> bool {
        !matches!(&self.source, Source::Dynamic(model) if !model.reads_rates())
    }

    /// Whether it is bootstrapped from its own quotes.
    pub(crate) fn is_quoted(&self) -> bool {
        matches!(self.source, Source::Quoted(_))
    }

    /// The quotes and the parameters that a scenario can move.
    pub(super) fn inputs(&self, name: &ModelName) -> Vec<NamedInput> {
        match &self.source {
            Source::Quoted(quoted) => quoted.inputs(name),
            Source::Dynamic(model) => model.inputs(name),
            Source::Index(index) => index.inputs(name),
            Source::Unreadable(_) => Vec::new(),
        }
    }

    /// Bootstraps or fits it. `market` must hold its requirements.
    pub(crate) fn build(
        &self,
        name: &ModelName,
        market: &BuiltMarket,
        accuracy: &Accuracy,
    ) -> Result<BuiltModel> {
        let mut built = match &self.source {
            Source::Quoted(quoted) => quoted.build(market)?,
            Source::Dynamic(model) => model.build(market, accuracy)?,
            Source::Index(index) => index.build(name, None, market, accuracy)?,
            Source::Unreadable(reason) => return Err(Error::Unreadable(reason.clone())),
        };
        built.warnings.extend_from_slice(&self.warnings);
        Ok(built)
    }

    /// Whether building it takes a search of more than microseconds, which one name's bootstrap does not.
    pub(crate) fn has_fit(&self) -> bool {
        match &self.source {
            Source::Dynamic(model) => model.has_fit(),
            Source::Index(index) => index.has_fit(),
            Source::Quoted(_) | Source::Unreadable(_) => false,
        }
    }

    /// Whether only the process that fits it can report on it and find its risk. Elsewhere it gives prices alone.
    pub(crate) fn keeps_fit_to_itself(&self) -> bool {
        self.dynamic()
            .is_some_and(DynamicModel::keeps_fit_to_itself)
    }

    /// What the fit of the `built` model found.
    pub(crate) fn solved(&self, built: &BuiltModel) -> Result<SolvedFit> {
        let mut solved = match &self.source {
            Source::Dynamic(model) => model.solved(&built.model)?,
            Source::Index(_) => IndexDefinition::solved(&built.model),
            Source::Quoted(_) | Source::Unreadable(_) => SolvedFit::default(),
        };
        solved.warnings.clone_from(&built.warnings);
        Ok(solved)
    }

    /// The model that [`solved`](Self::solved) was given, with no search.
    pub(crate) fn restore(
        &self,
        name: &ModelName,
        solved: &SolvedFit,
        market: &BuiltMarket,
        accuracy: &Accuracy,
    ) -> Result<BuiltModel> {
        let mut built = match &self.source {
            Source::Dynamic(model) => model.restore(solved, market)?,
            Source::Index(index) => index.build(name, Some(solved), market, accuracy)?,
            Source::Quoted(_) | Source::Unreadable(_) => self.build(name, market, accuracy)?,
        };
        built.warnings.clone_from(&solved.warnings);
        Ok(built)
    }

    /// The model under a bump; `None` if the bump leaves it as it is. `market` must hold its moved requirements.
    pub(crate) fn follow(
        &self,
        name: &ModelName,
        bump: Bump,
        market: &BuiltMarket,
        accuracy: &Accuracy,
    ) -> Result<Option<BuiltModel>> {
        let inputs_moved = market.has_moved_any(&self.requirements());
        let quotes_moved = bump.of_spreads(name).is_some() || bump.recovery_rise() != 0.0;
        match &self.source {
            Source::Quoted(quoted) if inputs_moved || quotes_moved => {
                quoted.follow(name, bump, market).map(Some)
            }
            Source::Dynamic(model) if inputs_moved => {
                model.follow(name, bump, market, accuracy).map(Some)
            }
            Source::Index(index) if inputs_moved || quotes_moved => {
                index.follow(name, bump, market).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub(crate) fn with_quotes_changed(&self, changes: &[QuoteChange]) -> Result<Self> {
        match &self.source {
            Source::Quoted(quoted) => {
                let quoted = quoted.with_quotes_changed(changes)?;
                Ok(self.with_source(Source::Quoted(quoted)))
            }
            Source::Index(index) => Ok(self.with_index(index.with_quotes_changed(changes)?)),
            Source::Dynamic(_) => Err(self.lacks("quote")),
            Source::Unreadable(_) => Ok(self.clone()),
        }
    }

    pub(crate) fn with_recovery(&self, recovery: f64) -> Result<Self> {
        Ok(self.with_source(match &self.source {
            Source::Quoted(quoted) => Source::Quoted(quoted.with_recovery(recovery)?),
            Source::Dynamic(model) => Source::Dynamic(model.clone().with_recovery(recovery)?),
            Source::Index(index) => Source::Index(Box::new(index.with_recovery(recovery)?)),
            Source::Unreadable(_) => self.source.clone(),
        }))
    }

    pub(crate) fn with_parameter_changed(&self, name: &str, change: Change) -> Result<Self> {
        match &self.source {
            Source::Dynamic(model) => {
                Ok(self.with_source(Source::Dynamic(model.with_parameter_changed(name, change)?)))
            }
            Source::Index(index) => {
                Ok(self.with_index(index.with_parameter_changed(name, change)?))
            }
            Source::Quoted(_) | Source::Unreadable(_) => Err(self.lacks("parameter")),
        }
    }

    /// The error for a move of an input that this kind of model does not have.
    pub(crate) fn lacks(&self, input: &str) -> Error {
        let accepted = format!("left alone, as this model of type {} has none", self.kind());
        Error::invalid(input, "moved", accepted)
    }

    fn with_index(&self, index: IndexDefinition) -> Self {
        self.with_source(Source::Index(Box::new(index)))
    }

    fn with_source(&self, source: Source) -> Self {
        Self {
            source,
            currency: self.currency,
            optional: self.optional,
            warnings: self.warnings.clone(),
        }
    }
}
