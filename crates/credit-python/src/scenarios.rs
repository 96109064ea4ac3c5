//! Scenarios, and a book's results under them.

use crate::work;
use credit_book::{Job, PriceOptions, ScenarioOptions};
use credit_report::{Inputs, scenario_page};
use pyo3::{prelude::*, types::PyBytes};
use std::{path::PathBuf, sync::Arc};

/// A job and its scenarios, ready to run.
#[pyclass(frozen, module = "credit_pricing._native")]
pub(crate) struct Scenarios {
    pub(crate) job: Arc<Job>,
    pub(crate) scenarios: Arc<credit_book::Scenarios>,
    /// How the unmoved book is valued.
    pub(crate) base: PriceOptions,
    pub(crate) inputs: Inputs,
    pub(crate) threads: usize,
}

#[pymethods]
impl Scenarios {
    fn __len__(&self) -> usize {
        self.scenarios.len()
    }

    fn input_files(&self) -> Vec<PathBuf> {
        [self.job.input_files(), self.scenarios.input_files()].concat()
    }

    /// Runs those from `start` up to `end`.
    fn run(
        &self,
        py: Python<'_>,
        start: usize,
        end: usize,
        confidence: f64,
        by_trade: bool,
    ) -> PyResult<ScenarioResults> {
        let job = self.job.clone();
        let scenarios = self.scenarios.clone();
        let inputs = self.inputs.clone();
        let mut base = self.base.clone();
        work::on_threads(py, self.threads, move |stop| {
            base.stop = Some(stop);
            let mut options = ScenarioOptions::default().with_confidence(confidence)?;
            options.by_trade = by_trade;
            let results = Arc::new(job.revalue_range(&scenarios, start..end, &options, &base));
            Ok(ScenarioResults { results, inputs })
        })
    }

    /// The results of runs that follow each other, as one.
    fn join(&self, py: Python<'_>, runs: Vec<Bound<'_, PyBytes>>) -> PyResult<ScenarioResults> {
        let runs: Vec<Vec<u8>> = runs.iter().map(|run| run.as_bytes().to_vec()).collect();
        let inputs = self.inputs.clone();
        work::on_threads(py, 1, move |_| {
            let (first, later) = runs.split_first().ok_or("there are no runs to join")?;
            let mut results = credit_book::ScenarioResults::from_bytes(first)?;
            for run in later {
                results.extend(credit_book::ScenarioResults::from_bytes(run)?);
            }
            Ok(ScenarioResults {
                results: Arc::new(results),
                inputs,
            })
        })
    }
}

/// A book under scenarios.
#[pyclass(frozen, module = "credit_pricing._native")]
pub(crate) struct ScenarioResults {
    results: Arc<credit_book::ScenarioResults>,
    inputs: Inputs,
}

#[pymethods]
impl ScenarioResults {
    /// From what `to_bytes` gave, without the record of its job.
    #[new]
    fn new(py: Python<'_>, state: &[u8]) -> PyResult<Self> {
        let results = work::here(py, || Ok(credit_book::ScenarioResults::from_bytes(state)?))?;
        Ok(Self {
            results: Arc::new(results),
            inputs: Inputs::default(),
        })
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let results = self.results.clone();
        work::on_threads(py, 1, move |_| Ok(results.to_bytes()?))
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        let results = self.results.clone();
        work::on_threads(py, 1, move |_| {
            let mut text = Vec::new();
            results.write_json(&mut text)?;
            Ok(String::from_utf8(text)?)
        })
    }

    fn page(&self, py: Python<'_>) -> PyResult<String> {
        let results = self.results.clone();
        let inputs = self.inputs.clone();
        work::on_threads(py, 1, move |_| Ok(scenario_page(&results, &inputs)?))
    }

    fn warnings(&self) -> Vec<String> {
        self.results.warnings.clone()
    }

    fn owned_warnings(&self) -> Vec<(&String, &String)> {
        let each = self.results.scenarios.iter();
        each.flat_map(|own| own.warnings.iter().map(|warning| (&own.name, warning)))
            .collect()
    }

    fn failures(&self) -> Vec<(&str, &str)> {
        self.results.failures().collect()
    }
}
