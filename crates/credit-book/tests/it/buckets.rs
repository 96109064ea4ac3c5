//! Buckets from gradients against full moves, and the hedges that cancel them.

use crate::*;
use credit_pricing::portfolio::{Change, Hedge, Input, Requirement, Scenario};
use proptest::prelude::*;

const SWAP_CURVE: &str = "
[curves.C]
currency = 'USD'
deposits = { 3M = 0.043, 6M = 0.042 }
swaps = { 1Y = 0.041, 2Y = 0.039, 3Y = 0.038, 5Y = 0.038, 7Y = 0.039, 10Y = 0.04, 15Y = 0.041, 20Y = 0.042, 30Y = 0.04 }
";

fn market_risk(results: &Results, index: usize) -> &MarketRisk {
    trade(results, index)
        .risk()
        .unwrap()
        .market
        .as_ref()
        .unwrap()
}

/// The first trade's buckets may be so far from scenarios of 1 bp, as a share of the largest of their kind.
fn assert_buckets_are_full_moves(job: &str, models: &[&str], share: f64) {
    let results = price_with_risk(job);
    let risk = market_risk(&results, 0);
    let job = read(job).unwrap();
    let revaluation = job.portfolio().revaluation();
    let moves = |owners: Vec<Requirement>| -> Vec<f64> {
        let inputs = owners
            .iter()
            .flat_map(|owner| job.portfolio().market().inputs_of(owner).unwrap());
        let quotes = inputs.filter(|own| matches!(own.input, Input::Quote(..) | Input::Rate(..)));
        let change = |input| {
            revaluation.profit_and_loss(&Scenario::new("up").with_move(input, Change::Add(1e-4)))
        };
        quotes
            .map(|own| change(own.input).unwrap().remove(0).unwrap())
            .collect()
    };
    let of_spreads = moves(
        models
            .iter()
            .map(|&name| Requirement::Model(name.into()))
            .collect(),
    );
    let of_rates = moves(vec![Requirement::Curve("C".into())]);
    for (buckets, full) in [
        (&risk.cs01_by_quote, of_spreads),
        (&risk.ir01_by_quote, of_rates),
    ] {
        assert_eq!(buckets.len(), full.len());
        let largest = full.iter().map(|own| own.abs()).fold(0.0, f64::max);
        for ((_, bucket), full) in buckets.iter().zip(full) {
            assert_close(bucket.unwrap(), full, share * largest + 1e-13);
        }
    }
}

