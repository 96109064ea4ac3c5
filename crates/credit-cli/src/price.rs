//! `credit price`.

use crate::{
    arguments::{Format, Price},
    files::Output,
    progress,
    status::Status,
    terminal,
};
use anyhow::{Result, bail};
use credit_book::{JobFile, PriceOptions, Results};
use credit_report::{Inputs, failures, html_page, result_tables, write_tables};
use std::{
    path::PathBuf,
    sync::{Arc, atomic::AtomicU64},
};

pub(crate) fn run(arguments: &Price) -> Result<Status> {
    let reading = arguments.job.prepare()?;
    let file = JobFile::open(&arguments.job.path)?;
    let job = file.read(&reading)?;
    // A large job's text is freed before its results take the room.
    let inputs = Inputs::of_job(&file, &reading, &job);
    drop(file);
    let outputs = Outputs::claim(arguments, job.input_files())?;

    let done = Arc::new(AtomicU64::new(0));
    let options = price_options(arguments, &done);
    job.check_limits(&options)?;
    let mut results = progress::watch(job.steps(&options), &done, || job.price(&options));
    if arguments.terms {
        results = results.with_terms();
    }
    // The results are printed even if a file cannot be written.
    let written = outputs.write(&results, &inputs.with_price_options(&options));
    print(&results, arguments)?;
    let status = Status::failing_if(results.has_failures());
    // Freeing millions of results one by one, just before the process ends, would only take time.
    std::mem::forget((job, results));
    written.map(|()| status)
}

fn price_options(arguments: &Price, done: &Arc<AtomicU64>) -> PriceOptions {
    let mut options = PriceOptions::default();
    options.check = arguments.check;
    options.risk = arguments.risk || arguments.hedges;
    options.hedges = arguments.hedges;
    options.profiles = arguments.profiles || arguments.report.is_some();
    options.progress = Some(done.clone());
    options
}

fn print(results: &Results, arguments: &Price) -> Result<()> {
    terminal::print(|out| match arguments.job.format {
        Format::Table => write_tables(result_tables(results, arguments.profiles), out),
        Format::Json => results.write_json(out),
        Format::Csv => results.write_csv(out),
    })?;
    terminal::tell("warning", &results.warnings);
    // The tables show these themselves.
    if arguments.job.format != Format::Table {
        let of_models = results.models.iter().flat_map(|model| {
            let warnings = model.warnings.iter();
            warnings.map(|warning| format!("{}: {warning}", model.name))
        });
        terminal::tell("warning", of_models);
    }
    terminal::tell(
        "error",
        failures(results).map(|(owner, reason)| format!("{owner}: {reason}")),
    );
    Ok(())
}

/// The files that the flags ask for.
struct Outputs {
    page: Option<Output>,
    saved_models: Option<Output>,
}

impl Outputs {
    fn claim(arguments: &Price, inputs: &[PathBuf]) -> Result<Self> {
        let claim = |path: &Option<PathBuf>| {
            path.as_ref()
                .map(|path| Output::claim(path, inputs))
                .transpose()
        };
        let page = claim(&arguments.report)?;
        let saved_models = claim(&arguments.save_models)?;
        if let (Some(page), Some(saved_models)) = (&page, &saved_models) {
            page.check_distinct(saved_models)?;
        }
        Ok(Self { page, saved_models })
    }

    fn write(&self, results: &Results, inputs: &Inputs) -> Result<()> {
        if let Some(page) = &self.page {
            page.write(&html_page(results, inputs)?)?;
        }
        match (&self.saved_models, results.fitted_models()) {
            (Some(file), Some(tables)) => file.write(&tables),
            (Some(_), None) => bail!("`--save-models` has nothing to save, as no model was fitted"),
            (None, _) => Ok(()),
        }
    }
}
