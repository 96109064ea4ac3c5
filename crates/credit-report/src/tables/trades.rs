//! Trades: their values, terms, other results, checks, cash flows and exposures.

use crate::{
    cell::Cell,
    numbers::{NONE, amount, amount_bound, as_typed, fixed, heading, in_unit, value},
    table::{Column, Table},
};
use credit_book::{Priced, Results, TradeResult};
use credit_portfolio::{Figure, Unit, Value};
use indexmap::IndexMap;
use std::collections::BTreeSet;

type PricedTrade<'a> = (&'a TradeResult, &'a Priced);

/// The trades that have a price.
pub(crate) fn priced(results: &Results) -> impl Iterator<Item = PricedTrade<'_>> {
    results
        .trades
        .iter()
        .filter_map(|trade| Some((trade, trade.outcome.as_ref().ok()?)))
}

/// Every trade's value, in the order of the job.
pub(crate) fn values(results: &Results) -> Table<'_> {
    let mut columns = Column::list(&["id", "type", "model"], &["value", "error estimate"]);
    columns.push(Column::text("method"));
    Table::new(
        "Trades",
        columns,
        results.trades.iter().collect(),
        |trade| {
            let model = trade
                .model
                .map_or(NONE, |model| &results.models[model].name);
            let outcome: [Cell; 3] = match &trade.outcome {
                Ok(priced) => [
                    amount(priced.value, trade.notional),
                    amount_bound(priced.error_estimate, trade.notional),
                    priced.method.into(),
                ],
                Err(_) => [Cell::alarm("FAILED"), NONE.into(), NONE.into()],
            };
            [trade.id.as_str(), trade.kind, model]
                .map(Cell::from)
                .into_iter()
                .chain(outcome)
                .collect()
        },
    )
}

fn column_for(name: &str, example: Value) -> Column {
    match example {
        Value::Number(_, unit) => Column::number(heading(name, Some(unit))),
        _ => Column::text(heading(name, None)),
    }
}

/// Each trade's terms as they were read, in one table for each type.
pub(crate) fn terms(results: &Results) -> Vec<Table<'_>> {
    let mut by_type: IndexMap<&str, (Vec<&TradeResult>, IndexMap<&str, Value>)> = IndexMap::new();
    for trade in &results.trades {
        let terms = trade.holding.terms();
        if !terms.is_empty() {
            let (trades, examples) = by_type.entry(trade.kind).or_default();
            trades.push(trade);
            examples.extend(terms);
        }
    }
    by_type
        .into_iter()
        .map(|(kind, (trades, examples))| terms_table(kind, trades, examples))
        .collect()
}

/// `examples` holds a value of each term that any of the trades has.
fn terms_table<'a>(
    kind: &str,
    trades: Vec<&'a TradeResult>,
    examples: IndexMap<&'static str, Value>,
) -> Table<'a> {
    let of_terms = examples
        .iter()
        .map(|(name, &example)| column_for(name, example));
    let columns = [Column::text("id")].into_iter().chain(of_terms).collect();
    Table::new(
        format!("Terms as read: {kind}"),
        columns,
        trades,
        move |trade| {
            let terms = trade.holding.terms();
            let cell = |name: &&str| match terms.iter().find(|(own, _)| own == name) {
                // What was typed needs no more decimals than it has.
                Some(&(_, Value::Number(notional, Unit::Amount))) if notional >= 1.0 => {
                    fixed(notional, 2)
                }
                Some(&(
                    _,
                    Value::Number(number, Unit::Amount | Unit::Probability | Unit::Factor),
                )) => as_typed(number),
                Some(&(_, other)) => value(other, trade.notional),
                None => NONE.into(),
            };
            [trade.id.as_str().into()]
                .into_iter()
                .chain(examples.keys().map(cell))
                .collect()
        },
    )
}

fn figure_names(priced: &Priced) -> impl Iterator<Item = Figure> {
    priced.details.figures().map(|(figure, _)| figure)
}

/// One table for each set of results beside the value.
pub(crate) fn details(results: &Results) -> Vec<Table<'_>> {
    let mut groups: Vec<Vec<PricedTrade>> = Vec::new();
    for (trade, priced) in priced(results).filter(|(_, priced)| priced.figures().next().is_some()) {
        match groups
            .iter_mut()
            .find(|group| figure_names(group[0].1).eq(figure_names(priced)))
        {
            Some(group) => group.push((trade, priced)),
            None => groups.push(vec![(trade, priced)]),
        }
    }
    groups.into_iter().map(details_table).collect()
}

