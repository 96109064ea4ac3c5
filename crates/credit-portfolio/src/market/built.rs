//! Curves and models that are ready to price.

use super::{calibration::Calibration, curve::DiscountCurve};
use crate::{
    error::{Error, Result},
    model::any::Model,
    names::{CurveName, ModelName, Requirement},
    results::models::{FitResult, QuoteResult},
    warning::Warning,
};
use credit_calibration::Market;
use credit_market::HullWhite;
use credit_numerics::Stop;
use indexmap::IndexMap;
use std::sync::Arc;

/// A model after its bootstrap or fit.
#[derive(Clone, Debug)]
pub(crate) struct BuiltModel {
    pub(crate) model: Model,
    /// The recovery of the trades that take the model's.
    pub(crate) recovery: Option<f64>,
    /// Its quotes and their curve, if it was bootstrapped.
    pub(crate) quoted: Option<Market>,
    /// The model as a function of its own quotes, if its risk is by those and not by its parameters.
    pub(crate) by_quotes: Option<Model>,
    /// How it was fitted to spreads, if it was.
    pub(crate) calibration: Option<Arc<Calibration>>,
    pub(crate) quotes: Vec<QuoteResult>,
    pub(crate) fit: Option<FitResult>,
    /// Every trade on the model repeats these.
    pub(crate) warnings: Vec<Warning>,
}

impl BuiltModel {
    pub(crate) fn new(model: Model, recovery: Option<f64>) -> Self {
        Self {
            model,
            recovery,
            quoted: None,
            by_quotes: None,
            calibration: None,
            quotes: Vec::new(),
            fit: None,
            warnings: Vec::new(),
        }
    }

    /// The quotes that its own hazard curve is bootstrapped from. An index's tranches come after those.
    pub(crate) fn credit_quotes(&self) -> &[QuoteResult] {
        let count = self
            .quoted
            .as_ref()
            .map_or(0, |quoted| quoted.spreads().len());
        &self.quotes[..count.min(self.quotes.len())]
    }

    /// What a moved price needs: the same model after a move, without what is only reported.
    pub(crate) fn moved_to(&self, model: Model) -> Self {
        Self {
            calibration: self.calibration.clone(),
            ..Self::new(model, self.recovery)
        }
    }
}

/// Built curves and models by name.
///
/// A moved market holds only what the move changed, and finds everything else in the market that it came from.
#[derive(Debug, Default)]
pub(crate) struct BuiltMarket<'a> {
    unmoved: Option<&'a BuiltMarket<'a>>,
    curves: IndexMap<CurveName, Arc<DiscountCurve>>,
    models: IndexMap<ModelName, Result<BuiltModel>>,
    /// Every price and fit reads the market, so this is where they learn that the work is to end.
    stop: Option<Stop>,
}

impl<'a> BuiltMarket<'a> {
    /// What an error says would serve as a rate.
    pub(crate) const HULL_WHITE: &'static str = "a model of type hull_white";

    /// An empty market, which gives nothing once a stop is requested.
    pub(crate) fn until(stop: Option<Stop>) -> Self {
        Self {
            stop,
            ..Self::default()
        }
    }

    pub(crate) fn check_not_stopped(&self) -> Result<()> {
        match &self.stop {
            Some(stop) if stop.is_requested() => Err(Error::Stopped),
            _ => Ok(()),
        }
    }

    /// A market that is the same as `unmoved` until something is put into it.
    pub(crate) fn over(unmoved: &'a BuiltMarket<'a>) -> Self {
        Self {
            unmoved: Some(unmoved),
            ..Self::until(unmoved.stop.clone())
        }
    }

    /// The market before any move.
    pub(crate) fn unmoved(&self) -> &Self {
        self.unmoved.unwrap_or(self)
    }

    /// Whether it came from another market. Nothing is then reported of its models, but only prices.
    pub(crate) fn is_moved(&self) -> bool {
        self.unmoved.is_some()
    }

    /// The models that it has its own version of.
    pub(crate) fn own_models(&self) -> impl Iterator<Item = (&ModelName, &Result<BuiltModel>)> {
        self.models.iter()
    }

    pub(crate) fn put_curve(&mut self, name: CurveName, curve: Arc<DiscountCurve>) {
        self.curves.insert(name, curve);
    }

    pub(crate) fn put_model(&mut self, name: ModelName, model: Result<BuiltModel>) {
        self.models.insert(name, model);
    }

    /// Whether this market has its own version of any of these, and does not share the unmoved one.
    pub(crate) fn has_moved_any(&self, requirements: &[Requirement]) -> bool {
        requirements.iter().any(|requirement| match requirement {
            Requirement::Curve(name) => self.curves.contains_key(name),
            Requirement::Model(name) => self.models.contains_key(name),
        })
    }

    pub(crate) fn curve(&self, name: &CurveName) -> Result<&DiscountCurve> {
        self.check_not_stopped()?;
        match (self.curves.get(name), self.unmoved) {
            (Some(curve), _) => Ok(curve),
            (None, Some(unmoved)) => unmoved.curve(name),
            (None, None) => Err(Error::UnknownCurve(name.clone())),
        }
    }

    /// A model, or its own reason for failing; `None` if there is no such model.
    pub(crate) fn outcome(&self, name: &ModelName) -> Option<&Result<BuiltModel>> {
        self.models
            .get(name)
            .or_else(|| self.unmoved?.outcome(name))
    }

    /// A model, for something that needs it.
    pub(crate) fn model(&self, name: &ModelName) -> Result<&BuiltModel> {
        self.check_not_stopped()?;
        match self.outcome(name) {
            Some(Ok(built)) => Ok(built),
            Some(Err(cause)) => Err(Error::ModelFailed {
                model: name.clone(),
                cause: Box::new(cause.clone()),
            }),
            None => Err(Error::UnknownModel(name.clone())),
        }
    }

    /// The Hull-White rate that the input at `path` names.
    pub(crate) fn hull_white(&self, path: &'static str, name: &ModelName) -> Result<&HullWhite> {
        let model = &self.model(name)?.model;
        model.downcast_ref().ok_or_else(|| Error::WrongModel {
            path,
            model: name.clone(),
            kind: model.kind(),
            needed: Self::HULL_WHITE,
        })
    }

    /// The quotes of the model that a fit names.
    pub(crate) fn fit_target(&self, name: &ModelName) -> Result<&Market> {
        let built = self.model(name)?;
        let quoted = built.quoted.as_ref();
        quoted
            .filter(|_| built.model.has_intensity())
            .ok_or_else(|| Error::WrongModel {
                path: "fit.to",
                model: name.clone(),
                kind: built.model.kind(),
                needed: "a model of type market",
            })
    }
}
