//! A table's cells as numbers, amounts, dates and maturities.
//!
//! Each reader gives `None` for a cell that is not of its kind. A cell with two readings is an error, as the same
//! doubt hangs over the other cells of its column.

use super::{
    heading::{Heading, TimeUnit},
    rows::Table,
};
use crate::{
    error::Result,
    input::InputLog,
    messages::quoted,
    values::{
        amount::WrittenAmount,
        date::{DateOrder, WrittenDate},
        number::{DecimalMark, Numeral, Unit},
        reading::Reading,
    },
};
use credit_pricing::market::{Date, Tenor};
use rayon::prelude::*;

/// What the cells that have been seen show of a convention that has two forms.
#[derive(Clone, Copy, Default, PartialEq)]
enum Evidence<T> {
    #[default]
    Nothing,
    Only(T),
    Both,
}

impl<T: Copy + PartialEq> Evidence<T> {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, any) | (any, Self::Nothing) => any,
            _ if self == other => self,
            _ => Self::Both,
        }
    }

    /// The form that it settles or, where it shows nothing, the one that `otherwise` does.
    fn verdict(self, otherwise: Option<T>) -> Option<T> {
        match self {
            Self::Nothing => otherwise,
            Self::Only(form) => Some(form),
            Self::Both => None,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Clues {
    mark: Evidence<DecimalMark>,
    order: Evidence<DateOrder>,
}

impl Clues {
    fn of(cell: &str) -> Self {
        let has_mark = cell.contains(['.', ',']);
        let mark = has_mark
            .then(|| WrittenAmount::new(cell)?.numeral.mark())
            .flatten();
        let may_be_date = cell.len() >= "1/2/24".len() && mark.is_none();
        let order = may_be_date
            .then(|| WrittenDate::new(cell)?.order())
            .flatten();
        Self {
            mark: mark.map_or(Evidence::Nothing, Evidence::Only),
            order: order.map_or(Evidence::Nothing, Evidence::Only),
        }
    }

    fn and(self, other: Self) -> Self {
        Self {
            mark: self.mark.and(other.mark),
            order: self.order.and(other.order),
        }
    }
}

/// How one column writes its numbers and dates, as far as that is settled.
#[derive(Clone, Copy)]
struct Conventions {
    mark: Option<DecimalMark>,
    order: Option<DateOrder>,
}

/// A rate from a cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rate {
    pub(crate) value: f64,
    /// Whether neither the cell nor its heading has a unit, so that it was taken as a decimal.
    is_bare: bool,
}

impl Rate {
    /// A warning if it has no unit, and people write such a number in percent too. That is so of any upfront, and of
    /// a rate or a spread from 25% on.
    pub(crate) fn doubt(self, name: &str, is_upfront: bool) -> Option<String> {
        let value = self.value;
        let is_doubtful = if is_upfront {
            value != 0.0
        } else {
            value.abs() >= 0.25
        };
        (self.is_bare && is_doubtful).then(|| {
            let meant = if is_upfront { "points" } else { "percent" };
            format!(
                "`{name}` has no unit, so it is read as a decimal, in which 0.55 is 55%; \
                 if it is in {meant}, put % in the cells or the heading, and otherwise (decimal)"
            )
        })
    }
}

/// A maturity from a cell.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Maturity {
    Date(Date),
    Tenor(Tenor),
    Years(f64),
}

/// A table with each column's decimal mark and date order, as shown by that column or else by the whole table.
pub(crate) struct TypedCells<'a> {
    pub(crate) table: &'a Table,
    columns: Vec<Conventions>,
}

