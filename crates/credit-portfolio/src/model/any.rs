//! A model of any type, and what each type must say about itself.

use super::parties::Parties;
use crate::{
    results::{
        figures::Record,
        models::{CurvePoint, ModelMatrix},
    },
    warning::Warning,
};
use ccirs::MeanReversion;
use credit_market::{
    Curve, Exercise, HullWhite, IntensityModel, Interval, Payoff, Shifts, Solution,
};
use credit_numerics::{Accuracy, Error, Parameter, Parameters, Price, Result};
use std::{any::Any, borrow::Cow, fmt::Debug, sync::Arc};

/// What the portfolio needs to know about a type of model.
pub(crate) trait PricingModel: Any + Debug + Send + Sync {
    /// The type's name in every output, such as `lqjd`.
    fn kind(&self) -> &'static str;

    fn list_parameters(&self) -> Vec<Parameter>;

    fn find_parameter(&self, name: &str) -> Result<Parameter>;

    fn set_parameter(&self, name: &str, value: f64) -> Result<Model>;

    /// The names that a trade or a fit must choose from; none in a model of one name.
    fn names(&self) -> Vec<&str> {
        Vec::new()
    }

    /// Whether each name stands for any firm of some class, such as a rating, and not for one firm.
    fn names_are_classes(&self) -> bool {
        false
    }

    /// The model on a discount curve; `None` if it has rates of its own.
    fn on_curve(&self, _discount: &Curve) -> Option<Model> {
        None
    }

    /// The model with a Hull-White rate; `None` if it cannot have one.
    fn on_rates(&self, _rates: &HullWhite) -> Option<Model> {
        None
    }

    /// What comes before its parameters' names in a trade's risk.
    fn risk_prefix(&self) -> &'static str {
        ""
    }

    /// The terms of its rate, if its grids have an axis for that, which then moves with them.
    fn rate_on_grid(&self) -> Option<MeanReversion> {
        None
    }

    /// The model that prices, if this one stands for it as a function of its quotes.
    fn fitted(&self) -> Option<Model> {
        None
    }

    /// What a user should know before pricing with it.
    fn doubts(&self, _is_fitted: bool) -> Vec<Warning> {
        Vec::new()
    }

    /// The numbers that it solves for and that no user sets, such as an index's adjustment.
    fn derived_parameters(&self) -> Vec<(String, f64)> {
        Vec::new()
    }

    fn figures(&self) -> Record {
        Record::new()
    }

    fn matrices(&self) -> Vec<ModelMatrix> {
        Vec::new()
    }

    /// The default that these parties see; `None` if the model has no default intensity.
    fn default_of(
        self: Arc<Self>,
        parties: Option<&Parties>,
    ) -> Result<Option<Arc<dyn AnyDefault>>>;

    /// The model just after one of its names has defaulted, if that changes the others.
    fn after_default(&self, _name: &str) -> Result<Option<Model>> {
        Ok(None)
    }

    /// The credit curve at these maturities, for a model that cannot get it from a default intensity.
    fn own_curve(&self, _times: &[f64], _accuracy: &Accuracy) -> Option<Result<Vec<CurvePoint>>> {
        None
    }
}

/// An intensity model that can say which whole model it is a view of.
pub(crate) trait SingleDefault: IntensityModel + 'static {
    fn whole(&self) -> Model;
}

/// [`SingleDefault`] in a form that can stand behind a pointer, which `IntensityModel` cannot, as it is `Clone`.
pub(crate) trait AnyDefault: Send + Sync {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>>;
    fn discount_curve(&self, times: &[f64]) -> Result<Cow<'_, Curve>>;
    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>>;
    fn simulate(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price<Vec<Interval>>>;
    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>>;
    fn exercise_value(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Price>;
    fn confirm_exercise(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Option<Price>>;
    fn shifts(&self) -> &Shifts;
    fn shifts_are_factors(&self) -> bool;
    /// The whole model, with these shifts on this default.
    fn shifted(&self, shifts: Shifts) -> Result<Model>;
}

impl<M: SingleDefault> AnyDefault for M {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        IntensityModel::discount_factors(self, times)
    }

    fn discount_curve(&self, times: &[f64]) -> Result<Cow<'_, Curve>> {
        IntensityModel::discount_curve(self, times)
    }

    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        IntensityModel::term_structure(self, horizon, accuracy)
    }

