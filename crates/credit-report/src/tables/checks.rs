//! The verdicts of second methods on fits, prices and risk.

use super::trades::priced;
use crate::{
    cell::Cell,
    numbers::{NONE, amount, amount_bound, bound, count},
    table::{Column, Table},
};
use credit_book::Results;
use credit_portfolio::RepricedInput;

/// The rows of a table of the checks that come nearest their bands.
const NEAREST: usize = 12;

/// Which checks a table shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shown {
    /// In the order of the job.
    All,
    /// All if they are few, and otherwise those that are nearest their bands or beyond them.
    Nearest,
    /// All, if `Nearest` leaves some out; otherwise none.
    Rest,
}

/// The three tables.
pub(crate) fn all(results: &Results, shown: Shown) -> [Table<'_>; 3] {
    [
        fits(results, shown),
        prices(results, shown),
        risk(results, shown),
    ]
}

impl Shown {
    /// The rows to show, and the title. `share` is a row's difference over its band.
    fn choose<T>(
        self,
        title: &str,
        mut rows: Vec<T>,
        share: impl Fn(&T) -> f64,
    ) -> (String, Vec<T>) {
        match (self, rows.len() > NEAREST) {
            (Self::Nearest, true) => {
                let title = format!(
                    "{title}: the {NEAREST} of {} that are nearest their bands",
                    count(rows.len())
                );
                rows.sort_by(|a, b| share(b).total_cmp(&share(a)));
                rows.truncate(NEAREST);
                (title, rows)
            }
            (Self::Rest, false) => (title.to_owned(), Vec::new()),
            _ => (title.to_owned(), rows),
        }
    }
}

fn share_of_band(difference: f64, band: f64) -> f64 {
    difference.abs() / band.max(f64::MIN_POSITIVE)
}

fn verdict(agrees: bool) -> Cell {
    if agrees {
        "agrees".into()
    } else {
        Cell::alarm("*** DISAGREES ***")
    }
}

fn with_verdict(texts: &[&str], numbers: &[&str]) -> Vec<Column> {
    let mut columns = Column::list(texts, numbers);
    columns.push(Column::text("verdict"));
    columns
}

/// Whether each model reprices its inputs, shown by the input that comes closest to its band.
fn fits(results: &Results, shown: Shown) -> Table<'_> {
    let difference = |input: &RepricedInput| input.value - input.expected;
    let share = |input: &RepricedInput| share_of_band(difference(input), input.band);
    let rows = results.models.iter().filter_map(|model| {
        let closest = model
            .check
            .iter()
            .max_by(|a, b| share(a).total_cmp(&share(b)));
        Some((model, closest?))
    });
    let title = "Checks of the fits, per unit notional";
    let (title, rows) = shown.choose(title, rows.collect(), |(_, input)| share(input));
    let columns = with_verdict(
        &["model", "input nearest its band", "method"],
        &["difference", "band", "inputs priced"],
    );
    Table::new(title, columns, rows, move |(model, input)| {
        vec![
            (*model.name).into(),
            input.input.as_str().into(),
            input.method.into(),
            format!("{:.1e}", difference(input)).into(),
            bound(input.band),
            count(model.check.len()),
            verdict(model.disagreement().is_none()),
        ]
    })
}

/// The second method's verdict on each trade. One that has none ranks as if it were on its band.
fn prices(results: &Results, shown: Shown) -> Table<'_> {
    let rows =
        priced(results).filter_map(|(trade, priced)| Some((trade, priced.value, priced.check()?)));
    let (title, rows) = shown.choose(
        "Checks of the prices",
        rows.collect(),
        |(_, value, check)| check.map_or(1.0, |own| share_of_band(own.value - value, own.band)),
    );
    let columns = with_verdict(
        &["id", "second method"],
        &["its value", "difference", "band"],
    );
    Table::new(title, columns, rows, |(trade, value, check)| {
        let id = trade.id.as_str().into();
        match check {
            Ok(check) => vec![
                id,
                check.method.into(),
                amount(check.value, trade.notional),
                amount(check.value - value, trade.notional),
                amount_bound(check.band, trade.notional),
                verdict(check.agrees),
            ],
            Err(reason) => {
                let blanks = ["none", NONE, NONE, NONE].map(Cell::from);
                [id].into_iter()
                    .chain(blanks)
                    .chain([Cell::message(*reason)])
                    .collect()
            }
        }
    })
}

/// Each trade's risk beside full moves, shown by the figure that comes closest to its band.
fn risk(results: &Results, shown: Shown) -> Table<'_> {
    let rows = priced(results).filter_map(|(trade, priced)| {
        let check = priced.risk()?.check.as_ref()?;
        Some((trade, check.compared, check.nearest_its_band.as_ref()?))
    });
    let (title, rows) = shown.choose("Checks of the risk", rows.collect(), |(.., own)| {
        share_of_band(own.value - own.by_full_move, own.band)
    });
    let columns = with_verdict(
        &["id", "figure nearest its band"],
        &["value", "by a full move", "band", "compared"],
    );
    Table::new(title, columns, rows, |(trade, compared, own)| {
        vec![
            trade.id.as_str().into(),
            own.figure.as_str().into(),
            amount(own.value, trade.notional),
            amount(own.by_full_move, trade.notional),
            amount_bound(own.band, trade.notional),
            count(*compared),
            verdict(own.agrees()),
        ]
    })
}
