//! A table with a row for each scenario, and a column of additions for each path.

use super::{
    additions::Additions,
    paths::{Matched, Paths},
};
use crate::{
    error::Result,
    input::InputLog,
    limits,
    messages::quoted,
    table::{
        blocks::Blocks,
        heading::Units,
        layout::{Layout, best_row},
        marks::{is_gap, is_total_label},
        options::{OptionStyle, TableOptions},
        rows::Table,
        typed::TypedCells,
    },
    values::number::Unit,
};
use credit_pricing::portfolio::{Change, Input, InputKind, Scenario};
use rayon::prelude::*;
use std::{collections::HashMap, path::Path, sync::Arc};

/// The headings of the column that names a scenario, the best first.
const NAME_HEADINGS: [&str; 9] = [
    "name",
    "scenario",
    "scenarioname",
    "date",
    "scenariodate",
    "asof",
    "asofdate",
    "id",
    "scenarioid",
];

/// The headings of columns that are for people only.
const NOTE_HEADINGS: [&str; 7] = [
    "description",
    "comment",
    "comments",
    "note",
    "notes",
    "remark",
    "remarks",
];

/// A bare move of a rate from this size on gets a warning, as 0.05 for 5 bp is more common than a move of 500 bp.
const LARGEST_LIKELY_MOVE: f64 = 0.05;

/// The scenarios of a table, held as plain numbers.
#[derive(Clone, Debug)]
pub(super) struct ScenarioTable {
    /// What each column moves.
    columns: Vec<Arc<[Input]>>,
    names: Vec<String>,
    additions: Arc<Additions>,
}

struct Row {
    name: String,
    /// One for each column.
    additions: Vec<f64>,
}

/// A column of additions.
struct PathColumn {
    position: usize,
    matched: Matched,
}

/// A heading without the unit that may follow its path, as in `curves.USD (bp)`.
fn path_in(heading: &str) -> &str {
    let cut = heading.rfind(['(', '[']).or_else(|| heading.rfind(' '));
    match cut.map(|at| heading.split_at(at)) {
        Some((path, unit)) if Units::in_cell(unit).is_some() => path.trim_end(),
        _ => heading,
    }
}

impl ScenarioTable {
    pub(super) fn read(
        path: &Path,
        options: &TableOptions,
        paths: &mut Paths,
        log: &mut InputLog,
    ) -> Result<Self> {
        let table = match Self::read_in_blocks(path, options, paths, log) {
            Some(table) => table,
            None => Self::read_whole(path, options, paths, log)?,
        };
        log.warnings.extend(paths.doubts());
        Ok(table)
    }

    fn read_whole(
        path: &Path,
        options: &TableOptions,
        paths: &mut Paths,
        log: &mut InputLog,
    ) -> Result<Self> {
        let table = with_layout(paths, |layout| Table::open(path, options, layout, log))?;
        if !(1..=limits::SCENARIOS).contains(&table.len()) {
            let message = format!(
                "there are {} scenarios, but there must be from 1 to {}",
                table.len(),
                limits::SCENARIOS
            );
            return Err(table.header_fault(None, message));
        }
        let columns = path_columns(&table, paths)?;
        let rows = read_rows(&table, &columns, 0, log)?.into_iter();
        let (names, additions) = rows.map(|row| (row.name, row.additions)).unzip();
        Ok(Self::new(columns, names, Additions::InMemory(additions)))
    }

