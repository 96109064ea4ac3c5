//! A job that has been read: a portfolio, and where each part of it came from.

use super::{
    models::saving::SavedForm,
    places::{Place, TradePlaces},
    scenarios::Scenarios,
};
use crate::{
    digest::InputDigest,
    error::{Error, Result},
    input::InputLog,
    messages::{one_of, quoted},
    results::{Results, Wording},
    scenario_results::ScenarioResults,
    table::options::TableOptions,
};
use credit_pricing::portfolio::{
    self, ModelName, ModelValuation, Part, Portfolio, PriceOptions, ScenarioOptions, Summand,
    Trade, Valuation,
};
use std::{
    collections::HashMap,
    ops::Range,
    path::{Path, PathBuf},
};

/// A job that is ready to price. Trades that could not be read are kept, and fail alone.
#[derive(Debug)]
pub struct Job {
    pub(super) portfolio: Portfolio,
    pub(super) trade_places: TradePlaces,
    /// One for each model.
    pub(super) model_places: Vec<Place>,
    pub(super) saved_forms: HashMap<ModelName, SavedForm>,
    /// A fault in them stops only their own use.
    pub(super) scenarios: Result<Scenarios>,
    pub(super) log: InputLog,
}

impl Job {
    /// The market data and the trades, typed.
    pub fn portfolio(&self) -> &Portfolio {
        &self.portfolio
    }

    /// Every file that was read for it: the job's own, and those of trades, quotes, curves and holidays.
    pub fn input_files(&self) -> &[PathBuf] {
        &self.log.files
    }

    /// The digest of each of those, and of whatever was read from memory in place of a file.
    pub fn input_digests(&self) -> &[InputDigest] {
        &self.log.digests
    }

    /// Drops every trade but those with these ids.
    ///
    /// # Errors
    /// If no trade has one of them.
    pub fn keep_trades(&mut self, ids: &[String]) -> Result<()> {
        let known = || self.portfolio.trades().iter().map(Trade::id);
        if let Some(id) = ids.iter().find(|id| known().all(|own| own != *id)) {
            let message = format!(
                "it has no trade {}; the id must be {}",
                quoted(id),
                one_of(id, known())
            );
            return Err(Error::new("the job", message));
        }
        let is_kept = |id: &str| ids.iter().any(|wanted| wanted == id);
        self.trade_places
            .retain(&known().map(is_kept).collect::<Vec<_>>());
        self.portfolio.retain_trades(|trade| is_kept(trade.id()));
        Ok(())
    }

    /// The steps that [`price`](Self::price) counts: one for each model, and one or two for each trade.
    pub fn steps(&self, options: &PriceOptions) -> u64 {
        self.portfolio.steps(options)
    }

    /// Refuses, before any work, options that ask for more than the limits allow.
    ///
    /// # Errors
    /// As [`Portfolio::check_limits`].
    pub fn check_limits(&self, options: &PriceOptions) -> Result<()> {
        let checked = self.portfolio.check_limits(options);
        checked.map_err(|error| Error::new(&self.trade_places.job, error))
    }

    /// Builds the models and prices the trades. What fails is reported in its place and stops nothing else.
    pub fn price(&self, options: &PriceOptions) -> Results {
        self.results(self.portfolio.value(options), self, options)
    }

    /// The results of one of its portfolio's parts, as [`Portfolio::value_part`] gives them.
    pub fn price_part(&self, part: &Part, options: &PriceOptions) -> Results {
        let wording = PartWording { job: self, part };
        self.results(self.portfolio.value_part(part, options), &wording, options)
    }

    /// The totals and the warnings of a book that was priced in parts, with risk.
    ///
    /// # Errors
    /// As [`Portfolio::sum`].
    pub fn sum(&self, summands: Vec<Option<Summand>>, options: &PriceOptions) -> Result<Results> {
        let valuation = self
            .portfolio
            .sum(summands, options)
            .map_err(|error| Error::new(&self.trade_places.job, error))?;
        Ok(self.results(valuation, self, &PriceOptions::default()))
    }

