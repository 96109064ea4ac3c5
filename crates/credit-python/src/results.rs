//! A book's results as JSON, columns and a page.

use crate::{
    transfer::{SummandFields, summand_fields},
    work,
};
use credit_book::{Priced, TradeResult};
use credit_pricing::portfolio::Summand;
use credit_report::{Inputs, failures, html_page};
use numpy::PyArray1;
use pyo3::{prelude::*, types::PyString};
use std::sync::Arc;

/// A heading, the first trade that has the figure, and its numbers.
type FigureColumn<'py> = (String, usize, Bound<'py, PyArray1<f64>>);

/// The models and trades of a job.
#[pyclass(frozen, module = "credit_pricing._native")]
pub(crate) struct Results {
    results: Arc<credit_book::Results>,
    inputs: Inputs,
    threads: usize,
}

impl Results {
    pub(crate) fn new(results: credit_book::Results, inputs: Inputs, threads: usize) -> Self {
        Self {
            results: Arc::new(results),
            inputs,
            threads,
        }
    }

    fn prices(&self) -> impl Iterator<Item = Option<&Priced>> {
        self.results
            .trades
            .iter()
            .map(|trade| trade.outcome.as_ref().ok())
    }
}

#[pymethods]
impl Results {
    fn __len__(&self) -> usize {
        self.results.trades.len()
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        let results = self.results.clone();
        work::on_threads(py, self.threads, move |_| {
            let mut text = Vec::new();
            results.write_json(&mut text)?;
            Ok(String::from_utf8(text)?)
        })
    }

    fn page(&self, py: Python<'_>) -> PyResult<String> {
        let results = self.results.clone();
        let inputs = self.inputs.clone();
        work::on_threads(py, self.threads, move |_| Ok(html_page(&results, &inputs)?))
    }

    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Vec<FigureColumn<'py>>> {
        let results = self.results.clone();
        let columns = work::on_threads(py, 1, move |_| Ok(results.figure_columns()))?;
        let each = columns.into_iter();
        Ok(each
            .map(|own| {
                (
                    own.name,
                    own.first_trade,
                    PyArray1::from_vec(py, own.numbers),
                )
            })
            .collect())
    }

    fn ids(&self) -> Vec<&str> {
        self.results
            .trades
            .iter()
            .map(|trade| trade.id.as_str())
            .collect()
    }

    /// A run of trades with one method shares one string.
    fn methods<'py>(&self, py: Python<'py>) -> Vec<Option<Bound<'py, PyString>>> {
        let mut last = ("", PyString::new(py, ""));
        let method = |priced: Option<&Priced>| {
            let method = priced?.method;
            if method != last.0 {
                last = (method, PyString::new(py, method));
            }
            Some(last.1.clone())
        };
        self.prices().map(method).collect()
    }

    fn trade_warnings(&self) -> Vec<Option<String>> {
        let joined = |priced: Option<&Priced>| {
            let warnings = &priced?.warnings;
            (!warnings.is_empty()).then(|| warnings.join("; "))
        };
        self.prices().map(joined).collect()
    }

    fn errors(&self) -> Vec<Option<&String>> {
        self.results
            .trades
            .iter()
            .map(|trade| trade.outcome.as_ref().err())
            .collect()
    }

    /// The warnings on the job as a whole.
    fn warnings(&self) -> Vec<String> {
        self.results.warnings.clone()
    }

    /// Each warning on a model or a trade, after its owner.
    fn owned_warnings(&self) -> Vec<(&str, &String)> {
        let of_models = self
            .results
            .models
            .iter()
            .map(|model| (&*model.name, &model.warnings));
        let trades = self.results.trades.iter();
        let of_trades = trades
            .filter_map(|trade| Some((trade.id.as_str(), &trade.outcome.as_ref().ok()?.warnings)));
        let each = of_models.chain(of_trades);
        each.flat_map(|(owner, warnings)| warnings.iter().map(move |warning| (owner, warning)))
            .collect()
    }

    fn failures(&self) -> Vec<(String, String)> {
        failures(&self.results)
            .map(|(owner, reason)| (owner.to_string(), reason.to_string()))
            .collect()
    }

    fn summands(&self) -> Vec<Option<SummandFields>> {
        let fields = |trade: &TradeResult| {
            let priced = trade.outcome.as_ref().ok()?;
            Some(summand_fields(&Summand::new(priced.value, &priced.details)))
        };
        self.results.trades.iter().map(fields).collect()
    }
}
