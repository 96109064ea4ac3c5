//! Damaged files never panic, and whatever is priced from them is finite. Set `PROPTEST_CASES` for a longer run.

use crate::*;
use proptest::{prelude::*, test_runner::RngSeed};

const SPLINTERS: [&[u8]; 24] = [
    b"\"",
    b",",
    b";",
    b"\n",
    b"\r",
    b"[",
    b"{",
    b"}",
    b"<",
    b"=",
    b".",
    b"-",
    b"0",
    b"9999999999",
    b"e308",
    b"e-320",
    b"%",
    b"nan",
    b"\xff",
    b"\0",
    b"\xc3\xa9",
    b"\xe2\x88\x92",
    b":",
    b"/",
];

/// The file with a few stretches cut out or replaced.
fn damaged(file: impl Into<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let (file, edit) = (
        file.into(),
        (
            any::<prop::sample::Index>(),
            0..4usize,
            prop::option::of(prop::sample::select(&SPLINTERS[..])),
        ),
    );
    prop::collection::vec(edit, 1..4).prop_map(move |edits| {
        let mut file = file.clone();
        for (place, length, splinter) in edits {
            let start = place.index(file.len());
            file.splice(
                start..file.len().min(start + length),
                splinter.unwrap_or_default().iter().copied(),
            );
        }
        file
    })
}

fn assert_sound(outcome: Result<Results, String>) {
    let Ok(results) = outcome else { return };
    assert!(
        results
            .trades
            .iter()
            .flat_map(|trade| &trade.outcome)
            .all(|priced| priced.value.is_finite() && priced.error_estimate.is_finite())
    );
    assert!(serde_json::from_str::<serde_json::Value>(&json(&results)).is_ok());
}

const STRESS: &str = "[[scenarios]]\nname = 'crisis'\nadd = { 'curves.USD' = '-100bp', 'trades.*' = 0.01 }\n\
                      scale = { 'models.*.spreads' = 2.0 }\nset = { 'models.rates.speed' = 0.1, 'acme.recovery' = 0.2 }";
const MOVES: &str = "date,curves.USD.5Y (bp),models.*.spreads (%),rates.volatility\n2024-01-02,5,-0.1,0.001\n2024-01-03,-3,0.3,0\n";

fn without_comments(job: &str) -> String {
    job.lines()
        .map(|line| line.split('#').next().unwrap().trim_end().to_owned() + "\n")
        .collect()
}

/// A starter job without what takes long and has no keys of its own.
fn quick(job: &str) -> String {
    without_comments(job).replace("correlation = 0.5", "correlation = 0")
}

fn loose() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.tolerance = Some(1e-3);
    options
}

const BLOTTER_JOB: &str = "valuation_date = 2025-06-16\ncurves.USD.flat = 0.04\n\
    models.rates = { type = 'hull_white', discount = 'USD', speed = 0.03, volatility = 0.01 }\n\
    models.ACME = { type = 'market', discount = 'USD', recovery = 0.4, spreads = { 5Y = 0.015 } }\n\
    trades = [{ id = 'acme-isda', type = 'xva', model = 'ACME', rates = 'rates' }]";
const BONDS: &str = "ISIN,Type,Ccy,Cpn (%),Maturity,Freq,Day Count,Par,Long/Short,Price,Calls\n\
    US01,Bond,USD,5.73,15-Jul-2027,S/A,30/360,1MM,Short,104-06+,\n\
    XS02,Bond,USD,4.21,15-Dec-2031,Annual,Act/Act,2MM,Long,101.35,2028-12-15 @ 101|2029-12-15 @ 100\n";
const MATRIX: &str = "From,A,B,D\nA,92.5,7,0.5\nB,4,90,6\n";
const MATRIX_JOB: &str = "curves.USD.flat = 0.04\nmodels.m = { type = 'ratings', discount = 'USD', matrix = 'matrix.csv' }\n\
    trades = [{ type = 'cds', model = 'm', reference = 'A', maturity = 5, recovery = 0.4 }]";
const FIXINGS: &str = "Date,SOFR\n2025-06-11,4.28\n2025-06-12,4.29\n2025-06-13,4.31\n";
const FIXINGS_JOB: &str = "valuation_date = 2025-06-16\ncurves.USD = { flat = 0.04, fixings = 'fixings.csv' }\n\
    trades = [{ type = 'swap', start = 2025-06-11, maturity = '2Y', fixed_rate = 0.04, discount = 'USD' }]";

/// Damage can only be found out in a file that is read without it.
#[test]
fn the_undamaged_tables_are_priced() {
    for (name, content, job) in [
        ("matrix.csv", MATRIX, MATRIX_JOB),
        ("fixings.csv", FIXINGS, FIXINGS_JOB),
    ] {
        let folder = Folder::new();
        folder.file(name, content);
        assert!(
            !folder
                .run(job, &ReadOptions::default())
                .unwrap()
                .has_failures(),
            "{name}"
        );
    }
}

