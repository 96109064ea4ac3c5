//! From market data to a market that prices: every model is built after what it requires, on all threads.

use super::{
    built::{BuiltMarket, BuiltModel},
    data::MarketData,
    definition::ModelDefinition,
};
use crate::{
    error::{Error, Result},
    names::{ModelName, Requirement},
    options::PriceOptions,
    warning::{Warning, WarningKind},
};
use credit_numerics::Accuracy;
use rayon::prelude::*;
use std::{collections::HashSet, sync::Arc};

impl MarketData {
    /// Builds everything. A model that fails holds its error, and fails only what needs it.
    pub(crate) fn build(
        &self,
        accuracy: &Accuracy,
        options: &PriceOptions,
    ) -> BuiltMarket<'static> {
        let mut market = BuiltMarket::until(options.stop.clone());
        for (name, curve) in &self.curves {
            market.put_curve(name.clone(), curve.clone());
        }
        self.build_models(&mut market, accuracy, options, |_, _, _| true);
        market
    }

    /// Builds only what differs from `original`, or depends on something that does. `built` is `original` built.
    pub(crate) fn rebuild<'a>(
        &self,
        original: &MarketData,
        built: &'a BuiltMarket<'a>,
        accuracy: &Accuracy,
    ) -> BuiltMarket<'a> {
        let mut market = BuiltMarket::over(built);
        for (name, curve) in &self.curves {
            if !is_shared(curve, original.curves.get(name)) {
                market.put_curve(name.clone(), curve.clone());
            }
        }
        let is_affected = |name: &ModelName, model: &Arc<ModelDefinition>, market: &BuiltMarket| {
            !is_shared(model, original.models.get(name))
                || market.has_moved_any(&model.requirements())
        };
        self.build_models(&mut market, accuracy, &PriceOptions::default(), is_affected);
        market
    }

    /// Builds the models that are `wanted` in rounds. Each round takes those that wait for no other.
    fn build_models(
        &self,
        market: &mut BuiltMarket,
        accuracy: &Accuracy,
        options: &PriceOptions,
        wanted: impl Fn(&ModelName, &Arc<ModelDefinition>, &BuiltMarket) -> bool + Sync,
    ) {
        let mut waiting: Vec<_> = self.models.iter().collect();
        while !waiting.is_empty() {
            let names: HashSet<&ModelName> = waiting.iter().map(|&(name, _)| name).collect();
            let is_waiting = |input: &Requirement| matches!(input, Requirement::Model(name) if names.contains(name));
            let (blocked, ready): (Vec<_>, Vec<_>) = waiting
                .iter()
                .partition(|(_, model)| model.requirements().iter().any(is_waiting));
            if ready.is_empty() {
                for (name, _) in blocked {
                    market.put_model(name.clone(), Err(circular()));
                }
                return;
            }
            // One fit can cost as much as a million bootstraps, so the pieces of work stay small.
            let built: Vec<_> = ready
                .par_iter()
                .with_max_len((ready.len() / 256).max(1))
                .filter(|(name, model)| wanted(name, model, market))
                .map(|&(name, model)| {
                    let built = match options.fitted.get(name) {
                        Some(fitted) => fitted.clone(),
                        None => self.build_model(name, model, market, accuracy, options),
                    };
                    options.advance(1);
                    (name, built)
                })
                .collect();
            for (name, model) in built {
                market.put_model(name.clone(), model);
            }
            waiting = blocked;
        }
    }

    fn build_model(
        &self,
        name: &ModelName,
        model: &ModelDefinition,
        market: &BuiltMarket,
        accuracy: &Accuracy,
        options: &PriceOptions,
    ) -> Result<BuiltModel> {
        market.check_not_stopped()?;
        if let Some(solved) = options.solved.get(name) {
            return model.restore(name, solved, market, accuracy);
        }
        if model.has_fit() {
            options.count_fit();
        }
        let mut built = model.build(name, market, accuracy)?;
        if let Some(own) = model.own_currency() {
            let mismatches = self.currency_mismatches("model", own, &model.requirements());
            built.warnings.extend(mismatches);
        }
        Ok(built)
    }

    /// A warning for each of the `inputs` of a trade or a model that is in another currency than its `own`.
    pub(crate) fn currency_mismatches(
        &self,
        subject: &str,
        own: credit_market::Currency,
        inputs: &[Requirement],
    ) -> Vec<Warning> {
        let mismatch = |input: &Requirement| {
            let other = self.currency_of(input).filter(|&other| other != own)?;
            let input = match input {
                Requirement::Curve(name) => format!("curve `{name}`"),
                Requirement::Model(name) => format!("model `{name}`"),
            };
            let message = format!(
                "the {subject} is in {own}, but its {input} is in {other}; \
                 it is discounted at {other} rates, and nothing is converted"
            );
            Some(Warning::new(WarningKind::Currency, message))
        };
        inputs.iter().filter_map(mismatch).collect()
    }
}

fn is_shared<T>(own: &Arc<T>, original: Option<&Arc<T>>) -> bool {
    original.is_some_and(|original| Arc::ptr_eq(own, original))
}

fn circular() -> Error {
    let value = "a model that is fitted to this one in turn";
    Error::invalid("fit.to", value, "a model of type market")
}
