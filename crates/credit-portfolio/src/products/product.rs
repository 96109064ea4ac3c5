//! A contract of any type, joined to the market data that prices it.

use super::request::Request;
use crate::{
    error::{Error, Result},
    market::{
        built::BuiltMarket,
        change::Change,
        data::MarketData,
        gradient::{MarketGradient, RoughGradient},
        inputs::InputKind,
    },
    names::Requirement,
    results::{
        figures::{Record, Value},
        priced::{Priced, Profiles},
        risk::NameEffects,
    },
};
use ccirs::Shortcuts;
use credit_market::{CdsBook, Side};
use credit_numerics::{Accuracy, Plan};
use std::{any::Any, fmt::Debug, sync::Arc};

/// The risk of a contract on the constituents of an index.
pub(crate) struct PoolRisk {
    pub(crate) names: Vec<NameEffects>,
    pub(crate) gradient: MarketGradient,
}

/// What the portfolio needs to know about a type of trade.
pub(crate) trait Pricing: Any + Debug + Send + Sync {
    /// The type's name in every output, such as `standard_cds`.
    fn kind(&self) -> &'static str;

    /// The market data that it reads. A move of anything else never reprices it.
    fn requirements(&self) -> Vec<Requirement>;

    /// Its terms as they were resolved, for a user to confirm.
    fn terms(&self) -> Record;

    /// The years to its last payment.
    fn horizon(&self) -> f64;

    /// The notional that its price is per unit of, when the trade's notional is 1.
    fn units(&self) -> f64 {
        1.0
    }

    /// Refuses market data that cannot price it, without building anything.
    fn validate(&self, data: &MarketData) -> Result<()>;

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced>;

    /// Its value in a bumped market. Only differences of this are used, so it may leave out a constant.
    fn bumped_value(
        &self,
        market: &BuiltMarket,
        request: &Request,
        _unmoved: &Priced,
    ) -> Result<f64> {
        Ok(self.price(market, request)?.value)
    }

    /// The derivatives of [`bumped_value`](Self::bumped_value) per unit notional, from which all its buckets follow.
    fn gradient(
        &self,
        _market: &BuiltMarket,
        _request: &Request,
        _unmoved: &Priced,
    ) -> Result<MarketGradient> {
        Ok(None)
    }

    /// About the share of a bucket that a move adds to its linear part because it holds an option.
    fn least_curvature(&self) -> f64 {
        0.0
    }

    /// Cheaper ways to repeat a price that has this plan, if it has any.
    fn shortcuts(&self, _plan: &Plan) -> Option<Shortcuts> {
        None
    }

    /// In place of the [`gradient`](Self::gradient), if it has [`shortcuts`](Self::shortcuts).
    fn rough_gradient(
        &self,
        _market: &BuiltMarket,
        _request: &Request,
    ) -> Result<Option<RoughGradient>> {
        Ok(None)
    }

    /// The derivatives per unit notional by the square of each piece of its Hull-White volatility, if it has a way to all
    /// of them at once.
    fn variance_gradient(
        &self,
        _market: &BuiltMarket,
        _request: &Request,
    ) -> Result<Option<Vec<f64>>> {
        Ok(None)
    }

    /// The sum of the sizes of the parts of its value, against which an error in it is judged.
    fn gross_value(&self, priced: &Priced) -> f64 {
        priced.value.abs()
    }

    /// Whether its [`bumped_value`](Self::bumped_value) in the unmoved market is its price, and need not be found again.
    fn repeats_its_price(&self) -> bool {
        false
    }

    /// Whether its value depends on the parameters of its models.
    fn reads_parameters(&self, _market: &BuiltMarket) -> bool {
        true
    }

    /// The derivatives of its value by the numbers of its own that stand for a model's, such as a volatility.
    fn own_derivatives(
        &self,
        _market: &BuiltMarket,
        _request: &Request,
        _unmoved: &Priced,
    ) -> Result<Vec<(&'static str, f64)>> {
        Ok(Vec::new())
    }

