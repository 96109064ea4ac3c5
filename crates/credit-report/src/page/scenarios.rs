//! The page of a run of scenarios.

use super::{
    document::{SIGN_OFF, alarm, document, facts, paragraphs},
    html::{figures, section, table, untitled},
    inputs::Inputs,
};
use crate::{
    plot::{Plot, PlotError, Series},
    tables::scenarios,
};
use credit_book::ScenarioResults;

/// The most bars of a histogram.
const MOST_BARS: usize = 60;

/// The share of its class that a bar covers, which leaves a gap to the next.
const BAR_SHARE: f64 = 0.94;

const NOTE: &str = "Each scenario is a full revaluation. A loss is positive in the value at risk and the expected shortfall.";

/// The page for a run of scenarios.
///
/// # Errors
/// If the histogram cannot be drawn.
pub fn scenario_page(results: &ScenarioResults, inputs: &Inputs) -> Result<String, PlotError> {
    let failed = results
        .scenarios
        .iter()
        .filter(|own| own.pnl.is_err())
        .count();
    let counts = format!(
        "{} revalued, {failed} failed",
        results.scenarios.len() - failed
    );
    let body = [
        alarm(results.failures().next().is_some()),
        facts(inputs.job_name().into_iter().chain([("Scenarios", counts)])),
        section(
            "Value at risk",
            NOTE,
            table(scenarios::summary(results)) + &figures(histogram(results))?,
        ),
        section("Failures", "", untitled(scenarios::failures(results))),
        section(
            "Warnings",
            "",
            paragraphs(&results.warnings) + &untitled(scenarios::warnings(results)),
        ),
        section(
            "Profit and loss",
            "",
            untitled(scenarios::profits(results)) + &table(scenarios::by_trade(results)),
        ),
        inputs
            .clone()
            .with_options_of(results)
            .sections("scenarios"),
        SIGN_OFF.to_owned(),
    ];
    Ok(document("Scenario report", &body.concat()))
}

/// The scenarios' profits and losses as a histogram, with the tail marked; `None` if no scenario has a result.
pub fn histogram(results: &ScenarioResults) -> Option<Plot> {
    let tail = results.tail?;
    let profits: Vec<f64> = results
        .scenarios
        .iter()
        .flat_map(|own| &own.pnl)
        .copied()
        .collect();
    let lowest = profits.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = profits.iter().copied().fold(lowest, f64::max);
    // The square-root rule, with more bars so that a tail of a few scenarios shows.
    let bars = ((1.5 * (profits.len() as f64).sqrt()).ceil() as usize).min(MOST_BARS);
    let span = if highest > lowest {
        highest - lowest
    } else {
        lowest.abs().max(1.0)
    };
    let width = span / bars as f64;
    let mut counts = vec![0.0; bars];
    for profit in profits {
        counts[(((profit - lowest) / width) as usize).min(bars - 1)] += 1.0;
    }

    let outline = counts.iter().enumerate().map(|(bar, &count)| {
        let left = lowest + width * bar as f64;
        ([left, left + BAR_SHARE * width], count)
    });
    let tallest = counts.iter().copied().fold(0.0, f64::max);
    let marker = |name: &str, loss: f64| Series {
        dashed: true,
        ..Series::new(name, [(-loss, 0.0), (-loss, tallest)])
    };
    let series = vec![
        Series::bars("scenarios", outline),
        marker("value at risk", tail.value_at_risk),
        marker("expected shortfall", tail.expected_shortfall),
    ];
    Some(Plot::new(
        "Histogram of profit and loss",
        "change in value",
        "number of scenarios",
        series,
    ))
}
