//! The record of what a run was given: all that is needed to repeat it.

use super::{
    document::facts,
    html::{escaped, section, table},
};
use crate::{
    cell::Cell,
    numbers::count,
    table::{Column, Table},
};
use credit_book::{
    DateOrder, InputDigest, Job, JobFile, PriceOptions, ReadOptions, ScenarioResults, Scenarios,
};
use std::path::Path;

/// The most characters of the job that a page shows.
const LONGEST_JOB: usize = 200_000;

const NOTE: &str = "This command and version repeat the run from files with these digests. The number of threads changes no digit.";

/// What a run was given, for the page to record.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    /// Those of the command that repeats the run, after its name.
    arguments: Vec<String>,
    settings: Vec<(&'static str, String)>,
    digests: Vec<InputDigest>,
    job: String,
}

impl Inputs {
    /// Those of a job that was read from this file with these options. Only the start of a very long text is kept.
    pub fn of_job(file: &JobFile, reading: &ReadOptions, job: &Job) -> Self {
        let text = file.text();
        let accuracy = job.portfolio().accuracy();
        let tolerances = format!(
            "{:e} of the notional, and {:e} for a simulation",
            accuracy.tolerance(),
            accuracy.simulation_tolerance()
        );
        let paths = count(accuracy.max_paths() as usize);
        let simulations = format!("seed {}, at most {paths} paths", accuracy.seed());
        let inputs = Self {
            arguments: vec![file.path().display().to_string()],
            settings: vec![("Tolerance", tolerances), ("Simulations", simulations)],
            digests: job.input_digests().to_vec(),
            job: match text.char_indices().nth(LONGEST_JOB) {
                Some((end, _)) => {
                    format!("{}\n… and {} more bytes", &text[..end], text.len() - end)
                }
                None => text.to_owned(),
            },
        };
        let table = &reading.table;
        let order = table.date_order.map(|own| match own {
            DateOrder::DayFirst => "dmy",
            _ => "mdy",
        });
        let columns = table.columns.iter();
        inputs
            .with_values("--trades", reading.trades.as_deref().map(Path::display))
            .with_values(
                "--columns",
                columns.map(|(key, heading)| format!("{key}={heading}")),
            )
            .with_values("--encoding", &table.encoding)
            .with_values("--date-order", order)
            .with_values("--sheet", &table.sheet)
            .with_values(
                "--tolerance",
                reading.tolerance.map(|own| format!("{own:e}")),
            )
    }

    /// Adds what was asked for beside the prices.
    #[must_use]
    pub fn with_price_options(self, options: &PriceOptions) -> Self {
        self.with_switch("--check", options.check)
            .with_switch("--risk", options.risk)
            .with_switch("--hedges", options.hedges)
    }

    /// Adds the table that the scenarios were read from, if they are not the job's own.
    #[must_use]
    pub fn with_scenarios(mut self, scenarios: &Scenarios, sheet: Option<&str>) -> Self {
        let digests = scenarios.input_digests();
        self.digests.extend_from_slice(digests);
        self.with_values("--scenarios", digests.iter().map(|own| own.path.display()))
            .with_values("--scenarios-sheet", sheet.filter(|_| !digests.is_empty()))
    }

    /// Adds what was asked of the scenarios.
    pub(super) fn with_options_of(self, results: &ScenarioResults) -> Self {
        self.with_values("--confidence", [results.confidence])
            .with_switch("--by-trade", !results.trade_ids.is_empty())
    }

    fn with_values(mut self, flag: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        for value in values {
            self.arguments.extend([flag.to_owned(), value.to_string()]);
        }
        self
    }

    fn with_switch(mut self, flag: &str, is_set: bool) -> Self {
        self.arguments.extend(is_set.then(|| flag.to_owned()));
        self
    }

    /// The job's name, for the top of a page.
    pub(super) fn job_name(&self) -> Option<(&'static str, String)> {
        Some(("Job", self.arguments.first()?.clone()))
    }

    /// The sections that end the page of a command, such as `price`.
    pub(super) fn sections(&self, command: &str) -> String {
        let words = Vec::from_iter(self.arguments.iter().map(|word| for_shell(word)));
        let command = format!("credit {command} {}", words.join(" "));
        let version = ("Version", format!("credit {}", env!("CARGO_PKG_VERSION")));
        let command = Some(("Command", command)).filter(|_| !words.is_empty());
        let all = [version]
            .into_iter()
            .chain(command)
            .chain(self.settings.iter().cloned());
        section("To repeat the run", NOTE, facts(all) + &table(self.files()))
            + &section("Inputs", "", self.listing())
    }

    fn files(&self) -> Table<'_> {
        let mut files: Vec<&InputDigest> = Vec::new();
        for digest in &self.digests {
            if !files.contains(&digest) {
                files.push(digest);
            }
        }
        let columns = vec![
            Column::text("file"),
            Column::number("bytes"),
            Column::text("SHA-256"),
        ];
        Table::new("Files that were read", columns, files, |own| {
            let name = Cell::from(own.path.display().to_string());
            vec![name, count(own.bytes as usize), own.sha256.as_str().into()]
        })
    }

    fn listing(&self) -> String {
        let lines = self
            .job
            .lines()
            .map(|line| escaped(&line.replace('\t', "    ")));
        match self.job.is_empty() {
            true => String::new(),
            false => format!("<pre>{}</pre>\n", Vec::from_iter(lines).join("\n")),
        }
    }
}

/// In quotes, if a POSIX shell would not take it as one word.
fn for_shell(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=,:@%+".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', "'\\''")),
    }
}
