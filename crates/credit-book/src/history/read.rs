//! A history of one rate, from a table with a column of dates.

use super::{columns::HistoryColumns, header::find_header, series::Labels};
use crate::{
    digest::InputDigest,
    error::Result,
    held::HeldInputs,
    input::InputLog,
    messages::quoted,
    table::{
        layout::Layout,
        mapping::ColumnMapping,
        marks::is_gap,
        options::{OptionStyle, TableOptions},
        rows::Table,
        typed::TypedCells,
    },
    values::{date::WrittenDate, number::Unit},
};
use credit_pricing::market::Date;
use std::path::Path;

const DAYS_A_YEAR: f64 = 365.25;

/// A gap is worth a warning from so many days, which is longer than any market's holidays, and so many mean steps.
const LONG_GAP_DAYS: f64 = 20.0;
const LONG_GAP_STEPS: f64 = 5.0;

const LAYOUT: Layout = Layout {
    find_header: &find_header,
    wanted: "a column of dates and a column of rates",
    style: OptionStyle::Flags,
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Observation {
    pub(super) date: Date,
    /// As a decimal.
    pub(super) rate: f64,
    /// Its row's number in the file.
    pub(super) row: u32,
}

/// Observations of a rate in order of date, without the days on which it has none.
#[derive(Clone, Debug)]
pub struct History {
    pub(super) file: String,
    pub(super) column: String,
    /// At least two.
    pub(super) observations: Vec<Observation>,
    pub(super) unit: Unit,
    pub(super) warnings: Vec<String>,
    pub(crate) digests: Vec<InputDigest>,
}

impl History {
    /// Reads one column of a table; it need not be named if it is the only one with numbers.
    ///
    /// A bare number is in the unit of the header, or else in `unit`, or else in percent.
    ///
    /// # Errors
    /// If the file cannot be read, the column or the series is in doubt, a cell is no date or rate, a date is
    /// repeated, or there are fewer than two rates.
    pub fn read(
        path: impl AsRef<Path>,
        column: Option<&str>,
        unit: Option<Unit>,
        options: &TableOptions,
    ) -> Result<Self> {
        Self::read_among(&HeldInputs::default(), path, column, unit, options)
    }

    /// As [`read`](Self::read), for a table that may be among those `held` in memory.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_among(
        held: &HeldInputs,
        path: impl AsRef<Path>,
        column: Option<&str>,
        unit: Option<Unit>,
        options: &TableOptions,
    ) -> Result<Self> {
        let mut log = InputLog::holding(held);
        let mut table = Table::open(path.as_ref(), options, &LAYOUT, &mut log)?;
        let columns = HistoryColumns::find(&mut table, &ColumnMapping(&options.columns), column)?;
        table.warn_of_hidden([columns.dates, columns.rates], &mut log);
        let unit = settle_unit(&table, columns.rates, unit)?;

        let labels = Labels {
            table: &table,
            columns: &columns.others,
        };
        let mut rows: Vec<usize> = (0..table.len())
            .filter(|&row| !is_gap(table.cell(row, columns.rates)))
            .collect();
        if let Some(series) = &options.series {
            rows = labels.rows_of(series, &rows)?;
        }
        let observations = observations(&labels, &columns, &rows, unit)?;
        log.warnings
            .extend(labels.doubt(&rows).map(|doubt| doubt.to_string()));

        let mut history = Self {
            column: table.headings[columns.rates].text.clone(),
            file: table.name,
            observations,
            unit,
            warnings: log.warnings,
            digests: log.digests,
        };
        history.warnings.extend(history.long_gap());
        Ok(history)
    }

    /// The years from the first date to the last, at 365.25 days each, over the number of steps.
    pub fn time_step(&self) -> f64 {
        let (first, last) = self.dates();
        days(first, last) / DAYS_A_YEAR / (self.observations.len() - 1) as f64
    }

    /// The rates as decimals, oldest first.
    pub fn rates(&self) -> Vec<f64> {
        self.observations
            .iter()
            .map(|observation| observation.rate)
            .collect()
    }

    pub(crate) fn dated_rates(&self) -> impl Iterator<Item = (Date, f64)> + '_ {
        self.observations.iter().map(|own| (own.date, own.rate))
    }

    /// Its warnings, but for the one that only an estimator needs.
    pub(crate) fn doubts_about_cells(&self) -> impl Iterator<Item = String> + '_ {
        let of_gap = self.long_gap();
        self.warnings
            .iter()
            .filter(move |own| Some(*own) != of_gap.as_ref())
            .cloned()
    }

    /// The first and the last date.
    pub(super) fn dates(&self) -> (Date, Date) {
        (
            self.observations[0].date,
            self.observations[self.observations.len() - 1].date,
        )
    }

    /// The estimators take the steps to be equal, so a long gap gets a warning.
    fn long_gap(&self) -> Option<String> {
        let steps = self
            .observations
            .windows(2)
            .map(|pair| (pair[0].date, pair[1].date));
        let (from, to) = steps.max_by_key(|&(from, to)| to.duration_since(from))?;
        let usual = LONG_GAP_DAYS.max(LONG_GAP_STEPS * DAYS_A_YEAR * self.time_step());
        (days(from, to) > usual).then(|| {
            format!(
                "there is no rate between {from} and {to}, but every step counts as equally long"
            )
        })
    }
}

