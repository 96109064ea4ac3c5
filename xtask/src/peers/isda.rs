//! The standard CDS beside the ISDA engines of QuantLib and itofin. The inputs are those of `xtask/peers/isda.py`.

use super::{
    python::Python,
    row::{Agreement, Row},
    timing::{Timed, best_time},
};
use anyhow::Result;
use credit_pricing::market::{
    Accuracy, CdsConventions, CdsQuote, CdsQuotes, Curve, Date, FlatHazard, MarketModel,
    MarketQuote, Pricer, StandardCds, Tenor,
};
use std::hint::black_box;

const TARGET: f64 = 50.0;

pub(super) const RECOVERY: f64 = 0.4;
pub(super) const TRADE_DATE: Date = Date::constant(2024, 10, 9);
/// By years.
pub(super) const ZERO_RATES: [(f64, f64); 9] = [
    (1.0, 0.043),
    (2.0, 0.039),
    (3.0, 0.037),
    (4.0, 0.036),
    (5.0, 0.036),
    (6.0, 0.036),
    (7.0, 0.036),
    (10.0, 0.037),
    (15.0, 0.038),
];
/// By months.
const SPREADS: [(u32, f64); 8] = [
    (6, 0.006),
    (12, 0.007),
    (24, 0.009),
    (36, 0.011),
    (48, 0.013),
    (60, 0.015),
    (84, 0.017),
    (120, 0.018),
];

const BASIS_POINT: f64 = 1e-4;

/// A script, and who it times.
struct Peer {
    script: &'static str,
    name: &'static str,
}

const QUANTLIB: Peer = Peer {
    script: "isda",
    name: "QuantLib's ISDA engine, with Python's overhead",
};
const ITOFIN: Peer = Peer {
    script: "native_isda",
    name: "itofin's ISDA engine, in Rust behind thin bindings",
};

pub(super) fn rows(python: &Python) -> Result<Vec<Row>> {
    let discount = Curve::from_zero_rates(&ZERO_RATES)?;
    let row = |work: &str, task: &str, peer: Peer, ours: &Timed<Vec<f64>>, allowed: f64| {
        let theirs = python.time(peer.script, task)?;
        let pairs = ours.result.iter().zip(&theirs.result);
        let difference = pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        Ok(Row {
            work: work.into(),
            peer: peer.name.into(),
            peer_time: theirs.seconds,
            our_time: ours.seconds,
            target: TARGET,
            agreement: Some(Agreement::new(difference, allowed)),
        })
    };
    let upfront = best_time(|| Ok(vec![upfront(&discount)?]))?;
    let survival = best_time(|| Ok(vec![bootstrap(&discount)?.1.hazard().factor(10.0)]))?;
    let buckets = best_time(|| buckets(&discount))?;
    [
        row(
            "Quoted spread to upfront, 5Y, with its schedule",
            "upfront",
            QUANTLIB,
            &upfront,
            1e-8,
        ),
        row("The same", "upfront", ITOFIN, &upfront, 1e-8),
        // Both put their knots a day or more after each maturity, and itofin's quotes accrue no premium on their last day.
        row(
            "Bootstrap of 8 quotes",
            "bootstrap",
            QUANTLIB,
            &survival,
            1e-5,
        ),
        row("The same", "bootstrap", ITOFIN, &survival, 1e-4),
        // itofin moves each quote in full, where ours is a derivative. The largest bucket is 4.5e-4.
        row(
            "That bootstrap, and a 5Y contract's CS01 by quote",
            "buckets",
            ITOFIN,
            &buckets,
            1e-6,
        ),
    ]
    .into_iter()
    .collect()
}

fn upfront(discount: &Curve) -> Result<f64> {
    let conventions = CdsConventions::new(black_box(TRADE_DATE))?;
    let cds = StandardCds::new(&conventions, Tenor::years(5)?, 0.01, RECOVERY)?;
    let quote = FlatHazard::new(discount, MarketQuote::QuotedSpread(black_box(0.025)));
    let price = quote.price(&cds, &Accuracy::default())?;
    Ok(price.details.clean_upfront)
}

fn bootstrap(discount: &Curve) -> Result<(CdsQuotes, MarketModel)> {
    let mut quotes = Vec::with_capacity(SPREADS.len());
    for (months, spread) in black_box(SPREADS) {
        quotes.push((Tenor::months(months)?.into(), CdsQuote::ParSpread(spread)));
    }
    let quotes = CdsQuotes::new(Some(CdsConventions::new(TRADE_DATE)?), RECOVERY, quotes)?;
    let model = quotes.bootstrap(discount)?;
    Ok((quotes, model))
}

/// The change in a five-year contract's value for a basis point of each quote, as `--risk` finds it.
fn buckets(discount: &Curve) -> Result<Vec<f64>> {
    let (quotes, model) = bootstrap(discount)?;
    let cds = StandardCds::new(
        &CdsConventions::new(TRADE_DATE)?,
        Tenor::years(5)?,
        0.01,
        RECOVERY,
    )?;
    let derivatives = quotes
        .jacobian(&model)?
        .by_quotes(&mut cds.gradient(&model));
    Ok(derivatives.iter().map(|own| BASIS_POINT * own).collect())
}
