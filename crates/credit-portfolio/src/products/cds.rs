//! The CDS without dates, under any intensity model.

use super::{
    model_choice::ModelChoice,
    product::{Pricing, Product, side_term},
    request::Request,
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
use credit_market::{Cds, CdsBook, CdsDetails};
use credit_numerics::Accuracy;

impl Figure {
    /// The value of a premium of 1 a year.
    pub const ANNUITY: Self = Self::new("annuity", Unit::Amount);
}

static FIGURES: FigureLayout = FigureLayout {
    single: &[Figure::PAR_SPREAD, Figure::PROTECTION_LEG, Figure::ANNUITY],
    list: None,
};

pub(super) fn figures(details: CdsDetails) -> Figures {
    let numbers = [details.par_spread, details.protection_leg, details.annuity];
    Figures::new(&FIGURES, numbers.map(Some))
}

impl Product {
    /// A CDS without dates, under an intensity model.
    pub fn cds(contract: Cds, model: impl Into<ModelChoice>) -> Self {
        let model = model.into();
        Self::new(CdsProduct { contract, model })
    }
}

#[derive(Debug)]
struct CdsProduct {
    contract: Cds,
    model: ModelChoice,
}

impl CdsProduct {
    fn contract(&self, market: &BuiltMarket, request: &Request) -> Result<Cds> {
        let recovery = self
            .model
            .recovery(self.contract.recovery(), market, request)?;
        Ok(self.contract.with_recovery(recovery)?)
    }
}

impl Pricing for CdsProduct {
    fn kind(&self) -> &'static str {
        "cds"
    }

    fn requirements(&self) -> Vec<Requirement> {
        self.model.requirements()
    }

    fn terms(&self) -> Record {
        vec![
            side_term(self.contract.side()),
            ("coupon", Value::Number(self.contract.coupon(), Unit::Rate)),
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
        request.price(&self.model.intensity(market)?, &contract, figures)
    }

    fn add_to_book(
        &self,
        book: &mut CdsBook,
        market: &BuiltMarket,
        request: &Request,
    ) -> Result<bool> {
        book.add(&self.contract(market, request)?)?;
        Ok(true)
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
                contract.gradient(curves).ok()
            })
    }

    fn value_at_default(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<Option<f64>> {
        let contract = self.contract(market, &Request::value(accuracy))?;
        let payment = |loss_value: f64| Ok(loss_value * contract.default_payment());
        let effect = self.model.effect_of_default(market, accuracy)?;
        effect.value_of(&contract, accuracy, payment)
    }
}