    /// A long file, in memory that does not grow with it; `None` if it is not plain, or has any fault or doubt.
    fn read_in_blocks(
        path: &Path,
        options: &TableOptions,
        paths: &mut Paths,
        log: &mut InputLog,
    ) -> Option<Self> {
        let (mut table, mut blocks) =
            with_layout(paths, |layout| Blocks::open(path, options, layout, log))?;
        let columns = path_columns(&table, paths).ok()?;
        // Only the whole file can show that a column without a heading is empty.
        if table.headings[1..].iter().any(|own| own.text.is_empty()) {
            return None;
        }
        let mut names = Vec::new();
        let additions = Additions::on_disk(columns.len(), |keep| {
            let mut doubts = InputLog::default();
            loop {
                for row in read_rows(&table, &columns, names.len(), &mut doubts).ok()? {
                    keep(&row.additions)?;
                    names.push(row.name);
                }
                if !doubts.warnings.is_empty() || names.len() > limits::SCENARIOS {
                    return None;
                }
                if !blocks.advance(&mut table)? {
                    return (!names.is_empty()).then_some(());
                }
            }
        })?;
        blocks.finish(path, log);
        Some(Self::new(columns, names, additions))
    }

    fn new(columns: Vec<PathColumn>, names: Vec<String>, additions: Additions) -> Self {
        Self {
            columns: columns.into_iter().map(|own| own.matched.inputs).collect(),
            names,
            additions: Arc::new(additions),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn scenario(&self, position: usize) -> Scenario {
        let name = &self.names[position];
        let additions = match self.additions.row(position) {
            Ok(additions) => additions,
            Err(error) => {
                let reason =
                    format!("its moves cannot be read back from a temporary file: {error}");
                return Scenario::unreadable(name, reason);
            }
        };
        let moves = self.columns.iter().zip(additions);
        let moves = moves.filter(|&(_, addition)| addition != 0.0);
        moves.fold(Scenario::new(name), |scenario, (inputs, addition)| {
            scenario.with_moves(inputs.clone(), Change::Add(addition))
        })
    }
}

/// The rows of a table that come after so many `earlier` scenarios.
fn read_rows(
    table: &Table,
    columns: &[PathColumn],
    earlier: usize,
    log: &mut InputLog,
) -> Result<Vec<Row>> {
    let positions: Vec<usize> = columns.iter().map(|column| column.position).collect();
    let names = name_column(table, &positions);
    let cells = TypedCells::new(table, |column| {
        Some(column) == names || positions.binary_search(&column).is_ok()
    });
    table.warn_of_hidden(positions.iter().copied(), log);
    cells.warn_of_units_in_titles(&positions, &[], log);

    let read_row = |row| {
        let additions = columns.iter().map(|column| addition(&cells, row, column));
        Ok(Row {
            name: name(&cells, row, names)?.unwrap_or_else(|| format!("#{}", earlier + row + 1)),
            additions: additions.collect::<Result<_>>()?,
        })
    };
    // Collected in order first, so that the error is the same on any number of threads.
    let rows: Vec<Result<Row>> = (0..table.len()).into_par_iter().map(read_row).collect();
    let rows = rows.into_iter().collect::<Result<Vec<Row>>>()?;
    warn_of_doubts(table, columns, &rows, log);
    Ok(rows)
}

fn with_layout<T>(paths: &Paths, open: impl FnOnce(&Layout) -> T) -> T {
    /// A header is told from so many of its cells.
    const CELLS_READ: usize = 20;
    let looks_like_heading = |cell: &&&str| {
        let is_name = NAME_HEADINGS
            .iter()
            .any(|name| name.eq_ignore_ascii_case(cell));
        is_name
            || cell.starts_with("curves.")
            || cell.starts_with("models.")
            || paths.has(path_in(cell))
    };
    let layout = Layout {
        find_header: &|rows| {
            best_row(rows, |row| {
                row.iter()
                    .take(CELLS_READ)
                    .filter(looks_like_heading)
                    .count()
            })
        },
        wanted: "a `name` or `date`, and paths such as curves.USD or models.NAME.spreads.5Y",
        style: OptionStyle::Flags,
    };
    open(&layout)
}

fn path_columns(table: &Table, paths: &mut Paths) -> Result<Vec<PathColumn>> {
    let mut seen = HashMap::new();
    let mut columns = Vec::new();
    for (position, heading) in table.headings.iter().enumerate() {
        let is_label = NAME_HEADINGS
            .iter()
            .chain(&NOTE_HEADINGS)
            .any(|&word| heading.name == word);
        // A first column without a heading is the index of a data frame.
        let is_unnamed = heading.text.is_empty()
            && (position == 0 || table.filled_cells(position).next().is_none());
        if is_label || is_unnamed {
            continue;
        }
        let path = path_in(&heading.text);
        if let Some(first) = seen.insert(path, position) {
            return Err(table.repeated_column(first, position));
        }
        let matched = paths.matched(path);
        let matched = matched.map_err(|problem| {
            table.header_fault(
                Some(position),
                format!("the heading {} {problem}", quoted(path)),
            )
        })?;
        columns.push(PathColumn { position, matched });
    }
    if columns.is_empty() {
        return Err(table.header_fault(
            None,
            "no column moves anything; a heading must be a path such as curves.USD",
        ));
    }
    Ok(columns)
}

fn name_column(table: &Table, of_paths: &[usize]) -> Option<usize> {
    let called = |name: &&str| {
        table
            .headings
            .iter()
            .position(|heading| heading.name == *name)
    };
    NAME_HEADINGS
        .iter()
        .find_map(called)
        .or_else(|| (of_paths[0] > 0).then_some(0))
}

/// The row's name as it is written, if it has one.
fn name(cells: &TypedCells, row: usize, column: Option<usize>) -> Result<Option<String>> {
    let written = column.map_or("", |column| cells.table.cell(row, column));
    if is_total_label(written) {
        return Err(cells.table.fault(
            row,
            column,
            format!("the row {} is no scenario; remove it", quoted(written)),
        ));
    }
    Ok((!written.is_empty()).then(|| written.to_owned()))
}

/// Zero for an empty cell.
fn addition(cells: &TypedCells, row: usize, column: &PathColumn) -> Result<f64> {
    let table = cells.table;
    let position = column.position;
    let number = match column.matched.kind {
        Some(InputKind::Price) => cells.price(row, position)?,
        Some(InputKind::Rate) | None => cells.rate(row, position)?.map(|rate| rate.value),
        _ => cells.number(
            row,
            position,
            table.headings[position]
                .units
                .fraction
                .unwrap_or(Unit::Decimal),
        )?,
    };
    let text = table.cell(row, position);
    let is_empty = text.is_empty() && !table.is_uncalculated(row, position);
    number.or(is_empty.then_some(0.0)).ok_or_else(|| {
        let advice = if is_gap(text) {
            "; write 0 if it did not move"
        } else {
            ""
        };
        table.fault(
            row,
            Some(position),
            format!(
                "{} must be a move, such as -0.0012 or 5bp{advice}",
                quoted(text)
            ),
        )
    })
}

fn warn_of_doubts(table: &Table, columns: &[PathColumn], rows: &[Row], log: &mut InputLog) {
    let cells = || {
        (0..rows.len()).flat_map(|row| {
            columns
                .iter()
                .enumerate()
                .map(move |(index, column)| (row, index, column))
        })
    };
    let mut empty = cells().filter(|&(row, index, column)| {
        rows[row].additions[index] == 0.0 && table.cell(row, column.position).is_empty()
    });
    if let Some((row, _, column)) = empty.next() {
        let message = format!(
            "this cell and {} more are empty, and move nothing",
            empty.count()
        );
        log.warn(table.fault(row, Some(column.position), message));
    }
    let is_doubtful = |&(row, index, column): &(usize, usize, &PathColumn)| {
        rows[row].additions[index].abs() >= LARGEST_LIKELY_MOVE
            && column.matched.kind == Some(InputKind::Rate)
            && table.headings[column.position].units.fraction.is_none()
            && table
                .cell(row, column.position)
                .ends_with(|c: char| c.is_ascii_digit())
    };
    if let Some((row, index, column)) = cells().find(is_doubtful) {
        let message = format!(
            "the move has no unit, so it is read as a decimal, which makes it {:.0} bp; put (%), (bp) or (decimal) in the heading",
            1e4 * rows[row].additions[index]
        );
        log.warn(table.fault(row, Some(column.position), message));
    }
}
