//! The market-standard CDS, under an intensity model or from its own quote.

use super::{
    model_choice::{DefaultEffect, ModelChoice},
    product::{Pricing, Product, no_quote, side_term},
    request::Request,
};
use crate::{
    error::{Error, Result},
    market::{
        built::BuiltMarket,
        change::Change,
        data::MarketData,
        gradient::{GradientTerm, MarketGradient},
        inputs::InputKind,
    },
    names::{CurveName, Requirement},
    results::{
        figures::{Figure, FigureLayout, Figures, Record, Unit, Value},
        priced::{PAID_AMOUNT, PAYMENT_DATE, Priced, Profiles},
    },
};
use credit_market::{
    CdsBook, CouponFlow, FlatHazard, MarketQuote, StandardCds, StandardDetails, years_between,
};
use credit_numerics::{Accuracy, Price, PricedBy};

impl Figure {
    /// What the holder pays at cash settlement, before accrued premium.
    pub const CLEAN_UPFRONT: Self = Self::new("clean_upfront", Unit::Amount);
    /// The premium or the interest from the start of the running period.
    pub const ACCRUED: Self = Self::new("accrued", Unit::Amount);
    /// All that the holder pays at cash settlement.
    pub const CASH_AMOUNT: Self = Self::new("cash_amount", Unit::Amount);
    /// The price per 100, without accrued.
    pub const CLEAN_PRICE: Self = Self::new("clean_price", Unit::Price);
    /// The spread whose flat hazard gives this upfront.
    pub const QUOTED_SPREAD: Self = Self::new("quoted_spread", Unit::Rate);
    /// The value of the coupons, whichever side pays them.
    pub const PREMIUM_LEG: Self = Self::new("premium_leg", Unit::Amount);
}

pub(super) const STANDARD_FIGURES: [Figure; 8] = [
    Figure::CLEAN_UPFRONT,
    Figure::ACCRUED,
    Figure::CASH_AMOUNT,
    Figure::CLEAN_PRICE,
    Figure::PAR_SPREAD,
    Figure::QUOTED_SPREAD,
    Figure::PROTECTION_LEG,
    Figure::PREMIUM_LEG,
];

static FIGURES: FigureLayout = FigureLayout {
    single: &STANDARD_FIGURES,
    list: None,
};

/// The numbers of those figures, with which an index's begin.
pub(super) fn standard_figures(details: StandardDetails) -> [Option<f64>; 8] {
    [
        Some(details.clean_upfront),
        Some(details.accrued),
        Some(details.cash_amount),
        Some(details.clean_price),
        Some(details.par_spread),
        details.quoted_spread,
        Some(details.protection_leg),
        Some(details.premium_leg),
    ]
}

fn figures(details: StandardDetails) -> Figures {
    Figures::new(&FIGURES, standard_figures(details))
}

pub(super) fn standard_terms(contract: &StandardCds) -> Record {
    let settlement = contract.conventions().cash_settlement_date();
    vec![
        side_term(contract.side()),
        ("coupon", Value::Number(contract.coupon(), Unit::Rate)),
        (
            "recovery",
            Value::Number(contract.recovery(), Unit::Probability),
        ),
        ("accrual_start", Value::Date(contract.accrual_start())),
        ("cash_settlement", Value::Date(settlement)),
        ("maturity", Value::Date(contract.maturity())),
    ]
}

impl Product {
    /// A standard CDS under an intensity model.
    pub fn standard_cds(contract: StandardCds, model: impl Into<ModelChoice>) -> Self {
        let source = Source::Model(model.into());
        Self::new(StandardCdsProduct { contract, source })
    }

    /// A standard CDS from its own quote, converted on a flat hazard as a screen does.
    pub fn quoted_cds(
        contract: StandardCds,
        discount: impl Into<CurveName>,
        quote: MarketQuote,
    ) -> Self {
        let discount = discount.into();
        let source = Source::Quote { discount, quote };
        Self::new(StandardCdsProduct { contract, source })
    }
}

