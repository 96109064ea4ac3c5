//! A job's text, and the way from it to a job that is ready to price.

use super::{
    columns,
    conventions::{self, Dates},
    curves, models,
    names::Names,
    options::ReadOptions,
    overrides,
    places::TradePlaces,
    problem::Problem,
    quote_file,
    ready::Job,
    scenarios::{self, Scenarios},
    scope::Scope,
    trade_list,
};
use crate::{
    document::{item::Item, json, node::Parsed, source::Source, toml},
    error::{Error, Result},
    held::HeldInputs,
    input::{InputLog, check_size},
    keys::{Key, Kind, optional},
    limits,
    messages::quoted,
    text::Decoder,
};
use credit_pricing::{
    numerics::Accuracy,
    portfolio::{self, MarketData, Portfolio},
};
use std::path::{Path, PathBuf};

const MONTE_CARLO: &[Key] = &[
    optional("seed", Kind::Count, "The seed of every simulation.").by_default("1"),
    optional("max_paths", Kind::Count, "The work limit of a simulation.").by_default("2,000,000"),
];

/// The keys at the top of a job. The schema fills in the types of model and of trade from their lists.
pub(crate) const KEYS: &[Key] = &[
    optional(
        "$schema",
        Kind::Text,
        "Where an editor finds this schema; not used otherwise.",
    ),
    optional(
        "valuation_date",
        Kind::Date,
        "Time 0. With it, quotes are standard contracts.",
    ),
    optional(
        "tolerance",
        Kind::Number,
        "The absolute error per unit notional.",
    )
    .by_default("1e-6, and 1e-4 for simulations"),
    optional(
        "monte_carlo",
        Kind::Table(&[MONTE_CARLO]),
        "Settings of simulations.",
    ),
    optional(
        "calendars",
        Kind::Map(&conventions::CALENDAR),
        "Holiday lists by name: dates, or a file of them.",
    ),
    optional(
        "curves",
        Kind::Map(&curves::KIND),
        "Discount curves by name.",
    ),
    optional("models", Kind::Map(&Kind::Table(&[])), "Models by name."),
    optional(
        "quote_files",
        Kind::List(&Kind::Table(quote_file::KEYS)),
        "Tables that give a market model for each name.",
    ),
    optional("trades", Kind::List(&Kind::Table(&[])), "What to price."),
    optional(
        "scenarios",
        Kind::List(&Kind::Table(&[scenarios::KEYS])),
        "Stresses for `credit scenarios`.",
    ),
    optional(
        "columns",
        columns::KIND,
        "For a table of trades: the heading of the column for each key, and those to `ignore`.",
    ),
];

/// The text of a job, in TOML or JSON.
#[derive(Clone, Debug)]
pub struct JobFile {
    path: PathBuf,
    text: String,
    log: InputLog,
}

impl JobFile {
    /// Reads a file. It is JSON if it starts with a brace or its name ends in `.json`.
    ///
    /// # Errors
    /// If the file cannot be read, is over the limit on its size, or is not text.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_among(&HeldInputs::default(), path)
    }

    /// As [`open`](Self::open). The job itself, and any file or table that is read for it, may be among those `held`
    /// in memory.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn open_among(held: &HeldInputs, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let limit = if has_extension(path, "toml") {
            limits::TOML_BYTES
        } else {
            limits::FILE_BYTES
        };
        let mut log = InputLog::holding(held);
        let bytes = log.read(path, limit)?;
        let text = Decoder::new(&path.display().to_string()).decode(bytes, &mut log)?;
        Ok(Self {
            path: path.to_owned(),
            text,
            log,
        })
    }

    /// A job that is taken to lie at `path`, which names it in errors and anchors its relative paths.
    pub fn from_text(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            text: text.into(),
            log: InputLog::default(),
        }
    }

    /// Where it lies.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Checks the job and reads the files that it names.
    ///
    /// # Errors
    /// The first fault that is not confined to one trade or one name of a quote file, with its line or cell.
    pub fn read(&self, options: &ReadOptions) -> Result<Job> {
        let name = self.path.display().to_string();
        let is_json = self.text.trim_start().starts_with('{') || has_extension(&self.path, "json");
        let limit = if is_json {
            limits::FILE_BYTES
        } else {
            limits::TOML_BYTES
        };
        check_size(&name, self.text.len() as u64, limit)?;

        let source = Source::new(&name, &self.text);
        let root = if is_json {
            json::parse(&self.text)
        } else {
            toml::parse(&self.text)
        };
        let mut root = root.map_err(|fault| source.locate(fault))?;
        for (path, value) in &options.overrides {
            overrides::set(&mut root, path, *value)
                .map_err(|message| Error::new(&name, message))?;
        }
        let job = self.interpret(&Item::root(&root), &source, options);
        job.map_err(|problem| problem.locate(&source))
    }

    fn interpret(
        &self,
        job: &Item,
        source: &Source,
        options: &ReadOptions,
    ) -> Result<Job, Problem> {
        job.only(&[KEYS, conventions::KEYS])?;
        let mut accuracy = accuracy(job)?;
        if let Some(tolerance) = options.tolerance {
            accuracy = accuracy
                .with_tolerance(tolerance)
                .map_err(|error| Error::new("--tolerance", error))?;
        }
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let mut log = self.log.clone();
        let dates = Dates::read(job, folder, &mut log)?;
        let mut scope = Scope {
            folder,
            market: dates
                .valuation_date()
                .map(MarketData::on)
                .unwrap_or_default(),
            dates,
            curves: Names::new("curves"),
            models: Names::new("models"),
        };
        curves::read_all(job, &mut scope, &mut log)?;
        let saved_forms = models::read_all(job, source, &mut scope, &mut log)?;
        let (trades, trade_places) = trade_list::read_all(job, source, options, &scope, &mut log)?;
        if trades.is_empty() && scope.market.models().len() == 0 && scope.market.curves().len() == 0
        {
            return Err(Error::new(
                source.name,
                "the job is empty; it needs `models` or `trades`",
            )
            .into());
        }
        let portfolio = Portfolio::new(scope.market, trades)
            .map_err(|error| locate(error, source, &trade_places))?;
        Ok(Job {
            scenarios: Scenarios::of_job(job, &portfolio).map_err(|fault| source.locate(fault)),
            portfolio: portfolio.with_accuracy(accuracy),
            trade_places,
            model_places: scope
                .models
                .values()
                .map(|model| model.place.clone())
                .collect(),
            saved_forms,
            log,
        })
    }
}

fn locate(error: portfolio::Error, source: &Source, places: &TradePlaces) -> Error {
    let portfolio::Error::DuplicateTrade {
        id, first, second, ..
    } = error
    else {
        return Error::new(source.name, error);
    };
    let message = format!(
        "the id {} is a duplicate of that in {}; each trade needs its own",
        quoted(&id),
        places.of(first)
    );
    Error::new(places.of(second), message)
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn accuracy(job: &Item) -> Parsed<Accuracy> {
    let mut accuracy = Accuracy::default();
    if let Some(tolerance) = job.get("tolerance") {
        accuracy = job.check(accuracy.with_tolerance(tolerance.number()?))?;
    }
    let Some(settings) = job.get("monte_carlo") else {
        return Ok(accuracy);
    };
    if let Some(seed) = settings.only(&[MONTE_CARLO])?.get("seed") {
        accuracy = accuracy.with_seed(seed.count(i64::MAX as u64)?);
    }
    if let Some(paths) = settings.get("max_paths") {
        accuracy = settings.check(accuracy.with_max_paths(paths.count(u64::MAX)?))?;
    }
    Ok(accuracy)
}
