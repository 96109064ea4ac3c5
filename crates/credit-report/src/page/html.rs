//! Text, tables and plots as HTML.

use crate::{
    cell::{Cell, Content},
    numbers::count,
    plot::{Plot, PlotError},
    table::Table,
};
use credit_book::printable;

/// The most rows of a table, and the most warnings, that a page holds.
pub(super) const MOST_ROWS: usize = 2000;

/// A table with more columns is set in smaller type.
const MOST_COLUMNS: usize = 9;

pub(super) fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
        .replace('`', "&#96;")
}

/// A message, with what it has between backticks as code.
pub(super) fn message(text: &str) -> String {
    let parts: Vec<&str> = text.split('`').collect();
    if parts.len().is_multiple_of(2) {
        return escaped(text);
    }
    let part = |(index, part): (usize, &&str)| match index % 2 {
        0 => escaped(part),
        _ => format!("<code>{}</code>", escaped(part)),
    };
    parts.iter().enumerate().map(part).collect()
}

fn row(tag: &str, cells: &[Cell], table: &Table, decimals: &[usize]) -> String {
    let mut row = "<tr>".to_owned();
    for ((cell, column), &decimals) in cells.iter().zip(&table.columns).zip(decimals) {
        let (kind, text) = match &cell.content {
            Content::Message(text) => (" class=\"message\"", message(text)),
            _ => ("", escaped(&cell.text(decimals))),
        };
        let class = match (cell.is_alarm, column.is_number) {
            (true, _) => " class=\"bad\"",
            (false, true) => " class=\"number\"",
            (false, false) => kind,
        };
        row += &format!("<{tag}{class}>{text}</{tag}>");
    }
    row + "</tr>\n"
}

/// Nothing for a table without rows.
pub(super) fn table(table: Table) -> String {
    if table.len == 0 {
        return String::new();
    }
    let shown = table.len.min(MOST_ROWS);
    let decimals = table.decimals(shown);
    let caption = match table.title.as_str() {
        "" => String::new(),
        title => format!("<caption>{}</caption>\n", escaped(title)),
    };
    let header = row("th", &table.header(), &table, &decimals);
    let body: String = (0..shown)
        .map(|index| row("td", &(table.row)(index), &table, &decimals))
        .collect();
    let rest = match table.len - shown {
        0 => String::new(),
        more => format!(
            "<p>{} more rows are left out; the JSON and CSV output have them all.</p>\n",
            count(more)
        ),
    };
    let class = if table.columns.len() > MOST_COLUMNS {
        "table wide"
    } else {
        "table"
    };
    format!(
        "<div class=\"{class}\"><table>\n{caption}<thead>{header}</thead>\n<tbody>\n{body}</tbody>\n</table>\n{rest}</div>\n"
    )
}

/// A table that is alone under a heading, which says what its title would.
pub(super) fn untitled(own: Table) -> String {
    table(own.titled(""))
}

pub(super) fn tables<'a>(all: impl IntoIterator<Item = Table<'a>>) -> String {
    all.into_iter().map(table).collect()
}

pub(super) fn side_by_side(content: String) -> String {
    if content.is_empty() {
        content
    } else {
        format!("<div class=\"side-by-side\">\n{content}</div>\n")
    }
}

pub(super) fn figures(plots: impl IntoIterator<Item = Plot>) -> Result<String, PlotError> {
    let mut figures = String::new();
    for plot in plots {
        // HTML knows the SVG namespace, and without its address the page names no host at all.
        let svg = plot
            .to_svg()?
            .replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1);
        figures += &format!("<figure>{svg}</figure>\n");
    }
    Ok(side_by_side(figures))
}

/// Nothing for a section without content. The title and the note are HTML already.
pub(super) fn section(title: &str, note: &str, content: String) -> String {
    match (content.is_empty(), note.is_empty()) {
        (true, _) => content,
        (false, true) => format!("<h2>{title}</h2>\n{content}"),
        (false, false) => format!("<h2>{title}</h2>\n<p>{note}</p>\n{content}"),
    }
}
