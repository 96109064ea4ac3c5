//! Charts of trades: their exposures and their cash flows.

use crate::{
    numbers::{amount, fixed},
    plot::{Plot, Series},
    tables::trades::priced,
};
use credit_book::{ExposurePoint, Priced, Results, TradeResult};
use credit_market::{Date, years_between};
use std::collections::{BTreeMap, HashMap};

const YEARS: &str = "time (years)";

/// The trades of each type whose cash flows are drawn.
const MOST_DRAWN: usize = 8;

/// Half the width of a payment's bar, as a share of the time to the last.
const HALF_BAR: f64 = 0.006;

pub(crate) fn exposures(results: &Results) -> impl Iterator<Item = Plot> {
    results.trades.iter().filter_map(exposure_chart)
}

/// A trade's exposure by time, with its peak marked; `None` if it has no such profile.
pub fn exposure_chart(trade: &TradeResult) -> Option<Plot> {
    let points = trade.outcome.as_ref().ok()?.exposure();
    let line = |name: &str, figure: fn(&ExposurePoint) -> Option<f64>| {
        Series::by_time(name, points, |point| point.time, figure)
    };
    let height = |point: &ExposurePoint| point.peak.unwrap_or(point.expected);
    let highest = points
        .iter()
        .max_by(|a, b| height(a).total_cmp(&height(b)))?;
    let name = format!(
        "{}: {} at {} years",
        if highest.peak.is_some() {
            "highest peak"
        } else {
            "peak of expected"
        },
        amount(height(highest), trade.notional),
        fixed(highest.time, 2)
    );
    let mut lines = vec![
        line("expected", |point| Some(point.expected)),
        Series {
            dashed: true,
            ..line("given default at that time", |point| point.given_default)
        },
        line("expected negative", |point| Some(-point.expected_negative?)),
        line("peak", |point| point.peak),
        Series::new(name, [(highest.time, height(highest))]).into_markers(),
    ];
    lines.retain(|line| !line.points.is_empty());
    let title = format!("{}: exposure profile", trade.id);
    Some(Plot::new(&title, YEARS, "exposure", lines))
}

/// What the first few trades of each type pay on each date.
pub(crate) fn payments(results: &Results) -> Vec<Plot> {
    let mut drawn: HashMap<&str, usize> = HashMap::new();
    let mut plots = Vec::new();
    for (trade, priced) in priced(results).filter(|(_, own)| !own.details.cash_flows().is_empty()) {
        let count = drawn.entry(trade.kind).or_default();
        *count += 1;
        if let (Some(today), ..=MOST_DRAWN) = (results.valuation_date, *count) {
            plots.extend(net_payments(trade, priced, today));
        }
    }
    plots
}

fn net_payments(trade: &TradeResult, priced: &Priced, today: Date) -> Option<Plot> {
    let mut by_date: BTreeMap<Date, f64> = BTreeMap::new();
    for (date, amount) in priced.details.payments() {
        *by_date.entry(date).or_default() += amount;
    }
    let half = HALF_BAR * years_between(today, *by_date.last_key_value()?.0);
    let bars = by_date.into_iter().map(|(date, amount)| {
        let time = years_between(today, date);
        ([time - half, time + half], amount)
    });
    let series = Series::bars("net amount on each date, if there is no default", bars);
    let title = format!("{}: cash flows", trade.id);
    Some(Plot::new(&title, YEARS, "amount", vec![series]))
}
