//! A table for people, which the terminal and the page both show.

use crate::cell::Cell;
use credit_book::printable;
use rayon::prelude::*;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A wider cell overflows, and does not widen its column.
const WIDEST: usize = 48;

/// The rows that are formatted at a time.
const BLOCK: usize = 1 << 14;

/// A column's heading and alignment.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) heading: String,
    pub(crate) is_number: bool,
}

impl Column {
    /// A column that is aligned left.
    pub fn text(heading: impl Into<String>) -> Self {
        Self {
            heading: heading.into(),
            is_number: false,
        }
    }

    /// A column that is aligned right.
    pub fn number(heading: impl Into<String>) -> Self {
        Self {
            heading: heading.into(),
            is_number: true,
        }
    }

    /// Columns of text, followed by columns of numbers.
    pub fn list(texts: &[&str], numbers: &[&str]) -> Vec<Self> {
        let texts = texts.iter().copied().map(Self::text);
        texts
            .chain(numbers.iter().copied().map(Self::number))
            .collect()
    }
}

/// A titled table. Its rows are made when they are asked for, as there may be millions.
pub struct Table<'a> {
    pub(crate) title: String,
    pub(crate) columns: Vec<Column>,
    pub(crate) len: usize,
    pub(crate) row: Box<dyn Fn(usize) -> Vec<Cell> + Sync + 'a>,
}

impl<'a> Table<'a> {
    /// One row for each item.
    pub fn new<T: Sync + 'a, C: Into<Cell>>(
        title: impl Into<String>,
        columns: Vec<Column>,
        items: Vec<T>,
        row: impl Fn(&T) -> Vec<C> + Sync + 'a,
    ) -> Self {
        Self {
            title: title.into(),
            columns,
            len: items.len(),
            row: Box::new(move |index| row(&items[index]).into_iter().map(Into::into).collect()),
        }
    }

    pub(crate) fn header(&self) -> Vec<Cell> {
        self.columns
            .iter()
            .map(|column| column.heading.as_str().into())
            .collect()
    }

    /// The same table under another title.
    pub(crate) fn titled(self, title: impl Into<String>) -> Self {
        let title = title.into();
        Self { title, ..self }
    }

    /// For each column, the most that any of the first `rows` has of something.
    fn most(&self, rows: usize, of: impl Fn(usize, &Cell) -> usize + Sync) -> Vec<usize> {
        let none = || vec![0; self.columns.len()];
        let with_row = |mut most: Vec<usize>, row: usize| {
            for (column, (most, cell)) in most.iter_mut().zip((self.row)(row)).enumerate() {
                *most = of(column, &cell).max(*most);
            }
            most
        };
        let larger =
            |a: Vec<usize>, b: Vec<usize>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
        (0..rows)
            .into_par_iter()
            .fold(none, with_row)
            .reduce(none, larger)
    }

    /// The decimals of each column, when so many rows are shown.
    pub(crate) fn decimals(&self, rows: usize) -> Vec<usize> {
        self.most(rows, |_, cell| cell.decimals())
    }

    fn layout(&self) -> Vec<ColumnLayout> {
        let decimals = self.decimals(self.len);
        let width = |column: usize, cell: &Cell| {
            printable(&cell.text(decimals[column])).width().min(WIDEST)
        };
        let widths = self.most(self.len, width);
        let layout = |(column, heading): (usize, &Cell)| ColumnLayout {
            decimals: decimals[column],
            width: widths[column].max(width(column, heading)),
        };
        self.header().iter().enumerate().map(layout).collect()
    }

    fn line(&self, cells: &[Cell], layout: &[ColumnLayout]) -> String {
        let mut line = String::new();
        for ((cell, own), column) in cells.iter().zip(layout).zip(&self.columns) {
            let text = cell.text(own.decimals);
            let text = printable(&text);
            let padding = " ".repeat(own.width.saturating_sub(text.width()));
            line.extend(if column.is_number {
                ["  ", &padding, &text]
            } else {
                ["  ", &text, &padding]
            });
        }
        line.truncate(line.trim_end().len());
        line + "\n"
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let layout = self.layout();
        let rule: Vec<Cell> = layout
            .iter()
            .map(|own| "-".repeat(own.width).into())
            .collect();
        writeln!(out, "{}", printable(&self.title))?;
        write!(
            out,
            "{}{}",
            self.line(&self.header(), &layout),
            self.line(&rule, &layout)
        )?;
        for start in (0..self.len).step_by(BLOCK) {
            let block = (start..self.len.min(start + BLOCK)).into_par_iter();
            let lines: String = block
                .map(|index| self.line(&(self.row)(index), &layout))
                .collect();
            out.write_all(lines.as_bytes())?;
        }
        Ok(())
    }
}

/// One column on a terminal.
struct ColumnLayout {
    decimals: usize,
    width: usize,
}

/// Writes the tables that have rows as plain text, with an empty line between them.
///
/// # Errors
/// Those of `out`.
pub fn write_tables<'a>(
    tables: impl IntoIterator<Item = Table<'a>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (index, table) in tables.into_iter().filter(|table| table.len > 0).enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        table.write(out)?;
    }
    Ok(())
}