impl<'a> TypedCells<'a> {
    /// Takes its clues from the columns that `gives_clues`. A column of names, such as `1.5`, must not.
    pub(crate) fn new(table: &'a Table, gives_clues: impl Fn(usize) -> bool + Sync) -> Self {
        let clues_of = |column: usize| {
            let is_searched = gives_clues(column) && !table.numeric_columns.contains(&column);
            let rows = if is_searched { table.len() } else { 0 };
            let each = (0..rows)
                .into_par_iter()
                .map(|row| Clues::of(table.cell(row, column)));
            each.reduce(Clues::default, Clues::and)
        };
        let columns = (0..table.headings.len()).into_par_iter();
        let clues: Vec<Clues> = columns.map(clues_of).collect();
        let whole = clues.iter().copied().fold(Clues::default(), Clues::and);
        let mark = whole
            .mark
            .verdict(table.implies_decimal_point.then_some(DecimalMark::Point));
        let order = whole.order.verdict(None);
        let settle = |(column, own): (usize, Clues)| Conventions {
            mark: if table.numeric_columns.contains(&column) {
                Some(DecimalMark::Point)
            } else {
                own.mark.verdict(mark)
            },
            order: table.date_order.or(own.order.verdict(order)),
        };
        Self {
            table,
            columns: clues.into_iter().enumerate().map(settle).collect(),
        }
    }

    fn heading(&self, column: usize) -> &Heading {
        &self.table.headings[column]
    }

    fn settled(&self, row: usize, column: usize, reading: Reading<f64>) -> Result<Option<f64>> {
        let Reading::Ambiguous(first, second) = reading else {
            return Ok(reading.clear());
        };
        let message = format!(
            "{} is ambiguous: {first} or {second}; write it with no thousands mark, or with four decimals",
            quoted(self.table.cell(row, column))
        );
        Err(self.table.fault(row, Some(column), message))
    }

    /// A number as a decimal. Its own unit comes first, then the heading's, then `unit`.
    pub(crate) fn number(&self, row: usize, column: usize, unit: Unit) -> Result<Option<f64>> {
        let Some(numeral) = Numeral::new(self.table.cell(row, column)) else {
            return Ok(None);
        };
        let unit = self.heading(column).units.fraction.unwrap_or(unit);
        self.settled(row, column, numeral.value(self.columns[column].mark, unit))
    }

    /// A number that people quote in percent or basis points too. With no unit at all it is a decimal, but from 1
    /// on that is in doubt, and an error.
    pub(crate) fn rate(&self, row: usize, column: usize) -> Result<Option<Rate>> {
        let cell = self.table.cell(row, column);
        let Some(numeral) = Numeral::new(cell) else {
            return Ok(None);
        };
        let heading = self.heading(column);
        let unit = numeral.unit.or(heading.units.fraction);
        let reading = numeral.value(self.columns[column].mark, unit.unwrap_or(Unit::Decimal));
        match self.settled(row, column, reading)? {
            Some(value) if unit.is_none() && value.abs() >= 1.0 => {
                let message = format!(
                    "{cell} has no unit and is ambiguous; write {cell}bp or {cell}%, \
                     or put the unit in the header, as in \"{} (bp)\"",
                    heading.text
                );
                Err(self.table.fault(row, Some(column), message))
            }
            value => Ok(value.map(|value| Rate {
                value,
                is_bare: unit.is_none(),
            })),
        }
    }

    /// A price per 100. A price of 108% is 108.
    pub(crate) fn price(&self, row: usize, column: usize) -> Result<Option<f64>> {
        let Some(numeral) = Numeral::new(self.table.cell(row, column)) else {
            return Ok(None);
        };
        let unit = numeral
            .unit
            .or(self.heading(column).units.fraction)
            .unwrap_or(Unit::Percent);
        let power = unit.exponent() - Unit::Percent.exponent();
        self.settled(
            row,
            column,
            numeral.times_power_of_ten(self.columns[column].mark, power),
        )
    }