    /// Its value under a scenario. A quote of its own is held as in [`bumped_value`](Self::bumped_value).
    fn scenario_value(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<f64> {
        self.bumped_value(market, request, unmoved)
    }

    /// Adds it to the CDS on its one `market` model, if it is such a contract, and says whether it did.
    fn add_to_book(
        &self,
        _book: &mut CdsBook,
        _market: &BuiltMarket,
        _request: &Request,
    ) -> Result<bool> {
        Ok(false)
    }

    /// The name and the kind of the quote that it is priced from, if a scenario can move that.
    fn movable_quote(&self) -> Option<(&'static str, InputKind)> {
        None
    }

    /// The same product with that quote changed.
    fn with_quote_changed(&self, _change: Change) -> Result<Product> {
        Err(no_quote())
    }

    /// The name of its own quote among the buckets of CS01, if it is priced from one.
    fn own_quote(&self) -> Option<String> {
        None
    }

    /// Its value per unit notional just after a default of the quoted name; `None` if that changes nothing.
    fn value_at_default(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<Option<f64>>;

    /// Its risk per unit notional if it is on the constituents of an index. `raised` is the market with every spread
    /// raised.
    fn pool_risk(
        &self,
        _raised: &BuiltMarket,
        _request: &Request,
        _unmoved: &Priced,
    ) -> Result<Option<PoolRisk>> {
        Ok(None)
    }

    /// Whether it has a [`delta`](Self::delta).
    fn has_delta(&self) -> bool {
        false
    }

    /// Its change in value over that of its underlying, in the market with every spread `raised`.
    fn delta(
        &self,
        _raised: &BuiltMarket,
        _request: &Request,
        _unmoved: &Priced,
    ) -> Result<Option<f64>> {
        Ok(None)
    }

    /// Whether it has [`profiles`](Self::profiles).
    fn has_profiles(&self) -> bool {
        false
    }

    /// Its cash flows or its exposure by date.
    fn profiles(&self, _market: &BuiltMarket, _request: &Request) -> Result<Profiles> {
        Ok(Profiles::default())
    }
}

/// A contract of any type, joined to the market data that prices it. There is a constructor for each type.
#[derive(Clone, Debug)]
pub struct Product(Arc<dyn Pricing>);

impl Product {
    pub(super) fn new(pricing: impl Pricing) -> Self {
        Self(Arc::new(pricing))
    }

    /// Stands for a trade that could not be read, so that it keeps its place in the book and fails with this
    /// reason. `kind` is its type, or empty if that is unknown too.
    pub fn unreadable(kind: &'static str, reason: impl Into<Arc<str>>) -> Self {
        Self::failed(kind, Error::Unreadable(reason.into()))
    }

    pub(crate) fn failed(kind: &'static str, error: Error) -> Self {
        Self::new(Failed { kind, error })
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.downcast_ref::<Failed>().is_some()
    }

    /// The name of its type, such as `standard_cds`.
    pub fn kind(&self) -> &'static str {
        self.0.kind()
    }

    /// The market data that it reads.
    pub fn requirements(&self) -> Vec<Requirement> {
        self.0.requirements()
    }

    /// Finds out, without building or pricing anything, whether this market data can price it.
    ///
    /// # Errors
    /// If a curve or a model is missing, a model is of the wrong type or lacks a name, or the dates differ.
    pub fn validate(&self, data: &MarketData) -> Result<()> {
        self.0.validate(data)
    }

    pub(crate) fn pricing(&self) -> &dyn Pricing {
        &*self.0
    }

    pub(crate) fn downcast_ref<P: Pricing>(&self) -> Option<&P> {
        (&*self.0 as &dyn Any).downcast_ref()
    }
}

/// The error for a move of the quote of a trade that has none.
pub(crate) fn no_quote() -> Error {
    Error::invalid(
        "quote",
        "moved",
        "left alone, as no trade with that id is priced from its own",
    )
}

/// A side among a product's terms.
pub(super) fn side_term(side: Side) -> (&'static str, Value) {
    let word = match side {
        Side::Buyer => "buyer",
        Side::Seller => "seller",
    };
    ("side", Value::Word(word))
}

#[derive(Debug)]
struct Failed {
    kind: &'static str,
    error: Error,
}

impl Failed {
    fn failure<T>(&self) -> Result<T> {
        Err(self.error.clone())
    }
}

impl Pricing for Failed {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn requirements(&self) -> Vec<Requirement> {
        Vec::new()
    }

    fn terms(&self) -> Record {
        Vec::new()
    }

    fn horizon(&self) -> f64 {
        0.0
    }

    fn validate(&self, _data: &MarketData) -> Result<()> {
        self.failure()
    }

    fn price(&self, _market: &BuiltMarket, _request: &Request) -> Result<Priced> {
        self.failure()
    }

    fn value_at_default(&self, _market: &BuiltMarket, _accuracy: &Accuracy) -> Result<Option<f64>> {
        self.failure()
    }
}
