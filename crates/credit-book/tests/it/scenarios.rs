//! Scenarios from a job and from a table, against jobs that are edited and priced again.

use crate::*;

pub(crate) const BOOK: &str = r#"
valuation_date = 2025-03-27
curves.USD = { currency = "USD", deposits = { 6M = 0.042 }, swaps = { 2Y = 0.039, 5Y = 0.038, 10Y = 0.041 } }
models.acme = { type = "market", discount = "USD", recovery = 0.4, spreads = { 1Y = 0.005, 5Y = 0.012 } }
models."b.v." = { type = "market", discount = "USD", recovery = 0.25, spreads = { 1Y = 0.021, 5Y = 0.024 } }
models.rates = { type = "hull_white", discount = "USD", speed = 0.03, volatility = 0.011 }
trades = [
    { id = "five", type = "standard_cds", model = "acme", maturity = "5Y", coupon = 0.01, notional = 1e7 },
    { id = "two", type = "standard_cds", model = "acme", maturity = "2Y", coupon = 0.05, notional = 4e6, side = "seller" },
    { id = "undated", type = "cds", model = "b.v.", maturity = 3.3, coupon = 0.02, notional = 2e6 },
    { id = "bond", type = "bond", model = "b.v.", maturity = 2029-05-15, coupon = 0.06, notional = 1e6 },
    { id = "quoted", type = "standard_cds", discount = "USD", maturity = "5Y", coupon = 0.01, recovery = 0.35, quoted_spread = 0.033, notional = 1e6 },
    { id = "set", type = "xva", model = "acme", rates = "rates" },
    { id = "swap", type = "swap", netting_set = "set", discount = "USD", maturity = "5Y", fixed_rate = 0.037, side = "payer", notional = 1e7 },
]
"#;

fn run(job: &str) -> Result<ScenarioResults> {
    let job = read(job)?;
    let mut options = ScenarioOptions::default();
    options.by_trade = true;
    Ok(job.revalue(&job.scenarios()?, &options))
}

fn with_scenario(moves: &str) -> String {
    format!("{BOOK}[[scenarios]]\nname = 'stress'\n{moves}")
}

fn from_table(table: &str) -> Result<ScenarioResults, String> {
    let folder = Folder::new();
    let job = read(BOOK).unwrap();
    let scenarios = job.scenarios_from(folder.file("moves.csv", table), &TableOptions::default());
    let scenarios = scenarios.map_err(|error| folder.relative(&error.to_string()))?;
    Ok(job.revalue(
        &scenarios,
        &ScenarioOptions::default().with_confidence(0.5).unwrap(),
    ))
}

#[test]
fn each_move_gives_what_an_edit_of_the_job_gives() {
    let cases: [(&str, &[(&str, &str)]); 9] = [
        (
            "add = { 'curves.USD' = '-100bp' }",
            &[
                ("0.042", "0.032"),
                ("0.039", "0.029"),
                ("0.038", "0.028"),
                ("0.041", "0.031"),
            ],
        ),
        (
            "add = { 'curves.USD.swaps.5Y' = '10bp', 'models.acme.spreads.60M' = '50bp' }",
            &[("0.038", "0.039"), ("0.012", "0.017")],
        ),
        (
            "scale = { 'models.*.spreads' = 2 }",
            &[
                ("0.005", "0.01"),
                ("0.012", "0.024 "),
                ("0.021", "0.042 "),
                ("0.024 } }\nmodels.rates", "0.048 } }\nmodels.rates"),
            ],
        ),
        ("add = { 'b.v..1Y' = '1bp' }", &[("0.021", "0.0211")]),
        (
            "add.models.acme = 0.001",
            &[("0.005", "0.006"), ("0.012", "0.013")],
        ),
        (
            "set = { 'models.acme.recovery' = 0.2 }",
            &[("recovery = 0.4", "recovery = 0.2")],
        ),
        (
            "set = { 'models.rates.volatility' = 0.02 }",
            &[("0.011", "0.02")],
        ),
        (
            "add = { 'trades.*.quoted_spread' = '1%' }",
            &[("0.033", "0.043")],
        ),
        (
            "scale = { 'acme.5Y' = 2 }\nadd = { 'acme.5Y' = 0.001 }",
            &[("0.012", "0.025")],
        ),
    ];
    let base = price(BOOK);
    for (moves, edits) in cases {
        let edited = price(
            &edits
                .iter()
                .fold(BOOK.to_owned(), |job, (old, new)| job.replacen(old, new, 1)),
        );
        let results = run(&with_scenario(moves)).unwrap();
        let scenario = &results.scenarios[0];
        let mut total = 0.0;
        for (index, pnl) in scenario.by_trade.iter().enumerate() {
            let expected = trade(&edited, index).value - trade(&base, index).value;
            assert!(
                (pnl.unwrap() - expected).abs() < 1e-6,
                "{moves}, trade {index}: {pnl:?} against {expected}"
            );
            total += expected;
        }
        assert!(total != 0.0, "{moves}");
        assert_close(scenario.pnl.clone().unwrap(), total, 1e-5);
    }
}

#[test]
fn a_path_that_matches_nothing_is_an_error_that_stops_no_price() {
    let cases = [
        ("models.acne.spreads", "acme"),
        ("models.acme.spreads.7Y", "spreads.5Y"),
        ("models.*.upfronts", "matches no number"),
        (
            "trades.five.maturity",
            "only the quote that it is priced from",
        ),
        ("spreads", "give a path such as"),
    ];
    for (path, words) in cases {
        let job = with_scenario(&format!("add = {{ '{path}' = 0.001 }}"));
        let message = run(&job).unwrap_err().to_string();
        assert!(
            message.contains("line 18") && message.contains(words),
            "{message}"
        );
        assert!(!price(&job).has_failures());
    }
}

