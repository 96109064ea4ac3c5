//! A job's results as tables for people.

pub(crate) mod checks;
pub(crate) mod models;
pub(crate) mod problems;
pub(crate) mod risk;
pub(crate) mod scenarios;
pub(crate) mod totals;
pub(crate) mod trades;

use crate::table::Table;
use credit_book::Results;

/// Every table that a terminal shows, in order. The curves, cash flows and exposures are only there `with_profiles`.
pub fn result_tables(results: &Results, with_profiles: bool) -> Vec<Table<'_>> {
    let featured = models::featured(results);
    let mut tables: Vec<Table> = featured
        .iter()
        .map(|model| models::quotes(model, models::introduction(model)))
        .collect();
    tables.extend(featured.iter().flat_map(|model| models::matrices(model)));
    tables.extend([
        models::fitted_parameters(results),
        models::quote_files(results),
        trades::values(results),
    ]);
    tables.extend(trades::terms(results));
    tables.extend(trades::details(results));
    if with_profiles {
        tables.extend(featured.iter().map(|model| models::curves(model)));
        tables.extend(trades::cash_flows(results));
        tables.push(trades::exposures(results));
    }
    tables.push(trades::dated_exposures(results, with_profiles));
    let risk = risk::all(results);
    tables.extend(risk.of_trades.into_iter().chain(risk.of_book));
    tables.extend(checks::all(results, checks::Shown::All));
    tables.extend([
        problems::warnings(results),
        problems::failure_table(results),
    ]);
    tables
}
