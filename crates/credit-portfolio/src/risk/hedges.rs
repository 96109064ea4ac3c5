//! The quoted CDS and swaps that cancel some buckets.
//!
//! A quoted CDS is exposed to its own quote and at most to shorter ones, so the hedges follow from the longest down. The
//! swaps then cancel the rate buckets, with those that the CDS have added.

use super::book::add_risk;
use crate::{
    error::Result,
    market::{bump::BASIS_POINT, data::MarketData},
    names::{ModelName, Requirement},
    options::PriceOptions,
    products::product::Product,
    results::{
        priced::Priced,
        risk::{BucketNames, Buckets, Hedge, HedgeInstrument, MarketRisk, Totals},
    },
    trade::Trade,
    valuation::{context::Context, outcome::Valuation, trades::models},
    warning::{Warning, WarningKind},
};
use credit_market::{Cds, CdsQuote, StandardCds};
use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use std::{collections::HashMap, sync::Arc};

/// A hedge below this share of the largest notional in sight is rounding, and is left out.
const NEGLIGIBLE: f64 = 1e-9;

/// Amounts by the full name of a quote.
type Exposures = IndexMap<Arc<str>, f64>;

/// The buckets of a position.
#[derive(Default)]
struct Exposure {
    spreads: Exposures,
    rates: Exposures,
}

/// A unit of a quoted instrument, on the side that gains when the quote rises.
struct Unit {
    instrument: HedgeInstrument,
    coupon: f64,
    exposure: Exposure,
}

/// The instrument of each quote, by the quote's full name.
pub(crate) struct Instruments {
    of_spreads: HashMap<Arc<str>, Unit>,
    of_rates: HashMap<Arc<str>, Unit>,
}

/// Gives its hedges to each trade that has market risk, and to the totals.
pub(crate) fn add_hedges(context: Context, valuation: &mut Valuation) {
    let priced = valuation
        .trades
        .iter()
        .filter(|trade| trade.outcome.is_ok());
    let inputs = Instruments::inputs(context.data, priced.map(|trade| trade.holding.trade()));
    let instruments = Instruments::new(context, &inputs);
    valuation.trades.par_iter_mut().for_each(|trade| {
        let Ok(priced) = &mut trade.outcome else {
            return;
        };
        let Some((risk, names)) = buckets_of(priced) else {
            return;
        };
        let hedges =
            Exposure::new(risk, names).and_then(|own| instruments.hedges(own, trade.notional));
        priced.warnings.extend(hedges.is_none().then(failure));
        if let Some(risk) = priced
            .details
            .extras_mut()
            .risk
            .as_mut()
            .and_then(|risk| risk.market.as_mut())
        {
            risk.hedges = hedges;
        }
    });

    if let Some(totals) = &mut valuation.totals {
        let trades = valuation.trades.iter().map(|trade| trade.holding.trade());
        valuation
            .warnings
            .extend(instruments.hedge_totals(totals, trades));
    }
}

fn failure() -> Warning {
    Warning::new(
        WarningKind::Risk,
        "there are no hedges, as a bucket or a quoted instrument has no value",
    )
}

fn buckets_of(priced: &Priced) -> Option<(&MarketRisk, &BucketNames)> {
    let extras = priced.details.extras.as_ref()?;
    extras
        .risk
        .as_ref()?
        .market
        .as_ref()
        .zip(extras.bucket_names.as_ref())
}

impl Exposure {
    /// `None` if a bucket has no value.
    fn new(risk: &MarketRisk, names: &BucketNames) -> Option<Self> {
        let named = |names: &[Arc<str>], buckets: &Buckets| {
            names
                .iter()
                .zip(buckets)
                .map(|(name, &(_, own))| Some((name.clone(), own?)))
                .collect::<Option<_>>()
        };
        Some(Self {
            spreads: named(&names.spreads, &risk.cs01_by_quote)?,
            rates: named(&names.rates, &risk.ir01_by_quote)?,
        })
    }

    fn add(&mut self, notional: f64, unit: &Self) {
        for (sums, amounts) in [
            (&mut self.spreads, &unit.spreads),
            (&mut self.rates, &unit.rates),
        ] {
            for (name, amount) in amounts {
                *sums.entry(name.clone()).or_default() += notional * amount;
            }
        }
    }
}