fn name(id: &str, key: &str, level: f64, slope: f64, recovery: f64) -> String {
    let tenors = [
        ("6M", 0.5),
        ("1Y", 1.0),
        ("3Y", 3.0),
        ("5Y", 5.0),
        ("7Y", 7.0),
        ("10Y", 10.0),
        ("20Y", 20.0),
    ];
    let quotes = tenors.map(|(tenor, years): (&str, f64)| {
        format!(
            "{tenor} = {}",
            level * (1.0 + slope * (1.0 - (-years / 4.0).exp()))
        )
    });
    let coupon = if key == "spreads" {
        ""
    } else {
        "coupon = 0.01, "
    };
    format!(
        "models.{id} = {{ type = 'market', discount = 'C', recovery = {recovery}, {coupon}{key} = {{ {} }} }}\n",
        quotes.join(", ")
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn the_buckets_of_a_cds_or_a_bond_are_within_a_thousandth_of_full_moves(
        log_level in -6.0..-3.3f64,
        slope in -0.1..0.4f64,
        recovery in 0.1..0.6f64,
        key in prop::sample::select(vec!["spreads", "quoted_spreads"]),
        months in 1u32..=120,
        terms in prop::sample::select(vec![
            "type = 'standard_cds', coupon = 0.01",
            "type = 'standard_cds', coupon = 0.05, side = 'seller'",
            "type = 'cds', coupon = 0.02",
            "type = 'cds', coupon = 0.01, frequency = 'continuous'",
            "type = 'zero_bond', side = 'seller'",
            "type = 'bond', coupon = 0.05",
        ]),
    ) {
        let model = name("a", key, log_level.exp(), slope, recovery);
        let maturity = format!("{}-{:02}-20", 2025 + months / 4 + 1, 3 * (months % 4) + 3);
        let job = format!("valuation_date = 2025-03-27\ntrades = [{{ model = 'a', maturity = {maturity}, {terms} }}]\n{model}{SWAP_CURVE}");
        assert_buckets_are_full_moves(&job, &["a"], 1e-3);
    }
}

/// The model `m`, which follows the name `a`. All but the first are fitted to it exactly.
const MODELS_OF_A_NAME: [&str; 4] = [
    "type = 'market', discount = 'C', recovery = 0.4, spreads = { 1Y = 0.01, 3Y = 0.012, 5Y = 0.015, 10Y = 0.016 }",
    "type = 'lqjd', factor = { initial = 0.15, speed = 0.3, volatility = 0.08 }, correlation = 0.4, \
     intensity = { initial = 0.005, speed = 1.2, mean = 0.005, volatility = 0.004 }, \
     jumps = { frequency = 2, mean_size = 0.0025, sensitivity = 0.2, lag = 0.3 }, fit = { to = 'a', exact = true }",
    "type = 'ccirs', rate = { initial = 0.035, speed = 0.2, mean = 0.04, volatility = 0.07 }, correlation = 0.6, \
     intensity = { initial = 0.008, speed = 0.4, mean = 0.012, volatility = 0.08 }, fit = { to = 'a', exact = true }",
    "type = 'ccirs', rate = 'rates', correlation = -0.5, \
     intensity = { initial = 0.008, speed = 0.4, mean = 0.012, volatility = 0.08 }, fit = { to = 'a', exact = true }",
];

const GIVEN_VOLATILITY: &str = "volatility = 0.01";
const SWAPTIONS: &str = "swaptions = [{ expiry = '2Y', maturity = 2036-03-27, volatility = '90bp' }, \
                         { expiry = '5Y', maturity = 2036-03-27, volatility = '95bp' }]";

/// Some of the trade's buckets must be from its gradient, and all must be within a share of the largest full move.
fn assert_gradient_gives_buckets(model: usize, volatility: &str, terms: &str, share: f64) {
    let job = format!(
        "valuation_date = 2025-03-27\ntrades = [{{ model = 'm', {terms} }}]\nmodels.m = {{ {} }}\n{}\
         models.rates = {{ type = 'hull_white', discount = 'C', speed = 0.03, {volatility} }}\n{SWAP_CURVE}",
        MODELS_OF_A_NAME[model],
        name("a", "spreads", 0.01, 0.6, 0.4),
    );
    let results = read(&job)
        .unwrap()
        .price(&PriceOptions::default().with_risk().with_check());
    let risk = trade(&results, 0).risk().unwrap();
    let check = risk.check.as_ref().unwrap();
    assert!(
        check.compared >= risk.parameters.len() + 5,
        "{job}: {check:?}"
    );
    assert_buckets_are_full_moves(&job, &[if model == 0 { "m" } else { "a" }], share);
}

#[test]
fn the_buckets_under_an_exact_fit_come_from_a_gradient() {
    let contracts = [
        "type = 'standard_cds', maturity = '6Y', coupon = 0.05, side = 'seller'",
        "type = 'bond', maturity = 2033-08-15, coupon = 0.06",
        "type = 'cds', maturity = 4, coupon = 0.01, frequency = 'continuous'",
    ];
    for (model, terms) in (1..).zip(contracts) {
        assert_gradient_gives_buckets(model, GIVEN_VOLATILITY, terms, 1e-3);
    }
}

#[test]
fn the_buckets_of_an_option_on_one_name_come_from_a_gradient() {
    for (model, terms) in [
        (
            0,
            "expiry = '3M', right = 'payer', strike = 0.02, knock_out = false",
        ),
        (
            0,
            "expiry = '2Y', right = 'receiver', strike = 0.014, side = 'seller'",
        ),
        (1, "expiry = '1Y', right = 'payer', strike = 0.015"),
    ] {
        let terms = format!("type = 'cds_option', maturity = '5Y', volatility = 0.5, {terms}");
        assert_gradient_gives_buckets(model, GIVEN_VOLATILITY, &terms, 1e-3);
    }
}

#[test]
fn the_buckets_of_a_callable_bond_come_from_a_gradient() {
    let yearly = "calls = { 2027-07-15 = 102, 2028-07-15 = 101, 2029-07-15 = 100, 2031-07-15 = 100, 2033-07-15 = 100 }";
    for (model, volatility, terms) in [
        (
            0,
            GIVEN_VOLATILITY,
            format!("rates = 'rates', coupon = 0.06, {yearly}"),
        ),
        (
            0,
            SWAPTIONS,
            format!("rates = 'rates', coupon = 0.05, side = 'seller', {yearly}"),
        ),
        (
            2,
            GIVEN_VOLATILITY,
            "coupon = 0.055, call_date = 2028-07-15".to_owned(),
        ),
    ] {
        let terms = format!("type = 'bond', maturity = 2035-07-15, {terms}");
        assert_gradient_gives_buckets(model, volatility, &terms, 5e-3);
    }
}

#[test]
fn the_buckets_of_a_quoted_bond_are_those_of_full_moves() {
    for terms in [
        "maturity = 2027-02-15, price = 99",
        "maturity = 2052-05-15, yield = 0.07, side = 'seller'",
    ] {
        let bond = format!("type = 'bond', discount = 'C', coupon = 0.05, recovery = 0.4, {terms}");
        let job = format!("valuation_date = 2025-03-27\ntrades = [{{ {bond} }}]\n{SWAP_CURVE}");
        let results = read(&job)
            .unwrap()
            .price(&PriceOptions::default().with_risk().with_check());
        let check = trade(&results, 0).risk().unwrap().check.as_ref().unwrap();
        let nearest = check.nearest_its_band.as_ref().unwrap();
        assert!(check.compared >= 5 && nearest.agrees(), "{check:?}");
    }
}

#[test]
fn the_buckets_of_contracts_on_an_index_are_those_of_full_moves() {
    let names: String = (0..8)
        .map(|own| {
            name(
                &format!("n{own}"),
                "spreads",
                0.006 + 0.003 * f64::from(own),
                0.3,
                0.4,
            )
        })
        .collect();
    let ids: Vec<String> = (0..8).map(|own| format!("n{own}")).collect();
    let contracts = [
        "type = 'cds_index', maturity = '4Y', side = 'seller'",
        "type = 'tranche', maturity = '5Y', attachment = 0.05, detachment = 0.2, coupon = 0.05",
        "type = 'tranche', maturity = '5Y', attachment = 0.3, detachment = 1, coupon = 0.01, side = 'seller'",
        "type = 'cds_option', maturity = '5Y', expiry = '1Y', right = 'payer', strike = 0.02, volatility = 0.6",
        "type = 'cds_option', maturity = '5Y', expiry = '1Y', right = 'receiver', strike = 0.02, volatility = 0.6, formula = 'black'",
    ];
    for (quotes, own_quotes) in [
        ("", None),
        (
            ", quoted_spreads = { 3Y = 0.018, 5Y = 0.021 }",
            Some("index"),
        ),
    ] {
        for contract in contracts {
            let job = format!(
                "valuation_date = 2025-03-27\ntolerance = 1e-9\ntrades = [{{ model = 'index', {contract} }}]\n{names}\
                 models.index = {{ type = 'index', discount = 'C', coupon = 0.01, recovery = 0.4, constituents = 'n*', \
                 base_correlations = {{ '5%' = 0.3, '30%' = 0.6 }}{quotes} }}\n{SWAP_CURVE}"
            );
            let models: Vec<&str> = ids.iter().map(String::as_str).chain(own_quotes).collect();
            assert_buckets_are_full_moves(&job, &models, 5e-3);
        }
    }
}

#[test]
fn the_check_compares_every_figure_that_is_no_full_move() {
    let upfronts = "models.u = { type = 'market', discount = 'C', recovery = 0.4, coupon = 0.01, upfronts = { 1Y = '0.5%', 5Y = '6%' } }";
    let job = format!(
        "valuation_date = 2025-03-27\n{upfronts}\n\
         trades = [{{ type = 'standard_cds', model = 'u', maturity = '3Y', coupon = 0.05 }},\n\
         {{ type = 'standard_cds', discount = 'C', maturity = '5Y', coupon = 0.01, recovery = 0.4, quoted_spread = 0.03 }}]\n{SWAP_CURVE}"
    );
    let results = read(&job)
        .unwrap()
        .price(&PriceOptions::default().with_risk().with_check());
    for index in 0..2 {
        let check = trade(&results, index)
            .risk()
            .unwrap()
            .check
            .as_ref()
            .unwrap();
        let nearest = check.nearest_its_band.as_ref().unwrap();
        assert!(
            check.compared >= 11 && nearest.agrees() && nearest.value != nearest.by_full_move,
            "{check:?}"
        );
    }
}

fn hedge_trade(hedge: &Hedge) -> String {
    let (owner, term) = hedge.quote.split_once('/').unwrap();
    let size = format!(
        "side = '{}', notional = {}",
        hedge.side(),
        hedge.notional.abs()
    );
    format!(
        "{{ type = 'standard_cds', model = '{owner}', maturity = '{term}', coupon = {}, {size} }},",
        hedge.coupon
    )
}

#[test]
fn the_hedges_cancel_the_buckets() {
    let models =
        name("a", "spreads", 0.01, 0.5, 0.4) + &name("b", "quoted_spreads", 0.02, 0.3, 0.25);
    let job = |more: &str| {
        format!(
            "valuation_date = 2025-03-27\n{models}trades = [\n\
             {{ type = 'bond', model = 'a', maturity = 2033-08-15, coupon = 0.06, notional = 1e7 }},\n\
             {{ type = 'standard_cds', model = 'b', maturity = '6Y', coupon = 0.05, notional = 2e7, side = 'seller' }},\n\
             {{ type = 'standard_cds', model = 'b', maturity = '5Y', coupon = 0.01, notional = 3e6 }},\n{more}]\n{SWAP_CURVE}"
        )
    };
    let results = read(&job(""))
        .unwrap()
        .price(&PriceOptions::default().with_hedges());
    let [only] = &market_risk(&results, 2).hedges.as_ref().unwrap()[..] else {
        panic!("a quoted contract has one hedge")
    };
    assert_eq!((&*only.quote, only.side()), ("b/5Y", "seller"));
    assert_close(only.notional, -3e6, 1e-3);

    let before = &results.totals.as_ref().unwrap().market;
    let (swaps, cds): (Vec<_>, Vec<_>) = before
        .hedges
        .iter()
        .flatten()
        .partition(|own| own.quote.starts_with("C/"));
    let hedged = job(&cds.into_iter().map(hedge_trade).collect::<String>());
    let after = price_with_risk(&hedged).totals.unwrap().market;
    for (_, bucket) in &after.cs01_by_quote {
        assert_close(bucket.unwrap(), 0.0, 1e-6);
    }

    // A swap at par gains its annuity for a rise of its rate. The curve's own 7Y swap is that of a `swap` trade.
    let seven_years = swaps.iter().find(|own| &*own.quote == "C/7Y").unwrap();
    let swap = format!(
        "{{ type = 'swap', discount = 'C', maturity = '7Y', fixed_rate = 0.039, side = '{}', notional = {} }},",
        seven_years.side(),
        seven_years.notional.abs()
    );
    let of_swap = price_with_risk(&job(&swap));
    let bucket = |risk: &MarketRisk, name: &str| {
        risk.ir01_by_quote
            .iter()
            .find(|(own, _)| &**own == name)
            .unwrap()
            .1
            .unwrap()
    };
    assert_close(
        bucket(market_risk(&of_swap, 3), "7Y") / bucket(&after, "C/7Y"),
        -1.0,
        0.01,
    );
}
