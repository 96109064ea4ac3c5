//! Protection on the counterparty of one swap or of a netting set, under `ccirs`.

use super::{
    model_choice::ModelChoice,
    product::{Pricing, Product},
    request::Request,
    swap_model::SwapModel,
};
use crate::{
    error::Result,
    market::{
        built::BuiltMarket,
        data::MarketData,
        gradient::{GradientTerm, RoughGradient},
    },
    names::{ModelName, Requirement},
    results::{
        figures::{Figures, Record, Unit, Value},
        priced::{ExposurePoint, Priced, Profiles},
    },
};
use ccirs::{Closeout, NettingSet, Shortcuts, Swap, SwapProtection};
use credit_numerics::{Accuracy, Plan};
use rayon::prelude::*;

const NEEDED: &str = "a model of type ccirs for this trade";

/// The times in an exposure profile: enough for a smooth line in a chart.
const EXPOSURE_POINTS: u32 = 60;

/// How protection on one swap is priced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SwapMethod {
    /// The method that suits the close-out, refined to the tolerance.
    #[default]
    Automatic,
    /// The grid and the boundary values of Liang, Xu and Guo (2011), with their errors.
    PaperGrid,
    /// An integral of Jamshidian's swaptions, for zero correlation.
    Jamshidian,
}

impl Product {
    /// Protection on the counterparty of one swap.
    ///
    /// # Errors
    /// As [`NettingSet::new`].
    pub fn swap_protection(
        swap: Swap,
        closeout: Closeout,
        recovery: f64,
        method: SwapMethod,
        model: impl Into<ModelChoice>,
    ) -> Result<Self> {
        let swaps = Swaps::One(swap, method);
        ProtectedSwaps::new(swaps, closeout, recovery, model.into()).map(Self::new)
    }

    /// Protection on several swaps with one counterparty, as a whole. Each swap comes with its notional.
    ///
    /// # Errors
    /// As [`NettingSet::new`].
    pub fn netting_set(
        swaps: Vec<(Swap, f64)>,
        closeout: Closeout,
        recovery: f64,
        model: impl Into<ModelChoice>,
    ) -> Result<Self> {
        let swaps = Swaps::Netted(swaps);
        ProtectedSwaps::new(swaps, closeout, recovery, model.into()).map(Self::new)
    }
}

#[derive(Debug)]
enum Swaps {
    One(Swap, SwapMethod),
    Netted(Vec<(Swap, f64)>),
}

impl Swaps {
    fn set(&self, closeout: Closeout, recovery: f64) -> Result<NettingSet> {
        let swaps = match self {
            Self::One(swap, _) => vec![(swap.clone(), 1.0)],
            Self::Netted(swaps) => swaps.clone(),
        };
        Ok(NettingSet::new(swaps, closeout, recovery)?)
    }
}

#[derive(Debug)]
pub(crate) struct ProtectedSwaps {
    swaps: Swaps,
    closeout: Closeout,
    recovery: f64,
    model: ModelChoice,
    gross_notional: f64,
    maturity: f64,
}

impl ProtectedSwaps {
    fn new(swaps: Swaps, closeout: Closeout, recovery: f64, model: ModelChoice) -> Result<Self> {
        let set = swaps.set(closeout, recovery)?;
        Ok(Self {
            swaps,
            closeout,
            recovery,
            model,
            gross_notional: set.notional(),
            maturity: set.maturity(),
        })
    }

    fn built_model<'a>(&self, market: &'a BuiltMarket) -> Result<SwapModel<'a>> {
        let model = &market.model(self.model.name())?.model;
        SwapModel::of(model).ok_or_else(|| self.model.wrong_model(model.kind(), NEEDED))
    }

    fn set(&self, market: &BuiltMarket, request: &Request) -> Result<NettingSet> {
        let recovery = self.model.recovery(self.recovery, market, request)?;
        self.swaps.set(self.closeout, recovery)
    }

    /// The model, if one forward solve under it can price this together with others.
    pub(crate) fn shareable_model(&self) -> Option<&ModelName> {
        let is_automatic = matches!(
            self.swaps,
            Swaps::One(_, SwapMethod::Automatic) | Swaps::Netted(_)
        );
        (is_automatic && !self.closeout.is_path_dependent()).then(|| self.model.name())
    }

    /// Prices products that have one [`shareable_model`](Self::shareable_model), each with its own request, by one
    /// solve. All of them get the plan that repeats that solve.
    pub(crate) fn price_together(
        book: &[(&Self, Request)],
        market: &BuiltMarket,
    ) -> Result<Vec<Priced>> {
        let Some((first, shared)) = book.first() else {
            return Ok(Vec::new());
        };
        let model = first.built_model(market)?;
        let sets = book
            .iter()
            .map(|(product, request)| product.set(market, request));
        let sets = sets.collect::<Result<Vec<_>>>()?;
        let (prices, plan) = model.price_book(&sets, shared.accuracy)?;
        let finished = book.par_iter().zip(&sets).zip(prices);
        finished
            .map(|(((_, request), set), mut price)| {
                price.plan = plan.clone();
                request.finish(&model, set, price, |()| Figures::none())
            })
            .collect()
    }
}

