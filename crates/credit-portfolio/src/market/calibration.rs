//! The fit of a model to a name's quotes, and how it follows them when they move a little.

use super::{change::Change, option_quotes};
use crate::{
    model::{any::Model, intensity::Intensity, parties::Parties},
    names::ModelName,
};
use credit_calibration::{Fit, Market, ShiftJacobian, ShiftResponse, SpreadErrors};
use credit_market::CdsOption;
use credit_numerics::{Accuracy, Parameters, Plan, Result};
use std::sync::{Arc, OnceLock};

/// Least squares that an exact fit follows is solved to so many times the tolerance, as the shifts mend what that leaves.
const SLACK_BEFORE_EXACT: f64 = 20.0;

/// A fit of a model to the par spreads of a `market` model.
#[derive(Clone, Debug)]
pub struct SpreadFit {
    pub(super) to: ModelName,
    pub(super) free: Vec<String>,
    pub(super) exact: bool,
    pub(super) name: Option<String>,
    pub(super) options: Vec<CdsOption>,
}

impl SpreadFit {
    /// A fit to this model's quotes. It needs free parameters, or to be exact, or both.
    pub fn to(model: impl Into<ModelName>) -> Self {
        Self {
            to: model.into(),
            free: Vec::new(),
            exact: false,
            name: None,
            options: Vec::new(),
        }
    }

    /// Moves these parameters to the least squared error in par spread.
    #[must_use]
    pub fn with_free(self, parameters: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let free = parameters.into_iter().map(Into::into).collect();
        Self { free, ..self }
    }

    /// After any least squares, adds the shifts that reprice the discount curve and every quote.
    #[must_use]
    pub fn exactly(self) -> Self {
        Self {
            exact: true,
            ..self
        }
    }

    /// Says whose quotes they are, in a model of several names.
    #[must_use]
    pub fn for_name(self, name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    /// Adds quoted options on the name, which the free parameters then match too. In an exact fit the shifts take
    /// care of the spreads, so the parameters answer only to the options.
    #[must_use]
    pub fn with_options(self, options: Vec<CdsOption>) -> Self {
        Self { options, ..self }
    }

    fn least_squares(
        &self,
        start: &Intensity,
        market: &Market,
        accuracy: &Accuracy,
    ) -> Result<Fit<Intensity>> {
        if self.options.is_empty() {
            let slack = if self.exact { SLACK_BEFORE_EXACT } else { 1.0 };
            return market.fit(start, &self.free, &accuracy.loosened(slack));
        }
        let spread_errors = if self.exact {
            SpreadErrors::Removed
        } else {
            SpreadErrors::Weighed
        };
        market.fit_with_options(start, &self.free, &self.options, spread_errors, accuracy)
    }

    fn view(&self, model: &Model) -> Result<Intensity> {
        Intensity::new(model, self.name.as_deref().map(Parties::name).as_ref())
    }

    /// The calibration of a model that cannot follow the market, as it has no discretisations to repeat.
    pub(super) fn without_plans(&self) -> Calibration {
        Calibration {
            terms: self.clone(),
            least_squares: None,
            exact: None,
        }
    }

    /// Fits a model. The calibration lets it follow the market afterwards.
    pub(super) fn run(
        &self,
        start: &Model,
        market: &Market,
        accuracy: &Accuracy,
    ) -> Result<(Fit<Intensity>, Calibration)> {
        let mut calibration = self.without_plans();
        let start = self.view(start)?;
        let fit = if self.free.is_empty() {
            market.fit_exactly(&start, accuracy)?
        } else {
            let fit = self.least_squares(&start, market, accuracy)?;
            calibration.least_squares = Some(LeastSquares {
                model: fit.model.clone().into_model(),
                plan: fit.plan.clone(),
            });
            if self.exact {
                made_exact(fit, market, accuracy)?
            } else {
                fit
            }
        };
        calibration.exact = self.exact.then(|| {
            Arc::new(ExactFit {
                model: fit.model.clone().into_model(),
                market: market.clone(),
                plan: fit.plan.clone(),
                response: OnceLock::new(),
            })
        });
        Ok((fit, calibration))
    }
}

/// The exact fit that starts from a least-squares fit, and keeps its verdict and its warnings.
fn made_exact(
    least_squares: Fit<Intensity>,
    market: &Market,
    accuracy: &Accuracy,
) -> Result<Fit<Intensity>> {
    let mut exact = market.fit_exactly(&least_squares.model, accuracy)?;
    let mut warnings = least_squares.warnings;
    warnings.retain(|warning| !exact.warnings.contains(warning));
    warnings.append(&mut exact.warnings);
    exact.warnings = warnings;
    exact.converged = least_squares.converged;
    Ok(exact)
}

/// Where least squares ended, before any shifts.
#[derive(Clone, Debug)]
struct LeastSquares {
    model: Model,
    plan: Plan,
}

/// Where an exact fit ended.
#[derive(Debug)]
struct ExactFit {
    model: Model,
    market: Market,
    plan: Plan,
    response: OnceLock<Option<ShiftResponse>>,
}

impl ExactFit {
    /// It is found when first needed. No thread waits for another's, as a simulation in it may need that thread.
    fn response(&self, terms: &SpreadFit, planned: &Accuracy) -> Option<&ShiftResponse> {
        if let Some(known) = self.response.get() {
            return known.as_ref();
        }
        let fitted = terms.view(&self.model).ok()?;
        let found = self.market.shift_response(&fitted, planned).ok();
        self.response.get_or_init(|| found).as_ref()
    }
}

/// How a model was fitted, so that it can follow small moves on the same discretisations.
#[derive(Clone, Debug)]
pub(crate) struct Calibration {
    terms: SpreadFit,
    least_squares: Option<LeastSquares>,
    exact: Option<Arc<ExactFit>>,
}

impl Calibration {
    /// The model whose quotes it was fitted to.
    pub(crate) fn target(&self) -> &ModelName {
        &self.terms.to
    }

