//! Sensitivities and their totals.

use super::{totals::NO_CURRENCY, trades::priced};
use crate::{
    cell::Cell,
    numbers::{heading, in_unit},
    table::{Column, Table},
};
use credit_book::{MarketRisk, Results};
use credit_portfolio::{Buckets, CurrencyTotals, Hedge, Unit};

/// One row of market risk: a trade's, or a total.
struct RiskRow<'a> {
    label: String,
    /// It sets the decimals.
    notional: f64,
    risk: &'a MarketRisk,
}

/// The tables of risk. Totals never mix currencies.
#[derive(Default)]
pub(crate) struct RiskTables<'a> {
    /// The buckets and the hedges of the book.
    pub(crate) of_book: Vec<Table<'a>>,
    /// The market risk, the derivatives by parameter and the hedges of each trade.
    pub(crate) of_trades: Vec<Table<'a>>,
}

pub(crate) fn all(results: &Results) -> RiskTables<'_> {
    let Some(totals) = &results.totals else {
        return RiskTables::default();
    };
    let mut rows: Vec<RiskRow> = priced(results)
        .filter_map(|(trade, priced)| {
            let risk = priced.risk()?.market.as_ref()?;
            Some(RiskRow {
                label: trade.id.clone(),
                notional: trade.notional,
                risk,
            })
        })
        .collect();
    let trades = rows.len();
    let largest = rows.iter().map(|row| row.notional).fold(0.0, f64::max);
    let suffix = |own: &CurrencyTotals| match (own.currency, totals.by_currency.len()) {
        (_, 1) => String::new(),
        (Some(currency), _) => format!(" in {currency}"),
        (None, _) => format!(" in {NO_CURRENCY}"),
    };
    let mut of_book = Vec::new();
    for own in totals
        .by_currency
        .iter()
        .filter(|own| !own.market.ir01_by_quote.is_empty())
    {
        rows.push(RiskRow {
            label: format!("TOTAL{}", suffix(own)),
            notional: largest,
            risk: &own.market,
        });
        for (name, buckets) in [
            ("cs01", &own.market.cs01_by_quote),
            ("ir01", &own.market.ir01_by_quote),
        ] {
            of_book.push(buckets_table(
                format!("Total {name} by quote{}", suffix(own)),
                name,
                buckets,
                largest,
            ));
        }
        of_book.push(by_name(&own.market, &suffix(own), largest));
    }
    of_book.push(hedges("Hedges of the book", &rows[trades..]));
    let hedges = hedges("Hedges of each trade", &rows[..trades]);
    RiskTables {
        of_book,
        of_trades: vec![by_trade(rows), by_parameter(results), hedges],
    }
}

fn by_trade(rows: Vec<RiskRow>) -> Table {
    let names = MarketRisk::default()
        .figures()
        .map(|(name, _)| Column::number(heading(name, None)));
    let columns = [Column::text("id")].into_iter().chain(names).collect();
    Table::new("Market risk: the change in value", columns, rows, |row| {
        let figures = row
            .risk
            .figures()
            .map(|(_, change)| in_unit(change, Unit::Amount, row.notional));
        [row.label.as_str().into()]
            .into_iter()
            .chain(figures)
            .collect()
    })
}

fn buckets_table<'a>(title: String, name: &str, buckets: &'a Buckets, notional: f64) -> Table<'a> {
    Table::new(
        title,
        Column::list(&["quote"], &[name]),
        buckets.iter().collect(),
        move |(quote, change)| vec![(**quote).into(), in_unit(*change, Unit::Amount, notional)],
    )
}

/// The risk of the trades on indices to each constituent.
fn by_name<'a>(risk: &'a MarketRisk, suffix: &str, notional: f64) -> Table<'a> {
    let rows = risk.cs01_by_name.iter().zip(&risk.jump_to_default_by_name);
    Table::new(
        format!("Total risk to the names of indices{suffix}"),
        Column::list(&["name"], &["cs01", "jump to default"]),
        rows.collect(),
        move |((name, of_spreads), (_, of_default))| {
            let amount = |change: &Option<f64>| in_unit(*change, Unit::Amount, notional);
            vec![(**name).into(), amount(of_spreads), amount(of_default)]
        },
    )
}

fn hedges<'a>(title: &str, owners: &[RiskRow<'a>]) -> Table<'a> {
    let mut rows: Vec<(String, f64, &Hedge)> = Vec::new();
    for owner in owners {
        rows.extend(
            owner
                .risk
                .hedges
                .iter()
                .flatten()
                .map(|hedge| (owner.label.clone(), owner.notional, hedge)),
        );
    }
    let columns = Column::list(
        &["id", "quote", "instrument", "side"],
        &["notional", "coupon (bp)"],
    );
    Table::new(title, columns, rows, |(label, notional, hedge)| {
        let words = [label, &*hedge.quote, hedge.instrument.name(), hedge.side()].map(Cell::from);
        let numbers = [
            in_unit(Some(hedge.notional.abs()), Unit::Amount, *notional),
            in_unit(Some(hedge.coupon), Unit::Rate, 1.0),
        ];
        words.into_iter().chain(numbers).collect()
    })
}

fn by_parameter(results: &Results) -> Table<'_> {
    let mut rows = Vec::new();
    for (trade, priced) in priced(results) {
        let derivatives = priced.risk().into_iter().flat_map(|risk| &risk.parameters);
        rows.extend(derivatives.map(|derivative| (trade, derivative)));
    }
    let columns = Column::list(&["id", "parameter"], &["derivative"]);
    Table::new(
        "Model risk: the derivative of the value",
        columns,
        rows,
        |(trade, (name, derivative))| {
            vec![
                trade.id.as_str().into(),
                name.as_str().into(),
                in_unit(*derivative, Unit::Amount, trade.notional),
            ]
        },
    )
}