fn details_table(group: Vec<PricedTrade>) -> Table {
    let list = group
        .iter()
        .find_map(|(_, priced)| priced.details.list())
        .map(|(figure, _)| figure);
    let figures = figure_names(group[0].1).chain(list);
    let of_figures =
        figures.map(|figure| Column::number(heading(figure.name(), Some(figure.unit()))));
    let columns = [Column::text("id")].into_iter().chain(of_figures).collect();
    let kinds: BTreeSet<&str> = group.iter().map(|(trade, _)| trade.kind).collect();
    let title = format!("Details: {}", Vec::from_iter(kinds).join(", "));
    Table::new(title, columns, group, |(trade, priced)| {
        let singles = priced
            .details
            .figures()
            .map(|(figure, number)| in_unit(number, figure.unit(), trade.notional));
        let listed = priced
            .details
            .list()
            .map_or(&[][..], |(_, numbers)| numbers);
        let listed: Vec<String> = listed
            .iter()
            .map(|&number| fixed(number, 4).to_string())
            .collect();
        [trade.id.as_str().into()]
            .into_iter()
            .chain(singles)
            .chain([listed.join(" ").into()])
            .collect()
    })
}

/// One table for each trade that has its cash flows.
pub(crate) fn cash_flows(results: &Results) -> Vec<Table<'_>> {
    priced(results)
        .filter_map(|(trade, priced)| cash_flow_table(trade, priced))
        .collect()
}

fn cash_flow_table<'a>(trade: &'a TradeResult, priced: &'a Priced) -> Option<Table<'a>> {
    let flows = priced.details.cash_flows();
    let columns = flows
        .first()?
        .iter()
        .map(|&(name, example)| column_for(name, example))
        .collect();
    Some(Table::new(
        format!("Cash flows of {}", trade.id),
        columns,
        flows.iter().collect(),
        |flow| {
            flow.iter()
                .map(|&(_, cell)| value(cell, trade.notional))
                .collect()
        },
    ))
}

/// The exposure of each netting set of dated swaps. One whose dates were chosen for it is only there `with_profiles`.
pub(crate) fn dated_exposures(results: &Results, with_profiles: bool) -> Table<'_> {
    let is_shown = |&(trade, priced): &PricedTrade| {
        let has_own_dates = || {
            trade
                .holding
                .terms()
                .iter()
                .any(|&(name, _)| name == "exposure_dates")
        };
        !priced.exposure().is_empty() && (with_profiles || has_own_dates())
    };
    let points = priced(results)
        .filter(is_shown)
        .flat_map(|(trade, priced)| {
            let points = priced.exposure().iter();
            points.filter_map(move |point| Some((trade, point.date?, point)))
        });
    let columns = Column::list(
        &["id", "date"],
        &[
            "years",
            "expected",
            "expected negative",
            "peak",
            "given default",
        ],
    );
    Table::new(
        "Exposure of netting sets",
        columns,
        points.collect(),
        |(trade, date, point)| {
            let amounts = [
                Some(point.expected),
                point.expected_negative,
                point.peak,
                point.given_default,
            ];
            let amounts = amounts.map(|own| in_unit(own, Unit::Amount, trade.notional));
            [
                trade.id.as_str().into(),
                date.to_string().into(),
                fixed(point.time, 3),
            ]
            .into_iter()
            .chain(amounts)
            .collect()
        },
    )
}

/// The exposure profile of each other trade that has one.
pub(crate) fn exposures(results: &Results) -> Table<'_> {
    let points = priced(results)
        .flat_map(|(trade, priced)| priced.exposure().iter().map(move |point| (trade, point)))
        .filter(|(_, point)| point.date.is_none());
    let columns = Column::list(&["id"], &["years", "unconditional", "given default"]);
    Table::new(
        "Expected exposure",
        columns,
        points.collect(),
        |(trade, point)| {
            vec![
                trade.id.as_str().into(),
                fixed(point.time, 3),
                amount(point.expected, trade.notional),
                in_unit(point.given_default, Unit::Amount, trade.notional),
            ]
        },
    )
}
