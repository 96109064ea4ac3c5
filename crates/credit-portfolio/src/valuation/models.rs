//! What is reported of each model.

use super::{context::Context, fit_check, outcome::ModelValuation, trades::models};
use crate::{
    error::Error,
    market::{data::MarketData, definition::ModelDefinition},
    names::ModelName,
    trade::Trade,
    warning::{Warning, WarningKind},
};
use rayon::prelude::*;
use std::collections::HashMap;

impl Context<'_> {
    /// The result of each model in `wanted`, in order, without its check or its curves.
    pub(crate) fn describe_models(&self, wanted: &MarketData) -> Vec<ModelValuation> {
        let definitions: Vec<_> = wanted.models().collect();
        let each = definitions.into_par_iter();
        each.map(|(name, definition)| self.describe_model(name, definition))
            .collect()
    }

    fn describe_model(&self, name: &ModelName, definition: &ModelDefinition) -> ModelValuation {
        let unknown = Err(Error::UnknownModel(name.clone()));
        let outcome = self.market.outcome(name).unwrap_or(&unknown);
        let built = outcome.as_ref().ok();
        ModelValuation {
            name: name.clone(),
            kind: definition.kind(),
            optional: definition.is_optional(),
            outcome: outcome
                .as_ref()
                .map(|built| built.model.clone())
                .map_err(Error::clone),
            recovery: built.and_then(|built| built.recovery),
            quotes: built.map(|built| built.quotes.clone()).unwrap_or_default(),
            fit: built.and_then(|built| built.fit.clone()),
            check: Vec::new(),
            curves: Vec::new(),
            quoted_curve: None,
            warnings: built
                .map(|built| built.warnings.clone())
                .unwrap_or_default(),
        }
    }

    /// Confirms that each bootstrap and fit reprices its inputs, but for the optional models that no trade needs.
    pub(crate) fn check_models(&self, results: &mut [ModelValuation], trades: &[Trade]) {
        let horizons = horizons(trades);
        let wanted = results.par_iter_mut().with_max_len(1).filter(|result| {
            result.outcome.is_ok() && (!result.optional || horizons.contains_key(&result.name))
        });
        wanted.for_each(|result| {
            let horizon = horizons.get(&result.name).copied().unwrap_or(0.0);
            match fit_check::reprice_inputs(self, &result.name, horizon) {
                Ok(inputs) => result.check = inputs,
                Err(error) => {
                    let message = format!("its inputs could not be priced again: {error}");
                    result
                        .warnings
                        .push(Warning::new(WarningKind::Fit, message));
                }
            }
        });
    }
}

/// The longest horizon of the trades on each model that has any.
pub(super) fn horizons(trades: &[Trade]) -> HashMap<ModelName, f64> {
    let mut horizons = HashMap::new();
    for trade in trades {
        let horizon = trade.product().pricing().horizon();
        for name in models(&trade.product().requirements()) {
            let longest = horizons.entry(name.clone()).or_insert(horizon);
            *longest = horizon.max(*longest);
        }
    }
    horizons
}