    /// The quoted name, in a model of several.
    pub(crate) fn quoted_name(&self) -> Option<&str> {
        self.terms.name.as_deref()
    }

    /// The options that it was fitted to, each quoted by its volatility.
    pub(crate) fn options(&self) -> &[CdsOption] {
        &self.terms.options
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.exact.is_some()
    }

    /// Whether some parameters follow the spreads.
    pub(crate) fn has_free_parameters(&self) -> bool {
        self.least_squares.is_some()
    }

    /// How the shifts of the fitted model follow the market; `None` if the fit was not exact, or has no derivatives.
    pub(crate) fn shift_jacobian(&self, accuracy: &Accuracy) -> Option<ShiftJacobian> {
        let exact = self.exact.as_ref()?;
        let planned = accuracy.clone().with_plan(exact.plan.clone());
        let response = exact.response(&self.terms, &planned)?;
        let fitted = self.terms.view(&exact.model).ok()?;
        let found = exact.market.shift_jacobian(&fitted, response, &planned);
        found.ok()
    }

    /// The discretisation of the exact fit, if there was one.
    pub(crate) fn exact_plan(&self) -> Option<&Plan> {
        self.exact.as_ref().map(|exact| &exact.plan)
    }

    /// The model with its shifts fitted again, if the fit was exact.
    pub(crate) fn refit_shifts(
        &self,
        model: Model,
        market: &Market,
        accuracy: &Accuracy,
    ) -> Result<Model> {
        self.refit_shifts_on(None, model, market, accuracy)
    }

    /// The same on another discretisation than the fit's, if one is given.
    pub(crate) fn refit_shifts_on(
        &self,
        plan: Option<&Plan>,
        model: Model,
        market: &Market,
        accuracy: &Accuracy,
    ) -> Result<Model> {
        let Some(exact) = &self.exact else {
            return Ok(model);
        };
        let planned = accuracy.clone().with_plan(exact.plan.clone());
        let moved = self.terms.view(&model)?;
        let response = exact.response(&self.terms, &planned);
        let planned = planned.with_plan(plan.unwrap_or(&exact.plan).clone());
        let fitted = match response {
            Some(response) => market.refit_exactly(&moved, response, &planned)?,
            None => market.fit_exactly(&moved, &planned)?.model,
        };
        Ok(fitted.into_model())
    }

    /// The model fitted again after the volatility of the option with this name has risen a little.
    pub(crate) fn refit_to_option(
        &self,
        model: Model,
        name: &str,
        rise: f64,
        market: &Market,
        accuracy: &Accuracy,
    ) -> crate::error::Result<Model> {
        let mut moved = self.clone();
        option_quotes::change(&mut moved.terms.options, name, Change::Add(rise))?;
        Ok(moved.refit_shifts(
            moved.refit_parameters(model, market, accuracy)?,
            market,
            accuracy,
        )?)
    }

    /// The model with its free parameters fitted again, to spreads that have moved a little.
    pub(super) fn refit_parameters(
        &self,
        mut model: Model,
        market: &Market,
        accuracy: &Accuracy,
    ) -> Result<Model> {
        let Some(LeastSquares { model: start, plan }) = &self.least_squares else {
            return Ok(model);
        };
        let planned = accuracy.clone().with_plan(plan.clone());
        let moved = self
            .terms
            .least_squares(&self.terms.view(start)?, market, &planned)?
            .model;
        for name in &self.terms.free {
            model = model.with_parameter(name, moved.parameter(name)?.value)?;
        }
        Ok(model)
    }
}
