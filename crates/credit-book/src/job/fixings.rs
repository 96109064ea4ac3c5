//! The `fixings` of a curve: the history of its floating rate.

use super::problem::Problem;
use crate::{
    document::{item::Item, node::Parsed},
    history::read::History,
    input::InputLog,
    keys::{Key, Kind, optional, required},
    table::options::TableOptions,
    values::{date::clear_date, number::Unit},
};
use credit_pricing::market::Fixings;
use std::path::Path;

const FILE_KEYS: &[Key] = &[
    required(
        "file",
        Kind::Text,
        "A history of the rate, as `credit estimate` reads one.",
    ),
    optional(
        "column",
        Kind::Text,
        "The heading of the rates, if several columns have numbers.",
    ),
    optional(
        "series",
        Kind::Text,
        "The label of the rows to read, if the file has several series.",
    ),
    optional(
        "unit",
        Kind::Choice(&["percent", "bp", "decimal"]),
        "The unit of bare numbers.",
    )
    .by_default("that of the heading, or else percent"),
];

const UNITS: [(&str, Unit); 3] = [
    ("percent", Unit::Percent),
    ("bp", Unit::BasisPoints),
    ("decimal", Unit::Decimal),
];

pub(super) const KEY: Key = optional(
    "fixings",
    Kind::AnyOf(&[
        Kind::Text,
        Kind::Table(&[FILE_KEYS]),
        Kind::Map(&Kind::Rate),
    ]),
    "The past values of the curve's floating rate: a history file, or rates by date.",
);

/// A history in a file or in the job. `short_rate` is the curve's, which tells a history in decimals from one in percent.
pub(super) fn read(
    item: &Item,
    folder: &Path,
    short_rate: f64,
    log: &mut InputLog,
) -> Result<Fixings, Problem> {
    let file = match item.as_text() {
        Some(_) => *item,
        None if item.get("file").is_some() => item.only(&[FILE_KEYS])?.need("file")?,
        None => return Ok(by_date(item, &mut log.warnings)?),
    };
    let path = folder.join(file.text()?);
    let column = item.maybe("column", |heading| Ok(heading.text()?.to_owned()))?;
    let options = TableOptions {
        series: item.maybe("series", |label| Ok(label.text()?.to_owned()))?,
        ..TableOptions::default()
    };
    let read_in = |unit| History::read_among(&log.held, &path, column.as_deref(), unit, &options);
    let unit = item.maybe("unit", |word| word.choice(&UNITS))?;
    let mut history = read_in(unit)?;

    let gap = |history: &History| {
        history
            .dated_rates()
            .last()
            .map(|(_, rate)| (rate - short_rate).abs())
    };
    let is_small = |(_, rate): (_, f64)| rate.abs() < 0.01;
    if unit.is_none()
        && history.dated_rates().all(is_small)
        && let Ok(in_decimals) = read_in(Some(Unit::Decimal))
        && gap(&in_decimals) < gap(&history)
    {
        let doubt = "is read in decimals and not in percent, which puts it nearer to the curve; give its `unit` to be sure";
        log.warn(item.fault(doubt).message);
        history = in_decimals;
    }
    log.warnings.extend(history.doubts_about_cells());
    log.files.push(path.clone());
    log.digests.extend_from_slice(&history.digests);
    Ok(item.check(Fixings::new(history.dated_rates()))?)
}

fn by_date(table: &Item, warnings: &mut Vec<String>) -> Parsed<Fixings> {
    let mut rates = Vec::new();
    for (key, rate) in table.entries()? {
        let date = clear_date(key)
            .ok_or_else(|| rate.fault("must have a date as its key, such as 2025-03-31"))?;
        rates.push((date, rate.rate(warnings)?));
    }
    table.check(Fixings::new(rates))
}
