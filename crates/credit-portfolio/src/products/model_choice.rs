//! The model that a product is priced under, and what a default in it means for the product.

use super::request::Request;
use crate::{
    error::{Error, Result},
    market::{
        built::BuiltMarket,
        data::MarketData,
        gradient::{GradientTerm, MarketGradient},
    },
    model::{any::Model, intensity::Intensity, parties::Parties},
    names::{ModelName, Requirement},
};
use credit_market::{Gradient, GradientCurves, IntensityModel, MarketModel, ZeroBond};
use credit_numerics::{Accuracy, Pricer};
use std::any::Any;

/// A settlement delay below this, in years, counts as none. It is the shortest maturity that a bond can have.
const SHORTEST_DELAY: f64 = credit_market::MATURITIES.lower();

/// The model that a product is priced under. A model's name converts into it.
#[derive(Clone, Debug)]
pub struct ModelChoice {
    name: ModelName,
    parties: Option<Box<Parties>>,
    takes_recovery: bool,
}

impl<N: Into<ModelName>> From<N> for ModelChoice {
    fn from(name: N) -> Self {
        Self {
            name: name.into(),
            parties: None,
            takes_recovery: false,
        }
    }
}

/// What a default of the quoted name, now, does to a contract.
pub(super) enum DefaultEffect {
    /// Nothing: the contract is on other names, and they are not infected.
    Unaffected,
    /// The contract ends with no payment, as its seller has failed.
    Cancelled,
    /// The contract goes on, under this intensity.
    Continues(Intensity),
    /// It is the default that the contract is on. A unit of loss, paid late or by a seller who can fail, is worth
    /// `loss_value`.
    Triggered { loss_value: f64 },
}

impl ModelChoice {
    /// Says whose default counts, in a model of several names.
    #[must_use]
    pub fn with_parties(self, parties: Parties) -> Self {
        let parties = Some(Box::new(parties));
        Self { parties, ..self }
    }

    /// Uses the model's recovery, if it has one, in place of the contract's. A scenario that moves the model's
    /// recovery then moves the trade's too.
    #[must_use]
    pub fn taking_its_recovery(self) -> Self {
        Self {
            takes_recovery: true,
            ..self
        }
    }

    pub(crate) fn name(&self) -> &ModelName {
        &self.name
    }

    /// The one name whose default counts, in a model of several.
    pub(super) fn reference(&self) -> Option<&str> {
        self.parties.as_deref().map(Parties::reference)
    }

    pub(super) fn requirements(&self) -> Vec<Requirement> {
        vec![Requirement::Model(self.name.clone())]
    }

    /// The recovery to price with, when the contract's own is `own`.
    pub(super) fn recovery(
        &self,
        own: f64,
        market: &BuiltMarket,
        request: &Request,
    ) -> Result<f64> {
        let of_model = match self.takes_recovery {
            true => market.model(&self.name)?.recovery,
            false => None,
        };
        Ok(of_model.unwrap_or(own) + request.recovery_rise)
    }

    /// Refuses a model that has no default intensity for these parties.
    pub(super) fn validate_intensity(&self, data: &MarketData) -> Result<()> {
        let definition = data.model(&self.name)?;
        if definition.index().is_some() {
            let needed =
                "a model of one name; an index prices `cds_index`, `tranche` and `cds_option`";
            return Err(self.wrong_model(definition.kind(), needed));
        }
        match definition.given_model() {
            Some(model) if !model.has_intensity() => Err(self.wrong_model(
                model.kind(),
                "a model with a default intensity, or with a `barrier`",
            )),
            Some(model) => Ok(Intensity::new(model, self.parties.as_deref()).map(drop)?),
            None => Ok(()),
        }
    }

    pub(super) fn intensity(&self, market: &BuiltMarket) -> Result<Intensity> {
        let model = &market.model(&self.name)?.model;
        Ok(Intensity::new(model, self.parties.as_deref())?)
    }

