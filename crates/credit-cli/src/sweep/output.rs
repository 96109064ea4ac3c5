//! A sweep as a table, JSON, CSV or a plot.

use super::{axes::Axis, points::Row};
use anyhow::{Result, bail, ensure};
use credit_book::csv_text;
use credit_portfolio::Unit;
use credit_report::{
    Cell, Column, Plot, Series, Table,
    numbers::{NONE, as_typed, bound, significant},
};
use serde_json::{Map, Value, json};
use std::{
    collections::BTreeMap,
    io::{self, Write},
};

/// The most lines that a plot can tell apart.
const MOST_LINES: usize = 16;

const VALUE: &str = "value";

/// The result that is shown.
pub(super) struct Shown<'a> {
    name: &'a str,
    unit: Unit,
}

impl<'a> Shown<'a> {
    /// The result of this name, which some trade must have unless all of them failed.
    pub(super) fn find(name: &'a str, rows: &[Row]) -> Result<Self> {
        let mut units = BTreeMap::new();
        for priced in rows.iter().flat_map(Row::priced) {
            units.insert(VALUE, Unit::Amount);
            units.extend(
                priced
                    .details
                    .figures()
                    .map(|(figure, _)| (figure.name(), figure.unit())),
            );
        }
        match units.get(name) {
            Some(&unit) => Ok(Self { name, unit }),
            None if units.is_empty() => Ok(Self {
                name,
                unit: Unit::Amount,
            }),
            None => bail!(
                "`--result` is {name:?}, but must be one of {}",
                Vec::from_iter(units.into_keys()).join(", ")
            ),
        }
    }

    /// The factor and the unit with which people read it.
    fn scale(&self) -> (f64, &'static str) {
        match self.unit {
            Unit::Rate => (1e4, "bp"),
            Unit::Probability => (100.0, "%"),
            Unit::Price => (1.0, "per 100"),
            _ => (1.0, "amount"),
        }
    }

    fn label(&self) -> String {
        format!("{} ({})", self.name, self.scale().1)
    }

    fn of(&self, row: &Row) -> Option<f64> {
        row.figure(self.name).map(|figure| self.scale().0 * figure)
    }
}

pub(super) struct SweepOutput<'a> {
    pub(super) axes: &'a [Axis],
    pub(super) rows: &'a [Row<'a>],
    pub(super) shown: Shown<'a>,
}

impl SweepOutput<'_> {
    fn paths(&self) -> impl Iterator<Item = &str> {
        self.axes.iter().map(|axis| axis.path.as_str())
    }

    pub(super) fn table(&self) -> Table<'_> {
        let mut columns = Column::list(&["id"], &Vec::from_iter(self.paths()));
        columns.push(Column::number(self.shown.label()));
        if self.shown.name == VALUE {
            columns.push(Column::number("error estimate"));
        }
        let mut rows: Vec<&Row> = self.rows.iter().collect();
        rows.sort_by_key(|row| row.id());
        Table::new("Sweep", columns, rows, |row| {
            let mut cells = vec![Cell::from(row.id())];
            cells.extend(row.values.iter().copied().map(as_typed));
            cells.extend(match row.priced() {
                Ok(priced) => [
                    self.shown.of(row).map_or(NONE.into(), significant),
                    bound(priced.error_estimate),
                ],
                Err(_) => [Cell::alarm("FAILED"), NONE.into()],
            });
            cells
        })
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"{\n  \"results\": [")?;
        for (index, row) in self.rows.iter().enumerate() {
            let separator = if index == 0 { "" } else { "," };
            write!(out, "{separator}\n    {}", self.to_json(row))?;
        }
        out.write_all(b"\n  ]\n}\n")
    }

    fn to_json(&self, row: &Row) -> Value {
        let at: Map<String, Value> = self
            .paths()
            .zip(row.values)
            .map(|(path, &value)| (path.into(), value.into()))
            .collect();
        let mut object = json!({ "id": row.trade.is_ok().then(|| row.id()), "at": at });
        match row.priced() {
            Ok(priced) => {
                object[VALUE] = json!(priced.value);
                object["error_estimate"] = json!(priced.error_estimate);
                for (name, figure) in priced.figures() {
                    object[name] = json!(figure);
                }
                object["method"] = json!(priced.method);
                object["warnings"] = json!(priced.warnings);
            }
            Err(error) => object["error"] = error.into(),
        }
        object
    }

    pub(super) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let extra = Some(self.shown.name).filter(|&name| name != VALUE);
        let names = self.paths().chain([VALUE, "error_estimate"]).chain(extra);
        writeln!(
            out,
            "id,{},error",
            Vec::from_iter(names.map(csv_text)).join(",")
        )?;
        for row in self.rows {
            let mut numbers: Vec<Option<f64>> = row.values.iter().copied().map(Some).collect();
            numbers.push(row.figure(VALUE));
            numbers.push(row.priced().ok().map(|priced| priced.error_estimate));
            numbers.extend(extra.map(|name| row.figure(name)));
            let cells = numbers
                .into_iter()
                .map(|number| number.map_or(String::new(), |number| format!("{number:?}")));
            let error = row.priced().err().unwrap_or_default();
            writeln!(
                out,
                "{},{},{}",
                csv_text(row.id()),
                Vec::from_iter(cells).join(","),
                csv_text(error)
            )?;
        }
        Ok(())
    }

    /// One line for each trade and each value of the second number.
    pub(super) fn plot(&self) -> Result<Plot> {
        let mut lines: Vec<Series> = Vec::new();
        for row in self.rows {
            let Some(figure) = self.shown.of(row) else {
                continue;
            };
            let name = match self.paths().zip(row.values).nth(1) {
                Some((path, value)) => format!("{}, {path} = {value}", row.id()),
                None => row.id().to_owned(),
            };
            let point = (row.values[0], figure);
            match lines.iter_mut().find(|line| line.name == name) {
                Some(line) => line.points.push(point),
                None => lines.push(Series {
                    markers: true,
                    ..Series::new(name, [point])
                }),
            }
            ensure!(
                lines.len() <= MOST_LINES,
                "the plot would have over {MOST_LINES} lines; choose trades with `--trade`, or fewer values of the second number"
            );
        }
        for line in &mut lines {
            line.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let path = &self.axes[0].path;
        Ok(Plot::new(
            &format!("{} against {path}", self.shown.name),
            path,
            &self.shown.label(),
            lines,
        ))
    }
}