#[derive(Debug)]
struct StandardCdsProduct {
    contract: StandardCds,
    source: Source,
}

/// What the contract is priced from.
#[derive(Debug)]
enum Source {
    Model(ModelChoice),
    Quote {
        discount: CurveName,
        quote: MarketQuote,
    },
}

impl StandardCdsProduct {
    fn contract(&self, market: &BuiltMarket, request: &Request) -> Result<StandardCds> {
        let own = self.contract.recovery();
        let recovery = match &self.source {
            Source::Model(model) => model.recovery(own, market, request)?,
            Source::Quote { .. } => own + request.recovery_rise,
        };
        Ok(self.contract.clone().with_recovery(recovery)?)
    }

    /// The price of a trade on its own quote, which is held at its quoted spread even if it was points or a price.
    fn at_held_spread(
        &self,
        discount: &CurveName,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<Price<StandardDetails>> {
        let quote = MarketQuote::QuotedSpread(quoted_spread(unmoved)? + request.spread_rise);
        let quoted = FlatHazard::new(market.curve(discount)?.curve(), quote);
        Ok(self
            .contract(market, request)?
            .price_under(&quoted, request.accuracy)?)
    }
}

fn quoted_spread(priced: &Priced) -> Result<f64> {
    let spread = priced.details.figure(Figure::QUOTED_SPREAD);
    spread.ok_or_else(|| {
        Error::invalid(
            "quoted_spread",
            "unknown",
            "known for the trade to be held at it",
        )
    })
}

impl Pricing for StandardCdsProduct {
    fn kind(&self) -> &'static str {
        "standard_cds"
    }

    fn requirements(&self) -> Vec<Requirement> {
        match &self.source {
            Source::Model(model) => model.requirements(),
            Source::Quote { discount, .. } => vec![Requirement::Curve(discount.clone())],
        }
    }

    fn terms(&self) -> Record {
        standard_terms(&self.contract)
    }