impl Instruments {
    /// All the market data that some trades rest on.
    pub(crate) fn inputs<'a>(
        data: &MarketData,
        trades: impl Iterator<Item = &'a Trade>,
    ) -> Vec<Requirement> {
        let needed: IndexSet<Requirement> = trades
            .flat_map(|trade| trade.product().requirements())
            .collect();
        data.with_inputs(&Vec::from_iter(needed))
    }

    /// Those of the quotes of these inputs.
    pub(crate) fn new(context: Context, inputs: &[Requirement]) -> Self {
        Self {
            of_spreads: quoted_cds(context, inputs),
            of_rates: quoted_rates(context, inputs),
        }
    }

    /// Gives its hedges to each total of these trades, and warns if the whole has none.
    pub(crate) fn hedge_totals<'a>(
        &self,
        totals: &mut Totals,
        trades: impl Iterator<Item = &'a Trade>,
    ) -> Option<Warning> {
        let largest = trades.map(Trade::scale).fold(0.0, f64::max);
        let by_currency = totals.by_currency.iter_mut().map(|own| &mut own.market);
        for risk in by_currency.chain([&mut totals.market]) {
            let names = |buckets: &Buckets| buckets.iter().map(|(name, _)| name.clone()).collect();
            let names = BucketNames {
                spreads: names(&risk.cs01_by_quote),
                rates: names(&risk.ir01_by_quote),
            };
            risk.hedges = Exposure::new(risk, &names).and_then(|own| self.hedges(own, largest));
        }
        totals.market.hedges.is_none().then(failure)
    }

    /// `None` if an instrument that is needed does not move with its quote. A quote that has no instrument stays unhedged.
    fn hedges(&self, mut left: Exposure, largest_notional: f64) -> Option<Vec<Hedge>> {
        let hedge = |quote: &Arc<str>, unit: &Unit, notional: f64| Hedge {
            quote: quote.clone(),
            instrument: unit.instrument,
            coupon: unit.coupon,
            notional,
        };
        let mut hedges = Vec::new();
        for position in (0..left.spreads.len()).rev() {
            let (quote, &amount) = left.spreads.get_index(position)?;
            if let Some(unit) = self.of_spreads.get(quote).filter(|_| amount != 0.0) {
                let notional = -amount / unit.exposure.spreads.get(quote)?;
                hedges.push(hedge(quote, unit, notional));
                left.add(notional, &unit.exposure);
            }
        }
        hedges.reverse();
        for (quote, amount) in &left.rates {
            if let Some(unit) = self.of_rates.get(quote) {
                hedges.push(hedge(
                    quote,
                    unit,
                    -amount / unit.exposure.rates.get(quote)?,
                ));
            }
        }
        let is_finite = hedges.iter().all(|own| own.notional.is_finite());
        hedges.retain(|own| own.notional.abs() > NEGLIGIBLE * largest_notional);
        is_finite.then_some(hedges)
    }
}

fn quoted_rates(context: Context, inputs: &[Requirement]) -> HashMap<Arc<str>, Unit> {
    let mut units = HashMap::new();
    for (name, curve) in context
        .data
        .curves()
        .filter(|(name, _)| inputs.contains(&Requirement::Curve((*name).clone())))
    {
        for (quote, own) in curve
            .quote_names()
            .iter()
            .zip(curve.instruments().unwrap_or_default())
        {
            let quote: Arc<str> = format!("{name}/{quote}").into();
            let exposure = Exposure {
                rates: [(quote.clone(), BASIS_POINT * own.slope)].into(),
                ..Exposure::default()
            };
            units.insert(
                quote,
                Unit {
                    instrument: own.kind,
                    coupon: own.rate,
                    exposure,
                },
            );
        }
    }
    units
}

/// Each quoted contract is priced as a trade, so that its buckets are found as those of the book were.
fn quoted_cds(context: Context, inputs: &[Requirement]) -> HashMap<Arc<str>, Unit> {
    let contracts =
        models(inputs).flat_map(|name| quoted_contracts(&context, name).unwrap_or_default());
    let (trades, mut units): (Vec<Trade>, Vec<Unit>) = contracts.unzip();
    let trades = Arc::new(trades);
    let context = Context {
        options: &PriceOptions::default().with_risk(),
        ..context
    };
    let mut results = context.value_trades(&trades);
    add_risk(context, &trades, &mut results);
    for (unit, result) in units.iter_mut().zip(&results) {
        let buckets = result.outcome.as_ref().ok().and_then(buckets_of);
        unit.exposure = buckets
            .and_then(|(risk, names)| Exposure::new(risk, names))
            .unwrap_or_default();
    }
    results
        .into_iter()
        .map(|result| result.id.into())
        .zip(units)
        .collect()
}

/// Bought protection at each of a model's quotes, with the quote's full name as its id.
fn quoted_contracts(context: &Context, name: &ModelName) -> Result<Vec<(Trade, Unit)>> {
    let built = context.market.model(name)?;
    let Some(quotes) = built.quoted.as_ref().map(|market| market.quotes()) else {
        return Ok(Vec::new());
    };
    let is_index = context.data.model(name)?.index().is_some();
    let mut contracts = Vec::new();
    for (((term, quote), years), result) in quotes
        .quotes()
        .zip(quotes.maturities())
        .zip(built.credit_quotes())
    {
        let (CdsQuote::ParSpread(coupon)
        | CdsQuote::QuotedSpread { coupon, .. }
        | CdsQuote::Upfront { coupon, .. }) = quote
        else {
            continue;
        };
        let product = match quotes.conventions() {
            Some(conventions) if is_index => Product::index_cds(
                StandardCds::new(conventions, term, coupon, quotes.recovery())?,
                name,
            ),
            Some(conventions) => Product::standard_cds(
                StandardCds::new(conventions, term, coupon, quotes.recovery())?,
                name,
            ),
            None => Product::cds(
                Cds::new(years, quotes.recovery())?.with_coupon(coupon)?,
                name,
            ),
        };
        let unit = Unit {
            instrument: if is_index {
                HedgeInstrument::Index
            } else {
                HedgeInstrument::Cds
            },
            coupon,
            exposure: Exposure::default(),
        };
        contracts.push((
            Trade::new(format!("{name}/{}", result.maturity), product),
            unit,
        ));
    }
    Ok(contracts)
}
