//! One default under a model of any type, as an intensity model that prices and can be fitted.

use super::{
    any::{AnyDefault, Model},
    parties::Parties,
};
use credit_market::{Curve, Exercise, IntensityModel, Interval, Payoff, Shifts, Solution};
use credit_numerics::{Accuracy, Parameter, Parameters, Price, Result};
use std::{borrow::Cow, sync::Arc};

/// A model as some parties see it.
#[derive(Clone)]
pub(crate) struct Intensity {
    model: Model,
    parties: Option<Parties>,
    default: Arc<dyn AnyDefault>,
}

impl Intensity {
    pub(crate) fn new(model: &Model, parties: Option<&Parties>) -> Result<Self> {
        Ok(Self {
            default: model.default_of(parties)?,
            model: model.clone(),
            parties: parties.cloned(),
        })
    }

    /// The whole model, with whatever was set through this view.
    pub(crate) fn into_model(self) -> Model {
        self.model
    }
}

impl IntensityModel for Intensity {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        self.default.discount_factors(times)
    }

    fn discount_curve(&self, times: &[f64]) -> Result<Cow<'_, Curve>> {
        self.default.discount_curve(times)
    }

    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        self.default.term_structure(horizon, accuracy)
    }

    fn simulate(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price<Vec<Interval>>> {
        self.default.simulate(payoff, accuracy)
    }

    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>> {
        self.default.confirm(payoff, accuracy)
    }

    fn exercise_value(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Price> {
        self.default.exercise_value(exercise, accuracy)
    }

    fn confirm_exercise(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Option<Price>> {
        self.default.confirm_exercise(exercise, accuracy)
    }

    fn shifts(&self) -> &Shifts {
        self.default.shifts()
    }

    fn shifts_are_factors(&self) -> bool {
        self.default.shifts_are_factors()
    }

    fn with_shifts(&self, shifts: Shifts) -> Result<Self> {
        Self::new(&self.default.shifted(shifts)?, self.parties.as_ref())
    }
}

impl Parameters for Intensity {
    fn parameters(&self) -> Vec<Parameter> {
        self.model.parameters()
    }

    fn parameter(&self, name: &str) -> Result<Parameter> {
        self.model.parameter(name)
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        let moved = self.model.with_parameter(name, value)?;
        Self::new(&moved, self.parties.as_ref())
    }
}
