//! A job that has been read, and what can be asked of it.

use crate::{
    errors::Failure,
    inputs::{self, Source},
    market::{Curve, Fitted},
    results::Results,
    scenarios::Scenarios,
    transfer::{self, SolvedFields, SummandFields},
    work,
};
use credit_book::{JobFile, PriceOptions};
use credit_pricing::portfolio::{FittedModels, ModelName, Sharing};
use credit_report::Inputs;
use pyo3::prelude::*;
use std::{
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

/// A job that is ready to price.
#[pyclass(frozen, module = "credit_pricing._native")]
pub(crate) struct Job {
    job: Arc<credit_book::Job>,
    /// What a report records of it.
    inputs: Inputs,
    threads: usize,
    /// The fits that have been made for it.
    fits: Arc<AtomicU64>,
}

/// From a `Wanted`.
fn price_options(wanted: &Bound<'_, PyAny>) -> PyResult<PriceOptions> {
    let mut options = PriceOptions::default();
    options.check = wanted.getattr("check")?.is_truthy()?;
    options.hedges = wanted.getattr("hedges")?.is_truthy()?;
    options.risk = options.hedges || wanted.getattr("risk")?.is_truthy()?;
    options.profiles = wanted.getattr("profiles")?.is_truthy()?;
    Ok(options)
}

fn all_of(fitted: &[PyRef<'_, Fitted>]) -> FittedModels {
    let mut all = FittedModels::default();
    for own in fitted {
        all.include(&own.0);
    }
    all
}

impl Job {
    /// Options with which no fit that is `solved` is made again, and each of the rest is counted.
    fn sharing(&self, mut options: PriceOptions, solved: SolvedFields) -> PriceOptions {
        options.solved = transfer::solved(solved);
        options.fits = Some(self.fits.clone());
        options
    }

    fn results(
        &self,
        results: credit_book::Results,
        wanted: &Bound<'_, PyAny>,
    ) -> PyResult<Results> {
        let has_terms = wanted.getattr("terms")?.is_truthy()?;
        let results = if has_terms {
            results.with_terms()
        } else {
            results
        };
        let inputs = self
            .inputs
            .clone()
            .with_price_options(&price_options(wanted)?);
        Ok(Results::new(results, inputs, self.threads))
    }
}

#[pymethods]
impl Job {
    #[new]
    fn new(py: Python<'_>, source: &Bound<'_, PyAny>, threads: usize) -> PyResult<Self> {
        let source = Source::new(source)?;
        work::on_threads(py, threads, move |_| {
            let file = JobFile::open_among(&source.held, &source.path)?;
            let job = Arc::new(file.read(&source.options)?);
            let inputs = Inputs::of_job(&file, &source.options, &job);
            Ok(Self {
                job,
                inputs,
                threads,
                fits: Arc::default(),
            })
        })
    }

    fn input_files(&self) -> Vec<PathBuf> {
        self.job.input_files().to_vec()
    }

    fn model_names(&self) -> Vec<&str> {
        let models = self.job.portfolio().market().models();
        models.map(|(name, _)| name.as_str()).collect()
    }

    fn curve(&self, py: Python<'_>, name: &str) -> PyResult<Curve> {
        work::here(py, || Curve::new(self.job.portfolio().market(), name))
    }

    fn fit(&self, py: Python<'_>, fitted: Vec<PyRef<'_, Fitted>>) -> PyResult<Fitted> {
        let job = self.job.clone();
        let mut options = PriceOptions::default();
        options.fitted = all_of(&fitted);
        work::on_threads(py, self.threads, move |stop| {
            options.stop = Some(stop);
            Ok(Fitted(job.portfolio().fit(&options)))
        })
    }

    fn price(
        &self,
        py: Python<'_>,
        wanted: &Bound<'_, PyAny>,
        fitted: Vec<PyRef<'_, Fitted>>,
    ) -> PyResult<Results> {
        let job = self.job.clone();
        let mut options = price_options(wanted)?;
        options.fitted = all_of(&fitted);
        let results = work::on_threads(py, self.threads, move |stop| {
            options.stop = Some(stop);
            job.check_limits(&options)?;
            Ok(job.price(&options))
        })?;
        self.results(results, wanted)
    }

    /// How many fits to the unmoved market its parts, sums and scenarios have made.
    fn fit_count(&self) -> u64 {
        self.fits.load(Ordering::Relaxed)
    }

    /// The rounds of the fits that the tasks of a cluster share.
    fn shared_fits(&self, py: Python<'_>, for_scenarios: bool) -> PyResult<Vec<Vec<String>>> {
        let job = self.job.clone();
        let sharing = if for_scenarios {
            Sharing::Scenarios
        } else {
            Sharing::Parts
        };
        work::on_threads(py, 1, move |_| {
            let rounds = job.portfolio().shared_fits(sharing);
            let names = |round: &Vec<ModelName>| round.iter().map(ToString::to_string).collect();
            Ok(rounds.iter().map(names).collect())
        })
    }

    /// The fits of these models.
    fn solve(
        &self,
        py: Python<'_>,
        names: Vec<String>,
        solved: SolvedFields,
    ) -> PyResult<SolvedFields> {
        let job = self.job.clone();
        let mut options = self.sharing(PriceOptions::default(), solved);
        work::on_threads(py, self.threads, move |stop| {
            options.stop = Some(stop);
            let names: Vec<ModelName> = names.into_iter().map(Into::into).collect();
            Ok(transfer::solved_fields(
                job.portfolio().solve(&names, &options),
            ))
        })
    }

    /// Into how many parts, of at most `most`, the book falls.
    fn count_parts(
        &self,
        py: Python<'_>,
        wanted: &Bound<'_, PyAny>,
        most: usize,
    ) -> PyResult<usize> {
        let job = self.job.clone();
        let options = price_options(wanted)?;
        work::on_threads(py, 1, move |_| {
            job.check_limits(&options)?;
            Ok(job.portfolio().parts(most).len())
        })
    }

    /// The results of one of `count` parts, and the positions of its trades in the book.
    fn price_part(
        &self,
        py: Python<'_>,
        wanted: &Bound<'_, PyAny>,
        index: usize,
        count: usize,
        solved: SolvedFields,
    ) -> PyResult<(Results, Vec<usize>)> {
        let job = self.job.clone();
        let mut options = self.sharing(price_options(wanted)?, solved);
        let (results, positions) = work::on_threads(py, self.threads, move |stop| {
            options.stop = Some(stop);
            let part = job.portfolio().parts(count).into_iter().nth(index);
            let part = part
                .ok_or_else(|| Failure::Bug(format!("the book has no part {index} of {count}")))?;
            Ok((job.price_part(&part, &options), part.trades))
        })?;
        Ok((self.results(results, wanted)?, positions))
    }

    fn sum(
        &self,
        py: Python<'_>,
        wanted: &Bound<'_, PyAny>,
        summands: Vec<Option<SummandFields>>,
        solved: SolvedFields,
    ) -> PyResult<Results> {
        let job = self.job.clone();
        let mut options = self.sharing(price_options(wanted)?, solved);
        let results = work::on_threads(py, self.threads, move |stop| {
            options.stop = Some(stop);
            let summands = summands.into_iter().map(|own| own.map(transfer::summand));
            Ok(job.sum(summands.collect(), &options)?)
        })?;
        let inputs = self
            .inputs
            .clone()
            .with_price_options(&price_options(wanted)?);
        Ok(Results::new(results, inputs, self.threads))
    }

    /// Those of a table, or else the job's own.
    fn scenarios(
        &self,
        py: Python<'_>,
        path: Option<PathBuf>,
        table: &Bound<'_, PyAny>,
        solved: SolvedFields,
    ) -> PyResult<Scenarios> {
        let base = self.sharing(PriceOptions::default(), solved);
        let job = self.job.clone();
        let options = inputs::table_options(table)?;
        let inputs = self.inputs.clone();
        let threads = self.threads;
        work::on_threads(py, threads, move |_| {
            if job.portfolio().trades().is_empty() {
                return Err("the job has no trades to revalue".into());
            }
            let scenarios = match path {
                Some(path) => job.scenarios_from(path, &options)?,
                None => job.scenarios()?,
            };
            Ok(Scenarios {
                job,
                inputs: inputs.with_scenarios(&scenarios, options.sheet.as_deref()),
                scenarios: Arc::new(scenarios),
                base,
                threads,
            })
        })
    }
}
