//! The sums of a book's values and market risks, and what they leave out or mix.

use super::{outcome::TradeValuation, summand::Summand};
use crate::{
    market::data::MarketData,
    names::{CurveName, Requirement},
    results::risk::{Buckets, CurrencyTotals, MarketRisk, Totals},
    trade::Trade,
    warning::{Warning, WarningKind},
};
use credit_market::Currency;
use indexmap::{IndexMap, IndexSet};
use std::{
    collections::{HashMap, HashSet},
    fmt::Display,
    sync::Arc,
};

/// The most names that a warning lists.
const LISTED: usize = 10;

/// A sum has no value if one of its terms has none.
fn add(sum: &mut Option<f64>, term: Option<f64>) {
    *sum = sum.zip(term).map(|(sum, term)| sum + term);
}

/// Sums by the full name of a quote or of a model, in the order in which those first appear.
#[derive(Default)]
struct BucketSums(IndexMap<Arc<str>, Option<f64>>);

impl BucketSums {
    fn add(&mut self, buckets: &Buckets) {
        for (name, change) in buckets {
            add(self.0.entry(name.clone()).or_insert(Some(0.0)), *change);
        }
    }
}

struct Sums {
    value: f64,
    /// In the order of [`MarketRisk::figures`].
    figures: [Option<f64>; 4],
    spreads: BucketSums,
    rates: BucketSums,
    spreads_by_name: BucketSums,
    defaults_by_name: BucketSums,
}

impl Sums {
    fn zero() -> Self {
        Self {
            value: 0.0,
            figures: [Some(0.0); 4],
            spreads: BucketSums::default(),
            rates: BucketSums::default(),
            spreads_by_name: BucketSums::default(),
            defaults_by_name: BucketSums::default(),
        }
    }

    fn add(&mut self, summand: &Summand) {
        self.value += summand.value;
        let Some(risk) = &summand.market else {
            return;
        };
        for (sum, (_, figure)) in self.figures.iter_mut().zip(risk.figures()) {
            add(sum, figure);
        }
        self.spreads.add(&risk.cs01_by_quote);
        self.rates.add(&risk.ir01_by_quote);
        self.spreads_by_name.add(&risk.cs01_by_name);
        self.defaults_by_name.add(&risk.jump_to_default_by_name);
    }

    fn market_risk(&self) -> MarketRisk {
        let [cs01, ir01, recovery01, jump_to_default] = self.figures;
        let buckets = |sums: &BucketSums| Vec::from_iter(sums.0.clone());
        MarketRisk {
            cs01,
            ir01,
            recovery01,
            jump_to_default,
            cs01_by_quote: buckets(&self.spreads),
            ir01_by_quote: buckets(&self.rates),
            cs01_by_name: buckets(&self.spreads_by_name),
            jump_to_default_by_name: buckets(&self.defaults_by_name),
            hedges: None,
        }
    }
}

/// A trade, as the warnings on a sum need it.
pub(crate) struct Entry<'a> {
    pub(crate) trade: &'a Trade,
    pub(crate) currency: Option<Currency>,
    pub(crate) is_priced: bool,
}

impl<'a> Entry<'a> {
    fn all(results: &'a [TradeValuation]) -> Vec<Self> {
        let entry = |result: &'a TradeValuation| Self {
            trade: result.holding.trade(),
            currency: result.holding.currency(),
            is_priced: result.outcome.is_ok(),
        };
        results.iter().map(entry).collect()
    }
}

/// The [`totals`] of trades that have their risk.
pub(crate) fn totals_of(data: &MarketData, results: &[TradeValuation]) -> (Totals, Vec<Warning>) {
    let summands = results.iter().map(|result| {
        let priced = result.outcome.as_ref().ok()?;
        Some(Summand::new(priced.value, &priced.details))
    });
    totals(data, &Entry::all(results), summands)
}