    fn results(
        &self,
        valuation: Valuation,
        wording: &dyn Wording,
        options: &PriceOptions,
    ) -> Results {
        let mut results = Results::worded(valuation, wording);
        results
            .warnings
            .splice(0..0, self.log.warnings.iter().cloned());
        results.checked = options.check;
        results
    }

    /// The job's own `scenarios`.
    ///
    /// # Errors
    /// If it has none, or one has a fault, such as a path that matches nothing.
    pub fn scenarios(&self) -> Result<Scenarios> {
        let own = self.scenarios.clone()?;
        if own.is_empty() {
            return Err(Error::new(
                &self.trade_places.job,
                "the job has no `scenarios`; add some, or give a table of them",
            ));
        }
        Ok(own)
    }

    /// The scenarios of a table, in place of the job's own.
    ///
    /// # Errors
    /// If the table cannot be read, a heading matches nothing, or a cell is no number.
    pub fn scenarios_from(
        &self,
        path: impl AsRef<Path>,
        options: &TableOptions,
    ) -> Result<Scenarios> {
        let mut scenarios =
            Scenarios::from_table(path.as_ref(), options, &self.portfolio, &self.log.held)?;
        if !self.scenarios.as_ref().is_ok_and(Scenarios::is_empty) {
            scenarios
                .log
                .warn("the job's own `scenarios` are left out, as a table of them is given");
        }
        Ok(scenarios)
    }

    /// Revalues the book under each scenario. What fails is reported in its place and stops nothing else.
    pub fn revalue(&self, scenarios: &Scenarios, options: &ScenarioOptions) -> ScenarioResults {
        self.revalue_range(
            scenarios,
            0..scenarios.len(),
            options,
            &PriceOptions::default(),
        )
    }

    /// As [`revalue`](Self::revalue), for the scenarios at some positions, and with a `base` that is found as
    /// [`Portfolio::revaluation_with`] finds it.
    /// [`ScenarioResults::extend`] joins such results.
    pub fn revalue_range(
        &self,
        scenarios: &Scenarios,
        positions: Range<usize>,
        options: &ScenarioOptions,
        base: &PriceOptions,
    ) -> ScenarioResults {
        let revaluation = self.portfolio.revaluation_with(base);
        let valuation = revaluation.run(scenarios.at(positions), options);
        let mut results =
            ScenarioResults::worded(valuation, revaluation.base(), options.by_trade, self);
        let of_files = self.log.warnings.iter().chain(&scenarios.log.warnings);
        results.warnings.splice(0..0, of_files.cloned());
        results
    }
}

/// A job's wording, for positions that count within one part of it.
struct PartWording<'a> {
    job: &'a Job,
    part: &'a Part,
}

impl Wording for PartWording<'_> {
    fn trade_error(&self, position: usize, error: &portfolio::Error) -> String {
        self.job.trade_error(self.part.trades[position], error)
    }

    fn model_error(&self, position: usize, error: &portfolio::Error) -> String {
        self.job.model_error(self.part.models[position], error)
    }

    fn saved_model(&self, model: &ModelValuation) -> Option<String> {
        self.job.saved_model(model)
    }
}

/// An error about one input gets the line or the row of its trade or model.
impl Wording for Job {
    fn trade_error(&self, position: usize, error: &portfolio::Error) -> String {
        match error.path() {
            Some(_) => format!("{}: {error}", self.trade_places.of(position)),
            None => error.to_string(),
        }
    }

    fn model_error(&self, position: usize, error: &portfolio::Error) -> String {
        match error.path() {
            Some(_) => format!("{}: {error}", self.model_places[position]),
            None => error.to_string(),
        }
    }

    fn saved_model(&self, model: &ModelValuation) -> Option<String> {
        self.saved_forms.get(&model.name)?.to_toml(model)
    }
}
