//! `credit scenarios`.

use crate::{
    arguments::{Format, Scenarios},
    files::Output,
    progress,
    status::Status,
    terminal,
};
use anyhow::{Context, Result, bail};
use credit_book::{JobFile, ScenarioOptions, ScenarioResults, TableOptions};
use credit_report::{Inputs, scenario_page, scenario_tables, write_tables};
use std::sync::{Arc, atomic::AtomicU64};

pub(crate) fn run(arguments: &Scenarios) -> Result<Status> {
    let done = Arc::new(AtomicU64::new(0));
    let mut options = ScenarioOptions::default()
        .with_confidence(arguments.confidence)
        .context("`--confidence` is wrong")?;
    options.by_trade = arguments.by_trade;
    options.progress = Some(done.clone());

    let reading = arguments.job.prepare()?;
    let file = JobFile::open(&arguments.job.path)?;
    let job = file.read(&reading)?;
    let inputs = Inputs::of_job(&file, &reading, &job);
    drop(file);
    if job.portfolio().trades().is_empty() {
        bail!("the job has no trades to revalue");
    }
    let scenarios = match &arguments.scenarios {
        Some(path) => {
            let mut table = TableOptions::default();
            table.encoding = reading.table.encoding.clone();
            table.sheet = arguments.scenarios_sheet.clone().or(reading
                .table
                .sheet
                .clone()
                .filter(|_| reading.trades.is_none()));
            job.scenarios_from(path, &table)?
        }
        None => job.scenarios()?,
    };
    let inputs = inputs.with_scenarios(&scenarios, arguments.scenarios_sheet.as_deref());
    let read = [job.input_files(), scenarios.input_files()].concat();
    let page = arguments
        .report
        .as_ref()
        .map(|path| Output::claim(path, &read))
        .transpose()?;

    let results = progress::watch(scenarios.len() as u64, &done, || {
        job.revalue(&scenarios, &options)
    });
    // The results are printed even if the page cannot be written.
    let written = page
        .map(|page| page.write(&scenario_page(&results, &inputs)?))
        .transpose();
    print(&results, arguments.job.format)?;
    written.map(|_| Status::failing_if(results.failures().next().is_some()))
}

fn print(results: &ScenarioResults, format: Format) -> Result<()> {
    terminal::print(|out| match format {
        Format::Table => write_tables(scenario_tables(results), out),
        Format::Json => results.write_json(out),
        Format::Csv => results.write_csv(out),
    })?;
    terminal::tell("warning", &results.warnings);
    terminal::tell(
        "error",
        results
            .failures()
            .map(|(owner, reason)| format!("{owner}: {reason}")),
    );
    Ok(())
}