    fn simulate(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price<Vec<Interval>>> {
        IntensityModel::simulate(self, payoff, accuracy)
    }

    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>> {
        IntensityModel::confirm(self, payoff, accuracy)
    }

    fn exercise_value(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Price> {
        IntensityModel::exercise_value(self, exercise, accuracy)
    }

    fn confirm_exercise(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Option<Price>> {
        IntensityModel::confirm_exercise(self, exercise, accuracy)
    }

    fn shifts(&self) -> &Shifts {
        IntensityModel::shifts(self)
    }

    fn shifts_are_factors(&self) -> bool {
        IntensityModel::shifts_are_factors(self)
    }

    fn shifted(&self, shifts: Shifts) -> Result<Model> {
        Ok(self.with_shifts(shifts)?.whole())
    }
}

/// A model of any type. Each of them converts into it with `From`, and a copy is cheap.
#[derive(Clone, Debug)]
pub struct Model(pub(super) Arc<dyn PricingModel>);

impl Model {
    /// The name of its type, such as `lqjd`.
    pub fn kind(&self) -> &'static str {
        self.0.kind()
    }

    /// The names that a trade or a fit must choose from; none in a model of one name.
    pub fn names(&self) -> Vec<&str> {
        self.0.names()
    }

    /// The numbers that it derives from its inputs, such as how far a rating generator is from its matrix.
    pub fn figures(&self) -> Record {
        self.0.figures()
    }

    /// The numbers that it solves for beside its parameters, such as an index's adjustment for each quote.
    pub fn derived_parameters(&self) -> Vec<(String, f64)> {
        self.0.derived_parameters()
    }

    /// The tables that it derives from its inputs.
    pub fn matrices(&self) -> Vec<ModelMatrix> {
        self.0.matrices()
    }

    pub(crate) fn names_are_classes(&self) -> bool {
        self.0.names_are_classes()
    }

    pub(crate) fn on_curve(&self, discount: &Curve) -> Option<Self> {
        self.0.on_curve(discount)
    }

    pub(crate) fn on_rates(&self, rates: &HullWhite) -> Option<Self> {
        self.0.on_rates(rates)
    }

    pub(crate) fn risk_prefix(&self) -> &'static str {
        self.0.risk_prefix()
    }

    pub(crate) fn rate_on_grid(&self) -> Option<MeanReversion> {
        self.0.rate_on_grid()
    }

    /// The model that prices: itself, unless it only stands for one as a function of its quotes.
    pub(crate) fn into_fitted(self) -> Self {
        self.0.fitted().unwrap_or(self)
    }

    pub(crate) fn doubts(&self, is_fitted: bool) -> Vec<Warning> {
        self.0.doubts(is_fitted)
    }

    /// The model itself, if it is an `M`.
    pub fn downcast_ref<M: Any>(&self) -> Option<&M> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    /// The shifts of the rate and of one name's intensity. `name` is for a model of several.
    ///
    /// # Errors
    /// If the model has no such name, or no default intensity.
    pub fn shifts(&self, name: Option<&str>) -> Result<Shifts> {
        let parties = name.map(Parties::name);
        Ok(self.default_of(parties.as_ref())?.shifts().clone())
    }

    /// The model with these shifts of the rate and of one name's intensity.
    ///
    /// # Errors
    /// As [`shifts`](Self::shifts), and if the model refuses them.
    pub fn with_shifts(&self, name: Option<&str>, shifts: Shifts) -> Result<Self> {
        let parties = name.map(Parties::name);
        self.default_of(parties.as_ref())?.shifted(shifts)
    }

    /// Whether it has a default intensity, and so prices the shared bond and CDS contracts.
    pub(crate) fn has_intensity(&self) -> bool {
        !matches!(self.0.clone().default_of(None), Ok(None))
    }

    pub(super) fn default_of(&self, parties: Option<&Parties>) -> Result<Arc<dyn AnyDefault>> {
        self.0.clone().default_of(parties)?.ok_or_else(|| {
            let reason = "it needs a default intensity, which this model does not have";
            Error::unsolved("this contract", reason)
        })
    }

    pub(crate) fn after_default(&self, name: &str) -> Result<Option<Self>> {
        self.0.after_default(name)
    }
}

impl Parameters for Model {
    fn parameters(&self) -> Vec<Parameter> {
        self.0.list_parameters()
    }

    fn parameter(&self, name: &str) -> Result<Parameter> {
        self.0.find_parameter(name)
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        self.0.set_parameter(name, value)
    }
}
