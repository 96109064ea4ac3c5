//! What the commands print and write.

use crate::*;

#[test]
fn the_table_is_readable() {
    let output = Desk::with_example("market")
        .run("price job.toml --risk")
        .succeeded()
        .out;
    // The error estimates are of the size of rounding, and so differ between machines.
    let sheets: Vec<&str> = output
        .split("\n\n")
        .filter(|sheet| !sheet.starts_with("Trades"))
        .collect();
    insta::assert_snapshot!(sheets.join("\n\n"));
}

#[test]
fn the_number_of_threads_changes_no_digit() {
    let desk = Desk::with_example("lehman");
    let output = |threads: u8| {
        desk.run(&format!(
            "price job.toml --check --format json --threads {threads}"
        ))
        .succeeded()
        .out
    };
    assert_eq!(output(1), output(3));
}

/// The paper's grid is wrong by a factor of nine at a rate of 18%, and the second method must say so.
#[test]
fn a_check_that_disagrees_is_prominent_and_gives_status_1() {
    let desk = Desk::with_example("ccirs");
    let job = desk
        .read("job.toml")
        .replace("initial = 0.04", "initial = 0.18")
        .replacen("closeout =", "method = 'paper_grid'\ncloseout =", 1);
    desk.write("job.toml", &job);
    let outcome = desk.run("price job.toml --check");
    assert!(
        outcome.status == 1
            && outcome.out.contains("*** DISAGREES ***")
            && outcome.errors.contains("cva-5y"),
        "{}",
        outcome.out
    );
}

#[test]
fn a_sweep_gives_the_prices_of_the_changed_job() {
    let desk = Desk::with_example("lqjd");
    let sweep = "sweep job.toml --vary jumps.sensitivity=0:3:4 --vary trades.cds-5y.maturity=2,7 --trade cds-5y";
    let swept = desk
        .run(&format!(
            "{sweep} --format json --result par_spread --plot out.svg"
        ))
        .json();
    assert!(desk.read("out.svg").contains("par_spread (bp)"));
    assert_eq!(
        desk.run(&format!("{sweep} --format csv"))
            .succeeded()
            .out
            .lines()
            .count(),
        9
    );
    desk.write(
        "job.toml",
        &desk
            .read("job.toml")
            .replace("sensitivity = 1.0", "sensitivity = 2")
            .replace("maturity = 5.0", "maturity = 7"),
    );
    assert_eq!(
        swept["results"][6]["value"],
        desk.run("price job.toml --format json").json()["results"][0]["value"]
    );
}

#[test]
fn an_estimate_can_be_pasted_into_a_job() {
    let desk = Desk::with_example("ccirs");
    // Weekly rates in percent, as spreadsheet serials, with noise from a fixed recurrence.
    let (mut rate, mut state) = (4.0, 1u64);
    let row = |week: u32| {
        state = state * 48_271 % 2_147_483_647;
        rate += 0.02 * (4.0 - rate) + 0.3 * (state as f64 / 2_147_483_647.0 - 0.5);
        format!("{},{rate:.4}\n", 40_000 + 7 * week)
    };
    desk.write(
        "rates.csv",
        &format!("date,rate\n{}", (0..800).map(row).collect::<String>()),
    );
    let estimate = desk
        .run("estimate rates.csv --process cir --format json")
        .json();
    assert!(
        (estimate["time_step"].as_f64().unwrap() - 7.0 / 365.25).abs() < 1e-15
            && estimate["unit"] == "percent"
    );
    let [mean, error] =
        ["parameters", "standard_errors"].map(|key| estimate[key]["mean"].as_f64().unwrap());
    assert!((mean - 0.04).abs() < 3.0 * error, "{estimate}");

    let table = desk.run("estimate rates.csv --process cir").succeeded().out;
    let job = desk.read("job.toml");
    desk.write(
        "job.toml",
        &job.replace(
            job.lines().find(|line| line.starts_with("rate =")).unwrap(),
            table.lines().last().unwrap(),
        ),
    );
    desk.run("price job.toml").succeeded();
}

#[test]
fn terms_show_what_was_read_in_every_output() {
    let desk = Desk::with_example("market");
    desk.write("book.csv", "Ref,Type,Model,Tenor,Cpn (bp),B/S,Betrag\n\"a\u{1b}[0m\nb\",standard_cds,acme,5Y,100,S,2.5MM\n");
    let price = |flags: &str| {
        desk.run(&format!(
            "price job.toml --trades book.csv --columns id=Ref,notional=Betrag {flags}"
        ))
    };
    let terms = serde_json::json!({
        "notional": 2.5e6, "currency": "USD", "side": "seller", "coupon": 0.01, "recovery": 0.4,
        "accrual_start": "2024-12-20", "cash_settlement": "2025-03-06", "maturity": "2029-12-20",
    });
    assert_eq!(
        price("--format json --terms").json()["results"][3]["terms"],
        terms
    );
    assert!(price("--format json").json()["results"][3]["terms"].is_null());

    let csv = price("--format csv --terms").succeeded().out;
    assert!(
        csv.contains(",terms.side,")
            && csv.contains("2500000.0,USD,seller,0.01,0.4,2024-12-20,2025-03-06,2029-12-20")
    );
    assert!(
        csv.lines().count() == 5 && !csv.contains(|c: char| c.is_control() && c != '\n'),
        "{csv}"
    );

    let table = price("--report report.html").succeeded().out;
    for text in [table, desk.read("report.html")] {
        assert!(
            ["Terms as read", "2,500,000.00", "seller", "2025-03-06"]
                .iter()
                .all(|part| text.contains(part))
        );
    }
}