impl Pricing for ProtectedSwaps {
    fn kind(&self) -> &'static str {
        match self.swaps {
            Swaps::One(..) => "ccirs",
            Swaps::Netted(_) => "netting_set",
        }
    }

    fn requirements(&self) -> Vec<Requirement> {
        self.model.requirements()
    }

    fn terms(&self) -> Record {
        let mut terms = match &self.swaps {
            Swaps::One(swap, _) => {
                let side = swap.side().name();
                let fixed_rate = Value::Number(swap.fixed_rate(), Unit::Rate);
                vec![("side", Value::Word(side)), ("fixed_rate", fixed_rate)]
            }
            Swaps::Netted(swaps) => vec![("swaps", Value::Number(swaps.len() as f64, Unit::Count))],
        };
        terms.push(("recovery", Value::Number(self.recovery, Unit::Probability)));
        terms.push(("years", Value::Number(self.maturity, Unit::Years)));
        terms
    }

    fn horizon(&self) -> f64 {
        self.maturity
    }

    fn units(&self) -> f64 {
        self.gross_notional
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        data.require_kind("model", self.model.name(), "ccirs", NEEDED)
    }

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        let model = self.built_model(market)?;
        let set = self.set(market, request)?;
        let price = match &self.swaps {
            Swaps::One(_, SwapMethod::PaperGrid) => model.price_on_paper_grid(&set)?,
            Swaps::One(swap, SwapMethod::Jamshidian) => {
                let recovery = self.model.recovery(self.recovery, market, request)?;
                let contract = SwapProtection::new(swap.clone(), self.closeout, recovery)?;
                model.price_by_jamshidian(&contract, request.accuracy)?
            }
            _ => credit_numerics::Pricer::price(&model, &set, request.accuracy)?,
        };
        request.finish(&model, &set, price, |()| Figures::none())
    }

    fn shortcuts(&self, plan: &Plan) -> Option<Shortcuts> {
        Shortcuts::new(plan)
    }

    fn rough_gradient(
        &self,
        market: &BuiltMarket,
        request: &Request,
    ) -> Result<Option<RoughGradient>> {
        let model = self.built_model(market)?.counterparty();
        let found = model.protection_gradient(&self.set(market, request)?, request.accuracy)?;
        Ok(found.map(|found| RoughGradient {
            value: found.value,
            terms: vec![GradientTerm::Dynamic(
                self.model.name().clone(),
                found.curves,
            )],
        }))
    }

    fn repeats_its_price(&self) -> bool {
        true
    }

    fn value_at_default(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<Option<f64>> {
        let model = self.built_model(market)?;
        let set = self.set(market, &Request::value(accuracy))?;
        Ok(Some(model.default_payment(&set)?))
    }

    fn has_profiles(&self) -> bool {
        true
    }

    fn profiles(&self, market: &BuiltMarket, request: &Request) -> Result<Profiles> {
        let model = self.built_model(market)?;
        let time = |step: u32| self.maturity * (f64::from(step) / f64::from(EXPOSURE_POINTS));
        let times: Vec<f64> = (1..=EXPOSURE_POINTS).map(time).collect();
        let accuracy = crate::options::picture_accuracy(request.accuracy);
        let profile = model.exposure_profile(&self.set(market, request)?, &times, &accuracy)?;
        let exposure = profile.details.into_iter().map(|point| ExposurePoint {
            time: point.time,
            expected: request.notional * point.expected.value,
            given_default: point
                .given_default
                .map(|given| request.notional * given.value),
            date: None,
            expected_negative: None,
            peak: None,
        });
        Ok(Profiles {
            exposure: exposure.collect(),
            ..Profiles::default()
        })
    }
}
