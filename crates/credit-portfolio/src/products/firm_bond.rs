//! The one bond of a structural firm, under `migration`.

use super::{
    model_choice::ModelChoice,
    product::{Pricing, Product, side_term},
    request::{Request, for_side},
};
use crate::{
    error::Result,
    market::{built::BuiltMarket, data::MarketData},
    names::Requirement,
    results::{
        figures::{Figure, FigureLayout, Figures, Record, Unit, Value},
        priced::Priced,
    },
};
use credit_market::Side;
use credit_numerics::Accuracy;
use migration::{FirmBond, FirmBondDetails, Migration};

const NEEDED: &str = "a model of type migration for this trade";

impl Figure {
    /// The probability that a firm's bond is not repaid in full.
    pub const DEFAULT_PROBABILITY: Self = Self::new("default_probability", Unit::Probability);
    /// The expected loss. That of an index or a tranche is by maturity, undiscounted, and counts past defaults.
    pub const EXPECTED_LOSS: Self = Self::new("expected_loss", Unit::Amount);
    /// The derivative of the value by the firm's current assets.
    pub const CURRENT_ASSETS_DELTA: Self = Self::new("current_assets_delta", Unit::Sensitivity);
    /// The derivative of the value by the firm's fixed assets.
    pub const FIXED_ASSETS_DELTA: Self = Self::new("fixed_assets_delta", Unit::Sensitivity);
    /// A list: the probability of each rating at maturity. A firm's run from the lowest up, and a rating
    /// matrix's in its own order.
    pub const RATING_PROBABILITIES: Self = Self::new("rating_probabilities", Unit::Probability);
}

static FIGURES: FigureLayout = FigureLayout {
    single: &[
        Figure::RISKLESS_VALUE,
        Figure::CREDIT_SPREAD,
        Figure::DEFAULT_PROBABILITY,
        Figure::EXPECTED_LOSS,
        Figure::CURRENT_ASSETS_DELTA,
        Figure::FIXED_ASSETS_DELTA,
    ],
    list: Some(Figure::RATING_PROBABILITIES),
};

/// The deltas are those of the holder's value, so they follow the side.
fn figures(details: FirmBondDetails, side: Side) -> Figures {
    let singles = [
        Some(details.riskless_value),
        details.credit_spread,
        details.default_probability.map(|chance| chance.value),
        details.expected_loss.map(|loss| loss.value),
        Some(side.sign() * details.current_assets_delta.value),
        Some(side.sign() * details.fixed_assets_delta.value),
    ];
    let ratings = details
        .rating_probabilities
        .iter()
        .map(|chance| Some(chance.value));
    Figures::new(&FIGURES, singles.into_iter().chain(ratings))
}

impl Product {
    /// The bond of the firm in a `migration` model. The buyer owns it, and the seller is short.
    pub fn firm_bond(contract: FirmBond, side: Side, model: impl Into<ModelChoice>) -> Self {
        let model = model.into();
        Self::new(FirmBondProduct {
            contract,
            side,
            model,
        })
    }
}

#[derive(Debug)]
struct FirmBondProduct {
    contract: FirmBond,
    side: Side,
    model: ModelChoice,
}

impl Pricing for FirmBondProduct {
    fn kind(&self) -> &'static str {
        "zero_bond"
    }

    fn requirements(&self) -> Vec<Requirement> {
        self.model.requirements()
    }

    fn terms(&self) -> Record {
        let years = Value::Number(self.contract.maturity(), Unit::Years);
        vec![side_term(self.side), ("years", years)]
    }

    fn horizon(&self) -> f64 {
        self.contract.maturity()
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        self.model.given::<Migration>(data, NEEDED).map(drop)
    }

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        let firm: &Migration = self.model.built(market, NEEDED)?;
        let priced = request.price(firm, &self.contract, |details| figures(details, self.side))?;
        Ok(for_side(priced, self.side))
    }

    /// A default now is a fall of the trigger to the barrier. With no barrier the firm cannot default before its debt
    /// is due.
    fn value_at_default(&self, market: &BuiltMarket, _accuracy: &Accuracy) -> Result<Option<f64>> {
        let firm: &Migration = self.model.built(market, NEEDED)?;
        let value = firm.value_at_barrier(&self.contract);
        Ok(value.map(|value| self.side.sign() * value))
    }
}
