//! The command line.

use anyhow::{Context, Result};
use clap::{Args, Parser, ValueEnum};
use credit_book::{DateOrder, ReadOptions, TableOptions, parse_number};
use std::path::PathBuf;

/// Prices credit when interest rates and default move together
#[derive(Parser)]
#[command(
    name = "credit",
    version,
    after_help = "To start: credit example lehman > job.toml && credit price job.toml"
)]
pub(crate) enum Command {
    /// Price the trades of a job, each with an error estimate
    Price(Price),
    /// Revalue the trades of a job under stresses or historical moves, with the value at risk
    Scenarios(Scenarios),
    /// Estimate a rate process from a history
    Estimate(Estimate),
    /// Price a job while one or two of its numbers vary
    Sweep(Sweep),
    /// Print a commented starter job
    Example {
        /// Which one
        name: Example,
    },
    /// Print the JSON Schema of a job
    Schema,
    /// Print a shell's completion script
    Completions {
        /// Which shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Example {
    /// CDS when rate jumps excite the default intensity
    Lqjd,
    /// Bonds and CDS with default contagion, under a fractional Vasicek rate
    Contagion,
    /// Protection on a swap counterparty, under a correlated rate and intensity
    Ccirs,
    /// The CVA and DVA of a netting set of dated swaps, under a Hull-White rate
    #[value(alias = "swap", alias = "swaps", alias = "hull_white")]
    Xva,
    /// A structural bond with rating changes
    Migration,
    /// A firm from its equity, with and without a default barrier
    #[value(alias = "barrier")]
    Firm,
    /// Bonds and CDS by rating, from a transition matrix
    Ratings,
    /// Coupon bonds from a price, from a curve of bonds, and with calls
    #[value(alias = "bond")]
    Bonds,
    /// The standard CDS on market quotes
    #[value(alias = "standard_cds")]
    Market,
    /// A credit index with its constituents, an option on it, and tranches
    #[value(alias = "cds_index", alias = "cds_option", alias = "tranche")]
    Index,
    /// All four models on Lehman Brothers' last quotes
    Lehman,
    /// A checked CVA, its hedges and a stress. It also writes curve.xml, quotes.csv and blotter.csv into this folder
    Desk,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// Rounded, for reading
    Table,
    /// Full precision
    Json,
    /// Full precision
    Csv,
}

#[derive(Args)]
pub(crate) struct Price {
    #[command(flatten)]
    pub(crate) job: Job,
    /// Price each trade again by an independent method, and each fit's inputs, and confirm any risk; fail if any disagrees
    #[arg(long)]
    pub(crate) check: bool,
    /// Add the derivative by each model parameter, and CS01, IR01, recovery01 and jump-to-default
    #[arg(long)]
    pub(crate) risk: bool,
    /// Add the risk, and the quoted CDS and swaps that cancel the buckets of each trade and of the book
    #[arg(long)]
    pub(crate) hedges: bool,
    /// Add each trade's side, notional, coupon and resolved dates to the JSON or CSV output
    #[arg(long)]
    pub(crate) terms: bool,
    /// Add survival and spread curves, cash flows and exposures to the table or JSON output
    #[arg(long)]
    pub(crate) profiles: bool,
    /// Also write a self-contained HTML report
    #[arg(long, value_name = "FILE.html")]
    pub(crate) report: Option<PathBuf>,
    /// Also write the fitted models as job-file tables
    #[arg(long, value_name = "FILE.toml")]
    pub(crate) save_models: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Scenarios {
    #[command(flatten)]
    pub(crate) job: Job,
    /// A table with a row for each scenario and a column of additions for each path, in place of the job's own scenarios
    #[arg(long, value_name = "FILE")]
    pub(crate) scenarios: Option<PathBuf>,
    /// Its sheet, if `--sheet` is that of the trades
    #[arg(
        long,
        value_name = "NAME",
        requires = "scenarios",
        help_heading = "Reading the table"
    )]
    pub(crate) scenarios_sheet: Option<String>,
    /// The confidence of the value at risk and the expected shortfall
    #[arg(long, value_name = "X", default_value = "0.99", value_parser = number, allow_hyphen_values = true)]
    pub(crate) confidence: f64,
    /// Add each trade's profit and loss
    #[arg(long)]
    pub(crate) by_trade: bool,
    /// Also write a self-contained HTML report, with a histogram
    #[arg(long, value_name = "FILE.html")]
    pub(crate) report: Option<PathBuf>,
}

fn number(text: &str) -> Result<f64, &'static str> {
    parse_number(text).ok_or("it must be a number, such as 0.99 or 97.5%")
}

