//! Text whose cells are separated by commas, semicolons, tabs or bars.

use super::{
    cells::{Cells, SAMPLE_ROWS},
    layout::Layout,
};

/// From the least usual, as the last of equals wins.
const SEPARATORS: [u8; 4] = [b'|', b'\t', b';', b','];

/// The cells under the separator that gives the best header, and that separator.
pub(super) fn read(text: &str, layout: &Layout) -> Result<(Cells, u8), String> {
    let score = |&separator: &u8| {
        let sample = split(text, separator, SAMPLE_ROWS).ok()?;
        Some(layout.header(&sample)?.score)
    };
    let separator = SEPARATORS.into_iter().max_by_key(score).unwrap_or(b',');
    Ok((split(text, separator, usize::MAX)?, separator))
}

pub(super) fn split(text: &str, separator: u8, most_rows: usize) -> Result<Cells, String> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let mut cells = Cells::new();
    let mut record = csv::StringRecord::new();
    // Lines are counted here, as the reader's own count runs behind after empty lines and Windows line ends.
    let mut next_line = 1;
    let mut start = 0;
    while cells.len() < most_rows
        && reader
            .read_record(&mut record)
            .map_err(|error| error.to_string())?
    {
        let end = reader.position().byte() as usize;
        let raw = &text.as_bytes()[start..end];
        let empty_lines = raw
            .iter()
            .take_while(|byte| matches!(byte, b'\r' | b'\n'))
            .count();
        let number = next_line + count(&raw[..empty_lines], b'\n');
        next_line += count(raw, b'\n');
        start = end;

        let spans_lines =
            next_line > number + 1 || (end == text.len() && record.as_slice().contains('\n'));
        if spans_lines && count(raw, b'"') % 2 == 1 {
            return Err(format!("row {number} opens a quote that is never closed"));
        }
        // A table that was pasted from a chat keeps its Markdown fences.
        if !record.as_slice().starts_with("```") {
            cells.push(number, record.iter().map(unquoted))?;
        }
    }
    Ok(cells)
}

fn count(bytes: &[u8], wanted: u8) -> u32 {
    bytes.iter().filter(|&&byte| byte == wanted).count() as u32
}

/// The reader keeps the quotes of a cell that starts with a space.
fn unquoted(cell: &str) -> &str {
    let inside = || {
        cell.strip_prefix(' ')?
            .trim()
            .strip_prefix('"')?
            .strip_suffix('"')
    };
    inside().unwrap_or(cell)
}