/// The totals, and the warnings on them. Each entry has a summand, which is `None` unless it is priced.
pub(crate) fn totals(
    data: &MarketData,
    entries: &[Entry],
    summands: impl Iterator<Item = Option<Summand>>,
) -> (Totals, Vec<Warning>) {
    let currencies = currencies(entries);
    let mut whole = Sums::zero();
    // With one currency, its sums are those of the whole.
    let mut by_currency = HashMap::new();
    let mut unquoted = Vec::new();
    for (entry, summand) in entries.iter().zip(summands) {
        let Some(summand) = summand else { continue };
        whole.add(&summand);
        if currencies.len() > 1 {
            let own = by_currency.entry(entry.currency);
            own.or_insert_with(Sums::zero).add(&summand);
        }
        if summand.market.is_none() {
            unquoted.push(entry);
        }
    }
    let in_currency = |&currency: &Option<Currency>| {
        let sums = by_currency.get(&currency).unwrap_or(&whole);
        CurrencyTotals {
            currency,
            value: sums.value,
            market: sums.market_risk(),
        }
    };
    let totals = Totals {
        value: whole.value,
        market: whole.market_risk(),
        by_currency: currencies.iter().map(in_currency).collect(),
    };
    let mut warnings = caveats_on(data, entries);
    let what = "the total value counts, but the totals of market risk leave out, the trades that rest on no quotes";
    warnings.extend(left_out(what, unquoted.into_iter(), entries.len()));
    (totals, warnings)
}

/// What a sum of these trades' amounts mixes or leaves out.
pub(crate) fn caveats(data: &MarketData, results: &[TradeValuation]) -> Vec<Warning> {
    caveats_on(data, &Entry::all(results))
}

fn caveats_on(data: &MarketData, entries: &[Entry]) -> Vec<Warning> {
    let failed = entries.iter().filter(|entry| !entry.is_priced);
    let what = "the totals leave out the trades that failed";
    let warnings = [
        mixed_currencies(&currencies(entries)),
        curves_of_unknown_currency(data, entries),
        left_out(what, failed, entries.len()),
    ];
    warnings.into_iter().flatten().collect()
}

/// Those of the trades that have a price, in the order in which they first appear.
fn currencies(entries: &[Entry]) -> IndexSet<Option<Currency>> {
    let priced = entries.iter().filter(|entry| entry.is_priced);
    priced.map(|entry| entry.currency).collect()
}

/// Trades on several curves may be in several currencies, unless the curves or the trades say otherwise.
fn curves_of_unknown_currency(data: &MarketData, entries: &[Entry]) -> Option<Warning> {
    let unlabelled = entries
        .iter()
        .filter(|entry| entry.is_priced && entry.currency.is_none());
    let inputs: HashSet<Requirement> = unlabelled
        .flat_map(|entry| entry.trade.product().requirements())
        .collect();
    let inputs = data.with_inputs(&Vec::from_iter(inputs));
    let mut curves: Vec<&CurveName> = inputs
        .iter()
        .filter_map(|input| match input {
            Requirement::Curve(name) => Some(name),
            Requirement::Model(_) => None,
        })
        .collect();
    curves.sort();
    (curves.len() > 1).then(|| {
            let message = format!(
                "the totals add trades on {} discount curves that have no `currency` ({}), with no conversion",
                curves.len(),
                listed(&curves)
            );
            Warning::new(WarningKind::Currency, message)
        })
}

fn mixed_currencies(currencies: &IndexSet<Option<Currency>>) -> Option<Warning> {
    let name = |currency: &Option<Currency>| match currency {
        Some(currency) => currency.to_string(),
        None => "no stated currency".to_owned(),
    };
    (currencies.len() > 1).then(|| {
        let names: Vec<String> = currencies.iter().map(name).collect();
        let message = format!(
            "the overall totals add amounts in different currencies ({}), with no conversion; \
             use the totals by currency",
            listed(&names)
        );
        Warning::new(WarningKind::Currency, message)
    })
}

fn left_out<'a>(
    what: &str,
    entries: impl Iterator<Item = &'a Entry<'a>>,
    all: usize,
) -> Option<Warning> {
    let ids: Vec<&str> = entries.map(|entry| entry.trade.id()).collect();
    (!ids.is_empty()).then(|| {
        let message = format!("{what}, {} of {all}: {}", ids.len(), listed(&ids));
        Warning::new(WarningKind::Totals, message)
    })
}

pub(crate) fn listed(names: &[impl Display]) -> String {
    let first: Vec<String> = names.iter().take(LISTED).map(ToString::to_string).collect();
    match names.len() - first.len() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}
