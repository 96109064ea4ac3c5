//! An option on the CDS of one name or of an index.

use super::{
    model_choice::ModelChoice,
    pool::{self, RaisedNames},
    product::{PoolRisk, Pricing, Product, no_quote, side_term},
    request::Request,
};
use crate::{
    error::Result,
    market::{
        built::BuiltMarket, change::Change, data::MarketData, gradient::MarketGradient,
        inputs::InputKind,
    },
    model::intensity::Intensity,
    names::Requirement,
    results::{
        figures::{Figure, FigureLayout, Figures, Record, Unit, Value},
        priced::Priced,
    },
};
use credit_market::{
    CdsOption, Curve, IndexCds, IndexFormula, IntensityModel, OptionDetails, OptionQuote,
    OptionRight, Shifts, StandardCds, Strike, years_between,
};
use credit_numerics::{Accuracy, Pricer};

impl Figure {
    /// The coupon at which an option's forward contract is worth nothing.
    pub const FORWARD_SPREAD: Self = Self::new("forward_spread", Unit::Rate);
    /// The value of the losses before an option's expiry.
    pub const FRONT_END_PROTECTION: Self = Self::new("front_end_protection", Unit::Amount);
    /// An option's lognormal volatility, as given or implied.
    pub const VOLATILITY: Self = Self::new("volatility", Unit::Percent);
    /// An option's CS01 over that of bought protection on its underlying, from today.
    pub const DELTA: Self = Self::new("delta", Unit::Factor);
    /// The change in value for a rise of 0.01 in the volatility.
    pub const VEGA: Self = Self::new("vega", Unit::Amount);
}

/// The rise in the volatility that [`Figure::VEGA`] is stated for.
const VEGA_STEP: f64 = 0.01;

/// A basis point is about a thirtieth of a spread's deviation up to a usual expiry, and bends a bucket by as much.
const CURVATURE: f64 = 0.03;

static FIGURES: FigureLayout = FigureLayout {
    single: &[
        Figure::FORWARD_SPREAD,
        Figure::FRONT_END_PROTECTION,
        Figure::VOLATILITY,
        Figure::DELTA,
        Figure::VEGA,
    ],
    list: None,
};

/// The delta is filled in once the market has been bumped.
fn figures(details: OptionDetails) -> Figures {
    let numbers = [
        Some(details.forward_spread),
        Some(details.front_end_protection),
        details.volatility,
        None,
        details.vega,
    ];
    Figures::new(&FIGURES, numbers)
}

impl Product {
    /// An option on an `index` model, or on the name of an intensity model.
    ///
    /// With no quote, it is priced from the dynamics of a `ccirs`, `lqjd` or `general_lqjd` model.
    pub fn cds_option(contract: CdsOption, model: impl Into<ModelChoice>) -> Self {
        Self::new(OptionProduct {
            contract,
            model: model.into(),
        })
    }
}

#[derive(Debug)]
struct OptionProduct {
    contract: CdsOption,
    model: ModelChoice,
}

impl OptionProduct {
    /// The contract with any premium replaced by the volatility that it implied, which moves of the market then hold.
    fn at_its_volatility(&self, unmoved: &Priced) -> Result<CdsOption> {
        let contract = self.contract.clone();
        Ok(
            match (contract.quote(), unmoved.details.figure(Figure::VOLATILITY)) {
                (Some(OptionQuote::Premium(_)), Some(volatility)) => {
                    contract.with_quote(OptionQuote::Volatility(volatility))?
                }
                _ => contract,
            },
        )
    }

    fn price_of(
        &self,
        contract: CdsOption,
        market: &BuiltMarket,
        request: &Request,
    ) -> Result<Priced> {
        if let Some(model) = pool::built_index(&self.model, market)? {
            return request.price(model.index(), &contract, figures);
        }
        let recovery = self.model.recovery(contract.recovery(), market, request)?;
        request.price(
            &self.intensity(market, request)?,
            &contract.with_recovery(recovery)?,
            figures,
        )
    }

