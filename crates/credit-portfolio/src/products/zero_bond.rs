//! The bond without coupons, under any intensity model.

use super::{
    model_choice::ModelChoice,
    product::{Pricing, Product, side_term},
    request::{Request, for_side},
};
use crate::{
    error::Result,
    market::{built::BuiltMarket, data::MarketData, gradient::MarketGradient},
    names::Requirement,
    results::{
        figures::{Figure, FigureLayout, Figures, Record, Unit, Value},
        priced::Priced,
    },
};
use credit_market::{BondDetails, IntensityModel, Side, ZeroBond};
use credit_numerics::Accuracy;
use migration::Ratings;

impl Figure {
    /// A bond's value if it could not default.
    pub const RISKLESS_VALUE: Self = Self::new("riskless_value", Unit::Amount);
    /// −ln(value / riskless value) / maturity.
    pub const CREDIT_SPREAD: Self = Self::new("credit_spread", Unit::Rate);
}

static FIGURES: FigureLayout = FigureLayout {
    single: &[Figure::RISKLESS_VALUE, Figure::CREDIT_SPREAD],
    list: None,
};

static WITH_RATINGS: FigureLayout = FigureLayout {
    single: &[
        Figure::RISKLESS_VALUE,
        Figure::CREDIT_SPREAD,
        Figure::DEFAULT_PROBABILITY,
    ],
    list: Some(Figure::RATING_PROBABILITIES),
};

/// `ratings` are the probabilities of a rating chain at maturity, with default last. Other models have none.
fn figures(details: BondDetails, ratings: &[f64]) -> Figures {
    let of_price = [Some(details.riskless_value), details.credit_spread];
    let Some(default) = ratings.last() else {
        return Figures::new(&FIGURES, of_price);
    };
    let probabilities = [default].into_iter().chain(ratings).copied().map(Some);
    Figures::new(&WITH_RATINGS, of_price.into_iter().chain(probabilities))
}

impl Product {
    /// A bond without coupons, under an intensity model. The buyer owns it, and the seller is short.
    pub fn zero_bond(contract: ZeroBond, side: Side, model: impl Into<ModelChoice>) -> Self {
        let model = model.into();
        Self::new(ZeroBondProduct {
            contract,
            side,
            model,
        })
    }
}

#[derive(Debug)]
struct ZeroBondProduct {
    contract: ZeroBond,
    side: Side,
    model: ModelChoice,
}

impl ZeroBondProduct {
    fn contract(&self, market: &BuiltMarket, request: &Request) -> Result<ZeroBond> {
        let recovery = self
            .model
            .recovery(self.contract.recovery(), market, request)?;
        Ok(ZeroBond::new(self.contract.maturity(), recovery)?)
    }

    fn rating_probabilities(&self, market: &BuiltMarket) -> Result<Vec<f64>> {
        let model = &market.model(self.model.name())?.model;
        let Some(chain) = model.downcast_ref::<Ratings>() else {
            return Ok(Vec::new());
        };
        let rating = self
            .model
            .reference()
            .unwrap_or(&chain.matrix().ratings()[0]);
        Ok(chain
            .issuer(rating)?
            .probabilities(self.contract.maturity())?)
    }
}

impl Pricing for ZeroBondProduct {
    fn kind(&self) -> &'static str {
        "zero_bond"
    }

    fn requirements(&self) -> Vec<Requirement> {
        self.model.requirements()
    }

    fn terms(&self) -> Record {
        vec![
            side_term(self.side),
            (
                "recovery",
                Value::Number(self.contract.recovery(), Unit::Probability),
            ),
            (
                "years",
                Value::Number(self.contract.maturity(), Unit::Years),
            ),
        ]
    }

    fn horizon(&self) -> f64 {
        self.contract.maturity()
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        self.model.validate_intensity(data)
    }

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        let contract = self.contract(market, request)?;
        let model = self.model.intensity(market)?;
        let ratings = self.rating_probabilities(market)?;
        let priced = request.price(&model, &contract, |details| figures(details, &ratings))?;
        Ok(for_side(priced, self.side))
    }

    fn gradient(
        &self,
        market: &BuiltMarket,
        request: &Request,
        _unmoved: &Priced,
    ) -> Result<MarketGradient> {
        let contract = self.contract(market, request)?;
        self.model
            .gradient(market, request, self.horizon(), |curves| {
                Some(contract.gradient(curves).scaled(self.side.sign()))
            })
    }

    fn value_at_default(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<Option<f64>> {
        let contract = self.contract(market, &Request::value(accuracy))?;
        // The recovery is paid at maturity.
        let payment = |_: f64| {
            let intensity = self.model.intensity(market)?;
            Ok(contract.recovery() * intensity.discount_factors(&[contract.maturity()])?[0])
        };
        let effect = self.model.effect_of_default(market, accuracy)?;
        let value = effect.value_of(&contract, accuracy, payment)?;
        Ok(value.map(|value| self.side.sign() * value))
    }
}
