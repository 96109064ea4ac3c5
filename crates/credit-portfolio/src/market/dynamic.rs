//! One of the papers' models, with its parameters given or fitted.

mod restoring;

pub use super::price_fit::PriceFit;
use super::{
    built::{BuiltMarket, BuiltModel},
    bump::Bump,
    calibration::SpreadFit,
    change::Change,
    equity::EquityFit,
    inputs::{InputKind, NamedInput},
    option_quotes,
    swaptions::SwaptionFit,
};
use crate::{
    error::{Error, Result},
    model::any::Model,
    names::{CurveName, ModelName, Requirement},
    results::{
        figures::Unit,
        models::{FitResult, QuoteResult},
    },
    warning::{Warning, WarningKind},
};
use credit_numerics::{Accuracy, Parameters, Range};
use std::sync::Arc;

/// A model in which the rate or the credit moves: one of the papers', with an optional fit.
#[derive(Clone, Debug)]
pub struct DynamicModel {
    start: Model,
    discount: Option<CurveName>,
    rates: Option<ModelName>,
    recovery: Option<f64>,
    fit: Option<FitTo>,
}

#[derive(Clone, Debug)]
enum FitTo {
    Spreads(SpreadFit),
    Prices(PriceFit),
    Equity(EquityFit),
    Swaptions(SwaptionFit),
}

impl DynamicModel {
    /// The model as it is given. With a fit, its parameters are where the search starts.
    pub fn new(model: impl Into<Model>) -> Self {
        Self {
            start: model.into(),
            discount: None,
            rates: None,
            recovery: None,
            fit: None,
        }
    }

    /// Puts a model that has no rates of its own, such as a rating chain, on a curve of the market data. It then
    /// follows that curve's moves.
    #[must_use]
    pub fn on_curve(self, discount: impl Into<CurveName>) -> Self {
        let discount = Some(discount.into());
        Self { discount, ..self }
    }

    /// Gives a `HullWhiteCcirs` the rate of a Hull-White model of the market data in place of its own. It then follows
    /// that model's moves.
    #[must_use]
    pub fn on_rates(self, model: impl Into<ModelName>) -> Self {
        let rates = Some(model.into());
        Self { rates, ..self }
    }

    /// Bootstraps a Hull-White model's volatility from swaptions, and again whenever its curve moves.
    #[must_use]
    pub fn with_swaptions(self, fit: SwaptionFit) -> Self {
        let fit = Some(FitTo::Swaptions(fit));
        Self { fit, ..self }
    }

    /// Sets the recovery of trades that take the model's. A fitted model otherwise has that of its quotes.
    ///
    /// # Errors
    /// If it is not from 0 to 1.
    pub fn with_recovery(self, recovery: f64) -> Result<Self> {
        let recovery = Some(Range::UNIT.check("recovery", recovery)?);
        Ok(Self { recovery, ..self })
    }

    /// Fits it to a name's quotes.
    #[must_use]
    pub fn with_fit(self, fit: SpreadFit) -> Self {
        let fit = Some(FitTo::Spreads(fit));
        Self { fit, ..self }
    }

    /// Fits it to bond prices.
    #[must_use]
    pub fn with_price_fit(self, fit: PriceFit) -> Self {
        let fit = Some(FitTo::Prices(fit));
        Self { fit, ..self }
    }

    /// Fits it to its equity.
    #[must_use]
    pub fn with_equity_fit(self, fit: EquityFit) -> Self {
        let fit = Some(FitTo::Equity(fit));
        Self { fit, ..self }
    }

    pub(super) fn start(&self) -> &Model {
        &self.start
    }

    pub(super) fn own_recovery(&self) -> Option<f64> {
        self.recovery
    }