    /// An amount, in the scale of its cell or else of its heading, and how it was written.
    pub(crate) fn amount(
        &self,
        row: usize,
        column: usize,
    ) -> Result<Option<(f64, WrittenAmount<'a>)>> {
        let Some(written) = WrittenAmount::new(self.table.cell(row, column)) else {
            return Ok(None);
        };
        let units = self.heading(column).units;
        if let Some(unit) = &self.heading(column).unknown_unit
            && units.scale.is_none()
            && !written.has_own_scale()
        {
            let message = format!(
                "the unit {} below this heading is unknown; write K, MM, bn or a currency's code, or nothing",
                quoted(unit)
            );
            return Err(self.table.header_fault(Some(column), message));
        }
        let scale = units
            .scale
            .or(units.fraction.map(Unit::exponent))
            .unwrap_or(0);
        let value = self.settled(row, column, written.value(self.columns[column].mark, scale))?;
        Ok(value.map(|value| (value, written)))
    }

    pub(crate) fn date(&self, row: usize, column: usize) -> Result<Option<Date>> {
        let cell = self.table.cell(row, column);
        let Some(written) = WrittenDate::or_serial(cell, self.table.appearance.date_system) else {
            return Ok(None);
        };
        match written.value(self.columns[column].order) {
            Reading::Ambiguous(first, second) => {
                let [day_first, month_first] =
                    ["dmy", "mdy"].map(|order| self.table.style.option("date_order", order));
                let message = format!(
                    "{} is ambiguous: {first} or {second}; write it in that form, or give {day_first} or {month_first}",
                    quoted(cell)
                );
                Err(self.table.fault(row, Some(column), message))
            }
            reading => Ok(reading.clear()),
        }
    }

    /// A date, a tenor, or a number of years. The heading may say that bare numbers are months or days.
    pub(crate) fn maturity(&self, row: usize, column: usize) -> Result<Option<Maturity>> {
        let cell = self.table.cell(row, column);
        let units = self.heading(column).units;
        // Under `Tenor (M)` the M is months, and not millions.
        let suffix = match (units.time, units.scale) {
            (Some(TimeUnit::Months), _) | (None, Some(6)) => Some('M'),
            (Some(TimeUnit::Days), _) => Some('D'),
            _ => None,
        };
        if let Some(tenor) = suffix.and_then(|suffix| format!("{cell}{suffix}").parse().ok()) {
            return Ok(Some(Maturity::Tenor(tenor)));
        }
        if let Some(date) = self.date(row, column)? {
            return Ok(Some(Maturity::Date(date)));
        }
        Ok(match self.number(row, column, Unit::Decimal)? {
            Some(count) => Some(Maturity::Years(match suffix {
                Some('M') => count / 12.0,
                Some(_) => count / 365.0,
                None => count,
            })),
            None => cell.parse().ok().map(Maturity::Tenor),
        })
    }

    /// Warns if a title above the header names a unit, such as `Spreads in %`, that some of these columns lack.
    ///
    /// A title may be about any column or none, so its unit is never applied.
    pub(crate) fn warn_of_units_in_titles(
        &self,
        rates: &[usize],
        amounts: &[usize],
        log: &mut InputLog,
    ) {
        let is_bare =
            |cell: &str| WrittenAmount::new(cell).is_some_and(|written| !written.has_own_scale());
        let lacks_unit = |&&column: &&usize| {
            let units = self.heading(column).units;
            units.fraction.is_none()
                && units.scale.is_none()
                && self.table.filled_cells(column).any(is_bare)
        };
        let mut titles: Vec<&str> = self
            .table
            .titles()
            .filter(|title| !title.is_empty())
            .collect();
        titles.dedup();
        for title in titles {
            let heading = Heading::new(title);
            let has_scale =
                heading.units.scale.is_some() && heading.words.iter().all(|word| word.len() > 1);
            let columns = match heading.units.fraction {
                Some(Unit::Percent | Unit::BasisPoints) => rates,
                _ if has_scale => amounts,
                _ => continue,
            };
            if let Some(&column) = columns.iter().find(lacks_unit) {
                let message = format!(
                    "the title {} names a unit, but this column has none, so its numbers are taken as they are; \
                     if the unit is meant for it, put the unit in its heading",
                    quoted(title)
                );
                log.warn(self.table.header_fault(Some(column), message));
            }
        }
    }
}
