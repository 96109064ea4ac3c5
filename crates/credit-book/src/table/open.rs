//! From a file to a table: its format, its header, and the units of its columns.

use super::{
    delimited,
    heading::Heading,
    in_memory,
    layout::{Layout, is_units_row},
    options::TableOptions,
    rows::Table,
    sheet::{Appearance, Sheet},
    workbook,
};
use crate::{
    digest::Digester,
    error::{Error, Result},
    input::{InputLog, is_zip, unzipped},
    limits,
    text::{self, Decoder},
};
use std::path::Path;

/// The most hidden rows that a warning lists.
const LISTED_ROWS: usize = 10;

impl Table {
    /// Reads a workbook or delimited text, which may be zipped, or a table that is held in memory.
    pub(crate) fn open(
        path: &Path,
        options: &TableOptions,
        layout: &Layout,
        log: &mut InputLog,
    ) -> Result<Self> {
        let name = path.display().to_string();
        let held = log.held.table(path);
        let (sheet, separator) = match &held {
            Some(columns) => {
                let cells =
                    in_memory::read(columns).map_err(|message| Error::new(&name, message))?;
                let appearance = Appearance::default();
                (Sheet { cells, appearance }, None)
            }
            None => from_file(path, options, layout, log)?,
        };
        let mut table = Self::of_sheet(name, sheet, separator, options, layout, log)?;
        if let Some(columns) = held {
            let mut digester = Digester::default();
            columns.iter().for_each(|own| own.add_to(&mut digester));
            log.digests.push(digester.finish(path));
            let is_numeric = |&column: &usize| columns[column].is_numeric();
            table.numeric_columns = (0..columns.len()).filter(is_numeric).collect();
            table.implies_decimal_point = true;
            table.is_in_memory = true;
        }
        Ok(table)
    }

    /// Reads delimited text that is, or begins, the file at `path`.
    pub(super) fn of_text(
        path: &Path,
        bytes: Vec<u8>,
        options: &TableOptions,
        layout: &Layout,
        log: &mut InputLog,
    ) -> Result<Self> {
        let name = path.display().to_string();
        let (sheet, separator) = from_text(&name, bytes, options, layout, log)?;
        Self::of_sheet(name, sheet, Some(separator), options, layout, log)
    }

    fn of_sheet(
        name: String,
        sheet: Sheet,
        separator: Option<u8>,
        options: &TableOptions,
        layout: &Layout,
        log: &mut InputLog,
    ) -> Result<Self> {
        let Some(header) = layout.header(&sheet.cells) else {
            let found = if sheet.cells.len() > 1 {
                "no header was found"
            } else {
                "the file is empty"
            };
            return Err(Error::new(
                name,
                format!("{found}; it needs {}", layout.wanted),
            ));
        };
        let mut table = Self {
            name,
            cells: sheet.cells,
            appearance: sheet.appearance,
            headings: Vec::new(),
            header: header.position,
            first: header.position + 1,
            implies_decimal_point: separator == Some(b','),
            is_in_memory: false,
            numeric_columns: Vec::new(),
            date_order: options.date_order,
            style: layout.style,
        };
        table.read_headings();
        if separator.is_some() {
            table.check_widths(log)?;
        }
        table.warn_of_hidden_rows(log);
        Ok(table)
    }

    fn read_headings(&mut self) {
        self.headings = match self.header {
            // A table without a header has as many columns as its first row.
            0 => vec![Heading::default(); self.cells.row(1).len()],
            header => self.cells.row(header).map(Heading::new).collect(),
        };
        if self.first < self.cells.len()
            && is_units_row(&self.cells.row(self.first).collect::<Vec<_>>())
        {
            for (heading, cell) in self.headings.iter_mut().zip(self.cells.row(self.first)) {
                heading.add_units(cell);
            }
            self.first += 1;
        }
        if self.header > 0 && !self.appearance.merges.is_empty() {
            (0..self.headings.len()).for_each(|column| self.apply_merges(column));
        }
    }

    /// A heading that is merged over several columns names only the first. A merged cell above some of the
    /// headings, such as `Spread (bp)` above the tenors, gives them its units.
    fn apply_merges(&mut self, column: usize) {
        let row = self.cells.number(self.header) - 1;
        if self
            .appearance
            .merge_at(row, column)
            .is_some_and(|merge| *merge.columns.start() < column)
        {
            self.headings[column] = Heading::default();
        } else if let Some(above) = row.checked_sub(1)
            && let Some(group) = self.appearance.merge_at(above, column)
            && group.columns.clone().count() < self.headings.len()
            && self.cells.number(self.header - 1) == row
        {
            let group = Heading::new(self.cells.cell(self.header - 1, column));
            self.headings[column].units = self.headings[column].units.or(group.units);
        }
    }