fn days(from: Date, to: Date) -> f64 {
    to.duration_since(from).as_hours() as f64 / 24.0
}

fn settle_unit(table: &Table, rates: usize, given: Option<Unit>) -> Result<Unit> {
    match (table.headings[rates].units.fraction, given) {
        (Some(own), Some(given)) if own != given => Err(table.header_fault(
            Some(rates),
            "the header's unit contradicts `--unit`; remove one of them",
        )),
        (own, given) => Ok(own.or(given).unwrap_or(Unit::Percent)),
    }
}

/// The observations in some rows, in order of date.
fn observations(
    labels: &Labels,
    columns: &HistoryColumns,
    rows: &[usize],
    unit: Unit,
) -> Result<Vec<Observation>> {
    let table = labels.table;
    let cells = TypedCells::new(table, |_| true);
    let mut found = Vec::with_capacity(rows.len());
    for &row in rows {
        let refuse = |column: usize, accepted: &str| {
            table.fault(
                row,
                Some(column),
                format!("{} must be {accepted}", quoted(table.cell(row, column))),
            )
        };
        let period = || {
            WrittenDate::first_of_period(table.cell(row, columns.dates))?
                .value(None)
                .clear()
        };
        let date = cells.date(row, columns.dates)?.or_else(period);
        let date = date.ok_or_else(|| {
            refuse(
                columns.dates,
                "a date such as 2024-04-03, or a month such as 2024-04",
            )
        })?;
        let rate = cells.number(row, columns.rates, unit)?;
        let rate =
            rate.ok_or_else(|| refuse(columns.rates, "a number, or \".\" or empty for a holiday"))?;
        found.push((
            row,
            Observation {
                date,
                rate,
                row: table.row_number(row),
            },
        ));
    }
    found.sort_by_key(|(_, observation)| observation.date);

    if let Some([(_, first), (row, _)]) = found
        .array_windows()
        .find(|[(_, a), (_, b)]| a.date == b.date)
    {
        let message = format!(
            "{} is a duplicate of the date in row {}; keep one",
            first.date, first.row
        );
        let of_series = labels.explain_repeats(columns.dates, rows);
        return Err(of_series.unwrap_or_else(|| table.fault(*row, Some(columns.dates), message)));
    }
    if found.len() < 2 {
        let message = format!("the column has {} rates, which is too few", found.len());
        return Err(table.header_fault(Some(columns.rates), message));
    }
    Ok(found
        .into_iter()
        .map(|(_, observation)| observation)
        .collect())
}