    fn horizon(&self) -> f64 {
        years_between(
            self.contract.conventions().trade_date(),
            self.contract.maturity(),
        )
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        data.check_date(Some(self.contract.conventions().trade_date()))?;
        match &self.source {
            Source::Model(model) => model.validate_intensity(data),
            Source::Quote { discount, .. } => data.curve(discount).map(drop),
        }
    }

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        let contract = self.contract(market, request)?;
        match &self.source {
            Source::Model(model) => request.price(&model.intensity(market)?, &contract, figures),
            Source::Quote { discount, quote } => {
                let quoted = FlatHazard::new(market.curve(discount)?.curve(), *quote);
                request.price(&quoted, &contract, figures)
            }
        }
    }

    /// For a trade on its own quote, as on a screen, what changes is the cash amount, here discounted on the unmoved curve.
    fn bumped_value(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<f64> {
        let discount = match &self.source {
            Source::Quote { discount, .. } => discount,
            Source::Model(model) => {
                return match model.curves(market)? {
                    Some(curves) => {
                        Ok(request.notional * self.contract(market, request)?.value_on(curves))
                    }
                    None => Ok(Pricing::price(self, market, request)?.value),
                };
            }
        };
        let price = self.at_held_spread(discount, market, request, unmoved)?;
        let unmoved_curve = market.unmoved().curve(discount)?.curve();
        let settlement = unmoved_curve.factor(self.contract.settlement_time());
        Ok(request.notional * settlement * price.details.cash_amount)
    }

    fn scenario_value(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<f64> {
        match &self.source {
            Source::Model(_) => self.bumped_value(market, request, unmoved),
            Source::Quote { discount, .. } => Ok(request.notional
                * self
                    .at_held_spread(discount, market, request, unmoved)?
                    .value),
        }
    }

    fn add_to_book(
        &self,
        book: &mut CdsBook,
        market: &BuiltMarket,
        request: &Request,
    ) -> Result<bool> {
        book.add_standard(&self.contract(market, request)?);
        Ok(true)
    }

    fn movable_quote(&self) -> Option<(&'static str, InputKind)> {
        let Source::Quote { quote, .. } = &self.source else {
            return None;
        };
        Some(match quote {
            MarketQuote::QuotedSpread(_) => ("quoted_spread", InputKind::Rate),
            MarketQuote::Price(_) => ("price", InputKind::Price),
            _ => ("points_upfront", InputKind::OtherQuote),
        })
    }

    fn with_quote_changed(&self, change: Change) -> Result<Product> {
        let Source::Quote { discount, quote } = &self.source else {
            return Err(no_quote());
        };
        let mut moved = *quote;
        if let MarketQuote::QuotedSpread(level)
        | MarketQuote::PointsUpfront(level)
        | MarketQuote::Price(level) = &mut moved
        {
            *level = change.applied_to(*level);
        }
        Ok(Product::quoted_cds(self.contract.clone(), discount, moved))
    }

    fn own_quote(&self) -> Option<String> {
        matches!(self.source, Source::Quote { .. }).then(|| self.contract.maturity().to_string())
    }

    fn gradient(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<MarketGradient> {
        let contract = self.contract(market, request)?;
        let discount = match &self.source {
            Source::Model(model) => {
                return model.gradient(market, request, self.horizon(), |curves| {
                    Some(contract.gradient(curves))
                });
            }
            Source::Quote { discount, .. } => discount,
        };
        let curve = market.curve(discount)?.curve();
        let mut derivatives = contract.cash_gradient(curve, quoted_spread(unmoved)?)?;
        let settlement = curve.factor(contract.settlement_time());
        derivatives.iter_mut().for_each(|own| *own *= settlement);
        Ok(Some(vec![GradientTerm::Curve(
            discount.clone(),
            derivatives,
        )]))
    }

    fn value_at_default(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<Option<f64>> {
        let contract = self.contract(market, &Request::value(accuracy))?;
        let effect = match &self.source {
            Source::Model(model) => model.effect_of_default(market, accuracy)?,
            Source::Quote { .. } => DefaultEffect::Triggered { loss_value: 1.0 },
        };
        // The accrued premium is paid at once, and only the loss can be late.
        let payment = |loss_value: f64| {
            let premium = contract.clone().with_recovery(1.0)?.default_payment();
            Ok(loss_value * (contract.default_payment() - premium) + premium)
        };
        effect.value_of(&contract, accuracy, payment)
    }

    fn has_profiles(&self) -> bool {
        true
    }

    fn profiles(&self, market: &BuiltMarket, request: &Request) -> Result<Profiles> {
        let contract = self.contract(market, request)?;
        let flows = match &self.source {
            Source::Model(model) => {
                contract.cash_flows(&model.intensity(market)?, request.accuracy)?
            }
            Source::Quote { discount, quote } => {
                let quoted = FlatHazard::new(market.curve(discount)?.curve(), *quote);
                contract.cash_flows(&quoted.model(&contract)?, request.accuracy)?
            }
        };
        let records = flows.iter().map(|flow| record(flow, request.notional));
        Ok(Profiles {
            cash_flows: records.collect(),
            ..Profiles::default()
        })
    }
}

fn record(flow: &CouponFlow, notional: f64) -> Record {
    let amount = |per_unit: f64| Value::Number(notional * per_unit, Unit::Amount);
    vec![
        ("accrual_start", Value::Date(flow.accrual_start)),
        ("accrual_end", Value::Date(flow.accrual_end)),
        (PAYMENT_DATE, Value::Date(flow.payment_date)),
        ("days", Value::Number(flow.days.into(), Unit::Count)),
        (PAID_AMOUNT, amount(flow.amount)),
        (
            "discount_factor",
            Value::Number(flow.discount_factor, Unit::Factor),
        ),
        (
            "survival_probability",
            Value::Number(flow.survival_probability, Unit::Probability),
        ),
        ("premium_value", amount(flow.premium_value)),
        ("protection_value", amount(flow.protection_value)),
    ]
}