    /// The model's curves, if it is of type `market`.
    pub(super) fn curves<'a>(&self, market: &'a BuiltMarket) -> Result<Option<&'a MarketModel>> {
        let model = &market.model(&self.name)?.model;
        Ok(model.downcast_ref().filter(|_| self.parties.is_none()))
    }

    /// The gradient of a contract that runs up to a `horizon`, if the model and the contract have one.
    pub(super) fn gradient(
        &self,
        market: &BuiltMarket,
        request: &Request,
        horizon: f64,
        of_contract: impl FnOnce(GradientCurves) -> Option<Gradient>,
    ) -> Result<MarketGradient> {
        let fit = market.model(&self.name)?.calibration.as_ref();
        let shifts_another_name =
            fit.is_some_and(|fit| fit.is_exact() && fit.quoted_name() != self.reference());
        let gradient = match self.curves(market)? {
            Some(curves) => of_contract(curves.into()),
            None if shifts_another_name => None,
            None => {
                let model = self.intensity(market)?;
                GradientCurves::of_shifts(&model, horizon, request.accuracy, of_contract)?.flatten()
            }
        };
        self.terms_of(market, gradient)
    }

    /// The terms of a gradient by the model's curves, or by its shifts.
    pub(super) fn terms_of(
        &self,
        market: &BuiltMarket,
        gradient: Option<Gradient>,
    ) -> Result<MarketGradient> {
        let term = match self.curves(market)? {
            Some(_) => GradientTerm::Name,
            None => GradientTerm::Dynamic,
        };
        Ok(gradient.map(|own| vec![term(self.name.clone(), own)]))
    }

    /// The model as it was given, for a product that only an `M` prices. `needed` says so in words.
    pub(super) fn given<'a, M: Any>(
        &self,
        data: &'a MarketData,
        needed: &'static str,
    ) -> Result<&'a M> {
        let definition = data.model(&self.name)?;
        let model = definition.given_model().and_then(Model::downcast_ref);
        model.ok_or_else(|| self.wrong_model(definition.kind(), needed))
    }

    /// As [`given`](Self::given), after any fit.
    pub(super) fn built<'a, M: Any>(
        &self,
        market: &'a BuiltMarket,
        needed: &'static str,
    ) -> Result<&'a M> {
        let model = &market.model(&self.name)?.model;
        let found = model.downcast_ref();
        found.ok_or_else(|| self.wrong_model(model.kind(), needed))
    }

    pub(super) fn wrong_model(&self, kind: &'static str, needed: &'static str) -> Error {
        Error::WrongModel {
            path: "model",
            model: self.name.clone(),
            kind,
            needed,
        }
    }

    /// The name whose quotes the model was fitted to, if it has several.
    pub(super) fn quoted_name<'a>(&self, market: &'a BuiltMarket) -> Result<Option<&'a str>> {
        let built = market.model(&self.name)?;
        // A trade on a rating has a firm of its own, which is the one that defaults.
        let calibration = built
            .calibration
            .as_ref()
            .filter(|_| !built.model.names_are_classes());
        Ok(calibration.and_then(|calibration| calibration.quoted_name()))
    }

    /// What a default of the quoted name, now, does to a contract on these parties.
    pub(super) fn effect_of_default(
        &self,
        market: &BuiltMarket,
        accuracy: &Accuracy,
    ) -> Result<DefaultEffect> {
        let (Some(parties), Some(defaulted)) = (self.parties.as_deref(), self.quoted_name(market)?)
        else {
            return Ok(DefaultEffect::Triggered { loss_value: 1.0 });
        };
        let model = &market.model(&self.name)?.model;
        let infected = model.after_default(defaulted)?;
        if parties.seller.as_deref() == Some(defaulted) {
            return Ok(DefaultEffect::Cancelled);
        }
        if !parties.covers(defaulted) {
            return Ok(match infected {
                Some(after) => DefaultEffect::Continues(Intensity::new(&after, Some(parties))?),
                None => DefaultEffect::Unaffected,
            });
        }
        if let Some(rest) = parties.after_default_of(defaulted) {
            return Ok(DefaultEffect::Continues(Intensity::new(
                model,
                Some(&rest),
            )?));
        }
        let after = infected.as_ref().unwrap_or(model);
        let loss_value = delayed_loss(model, after, parties, accuracy)?;
        Ok(DefaultEffect::Triggered { loss_value })
    }
}

/// The value of a unit that is paid after the settlement delay, if any seller is still alive then.
fn delayed_loss(
    before: &Model,
    after: &Model,
    parties: &Parties,
    accuracy: &Accuracy,
) -> Result<f64> {
    let delay = parties.settlement_delay;
    if delay < SHORTEST_DELAY {
        return Ok(1.0);
    }
    Ok(match &parties.seller {
        Some(seller) => {
            let seller = Intensity::new(after, Some(&Parties::name(seller)))?;
            seller.price(&ZeroBond::new(delay, 0.0)?, accuracy)?.value
        }
        None => Intensity::new(before, Some(parties))?.discount_factors(&[delay])?[0],
    })
}

impl DefaultEffect {
    /// A contract's value per unit notional after the default. `payment` gives it from the value of a unit of loss.
    pub(super) fn value_of<C>(
        self,
        contract: &C,
        accuracy: &Accuracy,
        payment: impl FnOnce(f64) -> Result<f64>,
    ) -> Result<Option<f64>>
    where
        Intensity: Pricer<C>,
    {
        Ok(match self {
            Self::Unaffected => None,
            Self::Cancelled => Some(0.0),
            Self::Continues(intensity) => Some(intensity.price(contract, accuracy)?.value),
            Self::Triggered { loss_value } => Some(payment(loss_value)?),
        })
    }
}
