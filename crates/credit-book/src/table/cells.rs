//! The text of a table's cells, stored compactly enough for millions of rows.

use crate::{limits, text::trimmed};

/// The rows among which the header is looked for.
pub(super) const SAMPLE_ROWS: usize = 60;

/// Rows of trimmed cells. The first row is empty and stands for a missing header; no other is.
pub(super) struct Cells {
    text: String,
    /// Where each cell starts in `text`, and where the last one ends.
    bounds: Vec<u32>,
    rows: Vec<Row>,
}

#[derive(Clone, Copy)]
struct Row {
    /// Its number in the file, from 1.
    number: u32,
    /// The index of the cell after its last.
    end: u32,
}

impl Cells {
    pub(super) fn new() -> Self {
        Self {
            text: String::new(),
            bounds: vec![0],
            rows: vec![Row { number: 1, end: 0 }],
        }
    }

    /// Adds a row, unless it is empty.
    pub(super) fn push<'a>(
        &mut self,
        number: u32,
        cells: impl Iterator<Item = &'a str>,
    ) -> Result<(), String> {
        let bounds_before = self.bounds.len();
        let text_before = self.text.len();
        for (column, cell) in cells.map(trimmed).enumerate() {
            if column < limits::COLUMNS {
                self.text.push_str(cell);
                self.bounds.push(self.text.len() as u32);
            } else if !cell.is_empty() {
                return Err(format!(
                    "row {number} is wider than the limit of {} columns",
                    limits::COLUMNS
                ));
            }
        }
        if self.text.len() == text_before {
            self.bounds.truncate(bounds_before);
            return Ok(());
        }
        let end = self.bounds.len() as u32 - 1;
        self.rows.push(Row { number, end });
        self.check_limits()
    }

    /// Adds the rows of another.
    pub(super) fn append(&mut self, other: &Self) -> Result<(), String> {
        let text_before = self.text.len() as u32;
        let cells_before = self.bounds.len() as u32 - 1;
        self.text.push_str(&other.text);
        self.bounds
            .extend(other.bounds[1..].iter().map(|bound| text_before + bound));
        self.rows.extend(other.rows[1..].iter().map(|row| Row {
            number: row.number,
            end: cells_before + row.end,
        }));
        self.check_limits()
    }

    fn check_limits(&self) -> Result<(), String> {
        if self.rows.len() > limits::TRADES + SAMPLE_ROWS {
            return Err(format!(
                "the table is longer than the limit of {} trades or other rows",
                limits::TRADES
            ));
        }
        // An empty cell counts as two bytes, which bounds the memory of a sparse sheet.
        if self.text.len().max(2 * self.bounds.len()) as u64 > limits::FILE_BYTES {
            let megabytes = limits::FILE_BYTES / 1_000_000;
            return Err(format!(
                "the table's cells are over the size limit of {megabytes} MB"
            ));
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether any cell holds this character.
    pub(super) fn contains(&self, character: char) -> bool {
        self.text.contains(character)
    }

    /// A row's number in the file.
    pub(super) fn number(&self, row: usize) -> u32 {
        self.rows[row].number
    }

    fn indices(&self, row: usize) -> std::ops::Range<usize> {
        self.rows[row.saturating_sub(1)].end as usize..self.rows[row].end as usize
    }

    fn at(&self, index: usize) -> &str {
        &self.text[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    pub(super) fn row(&self, row: usize) -> impl ExactSizeIterator<Item = &str> {
        self.indices(row).map(|index| self.at(index))
    }

    /// A cell's text; empty if the row is short.
    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        self.indices(row)
            .nth(column)
            .map_or("", |index| self.at(index))
    }
}

/// A column's name in a spreadsheet: A, B, …, AA.
pub(crate) fn letters(column: usize) -> String {
    let earlier = match column / 26 {
        0 => String::new(),
        rounds => letters(rounds - 1),
    };
    format!("{earlier}{}", char::from(b'A' + (column % 26) as u8))
}
