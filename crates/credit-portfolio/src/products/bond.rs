//! The bond with coupons: under any intensity model, or from its own price or yield.

mod callable;
mod figures;
mod source;

pub use source::BondSource;

use super::{
    model_choice::DefaultEffect,
    product::{Pricing, Product, no_quote, side_term},
    request::{Request, for_side},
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
    names::Requirement,
    results::{
        figures::{Figure, Record, Unit, Value},
        priced::{PAID_AMOUNT, PAYMENT_DATE, Priced, Profiles},
    },
};
use credit_market::{
    BondQuote, CallableBond, CouponBond, DayCount, IntensityModel, QuotedBond, Side,
};
use credit_numerics::{Accuracy, Pricer};
use figures::Measures;
use source::Basis;

impl Product {
    /// A bond with coupons. The buyer owns it, and the seller is short.
    pub fn bond(contract: CouponBond, side: Side, source: BondSource) -> Self {
        Self::new(BondProduct {
            contract,
            side,
            source,
        })
    }
}

#[derive(Debug)]
struct BondProduct {
    contract: CouponBond,
    side: Side,
    source: BondSource,
}

impl BondProduct {
    /// The bond with the recovery to price with.
    fn contract(&self, market: &BuiltMarket, request: &Request) -> Result<CouponBond> {
        let bond = self.contract.clone();
        let Basis::Model { model, .. } = &self.source.basis else {
            return Ok(bond);
        };
        let own = bond.recovery().or(market.model(model.name())?.recovery);
        let own = own.ok_or_else(|| missing_recovery("given, as the model has none"))?;
        Ok(bond.with_recovery(model.recovery(own, market, request)?)?)
    }

    /// The buyer's price, with the results that follow from it. A quote's `calls` add only their yield to worst.
    fn buyers_price(
        &self,
        calls: Option<&CallableBond>,
        market: &BuiltMarket,
        request: &Request,
    ) -> Result<Priced> {
        let bond = &self.contract(market, request)?;
        let conventions = self.source.conventions(bond)?;
        let (mut priced, warnings) = match &self.source.basis {
            Basis::Quote { discount, quote } => {
                let discount = market.curve(discount)?.curve();
                let quoted = QuotedBond::new(discount, *quote);
                let price = quoted.price(bond, request.accuracy)?;
                let mut measures = Measures::new(bond, price.details.clean_price, None)?;
                if let Some(calls) = calls {
                    measures.add_calls(calls, None)?;
                }
                measures.add_spreads(discount, &conventions)?;
                let priced = request.finish(&quoted, bond, price, |_| measures.figures())?;
                (priced, measures.warnings)
            }
            Basis::Model { model, quote, .. } => {
                let model = model.intensity(market)?;
                let price = model.price(bond, request.accuracy)?;
                let market_price = quote.map(|quote| quote.clean_price(bond)).transpose()?;
                let mut measures = Measures::new(bond, price.details.clean_price, market_price)?;
                let discount = model.discount_curve(&bond.discount_times())?;
                measures.add_spreads(&discount, &conventions)?;
                measures
                    .add_adjusted_spread(|price| bond.spread_over(&model, price, request.accuracy));
                let priced = request.finish(&model, bond, price, |_| measures.figures())?;
                (priced, measures.warnings)
            }
        };
        priced.warnings.extend(warnings);
        Ok(priced)
    }
}

/// The z-spread at which a bond on its own quote is held.
fn held_spread(unmoved: &Priced) -> Result<f64> {
    let unknown = || Error::invalid("z_spread", "unknown", "known for the bond to be held at it");
    unmoved.details.figure(Figure::Z_SPREAD).ok_or_else(unknown)
}

fn missing_recovery(accepted: &str) -> Error {
    Error::invalid("recovery", "missing", accepted)
}

