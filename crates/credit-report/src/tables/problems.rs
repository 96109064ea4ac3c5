//! Warnings and failures.

use super::trades::priced;
use crate::{
    cell::Cell,
    table::{Column, Table},
};
use credit_book::{ModelResult, Results, TradeResult};
use indexmap::IndexMap;

/// Each warning once, with the models and trades that have it.
pub(crate) fn warnings(results: &Results) -> Table<'_> {
    let mut owners: IndexMap<&str, Vec<&str>> = IndexMap::new();
    let mut add = |warning, owner| {
        let owners: &mut Vec<&str> = owners.entry(warning).or_default();
        if owners.last() != Some(&owner) {
            owners.push(owner);
        }
    };
    for model in &results.models {
        model
            .warnings
            .iter()
            .for_each(|warning| add(warning, &model.name));
    }
    for (trade, priced) in priced(results) {
        // A trade repeats its model's warnings, which are listed already.
        let of_model = trade
            .model
            .map_or(&[][..], |model| &results.models[model].warnings);
        let of_check = priced
            .check()
            .and_then(Result::ok)
            .into_iter()
            .flat_map(|check| &check.warnings);
        for warning in priced
            .warnings
            .iter()
            .chain(of_check)
            .filter(|warning| !of_model.contains(warning))
        {
            add(warning, &trade.id);
        }
    }
    let columns = Column::list(&["on", "warning"], &[]);
    Table::new(
        "Warnings",
        columns,
        Vec::from_iter(owners),
        |(warning, owners)| {
            let owners = match owners.len() {
                0..=2 => owners.join(", "),
                count => format!("{} and {} more", owners[0], count - 1),
            };
            vec![owners.into(), Cell::message(*warning)]
        },
    )
}

/// The name of each model and trade that failed, and why. A check that disagrees is a failure too.
pub fn failures(results: &Results) -> impl Iterator<Item = (&str, String)> {
    let models = results
        .models
        .iter()
        .filter_map(|model| Some((&*model.name, model_failure(model)?)));
    let trades = results
        .trades
        .iter()
        .filter_map(|trade| Some((trade.id.as_str(), trade_failure(trade)?)));
    models.chain(trades)
}

fn model_failure(model: &ModelResult) -> Option<String> {
    model.error.clone().or_else(|| {
        let input = model.disagreement()?;
        Some(format!(
            "THE MODEL DOES NOT REPRICE ITS INPUT: {} gives {} for the {}, and not {}, beyond the band of {:.1e}",
            input.method, input.value, input.input, input.expected, input.band
        ))
    })
}

fn trade_failure(trade: &TradeResult) -> Option<String> {
    let priced = match &trade.outcome {
        Ok(priced) => priced,
        Err(error) => return Some(error.clone()),
    };
    let Some(check) = priced.check()?.ok().filter(|check| !check.agrees) else {
        let risk = priced.risk()?.disagreement()?;
        return Some(format!(
            "THE CHECK OF THE RISK DISAGREES: `{}` is {} and a full move gives {}, beyond the band of {:.1e}",
            risk.figure, risk.value, risk.by_full_move, risk.band
        ));
    };
    Some(format!(
        "THE CHECK DISAGREES: {} gives {} and {} gives {}, beyond the band of {:.1e}",
        priced.method, priced.value, check.method, check.value, check.band
    ))
}

pub(crate) fn failure_table(results: &Results) -> Table<'_> {
    let columns = Column::list(&["on", "reason"], &[]);
    Table::new(
        "FAILURES",
        columns,
        failures(results).collect(),
        |(owner, reason)| vec![(*owner).into(), Cell::message(reason)],
    )
}