    /// A separator too many or too few would put values under the wrong heading.
    fn check_widths(&self, log: &mut InputLog) -> Result<()> {
        let width = self.headings.len();
        for row in 0..self.len() {
            if let Some(extra) = self.row(row).skip(width).position(|cell| !cell.is_empty()) {
                let message = format!(
                    "the row has more cells than the header's {width}; \
                     put quotes around a value that holds the separator"
                );
                return Err(self.fault(row, Some(width + extra), message));
            }
        }
        let last_named = self
            .headings
            .iter()
            .rposition(|heading| !heading.text.is_empty());
        let named = last_named.map_or(0, |last| last + 1);
        if let Some(row) = (0..self.len()).find(|&row| self.row(row).len() < named) {
            let message = "the row has fewer cells than the header; the last are taken as empty";
            log.warn(self.fault(row, None, message));
        }
        Ok(())
    }

    fn warn_of_hidden_rows(&self, log: &mut InputLog) {
        if self.appearance.hidden_rows.is_empty() {
            return;
        }
        let numbers = (1..self.cells.len()).map(|position| self.cells.number(position));
        let hidden: Vec<u32> = numbers
            .filter(|number| self.appearance.is_row_hidden(number - 1))
            .collect();
        let listed: Vec<String> = hidden
            .iter()
            .take(LISTED_ROWS)
            .map(u32::to_string)
            .collect();
        let rows = match hidden.len() {
            0 => return,
            1 => format!("row {} is", listed[0]),
            count if count <= LISTED_ROWS => format!("rows {} are", listed.join(", ")),
            count => format!(
                "rows {} and {} more are",
                listed.join(", "),
                count - LISTED_ROWS
            ),
        };
        log.warn(format!(
            "{}: {rows} hidden or filtered out, but read like the others; delete a row to leave it out",
            self.name
        ));
    }
}

/// The cells of a file, and their separator if it is text.
fn from_file(
    path: &Path,
    options: &TableOptions,
    layout: &Layout,
    log: &mut InputLog,
) -> Result<(Sheet, Option<u8>)> {
    let name = path.display().to_string();
    let bytes = log.read(path, limits::FILE_BYTES)?;
    if let Some(sheet) = from_workbook(&name, &bytes, options, layout, log)? {
        return Ok((sheet, None));
    }
    let (sheet, separator) = from_text(&name, bytes, options, layout, log)?;
    Ok((sheet, Some(separator)))
}

fn from_workbook(
    name: &str,
    bytes: &[u8],
    options: &TableOptions,
    layout: &Layout,
    log: &mut InputLog,
) -> Result<Option<Sheet>> {
    let fault = |message: String| Error::new(name, message);
    let Some(mut workbook) = workbook::open(bytes).map_err(fault)? else {
        return Ok(None);
    };
    let (sheet, warnings) =
        workbook::read_sheet(&mut *workbook, options.sheet.as_deref(), layout).map_err(fault)?;
    warnings
        .into_iter()
        .for_each(|warning| log.warn(fault(warning)));
    Ok(Some(sheet))
}

/// The cells of delimited text, and its separator.
fn from_text(
    name: &str,
    mut bytes: Vec<u8>,
    options: &TableOptions,
    layout: &Layout,
    log: &mut InputLog,
) -> Result<(Sheet, u8)> {
    let fault = |message: String| Error::new(name, message);
    if is_zip(&bytes) {
        bytes = unzipped(name, &bytes, &[".csv", ".tsv"], limits::FILE_BYTES)?;
    }
    let example = layout.style.option("encoding", "gbk");
    let decoder = Decoder {
        file: name,
        chosen: options
            .encoding
            .as_deref()
            .map(text::encoding)
            .transpose()
            .map_err(fault)?,
        advice: &format!("name it, as in {example}, or save the file as UTF-8"),
    };
    let (cells, separator) =
        delimited::read(&decoder.decode(bytes, log)?, layout).map_err(fault)?;
    let appearance = Appearance::default();
    Ok((Sheet { cells, appearance }, separator))
}
