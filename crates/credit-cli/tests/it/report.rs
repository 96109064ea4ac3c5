//! The HTML report, and the tables that it shares with the terminal.

use crate::*;
use sha2::{Digest, Sha256};

/// What stands between each opening tag and its closing one.
fn inside<'a>(html: &'a str, tag: &str) -> Vec<&'a str> {
    let closing = format!("</{tag}>");
    let pieces = html.split(&closing).collect::<Vec<_>>();
    let content = |piece: &'a str| {
        let openings = [format!("<{tag}>"), format!("<{tag} ")];
        let start = openings.iter().filter_map(|own| piece.rfind(own)).max()?;
        Some(piece[start..].split_once('>')?.1)
    };
    pieces[..pieces.len() - 1]
        .iter()
        .copied()
        .filter_map(content)
        .collect()
}

fn page(desk: &Desk, arguments: &str) -> String {
    desk.run(&format!("{arguments} --report report.html"));
    desk.read("report.html")
}

/// The desk's example, with a trade in another currency and one that fails.
fn mixed_desk() -> Desk {
    let desk = Desk::with_example("desk");
    let more = "[curves.EUR]\nflat = 0.02\n\
        [[trades]]\ntype = 'bond'\ndiscount = 'EUR'\nmaturity = '4Y'\ncoupon = 0.03\nprice = 99\nnotional = 1000\nrecovery = 0.35\n\
        [[trades]]\ntype = 'cds'\nmodel = 'ACME'\nmaturity = -1\n";
    desk.write("job.toml", &(desk.read("job.toml") + more));
    desk
}

#[test]
fn the_report_stands_alone_and_escapes_the_users_text() {
    let desk = Desk::with_example("ccirs");
    desk.write(
        "job.toml",
        &desk.read("job.toml").replace("cva-5y", "<script>&"),
    );
    desk.run("price job.toml --risk --report report.html")
        .succeeded();
    let page = desk.read("report.html");
    assert!(
        !page.contains("<script")
            && !page.contains("://")
            && page.contains("&lt;script&gt;&amp;: exposure profile")
    );
    assert!(
        [
            "<h2>Results",
            "<h2>Risk",
            "<h2>Inputs",
            "survival curve",
            "spread curve"
        ]
        .iter()
        .all(|part| page.contains(part))
    );
}

#[test]
fn it_opens_with_totals_and_then_problems_and_risk() {
    let desk = mixed_desk();
    let arguments = "price job.toml --trades blotter.csv --check --risk";
    let page = page(&desk, arguments);
    let first = [
        "Totals by currency",
        "Failures",
        "Warnings",
        "Checks",
        "Risk",
    ];
    assert_eq!(inside(&page, "h2")[..5], first);

    let output: Value =
        serde_json::from_str(&desk.run(&format!("{arguments} --format json")).out).unwrap();
    let rows = inside(inside(&page, "tbody")[0], "tr");
    assert_eq!(rows.len(), 2);
    for cells in rows.into_iter().map(|row| inside(row, "td")) {
        let total = &output["totals"]["by_currency"][cells[0]];
        for (column, key) in [(2, "value"), (4, "cs01")] {
            let shown: f64 = cells[column].replace(',', "").parse().unwrap();
            assert!(
                (shown - total[key].as_f64().unwrap()).abs() < 0.006,
                "{cells:?}"
            );
        }
    }
}

#[test]
fn its_command_and_digests_repeat_the_run() {
    let desk = Desk::with_example("desk");
    // So long a file is read in blocks.
    let long_row = format!("up,5bp,{}\n", "x".repeat(300_000));
    desk.write(
        "moves.csv",
        &format!("name,curves.USD,note\n{}", long_row.repeat(3)),
    );
    let runs = [
        (
            "price job.toml --hedges --tolerance 2e-6 --trades blotter.csv --columns id=Trade_Id --date-order dmy",
            4,
        ),
        (
            "scenarios job.toml --trades blotter.csv --scenarios moves.csv --confidence 0.9 --by-trade",
            5,
        ),
    ];
    for (arguments, files) in runs {
        let first = page(&desk, &format!("{arguments} --threads 2"));
        let command = inside(&first, "dd").into_iter().find_map(|fact| {
            fact.strip_prefix("credit ")
                .filter(|own| own.contains("job.toml"))
        });
        assert_eq!(page(&desk, command.unwrap()), first);

        let listed = inside(first.split_once("Files that were read").unwrap().1, "td");
        assert_eq!(listed.len(), 3 * files);
        for row in listed.chunks(3) {
            let digest = Sha256::digest(desk.read(row[0])).into_iter();
            assert_eq!(
                row[2],
                String::from_iter(digest.map(|byte| format!("{byte:02x}")))
            );
        }
    }
}

