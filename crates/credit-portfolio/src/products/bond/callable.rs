//! The bond that its issuer may call: under `ccirs`, or on a hazard curve with a Hull-White rate.

use super::{BondProduct, BondSource, figures::Measures, source::Basis};
use crate::{
    error::{Error, Result},
    market::{built::BuiltMarket, data::MarketData, gradient::MarketGradient},
    names::{ModelName, Requirement},
    products::{
        model_choice::ModelChoice,
        product::{Pricing, Product},
        request::{Request, for_side},
    },
    results::{
        figures::{Record, Unit, Value},
        priced::{Priced, Profiles},
    },
    warning::{Warning, WarningKind},
};
use ccirs::{Ccirs, HullWhiteCcirs};
use credit_market::{CallableBond, CallableDetails, IntensityModel, MarketModel, Side};
use credit_numerics::{Accuracy, Estimate, Pricer};

const NEEDED: &str = "a ccirs model, or a market model with `rates`, for a callable bond";

/// A call's gain varies by 1% or more, of which a basis point over ten years is a tenth. That bends a bucket by up to 2%,
/// so a share that has every bucket above a tenth of the largest moved in full leaves the others within 0.2% of it.
const CURVATURE: f64 = 3e-3;

const IGNORES_CALLS: &str = "with no model, the spreads and the risk of this bond ignore its calls";

impl Product {
    /// A bond that its issuer may call. The buyer owns it, and the seller is short.
    ///
    /// Its model is a `ccirs` one, or a `market` one beside the `hull_white` model that `rates` names. From a quote
    /// alone it has its yield to worst, and everything else as if it had no calls.
    pub fn callable_bond(
        contract: CallableBond,
        side: Side,
        source: BondSource,
        rates: Option<ModelName>,
    ) -> Self {
        let straight = BondProduct {
            contract: contract.bond().clone(),
            side,
            source,
        };
        Self::new(CallableProduct {
            contract,
            straight,
            rates,
        })
    }
}

#[derive(Debug)]
struct CallableProduct {
    contract: CallableBond,
    /// The same trade without its calls.
    straight: BondProduct,
    rates: Option<ModelName>,
}

/// A model that prices calls.
enum Issuer {
    Cir(Box<Ccirs>),
    HullWhite(Box<HullWhiteCcirs>),
}

impl CallableProduct {
    fn model(&self) -> Option<&ModelChoice> {
        match &self.straight.source.basis {
            Basis::Model { model, .. } => Some(model),
            Basis::Quote { .. } => None,
        }
    }

    /// The bond with the recovery to price with.
    fn contract(&self, market: &BuiltMarket, request: &Request) -> Result<CallableBond> {
        let recovery = self.straight.contract(market, request)?.recovery();
        Ok(recovery
            .into_iter()
            .try_fold(self.contract.clone(), CallableBond::with_recovery)?)
    }

    fn issuer(&self, choice: &ModelChoice, market: &BuiltMarket) -> Result<Issuer> {
        let model = &market.model(choice.name())?.model;
        if let Some(cir) = model.downcast_ref::<Ccirs>() {
            return Ok(Issuer::Cir(Box::new(cir.clone())));
        }
        let (Some(curves), Some(rates)) = (model.downcast_ref::<MarketModel>(), &self.rates) else {
            let own = choice.built::<HullWhiteCcirs>(market, NEEDED)?;
            return Ok(Issuer::HullWhite(Box::new(own.clone())));
        };
        // The issuer's own discount curve prices the bond without its calls, so it is the one that the calls need.
        let rate = market
            .hull_white("rates", rates)?
            .with_discount(curves.discount().clone());
        let on_curve = HullWhiteCcirs::from_hazard(rate, curves.hazard().clone())?;
        Ok(Issuer::HullWhite(Box::new(on_curve)))
    }

    fn under_model<M>(
        &self,
        model: &M,
        adjusted_spread: fn(&M, &CallableBond, f64, &Accuracy) -> credit_numerics::Result<Estimate>,
        contract: &CallableBond,
        request: &Request,
    ) -> Result<Priced>
    where
        M: IntensityModel + Pricer<CallableBond, Details = CallableDetails>,
    {
        let bond = contract.bond();
        let source = &self.straight.source;
        let price = model.price(contract, request.accuracy)?;
        let market_price = source
            .quote()
            .map(|quote| quote.clean_price(bond))
            .transpose()?;
        let mut measures = Measures::new(bond, price.details.clean_price, market_price)?;
        measures.add_calls(contract, Some((price.details.call_value, price.value)))?;
        let discount = model.discount_curve(&bond.discount_times())?;
        measures.add_spreads(&discount, &source.conventions(bond)?)?;
        measures.add_adjusted_spread(|price| {
            Ok(adjusted_spread(model, contract, price, request.accuracy)?.value)
        });
        let mut priced = request.finish(model, contract, price, |_| measures.figures())?;
        priced.warnings.extend(measures.warnings);
        Ok(priced)
    }
}

