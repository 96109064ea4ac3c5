//! A run of scenarios.

use crate::{
    cell::Cell,
    numbers::in_unit,
    table::{Column, Table},
};
use credit_book::{ScenarioResult, ScenarioResults};
use credit_portfolio::Unit;

/// Every table that a terminal shows of a run of scenarios, in order.
pub fn scenario_tables(results: &ScenarioResults) -> Vec<Table<'_>> {
    vec![
        profits(results),
        by_trade(results),
        summary(results),
        warnings(results),
        failures(results),
    ]
}

fn amount(results: &ScenarioResults, number: Option<f64>) -> Cell {
    in_unit(number, Unit::Amount, results.largest_notional)
}

pub(crate) fn summary(results: &ScenarioResults) -> Table<'_> {
    let counted = results
        .scenarios
        .iter()
        .filter(|own| own.pnl.is_ok())
        .count();
    let mut rows = vec![("base value".to_owned(), results.base_value)];
    if let Some(tail) = results.tail {
        rows.push((
            format!("value at risk: loss number {} of {counted}", tail.count),
            tail.value_at_risk,
        ));
        rows.push((
            "expected shortfall: the mean up to it".to_owned(),
            tail.expected_shortfall,
        ));
    }
    let title = format!("The book, at a confidence of {}", results.confidence);
    Table::new(
        title,
        Column::list(&["figure"], &["amount"]),
        rows,
        |(label, number)| vec![label.as_str().into(), amount(results, Some(*number))],
    )
}

pub(crate) fn profits(results: &ScenarioResults) -> Table<'_> {
    let row = |scenario: &&ScenarioResult| {
        let pnl = match scenario.pnl {
            Ok(pnl) => amount(results, Some(pnl)),
            Err(_) => Cell::alarm("FAILED"),
        };
        vec![scenario.name.as_str().into(), pnl]
    };
    Table::new(
        "Scenarios",
        Column::list(&["scenario"], &["profit and loss"]),
        results.scenarios.iter().collect(),
        row,
    )
}

pub(crate) fn by_trade(results: &ScenarioResults) -> Table<'_> {
    let trades = results.trade_ids.len();
    Table {
        title: "By trade".to_owned(),
        columns: Column::list(&["scenario", "id"], &["profit and loss"]),
        len: results.scenarios.len() * trades,
        row: Box::new(move |index| {
            let scenario = &results.scenarios[index / trades];
            vec![
                scenario.name.as_str().into(),
                results.trade_ids[index % trades].as_str().into(),
                amount(results, scenario.by_trade[index % trades]),
            ]
        }),
    }
}

pub(crate) fn warnings(results: &ScenarioResults) -> Table<'_> {
    let rows = results.scenarios.iter().flat_map(|own| {
        own.warnings
            .iter()
            .map(|warning| [own.name.as_str(), warning.as_str()])
    });
    Table::new(
        "Warnings",
        Column::list(&["scenario", "warning"], &[]),
        rows.collect(),
        |&[name, warning]| vec![name.into(), Cell::message(warning)],
    )
}

pub(crate) fn failures(results: &ScenarioResults) -> Table<'_> {
    let columns = Column::list(&["trade or scenario", "reason"], &[]);
    Table::new(
        "Failures",
        columns,
        results.failures().collect(),
        |&(owner, reason)| vec![owner.into(), Cell::message(reason)],
    )
}
