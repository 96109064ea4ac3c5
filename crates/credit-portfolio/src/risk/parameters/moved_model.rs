//! The values of some trades when one model's parameters move.

use crate::{
    error::Error,
    market::built::BuiltModel,
    model::any::Model,
    names::{ModelName, Requirement},
    products::request::Request,
    risk::{
        bumped::Bumper,
        position::{Position, values},
    },
};
use credit_numerics::{Accuracy, Plan, Result};

/// One value, change or derivative for each trade of a batch.
pub(super) type Amounts = Vec<f64>;

/// The derivatives of a batch by each parameter, under its name.
pub(super) type ByParameter = Vec<(String, Result<Amounts>)>;

/// One model of a market, which others may be built on.
#[derive(Clone, Copy)]
pub(super) struct MovedModel<'a> {
    pub(super) bumper: &'a Bumper<'a>,
    /// All that the trades read.
    pub(super) inputs: &'a [Requirement],
    pub(super) name: &'a ModelName,
    pub(super) built: &'a BuiltModel,
}

impl MovedModel<'_> {
    /// The model as a function of what its risk is by.
    pub(super) fn unmoved(&self) -> &Model {
        self.built.by_quotes.as_ref().unwrap_or(&self.built.model)
    }

    /// A moved model with its exact shifts fitted again, on this plan or else on the fit's own.
    pub(super) fn refitted(&self, model: Model, plan: Option<&Plan>) -> Result<Model> {
        let Some(calibration) = &self.built.calibration else {
            return Ok(model);
        };
        let context = &self.bumper.context;
        let quoted = context.market.fit_target(calibration.target());
        let quoted = quoted.map_err(Error::into_numerical)?;
        calibration.refit_shifts_on(plan, model, quoted, context.accuracy)
    }

    pub(super) fn values(
        &self,
        model: &Model,
        batch: &[Position],
        planned: &Accuracy,
    ) -> Result<Amounts> {
        let moved = self.built.moved_to(model.clone().into_fitted());
        let market = self.bumper.with_model(self.inputs, self.name, moved);
        let found = market.and_then(|market| values(batch, &market, &Request::value(planned)));
        found.map_err(Error::into_numerical)
    }

    pub(super) fn changes(
        &self,
        model: &Model,
        batch: &[Position],
        planned: &Accuracy,
        unmoved: &Result<Amounts>,
    ) -> Result<Amounts> {
        let unmoved = unmoved.as_ref().map_err(Clone::clone)?;
        let pairs = self.values(model, batch, planned)?.into_iter().zip(unmoved);
        Ok(pairs.map(|(value, unmoved)| value - unmoved).collect())
    }
}