    /// The name's model. One that has no quotes to follow takes a rise in spreads as a shift of its intensity.
    fn intensity(&self, market: &BuiltMarket, request: &Request) -> Result<Intensity> {
        let intensity = self.model.intensity(market)?;
        let built = market.model(self.model.name())?;
        if request.spread_rise == 0.0
            || market.has_moved_any(&self.model.requirements())
            || built.quoted.is_some()
        {
            return Ok(intensity);
        }
        let recovery = self
            .model
            .recovery(self.contract.recovery(), market, request)?;
        let shifts = intensity.shifts();
        let raised = shifts
            .intensity()
            .plus(1.0, &Curve::flat(request.spread_rise / (1.0 - recovery))?);
        Ok(intensity.with_shifts(Shifts::from_parts(shifts.short_rate().clone(), raised))?)
    }

    /// Bought protection from today to the same maturity: at the index's coupon, or on one name at the strike.
    fn price_underlying(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        let terms = |coupon: f64, recovery: f64| {
            StandardCds::new(
                self.contract.conventions(),
                self.contract.maturity(),
                coupon,
                recovery,
            )
        };
        if let Some(model) = pool::built_index(&self.model, market)? {
            let contract = IndexCds::from(terms(model.index.coupon(), model.index.recovery())?);
            return request.price(model.index(), &contract, |_| Figures::none());
        }
        let coupon = match self.contract.strike() {
            Strike::Spread(spread) => spread,
            _ => 0.0,
        };
        let recovery = self
            .model
            .recovery(self.contract.recovery(), market, request)?;
        request.price(
            &self.intensity(market, request)?,
            &terms(coupon, recovery)?,
            |_| Figures::none(),
        )
    }
}

