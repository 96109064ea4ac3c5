//! The book in each currency.

use super::trades::priced;
use crate::{
    cell::Cell,
    numbers::{amount, amount_bound, count, heading, in_unit},
    table::{Column, Table},
};
use credit_book::{MarketRisk, Results};
use credit_portfolio::Unit;
use indexmap::IndexMap;

pub(super) const NO_CURRENCY: &str = "no stated currency";

#[derive(Default)]
struct Sums {
    trades: usize,
    value: f64,
    error: f64,
    largest_notional: f64,
}

/// The sums of the values and of their estimates, and of the market risk if there is any.
pub(crate) fn by_currency(results: &Results) -> Table<'_> {
    let mut all: IndexMap<_, Sums> = IndexMap::new();
    for (trade, priced) in priced(results) {
        let sums = all.entry(trade.holding.currency()).or_default();
        sums.trades += 1;
        sums.value += priced.value;
        sums.error += priced.error_estimate;
        sums.largest_notional = sums.largest_notional.max(trade.notional);
    }
    let with_risk = results.totals.iter().flat_map(|totals| &totals.by_currency);
    let with_risk = Vec::from_iter(with_risk.filter(|own| !own.market.ir01_by_quote.is_empty()));
    let mut columns = Column::list(&["currency"], &["trades", "value", "error estimate"]);
    if !with_risk.is_empty() {
        let names = MarketRisk::default().figures();
        columns.extend(names.map(|(name, _)| Column::number(heading(name, None))));
    }
    Table::new(
        "Totals",
        columns,
        Vec::from_iter(all),
        move |(currency, sums)| {
            let notional = sums.largest_notional;
            let name = currency.map_or(NO_CURRENCY.to_owned(), |own| own.to_string());
            let of_values = [
                Cell::from(name),
                count(sums.trades),
                amount(sums.value, notional),
                amount_bound(sums.error, notional),
            ];
            let risk = with_risk.iter().find(|own| own.currency == *currency);
            let risk = risk.map_or(MarketRisk::default().figures(), |own| own.market.figures());
            let of_risk = risk.map(|(_, change)| in_unit(change, Unit::Amount, notional));
            of_values.into_iter().chain(of_risk).collect()
        },
    )
}