#[derive(Args)]
#[command(
    after_help = "Example: credit sweep job.toml --vary correlation=-0.9:0.9:7 --vary intensity.initial=1%,5% --plot out.svg"
)]
pub(crate) struct Sweep {
    #[command(flatten)]
    pub(crate) job: Job,
    /// A number of the job and its values: PATH=FROM:TO:COUNT or PATH=A,B,C. Give it once or twice
    ///
    /// A path is models.NAME.rate.speed, trades.ID.maturity or curves.NAME.flat. Its first part can be left out,
    /// and so can the model's name if the job has only one.
    #[arg(long, required = true, value_name = "PATH=VALUES")]
    pub(crate) vary: Vec<String>,
    /// Price only this trade; it can be repeated
    #[arg(long, value_name = "ID")]
    pub(crate) trade: Vec<String>,
    /// The result to tabulate and plot, such as par_spread
    #[arg(long, default_value = "value", value_name = "NAME")]
    pub(crate) result: String,
    /// Also draw the result against the first number
    #[arg(long, value_name = "FILE.svg")]
    pub(crate) plot: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Estimate {
    /// A table (CSV, xlsx, xls or ods) with a column of dates and one or more of rates
    pub(crate) history: PathBuf,
    /// The process
    #[arg(long, value_enum, ignore_case = true)]
    pub(crate) process: Process,
    /// The column of rates, if there are several
    #[arg(long, value_name = "NAME")]
    pub(crate) column: Option<String>,
    /// The series, if one column holds several and another labels them
    #[arg(long, value_name = "LABEL")]
    pub(crate) series: Option<String>,
    /// The unit of bare numbers; percent by default
    #[arg(long, value_parser = ["percent", "decimal"])]
    pub(crate) unit: Option<String>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table", ignore_case = true)]
    pub(crate) format: Format,
    #[command(flatten)]
    pub(crate) table: TableFlags,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Process {
    Vasicek,
    Cir,
    FractionalVasicek,
}

/// What every command that prices a job takes.
#[derive(Args)]
pub(crate) struct Job {
    /// The job, in TOML or JSON
    #[arg(value_name = "JOB")]
    pub(crate) path: PathBuf,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table", ignore_case = true)]
    pub(crate) format: Format,
    /// The absolute error per unit notional, in place of the job's
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// The number of threads; all cores by default. It never changes a result
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// More trades, from a table (CSV, xlsx, xls or ods) with the trade keys as column names
    #[arg(long, value_name = "FILE")]
    trades: Option<PathBuf>,
    #[command(flatten)]
    table: TableFlags,
}

/// What settles the things that a table cannot show by itself.
#[derive(Args)]

pub(crate) struct TableFlags {
    /// Its encoding, such as gbk; UTF-8, UTF-16 and Windows-1252 need none
    #[arg(long, value_name = "NAME", help_heading = "Reading the table")]
    encoding: Option<String>,
    /// How to read a date such as 03/04/2024
    #[arg(long, value_parser = ["dmy", "mdy"], value_name = "ORDER", help_heading = "Reading the table")]
    date_order: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME", help_heading = "Reading the table")]
    sheet: Option<String>,
    /// The column that holds a key, such as notional=Nominal or "coupon (bp)=Cpn"; or ignore=HEADING.
    /// Repeat it, or put commas between pairs
    #[arg(long, value_name = "KEY=HEADING", value_parser = column_pairs, help_heading = "Reading the table")]
    columns: Vec<ColumnPairs>,
}

type ColumnPairs = Vec<(String, String)>;

/// The pairs in one value of `--columns`. A comma that starts no pair is part of a heading.
fn column_pairs(text: &str) -> Result<ColumnPairs, String> {
    let mut pairs = ColumnPairs::new();
    for part in text.split(',') {
        match (part.split_once('='), pairs.last_mut()) {
            (Some((key, heading)), _) => {
                pairs.push((key.trim().to_owned(), heading.trim().to_owned()))
            }
            (None, Some((_, heading))) => *heading += &format!(",{part}"),
            (None, None) => {
                return Err("it must be KEY=HEADING, such as notional=Nominal".to_owned());
            }
        }
    }
    Ok(pairs)
}

impl TableFlags {
    pub(crate) fn options(&self) -> TableOptions {
        let mut options = TableOptions::default();
        options.encoding = self.encoding.clone();
        options.sheet = self.sheet.clone();
        options.columns = self.columns.concat();
        options.date_order = self.date_order.as_deref().map(|order| match order {
            "dmy" => DateOrder::DayFirst,
            _ => DateOrder::MonthFirst,
        });
        options
    }
}

impl Job {
    /// Starts the threads, and gives the options for reading the job.
    pub(crate) fn prepare(&self) -> Result<ReadOptions> {
        let threads =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        // This thread is one of them, so that no work waits to be handed over.
        threads
            .use_current_thread()
            .build_global()
            .context("cannot start the threads; ask for fewer with `--threads`")?;
        let mut options = ReadOptions::default();
        options.trades = self.trades.clone();
        options.table = self.table.options();
        options.tolerance = self.tolerance;
        Ok(options)
    }
}