/// The decimals of each plain number among some cells.
fn decimals<'a>(cells: impl Iterator<Item = &'a str>) -> std::collections::BTreeSet<usize> {
    let numbers =
        cells.filter(|cell| !cell.contains('e') && cell.replace(',', "").parse::<f64>().is_ok());
    numbers
        .map(|cell| cell.split_once('.').map_or(0, |(_, own)| own.len()))
        .collect()
}

#[test]
fn a_column_has_one_number_of_decimals_and_no_heading_is_doubled() {
    let desk = mixed_desk();
    let arguments = "price job.toml --trades blotter.csv --hedges --profiles";
    let page = page(&desk, arguments);
    for body in inside(&page, "tbody") {
        let rows = Vec::from_iter(inside(body, "tr").into_iter().map(|row| inside(row, "td")));
        for column in 0..rows[0].len() {
            assert!(
                decimals(rows.iter().map(|row| row[column])).len() <= 1,
                "{body}"
            );
        }
    }
    let headings = ["h2", "h3", "caption"]
        .map(|tag| inside(&page, tag))
        .concat();
    let distinct =
        std::collections::BTreeSet::from_iter(headings.iter().map(|own| own.to_lowercase()));
    assert_eq!(distinct.len(), headings.len(), "{headings:?}");
    assert!(!page.contains('`') && page.contains("<code>maturity</code>"));

    let terminal = desk.run(arguments).out;
    assert!(!terminal.contains('`'));
    for table in terminal.split("\n\n") {
        let lines = Vec::from_iter(table.lines());
        let rule = lines[2].as_bytes();
        let ends =
            (1..=rule.len()).filter(|&end| rule[end - 1] == b'-' && rule.get(end) != Some(&b'-'));
        for end in ends {
            let cells = lines[3..]
                .iter()
                .filter_map(|line| line.get(..end)?.rsplit("  ").next());
            assert!(decimals(cells).len() <= 1, "{table}");
        }
    }
}

#[test]
fn each_contract_has_its_picture() {
    let pictures = [
        (
            "xva",
            &[
                "acme-isda: exposure profile",
                "highest peak",
                "seasoned: cash flows",
            ][..],
        ),
        ("bonds", &[": cash flows"]),
        ("index", &["base correlation curve"]),
    ];
    for (example, titles) in pictures {
        let page = page(&Desk::with_example(example), "price job.toml");
        let charts = inside(&page, "figure").concat();
        assert!(
            titles.iter().all(|title| charts.contains(title)),
            "{example}"
        );
    }
    let page = page(
        &Desk::with_example("desk"),
        "scenarios job.toml --trades blotter.csv",
    );
    assert!(inside(&page, "figure")[0].contains("Histogram"));
}

/// The bootstrap and the exact fit reprice the quotes, so both lines must pass through each dot.
#[test]
fn models_of_the_same_quotes_share_a_chart_and_pass_through_them() {
    let desk = Desk::with_example("desk");
    let page = page(&desk, "price job.toml --trades blotter.csv");
    let charts = inside(&page, "figure");
    let chart = charts
        .iter()
        .find(|own| own.contains("ACME: par spread curve"))
        .unwrap();
    assert!(chart.contains("acme_wrong_way") && chart.contains("quotes"));

    let file = credit_book::JobFile::open(desk.path().join("job.toml")).unwrap();
    let mut reading = credit_book::ReadOptions::default();
    reading.trades = Some(desk.path().join("blotter.csv"));
    let job = file.read(&reading).unwrap();
    let results = job.price(&credit_book::PriceOptions::default().with_profiles());
    let curves = results.models.iter().flat_map(|model| &model.quoted_curve);
    let curves = Vec::from_iter(curves.filter(|curve| curve.source.as_str() == "ACME"));
    assert_eq!(curves.len(), 2);
    for curve in curves {
        assert!(curve.quotes[0].1 == 0.011 && curve.points.len() > curve.quotes.len());
        for &(time, quote) in &curve.quotes {
            let (_, spread) = curve.points.iter().find(|(own, _)| *own == time).unwrap();
            assert!((spread - quote).abs() < 5e-6, "{curve:?}");
        }
    }
}

#[test]
fn a_large_book_gives_a_page_of_bounded_size() {
    let desk = Desk::with_example("market");
    let size = |trades: usize| {
        let rows = "standard_cds,acme,5Y,100bp\n".repeat(trades);
        desk.write("book.csv", &format!("type,model,maturity,coupon\n{rows}"));
        page(&desk, "price job.toml --trades book.csv --format csv").len()
    };
    assert!(size(9_000) < size(3_000) + 1_000);
}

#[test]
fn the_desks_example_replaces_no_file() {
    let desk = Desk::with_example("market");
    desk.write("quotes.csv", "mine");
    desk.run("example desk")
        .assert_refused("quotes.csv is already here");
    assert!(desk.read("quotes.csv") == "mine" && !desk.path().join("curve.xml").exists());
}
