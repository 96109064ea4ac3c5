//! The CDS on a whole index, or on all the names of a dynamic model.

use super::{
    model_choice::ModelChoice,
    pool::{self, RaisedNames},
    product::{PoolRisk, Pricing, Product},
    request::Request,
    standard_cds::{STANDARD_FIGURES, standard_figures, standard_terms},
};
use crate::{
    error::{Error, Result},
    market::{built::BuiltMarket, data::MarketData},
    names::Requirement,
    results::{
        figures::{Figure, FigureLayout, Figures, Record, Unit},
        priced::Priced,
    },
};
use credit_market::{CreditIndex, IndexCds, IndexDetails, StandardCds};
use credit_numerics::{Accuracy, Pricer};

impl Figure {
    /// The share of the original notional that is outstanding.
    pub const FACTOR: Self = Self::new("factor", Unit::Factor);
    /// The clean price that an index's constituents give, before any adjustment.
    pub const INTRINSIC_PRICE: Self = Self::new("intrinsic_price", Unit::Price);
    /// That price as a quoted spread.
    pub const INTRINSIC_SPREAD: Self = Self::new("intrinsic_spread", Unit::Rate);
    /// The index's quoted spread less that.
    pub const BASIS: Self = Self::new("basis", Unit::Rate);
}

const INDEX_FIGURES: [Figure; 5] = [
    Figure::FACTOR,
    Figure::EXPECTED_LOSS,
    Figure::INTRINSIC_PRICE,
    Figure::INTRINSIC_SPREAD,
    Figure::BASIS,
];

/// A standard CDS's figures, and then an index's own.
const ALL_FIGURES: &[Figure] = &{
    let mut all = [Figure::FACTOR; STANDARD_FIGURES.len() + INDEX_FIGURES.len()];
    let (standard, own) = all.split_at_mut(STANDARD_FIGURES.len());
    standard.copy_from_slice(&STANDARD_FIGURES);
    own.copy_from_slice(&INDEX_FIGURES);
    all
};

/// The last of those, which only an index with constituents has.
const INTRINSIC_FIGURES: usize = 3;

static WITH_CONSTITUENTS: FigureLayout = FigureLayout {
    single: ALL_FIGURES,
    list: None,
};

static WITHOUT_CONSTITUENTS: FigureLayout = FigureLayout {
    single: ALL_FIGURES
        .split_at(ALL_FIGURES.len() - INTRINSIC_FIGURES)
        .0,
    list: None,
};

fn figures(details: IndexDetails) -> Figures {
    let own = [Some(details.factor), Some(details.expected_loss)];
    let shared = standard_figures(details.standard).into_iter().chain(own);
    match details.intrinsic {
        Some(names) => Figures::new(
            &WITH_CONSTITUENTS,
            shared.chain([Some(names.price), names.spread, names.basis]),
        ),
        None => Figures::new(&WITHOUT_CONSTITUENTS, shared),
    }
}

impl Product {
    /// Protection on every name of an `index` model, or of a `contagion` or `general_lqjd` model.
    ///
    /// On an index the contract must have the index's coupon, and takes its recovery. The names of a dynamic model
    /// have equal weights and the contract's recovery.
    pub fn index_cds(terms: StandardCds, model: impl Into<ModelChoice>) -> Self {
        Self::new(IndexProduct {
            terms,
            model: model.into(),
        })
    }
}

#[derive(Debug)]
struct IndexProduct {
    terms: StandardCds,
    model: ModelChoice,
}

impl IndexProduct {
    fn contract(&self, recovery: f64) -> Result<IndexCds> {
        Ok(self.terms.clone().with_recovery(recovery)?.into())
    }

    fn value_on(&self, index: &CreditIndex, accuracy: &Accuracy) -> Result<f64> {
        Ok(index
            .price(&self.contract(index.recovery())?, accuracy)?
            .value)
    }
}

impl Pricing for IndexProduct {
    fn kind(&self) -> &'static str {
        "cds_index"
    }

    fn requirements(&self) -> Vec<Requirement> {
        self.model.requirements()
    }

    fn terms(&self) -> Record {
        standard_terms(&self.terms)
    }

    fn horizon(&self) -> f64 {
        IndexCds::from(self.terms.clone()).schedule().maturity()
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        data.check_date(Some(self.terms.conventions().trade_date()))?;
        match pool::index_definition(&self.model, data)? {
            Some(index) if index.coupon() != self.terms.coupon() => {
                let accepted = format!("that of the index, {}", index.coupon());
                Err(Error::invalid("coupon", self.terms.coupon(), accepted))
            }
            _ => Ok(()),
        }
    }

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        if let Some(model) = pool::built_index(&self.model, market)? {
            return request.price(
                model.index(),
                &self.contract(model.index.recovery())?,
                figures,
            );
        }
        let recovery = self
            .model
            .recovery(self.terms.recovery(), market, request)?;
        pool::price_on_names(
            &self.contract(recovery)?,
            &self.model,
            recovery,
            market,
            request,
            figures,
        )
    }

    /// An index without constituents is one name.
    fn value_at_default(&self, market: &BuiltMarket, _accuracy: &Accuracy) -> Result<Option<f64>> {
        let model = pool::built_index(&self.model, market)?.ok_or_else(pool::no_single_default)?;
        let payment = self
            .contract(model.index.recovery())?
            .terms()
            .default_payment();
        Ok(Some(model.index.pool().factor() * payment))
    }

    fn pool_risk(
        &self,
        raised: &BuiltMarket,
        request: &Request,
        _unmoved: &Priced,
    ) -> Result<Option<PoolRisk>> {
        let Some(names) = RaisedNames::new(&self.model, raised)? else {
            return Ok(None);
        };
        let index = names.unmoved.index();
        let gradient = self.contract(index.recovery())?.gradient(index);
        names
            .by_repricing(gradient, |index| self.value_on(index, request.accuracy))
            .map(Some)
    }

    fn reads_parameters(&self, market: &BuiltMarket) -> bool {
        !matches!(pool::built_index(&self.model, market), Ok(Some(_)))
    }
}