const JSON: &str = r#"{"valuation_date": "2014-04-15", "curves": {"U": {"ois": {"1Y": 0.01}, "currency": "USD"}},
    "trades": [{"id": "\u00e9", "type": "standard_cds", "discount": "U", "maturity": "5Y", "coupon": 0.01, "points_upfront": 0.1, "recovery": 0.4}]}"#;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn jobs(toml in damaged(without_comments(include_str!("../../../credit-cli/jobs/market.toml"))), json in damaged(JSON)) {
        [toml, json].into_iter().for_each(|job| assert_sound(Folder::new().run(job, &ReadOptions::default())));
    }

    #[test]
    fn models(job in damaged(without_comments(LEHMAN))) {
        if let Err(error) = read(&String::from_utf8_lossy(&job)) {
            assert!(error.to_string().starts_with("job, line "), "{error}");
        }
    }

    #[test]
    fn indices(job in damaged(without_comments(include_str!("../../../credit-cli/jobs/index.toml")))) {
        assert_sound(Folder::new().run(job, &ReadOptions::default()));
    }

    #[test]
    fn bonds_and_ratings(bonds in damaged(without_comments(include_str!("../../../credit-cli/jobs/bonds.toml"))), ratings in damaged(without_comments(include_str!("../../../credit-cli/jobs/ratings.toml")))) {
        assert_sound(Folder::new().run(bonds, &ReadOptions::default()));
        assert_sound(Folder::new().run(ratings, &ReadOptions::default()));
    }

    #[test]
    fn netting_sets_and_firms(xva in damaged(quick(include_str!("../../../credit-cli/jobs/xva.toml"))), firm in damaged(quick(include_str!("../../../credit-cli/jobs/firm.toml")))) {
        [xva, firm].into_iter().for_each(|job| assert_sound(Folder::new().run(job, &loose())));
    }

    #[test]
    fn blotters_of_swaps_and_bonds(swaps in damaged(include_str!("../../../credit-cli/jobs/desk/blotter.csv")), bonds in damaged(BONDS)) {
        for content in [swaps, bonds] {
            let folder = Folder::new();
            let mut options = loose();
            options.trades = Some(folder.file("book.csv", content));
            assert_sound(folder.run(BLOTTER_JOB, &options));
        }
    }

    #[test]
    fn rating_matrices_and_fixings(matrix in damaged(MATRIX), fixings in damaged(FIXINGS)) {
        let files = [("matrix.csv", matrix, MATRIX_JOB), ("fixings.csv", fixings, FIXINGS_JOB)];
        for (name, content, job) in files {
            let folder = Folder::new();
            folder.file(name, content);
            assert_sound(folder.run(job, &ReadOptions::default()));
        }
    }

    #[test]
    fn scenarios(own in damaged(STRESS), table in damaged(MOVES)) {
        let folder = Folder::new();
        let job = read(&format!("{}{}", scenarios::BOOK, String::from_utf8_lossy(&own))).or_else(|_| read(scenarios::BOOK)).unwrap();
        let from_table = job.scenarios_from(folder.file("moves.csv", table), &TableOptions::default());
        for scenarios in [job.scenarios(), from_table].into_iter().flatten() {
            let results = job.revalue(&scenarios, &ScenarioOptions::default());
            assert!(results.scenarios.iter().flat_map(|own| &own.pnl).all(|pnl| pnl.is_finite()));
        }
    }

    #[test]
    fn books(text in damaged(tables::CLEAN), workbook in damaged(tables::workbook(&["Book"], tables::CLEAN))) {
        for content in [text, workbook] {
            let (folder, mut options) = (Folder::new(), ReadOptions::default());
            options.trades = Some(folder.file("book", content));
            assert_sound(folder.run(tables::JOB, &options));
        }
    }

    #[test]
    fn old_workbooks_and_desk_tables(xls in damaged(workbooks::SAVED[1]), text in damaged(desk::with_column(desk::BOOK, ["Factor", "96%", "#N/A"]))) {
        [xls, text].into_iter().for_each(|content| assert_sound(desk::book(content)));
    }

    #[test]
    fn quote_and_curve_files(quotes in damaged(tables::QUOTES), xml in damaged(curves::XML)) {
        let folder = Folder::new();
        folder.file("quotes.csv", quotes);
        folder.file("curve.xml", xml);
        assert_sound(folder.run([tables::JOB, tables::QUOTE_JOB].concat(), &ReadOptions::default()));
        assert_sound(folder.run(curves::job("file = 'curve.xml'"), &ReadOptions::default()));
    }

    #[test]
    fn rate_histories(content in damaged(histories::FRED)) {
        if let Ok(history) = History::read(Folder::new().file("rates", content), None, None, &TableOptions::default()) {
            assert!(history.time_step() > 0.0 && history.rates().iter().all(|rate| rate.is_finite()));
        }
    }

    #[test]
    fn numbers(text in "[-−+(]?[0-9., '\u{a0}]{0,9}([eE]-?[0-9]{1,6})?( ?%|bp|é)?\\)?", units in 0u32..10_000_000) {
        assert!(parse_number(&text).is_none_or(f64::is_finite));
        let decimal = format!("0.{units:08}").parse().ok();
        assert_eq!(parse_number(&format!("{}.{:04}bp", units / 10_000, units % 10_000)), decimal);
        assert_eq!(parse_number(&format!("{}.{:06} %", units / 1_000_000, units % 1_000_000)), decimal);
    }
}
