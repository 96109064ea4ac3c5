//! Models: their quotes, parameters, checks and curves.

use crate::{
    numbers::{NONE, basis_points, count, fixed, heading, in_unit, significant, value},
    table::{Column, Table},
};
use credit_book::{FitResult, ModelResult, QuoteResult, Results};
use credit_portfolio::{ModelName, Requirement, Unit};
use std::collections::BTreeSet;

/// If trades use more models than this, those from quote files are not shown one by one.
const FEW_MODELS: usize = 20;

/// The models to show in full. A name from a quote file is one of them only if a trade uses it, and few are used.
pub(crate) fn featured(results: &Results) -> Vec<&ModelResult> {
    let mut used: BTreeSet<ModelName> = BTreeSet::new();
    for trade in &results.trades {
        let requirements = trade.holding.trade().product().requirements().into_iter();
        used.extend(requirements.filter_map(|own| match own {
            Requirement::Model(name) => Some(name),
            _ => None,
        }));
        if used.len() > FEW_MODELS {
            used.clear();
            break;
        }
    }
    let is_used = |model: &ModelResult| used.iter().any(|name| name.as_str() == &*model.name);
    let is_featured =
        |model: &&ModelResult| model.error.is_none() && (!model.from_file || is_used(model));
    results.models.iter().filter(is_featured).collect()
}

/// Whether the quotes are bond prices and not spreads.
pub(crate) fn quotes_are_prices(model: &ModelResult) -> bool {
    model.quotes.iter().any(|quote| quote.unit != Unit::Rate)
}

/// Whether the quotes are of several units, as an equity and its volatility are. They then form no curve.
pub(crate) fn quotes_are_mixed(model: &ModelResult) -> bool {
    model
        .quotes
        .iter()
        .any(|quote| quote.unit != model.quotes[0].unit)
}

fn mixed_quotes(model: &ModelResult, title: String) -> Table<'_> {
    let row = |quote: &&QuoteResult| {
        let show = |figure: f64| in_unit(Some(figure), quote.unit, quote.market);
        vec![
            heading(&quote.maturity, Some(quote.unit)).into(),
            show(quote.market),
            show(quote.model),
        ]
    };
    let columns = Column::list(&["quote"], &["market", "model"]);
    Table::new(title, columns, model.quotes.iter().collect(), row)
}

/// The tables that a model derives from its inputs, with its figures in their titles.
pub(crate) fn matrices(model: &ModelResult) -> impl Iterator<Item = Table<'_>> {
    model.matrices.iter().map(|matrix| {
        let mut title = format!("The {} of {}", matrix.name, model.name);
        for &(name, figure) in &model.figures {
            title += &format!(", {} {}", heading(name, None), value(figure, 1.0));
        }
        let labels: Vec<&str> = matrix.labels.iter().map(String::as_str).collect();
        let rows = matrix.labels.iter().zip(&matrix.rows).collect();
        Table::new(
            title,
            Column::list(&["from"], &labels),
            rows,
            |(label, row)| {
                let numbers = row.iter().map(|&number| fixed(number, 6));
                [label.as_str().into()].into_iter().chain(numbers).collect()
            },
        )
    })
}

/// What a model is called at the head of its table on a terminal.
pub(crate) fn introduction(model: &ModelResult) -> String {
    format!("Model {} ({})", model.name, model.kind)
}

