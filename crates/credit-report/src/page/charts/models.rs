//! Charts of models: their spreads beside their quotes, their survival, and their correlations.

use crate::{
    plot::{Plot, Series},
    tables::models::{quotes_are_mixed, quotes_are_prices},
};
use credit_book::{CurvePoint, ModelResult, QuoteResult};
use credit_portfolio::QuotedCurve;
use indexmap::IndexMap;

const YEARS: &str = "maturity (years)";
const SURVIVAL: &str = "survival probability (%)";

fn survival(point: &CurvePoint) -> Option<f64> {
    Some(100.0 * point.survival?)
}

fn in_basis_points(name: &str, points: &[(f64, f64)]) -> Series {
    Series::new(
        name,
        points.iter().map(|&(time, spread)| (time, 1e4 * spread)),
    )
}

/// Whether its one name is drawn with the other models of the same quotes.
fn is_drawn_by_quotes(model: &ModelResult) -> bool {
    model.quoted_curve.is_some() && model.curves.len() <= 1
}

/// For each set of quotes, the par spreads and the survival of every model that rests on it.
pub(crate) fn by_quotes(models: &[&ModelResult]) -> Vec<Plot> {
    let mut groups: IndexMap<&str, Vec<(&ModelResult, &QuotedCurve)>> = IndexMap::new();
    for (model, curve) in models
        .iter()
        .filter_map(|&own| Some((own, own.quoted_curve.as_ref()?)))
    {
        groups
            .entry(curve.source.as_str())
            .or_default()
            .push((model, curve));
    }
    let mut plots = Vec::new();
    for (source, mut group) in groups {
        // An exact fit lies on the line of its quotes, which is drawn first and shows through the dashes.
        group.sort_by_key(|(model, _)| model.fit.is_some());
        let styled = |model: &ModelResult, line: Series| Series {
            dashed: model.fit.is_some(),
            ..line
        };
        let spreads = group
            .iter()
            .map(|(model, curve)| styled(model, in_basis_points(&model.name, &curve.points)));
        let quotes = in_basis_points("quotes", &group[0].1.quotes).into_markers();
        let title = format!("{source}: par spread curve and quotes");
        plots.push(Plot::new(
            &title,
            YEARS,
            "par spread (bp)",
            spreads.chain([quotes]).collect(),
        ));

        let alone = group.iter().filter(|(model, _)| is_drawn_by_quotes(model));
        let lines = alone.filter_map(|(model, _)| {
            let (_, points) = model.curves.first()?;
            Some(styled(model, line(&model.name, points, survival)))
        });
        plots.extend(plot(&format!("{source}: survival curve"), SURVIVAL, lines));
    }
    plots
}

/// Whatever a model has that is not drawn [by its quotes](by_quotes).
pub(crate) fn of_model(model: &ModelResult) -> Vec<Plot> {
    // With no barrier a structural firm defaults only at maturity, so its curve is over different debts and may rise.
    let has_barrier = model
        .parameters
        .iter()
        .any(|(name, _)| name == "barrier.level");
    let (title, label) = match model.kind {
        "migration" if !has_barrier => ("repayment in full", "probability (%)"),
        _ => ("survival curve", SURVIVAL),
    };
    let curve = |title: &str, label: &str, figure: fn(&CurvePoint) -> Option<f64>| {
        let names = model.curves.iter().filter(|_| !is_drawn_by_quotes(model));
        let lines = names.map(|(name, points)| line(name, points, figure));
        plot(&format!("{}: {title}", model.name), label, lines)
    };
    let plots = [
        market_and_model(model),
        curve(title, label, survival),
        curve("spread curve", "spread (bp)", |point| {
            Some(1e4 * point.spread?)
        }),
        base_correlations(model),
    ];
    plots.into_iter().flatten().collect()
}

fn market_and_model(model: &ModelResult) -> Option<Plot> {
    model
        .fit
        .as_ref()
        .filter(|_| !quotes_are_mixed(model) && model.quoted_curve.is_none())?;
    let (scale, label) = if quotes_are_prices(model) {
        (1.0, "bond price (per unit)")
    } else if model.kind == "hull_white" {
        (1e4, "normal volatility (bp)")
    } else {
        (1e4, "par spread (bp)")
    };
    let series = |name: &str, figure: fn(&QuoteResult) -> f64| {
        Series::new(
            name,
            model
                .quotes
                .iter()
                .map(|quote| (quote.time, scale * figure(quote))),
        )
    };
    let market = series("market", |quote| quote.market).into_markers();
    let title = format!("{}: market and model", model.name);
    Some(Plot::new(
        &title,
        YEARS,
        label,
        vec![series("model", |quote| quote.model), market],
    ))
}

fn line(name: &str, points: &[CurvePoint], figure: fn(&CurvePoint) -> Option<f64>) -> Series {
    Series::by_time(name, points, |point| point.time, figure)
}

/// The lines by maturity, if any has points.
fn plot(title: &str, label: &str, lines: impl Iterator<Item = Series>) -> Option<Plot> {
    let lines = Vec::from_iter(lines.filter(|line| !line.points.is_empty()));
    (!lines.is_empty()).then(|| Plot::new(title, YEARS, label, lines))
}

/// One line for each maturity.
fn base_correlations(model: &ModelResult) -> Option<Plot> {
    let curves = model
        .base_correlations
        .chunk_by(|a, b| a.maturity == b.maturity);
    let lines = Vec::from_iter(curves.map(|curve| {
        let name = curve[0]
            .maturity
            .map_or("base correlation".to_owned(), |years| {
                format!("{years:.2} years")
            });
        let points = curve
            .iter()
            .map(|own| (100.0 * own.detachment, 100.0 * own.correlation));
        Series {
            markers: true,
            ..Series::new(name, points)
        }
    }));
    let title = format!("{}: base correlation curve", model.name);
    (!lines.is_empty()).then(|| Plot::new(&title, "detachment (%)", "correlation (%)", lines))
}