#[test]
fn a_table_gives_the_tail_and_lists_what_fails() {
    let table = "Date,curves.USD (bp),MODELS.ACME.SPREADS.5Y (bp),Comment\n\
                 2024-01-02,5,-10,\n2024-01-03,-3,-30,rally\n2024-01-04,0,-115,inverted\n2024-01-05,1,20,\n2024-01-08,0,0,\n";
    let results = from_table(table).unwrap();
    let stress = run(&with_scenario(
        "add = { 'curves.USD' = '-3bp', 'models.acme.spreads.5Y' = '-30bp' }",
    ))
    .unwrap();
    assert_eq!(results.scenarios[1].pnl, stress.scenarios[0].pnl);
    assert_eq!(results.scenarios[4].pnl, Ok(0.0));

    let failures: Vec<_> = results.failures().collect();
    assert!(
        matches!(failures[..], [("2024-01-04", reason)] if reason.contains("`acme`") && reason.contains("negative hazard")),
        "{failures:?}"
    );
    assert!(
        results
            .warnings
            .iter()
            .any(|warning| warning.contains("1 of 5: 2024-01-04"))
    );
    let mut losses: Vec<f64> = results
        .scenarios
        .iter()
        .flat_map(|own| &own.pnl)
        .map(|pnl| -pnl)
        .collect();
    losses.sort_by(f64::total_cmp);
    let tail = results.tail.unwrap();
    assert_eq!(
        (tail.count, tail.value_at_risk, tail.expected_shortfall),
        (2, losses[2], 0.5 * (losses[2] + losses[3]))
    );
}

#[test]
fn doubtful_tables_are_refused_or_warned_of() {
    let refused = [
        ("name,curves.EUR\na,0.001\n", "curves.EUR"),
        ("name,curves.USD\na,25\n", "has no unit"),
        ("name,curves.USD\na,#N/A\n", "write 0 if it did not move"),
        ("name,curves.USD,curves.USD (bp)\na,0.001,1\n", "curves.USD"),
        ("name,curves.USD\na,0.001\nTotal,0.001\n", "no scenario"),
        ("name,curves.USD\n", "moves.csv"),
    ];
    for (table, words) in refused {
        let message = from_table(table).unwrap_err();
        assert!(message.contains(words), "{message}");
    }
    let doubted = [
        ("name,curves.USD\na,0.07\n", "makes it 700 bp"),
        ("name,curves.USD,models.acme\na,0.001,\n", "empty"),
        (
            "name,models.*.spreads\na,0.001\n",
            "1 of the trades: quoted",
        ),
    ];
    for (table, words) in doubted {
        let warnings = from_table(table).unwrap().warnings;
        assert!(
            warnings.iter().any(|warning| warning.contains(words)),
            "{warnings:?}"
        );
    }
}

/// Held at their quotes, all three would show no profit or loss at all.
#[test]
fn premiums_prices_and_tranche_quotes_are_held_at_what_they_imply() {
    let job = format!(
        "{}\n[[trades]]\ntype = 'cds_option'\nmodel = 'europe'\nexpiry = '3M'\nmaturity = '5Y'\nright = 'payer'\nstrike = 0.012\npremium = 0.003\n\
         [[trades]]\ntype = 'bond'\ndiscount = 'EUR'\nmaturity = 2030-05-15\ncoupon = 0.04\nprice = 101\n\
         [[scenarios]]\nname = 'wider'\nadd = {{ 'models.europe.quoted_spreads' = '1bp' }}\n\
         [[scenarios]]\nname = 'higher'\nadd = {{ curves = '1bp' }}",
        include_str!("../../../credit-cli/jobs/index.toml")
    );
    let results = run(&job).unwrap();
    let risks = price_with_risk(&job);
    let risk = |index: usize| {
        trade(&risks, index)
            .risk()
            .unwrap()
            .market
            .as_ref()
            .unwrap()
    };
    for index in [2, 4] {
        let bucket = risk(index).cs01_by_quote.last().unwrap().1.unwrap();
        assert_close(
            results.scenarios[0].by_trade[index].unwrap() / bucket,
            1.0,
            5e-3,
        );
    }
    assert_close(
        results.scenarios[1].by_trade[5].unwrap() / risk(5).ir01.unwrap(),
        1.0,
        1e-9,
    );
}

/// A table of over a megabyte, whose last row ends in `last_cell`.
fn long_table(last_cell: &str) -> String {
    let note = "x".repeat(30_000);
    let rows = (1..50).map(|row| format!("{note},,{row}bp,-{}bp\n", row % 7));
    let header = "note,name,models.acme.spreads.5Y,curves.USD\n";
    format!(
        "{header}{}end,last,3bp,{last_cell}\n",
        String::from_iter(rows)
    )
}

#[test]
fn a_long_table_reads_as_a_short_one_does() {
    for last_cell in ["2bp", "", "\"0,0002\"", "much", "2bp,1"] {
        let long = long_table(last_cell);
        let outcome = |table: &str| {
            let results = from_table(table)?;
            let mut json = Vec::new();
            results.write_json(&mut json).unwrap();
            let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
            Ok::<_, String>((json["scenarios"].clone(), results.warnings.len()))
        };
        let found = outcome(&long);
        assert_eq!(found, outcome(&long.replace("xxxxxxxxxx", "")));
        match found {
            Ok((scenarios, _)) => assert_eq!(scenarios[48]["name"], "#49"),
            Err(error) => assert!(error.contains("row 51"), "{error}"),
        }
    }
}