impl Pricing for OptionProduct {
    fn kind(&self) -> &'static str {
        "cds_option"
    }

    fn requirements(&self) -> Vec<Requirement> {
        self.model.requirements()
    }

    fn terms(&self) -> Record {
        let contract = &self.contract;
        let right = match contract.right() {
            OptionRight::Payer => "payer",
            OptionRight::Receiver => "receiver",
        };
        let strike = match contract.strike() {
            Strike::Spread(spread) => Some(("strike", Value::Number(spread, Unit::Rate))),
            Strike::Price(price) => Some(("strike_price", Value::Number(price, Unit::Price))),
            _ => None,
        };
        let dates = [
            ("expiry", Value::Date(contract.expiry())),
            ("maturity", Value::Date(contract.maturity())),
        ];
        let sides = [side_term(contract.side()), ("right", Value::Word(right))];
        sides.into_iter().chain(strike).chain(dates).collect()
    }

    fn horizon(&self) -> f64 {
        years_between(
            self.contract.conventions().trade_date(),
            self.contract.maturity(),
        )
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        data.check_date(Some(self.contract.conventions().trade_date()))?;
        match data.model(self.model.name())?.index() {
            Some(_) => Ok(()),
            None => self.model.validate_intensity(data),
        }
    }

    /// The plan is kept for the delta.
    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        self.price_of(
            self.contract.clone(),
            market,
            &Request {
                keep_plan: true,
                ..*request
            },
        )
    }

    fn bumped_value(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<f64> {
        Ok(self
            .price_of(self.at_its_volatility(unmoved)?, market, request)?
            .value)
    }

    fn movable_quote(&self) -> Option<(&'static str, InputKind)> {
        Some(match self.contract.quote()? {
            OptionQuote::Volatility(_) => ("volatility", InputKind::OtherQuote),
            _ => ("premium", InputKind::OtherQuote),
        })
    }

    fn with_quote_changed(&self, change: Change) -> Result<Product> {
        let mut moved = self.contract.quote().ok_or_else(no_quote)?;
        if let OptionQuote::Volatility(level) | OptionQuote::Premium(level) = &mut moved {
            *level = change.applied_to(*level);
        }
        Ok(Product::cds_option(
            self.contract.clone().with_quote(moved)?,
            self.model.clone(),
        ))
    }

    fn has_delta(&self) -> bool {
        true
    }

    fn delta(
        &self,
        raised: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<Option<f64>> {
        let at_rest = Request {
            spread_rise: 0.0,
            keep_plan: true,
            ..*request
        };
        let of_option = self.bumped_value(raised, request, unmoved)?
            - self.bumped_value(raised.unmoved(), &at_rest, unmoved)?;

        let unplanned = request.accuracy.clone().with_plan(Default::default());
        let before = self.price_underlying(
            raised.unmoved(),
            &Request {
                accuracy: &unplanned,
                ..at_rest
            },
        )?;
        let planned = before.planned(request.accuracy);
        let after = self.price_underlying(
            raised,
            &Request {
                accuracy: &planned,
                ..*request
            },
        )?;
        Ok(Some(of_option / (after.value - before.value)).filter(|delta| delta.is_finite()))
    }

    /// An index without constituents is one name.
    fn value_at_default(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<Option<f64>> {
        let request = Request::value(accuracy);
        let contract = self.at_its_volatility(&Pricing::price(self, market, &request)?)?;
        if let Some(model) = pool::built_index(&self.model, market)? {
            let defaulted = model.index.with_name_defaulting(0)?;
            // Nothing is left to be random, and this formula needs no annuity.
            let settled = contract
                .with_formula(IndexFormula::BlackPrice)
                .with_quote(OptionQuote::Volatility(0.0))?;
            return Ok(Some(defaulted.price(&settled, accuracy)?.value));
        }
        let recovery = self.model.recovery(contract.recovery(), market, &request)?;
        let contract = contract.with_recovery(recovery)?;
        let effect = self.model.effect_of_default(market, accuracy)?;
        let payment = |loss_value: f64| {
            let is_paid = contract.right() == OptionRight::Payer && !contract.knocks_out();
            let discount = self
                .model
                .intensity(market)?
                .discount_factors(&[contract.settlement_time()])?[0];
            Ok(f64::from(is_paid)
                * contract.side().sign()
                * loss_value
                * (1.0 - recovery)
                * discount)
        };
        effect.value_of(&contract, accuracy, payment)
    }

    fn gradient(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<MarketGradient> {
        if self.contract.quote().is_none() || pool::built_index(&self.model, market)?.is_some() {
            return Ok(None);
        }
        let contract = self.at_its_volatility(unmoved)?;
        let recovery = self.model.recovery(contract.recovery(), market, request)?;
        let contract = contract.with_recovery(recovery)?;
        self.model
            .gradient(market, request, self.horizon(), |curves| {
                contract.gradient_on_name(curves).ok()?
            })
    }

    fn least_curvature(&self) -> f64 {
        CURVATURE
    }

    fn pool_risk(
        &self,
        raised: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<Option<PoolRisk>> {
        let contract = self.at_its_volatility(unmoved)?;
        let Some(names) = RaisedNames::new(&self.model, raised)? else {
            return Ok(None);
        };
        let gradient = contract.gradient(names.unmoved.index())?;
        names
            .by_repricing(gradient, |index| {
                Ok(index.price(&contract, request.accuracy)?.value)
            })
            .map(Some)
    }

    fn reads_parameters(&self, market: &BuiltMarket) -> bool {
        !matches!(pool::built_index(&self.model, market), Ok(Some(_)))
    }

    fn own_derivatives(
        &self,
        _market: &BuiltMarket,
        _request: &Request,
        unmoved: &Priced,
    ) -> Result<Vec<(&'static str, f64)>> {
        let vega = unmoved
            .details
            .figure(Figure::VEGA)
            .filter(|_| self.contract.quote().is_some());
        Ok(Vec::from_iter(
            vega.map(|vega| ("volatility", vega / VEGA_STEP)),
        ))
    }
}