    /// Its curves, its rate, and the model whose quotes it is fitted to.
    pub(super) fn requirements(&self) -> Vec<Requirement> {
        let target = match &self.fit {
            Some(FitTo::Spreads(fit)) => Some(Requirement::Model(fit.to.clone())),
            Some(FitTo::Swaptions(fit)) => fit.projection.clone().map(Requirement::Curve),
            _ => None,
        };
        let curve = self.discount.clone().map(Requirement::Curve);
        let rates = self.rates.clone().map(Requirement::Model);
        curve.into_iter().chain(rates).chain(target).collect()
    }

    /// Whether it takes its rates from the market data directly, and not only through quotes that it is fitted to.
    pub(super) fn reads_rates(&self) -> bool {
        self.discount.is_some() || self.rates.is_some()
    }

    /// The curve that it is put on.
    pub(crate) fn curve(&self) -> Option<&CurveName> {
        self.discount.as_ref()
    }

    /// The Hull-White model whose rate it takes.
    pub(crate) fn rates(&self) -> Option<&ModelName> {
        self.rates.as_ref()
    }

    /// The curve that its swaptions read their floating rates from, if that is not its own.
    pub(crate) fn projection(&self) -> Option<&CurveName> {
        match &self.fit {
            Some(FitTo::Swaptions(fit)) => fit.projection.as_ref(),
            _ => None,
        }
    }

    pub(super) fn equity_fit(&self) -> Option<&EquityFit> {
        match &self.fit {
            Some(FitTo::Equity(fit)) => Some(fit),
            _ => None,
        }
    }

    /// A model with this definition's market data put into it.
    fn in_market(&self, model: &Model, market: &BuiltMarket) -> Result<Model> {
        if let Some(name) = &self.rates {
            return model
                .on_rates(market.hull_white("rate", name)?)
                .ok_or_else(|| {
                    Error::invalid("rate", name, "left out, as this model has rates of its own")
                });
        }
        let Some(name) = &self.discount else {
            return Ok(model.clone());
        };
        model.on_curve(market.curve(name)?.curve()).ok_or_else(|| {
            let accepted = "left out, as this model has rates of its own";
            Error::invalid("discount", name, accepted)
        })
    }

    /// The quotes of its fit, and the parameters that the fit leaves alone.
    pub(super) fn inputs(&self, model: &ModelName) -> Vec<NamedInput> {
        let is_fitted = |name: &String| match &self.fit {
            Some(FitTo::Spreads(fit)) => fit.free.contains(name),
            Some(FitTo::Prices(fit)) => fit.free.contains(name),
            Some(FitTo::Equity(fit)) => fit.free.contains(name),
            Some(FitTo::Swaptions(_)) => name != "speed",
            None => false,
        };
        let quotes: Vec<String> = match &self.fit {
            Some(FitTo::Spreads(fit)) => (0..fit.options.len())
                .map(option_quotes::parameter)
                .collect(),
            Some(FitTo::Swaptions(fit)) => fit.quote_names().collect(),
            Some(FitTo::Equity(_)) => EquityFit::QUOTE_NAMES.map(str::to_owned).to_vec(),
            Some(FitTo::Prices(_)) | None => Vec::new(),
        };
        let quotes = quotes
            .into_iter()
            .map(|name| NamedInput::parameter(model, name, InputKind::OtherQuote));
        let given = self
            .start
            .parameters()
            .into_iter()
            .map(|own| own.name)
            .filter(|name| !is_fitted(name));
        quotes
            .chain(given.map(|name| NamedInput::parameter(model, name, InputKind::Assumption)))
            .collect()
    }

    /// The definition with one of its [`inputs`](Self::inputs) changed.
    pub(super) fn with_parameter_changed(&self, name: &str, change: Change) -> Result<Self> {
        let mut moved = self.clone();
        if let Some(FitTo::Swaptions(fit)) = &mut moved.fit
            && let Some(quote) = fit.quote_mut(name)
        {
            *quote = quote
                .clone()
                .with_volatility(change.applied_to(quote.volatility()))?;
            return Ok(moved);
        }
        let is_quote = match &mut moved.fit {
            Some(FitTo::Spreads(fit)) => option_quotes::change(&mut fit.options, name, change)?,
            Some(FitTo::Equity(fit)) => fit.change(name, change)?,
            _ => false,
        };
        if is_quote {
            return Ok(moved);
        }
        let value = change.applied_to(self.start.parameter(name)?.value);
        moved.start = self.start.with_parameter(name, value)?;
        Ok(moved)
    }

