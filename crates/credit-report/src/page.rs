//! One self-contained HTML page of a run, with no scripts and nothing to fetch.

pub(crate) mod charts;
mod document;
mod html;
pub(crate) mod inputs;
pub(crate) mod scenarios;

use crate::{
    numbers::count,
    plot::PlotError,
    tables::{
        checks::{self, Shown},
        models, problems, risk, totals, trades,
    },
};
use credit_book::Results;
use document::{SIGN_OFF, alarm, document, facts, paragraphs};
use html::{escaped, figures, section, side_by_side, table, tables, untitled};
use inputs::Inputs;

/// The most models that a page shows in full.
const MOST_MODELS: usize = 40;

const TOTALS_NOTE: &str = "Nothing is converted between currencies, and a trade without a price is in no total. An error \
    estimate is meant to bound the numerical error. It says nothing of the model's own.";

const CHECKS_NOTE: &str = "Each trade is priced again by a method that shares no discretisation with the first. The \
    band is both estimates, with five standard errors for a simulation. Each bootstrap and fit is checked by pricing \
    its inputs afresh.";

const RISK_NOTE: &str = "Market risk is the change in value when spreads (cs01) or rates (ir01) rise by 1 bp, when \
    the recovery rises by 0.01, or when the name defaults now.";

const MODELS_NOTE: &str = "Survival is the value of 1 paid if the name survives, over that of 1 paid for sure. Beside \
    quotes, a model's par spreads are of contracts like theirs. Other spread curves are of quarterly CDS without dates, \
    at the model's recovery or else at 0.4. For a firm with no barrier, each point is the firm with its debt due at that \
    maturity, and the spread is the bond's.";

/// The page for some results. Its charts of curves and exposures need results that have their profiles.
///
/// # Errors
/// If a chart cannot be drawn.
pub fn html_page(results: &Results, inputs: &Inputs) -> Result<String, PlotError> {
    let risk = risk::all(results);
    let prices = [trades::values(results)]
        .into_iter()
        .chain(trades::details(results))
        .chain(trades::terms(results));
    let exposures = figures(charts::trades::exposures(results))?
        + &table(trades::dated_exposures(results, false));
    let cash_flows =
        figures(charts::trades::payments(results))? + &tables(trades::cash_flows(results));
    let warnings = paragraphs(&results.warnings) + &untitled(problems::warnings(results));
    let body = [
        alarm(results.has_failures()),
        summary(results, inputs),
        section(
            "Totals by currency",
            TOTALS_NOTE,
            untitled(totals::by_currency(results)),
        ),
        section("Failures", "", untitled(problems::failure_table(results))),
        section("Warnings", "", warnings),
        section(
            "Checks",
            CHECKS_NOTE,
            tables(checks::all(results, Shown::Nearest)),
        ),
        section(
            "Risk",
            RISK_NOTE,
            side_by_side(tables(risk.of_book)) + &side_by_side(tables(risk.of_trades)),
        ),
        section("Results", "", tables(prices)),
        section("Exposure", "", exposures),
        section("Models", MODELS_NOTE, model_sections(results)?),
        section("Cash flows", "", cash_flows),
        section("Every check", "", tables(checks::all(results, Shown::Rest))),
        inputs.sections("price"),
        SIGN_OFF.to_owned(),
    ];
    Ok(document("Pricing report", &body.concat()))
}

fn summary(results: &Results, inputs: &Inputs) -> String {
    let priced = trades::priced(results).count();
    let failed = results.trades.len() - priced;
    let date = results
        .valuation_date
        .map(|date| ("Valuation date", date.to_string()));
    let counts = [
        (
            "Trades",
            format!("{} priced, {} failed", count(priced), count(failed)),
        ),
        ("Second methods", check_counts(results)),
    ];
    facts(inputs.job_name().into_iter().chain(date).chain(counts))
}

fn check_counts(results: &Results) -> String {
    let checks: Vec<_> = trades::priced(results)
        .filter_map(|(_, priced)| priced.check())
        .collect();
    if checks.is_empty() {
        return "none were run".to_owned();
    }
    let agreeing = checks.iter().flatten().filter(|check| check.agrees).count();
    let compared = checks.iter().flatten().count();
    format!(
        "{} agree, {} disagree, {} not available",
        count(agreeing),
        count(compared - agreeing),
        count(checks.len() - compared)
    )
}

fn model_sections(results: &Results) -> Result<String, PlotError> {
    let mut featured = models::featured(results);
    featured.truncate(MOST_MODELS);
    let mut html = table(models::quote_files(results));
    html += &figures(charts::models::by_quotes(&featured))?;
    for model in featured {
        html += &format!("<h3>{} ({})</h3>\n", escaped(&model.name), model.kind);
        let quotes = models::quotes(model, format!("Quotes of {}", model.name));
        html += &side_by_side(tables([models::parameters(model), quotes]));
        html.extend(models::matrices(model).map(table));
        html += &figures(charts::models::of_model(model))?;
    }
    Ok(html)
}