impl Pricing for BondProduct {
    fn kind(&self) -> &'static str {
        "bond"
    }

    fn requirements(&self) -> Vec<Requirement> {
        self.source.requirements()
    }

    fn terms(&self) -> Record {
        let bond = &self.contract;
        let terms = bond.terms();
        let day_count = match terms.day_count {
            DayCount::ActualActual => "ACT/ACT",
            DayCount::ThirtyE360 => "30E/360",
            _ => "30/360",
        };
        let mut record = vec![
            side_term(self.side),
            ("coupon", Value::Number(terms.coupon, Unit::Percent)),
            (
                "frequency",
                Value::Number(terms.frequency.into(), Unit::Count),
            ),
            ("day_count", Value::Word(day_count)),
            ("settlement", Value::Date(bond.settlement_date())),
            ("next_coupon", Value::Date(bond.payments()[0].date)),
            ("maturity", Value::Date(terms.maturity)),
        ];
        let recovery = bond.recovery();
        record.extend(recovery.map(|share| ("recovery", Value::Number(share, Unit::Probability))));
        record.extend(self.source.quote().and_then(|quote| match quote {
            BondQuote::Price(price) => Some(("price", Value::Number(price, Unit::Price))),
            BondQuote::Yield(rate) => Some(("yield", Value::Number(rate, Unit::Percent))),
            _ => None,
        }));
        record
    }

    fn horizon(&self) -> f64 {
        self.contract.maturity_time()
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        data.check_date(Some(self.contract.valuation_date()))?;
        if let Some(quote) = self.source.quote() {
            quote.clean_price(&self.contract)?;
        }
        match &self.source.basis {
            Basis::Model { model, .. } => model.validate_intensity(data),
            Basis::Quote { discount, .. } => data.curve(discount).map(drop),
        }
    }

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        let priced = self.buyers_price(None, market, request)?;
        Ok(for_side(priced, self.side))
    }

    /// A bond on its own quote is held at its z-spread, which is what a bump of the spreads raises.
    fn bumped_value(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<f64> {
        let bond = self.contract(market, request)?;
        let value = match &self.source.basis {
            Basis::Model { model, .. } => {
                model
                    .intensity(market)?
                    .price(&bond, request.accuracy)?
                    .value
            }
            Basis::Quote { discount, .. } => {
                let discount = market.curve(discount)?.curve();
                let spread = held_spread(unmoved)? + request.spread_rise;
                let price = bond.price_at_z_spread(spread, discount);
                let quoted = QuotedBond::new(discount, BondQuote::Price(price));
                quoted.price(&bond, request.accuracy)?.value
            }
        };
        Ok(self.side.sign() * request.notional * value)
    }

    fn movable_quote(&self) -> Option<(&'static str, InputKind)> {
        match &self.source.basis {
            Basis::Model { .. } => None,
            Basis::Quote {
                quote: BondQuote::Price(_),
                ..
            } => Some(("price", InputKind::Price)),
            Basis::Quote { .. } => Some(("yield", InputKind::Rate)),
        }
    }

    fn with_quote_changed(&self, change: Change) -> Result<Product> {
        let mut source = self.source.clone();
        let Basis::Quote {
            quote: BondQuote::Price(level) | BondQuote::Yield(level),
            ..
        } = &mut source.basis
        else {
            return Err(no_quote());
        };
        *level = change.applied_to(*level);
        Ok(Product::new(Self {
            contract: self.contract.clone(),
            side: self.side,
            source,
        }))
    }

    fn own_quote(&self) -> Option<String> {
        let is_quoted = matches!(self.source.basis, Basis::Quote { .. });
        is_quoted.then(|| self.contract.terms().maturity.to_string())
    }

    fn gradient(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<MarketGradient> {
        let bond = self.contract(market, request)?;
        let sign = self.side.sign();
        match &self.source.basis {
            Basis::Model { model, .. } => {
                model.gradient(market, request, self.horizon(), |curves| {
                    Some(bond.gradient(curves)?.scaled(sign))
                })
            }
            Basis::Quote { discount, .. } => {
                let curve = market.curve(discount)?.curve();
                let of_buyer = bond.gradient_at_z_spread(held_spread(unmoved)?, curve);
                let held = of_buyer.into_iter().map(|own| sign * own).collect();
                Ok(Some(vec![GradientTerm::Curve(discount.clone(), held)]))
            }
        }
    }

    fn value_at_default(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<Option<f64>> {
        let bond = self.contract(market, &Request::value(accuracy))?;
        let effect = match &self.source.basis {
            Basis::Model { model, .. } => model.effect_of_default(market, accuracy)?,
            Basis::Quote { .. } => DefaultEffect::Triggered { loss_value: 1.0 },
        };
        let recovery = |_: f64| {
            let accepted = "given for the value after a default to be known";
            bond.recovery().ok_or_else(|| missing_recovery(accepted))
        };
        let value = effect.value_of(&bond, accuracy, recovery)?;
        Ok(value.map(|value| self.side.sign() * value))
    }

    fn has_profiles(&self) -> bool {
        true
    }

    fn profiles(&self, market: &BuiltMarket, request: &Request) -> Result<Profiles> {
        let payments = self.contract.payments();
        let times: Vec<f64> = payments.iter().map(|payment| payment.time).collect();
        let factors = match &self.source.basis {
            Basis::Model { model, .. } => model.intensity(market)?.discount_factors(&times)?,
            Basis::Quote { discount, .. } => {
                let discount = market.curve(discount)?.curve();
                times.iter().map(|&time| discount.factor(time)).collect()
            }
        };
        let records = payments.iter().zip(factors).map(|(payment, factor)| {
            vec![
                (PAYMENT_DATE, Value::Date(payment.date)),
                (
                    PAID_AMOUNT,
                    Value::Number(request.notional * payment.amount, Unit::Amount),
                ),
                ("discount_factor", Value::Number(factor, Unit::Factor)),
            ]
        });
        Ok(Profiles {
            cash_flows: records.collect(),
            ..Profiles::default()
        })
    }
}