impl Pricing for CallableProduct {
    fn kind(&self) -> &'static str {
        self.straight.kind()
    }

    fn requirements(&self) -> Vec<Requirement> {
        let mut all = self.straight.requirements();
        all.extend(self.model().and(self.rates.clone()).map(Requirement::Model));
        all
    }

    fn terms(&self) -> Record {
        let mut record = self.straight.terms();
        if let Some((date, price)) = self.contract.next_call() {
            record.push(("next_call", Value::Date(date)));
            record.push(("call_price", Value::Number(price, Unit::Price)));
        }
        let callable_from = self.contract.callable_from();
        record.extend(callable_from.map(|date| ("callable_from", Value::Date(date))));
        record
    }

    fn horizon(&self) -> f64 {
        self.straight.horizon()
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        self.straight.validate(data)?;
        let Some(model) = self.model() else {
            return Ok(());
        };
        let definition = data.model(model.name())?;
        let is_own = |rates: &ModelName| {
            definition
                .requirements()
                .contains(&Requirement::Model(rates.clone()))
        };
        match (definition.is_quoted(), &self.rates) {
            (true, Some(rates)) => {
                data.require_kind("rates", rates, "hull_white", BuiltMarket::HULL_WHITE)
            }
            (true, None) => {
                let accepted =
                    "the name of a hull_white model, as a call is worth what rates may do";
                Err(Error::invalid("rates", "missing", accepted))
            }
            (false, Some(rates)) if definition.kind() == "ccirs" && !is_own(rates) => {
                Err(Error::invalid(
                    "rates",
                    rates,
                    "left out, as a ccirs model has its own rate",
                ))
            }
            (false, _) => data.require_kind("model", model.name(), "ccirs", NEEDED),
        }
    }

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        let contract = &self.contract(market, request)?;
        let priced = match self
            .model()
            .map(|model| self.issuer(model, market))
            .transpose()?
        {
            Some(Issuer::Cir(model)) => {
                self.under_model(&*model, Ccirs::option_adjusted_spread, contract, request)?
            }
            Some(Issuer::HullWhite(model)) => self.under_model(
                &*model,
                HullWhiteCcirs::option_adjusted_spread,
                contract,
                request,
            )?,
            None => {
                let mut priced = self
                    .straight
                    .buyers_price(Some(contract), market, request)?;
                let warning = Warning::new(WarningKind::Method, IGNORES_CALLS);
                priced
                    .warnings
                    .extend(contract.next_call().map(|_| warning));
                priced
            }
        };
        Ok(for_side(priced, self.straight.side))
    }

    fn bumped_value(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<f64> {
        let Some(model) = self.model() else {
            return self.straight.bumped_value(market, request, unmoved);
        };
        let contract = self.contract(market, request)?;
        let price = match self.issuer(model, market)? {
            Issuer::Cir(model) => model.as_ref().price(&contract, request.accuracy)?,
            Issuer::HullWhite(model) => model.as_ref().price(&contract, request.accuracy)?,
        };
        Ok(self.straight.side.sign() * request.notional * price.value)
    }

    fn gradient(
        &self,
        market: &BuiltMarket,
        request: &Request,
        unmoved: &Priced,
    ) -> Result<MarketGradient> {
        let Some(model) = self.model() else {
            return self.straight.gradient(market, request, unmoved);
        };
        let contract = self.contract(market, request)?;
        let gradient = match self.issuer(model, market)? {
            Issuer::Cir(own) => own.callable_gradient(&contract, request.accuracy)?,
            Issuer::HullWhite(own) => own.callable_gradient(&contract, request.accuracy)?,
        };
        let sign = self.straight.side.sign();
        model.terms_of(market, gradient.map(|own| own.scaled(sign)))
    }

    fn least_curvature(&self) -> f64 {
        self.model().map_or(0.0, |_| CURVATURE)
    }

    fn own_quote(&self) -> Option<String> {
        self.straight.own_quote()
    }

    fn value_at_default(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<Option<f64>> {
        self.straight.value_at_default(market, accuracy)
    }

    fn has_profiles(&self) -> bool {
        self.straight.has_profiles()
    }

    fn profiles(&self, market: &BuiltMarket, request: &Request) -> Result<Profiles> {
        self.straight.profiles(market, request)
    }
}