/// Market against model, quote by quote. How any fit went follows the `title`.
pub(crate) fn quotes(model: &ModelResult, title: String) -> Table<'_> {
    let is_bootstrapped_or_fitted =
        model.fit.is_some() || model.quotes.iter().all(|quote| quote.hazard.is_some());
    if quotes_are_mixed(model) || !is_bootstrapped_or_fitted {
        return mixed_quotes(model, title);
    }
    let [market, own] = if quotes_are_prices(model) {
        ["market price", "model price"]
    } else {
        ["market (bp)", "model (bp)"]
    };
    let (title, last) = match &model.fit {
        Some(fit) => (format!("{title}: {}", describe(fit)), "error (bp)"),
        None => (title, "hazard up to it"),
    };
    let row = |quote: &&QuoteResult| {
        let show = |figure: f64| in_unit(Some(figure), quote.unit, 1.0);
        let last = quote.hazard.map_or_else(
            || basis_points(quote.model - quote.market),
            |hazard| fixed(hazard, 6),
        );
        vec![
            quote.maturity.as_str().into(),
            show(quote.market),
            show(quote.model),
            last,
        ]
    };
    Table::new(
        title,
        Column::list(
            &[if model.kind == "hull_white" {
                "swaption expiry"
            } else {
                "maturity"
            }],
            &[market, own, last],
        ),
        model.quotes.iter().collect(),
        row,
    )
}

fn describe(fit: &FitResult) -> String {
    let how = match (fit.free.is_empty(), fit.exact) {
        (true, _) => "fitted exactly",
        (false, true) => "least squares and then an exact fit",
        (false, false) => "least squares",
    };
    let verdict = if fit.converged { "" } else { ", NOT CONVERGED" };
    format!(
        "{how}{verdict}, RMS error {} bp",
        basis_points(fit.rms_error)
    )
}

fn is_free(model: &ModelResult, parameter: &String) -> bool {
    model
        .fit
        .as_ref()
        .is_some_and(|fit| fit.free.contains(parameter))
}

/// The parameters that fits have moved.
pub(crate) fn fitted_parameters(results: &Results) -> Table<'_> {
    let mut rows = Vec::new();
    for model in &results.models {
        let free = model.parameters.iter().filter(|(name, _)| {
            is_free(model, name) || (model.kind == "index" && !model.quotes.is_empty())
        });
        rows.extend(free.map(|parameter| (model, parameter)));
    }
    let columns = Column::list(&["model", "parameter"], &["value"]);
    Table::new(
        "Fitted parameters",
        columns,
        rows,
        |(model, (name, value))| {
            vec![
                (*model.name).into(),
                name.as_str().into(),
                significant(*value),
            ]
        },
    )
}

/// Every parameter of a model.
pub(crate) fn parameters(model: &ModelResult) -> Table<'_> {
    let title = format!("Parameters of {}", model.name);
    let columns = Column::list(&["parameter"], &["value", ""]);
    Table::new(
        title,
        columns,
        model.parameters.iter().collect(),
        |(name, value)| {
            let note = if is_free(model, name) { "fitted" } else { "" };
            vec![name.as_str().into(), significant(*value), note.into()]
        },
    )
}

/// How many names of the quote files gave a curve.
pub(crate) fn quote_files(results: &Results) -> Table<'_> {
    let names = results.models.iter().filter(|model| model.from_file);
    let all = names.clone().count();
    let failed = names.filter(|model| model.error.is_some()).count();
    let rows = if all > 0 {
        vec![[all, all - failed, failed]]
    } else {
        Vec::new()
    };
    let columns = Column::list(&[], &["names", "bootstrapped", "failed"]);
    Table::new("Quote files", columns, rows, |counts| {
        counts.map(count).to_vec()
    })
}

/// A model's survival and spread curves.
pub(crate) fn curves(model: &ModelResult) -> Table<'_> {
    let points = model
        .curves
        .iter()
        .flat_map(|(name, points)| points.iter().map(move |point| (name, point)));
    let columns = Column::list(&["name"], &["years", "survival", "spread (bp)"]);
    Table::new(
        format!("Curves of {}", model.name),
        columns,
        points.collect(),
        |(name, point)| {
            vec![
                name.as_str().into(),
                fixed(point.time, 2),
                point
                    .survival
                    .map_or(NONE.into(), |survival| fixed(survival, 4)),
                in_unit(point.spread, Unit::Rate, 1.0),
            ]
        },
    )
}