    pub(super) fn build(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<BuiltModel> {
        let start = self.in_market(&self.start, market)?;
        let mut built = match &self.fit {
            None => BuiltModel::new(start, self.recovery),
            Some(FitTo::Spreads(fit)) => self.fit_to_spreads(&start, fit, market, accuracy)?,
            Some(FitTo::Prices(fit)) => fit.build(&self.start, self.recovery, accuracy)?,
            Some(FitTo::Swaptions(fit)) => fit.report(fit.bootstrap(&start, market)?)?,
            Some(FitTo::Equity(fit)) => fit.build(&start, self.recovery, accuracy)?,
        };
        let has_free_parameters = built.fit.as_ref().is_some_and(|fit| !fit.free.is_empty());
        built
            .warnings
            .extend(built.model.doubts(has_free_parameters));
        Ok(built)
    }

    fn fit_to_spreads(
        &self,
        start: &Model,
        terms: &SpreadFit,
        market: &BuiltMarket,
        accuracy: &Accuracy,
    ) -> Result<BuiltModel> {
        if terms.free.is_empty() && !terms.exact {
            let accepted = "given some free parameters, or be exact";
            return Err(Error::invalid("fit", "one that does nothing", accepted));
        }
        if terms.free.is_empty() && !terms.options.is_empty() {
            return Err(Error::invalid(
                "fit.free",
                "missing",
                "given in a fit to `options`",
            ));
        }
        let quoted = market.fit_target(&terms.to)?;
        let terms = &terms
            .clone()
            .with_options(option_quotes::by_volatility(&terms.options, quoted)?);
        let target = market.model(&terms.to)?;
        let (fit, calibration) = terms
            .run(start, quoted, accuracy)
            .map_err(Error::FitFailed)?;

        let quotes = target.quotes.iter().zip(quoted.spreads()).zip(&fit.quotes);
        let quotes = quotes.map(|((quote, &market), &model)| QuoteResult {
            market,
            model,
            unit: Unit::Rate,
            hazard: None,
            ..quote.clone()
        });
        // Doubts about the quotes are doubts about whatever is fitted to them.
        let mut warnings = target.warnings.clone();
        warnings.extend(Warning::all(WarningKind::Fit, fit.warnings.clone()));
        let options = option_quotes::repriced(&terms.options, &fit.model, quoted, accuracy)?;
        warnings.extend(options.iter().filter_map(option_quotes::missed));
        Ok(BuiltModel {
            calibration: Some(Arc::new(calibration)),
            quotes: quotes.chain(options).collect(),
            fit: Some(FitResult::new(&fit, &terms.free, terms.exact)),
            warnings,
            ..BuiltModel::new(fit.model.into_model(), self.recovery.or(target.recovery))
        })
    }

    /// The model after a bump has moved its curve or its quotes.
    pub(super) fn follow(
        &self,
        name: &ModelName,
        bump: Bump,
        market: &BuiltMarket,
        accuracy: &Accuracy,
    ) -> Result<BuiltModel> {
        let unmoved = market.unmoved().model(name)?;
        let mut model = self.in_market(&unmoved.model, market)?;
        if let Some(FitTo::Swaptions(fit)) = &self.fit {
            model = fit.bootstrap(&model, market)?.fitted.into();
        }
        if let Some(calibration) = &unmoved.calibration {
            let quoted = market.fit_target(calibration.target())?;
            if bump.moves_credit() {
                model = calibration.refit_parameters(model, quoted, accuracy)?;
            }
            model = calibration.refit_shifts(model, quoted, accuracy)?;
        }
        Ok(unmoved.moved_to(model))
    }
}
